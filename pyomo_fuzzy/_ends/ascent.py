"""A good scenario, cheaply: solve, move each entry the way that the multipliers point, and repeat."""

import math
from itertools import islice

import numpy as np

from .._bounds.question import Question
from .._bounds.trials import Trials
from .._solvers.clock import Clock
from .singular import singular_scenarios

_MOST_STEPS = 30
_STRIDES = (1.0, 0.5, 0.2)
_MOST_CORNERS = 5  # open entries whose corners are all tried
_MOST_SINGULAR = 8  # scenarios
_LEAST_FOR_SINGULAR = 0.2  # seconds, since a climb towards such a scenario uses up the budget


def explore(question: Question, hint: np.ndarray | None, clock: Clock) -> None:
    """Climb from a few starts. The first is tried even if the budget is spent, so that the end has a value."""
    scenarios = question.scenarios
    starts = [p for p in (hint, scenarios.middle, scenarios.high, scenarios.low) if p is not None]
    for k, p in enumerate(starts):
        if not question.settled and (k == 0 or clock.left()):
            _climb(question.trials, p, clock)
    if question.worst and not question.settled:
        _try_singular(question, clock.within(max(clock.left(), _LEAST_FOR_SINGULAR)))


def try_corners(question: Question, clock: Clock) -> None:
    """Without convexity, multipliers point only to the next summit."""
    scenarios = question.scenarios
    if scenarios.n_open <= _MOST_CORNERS and not question.structure.easy:
        for p in scenarios.corners(np.flatnonzero(scenarios.open)):
            if question.settled or not clock.left():
                return
            question.trials.attempt(p, clock)


def _try_singular(question: Question, clock: Clock) -> None:
    trials, p, x = question.trials, question.trials.found.p, question.trials.found.x
    if p is None or x is None:
        return
    for singular in islice(singular_scenarios(trials.program, question.scenarios, p, x, clock), _MOST_SINGULAR):
        trials.attempt(singular, clock)
        if question.settled:
            return


def _climb(trials: Trials, p: np.ndarray, clock: Clock) -> None:
    sign, scenarios = 1.0 if trials.worst else -1.0, trials.scenarios
    p = scenarios.nearest(p)
    outcome = trials.attempt(p, clock)
    for _ in range(_MOST_STEPS):
        if trials.found.exact or math.isnan(outcome.value) or not clock.left():
            return
        gain = sign * trials.slope(p, outcome, clock) * scenarios.width
        target = np.where(np.abs(gain) > 1e-12, scenarios.corner(high=gain > 0), p)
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
