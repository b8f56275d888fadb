"""How far an end can be from the straight line between two levels, where the model's form fixes how it bends.

Between two levels with no corner of a fuzzy number between them, each cut is a mixture of the two cuts: its scenarios
are the points (1 - s) p0 + s p1. Let the entries enter linearly, with no links. Then, minimising:

- If they are all in the objective, the optimum is the least of linear functions of p, so it is concave. The best end
  is then concave in the level, since each scenario is a mixture, and so is the worst, since each mixture is a scenario.
- If they are all limits of linear rows and the problem is convex, the optimum is convex in p. Both ends are convex in
  the level, for the same two reasons in the other order.
- With both kinds, or with coefficients of linear rows, each end of a monotone convex model follows one line of
  scenarios. `mixtures.py` bounds the optimum along it.
"""

import math
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._bounds.found import Found
from .._bounds.proof import Key
from .._numbers.levels import LEVEL_DIGITS
from .._program.conditions import has_linear_rows
from .._program.convexity import is_convex
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .job import Job
from .mixtures import Anchor, with_crisp_matrix, with_fuzzy_matrix


class Bend(NamedTuple):
    """On one step the end is no more than `below` and `above` off the line. It may be furthest at the share `at`."""

    below: float = math.inf
    above: float = math.inf
    at: float = math.nan


class Curvature:
    """What the form of a job's program says about its ends."""

    def __init__(self, job: Job) -> None:
        self._job, self._program = job, job.monotony.program
        terms, knots, moving = self._program.terms, job.family.knots(), job.moving
        self.knots = sorted({round(level, LEVEL_DIGITS) for level in knots or ()} - {0.0, 1.0})
        self._costs, self._rows = (moving & (terms.row == 0)).any(), (moving & (terms.row > 0)).any()
        self.has_fuzzy_matrix = (moving & (terms.row > 0) & (terms.i >= 0)).any()
        self._mixes = self.has_fuzzy_matrix or (self._costs and self._rows)
        self.obstacle = (
            "a fuzzy number has a side that is curved or jumps" if knots is None
            else "a budget or a coupling links the entries" if job.links is not None
            else "an entry is inside a product, a quotient or a function" if terms.nested.any()
            else "rows are fuzzy, and the model is not convex with linear rows" if self._rows and not self._convex
            else "scenarios with no plan are skipped" if self._rows and job.skip
            else "the model is not monotone" if self._mixes and job.searches
            else ""
        )  # fmt: skip
        self._mixed: dict[tuple[bool, float, float], Bend] = {}

    @property
    def why_not_straight(self) -> str:
        """Why the ends may not be made of straight pieces that can be found, or nothing."""
        if self.has_fuzzy_matrix:
            return "an entry is a coefficient in a constraint"
        if self.obstacle or not self._program.is_linear:
            return self.obstacle or "the model is not linear"
        return "both costs and limits are fuzzy" if self._costs and self._rows else ""

    def bends(self, keys: list[Key], ends: list[Found], clock: Clock) -> list[Bend]:
        """For each step between these cuts, which rise with r = alpha. `ends` are those of one side."""
        levels, steps = [key[0] for key in keys], range(len(keys) - 1)
        if self.obstacle:
            return [Bend() for _ in steps]
        corners = np.searchsorted(self.knots, levels, "right")  # as many as there are up to each level
        smooth = np.searchsorted(self.knots, levels[1:], "left") == corners[:-1]
        if self._mixes:
            return self._by_mixing(keys, ends, smooth, clock)
        sign = -1.0 if self._rows else 1.0  # which makes the end concave
        points = [_enclosure(level, found, sign) for level, found in zip(levels, ends, strict=True)]
        bends = []
        for k in steps:
            before = points[k - 1] if k and smooth[k - 1] and corners[k - 1] == corners[k] else None
            after = points[k + 2] if k + 1 in steps and smooth[k + 1] and corners[k] == corners[k + 1] else None
            below, above, at = _by_chords(before, points[k], points[k + 1], after) if smooth[k] else Bend()
            bends.append(Bend(below, above, at) if sign > 0 else Bend(above, below, at))
        return bends

    @cached_property
    def _engine(self) -> Engine:
        return self._job.engine()

    @cached_property
    def _convex(self) -> bool:
        """With fuzzy costs the objective's squares may vary, so `_anchor` tests each scenario that it uses."""
        program = self._program
        if program.discrete or not has_linear_rows(program):
            return False
        return bool(self._costs) or program.is_linear or is_convex(program.at(self._job.monotony.scenarios.middle))

    def _by_mixing(self, keys: list[Key], ends: list[Found], smooth: np.ndarray, clock: Clock) -> list[Bend]:
        anchor, bends = lru_cache(2)(lambda k: self._anchor(keys[k], ends[k], clock)), []
        for k, (one, other) in enumerate(pairwise(ends)):
            name = one.worst, keys[k][0], keys[k + 1][0]
            if name not in self._mixed and smooth[k] and one.status == other.status == "optimal":
                first, last = anchor(k), anchor(k + 1)
                self._mixed[name] = self._between(first, last, one.value, other.value) if first and last else Bend()
            bends.append(self._mixed.get(name, Bend()))
        return bends

    def _between(self, first: Anchor, last: Anchor, line_first: float, line_last: float) -> Bend:
        monotony = self._job.monotony
        if self.has_fuzzy_matrix:
            below, above = with_fuzzy_matrix(first, last, monotony.sides, monotony.plans)
        else:
            below, above = with_crisp_matrix(first, last)
        below += max(line_first - first.floor, line_last - last.floor, 0.0)
        return Bend(below, above + max(first.value - line_first, last.value - line_last, 0.0), 0.5)

    def _anchor(self, key: Key, found: Found, clock: Clock) -> Anchor | None:
        p = self._job.scenario(key, found.worst)
        problem, x, weights = self._program.at(p), found.x, found.weights
        if not np.array_equal(p, np.asarray(found.p)):  # the end has taken an equally good scenario of an inner cut
            outcome = self._engine.solve(problem, clock)
            x, weights = outcome.x if outcome.status == "optimal" else None, outcome.weights
        if x is None or weights is None or not (problem.is_linear or is_convex(problem)):
            return None
        return Anchor.of(problem, np.asarray(x), weights)


class _Enclosure(NamedTuple):
    level: float
    value: float
    low: float
    high: float


def _enclosure(level: float, found: Found, sign: float) -> _Enclosure | None:
    low, high = sorted((sign * found.value, sign * found.bound.value))
    return _Enclosure(level, sign * found.value, low, high) if found.sure and math.isfinite(high - low) else None


def _by_chords(
    before: _Enclosure | None, first: _Enclosure | None, last: _Enclosure | None, after: _Enclosure | None
) -> Bend:
    """A concave function lies above its chord, and below the chords of its neighbours when those are drawn on."""
    if first is None or last is None:
        return Bend()
    below, step = max(first.value - first.low, last.value - last.low), last.level - first.level

    def excess(near: _Enclosure, far: _Enclosure, beyond: _Enclosure) -> tuple[float, float]:
        """By how much the chord from `beyond` to `near` passes over the line, at `near` and at `far`."""
        rise = (near.high - beyond.low) * step / abs(near.level - beyond.level)
        return near.high - near.value, near.high + rise - far.value

    left, right = before and excess(first, last, before), after and excess(last, first, after)[::-1]
    if not (left and right):
        return Bend(below, max(left or right or (math.inf,)))
    # The lower of two lines is highest at an end of the step, or where they cross.
    over_first, over_last = left[0] - right[0], left[1] - right[1]
    above = max(min(left[0], right[0]), min(left[1], right[1]))
    if over_first * over_last >= 0:
        return Bend(below, above)
    at = over_first / (over_first - over_last)
    return Bend(below, max(above, left[0] + at * (left[1] - left[0])), at)
