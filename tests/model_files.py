"""Model and data files for the tests of the two commands."""

import numpy as np

# The optimum is c * ceil(d) + 1, with c in [2 + alpha, 5 - 2 alpha] and d in [1.5 + 2 r, 7.5 - 4 r].
MODEL = """
import pyomo.environ as pyo
import pyomo_fuzzy as pf
model = m = pyo.ConcreteModel()
m.c = pf.FuzzyParam(initialize=(2, 3, 5))
m.d = pf.FuzzyParam(initialize=(1.5, 3.5, 7.5))
m.x = pyo.Var(["a b"], domain=pyo.NonNegativeIntegers)
m.idle = pyo.Var(bounds=(4, 9))
m.cost = pyo.Objective(expr=m.c * m.x["a b"] + 1)
m.need = pyo.Constraint(expr=m.x["a b"] >= m.d)
"""
CAPPED = MODEL + "m.cap = pyo.Constraint(expr=m.x['a b'] <= 5)\n"
ABSTRACT = """
import pyomo.environ as pyo
import pyomo_fuzzy as pf
model = m = pyo.AbstractModel()
m.I = pyo.Set()
m.price = pf.FuzzyParam(m.I)
m.x = pyo.Var(m.I, bounds=(0, 2))
m.income = pyo.Objective(rule=lambda m: sum(m.price[i] * m.x[i] for i in m.I), sense=pyo.maximize)
"""
DATA = "set I := a b;\nparam price := a (1,2,3) b (4,5,7);\n"
# A knapsack that a solver comes near at once, and proves only by branching.
KNAPSACK = """
import pyomo.environ as pyo
import pyomo_fuzzy as pf
weights = [200 + 7919 * k * k % 797 for k in range(40)]
values = [weight + 100 + k % 9 for k, weight in enumerate(weights)]
model = m = pyo.ConcreteModel()
m.room = pf.FuzzyParam(initialize=(7700, 8000, 8300))
m.x = pyo.Var(range(40), domain=pyo.Binary)
m.fits = pyo.Constraint(expr=sum(weights[k] * m.x[k] for k in m.x) <= m.room)
m.worth = pyo.Objective(expr=sum(values[k] * m.x[k] for k in m.x), sense=pyo.maximize)
"""


def knapsack():
    """The model, and its optimum for each whole room, by dynamic programming."""
    exec(KNAPSACK, scope := {})
    best = np.zeros(8301)
    for weight, value in zip(scope["weights"], scope["values"], strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    return scope["model"], best
