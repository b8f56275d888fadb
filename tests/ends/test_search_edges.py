"""Searches at their edges: scenarios lent by other cuts, badly scaled data, and workers."""

import math

import numpy as np
import pytest
from support import build, close

import pyomo_fuzzy as pf
from pyomo_fuzzy._bounds.found import Bound, Found
from pyomo_fuzzy._bounds.monotony import Monotony
from pyomo_fuzzy._bounds.question import Question
from pyomo_fuzzy._bounds.solved import Solved
from pyomo_fuzzy._bounds.trials import Trials
from pyomo_fuzzy._ends.job import Job
from pyomo_fuzzy._ends.strategy import Search
from pyomo_fuzzy._ends.sweep import Sweep
from pyomo_fuzzy._reader.analysis import Analysis
from pyomo_fuzzy._solvers.clock import Clock
from pyomo_fuzzy._solvers.engine import Engine


def model(objective, constraints, params, variables):
    return build(
        {"sense": "min", "objective": objective, "constraints": constraints, "params": params, "vars": variables}
    )


def test_a_scenario_lent_by_an_inner_cut_gives_no_false_bound():
    m = model("p*x + 0.5*x + c*w", [], {"p": [-2, 1, 2], "c": [0, 1, 2]}, {"x": [-1, 1, "int"], "w": [1, 2, "real"]})
    analysis, clock = Analysis(m), Clock(10)
    monotony = Monotony(analysis.program, analysis.widest_scenarios([(0.0, 0.0)]))
    inner = Sweep(Job(monotony, analysis.family), [(1.0, 1.0)], (True,))
    inner.run(clock)
    narrower, scenarios = monotony.narrow(monotony.scenarios, True)
    search = Search(Question(narrower, Trials(Solved(analysis.program), scenarios, True, Engine())))
    search.adopt(Found.nothing(True).with_scenario_of(inner.ends[True][0]))
    search.prove(clock)
    assert search.found.exact and search.found.value == close(2)


def test_a_cut_with_no_plan_lends_nothing_when_such_scenarios_are_skipped():
    analysis = Analysis(model("x", ["x >= p"], {"p": [0, 2, 3]}, {"x": [0, 1, "real"]}))
    monotony = Monotony(analysis.program, analysis.widest_scenarios([(0.0, 0.0)]))
    sweep = Sweep(Job(monotony, analysis.family, skip=True), [(0.0, 0.0), (1.0, 1.0)], (True,))
    sweep.take_new()
    sweep.ends[True] = [  # as workers hand them in
        Found(True, 0.9, Bound(1.0), np.array([0.9]), sure=True),
        Found(True, math.inf, Bound(math.inf), np.array([2.0]), sure=True),
    ]
    sweep.run(Clock(10))
    assert (sweep.ends[True][0].value, sweep.ends[True][0].status) == (0.9, "unproven")


@pytest.mark.parametrize("scale", [1e-4, 1, 1e6])
def test_the_best_end_of_a_chain_does_not_depend_on_the_unit_of_cost(scale):
    rows = ["u == a*x + b*y - 0.07", "v == c*u + 1.67*y + 0.33", "w == d*v + e*y - 0.85", "f*x + 2*y + s == g"]
    params = {
        "a": [-0.2639, -0.2357], "b": [1.24, 1.724], "c": [-1.2017, -1.0289], "d": [-0.2822, -0.219],
        "e": [-0.3242, -0.2276], "f": [0.926, 1.121], "g": [4.6283, 7.4892], "h": [-0.773, -0.566],
    }  # fmt: skip
    bounds = {"x": (-3, 5), "y": (0, None), "u": (None, None), "v": (-9, None), "w": (None, None), "s": (0, None)}
    m = model(f"{scale}*(h*w - s + h*x)", rows, params, {name: [*ends, "real"] for name, ends in bounds.items()})
    best = pf.solve(m, 0).cut(0).best
    assert best.exact and best.value / scale == close(-8.758915)
