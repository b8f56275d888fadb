"""Budgets, recourse and regret, against one LP or MILP over all the vertices of the set."""

import math

import numpy as np
import pytest
from linked_models import Drawn
from support import close

import pyomo_fuzzy as pf


def waiting(drawn):
    m = drawn.model()
    pf.recourse([m.x[j] for j in range(drawn.now, len(drawn.c))])
    return m


def columns(values):
    return np.array(list(values.values()))


def check_holds(drawn, plan, level):
    """The plan, as it acts at each vertex, meets the rows. Returns its objective at each."""
    values = []
    for p in drawn.vertices(level):
        x = columns(plan.at({f"p[{k}]": value for k, value in enumerate(p)}))
        rows = (drawn.a + drawn.A @ p) @ x - drawn.h @ p
        assert (rows >= drawn.low - 1e-5).all() and (rows <= drawn.high + 1e-5).all()
        assert (x >= -1e-6).all() and (x <= drawn.most + 1e-6).all()
        assert x[: drawn.now] == pytest.approx(columns(plan.solution)[: drawn.now])
        values.append((drawn.c + drawn.C @ p) @ x)
    return np.array(values)


@pytest.mark.parametrize("seed", range(25))
def test_a_fixed_plan(seed):
    drawn, level = Drawn(seed, ["costs", "limits", "first"], seed % 3, equalities=False), (1, 0.7)[seed % 2]
    plan, truth = (
        pf.decide(drawn.model(), "necessity", level, objective="pessimistic"),
        drawn.best_plan(1 - level, None),
    )
    assert (plan.exact, plan.objective, plan.bound) == (True, close(truth), close(truth))
    if truth < math.inf:
        assert check_holds(drawn, plan, 1 - level).max() == close(truth) == plan.worst.value
        assert drawn.holds(columns(plan.worst.scenario), 1 - level)
        assert plan.evaluation.objective.cut(1 - level)[1] == close(truth, 1e-3)
        assert plan.evaluation.necessity >= level - 2e-6
    elif plan.highest_level is not None:
        assert drawn.best_plan(1 - plan.highest_level, None) < math.inf
        assert drawn.best_plan(1 - plan.highest_level - 1e-4, None) == math.inf


# On these seeds an affine rule is worse than the exact one, or has no plan.
BENT = [11, 12, 15, 19, 24, 27, 32]


@pytest.mark.parametrize("seed", [*range(6), *BENT])
@pytest.mark.parametrize("rule", ["exact", "affine"])
def test_a_plan_with_recourse(seed, rule):
    drawn, level = Drawn(seed, ["limits", "first"][: 1 + seed % 2], seed % 3), (1, 1, 0.7)[seed % 3]
    truth = drawn.best_plan(1 - level, rule)
    assert (seed in BENT) == (drawn.best_plan(1 - level, "affine") > drawn.best_plan(1 - level, "exact") + 1e-4)
    plan = pf.decide(waiting(drawn), "necessity", level, objective="pessimistic", rule=rule)
    assert (plan.exact, plan.objective, plan.bound, plan.rule) == (True, close(truth), close(truth), rule)
    if truth < math.inf:
        assert check_holds(drawn, plan, 1 - level).max() == close(truth) == plan.worst.value
        assert plan.evaluation.necessity >= level - 2e-6
        assert plan.waiting_worth == close(drawn.best_plan(1 - level, None) - truth, 1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_a_first_stage_is_judged_by_its_second(seed):
    drawn = Drawn(seed, ["limits"], seed % 3)
    drawn.most[drawn.now :] = 2.5
    first = [1, 1, 1]
    judged = pf.evaluate(waiting(drawn), {f"x[{j}]": value for j, value in enumerate(first)})

    def worst(level):
        return max(drawn.solved(p, first) for p in drawn.vertices(level))

    level = 1 - judged.necessity
    assert judged.exact and (level == 0 or worst(level - 1e-4) == math.inf)
    for alpha in (0, 0.5, 1) if judged.necessity else ():
        assert judged.objective.cut(alpha)[1] == close(worst(max(alpha, level)))


@pytest.mark.parametrize("seed", range(4))
def test_the_expected_objective_of_a_two_stage_plan(seed):
    """No other first stage that is tried does better, by the same measure."""
    drawn = Drawn(seed, ["limits"], 3)
    m = waiting(drawn)
    plan = pf.decide(m, "necessity", 1)
    assert plan.exact and (plan.objective == math.inf) == (drawn.best_plan(0, "exact") == math.inf)
    if plan.evaluation:
        assert plan.objective == close(plan.evaluation.objective.expected_value())
        for first in np.random.default_rng(seed).integers(0, 3, (3, 3)):
            other = pf.evaluate(m, {f"x[{j}]": int(value) for j, value in enumerate(first)})
            assert other.necessity < 1 or other.objective.expected_value() >= plan.objective - 1e-5


@pytest.mark.parametrize("seed", range(12))
def test_the_least_greatest_regret(seed):
    drawn, level = Drawn(seed, ["costs"], (0, 2, 3)[seed % 3]), (1, 0.6)[seed % 2]
    plan, truth = pf.decide(drawn.model(), "regret", level), drawn.best_plan(1 - level, None, less=drawn.solved)
    assert (plan.exact, plan.objective, plan.bound) == (True, close(truth), close(truth))
    if truth < math.inf:
        regrets = check_holds(drawn, plan, 1 - level) - [drawn.solved(p) for p in drawn.vertices(1 - level)]
        assert regrets.max() == close(truth) == plan.worst.value


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", [None, "affine", "exact"])
def test_with_fuzzy_limits_no_scenario_shows_more_regret(seed, rule):
    """Here the greatest regret may lie inside the set, so the vertices give only a floor."""
    drawn = Drawn(seed, ["limits"], equalities=rule is not None)
    plan = pf.decide(waiting(drawn) if rule else drawn.model(), "regret", 1, rule=rule, time_limit=4)
    points = drawn.vertices(0)
    if plan.evaluation is None:
        assert drawn.best_plan(0, rule) == math.inf
        return
    assert plan.objective >= max(plan.bound, drawn.best_plan(0, rule, less=drawn.solved)) - 1e-5
    for p in [
        *np.random.default_rng(seed).dirichlet(np.full(len(points), 0.3), 15) @ points,
        columns(plan.worst.scenario),
    ]:
        regret = drawn.c @ columns(plan.at({f"p[{k}]": value for k, value in enumerate(p)})) - drawn.solved(p)
        assert regret <= plan.objective + 1e-5
    assert regret == close(plan.worst.value)
