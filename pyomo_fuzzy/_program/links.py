"""Links between entries: the budgets and the couplings that keep only a part of a cut's box.

An entry's *deviation* is its distance from its core, as a share of the room that the cut has on that side. A budget
limits a sum of deviations, and a coupling a weighted sum of the entries themselves. Both leave a convex set.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .intervals import Box, quiet
from .terms import group, matches
from .tolerances import LINKED, ROUNDING, SHORT_SUM

_PASSES = 4


@dataclass(eq=False)
class Links:
    """Member m adds to link `link[m]`: the deviation of `entry[m]` in a budget, or else `weight[m]` times that entry.

    Each link's sum lies between its `low` and its `high`. `core` and `cut` are by entry.
    """

    link: np.ndarray
    entry: np.ndarray
    weight: np.ndarray
    is_budget: np.ndarray
    low: np.ndarray
    high: np.ndarray
    core: Box
    cut: Box

    def __len__(self) -> int:
        return len(self.low)

    def at(self, cut: Box) -> Links:
        """The same links in another cut."""
        return replace(self, cut=cut)

    @cached_property
    def in_budget(self) -> np.ndarray:
        """By member."""
        return self.is_budget[self.link]

    def marking(self, members: np.ndarray | slice = slice(None)) -> np.ndarray:
        """By entry: whether it is one of these members."""
        return np.bincount(self.entry[members], minlength=len(self.cut[0])) > 0

    @cached_property
    def room(self) -> Box:
        """By member: how far the cut reaches below the core, and above it."""
        k = self.entry
        return np.maximum(self.core[0][k] - self.cut[0][k], 0.0), np.maximum(self.cut[1][k] - self.core[1][k], 0.0)

    def parts(self, p: np.ndarray) -> np.ndarray:
        """What each member adds to its link in a scenario."""
        k, (down, up) = self.entry, (np.where(each > 0, each, np.inf) for each in self.room)
        deviation = np.maximum(np.maximum((self.core[0][k] - p[k]) / down, (p[k] - self.core[1][k]) / up), 0.0)
        return np.where(self.in_budget, deviation, self.weight * p[k])

    def total(self, parts: np.ndarray) -> np.ndarray:
        return np.bincount(self.link, parts, len(self))

    @cached_property
    def _tolerance(self) -> np.ndarray:
        k, room = self.entry, np.minimum(*(np.where(each > 0, each, np.inf) for each in self.room))
        size, width = np.maximum(np.abs(self.cut[0][k]), np.abs(self.cut[1][k])), self.cut[1][k] - self.cut[0][k]
        of_coupling = np.abs(self.weight) * (LINKED * width + ROUNDING * size)
        return self.total(np.where(self.in_budget, LINKED + ROUNDING * size / room, of_coupling))

    def hold_at(self, p: np.ndarray) -> np.ndarray:
        """Whether each link holds in a scenario."""
        total = self.total(self.parts(p))
        return (total <= self.high + self._tolerance) & (total >= self.low - self._tolerance)

    @quiet
    def slopes(self, p: np.ndarray) -> np.ndarray:
        """Of what each member adds, in its entry."""
        k, (down, up) = self.entry, self.room
        of_deviation = np.where(p[k] > self.core[1][k], 1 / up, np.where(p[k] < self.core[0][k], -1 / down, 0.0))
        return np.where(self.in_budget, of_deviation, self.weight)

    def excess(self, p: np.ndarray) -> np.ndarray:
        """By how much each link is above its limits, or below them if negative. What rounding explains counts as 0."""
        total, size = self.total(self.parts(p)), self.total(np.abs(self.slopes(p) * p[self.entry]))
        excess = total - np.clip(total, self.low, self.high)
        return np.where(np.abs(excess) > 2 * SHORT_SUM * size, excess, 0.0)

    @property
    def couplings(self) -> Links:
        """The same links, with no members in the budgets."""
        kept = ~self.in_budget
        return replace(self, link=self.link[kept], entry=self.entry[kept], weight=self.weight[kept])

    def fix_the_rest(self, p: np.ndarray, entries: np.ndarray) -> bool:
        """Whether the marked entries are all linked, and no more of them lie off a core's edge than links are tight."""
        total, on_edge = self.total(self.parts(p)), (p == self.core[0]) | (p == self.core[1])
        tight = np.minimum(self.high - total, total - self.low) <= self._tolerance
        loose = entries & ~(on_edge & self.marking(self.in_budget))
        return not (loose & ~self.marking(tight[self.link])).any() and bool(loose.sum() <= tight.sum())

    def _ranges(self, box: Box) -> Box:
        """Of what each member adds."""
        ends, calmest = [self.parts(end) for end in box], self.parts(np.clip(self.core[0], *box))
        return np.where(self.in_budget, calmest, np.minimum(*ends)), np.maximum(*ends)

    def within(self, box: Box) -> Links | None:
        """The links that still take something away from a box, with only its open entries as members."""
        (least, most), is_open = self._ranges(box), (box[0] < box[1])[self.entry]
        slack = np.where(self.is_budget, ROUNDING * (1 + self.high), 0.0)
        binds = (self.total(most) > self.high + slack) | (self.total(least) < self.low)
        binds &= self.total(is_open) > 0
        if not binds.any():
            return None
        if binds.all() and is_open.all():
            return self
        given, kept = self.total(least * ~is_open), is_open & binds[self.link]
        link, low, high = (np.cumsum(binds) - 1)[self.link[kept]], (self.low - given)[binds], (self.high - given)[binds]
        return Links(link, self.entry[kept], self.weight[kept], self.is_budget[binds], low, high, self.core, self.cut)

    @quiet
    def tightened(self, box: Box) -> Box | None:
        """A box within this one that holds the same scenarios. None if it clearly holds none."""
        k, (down, up) = self.entry, self.room
        for _ in range(_PASSES):
            least, most = self._ranges(box)
            above, below = self.high - self.total(least), self.total(most) - self.low
            if (np.minimum(above, below) < -self._tolerance).any():
                return None
            # What the other members leave to each one.
            greatest = least + np.maximum(above, 0.0)[self.link]
            smallest = most - np.maximum(below, 0.0)[self.link]
            if (greatest >= most).all() and (smallest <= least).all():
                break
            ends = smallest / self.weight, greatest / self.weight
            low, high = box[0].copy(), box[1].copy()
            np.maximum.at(low, k, np.where(self.in_budget, self.core[0][k] - greatest * down, np.minimum(*ends)))
            np.minimum.at(high, k, np.where(self.in_budget, self.core[1][k] + greatest * up, np.maximum(*ends)))
            box = _without_rounding(box, low, high)
        return box

    @cached_property
    def component(self) -> np.ndarray:
        """By link: links that share an entry, directly or through others, have the same number."""
        if np.bincount(self.entry).max(initial=0) <= 1:
            return np.arange(len(self))
        size = len(self) + len(self.cut[0])
        ties = sparse.coo_matrix((np.ones(len(self.link)), (self.link, len(self) + self.entry)), (size, size))
        return np.unique(connected_components(ties, directed=False)[1][: len(self)], return_inverse=True)[1]

    def reach(self, entries: np.ndarray) -> np.ndarray:
        """By entry: whether links lead from it to one of the marked entries."""
        component = self.component[self.link]
        return self.marking(np.isin(component, component[entries[self.entry]]))

    def for_rows(self, row: np.ndarray, entry: np.ndarray) -> tuple[Links, np.ndarray, np.ndarray]:
        """Give each row links of its own: (links between copies of the entries, the row and the entry of each copy).

        The first copies are the given pairs, which are distinct. Through a coupling an entry depends on others that its
        row does not use, so those get copies too. Any other member of a budget can stay in its core, and is left out.
        """
        component, coupled = np.full(len(self.cut[0]), -1), np.flatnonzero(self.marking(~self.in_budget))
        component[self.entry] = self.component[self.link]
        touched, _ = group(row, component[entry])
        pair, other = matches(component[entry[touched]], component[coupled])
        rows, entries = np.append(row, row[touched[pair]]), np.append(entry, coupled[other])
        distinct = np.sort(group(rows, entries)[0])
        rows, entries = rows[distinct], entries[distinct]

        copy, member = matches(entries, self.entry)
        first, link = group(rows[copy], self.link[member])
        old = self.link[member[first]]
        core, cut = ((low[entries], high[entries]) for low, high in (self.core, self.cut))
        links = Links(link, copy, self.weight[member], self.is_budget[old], self.low[old], self.high[old], core, cut)
        return links, rows, entries


def _without_rounding(old: Box, low: np.ndarray, high: np.ndarray) -> Box:
    """An end that has moved by a hair keeps the user's digits, and a range that has shrunk to one becomes a point."""
    hair = ROUNDING * np.maximum(np.abs(old[0]), np.abs(old[1]))
    low, high = np.where(low > old[0] + hair, low, old[0]), np.where(high < old[1] - hair, high, old[1])
    point = np.where(low == old[0], low, np.minimum(np.maximum(high, old[0]), old[1]))
    has_shrunk = (high - low <= hair) & ((low != old[0]) | (high != old[1]))
    return np.where(has_shrunk, point, low), np.where(has_shrunk, point, high)
