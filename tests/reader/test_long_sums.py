"""Long sums take shortcuts through the reader. Whatever their terms, they must mean what Pyomo means."""

import random

import pyomo.environ as pyo
import pytest
from support import close

import pyomo_fuzzy as pf

TERMS = [
    lambda m, i, j: m.x[i],
    lambda m, i, j: (j + 0.5) * m.x[i],
    lambda m, i, j: m.p[j] * m.x[i],
    lambda m, i, j: m.plain[j] * m.x[i],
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
def test_the_objective_at_a_forced_plan(seed):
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
