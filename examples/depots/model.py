"""Which depots to open, how large, and what to ship from them. The figures are invented: tonnes and euros a week."""

import pyomo.environ as pyo

demand = {"Leeds": 200, "York": 120, "Hull": 150, "Derby": 180, "Stoke": 140, "Chester": 90}
rent = {"Wakefield": 2600, "Goole": 1500, "Burton": 2300, "Crewe": 1900}
freight = {
    "Wakefield": {"Leeds": 4, "York": 9, "Hull": 17, "Derby": 18, "Stoke": 21, "Chester": 22},
    "Goole": {"Leeds": 11, "York": 8, "Hull": 7, "Derby": 21, "Stoke": 27, "Chester": 30},
    "Burton": {"Leeds": 22, "York": 27, "Hull": 29, "Derby": 4, "Stoke": 9, "Chester": 19},
    "Crewe": {"Leeds": 21, "York": 28, "Hull": 34, "Derby": 14, "Stoke": 5, "Chester": 7},
}
depots, towns = list(rent), list(demand)

model = pyo.ConcreteModel("depots")
model.open = pyo.Var(depots, domain=pyo.Binary)
model.size = pyo.Var(depots, bounds=(0, None))
model.ship = pyo.Var(depots, towns, bounds=(0, None))
model.built = pyo.Constraint(depots, rule=lambda m, d: m.size[d] <= 600 * m.open[d])
model.send = pyo.Constraint(depots, rule=lambda m, d: sum(m.ship[d, :]) <= m.size[d])
model.meet = pyo.Constraint(towns, rule=lambda m, t: sum(m.ship[:, t]) == demand[t])
model.cost = pyo.Objective(
    expr=sum(rent[d] * model.open[d] + 6 * model.size[d] for d in depots)
    + sum(freight[d][t] * model.ship[d, t] for d, t in model.ship)
)
