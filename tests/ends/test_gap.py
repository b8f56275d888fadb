"""Ends that are good enough, against dynamic programming and closed forms. A warning would fail any of these tests."""

from concurrent.futures import ThreadPoolExecutor

import pyomo.environ as pyo
import pytest
from model_files import knapsack
from support import build, close, spec

import pyomo_fuzzy as pf


def check(cut, lower, upper, gap):
    """Each true end lies between value and bound, those are within the gap, and some work was spared."""
    for end, truth, outwards in ((cut.lower, lower, -1), (cut.upper, upper, 1)):
        rounding = 1e-6 * abs(truth)
        assert outwards * end.value - rounding <= outwards * truth <= outwards * end.bound + rounding
        assert abs(end.bound - end.value) <= gap * abs(end.value)
        assert end.exact or (end.status, end.message[:11]) == ("unproven", "good enough")
    assert not (cut.lower.exact and cut.upper.exact)


@pytest.mark.parametrize("solver", [None, "scip"])
@pytest.mark.parametrize(("factor", "constant"), [(1, 0), (-1e-4, 0), (1, -8500), (-50, -12000)])
def test_the_gap_is_a_share_of_the_users_own_objective(solver, factor, constant):
    model, best = knapsack()
    model.worth.set_value(factor * (model.worth.expr + constant))
    model.worth.sense = pyo.maximize if factor > 0 else pyo.minimize
    cut = pf.solve(model, 0, solver=solver, gap=0.02).cut(0)
    check(cut, *sorted(factor * (best[room] + constant) for room in (7700, 8300)), 0.02)


def test_a_search_stops_at_the_gap():
    """The optimum is 10 + (a - b)**2 / 2, at x = (a + b) / 2."""
    entries = {"a": [0, 1, 3], "b": [0, 2, 2.5]}
    model = build(spec("10 + (x - a)**2 + (x - b)**2", [], entries, x=[-5, 5, "real"]))
    result = pf.solve(model, [0, 0.1], gap=0.5)
    check(result.cut(0.1), 10, 10 + (2.8 - 0.2) ** 2 / 2, 0.5)


def test_workers_get_the_gap():
    model, best = knapsack()
    with ThreadPoolExecutor(2) as pool:
        check(pf.solve(model, 0, gap=0.02, executor=pool).cut(0), best[7700], best[8300], 0.02)


def test_an_end_that_one_solve_proves_is_exact_whatever_the_gap():
    cut = pf.solve(build(spec("c*x", ["x >= d"], {"c": [1, 2], "d": [3, 4]}, x=[0, 9, "real"])), 0, gap=0.9).cut(0)
    assert [(end.value, end.status) for end in (cut.lower, cut.upper)] == [(close(3), "optimal"), (close(8), "optimal")]


def test_a_saved_result_is_still_good_enough():
    result = pf.solve(knapsack()[0], [0, 1], gap=0.02)
    loaded = pf.Result.from_json(result.to_json())
    assert not loaded.exact and str(loaded) == str(result)
    assert loaded.fuzzy_value().cut(0) == (close(result.cut(0).lower.value), close(result.cut(0).upper.value))


def test_an_end_that_misses_the_gap_warns():
    with pytest.warns(pf.UnprovenWarning, match="2 of 2 ends .*time ran out"):
        pf.solve(knapsack()[0], 0, gap=0.02, time_limit=0)


@pytest.mark.parametrize("call", [pf.solve, pf.sensitivity])
@pytest.mark.parametrize("gap", [-0.1, 1, 5, float("nan"), "1%", True])
def test_bad_input(call, gap):
    with pytest.raises(pf.FuzzyError, match=r"is not a relative gap.*0\.01 for 1%"):
        call(knapsack()[0], gap=gap)
