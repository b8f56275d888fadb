"""Many scenarios of a tiny, strictly convex QP, set up, solved and checked together."""

from typing import NamedTuple

import numpy as np
import piqp

from .._program.intervals import quiet
from .._program.problem import Problem
from .._program.tolerances import EXACT, FEASIBLE
from .active_set import from_neighbour
from .clock import Clock
from .stationary import Dense, times

MOST_SIZE = 40  # rows and columns
_FLATTEST = 1e-7  # the least eigenvalue, against the greatest


class Batch(NamedTuple):
    """By scenario. The value is nan where nothing is proven."""

    value: np.ndarray
    floor: np.ndarray
    x: np.ndarray
    weights: np.ndarray
    unit: np.ndarray


@quiet
def solve_together(shape: Problem, slots: np.ndarray, clock: Clock, by_piqp_alone: bool) -> Batch:
    """`slots` has a row for each scenario. PIQP solves the first, and those that do not follow from it."""
    constant, linear, quadratic = shape.pattern.split(slots)
    stack = Dense.of(shape, constant, linear, quadratic)
    least, most = np.linalg.eigvalsh(stack.hessian)[:, [0, -1]].T
    unit = np.minimum(np.maximum(np.abs(stack.rows[:, 0]).max(axis=1), np.abs(quadratic).max(axis=1)), 1.0)
    x, weights = np.full((len(slots), len(shape.low)), np.nan), np.zeros(constant.shape)
    left = np.flatnonzero(least > _FLATTEST * np.abs(most))
    if len(left) and not by_piqp_alone:
        _by_piqp(stack, shape, left[:1], x, weights, clock)
        x[left], weights[left] = from_neighbour(stack.take(left), shape, x[left[0]], weights[left[0]], clock)
        found = _checked(stack, shape, least, x, weights, constant[:, 0], unit)
        if not len(left := left[np.isnan(found.value[left])]):
            return found
    _by_piqp(stack, shape, left, x, weights, clock)
    return _checked(stack, shape, least, x, weights, constant[:, 0], unit)


def _by_piqp(stack: Dense, shape: Problem, which: np.ndarray, x: np.ndarray, weights: np.ndarray, clock: Clock) -> None:
    """Fill in the plans and the multipliers of these scenarios."""
    hessian, rows, low, high = (each[which] for each in (stack.hessian, stack.rows, stack.row_low, stack.row_high))
    equal = shape.row_low == shape.row_high
    ranged = ~equal & (np.arange(len(equal)) > 0)
    data = hessian, rows[:, 0], rows[:, equal], low[:, equal], rows[:, ranged], low[:, ranged], high[:, ranged]
    on_equal, on_ranged = np.zeros(data[3].shape), np.zeros(data[5].shape)
    solver = piqp.DenseSolver()
    solver.settings.eps_abs, solver.settings.eps_rel = 1e-9, 1e-10
    for k, place in enumerate(which.tolist()):
        if not clock.left(searching=False):
            break
        (solver.update if k else solver.setup)(*(each[k] for each in data), shape.low, shape.high)
        solver.solve()
        result = solver.result
        x[place], on_equal[k], on_ranged[k] = result.x, result.y, result.z_u - result.z_l
    weights[which, 0], weights[np.ix_(which, equal)], weights[np.ix_(which, ranged)] = 1.0, on_equal, on_ranged


def _checked(
    stack: Dense,
    shape: Problem,
    least: np.ndarray,
    x: np.ndarray,
    weights: np.ndarray,
    constant: np.ndarray,
    unit: np.ndarray,
) -> Batch:
    """Weak duality: the Lagrangian curves up at least by the `least` eigenvalue, so it cannot fall far below x."""
    hessian, rows, low, high = stack.hessian, stack.rows, stack.row_low, stack.row_high
    x = np.clip(x, shape.low, shape.high) + 0.0
    terms, bend = rows * x[:, None, :], times(hessian, x)
    body, largest = terms.sum(axis=2), np.abs(rows).max(axis=2)
    value = constant + body[:, 0] + (bend * x).sum(axis=1) / 2
    size = np.abs(terms).sum(axis=2) + np.minimum(largest, 1)
    feasible = (np.maximum(low - body, body - high) <= FEASIBLE / 100 * size).all(axis=1)
    slack = np.where(weights > 0, high, np.where(weights < 0, low, body)) - body
    slope = bend + times(rows.transpose(0, 2, 1), weights)
    step = np.clip(-slope / least[:, None], shape.low - x, shape.high - x)
    gap = np.abs(weights * slack)[:, 1:].sum(axis=1) - (slope * step + least[:, None] * step**2 / 2).sum(axis=1)
    feasible &= (shape.low <= shape.high).all()
    proven = feasible & (gap <= EXACT / 2 * np.maximum(np.abs(value), unit))
    return Batch(np.where(proven, value, np.nan), value - gap, x, weights, unit)
