"""Small models written as data, and crisp solves of them that use none of the package's code."""

import itertools
import json
import math
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pyscipopt
import pytest

import pyomo_fuzzy as pf

DATA = Path(__file__).parent / "data"


def cases(*groups):
    """Models with their true cuts as [alpha, r, lower, upper], found by brute force or in closed form."""
    return [case for group in groups for case in json.loads((DATA / f"{group}.json").read_text())]


def case(name):
    return next(each for each in cases("paper", "monotone", "general") if each["name"] == name)


def spec(objective, constraints, params, sense="min", **variables):
    return {"sense": sense, "objective": objective, "constraints": constraints, "params": params, "vars": variables}


def build(spec):
    """The fuzzy model of a case."""
    model = pyo.ConcreteModel(spec.get("name", "model"))
    for name, points in spec["params"].items():
        setattr(model, name, pf.FuzzyParam(initialize=tuple(points)))
    for name, (low, high, kind) in spec["vars"].items():
        limits = tuple(getattr(model, each) if isinstance(each, str) else each for each in (low, high))
        setattr(model, name, pyo.Var(bounds=limits, domain={"int": pyo.Integers, "real": pyo.Reals}[kind]))
    if "budget" in spec:
        model.few = pf.Budget([getattr(model, name) for name in spec["params"]], size=spec["budget"])
    scope = {name: getattr(model, name) for name in [*spec["params"], *spec["vars"]]}
    scope.update(exp=pyo.exp, log=pyo.log, sqrt=pyo.sqrt, between=pyo.inequality)
    sense = {"min": pyo.minimize, "max": pyo.maximize}[spec["sense"]]
    model.objective = pyo.Objective(expr=eval(spec["objective"], scope), sense=sense)
    model.rows = pyo.Constraint(range(len(spec["constraints"])), rule=lambda _, k: eval(spec["constraints"][k], scope))
    return model


def crisp_optimum(spec, scenario):
    """The optimal value of one scenario, from the case's text straight to SCIP. None if SCIP cannot say."""
    sign = 1 if spec["sense"] == "min" else -1
    for objective in (spec["objective"], "0"):
        scip, scope = pyscipopt.Model(), {name: float(scenario[name]) for name in spec["params"]}
        scip.hideOutput()
        scip.setParams({"limits/time": 5, "limits/gap": 1e-7, "limits/absgap": 1e-7, "numerics/feastol": 1e-7})
        for name, (*limits, kind) in spec["vars"].items():
            low, high = (scope.get(each, each) for each in limits)
            if low is not None and high is not None and low > high:
                return sign * math.inf
            scope[name] = scip.addVar(lb=low, ub=high, vtype="I" if kind == "int" else "C")
        for name in ("exp", "log", "sqrt"):
            scope[name] = lambda x, name=name: getattr(math if isinstance(x, float | int) else pyscipopt, name)(x)
        scope["between"] = lambda low, body, high: [body >= low, body <= high]
        for text in spec["constraints"]:
            rows = eval(text, scope)
            for row in rows if isinstance(rows, list) else [rows]:
                scip.addCons(row)
        value = scip.addVar(lb=None)
        scip.addCons(sign * eval(objective, scope) - value <= 0)
        scip.setObjective(value)
        scip.optimize()
        status = scip.getStatus()
        if status == "infeasible":
            return sign * math.inf
        if status in ("optimal", "gaplimit"):
            return sign * (scip.getObjVal() if objective != "0" and scip.getObjVal() > -1e12 else -math.inf)
        if status not in ("unbounded", "inforunbd"):
            return None
    return None


def brute_force(spec, steps=2, skip=False):
    """The least and the greatest optimum over a grid of scenarios, which with 2 steps is every corner."""
    axes = [np.linspace(points[0], points[-1], steps) for points in spec["params"].values()]
    corners = [[points[0], points[1], points[-1]] for points in spec["params"].values()]

    def is_kept(p):
        """A budget is for triangles."""
        deviations = (abs(x - b) / (c - b if x > b else b - a or 1) for x, (a, b, c) in zip(p, corners, strict=True))
        return "budget" not in spec or sum(deviations) <= spec["budget"] + 1e-9

    grid = filter(is_kept, itertools.product(*axes))
    values = [crisp_optimum(spec, dict(zip(spec["params"], p, strict=True))) for p in grid]
    no_plan = math.inf if spec["sense"] == "min" else -math.inf
    values = [value for value in values if not (skip and value == no_plan)]
    return min(values), max(values)


def close(value, tolerance=2e-5):
    return pytest.approx(float(value), rel=tolerance, abs=tolerance)


def exact_ends(model):
    """The lower and the upper end at level 0, both of which must be proven."""
    cut = pf.solve(model, 0).cut(0)
    assert (cut.lower.exact, cut.upper.exact) == (True, True)
    return cut.lower.value, cut.upper.value
