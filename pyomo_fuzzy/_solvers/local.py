"""A local optimum of a small nonlinear problem, by SciPy's SLSQP. It proves nothing, and is checked as any plan is."""

import warnings

import numpy as np

from .._program.intervals import quiet
from .._program.problem import Problem
from .clock import Clock

_MOST_SIZE = 400  # variables or rows: the method is dense
_MOST_STEPS = 150


class _TimeIsUp(Exception):
    pass


def takes(problem: Problem) -> bool:
    return max(problem.pattern.n_rows, len(problem.low)) <= _MOST_SIZE


@quiet
def local_optimum(problem: Problem, start: np.ndarray, clock: Clock) -> np.ndarray | None:
    """The last point of a descent, which need not be a plan. The problem is continuous."""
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
                bounds=scaled.limits, constraints=scaled.constraints(), options={"maxiter": _MOST_STEPS, "ftol": 1e-11},
            ).x  # fmt: skip
    except _TimeIsUp:
        found = scaled.last
    return scaled.plan(found) if np.isfinite(found).all() else None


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
        matrix, slopes = np.zeros((len(self._factor), len(self._start))), self._problem.jacobian(self.plan(z))
        np.add.at(matrix, self._problem.pattern.jacobian, np.nan_to_num(slopes, posinf=1e8, neginf=-1e8))
        return self._factor[:, None] * matrix[:, self._moving] * self._unit

    def constraints(self) -> list[dict]:
        low, high = self._factor * self._problem.row_low, self._factor * self._problem.row_high
        sides = [
            ("eq", low == high, 1.0, low),
            ("ineq", np.isfinite(low) & (low < high), 1.0, low),
            ("ineq", np.isfinite(high) & (low < high), -1.0, high),
        ]
        return [self._side(*side) for side in sides if side[1].any()]

    def _side(self, kind: str, rows: np.ndarray, sign: float, limit: np.ndarray) -> dict:
        return {
            "type": kind,
            "fun": lambda z: sign * (self.values(z) - limit)[rows],
            "jac": lambda z: sign * self.slopes(z)[rows],
        }
