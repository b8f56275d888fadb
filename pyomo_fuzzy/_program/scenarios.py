"""The set of scenarios over which an end is sought."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np

from .intervals import Box
from .links import Links
from .polytope import Polytope


class Scenarios:
    """Every scenario with ``low <= p <= high`` that the `links` keep, if there are any.

    An entry is *open* if it can still take more than one value. A link that takes nothing away is dropped, as is one
    whose entries are all held. `middle`, `nearest` and the corners are those of the box, which links may not keep.
    """

    def __init__(self, low: np.ndarray, high: np.ndarray, links: Links | None = None) -> None:
        self.low, self.high = low, high
        self.is_point = low is high or bool((low == high).all())
        self.links = None if links is None or self.is_point else links.within((low, high))

    @classmethod
    def of_cut(cls, box: Box, links: Links | None) -> Scenarios:
        """The links keep the peaks, so no cut is empty."""
        if links is None:
            return cls(*box)
        links = links.at(box)
        return cls(*(links.tightened(box) or box), links)

    @property
    def without_links(self) -> Scenarios:
        return self if self.links is None else Scenarios(self.low, self.high)

    @cached_property
    def linked(self) -> np.ndarray:
        """By entry."""
        return np.zeros(len(self.low), bool) if self.links is None else self.links.marking()

    @property
    def coupled(self) -> np.ndarray:
        """By entry: whether it lies in a coupling."""
        return self.linked if self.links is None else self.links.marking(~self.links.in_budget)

    @cached_property
    def polytope(self) -> Polytope:
        assert self.links is not None
        return Polytope(self.links, self.hull)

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

    @cached_property
    def key(self) -> bytes:
        """Equal for equal sets."""
        links = self.links
        parts = () if links is None else (links.entry, links.link, links.low, links.high, *links.room)
        return b"".join(each.tobytes() for each in (self.low, self.high, *parts))

    def nearest(self, p: np.ndarray) -> np.ndarray:
        return self.low if self.is_point else np.clip(p, self.low, self.high)

    def corner(self, high: np.ndarray) -> np.ndarray:
        """The scenario with these entries high and the others low."""
        return np.where(high, self.high, self.low)

    def is_corner(self, p: np.ndarray) -> bool:
        """Or, with links, whether it looks like a vertex."""
        if self.is_point:
            return True
        between = (p != self.low) & (p != self.high)
        return not between.any() if self.links is None else self.links.fix_the_rest(p, between)

    def corners(self, entries: np.ndarray) -> Iterator[np.ndarray]:
        """The scenarios with each of these entries at an end, and the others in the middle."""
        for ends in product(*((self.low[k], self.high[k]) for k in entries)):
            p = self.middle.copy()
            p[entries] = ends
            yield p

    def holding(self, entries: np.ndarray, p: np.ndarray) -> Scenarios:
        """The subset in which the marked entries have their values in `p`."""
        return Scenarios(np.where(entries, p, self.low), np.where(entries, p, self.high), self.links)

    def with_range(self, entry: int, low: float, high: float) -> Scenarios:
        """A part of the box."""
        lows, highs = self.low.copy(), self.high.copy()
        lows[entry], highs[entry] = low, high
        return Scenarios(lows, highs)

    def within(self, box: Scenarios) -> Scenarios | None:
        """Those that lie in a part of the box. None if there are clearly none."""
        if self.links is None:
            return box
        hull = self.links.tightened(box.hull)
        return None if hull is None else Scenarios(*hull, self.links)
