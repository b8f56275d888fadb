"""The ends of models with budgets and couplings, against all the vertices of the set."""

import math

import numpy as np
import pytest
from linked_models import Drawn
from support import close

import pyomo_fuzzy as pf

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")


def scenario_of(end):
    return np.array(list(end.scenario.values()))


def check_reached(drawn, cut):
    for end in (cut.best, cut.worst):
        assert drawn.holds(scenario_of(end), cut.alpha)
        assert end.value == close(drawn.solved(scenario_of(end)))


@pytest.mark.parametrize("seed", range(20))
def test_with_limits_alone_the_worst_end_is_at_a_vertex(seed):
    drawn = Drawn(seed, ["limits"])
    for cut in pf.solve(drawn.model(), [0, 0.6], time_limit=20):
        values = [drawn.solved(p) for p in drawn.vertices(cut.alpha)]
        check_reached(drawn, cut)
        assert (cut.worst.exact, cut.worst.value) == (True, close(max(values)))
        assert cut.best.exact and cut.best.value <= min(values) + 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_with_costs_alone_the_best_end_is_at_a_vertex_and_the_worst_is_the_robust_value(seed):
    drawn = Drawn(seed, ["costs"])
    for cut in pf.solve(drawn.model(), [0, 0.6], time_limit=20):
        check_reached(drawn, cut)
        assert (cut.best.exact, cut.best.value) == (True, close(min(map(drawn.solved, drawn.vertices(cut.alpha)))))
        assert (cut.worst.exact, cut.worst.value) == (True, close(drawn.best_plan(cut.alpha, None)))


@pytest.mark.parametrize("seed", range(12))
def test_no_scenario_passes_a_bound_of_a_model_with_integers_and_entries_anywhere(seed):
    drawn = Drawn(seed, [["limits"], ["costs"], ["limits", "costs"], ["limits", "first"]][seed % 4], seed % 3)
    cut, points = pf.solve(drawn.model(), 0, time_limit=2).cut(0), drawn.vertices(0)
    mixes = np.random.default_rng(seed).dirichlet(np.full(len(points), 0.2), 15) @ points
    values = [drawn.solved(p) for p in (*points, *mixes)]
    check_reached(drawn, cut)
    assert cut.best.bound <= min(values) + 1e-5 and cut.worst.bound >= max(values) - 1e-5


@pytest.mark.parametrize("seed", range(14))
def test_the_feasibility_level_is_where_the_last_vertex_gets_a_plan(seed):
    drawn = Drawn(seed, ["limits"])
    drawn.most[:] = 2.2

    def is_safe(level):
        return all(drawn.solved(p) < math.inf for p in drawn.vertices(level))

    if not is_safe(1):
        with pytest.raises(pf.FuzzyError, match="No level will do"):
            pf.feasibility_level(drawn.model())
        return
    level = pf.feasibility_level(drawn.model())
    assert is_safe(min(level + 1e-5, 1)) and (level == 0 or not is_safe(level - 1e-4))
