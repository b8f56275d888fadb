"""Known robust problems, against their printed figures. Those marked * were recomputed without this package."""

import math
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest
from scipy.optimize import brentq
from support import build, close, exact_ends, spec

import pyomo_fuzzy as pf

sys.path.insert(0, str(Path(__file__).parents[2] / "benchmarks"))
from robust_models import factories, portfolio, safest


@pytest.mark.parametrize(("size", "truth"), [(0, 1.2), (5, 1.17089), (20, 1.147281), (150, 1.126685)])
def test_the_portfolio_of_bertsimas_and_sim(size, truth):
    """Section 6.2 of their paper of 2004, to more digits*."""
    assert portfolio(150, size) == close(truth, 1e-5)


def test_the_factories_of_ben_tal_and_others():
    assert factories(24) == close(44272.8275, 1e-6)  # *


def test_the_depots_of_zeng_and_zhao():
    m, three, freight = pyo.ConcreteModel(), range(3), [[22, 33, 24], [33, 23, 30], [20, 25, 27]]
    m.g = pf.FuzzyParam(three, initialize=(0, 0, 1))
    m.few, m.pair = pf.Budget(m.g, size=1.8), pf.Coupling(expr=m.g[0] + m.g[1] <= 1.2)
    m.y, m.z = pyo.Var(three, domain=pyo.Binary), pyo.Var(three, bounds=(0, None))
    m.x, m.rows, cost = pyo.Var(three, three, bounds=(0, None)), pyo.ConstraintList(), 0
    for k, (opening, building, demand) in enumerate([(400, 18, 206), (414, 25, 274), (326, 20, 220)]):
        for row in (m.z[k] <= 800 * m.y[k], sum(m.x[k, :]) <= m.z[k], sum(m.x[:, k]) >= demand + 40 * m.g[k]):
            m.rows.add(row)
        cost += opening * m.y[k] + building * m.z[k] + sum(freight[k][j] * m.x[k, j] for j in three)
    m.cost = pyo.Objective(expr=cost)
    assert (*exact_ends(m), safest(m)) == pytest.approx((30536, 33680, 35616))  # *
    pf.recourse(m.x)
    plan = pf.decide(m, "necessity", 1, objective="pessimistic")
    assert (plan.status, plan.objective, plan.waiting_worth) == ("optimal", close(33680), close(35616 - 33680))


@pytest.mark.parametrize("least", [0, -100])
def test_a_nonlinear_second_stage(least):
    """After the quick start of PyROS's manual. The best x is the nearest to 0 at which both inequalities can hold."""
    rows = ["x*u >= 150*(p + 1)**2", "x + v**2 <= 600", "x*z - q*u == 2", "u**2 - 2*v == 15"]
    others = {name: [-100, 100, "real"] for name in "zuv"}
    m = build(spec("x**2 - u*z + v", rows, dict.fromkeys("pq", (0.9, 1, 1.1)), x=[least, 100, "real"], **others))
    pf.recourse([m.z, m.u, m.v])
    x = brentq(lambda x: x + (((661.5 / x) ** 2 - 15) / 2) ** 2 - 600, *((-100, -50) if least else (50, 100)))
    u = 661.5 / x
    truth = max(x**2 - u * (2 + q * u) / x + (u**2 - 15) / 2 for q in (0.9, 1.1))
    assert safest(m) == close(truth) == close(6540.31 if least else 7268.82)


@pytest.fixture
def fuzzy_costs():
    signed = [0, None, "real"]
    costs = {"a": [0, 2, 2, 3], "b": [1, 3, 4, 5]}
    return build(spec("a*x + b*y", ["x + 3*y <= 6", "x + y <= 4"], costs, "max", x=signed, y=signed))


@pytest.mark.parametrize(("level", "plan"), [(0, (1.5, 1.5)), (0.2, (1.5, 1.5)), (0.25, (3, 1)), (1, (3, 1))])
def test_the_stratified_costs_of_fuzzylp(fuzzy_costs, level, plan):
    found = pf.decide(fuzzy_costs, "stratified", level)
    assert (found.status, tuple(found.solution.values())) == ("optimal", pytest.approx(plan, abs=1e-6))
    assert found.objective == close(sum(found.evaluation.objective.cut(level)) / 2)


def test_regret_in_closed_form(fuzzy_costs):
    """On the edge x = 6 - 3y the regrets are 2 - y against (0, 2), and 8y - 8 or 8y - 6 against (3, 1) or (4, 0).

    With b = 5 and a = 0 the first is five times that, so the two meet at y = 16 / 13.
    """
    plan = pf.decide(fuzzy_costs, "regret", 1)
    assert (plan.objective, plan.solution["y"]) == pytest.approx((50 / 13, 16 / 13))
    assert plan.worst.value == close(plan.bound) and "greatest regret 3.84615" in str(plan)
    assert math.isclose(pf.decide(fuzzy_costs, "regret", 0).objective, 0, abs_tol=1e-9)
