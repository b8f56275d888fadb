"""Many scenarios of a tiny, strictly convex QP. Set up and checked together, each costs little more than its solve."""

import numpy as np
import piqp

from .._program.intervals import quiet
from .._program.problem import Problem
from .._program.tolerances import EXACT, FEASIBLE
from .clock import Clock

MOST_SIZE = 40  # rows and columns
_FLATTEST = 1e-7  # the least eigenvalue, against the greatest


@quiet
def solve_together(
    shape: Problem, slots: np.ndarray, clock: Clock
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """(value, floor, plan, multipliers, unit) for each row of slot values. The value is nan where nothing is proven."""
    pattern, count = shape.pattern, len(slots)
    constant, linear, quadratic = pattern.split(slots)
    rows = np.zeros((count, pattern.n_rows, pattern.n_columns))
    rows[:, pattern.row, pattern.column] = linear
    hessian = np.zeros((count, pattern.n_columns, pattern.n_columns))
    hessian[:, pattern.q_i, pattern.q_j] = quadratic
    hessian += hessian.transpose(0, 2, 1)
    least, most = np.linalg.eigvalsh(hessian)[:, [0, -1]].T
    low, high = shape.row_low - constant, shape.row_high - constant
    equal = shape.row_low == shape.row_high
    ranged = ~equal & (np.arange(len(equal)) > 0)
    data = hessian, rows[:, 0], rows[:, equal], low[:, equal], rows[:, ranged], low[:, ranged], high[:, ranged]

    x, weights = np.full((count, pattern.n_columns), np.nan), np.zeros((count, pattern.n_rows))
    on_equal, on_ranged = weights[:, equal], weights[:, ranged]
    solver, ready = piqp.DenseSolver(), False
    solver.settings.eps_abs, solver.settings.eps_rel = 1e-9, 1e-10
    for k in np.flatnonzero(least > _FLATTEST * np.abs(most)).tolist():
        if not clock.left(searching=False):
            break
        (solver.update if ready else solver.setup)(*(each[k] for each in data), shape.low, shape.high)
        solver.solve()
        result, ready = solver.result, True
        x[k], on_equal[k], on_ranged[k] = result.x, result.y, result.z_u - result.z_l
    weights[:, 0], weights[:, equal], weights[:, ranged] = 1.0, on_equal, on_ranged

    x = np.clip(x, shape.low, shape.high) + 0.0
    terms, bend = rows * x[:, None, :], np.einsum("kij,kj->ki", hessian, x)
    body, largest = terms.sum(axis=2), np.abs(rows).max(axis=2)
    value = constant[:, 0] + body[:, 0] + (bend * x).sum(axis=1) / 2
    size = np.abs(terms).sum(axis=2) + np.minimum(largest, 1)
    feasible = (np.maximum(low - body, body - high) <= FEASIBLE / 100 * size).all(axis=1)
    # Weak duality: the Lagrangian curves up at least by the least eigenvalue, so it cannot fall far below x.
    slack = np.where(weights > 0, high, np.where(weights < 0, low, body)) - body
    slope = bend + np.einsum("kr,kri->ki", weights, rows)
    step = np.clip(-slope / least[:, None], shape.low - x, shape.high - x)
    gap = np.abs(weights * slack)[:, 1:].sum(axis=1) - (slope * step + least[:, None] * step**2 / 2).sum(axis=1)
    unit = np.minimum(np.maximum(largest[:, 0], np.abs(quadratic).max(axis=1)), 1.0)
    proven = feasible & (gap <= EXACT / 2 * np.maximum(np.abs(value), unit))
    return np.where(proven, value, np.nan), value - gap, x, weights, unit
