"""Networks and integer plans whose entries pull both ways. `size=1` is the usual size. The seeds are fixed."""

import numpy as np
import pyomo.environ as pyo
from process_models import about


def _power_network(name, buses):
    """A ring with chords, under the DC laws. Every sixth bus has a station."""
    rng, m = np.random.default_rng(0), pyo.ConcreteModel(name)
    lines = [(k, (k + 1) % buses) for k in range(buses)]
    lines += [(k, (k + int(rng.integers(3, 10))) % buses) for k in range(0, buses, 3)]
    reactance, stations = dict(zip(lines, rng.uniform(0.02, 0.15, len(lines)), strict=True)), range(0, buses, 6)
    m.load_at = about(rng.uniform(15, 45, buses), 0.1)
    m.output, m.phase = pyo.Var(stations, bounds=(0, 350)), pyo.Var(range(buses))
    m.current = pyo.Var(lines, bounds=(-120, 120))
    m.voltage_law = pyo.Constraint(
        lines, rule=lambda m, a, b: reactance[a, b] * m.current[a, b] == m.phase[a] - m.phase[b]
    )

    @m.Constraint(range(buses))
    def current_law(m, k):
        made = m.output[k] if k in stations else 0
        return made + sum(m.current[:, k]) - sum(m.current[k, :]) == m.load_at[k]

    return m, sum(rng.uniform(10, 50) * m.output[k] for k in stations)


def power_flow(size=1):
    m, fuel = _power_network("power flow", 78 * size)
    m.cost = pyo.Objective(expr=fuel)
    return m


def commitment(size=1):
    """A station is off, or runs between a least and a greatest output."""
    m, fuel = _power_network("commitment", 60 * size)
    stations = m.output.index_set()
    m.runs = pyo.Var(stations, domain=pyo.Binary)
    m.floor = pyo.Constraint(stations, rule=lambda m, k: m.output[k] >= 70 * m.runs[k])
    m.ceiling = pyo.Constraint(stations, rule=lambda m, k: m.output[k] <= 350 * m.runs[k])
    m.cost = pyo.Objective(expr=fuel + 600 * sum(m.runs.values()))
    return m


def pallets(size=1):
    """Goods come in whole pallets of their own size, and what is not used is stored."""
    rng, m, goods, weeks = np.random.default_rng(0), pyo.ConcreteModel("pallets"), range(3 * size), range(10)
    holds, price = rng.choice((48, 60, 72), len(goods)), rng.uniform(250, 400, len(goods))
    m.use = about(rng.uniform(80, 350, len(goods) * len(weeks)), 0.1)
    m.order, m.stock = pyo.Var(goods, weeks, domain=pyo.NonNegativeIntegers), pyo.Var(goods, weeks, bounds=(0, None))

    @m.Constraint(goods, weeks)
    def carry(m, g, t):
        before = m.stock[g, t - 1] if t else 0
        return m.stock[g, t] == before + holds[g] * m.order[g, t] - m.use[g * len(weeks) + t]

    m.cost = pyo.Objective(expr=sum(price[g] * m.order[g, t] + 0.8 * m.stock[g, t] for g, t in m.order))
    return m


def lots(size=1):
    """Lot sizing with set-ups, from an opening stock, into a small store."""
    rng, m, weeks = np.random.default_rng(0), pyo.ConcreteModel("lots"), range(24 * size)
    m.sales = about(rng.uniform(50, 150, len(weeks)), 0.1)
    m.lot, m.stock = pyo.Var(weeks, bounds=(0, None)), pyo.Var(weeks, bounds=(0, 360))
    m.starts = pyo.Var(weeks, domain=pyo.Binary)
    m.line = pyo.Constraint(weeks, rule=lambda m, t: m.lot[t] <= 320 * m.starts[t])
    m.carry = pyo.Constraint(
        weeks, rule=lambda m, t: m.stock[t] == (m.stock[t - 1] if t else 250) + m.lot[t] - m.sales[t]
    )
    m.cost = pyo.Objective(expr=sum(rng.uniform(3, 4) * m.lot[t] + 220 * m.starts[t] + m.stock[t] for t in weeks))
    return m


def menu(size=1):
    """Whole servings of uncertain content must give enough of six nutrients, and an energy within a narrow range."""
    rng, m, foods, nutrients = np.random.default_rng(0), pyo.ConcreteModel("menu"), range(9 * size), range(7)
    content = rng.uniform(2, 30, (len(foods), len(nutrients)))
    content[:, 0] = rng.uniform(60, 300, len(foods))
    price = content.sum(axis=1) / 150 * rng.uniform(0.7, 1.3, len(foods))
    m.content, m.servings = about(content.ravel(), 0.05), pyo.Var(foods, domain=pyo.NonNegativeIntegers)

    @m.Constraint(nutrients)
    def intake(m, n):
        total = sum(m.content[f * len(nutrients) + n] * m.servings[f] for f in foods)
        return (2400, total, 2560) if n == 0 else total >= 200

    m.cost = pyo.Objective(expr=sum(price[f] * m.servings[f] for f in foods))
    return m


def haulage(size=1):
    """Supplies and demands that overlap, so that some scenarios have no plan. `size` counts the routes."""
    rng, m, places = np.random.default_rng(0), pyo.ConcreteModel("haulage"), range(round(20 * size**0.5))
    rate = rng.uniform(10, 22, (len(places), len(places)))
    m.supply, m.demand = (about(rng.uniform(30, 50, len(places)), 0.2) for _ in range(2))
    m.load_on = pyo.Var(places, places, bounds=(0, None))
    m.leaves = pyo.Constraint(places, rule=lambda m, i: sum(m.load_on[i, :]) <= m.supply[i])
    m.arrives = pyo.Constraint(places, rule=lambda m, j: sum(m.load_on[:, j]) >= m.demand[j])
    m.cost = pyo.Objective(expr=sum(rate[route] * m.load_on[route] for route in m.load_on))
    return m
