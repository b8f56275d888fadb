"""Optima that follow from those of the neighbouring levels, with no solve. Each is checked in its own scenario."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._program.problem import Problem
from .._program.tolerances import CERTIFICATE, ROUNDING, SETTLED, UNPRICED, agree
from .._solvers.active_set import AT_A_LIMIT, from_neighbour
from .._solvers.check import Point
from .._solvers.clock import Clock
from .._solvers.outcome import Outcome
from .._solvers.stationary import OneDense, Sparse

_MOST_ANCHORS = 4
_MOST_MISSES = 3  # in a row, after which guesses become rarer


class _Anchor(NamedTuple):
    p: np.ndarray
    outcome: Outcome


def _agree(problem: Problem, floor: float, value: float, tolerance: float) -> bool:
    """With the objective's constant and without it, so that a large one cannot hide a better plan."""
    unit = float(problem.row_scale[0])
    return all(agree(floor - each, value - each, unit, tolerance) for each in (0.0, problem.constant[0]))


def _meets_no_new_side(problem: Problem, x: np.ndarray, rows: np.ndarray, weights: np.ndarray) -> bool:
    """No multiplier says what it costs to pass a side that was slack. So its tolerance is absolute."""
    breach = np.maximum(problem.row_low - rows, rows - problem.row_high) / problem.row_scale
    priced = (np.abs(weights) > AT_A_LIMIT) & ((weights > 0) == (rows > problem.row_high))
    priced |= (np.abs(weights) > AT_A_LIMIT) & (problem.row_low == problem.row_high)
    outside = np.maximum(problem.low - x, x - problem.high)
    return bool((breach[~priced] <= UNPRICED).all() and (outside <= UNPRICED).all())


class Reuse(ABC):
    """For the scenarios of one side, in one thread."""

    def __init__(self) -> None:
        self._anchors: list[_Anchor] = []

    @abstractmethod
    def add(self, problem: Problem, outcome: Outcome) -> None:
        """Learn from a solve."""

    @abstractmethod
    def optimum(self, problem: Problem, clock: Clock) -> Outcome | None:
        """A proven one, or None if the scenario must be solved."""


class SameBasis(Reuse):
    """While the same sides stay tight in an LP or a convex QP, the plan and the multipliers move smoothly.

    If only costs or limits move they run straight. So a polynomial through the last few solves predicts them, for less
    than a back-substitution. The prediction proves nothing: it must pass the check of weak duality that a solver's
    answer gets, at a tighter tolerance.
    """

    _least_anchors = 2

    def __init__(self, is_convex: Callable[[Problem], bool]) -> None:
        super().__init__()
        self._is_convex, self._tight, self._misses = is_convex, np.zeros(0, bool), 0

    def add(self, problem: Problem, outcome: Outcome) -> None:
        x, weights = outcome.x, outcome.weights
        if outcome.status != "optimal" or x is None or weights is None:
            self._anchors = []
            return
        tight = np.append(np.minimum(x - problem.low, problem.high - x) <= AT_A_LIMIT, np.abs(weights) > AT_A_LIMIT)
        older = self._anchors[1 - _MOST_ANCHORS :] if np.array_equal(tight, self._tight) else []
        self._anchors, self._tight = [*older, _Anchor(problem.p, outcome)], tight

    def optimum(self, problem: Problem, clock: Clock) -> Outcome | None:
        if len(self._anchors) < self._least_anchors:
            return None
        self._misses += 1
        if self._misses > _MOST_MISSES and self._misses & (self._misses - 1):  # from here on, at powers of two
            return None
        x, weights = self._predicted(problem, clock)
        point, unit = Point(problem, x), float(problem.row_scale[0])
        if not (point.is_feasible(UNPRICED) and _meets_no_new_side(problem, x, point.rows, weights)):
            return None
        floor = point.value - point.duality_gap(weights, CERTIFICATE)
        if not (_agree(problem, floor, point.value, CERTIFICATE) and self._is_convex(problem)):
            return None
        self._misses = 0
        return Outcome("optimal", point.value, floor, point.x, weights, "", self._anchors[-1].outcome.solver, unit)

    def _predicted(self, problem: Problem, clock: Clock) -> tuple[np.ndarray, np.ndarray]:
        """By Lagrange's formula, in the entry that has moved most. What has not moved stays exactly as it is."""
        last, p = self._anchors[-1], problem.p
        entry = int(np.abs(p - last.p).argmax())
        by_place = {float(anchor.p[entry]): anchor.outcome for anchor in self._anchors}
        x, weights = np.array(last.outcome.x), np.array(last.outcome.weights)
        for place, outcome in by_place.items():
            if outcome is not last.outcome:
                share = np.prod([(p[entry] - other) / (place - other) for other in by_place if other != place])
                x += share * np.subtract(outcome.x, last.outcome.x)  # type: ignore[arg-type]
                weights += share * np.subtract(outcome.weights, last.outcome.weights)  # type: ignore[arg-type]
        return x, weights


class NearBasis(SameBasis):
    """For a large QP. The active set method leads from the last optimum to the next, even if some sides change."""

    _least_anchors = 1
    _conditions: OneDense | Sparse | None = None

    def optimum(self, problem: Problem, clock: Clock) -> Outcome | None:
        if outcome := super().optimum(problem, clock):
            self.add(problem, outcome)
        return outcome

    def _predicted(self, problem: Problem, clock: Clock) -> tuple[np.ndarray, np.ndarray]:
        x, weights = np.asarray(self._anchors[-1].outcome.x), np.asarray(self._anchors[-1].outcome.weights)
        self._conditions = self._conditions or (OneDense if problem.pattern.is_dense else Sparse)(problem.pattern)
        conditions, found = self._conditions.load(problem), list[np.ndarray]()
        if not clock.wait(lambda: found.extend(from_neighbour(conditions, problem, x, weights, clock)), lambda: None):
            self._conditions = None  # it is still in use
            return np.full(len(x), np.nan), weights
        return found[0][0], found[1][0]


class SamePlan(Reuse):
    """For a program whose entries are all in the objective, and enter it linearly. It may have integers.

    Its optimum is concave in the entries. So in a scenario between two solved ones it is at least the mixture of their
    floors. If the plan of either reaches that, it is optimal.
    """

    def add(self, problem: Problem, outcome: Outcome) -> None:
        if outcome.status == "optimal":
            self._anchors.append(_Anchor(problem.p, outcome))

    def optimum(self, problem: Problem, clock: Clock) -> Outcome | None:
        if len(self._anchors) < 2:
            return None
        p = problem.p
        entry = int(np.abs(p - self._anchors[0].p).argmax())
        in_order = sorted(self._anchors, key=lambda anchor: anchor.p[entry])
        count = sum(anchor.p[entry] < p[entry] for anchor in in_order)
        if count in (0, len(in_order)):
            return None
        first, last = in_order[count - 1 : count + 1]
        share = float((p[entry] - first.p[entry]) / (last.p[entry] - first.p[entry]))
        if (np.abs(first.p + share * (last.p - first.p) - p) > ROUNDING * (np.abs(first.p) + np.abs(last.p))).any():
            return None
        floor, unit = (1 - share) * first.outcome.floor + share * last.outcome.floor, float(problem.row_scale[0])
        for _, known in (first, last):
            value = float(problem.rows(np.asarray(known.x))[0][0])
            if _agree(problem, floor, value, SETTLED):
                return Outcome("optimal", value, min(floor, value), known.x, None, "", known.solver, unit)
        return None
