"""The local start, limits for a global solve, and the paths for norms and outer functions."""

import math

import numpy as np
import pytest
from support import build, close, spec

from pyomo_fuzzy._reader.analysis import Analysis
from pyomo_fuzzy._solvers.clock import Clock
from pyomo_fuzzy._solvers.conic import solved_as_conic
from pyomo_fuzzy._solvers.engine import Engine
from pyomo_fuzzy._solvers.inner import solved_by_inner
from pyomo_fuzzy._solvers.limited import with_plan, within_limits
from pyomo_fuzzy._solvers.local import local_optimum
from pyomo_fuzzy._solvers.outcome import Outcome

SIGNED, FREE = [0, None, "real"], [None, None, "real"]


def crisp(objective, rows, **variables):
    """The entry c is 1."""
    return Analysis(build(spec(objective, rows, {"c": [0, 2]}, **variables))).as_written().program.at(np.ones(1))


def value(problem, x):
    return problem.rows(x)[0][0]


def tank():
    rows = ["flow*(50 - raw) == 2*raw", "2*raw == (flow + 0.5*c)*good"]
    return crisp("-good", rows, flow=SIGNED, raw=SIGNED, good=SIGNED)


TANK = -50 / 1.5**2


def test_a_descent_reaches_the_optimum_in_a_few_steps():
    problem = crisp("2*c*x + 3*y", ["x*y >= 6"], x=SIGNED, y=SIGNED)
    assert value(problem, local_optimum(problem, np.ones(2), Clock(20), steps=15)) == close(12, 1e-8)


@pytest.mark.parametrize(
    "rows",
    [["x*y == 6", "2*x*y == 12"], ["x*y == 6"] * 3, ["x*y == 6", "n**2 == 4"]],
    ids=["dependent", "more than variables", "of integers alone"],
)
def test_equalities_that_add_nothing_do_not_stop_a_descent(rows):
    problem = crisp("2*c*x + 3*y + n", rows, x=SIGNED, y=SIGNED, n=[2, 5, "int"])
    assert value(problem, Engine().plan_near(problem, np.full(3, 2.0), Clock(20))) == close(14)


def test_a_descent_that_runs_off_or_stays_outside_gives_no_plan():
    assert Engine().plan_near(crisp("-c*x*y", ["x == y"], x=SIGNED, y=SIGNED), np.ones(2), Clock(20)) is None
    assert Engine().plan_near(crisp("c*x", ["x*y <= -1"], x=SIGNED, y=SIGNED), np.ones(2), Clock(20)) is None


def test_a_first_plan_of_doing_nothing_is_not_the_only_start(monkeypatch):
    idle = Outcome("unproven", 0.0, x=np.zeros(3), stopped=True)
    monkeypatch.setattr(Engine, "_solve_as_given", lambda *_: idle)
    outcome = Engine().solve(tank(), Clock(20))
    assert (outcome.status, outcome.value, outcome.floor) == ("unproven", close(TANK), -math.inf)


def test_limits_from_a_known_plan_keep_the_optimum():
    narrow = within_limits(tank(), TANK / 2, Clock(20))
    assert np.isfinite(narrow.high).all()
    outcome = Engine().solve(narrow, Clock(20))
    assert (outcome.status, outcome.value) == ("optimal", close(TANK))


@pytest.mark.parametrize("claim", [Outcome("optimal", 20, 20), Outcome("infeasible", math.inf, math.inf)])
def test_a_better_plan_voids_a_solvers_claim(claim):
    outcome = with_plan(crisp("c*x*y", [], x=SIGNED, y=SIGNED), claim, np.array([2.0, 3.0]))
    assert (outcome.status, outcome.value, outcome.floor) == ("unproven", 6, -math.inf)


def as_conic(problem):
    return solved_as_conic(problem, Clock(20), lambda x: Engine().mended(problem, x, Clock(20)))


@pytest.mark.parametrize(("row", "sign"), [("4 + w**2 <= s**2", 1), ("s**2 - w**2 >= 4", -1)])
def test_a_cone_is_proven_by_multipliers_of_the_row_as_written(row, sign):
    """With k in place of the 4, the optimum is 4 * sqrt(k), whose slope is 1."""
    problem = crisp("5*c*s + 3*w", [row], s=SIGNED, w=FREE)
    outcome = as_conic(problem)
    assert (outcome.status, outcome.value, outcome.floor) == ("optimal", close(8, 1e-7), close(8, 1e-6))
    assert outcome.weights[1] == close(sign)


@pytest.mark.parametrize(
    ("objective", "rows"),
    [
        ("c*s + 1.001*w", ["1 + w**2 <= s**2"]),
        ("c*s - w**2 + w", ["1 + w**2 <= s**2", "s <= 3"]),
    ],
    ids=["unbounded", "a concave objective"],
)
def test_the_conic_path_claims_nothing_else(objective, rows):
    assert as_conic(crisp(objective, rows, s=SIGNED, w=FREE)) is None


def test_at_the_apex_the_conic_path_is_right_or_silent():
    outcome = as_conic(crisp("c*s + 0.5*w", ["w**2 <= s**2"], s=SIGNED, w=FREE))
    assert outcome is None or (outcome.value == close(0, 1e-6) and np.abs(outcome.weights).max() < 1e300)


def by_inner(objective, rows=()):
    return solved_by_inner(crisp(objective, rows, x=FREE, y=FREE), lambda inner: Engine().solve(inner, Clock(20)))


@pytest.mark.parametrize(("rows", "least"), [([], 0), (["x + y <= 0"], 1.3 / math.sqrt(2))])
def test_a_distance_is_solved_as_its_square(rows, least):
    outcome = by_inner("sqrt((x - c)**2 + (y - 0.3)**2)", rows)
    assert (outcome.status, outcome.value) == ("optimal", close(least, 1e-6))


def test_a_function_that_magnifies_rounding_gets_no_proof_from_the_inner_problem():
    assert by_inner("sqrt((x - 100000.1*c)**2 + y**2)") is None
    assert by_inner("-sqrt((x - c)**2 + y**2)") is None
