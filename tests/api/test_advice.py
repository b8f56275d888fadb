"""An unproven end says what stopped it and what would help. Its proofs are cut short here, without a clock."""

import re

import pytest
from support import build, close, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._bounds.found import Bound
from pyomo_fuzzy._ends.strategy import Search


@pytest.fixture
def cut_short(monkeypatch):
    """Solve as if each search ran out of time with its bound this share beyond its value."""

    def solve(model, best=float("inf"), worst=float("inf"), **options):
        def prove(search, clock):
            found = search.found
            outwards = worst if found.worst else -best
            found.bound = Bound(found.value + outwards * abs(found.value))

        explore = Search.explore

        def explore_only(search, clock, hint):
            search.methods = []
            explore(search, clock, hint)

        monkeypatch.setattr(Search, "explore", explore_only)
        monkeypatch.setattr(Search, "prove", prove)
        return pf.solve(model, 0, **options).cut(0)

    return solve


def stock():
    """Less demand leaves stock to hold, and more must be bought: the optimum is 10 + |d - 5|."""
    limits = [0, 20, "real"]
    return build(spec("10 + buy + hold", ["5 + buy - hold == d"], {"d": [2, 5, 7]}, buy=limits, hold=limits))


def test_the_gap_that_the_warning_suggests_serves_every_end(cut_short):
    with pytest.warns(pf.UnprovenWarning, match="time ran out; it may help to give a longer time_limit") as said:
        cut = cut_short(stock(), best=0.0123, worst=0.2345)
    assert (cut.worst.value, cut.worst.bound) == (close(13), close(13 * 1.2345))
    assert cut.best.message.endswith("gap=0.013") and cut.worst.message.endswith("gap=0.24")
    gap = float(re.search(r"gap=([\d.]+)", str(said[0].message))[1])
    cut = cut_short(stock(), best=0.0123, worst=0.2345, gap=gap)
    assert cut.best.message == cut.worst.message == "good enough: its bound is within the gap that was asked for"


def test_with_no_bound_no_gap_is_suggested_but_a_slack_is(cut_short):
    with pytest.warns(pf.UnprovenWarning):
        cut = cut_short(stock())
    assert "gap" not in cut.best.message + cut.worst.message
    assert ("slack" in cut.best.message, "slack" in cut.worst.message) == (False, True)


def test_only_the_variables_that_lack_limits_and_need_them_are_named(cut_short):
    free, boxed = [0, None, "real"], [0, 4, "real"]
    rows = ["held <= 3", "plain >= 1"]
    objective = "1 + (loose - a)**2 + loose*boxed*held + plain"
    model = build(spec(objective, rows, {"a": [1, 2, 3]}, loose=free, held=free, plain=free, boxed=boxed))
    with pytest.warns(pf.UnprovenWarning):
        cut = cut_short(model, time_limit=2)
    assert "give finite limits to 'loose' in the non-convex terms" in cut.worst.message


def test_a_solver_that_cannot_prove_the_end_is_the_only_cause():
    pytest.importorskip("cyipopt")
    model = build(spec("a*x - x*x", [], {"a": [-1, 1, 2]}, x=[-4, 4, "real"]))
    with pytest.warns(pf.UnprovenWarning):
        cut = pf.solve(model, 0, solver="cyipopt").cut(0)
    assert cut.worst.message == "cyipopt cannot prove the optimum of this non-convex QP; the default solver can"
