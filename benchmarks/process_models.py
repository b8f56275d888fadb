"""Process models whose balances are nonlinear fuzzy equalities. `size=1` is the usual size. The seeds are fixed."""

import numpy as np
import pyomo.environ as pyo

import pyomo_fuzzy as pf


def about(values, spread):
    """Triangles around these peaks, indexed from 0."""
    peaks = [float(value) for value in values]
    return pf.FuzzyParam(
        range(len(peaks)), initialize=lambda _, k: (peaks[k] * (1 - spread), peaks[k], peaks[k] * (1 + spread))
    )


def tanks(size=1):
    """Stirred tanks in series, in which a reagent turns into a product that then decays.

    The flow through the train is chosen, and has no upper limit. Each tank has its own two rates.
    """
    rng, m, train = np.random.default_rng(0), pyo.ConcreteModel("tanks"), range(2 * size)
    volume = rng.uniform(3, 5, len(train)) / size
    m.forms, m.decays = about(rng.uniform(1.2, 1.8, len(train)), 0.1), about(rng.uniform(0.2, 0.4, len(train)), 0.1)
    m.inlet = about([40], 0.05)
    m.flow = pyo.Var(bounds=(0, None))
    m.reagent, m.product = pyo.Var(train, bounds=(0, None)), pyo.Var(train, bounds=(0, None))

    @m.Constraint(train)
    def reagent_balance(m, k):
        entering = m.reagent[k - 1] if k else m.inlet[0]
        return m.flow * (entering - m.reagent[k]) == volume[k] * m.forms[k] * m.reagent[k]

    @m.Constraint(train)
    def product_balance(m, k):
        entering = m.product[k - 1] if k else 0
        made = m.forms[k] * m.reagent[k] - m.decays[k] * m.product[k]
        return m.flow * (m.product[k] - entering) == volume[k] * made

    m.strength = pyo.Objective(expr=m.product[train[-1]], sense=pyo.maximize)
    return m


def pools(size=1):
    """Crudes of uncertain sulphur go through pools into fuels, each with a limit on sulphur and an uncertain price.

    The pools form a ring: each shares a crude and a fuel with the next. A sweet stock can go straight into any fuel.
    """
    rng, m = np.random.default_rng(0), pyo.ConcreteModel("pools")
    basins, crudes, fuels = range(size), range(max(3, 2 * size)), range(max(2, size))
    inlets = [((2 * b + k) % len(crudes), b) for b in basins for k in range(3)]
    outlets = [(b, (b + k) % len(fuels)) for b in basins for k in range(2)]
    sulphur = np.where(np.arange(len(crudes)) % 2, 1.0, 3.0) * rng.uniform(0.85, 1.15, len(crudes))
    allowed = np.where(np.arange(len(fuels)) % 2, 1.6, 2.4) * rng.uniform(0.95, 1.05, len(fuels))
    cost, demand = 20 - 4 * sulphur, rng.uniform(100, 200, len(fuels))
    m.sulphur, m.price = about(sulphur, 0.1), about(24 - 4 * allowed, 0.05)
    m.crude, m.blend = pyo.Var(inlets, bounds=(0, None)), pyo.Var(outlets, bounds=(0, None))
    m.sweet, m.quality = pyo.Var(fuels, bounds=(0, None)), pyo.Var(basins, bounds=(0, 4))

    def sold(f):
        return m.sweet[f] + sum(m.blend[:, f])

    m.mass = pyo.Constraint(basins, rule=lambda m, b: sum(m.crude[:, b]) == sum(m.blend[b, :]))
    m.supply = pyo.Constraint(crudes, rule=lambda m, c: sum(m.crude[c, :]) <= 120)
    m.market = pyo.Constraint(fuels, rule=lambda m, f: sold(f) <= demand[f])

    @m.Constraint(basins)
    def mixing(m, b):
        return sum(m.sulphur[c] * m.crude[c, b] for c, to in inlets if to == b) == m.quality[b] * sum(m.blend[b, :])

    @m.Constraint(fuels)
    def grade(m, f):
        pooled = sum(m.quality[b] * m.blend[b, f] for b, to in outlets if to == f)
        return pooled + 0.5 * m.sweet[f] <= allowed[f] * sold(f)

    spent = sum(cost[c] * m.crude[c, b] for c, b in inlets) + 19 * sum(m.sweet.values())
    m.margin = pyo.Objective(expr=sum(m.price[f] * sold(f) for f in fuels) - spent, sense=pyo.maximize)
    return m
