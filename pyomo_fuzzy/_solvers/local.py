"""A local optimum of a small nonlinear problem, by SciPy's SLSQP. It proves nothing, and is checked as any plan is."""

import warnings

import numpy as np

from .._program.intervals import quiet
from .._program.problem import Problem
from .._program.tolerances import VAST_VARIABLE
from .clock import Clock

_MOST_SIZE = 400  # variables or rows: the method is dense
_MOST_STEPS = 150
_NUDGE = 0.01  # of a variable's unit
_DEPENDENT = 1e-11  # of the first pivot: one this small ends the rank


class _TimeIsUp(Exception):
    pass


def takes(problem: Problem) -> bool:
    return max(problem.pattern.n_rows, len(problem.low)) <= _MOST_SIZE


@quiet
def local_optimum(problem: Problem, start: np.ndarray, clock: Clock, steps: int = _MOST_STEPS) -> np.ndarray | None:
    """The last point of a descent, which need not be a plan. The problem is continuous. None if it runs off."""
    from scipy.optimize import minimize

    crossed = (problem.low > problem.high).any() or (problem.row_low > problem.row_high).any()
    if crossed or not takes(problem) or not (problem.low < problem.high).any():
        return None
    scaled = _Scaled(problem, np.clip(start, problem.low, problem.high), clock)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # that a step was clipped to the limits
            found = minimize(
                lambda z: scaled.values(z)[0], scaled.last, jac=lambda z: scaled.slopes(z)[0], method="SLSQP",
                bounds=scaled.limits, constraints=scaled.constraints(), options={"maxiter": steps, "ftol": 1e-11},
            ).x  # fmt: skip
    except _TimeIsUp:
        found = scaled.last
    x = scaled.plan(found)
    return x if (np.abs(x) < VAST_VARIABLE).all() else None


class _Scaled:
    """The problem in the variables that can move, each in units of its start, and with slopes near 1 there."""

    def __init__(self, problem: Problem, start: np.ndarray, clock: Clock) -> None:
        self._problem, self._start, self._clock = problem, start, clock
        self._moving = moving = np.flatnonzero(problem.low < problem.high)
        self._unit = np.maximum(np.abs(start[moving]), 1.0)
        self.last = start[moving] / self._unit
        self.limits = np.column_stack((problem.low[moving], problem.high[moving])) / self._unit[:, None]
        self._factor = np.ones(problem.pattern.n_rows)
        steepest = np.abs(self.slopes(self.last)).max(axis=1)
        self._factor = 1 / np.where(steepest > 0, steepest, 1.0)

    def plan(self, z: np.ndarray) -> np.ndarray:
        x = self._start.copy()
        x[self._moving] = z * self._unit
        return np.clip(x, self._problem.low, self._problem.high)

    def values(self, z: np.ndarray) -> np.ndarray:
        if not self._clock.left():
            raise _TimeIsUp
        return np.nan_to_num(self._factor * self._problem.rows(self.plan(z))[0], nan=1e30, posinf=1e30, neginf=-1e30)

    def slopes(self, z: np.ndarray) -> np.ndarray:
        self.last = z.copy()
        return self._slopes(self.plan(z)[self._moving])

    def _slopes(self, moved: np.ndarray) -> np.ndarray:
        x = self._start.copy()
        x[self._moving] = moved
        matrix, slopes = np.zeros((len(self._factor), len(x))), self._problem.jacobian(x)
        np.add.at(matrix, self._problem.pattern.jacobian, np.nan_to_num(slopes, posinf=1e8, neginf=-1e8))
        # SLSQP reads a gradient's memory as it lies, so each row must be in one piece.
        return np.ascontiguousarray(self._factor[:, None] * matrix[:, self._moving] * self._unit)

    def constraints(self) -> list[dict]:
        """SLSQP stops at once on equalities that depend on each other, or on a row that it cannot move."""
        low, high = self._factor * self._problem.row_low, self._factor * self._problem.row_high
        # Slopes that vanish or agree only at the start do not do so at a point nearby.
        step = _NUDGE * (2 + np.sin(1 + np.arange(len(self.last))))
        nearby = self.last + np.where(self.last + step <= self.limits[:, 1], step, -step)
        slopes = self._slopes(nearby * self._unit)
        ranged = (low < high) & slopes.any(axis=1)
        sides = [
            ("eq", _independent(slopes * (low == high)[:, None]), 1.0, low),
            ("ineq", np.isfinite(low) & ranged, 1.0, low),
            ("ineq", np.isfinite(high) & ranged, -1.0, high),
        ]
        return [self._side(*side) for side in sides if side[1].any()]

    def _side(self, kind: str, rows: np.ndarray, sign: float, limit: np.ndarray) -> dict:
        return {
            "type": kind,
            "fun": lambda z: sign * (self.values(z) - limit)[rows],
            "jac": lambda z: sign * self.slopes(z)[rows],
        }


def _independent(matrix: np.ndarray) -> np.ndarray:
    """Marks a largest set of rows that are independent."""
    from scipy.linalg import qr

    marked, largest = np.zeros(len(matrix), bool), np.abs(matrix).max(axis=1, keepdims=True)
    if largest.any():
        triangle, rows = qr(np.nan_to_num(matrix / largest).T, mode="r", pivoting=True)
        pivots = np.abs(np.diag(triangle))
        marked[rows[: np.count_nonzero(pivots > _DEPENDENT * pivots[0])]] = True
    return marked
