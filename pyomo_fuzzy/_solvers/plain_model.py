"""A crisp problem as a plain Pyomo model, and the answer read back from it."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo

from .._program.problem import Problem
from .base import resting_point, starting_point
from .expressions import pyomo_rows


def build(problem: Problem, start: np.ndarray, duals: bool) -> Any:
    """The objective lacks its constant. With `duals`, the model asks its solver for multipliers."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(problem.low)))
    x = list(model.x.values())
    begin = np.minimum(np.maximum(starting_point(problem, start), problem.low), problem.high)
    for var, low, high, whole, value in zip(x, problem.low, problem.high, problem.integer, begin, strict=True):
        var.domain, var.bounds = pyo.Integers if whole else pyo.Reals, (float(low), float(high))
        var.set_value(None if np.isnan(value) else float(value), skip_validation=True)
    bodies = pyomo_rows(problem, x)
    model.objective = pyo.Objective(expr=bodies[0] - float(problem.constant[0]))
    model.rows = pyo.Constraint(pyo.Any)
    for row, (body, low, high) in enumerate(
        zip(bodies, problem.row_low.tolist(), problem.row_high.tolist(), strict=True)
    ):
        if isinstance(body, float):
            continue
        if low == high:
            model.rows[row, "equal"] = body == low
            continue
        # One side a row: Pyomo's SCIP interface misplaces the constant of a ranged one.
        if math.isfinite(low):
            model.rows[row, "low"] = body >= low
        if math.isfinite(high):
            model.rows[row, "high"] = body <= high
    for k, (order, members) in enumerate(problem.sos):
        rule = lambda _, members=members: [x[column] for column in members]  # noqa: E731
        model.add_component(f"sos{k}", pyo.SOSConstraint(rule=rule, sos=order))
    if duals and len(model.rows):  # Xpress fails if it is asked for those of no rows
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def plan(model: Any, problem: Problem) -> np.ndarray:
    """A solver gives no value to a variable that the model does not use."""
    values = np.array([var.value for var in model.x.values()], float)
    return np.where(np.isnan(values), resting_point(problem), values)


def multipliers(model: Any, problem: Problem) -> np.ndarray:
    weights = np.zeros(len(problem.row_low))
    weights[0] = 1.0
    for (row, _), constraint in model.rows.items():
        weights[row] -= model.dual.get(constraint, 0.0)
    return weights
