"""The set of scenarios over which an end is sought."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np

from .intervals import Box


class Scenarios:
    """Every scenario with ``low <= p <= high``. An entry is *open* if it can still take more than one value."""

    def __init__(self, low: np.ndarray, high: np.ndarray) -> None:
        self.low, self.high = low, high
        self.is_point = low is high or bool((low == high).all())

    @property
    def hull(self) -> Box:
        """The range of each entry, for interval arithmetic. What holds on the hull holds on the set."""
        return self.low, self.high

    @cached_property
    def open(self) -> np.ndarray:
        return self.low < self.high

    @property
    def n_open(self) -> int:
        return 0 if self.is_point else int(np.count_nonzero(self.open))

    @property
    def width(self) -> np.ndarray:
        return self.high - self.low

    @cached_property
    def middle(self) -> np.ndarray:
        return np.where(self.open, (self.low + self.high) / 2, self.low)

    @property
    def key(self) -> bytes:
        """Equal for equal sets."""
        return self.low.tobytes() + self.high.tobytes()

    def nearest(self, p: np.ndarray) -> np.ndarray:
        return self.low if self.is_point else np.clip(p, self.low, self.high)

    def corner(self, high: np.ndarray) -> np.ndarray:
        """The scenario with these entries high and the others low."""
        return np.where(high, self.high, self.low)

    def is_corner(self, p: np.ndarray) -> bool:
        return self.is_point or bool(((p == self.low) | (p == self.high)).all())

    def corners(self, entries: np.ndarray) -> Iterator[np.ndarray]:
        """The scenarios with each of these entries at an end, and the others in the middle."""
        for ends in product(*((self.low[k], self.high[k]) for k in entries)):
            p = self.middle.copy()
            p[entries] = ends
            yield p

    def holding(self, entries: np.ndarray, p: np.ndarray) -> Scenarios:
        """The subset in which the marked entries have their values in `p`."""
        return Scenarios(np.where(entries, p, self.low), np.where(entries, p, self.high))

    def with_range(self, entry: int, low: float, high: float) -> Scenarios:
        lows, highs = self.low.copy(), self.high.copy()
        lows[entry], highs[entry] = low, high
        return Scenarios(lows, highs)
