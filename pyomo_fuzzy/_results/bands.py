"""Where each side of the membership curve is proven to lie between the levels that were solved.

Cuts nest. So on a step from one level to the next, an end lies between the outer cut's bound and the value that a
scenario of the inner cut reaches. A cut's `Between`, where curvature has given one, narrows that rectangle.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._program.tolerances import ROUNDING
from .end import GOOD_ENOUGH, RANGE, Between, Cut, End

_OF_SIZE, _OF_WIDTH = 1e-9, 1e-7


class Band(NamedTuple):
    """One side. `line` has its value at each level, and the other arrays have a number for each step.

    On a step the true end lies from `least` to `most`, and no more than `below` or `above` off the straight line.
    """

    line: np.ndarray
    least: np.ndarray
    most: np.ndarray
    below: np.ndarray
    above: np.ndarray

    @property
    def distance(self) -> np.ndarray:
        return np.maximum(self.below, self.above)

    def mirrored(self) -> "Band":
        return Band(-self.line, -self.most, -self.least, self.above, self.below)

    def limits(self, step: int, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and the greatest that the end can be, at these shares of a step."""
        first, last = self.line[step : step + 2]
        least, most = np.full(len(shares), self.least[step]), np.full(len(shares), self.most[step])
        if not (math.isfinite(first) and math.isfinite(last)):
            return least, most
        line = first + shares * (last - first)
        return np.maximum(least, line - self.below[step]), np.minimum(most, line + self.above[step])


class Bands:
    """Of nested cuts, from the outermost in. Every end must have a value."""

    def __init__(self, cuts: Sequence[Cut], levels: Sequence[float]) -> None:
        self.levels = np.array(levels, float)
        lower, upper = lines(cuts)
        finite = np.array([x for x in (*lower, *upper) if math.isfinite(x)] or [0.0])
        self.width = float(np.ptp(finite))
        self.noise = _noise(cuts, self.width, float(np.abs(finite).max()))
        between = [_between(*pair) for pair in pairwise(cuts)]
        self.lower = _band(lower, *_rectangles(cuts, False), np.array([each.lower for each in between]))
        self.upper = _band(upper, *_rectangles(cuts, True), np.array([each.upper for each in between]))

    @property
    def shares(self) -> np.ndarray:
        """For each step, the greatest distance as a share of the widest cut, or of its finite part."""
        distance = np.maximum(self.lower.distance, self.upper.distance)
        far = distance / self.width if self.width else np.full(len(distance), math.inf)
        return np.where(distance > self.noise, far, 0.0)


def lines(cuts: Sequence[Cut]) -> tuple[np.ndarray, np.ndarray]:
    """Solvers' rounding can leave cuts a hair from nesting. A cut holds every value found inside it."""
    ends = np.array([(cut.lower.value, cut.upper.value) for cut in cuts])[::-1]
    return np.minimum.accumulate(ends.min(axis=1))[::-1], np.maximum.accumulate(ends.max(axis=1))[::-1]


def have_values(cuts: Sequence[Cut]) -> bool:
    return not any(math.isnan(cut.lower.value) or math.isnan(cut.upper.value) for cut in cuts)


def apart(high: np.ndarray, low: np.ndarray) -> np.ndarray:
    """The difference, where two infinities of one sign are equal."""
    return np.subtract(high, low, out=np.zeros(len(high)), where=high != low)


def _noise(cuts: Sequence[Cut], width: float, size: float) -> float:
    """The distance that counts as none. It is small beside the width too, unless that is the solver's noise."""
    gaps = [abs(end.value - end.bound) for cut in cuts for end in (cut.lower, cut.upper) if end.status == "optimal"]
    if width <= min(4 * max(gaps, default=0.0), _OF_SIZE * size) + ROUNDING * size:
        return _OF_SIZE * size
    return min(_OF_SIZE * size, max(_OF_WIDTH * width, ROUNDING / 10 * size))


def _between(outer: Cut, inner: Cut) -> Between:
    known = outer._between
    fits = known is not None and outer.alpha == outer.r and known.level == inner.alpha == inner.r
    return known if known and fits else Between(inner.alpha, (math.inf, math.inf), (math.inf, math.inf))


def _is_reached(end: End, cut: Cut) -> bool:
    """A plan shows that the best end is at least as good. An unproven worst value may rest on a plan that is poor."""
    return end.exact or end.message == GOOD_ENOUGH or (cut.sense != RANGE and end is cut.best)


def _rectangles(cuts: Sequence[Cut], upper: bool) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest value of one side on each step. The upper side is worked out as a lower one."""
    sign, outer, inner = -1.0 if upper else 1.0, [], []
    for cut in cuts:
        own, other = (cut.upper, cut.lower) if upper else (cut.lower, cut.upper)
        outer.append(sign * own.bound)
        inner.append(sign * own.value if _is_reached(own, cut) else sign * other.bound)
    from_outside = np.fmax.accumulate([-math.inf, *outer])[1:-1]
    from_inside = np.fmin.accumulate([math.inf, *inner[::-1]])[::-1][1:-1]
    ends = sign * from_outside, sign * from_inside
    return np.minimum(*ends), np.maximum(*ends)


def _band(line: np.ndarray, least: np.ndarray, most: np.ndarray, bends: np.ndarray) -> Band:
    below, above = apart(np.maximum(line[:-1], line[1:]), least), apart(most, np.minimum(line[:-1], line[1:]))
    bends = bends.reshape(-1, 2)
    return Band(line, least, most, np.clip(below, 0.0, bends[:, 0]), np.clip(above, 0.0, bends[:, 1]))
