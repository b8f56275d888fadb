"""Rounds of proof: they stop once all is proven, and two lanes give no false bound."""

import io
import sys
import threading
import time

import pytest
from random_models import draw, faults
from support import build, case, close, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._api import session
from pyomo_fuzzy._bounds.found import Bound
from pyomo_fuzzy._common import progress
from pyomo_fuzzy._ends.lanes import side_by_side
from pyomo_fuzzy._ends.strategy import Search
from pyomo_fuzzy._solvers.clock import Clock


@pytest.fixture
def turns(monkeypatch):
    """(the thread, the seconds given, whether the end was exact already) for each turn of a search, on two cores."""
    taken, prove = [], Search.prove

    def noting(search, clock):
        if search.found.p is not None:  # else it is the one solve of an end that needs no search
            taken.append((threading.current_thread(), clock.left(), search.found.exact))
        prove(search, clock)

    monkeypatch.setattr(Search, "prove", noting)
    monkeypatch.setattr(session, "_cores", lambda: 2)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield taken
    sys.setswitchinterval(interval)


@pytest.mark.parametrize("name", ["free_cost", "moving_target"])
def test_a_small_model_gets_short_turns_and_none_once_it_is_proven(turns, name):
    alpha, r, lower, upper = case(name)["cuts"][0]
    cut = pf.solve(build(case(name)), alpha, r, time_limit=3000).cut(alpha, r)
    assert [(end.value, end.exact) for end in (cut.lower, cut.upper)] == [(close(lower), True), (close(upper), True)]
    assert turns and all(seconds <= 16 and not exact for _, seconds, exact in turns)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize(
    ("seed", "infeasible", "gap"),
    [(5009, "count", None), (5053, "count", None), (5073, "count", 0.3), (5040, "skip", None), (5068, "skip", 0.05)],
)
def test_no_scenario_passes_a_bound_from_two_lanes(turns, seed, infeasible, gap):
    model = build(drawn := draw(seed))
    result = pf.solve(model, [0, 0.3, 0.6], time_limit=3, infeasible=infeasible, gap=gap)
    assert len({thread for thread, _, _ in turns}) > 1
    for cut in result:
        assert list(faults(drawn, model, cut, samples=3, skip=infeasible == "skip")) == []


def test_one_worker_means_one_thread(turns):
    pf.solve(build(draw(5073)), [0, 0.5], workers=1)
    assert {thread for thread, _, _ in turns} == {threading.current_thread()}


def test_the_progress_bar_shows_the_gap_in_the_middle_of_a_turn(monkeypatch):
    screen, prove = io.StringIO(), Search.prove

    def pausing(search, clock):
        if search.found.worst:
            search.found.bound = Bound(1.25 * search.found.value)
            give_up = time.monotonic() + 30
            while "gap 25%" not in screen.getvalue() and time.monotonic() < give_up:
                time.sleep(0.01)
        prove(search, clock)

    monkeypatch.setattr(Search, "prove", pausing)
    monkeypatch.setattr(progress, "_is_watched", lambda: True)
    monkeypatch.setattr(progress, "_DELAY", 0)
    monkeypatch.setattr(sys, "stderr", screen)
    limits = [0, 20, "real"]
    pf.solve(build(spec("10 + buy + hold", ["5 + buy - hold == d"], {"d": [2, 5, 7]}, buy=limits, hold=limits)), 0)
    assert "gap 25%" in screen.getvalue()


def test_a_failure_in_the_second_lane_stops_the_first():
    clock, stopped = Clock(), []
    with pytest.raises(ZeroDivisionError):
        side_by_side([lambda: stopped.append(clock.stop.wait(60)), lambda: 1 / 0], clock)
    assert stopped == [True]
