"""Scenarios inside the cut in which the rows turn singular, and which no climb reaches."""

import math

import pytest
from support import build, close, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._bounds.monotony import Monotony
from pyomo_fuzzy._bounds.question import Question
from pyomo_fuzzy._bounds.solved import Solved
from pyomo_fuzzy._bounds.trials import Trials
from pyomo_fuzzy._ends.ascent import Ascent
from pyomo_fuzzy._reader.analysis import Analysis
from pyomo_fuzzy._solvers.clock import Clock
from pyomo_fuzzy._solvers.engine import Engine

FREE = [None, None, "real"]


def explored(rows, **params):
    """The worst that the search finds, with no help from a proof. The objective does not point to the rows."""
    analysis = Analysis(build(spec("t", [*rows, "t >= p"], params, x=FREE, y=FREE, t=FREE))).as_written()
    monotony = Monotony(analysis.program, analysis.widest_scenarios([(0.0, 0.0)]))
    trials = Trials(Solved(analysis.program), monotony.scenarios, True, Engine())
    Ascent(Question(monotony, trials), None).advance(Clock(20))
    return trials.found


@pytest.mark.parametrize(
    ("rows", "root"),
    [
        (["x + p*y == 1", "p*x + 2*y == 3"], math.sqrt(2)),
        (["x + exp(p)*y == 1", "x + 3*y == 2"], math.log(3)),
        (["(p - 0.3)*x == 1", "(p - 0.3)*y == 1"], 0.3),
        (["p**2*x == 1"], 0),
        (["p*x >= 1", "t >= x - 100", "t >= -x - 100"], 0),
    ],
    ids=["an irrational root", "a curve", "a double root", "a square", "an inequality"],
)
def test_a_singular_scenario_is_found(rows, root):
    found = explored(rows, p=[-1, 2.3])
    assert (found.value, found.p[0]) == (math.inf, close(root, 1e-7))


def test_a_singular_scenario_that_needs_entries_to_move_in_opposite_ways():
    assert explored(["x + p*y == 1", "x + q*y == 2"], p=[0, 1.03], q=[1, 2.1]).value == math.inf


@pytest.mark.parametrize(
    "rows",
    [
        ["x + p*y == 1 + p", "p*x + 2*y == p + 2"],
        ["(p**2 + 1e-6)*x == 1"],
        ["(p - 2.3001)*x == 1"],
        ["p*x + y == 1"],
    ],
    ids=["the rows still agree", "nearly singular", "just outside the cut", "another variable takes over"],
)
def test_where_every_scenario_has_a_plan_none_is_said_to_lack_one(rows):
    assert explored(rows, p=[-1, 2.3]).value == close(2.3)


def test_a_quotient_whose_divisor_passes_zero():
    model = spec("size", ["a*x == 1", "size >= x", "size >= -x"], {"a": [-1, 1, 2]}, x=FREE, size=FREE)
    cut = pf.solve(build(model), 0).cut(0)
    assert cut.best.exact and cut.best.value == close(0.5)
    assert (cut.worst.status, cut.worst.scenario["a"]) == ("infeasible", 0)
