"""A good scenario, cheaply: solve, move each entry the way that the multipliers point, and repeat."""

import math

import numpy as np

from .._bounds.trials import Trials
from .._solvers.clock import Clock

_MOST_STEPS = 30
_STRIDES = (1.0, 0.5, 0.2)


def climb(trials: Trials, p: np.ndarray, clock: Clock) -> None:
    sign, (low, high) = 1.0 if trials.worst else -1.0, trials.box
    p = np.clip(p, low, high)
    outcome = trials.attempt(p, clock)
    for _ in range(_MOST_STEPS):
        if trials.found.exact or math.isnan(outcome.value) or not clock.left():
            return
        slope = sign * trials.slope(p, outcome, clock)
        target = np.where(slope > 1e-12, high, np.where(slope < -1e-12, low, p))
        for stride in _STRIDES:
            step = target if stride == 1 else p + stride * (target - p)
            after = trials.attempt(step, clock)
            if sign * (after.value - outcome.value) > 1e-7 * (min(abs(outcome.value), 1e30) + outcome.unit):
                p, outcome = step, after
                break
            if not clock.left():
                return
        else:
            return
