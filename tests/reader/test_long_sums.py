"""Long sums take shortcuts through the reader. Whatever their terms, they must mean what Pyomo means."""

import random

import numpy as np
import pyomo.environ as pyo
import pytest
from support import close

import pyomo_fuzzy as pf
from pyomo_fuzzy._reader.ids import ids_of

TERMS = [
    lambda m, i, j: m.x[i],
    lambda m, i, j: (j + 0.5) * m.x[i],
    lambda m, i, j: m.p[j] * m.x[i],
    lambda m, i, j: m.plain[j] * m.x[i],
    lambda m, i, j: np.float64(j + 0.5) * m.x[i] + np.float32(0.25) * m.x[j] + m.p[i],
    lambda m, i, j: m.p[j] * m.x[i] * m.x[j],
    lambda m, i, j: m.p[j] * (m.x[i] * m.x[j]),
    lambda m, i, j: m.x[j] * (m.x[i] * m.x[j]),
    lambda m, i, j: m.x[j] * m.x[i] ** 2,
    lambda m, i, j: m.p[j] * m.x[i] ** 2,
    lambda m, i, j: 3 * m.x[j] * m.x[i] ** 2,
    lambda m, i, j: m.x[i] ** 3 + m.x[i] * m.x[j],
    lambda m, i, j: (1 + m.p[i]) * m.x[i] * m.x[j],
]


@pytest.mark.parametrize("seed", range(3 * len(TERMS)))
def test_the_objective_at_a_forced_plan(seed, either_way):
    rng, m = random.Random(seed), pyo.ConcreteModel()
    m.p = pf.FuzzyParam(range(12), initialize=lambda _, k: 2 if k == seed % 24 else (k, k + 1, k + 3))
    m.plain = pyo.Param(range(12), initialize=lambda _, k: k / 3, mutable=True)
    m.x = pyo.Var(range(12), initialize=lambda _, k: 1 + k / 4, bounds=lambda _, k: (1 + k / 4,) * 2)
    kinds = [TERMS[seed % len(TERMS)]] if seed < 2 * len(TERMS) else TERMS
    total = sum(rng.choice(kinds)(m, rng.randrange(12), rng.randrange(12)) for _ in range(40))
    m.cost = pyo.Objective(expr=rng.choice((1, -2, m.p[3])) * total + m.x[0])
    m.uses = pyo.Constraint(expr=m.x[0] <= 5 + sum(m.p.values()))
    if seed % 2:
        m.x[5].fix()
    assert pf.solve(m, 1).cut(1).lower.value == close(pyo.value(m.cost))


def test_every_kind_of_row_in_a_large_model():
    """Each group of ten variables has its own rows, so the ends are sums of closed forms."""
    groups, m, other = range(150), pyo.ConcreteModel(), pyo.ConcreteModel()
    m.low, m.high = pf.FuzzyParam(initialize=(1, 2, 3)), pf.FuzzyParam(initialize=(7, 8, 10))
    m.use = pf.FuzzyParam(groups, initialize=lambda _, g: (1, 2, 4))
    m.x, m.y = (pyo.Var(groups, range(5), bounds=(0, None)) for _ in range(2))
    m.fixed, other.z = pyo.Var(initialize=0.5), pyo.Var(bounds=(1, 1))
    m.fixed.fix()
    m.endless = pyo.Param(initialize=np.inf, mutable=True)
    m.sum_y = pyo.Expression(groups, rule=lambda _, g: sum(m.y[g, :]))
    m.ranged = pyo.Constraint(groups, rule=lambda _, g: (m.low, sum(m.x[g, :]) + m.fixed - other.z, m.high))
    m.no_limit = pyo.Constraint(groups, rule=lambda _, g: 3 * sum(m.x[g, :]) <= m.endless)
    m.scaled = pyo.Constraint(groups, rule=lambda _, g: -2 * sum(m.use[g] * y for y in m.y[g, :]) >= -8)
    m.shared = pyo.Constraint(groups, rule=lambda _, g: m.sum_y[g] <= 3)
    gain = sum((-1) ** g * m.x[g, k] for k in range(5) for g in reversed(groups)) + sum(m.sum_y.values())
    m.gain = pyo.Objective(expr=gain, sense=pyo.maximize)
    cut = pf.solve(m, 0).cut(0)
    assert [cut.lower.value, cut.upper.value] == [close(75 * (7 - 3) + 150 * 1), close(75 * (10 - 1) + 150 * 3)]
    assert [sum(cut.upper.solution[m.x[g, k]] for k in range(5)) for g in (148, 149)] == [close(10.5), close(1.5)]


@pytest.mark.parametrize(
    ("coefficient", "message"), [("empty", "has no value|uninitialized"), (float("nan"), "nan"), (10**400, "no value")]
)
def test_an_error_names_its_row(coefficient, message, either_way):
    m = pyo.ConcreteModel()
    m.empty, m.x = pyo.Param(mutable=True), pyo.Var(range(9), bounds=(0, 1))
    odd = m.empty if coefficient == "empty" else coefficient
    m.f = pyo.Objective(expr=sum(m.x.values()))
    m.rows = pyo.Constraint(range(8), rule=lambda _, k: m.x[k] + (odd if k == 5 else 2) * m.x[k + 1] <= 1)
    with pytest.raises(pf.FuzzyError, match=rf"rows\[5\].*({message})"):
        pf.solve(m)


def test_ids_are_pythons_own():
    objects = [None, (1, 2), [3], "text", np.zeros(2), pyo.Var()]
    assert ids_of(objects).tolist() == [id(each) for each in objects]


def test_a_deleted_variable_that_a_row_still_uses(either_way):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), bounds=(0, 1))
    m.f = pyo.Objective(expr=sum(m.x.values()))
    del m.x[1]
    with pytest.raises(pf.FuzzyError, match="deleted"):
        pf.solve(m)
