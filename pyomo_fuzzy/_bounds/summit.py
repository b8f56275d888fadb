"""How high one output can be while the states follow the scenario.

Over a box of scenarios the output is at most its value in the middle, plus each entry's half width times the size of
its slope. An entry whose slope has one sign is first put at the end where the output is highest. That narrows the
states, and so often gives other slopes a sign. Where none has, the box is halved, the highest first.
"""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from .._program.scenarios import Scenarios
from .._solvers.clock import Clock
from .following import Enclosure, Following


class Summit(NamedTuple):
    """The output is never above `bound`, and it is `value` in the scenario `p`."""

    bound: float
    value: float
    p: np.ndarray


class Climb:
    """The search for the summit of ``sign * output``."""

    def __init__(self, following: Following, whole: Enclosure, output: int, sign: float) -> None:
        self._following, self._output, self._sign = following, output, sign
        self._waiting: list[tuple[float, int, Enclosure]] = []  # a heap of (-bound, order of arrival, part)
        self._arrivals = count()
        self._closed = -math.inf  # the greatest bound of a part that cannot be divided
        self._value, self._p = -math.inf, whole.scenarios.middle
        self._add(whole, math.inf)

    @property
    def summit(self) -> Summit:
        return Summit(max(self._closed, -self._waiting[0][0] if self._waiting else -math.inf), self._value, self._p)

    def step(self, clock: Clock) -> bool:
        """Divide the highest part. Returns whether that was possible."""
        if not self._waiting or -self._waiting[0][0] <= self._closed or not clock.left():
            return False
        height, _, part = heapq.heappop(self._waiting)
        for scenarios in self._divided(part):
            if inner := self._following.within(part, scenarios):
                self._add(inner, -height)
            else:
                self._closed = max(self._closed, -height)
        return True

    def _add(self, part: Enclosure, outer_bound: float) -> None:
        output, scenarios = self._output, part.scenarios
        value = self._sign * float(part.value[output])
        if value > self._value:
            self._value, self._p = value, scenarios.middle
        by_slopes = value + float(part.slopes.size[output] @ scenarios.width[scenarios.open]) / 2
        bound = min(by_slopes, max(self._sign * float(end[output]) for end in part.ranges), outer_bound)
        if scenarios.is_point:
            self._closed = max(self._closed, value)
        else:
            heapq.heappush(self._waiting, (-bound, next(self._arrivals), part))

    def _divided(self, part: Enclosure) -> list[Scenarios]:
        """Subsets of the part's scenarios, one of which holds its summit."""
        scenarios, entries = part.scenarios, np.flatnonzero(part.scenarios.open)
        slope, doubt = self._sign * part.slopes.middle[self._output], part.slopes.radius[self._output]
        signed, rises = np.zeros((2, len(scenarios.low)), bool)
        signed[entries], rises[entries] = np.abs(slope) >= doubt, slope > 0
        if signed.any():
            return [scenarios.holding(signed, scenarios.corner(high=rises))]
        k = int(entries[np.argmax((np.abs(slope) + doubt) * scenarios.width[entries])])
        low, middle, high = scenarios.low[k], scenarios.middle[k], scenarios.high[k]
        return [scenarios.with_range(k, low, middle), scenarios.with_range(k, middle, high)]
