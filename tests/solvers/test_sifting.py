"""A wide LP is solved on some of its columns. Its ends must be those of the whole LP."""

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy import sparse
from scipy.optimize import linprog

import pyomo_fuzzy as pf
from pyomo_fuzzy._solvers.highs import Highs

SOURCES, SINKS = 64, 80


@pytest.fixture
def widths(monkeypatch):
    """The number of columns that HiGHS has at each solve."""
    seen, solve = [], Highs.solve
    monkeypatch.setattr(Highs, "solve", lambda *given, **more: seen.append(len(given[1].low)) or solve(*given, **more))
    return seen


def transport(kind):
    """Costs, losses and demands as (peak, spread), and the variables' limits."""
    rng, size = np.random.default_rng(0), SOURCES * SINKS
    away = 0.8 if kind == "all sinks prefer the same sources" else 0.0
    cost = 1 + 100 * np.linalg.norm(rng.random((SOURCES, 1, 2)) + away - rng.random((SINKS, 2)), axis=2).ravel()
    cost = np.full(size, 5.0) if kind == "equal costs" else cost
    limits = np.tile([0.0, np.inf], (size, 1))
    if kind == "limits":
        limits[::97, 0], limits[5::101, 0], limits[::3, 1] = 0.1, -0.2, 2.0
    return (
        (cost, cost * (0.2 if kind == "equal costs" else rng.uniform(0.05, 0.3, size))),
        (np.full(size, 0.95), rng.uniform(0, 0.04, size) * (kind == "fuzzy matrix")),
        (rng.uniform(8, 12, SINKS), np.full(SINKS, 5.0 if kind == "no plan at level 0" else 0.5)),
        limits,
    )


def build(data):
    m, limits = pyo.ConcreteModel(), data[3].tolist()
    for name, (peak, spread) in zip(("cost", "arrives", "demand"), data, strict=False):
        numbers = dict(enumerate(zip(peak - spread, peak, peak + spread, strict=True)))
        m.add_component(name, pf.FuzzyParam(list(numbers), initialize=numbers))
    m.x = pyo.Var(range(len(limits)), bounds=lambda _, k: tuple(limits[k]))
    m.f = pyo.Objective(expr=sum(m.cost[k] * m.x[k] for k in m.x))
    m.has = pyo.Constraint(range(SOURCES), rule=lambda _, i: sum(m.x[i * SINKS + j] for j in range(SINKS)) <= 17)
    m.gets = pyo.Constraint(
        range(SINKS),
        rule=lambda _, j: sum(m.arrives[k] * m.x[k] for k in range(j, len(m.x), SINKS)) >= m.demand[j],
    )
    return m


def optimum(data, shift):
    cost, arrives, demand = (peak + way * shift * spread for (peak, spread), way in zip(data, (1, -1, 1), strict=False))
    each = np.arange(len(cost))
    rows = sparse.coo_matrix(
        (np.r_[0 * cost + 1, -arrives], (np.r_[each // SINKS, SOURCES + each % SINKS], [*each] * 2))
    )
    found = linprog(cost, rows, np.r_[np.full(SOURCES, 17), -demand], bounds=data[3])
    return found.fun if found.success else np.inf


@pytest.mark.parametrize(
    "kind", ["plain", "equal costs", "all sinks prefer the same sources", "limits", "fuzzy matrix"]
)
def test_the_ends_are_those_of_the_whole_lp(kind, widths):
    data = transport(kind)
    if kind == "limits":  # a cost is monotone only where its variable keeps one sign
        data[0][1][data[3][:, 0] < 0] = 0.0
    result = pf.solve(build(data), [0, 0.5, 1])
    assert result.exact
    for cut in result:
        truth = [optimum(data, way * (1 - cut.alpha)) for way in (-1, 1)]
        assert [cut.lower.value, cut.upper.value] == pytest.approx(truth, rel=1e-8)
    assert max(widths) < SOURCES * SINKS / 2


def test_a_scenario_without_a_plan():
    data = transport("no plan at level 0")
    result = pf.solve(build(data), [0, 0.9])
    assert (result.cut(0).upper.status, optimum(data, 1)) == ("infeasible", np.inf)
    assert result.cut(0.9).upper.value == pytest.approx(optimum(data, 0.1))


def test_a_ray_outside_the_working_set():
    m = build(transport("plain"))
    m.price, m.sold = pf.FuzzyParam(initialize=(-1, 1, 2)), pyo.Var(bounds=(0, None))
    m.f.expr += m.price * m.sold
    result = pf.solve(m, [0, 1])
    assert [cut.lower.status for cut in result] == ["unbounded", "optimal"]


def test_options_give_the_solver_the_whole_lp(widths):
    pf.solve(build(transport("plain")), 1, solver="highs", solver_options={"presolve": "off"})
    assert set(widths) == {SOURCES * SINKS}
