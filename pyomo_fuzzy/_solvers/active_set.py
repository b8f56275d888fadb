"""Convex QPs that lie near a solved one, by the primal-dual active set method.

Guess which sides are tight, and solve the linear optimality conditions with those as equalities. Then take in each side
that the plan breaks, and let go of each whose multiplier has the wrong sign. From a neighbour's sides that settles in a
few rounds, though it can also cycle. Each round is a Newton step, and the last must be tiny: where the conditions have
no solution, as down a valley, the steps never shrink. The caller still checks the result.
"""

import numpy as np

from .._program.intervals import quiet
from .._program.problem import Problem
from .clock import Clock
from .stationary import Conditions

AT_A_LIMIT = 1e-7  # an interior point method stays this near it
_MOST_ROUNDS = 12
_FREE_ROUNDS = 3  # after which a scenario is given up if it changes more sides than in any round before
_AT_REST = 1e-8  # of a variable, or of 1: the last step
_NOISE = 1e-12  # a breach or a wrong sign that is no reason to change sides


@quiet
def from_neighbour(
    conditions: Conditions, shape: Problem, x: np.ndarray, weights: np.ndarray, clock: Clock
) -> tuple[np.ndarray, np.ndarray]:
    """A plan and multipliers for each scenario, from the optimum of a neighbour. They are nan where nothing settled."""
    count, (low, high) = len(conditions.row_low), (shape.low, shape.high)
    is_held, is_equality = low == high, shape.row_low == shape.row_high
    # A side is -1 at the lower limit, 1 at the upper one, and 0 if it is slack.
    column_side = np.where(x - low <= AT_A_LIMIT, -1, high - x <= AT_A_LIMIT)
    presses = (np.abs(weights) > AT_A_LIMIT) & np.isfinite(shape.pressed(weights))
    row_side = np.where(is_equality, 1, np.sign(weights) * presses)
    column_side, row_side = column_side.astype(np.int8), row_side.astype(np.int8)
    x, weights, column_side, row_side = (np.tile(each, (count, 1)) for each in (x, weights, column_side, row_side))
    plans, multipliers = np.full(x.shape, np.nan), np.full(weights.shape, np.nan)
    left, most = np.arange(count), np.zeros(count, int)
    for turn in range(_MOST_ROUNDS):
        np.copyto(x, low, where=column_side < 0)
        np.copyto(x, high, where=column_side > 0)
        weights = np.where(row_side == 0, 0.0, weights)
        weights[:, 0], before = 1.0, x.copy()
        limits = np.where(row_side < 0, conditions.row_low, conditions.row_high)
        if not (clock.left(searching=False) and conditions.solve(x, weights, column_side == 0, row_side != 0, limits)):
            break
        slope, body = conditions.at(x, weights)
        new_columns = np.where(is_held, -1, _next_sides(column_side, x, low, high, -slope))
        new_rows = np.where(
            is_equality, 1, _next_sides(row_side, body, conditions.row_low, conditions.row_high, weights)
        )
        changes = (new_columns != column_side).sum(axis=1) + (new_rows != row_side).sum(axis=1)
        settled = (changes == 0) & (np.abs(x - before) <= _AT_REST * (1 + np.abs(x))).all(axis=1)
        plans[left[settled]], multipliers[left[settled]] = x[settled], weights[settled]
        goes_on = ~settled & ((turn < _FREE_ROUNDS) | (changes <= most))
        if not goes_on.any():
            break
        column_side, row_side, most = new_columns, new_rows, np.maximum(most, changes)
        if not goes_on.all():
            conditions, left, most = conditions.take(goes_on), left[goes_on], most[goes_on]
            x, weights, column_side, row_side = (each[goes_on] for each in (x, weights, column_side, row_side))
    return plans, multipliers


def _next_sides(side: np.ndarray, value: np.ndarray, low: np.ndarray, high: np.ndarray, push: np.ndarray) -> np.ndarray:
    """`push` is the multiplier, which is positive where it presses on the upper limit."""
    breach = (value > high + _NOISE).astype(np.int8) - (value < low - _NOISE)
    return (side == 0) * breach + side * (side * push >= -_NOISE)
