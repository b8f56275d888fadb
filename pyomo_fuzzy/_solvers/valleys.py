"""What a faint slope is worth in a convex QP. Curvature soon ends the gain, but not along a valley such as x = y."""

import math

import numpy as np

from .._program.intervals import quiet
from .._program.problem import Problem
from .._program.tolerances import ROUNDING

_MOST_STEPS = 30


@quiet
def fall_along_valleys(
    problem: Problem, x: np.ndarray, columns: np.ndarray, slope: np.ndarray, noise: np.ndarray
) -> float:
    """How far the objective's squares and this slope are found to fall, as these columns move within their limits.

    The search is by conjugate gradients, and ends at the first limit, or once the slope that is left is mere `noise`.
    So it can refute an optimum, but proves none.
    """
    hessian = problem.full_hessian()[columns][:, columns]
    sizes, (x, low, high) = abs(hessian), (each[columns] for each in (x, problem.low, problem.high))
    direction, fall = -slope, 0.0
    for _ in range(_MOST_STEPS):
        if (np.abs(slope) <= noise).all():
            break
        steepness, bend = float(slope @ slope), hessian @ direction
        curvature = float(direction @ bend)
        if curvature <= ROUNDING * float(np.abs(direction) @ (sizes @ np.abs(direction))):
            curvature = 0.0
        room = float(((np.where(direction > 0, high, low) - x) / direction)[direction != 0].min(initial=math.inf))
        step = min(steepness / curvature if curvature else math.inf, room)
        if step == room:
            return fall + (step if math.isinf(step) else step * (steepness - step * curvature / 2))
        x, slope, fall = x + step * direction, slope + step * bend, fall + step * steepness / 2
        direction = float(slope @ slope) / steepness * direction - slope
    return fall
