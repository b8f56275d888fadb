"""Known robust problems, for pyomo_fuzzy and for a rival. Each function builds, solves and returns the value."""

import math

import numpy as np
import pyomo.environ as pyo

import pyomo_fuzzy as pf


def safest(m, **options):
    plan = pf.decide(m, "necessity", level=1, objective="pessimistic", **options)
    return plan.objective if plan.exact else math.nan


def _returns(n):
    """Bertsimas and Sim (2004), section 6.2."""
    i = np.arange(1, n + 1)
    return 1.15 + 0.05 * i / n, 0.05 / 450 * np.sqrt(2 * i * n * (n + 1))


def portfolio(n, size=5):
    m, (mean, half) = pyo.ConcreteModel(), _returns(n)
    m.gain = pf.FuzzyParam(
        range(n), initialize=dict(enumerate(zip(*np.array([mean - half, mean, mean + half]).tolist(), strict=True)))
    )
    m.few = pf.Budget(m.gain, size=size)
    m.x = pyo.Var(range(n), bounds=(0, None))
    m.whole = pyo.Constraint(expr=sum(m.x.values()) == 1)
    m.total = pyo.Objective(expr=pyo.summation(m.gain, m.x), sense=pyo.maximize)
    return safest(m)


def portfolio_by_rsome(n, size=5):
    import rsome
    from rsome import ro

    model, (mean, half) = ro.Model(), _returns(n)
    x, z = model.dvar(n), model.rvar(n)
    model.maxmin((mean + half * z) @ x, rsome.norm(z, np.inf) <= 1, rsome.norm(z, 1) <= size)
    model.st(x.sum() == 1, x >= 0)
    model.solve(display=False)
    return model.get()


def _season(weeks):
    """Ben-Tal, Goryashko, Guslitzer and Nemirovski (2004), with an opening stock of 500."""
    return 1 + 0.5 * np.sin(np.pi * np.arange(weeks) / 12)


def factories(weeks):
    m, season, plants = pyo.ConcreteModel(), _season(weeks).tolist(), range(3)
    m.demand = pf.FuzzyParam(range(weeks), initialize={t: (800 * s, 1000 * s, 1200 * s) for t, s in enumerate(season)})
    m.make, m.stock = pyo.Var(plants, range(weeks), bounds=(0, 567)), pyo.Var(range(weeks), bounds=(500, 2000))
    m.most = pyo.Constraint(plants, rule=lambda m, i: sum(m.make[i, :]) <= 13600)

    @m.Constraint(range(weeks))
    def balance(m, t):
        return m.stock[t] == (m.stock[t - 1] if t else 500) + sum(m.make[:, t]) - m.demand[t]

    m.cost = pyo.Objective(expr=sum((1, 1.5, 2)[i] * season[t] * m.make[i, t] for i, t in m.make))
    for t in range(1, weeks):
        pf.recourse(m.make[:, t], sees=[m.demand[s] for s in range(t)])
    return safest(m)


def factories_by_rsome(weeks):
    from rsome import ro

    model, season = ro.Model(), _season(weeks)
    demand, make = model.rvar(weeks), model.ldr((3, weeks))
    for t in range(1, weeks):
        make[:, t].adapt(demand[:t])
    model.minmax((np.outer([1, 1.5, 2], season) * make).sum(), demand >= 800 * season, demand <= 1200 * season)
    stock = 500 + np.tril(np.ones((weeks, weeks))) @ (make.sum(axis=0) - demand)
    model.st(make >= 0, make <= 567, make.sum(axis=1) <= 13600, stock >= 500, stock <= 2000)
    model.solve(display=False)
    return model.get()


def _network(n, seed):
    """The ranges are those of Zeng and Zhao (2013), section 4."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(10, 501, n)
    return {
        "demand": demand.tolist(),
        "surge": (demand * rng.uniform(0.1, 0.5, n)).round().tolist(),
        "most": rng.integers(200, 701, n).tolist(),
        "opening": rng.integers(100, 1001, n).tolist(),
        "building": rng.integers(10, 101, n).tolist(),
        "freight": rng.integers(1, 1001, (n, n)).tolist(),
    }


def _depots(m, data, whole):
    sites = range(len(data["demand"]))
    m.open = pyo.Var(sites, domain=pyo.Binary if whole else pyo.UnitInterval)
    m.size, m.ship = pyo.Var(sites, bounds=(0, 700)), pyo.Var(sites, sites, bounds=(0, 750))
    m.built = pyo.Constraint(sites, rule=lambda m, i: m.size[i] <= data["most"][i] * m.open[i])
    m.send = pyo.Constraint(sites, rule=lambda m, i: sum(m.ship[i, :]) <= m.size[i])
    m.meet = pyo.Constraint(sites, rule=lambda m, j: sum(m.ship[:, j]) >= data["demand"][j] + data["surge"][j] * m.g[j])
    first = sum(data["opening"][i] * m.open[i] + data["building"][i] * m.size[i] for i in sites)
    m.cost = pyo.Objective(expr=first + sum(data["freight"][i][j] * m.ship[i, j] for i, j in m.ship))


def depots(n, size, whole=True, seed=0):
    m = pyo.ConcreteModel()
    m.g = pf.FuzzyParam(range(n), initialize=(0, 0, 1))
    m.few = pf.Budget(m.g, size=size)
    _depots(m, _network(n, seed), whole)
    pf.recourse(m.ship)
    return safest(m)


def depots_by_pyros(n, size, seed=0):
    """PyROS takes no integers. Its rule is affine, and every subproblem goes to HiGHS."""
    from pyomo.contrib import pyros

    m = pyo.ConcreteModel()
    m.g = pyo.Param(range(n), initialize=0, mutable=True)
    _depots(m, _network(n, seed), whole=False)
    solver = pyo.SolverFactory("highs", options={"output_flag": False})
    found = pyo.SolverFactory("pyros").solve(
        m,
        first_stage_variables=[m.open, m.size],
        second_stage_variables=[m.ship],
        uncertain_params=[m.g],
        uncertainty_set=pyros.CardinalitySet(origin=[0] * n, positive_deviation=[1] * n, gamma=size),
        local_solver=solver,
        global_solver=solver,
        objective_focus=pyros.ObjectiveType.worst_case,
        solve_master_globally=True,
        bypass_local_separation=True,
        decision_rule_order=1,
        progress_logger="quiet",
    )
    return found.final_objective_value
