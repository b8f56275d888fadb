"""A good scenario, cheaply: solve, move each entry the way that the multipliers point, and repeat."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from .._bounds.question import Question
from .._bounds.within import furthest, inside
from .._solvers.clock import Clock
from .edges import try_edges
from .singular import singular_scenarios

_MOST_STEPS = 30
_STRIDES: tuple[float, ...] = (1.0, 0.5, 0.2)
_RANDOM_STARTS = 4
_MOST_CORNERS = 5  # open entries whose corners are all tried
_MOST_SINGULAR = 8  # scenarios
_LEAST_FOR_SINGULAR = 0.2  # seconds, since a climb towards such a scenario uses up the budget


class Ascent:
    """`hint` is a good scenario of a neighbouring cut. Each call goes on where the last one stopped."""

    def __init__(self, question: Question, hint: np.ndarray | None) -> None:
        scenarios, hints = question.scenarios, [] if hint is None else [hint]
        self._question, self._clock = question, Clock()
        corners = [scenarios.high, scenarios.low] if scenarios.links is None else _far_vertices(question)
        self._unsolved = [*hints, *corners[:2]]
        self._steps = self._climb_from([*hints, scenarios.middle, *corners])
        self._has_sought_singular, self._strides = False, _STRIDES
        if question.is_range:  # the corners are in the pool already, and there are many such ends
            self._unsolved, self._steps, self._strides = [], self._climb_from(hints or [scenarios.middle]), (1.0,)

    @property
    def lacks_a_corner(self) -> bool:
        return bool(self._unsolved)

    def advance(self, clock: Clock, patience: float = math.inf) -> None:
        """The all-high and the all-low corner come first. No step of a climb begins after `patience` seconds.

        An integer solve that is cut short still gives a value, so it gets no longer than that either.
        """
        question, waiting, self._unsolved = self._question, self._unsolved, []
        if question.program.discrete and patience:
            clock = clock.within(min(clock.left(), patience * max(len(waiting), 1)))
        self._clock, climbing = clock, clock.within(min(clock.left(), patience))
        for done, p in enumerate(waiting):
            if not question.settled and question.trials.attempt(p, clock.share(1 / (len(waiting) - done))).stopped:
                self._unsolved.append(p)
        if waiting and not question.settled:
            try_edges(question, climbing)
        while climbing.left() and not question.settled and next(self._steps, False):
            pass
        if question.worst and not (question.settled or self._has_sought_singular):
            self._has_sought_singular = True
            _try_singular(question, clock.within(max(climbing.left(), _LEAST_FOR_SINGULAR)))

    def _climb_from(self, starts: list[np.ndarray]) -> Iterator[bool]:
        """Pauses after each solve."""
        trials, scenarios = self._question.trials, self._question.scenarios
        sign = 1.0 if trials.worst else -1.0
        for p in (inside(scenarios, start) for start in starts):
            if p is None:
                continue
            outcome = trials.attempt(p, self._clock)
            yield True
            for _ in range(_MOST_STEPS):
                if math.isnan(outcome.value):
                    break
                slope = sign * trials.slope(p, outcome, self._clock)
                corner = np.where(np.abs(slope) * scenarios.width > 1e-12, scenarios.corner(high=slope > 0), p)
                if (target := furthest(scenarios, slope, corner)) is None:
                    break
                for stride in self._strides:
                    step = target if stride == 1 else p + stride * (target - p)
                    after = trials.attempt(step, self._clock)
                    yield True
                    if sign * (after.value - outcome.value) > 1e-7 * (min(abs(outcome.value), 1e30) + outcome.unit):
                        p, outcome = step, after
                        break
                else:
                    break


def _far_vertices(question: Question) -> list[np.ndarray]:
    """Links keep no plain corner. The first two go the way of the widest entries, and the others at random."""
    scenarios, directions, rng = question.scenarios, question.monotony.directions, np.random.default_rng(0)
    way = np.where(directions.helps & ~directions.harms, -1.0, 1.0) * (1.0 if question.worst else -1.0)
    slopes = [way, np.where(directions.open, -way, way)]
    for _ in range(_RANDOM_STARTS):
        turn = np.where(directions.open, rng.choice([-1.0, 1.0], len(way)), way)
        slopes.append(turn * rng.random(len(way)) / np.where(scenarios.open, scenarios.width, 1.0))
    found = (furthest(scenarios, slope, scenarios.corner(high=slope > 0)) for slope in slopes)
    return [p for p in found if p is not None]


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
