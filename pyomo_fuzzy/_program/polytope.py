"""The scenarios that links keep, as the image of a polytope in the unit cube.

A linked entry starts from a `base` value, and has up to three *parts*: across its core, above it, and below it. Part j
adds ``step[j] * z[j]``, with z[j] from 0 to 1. Every link is then linear in z. A z that uses both outer parts of an
entry is charged more than that entry's true deviation, so it gives no scenario that the links would not keep.
"""

from functools import cached_property

import numpy as np

from .intervals import Box
from .links import Links
from .tolerances import LINKED


class Polytope:
    """``low <= matrix @ z <= high``, where the matrix has `value[m]` in the row `link[m]` and the column `part[m]`.

    Each row's largest value is 1. `base` has the other entries at their low ends.
    """

    def __init__(self, links: Links, box: Box) -> None:
        self.links, self.box, (low, high) = links, box, box
        linked, budgeted = links.marking(), links.marking(links.in_budget)
        self.base = np.where(budgeted, np.clip(links.core[0], low, high), low)
        top = np.where(budgeted, np.clip(links.core[1], low, high), high)
        steps = np.array([top - self.base, high - top, low - self.base]) * linked
        kind, self.entry = np.nonzero(steps)
        self.step, place = steps[kind, self.entry], np.full(steps.shape, -1)
        place[kind, self.entry] = np.arange(len(self.entry))

        (down, up), own = links.room, steps[:, links.entry]
        room = np.array([np.zeros(len(up)), up, down])
        charge = np.divide(np.abs(own), room, out=np.zeros(own.shape), where=room > 0)
        values = np.where(links.in_budget, charge, links.weight * own)
        kind, member = np.nonzero(values)
        self.link, self.part, value = links.link[member], place[kind, links.entry[member]], values[kind, member]
        largest, at_base = np.zeros(len(links)), links.total(links.parts(self.base))
        np.maximum.at(largest, self.link, np.abs(value))
        largest[largest == 0] = 1.0
        self.value = value / largest[self.link]
        self.low, self.high = (links.low - at_base) / largest, (links.high - at_base) / largest
        self.high[links.is_budget] = np.maximum(self.high[links.is_budget], 0.0)

    def __len__(self) -> int:
        return len(self.entry)

    def scenario(self, z: np.ndarray, others: np.ndarray) -> np.ndarray:
        """`others` has the values of the entries that are not linked."""
        (low, high), p = self.box, self.base + np.bincount(self.entry, self.step * z, len(self.base))
        near = LINKED / 1e3 * (high - low)
        return np.where(
            self.links.marking(), np.where(p <= low + near, low, np.where(p >= high - near, high, p)), others
        )

    @cached_property
    def alone(self) -> np.ndarray:
        """By link: whether it is a budget that shares no entry with another link."""
        links = self.links
        return links.is_budget & (np.bincount(links.component)[links.component] == 1)

    @cached_property
    def even(self) -> np.ndarray:
        """By link: whether it is such a budget, and charges the same for each of its parts.

        At a vertex, as many parts as the budget's whole number allows are then 0 or 1, and one more may take the rest.
        """
        return self.alone & (np.bincount(self.link, self.value < 1 - LINKED, len(self.links)) == 0)

    @cached_property
    def allowance(self) -> tuple[np.ndarray, np.ndarray]:
        """By link, for those that are even: (the whole number of parts, the rest)."""
        size = np.where(self.even, self.high, 0.0)
        whole = np.floor(size + LINKED)
        return whole, np.where(size - whole > LINKED, size - whole, 0.0)

    def filled(self, gain: np.ndarray) -> np.ndarray:
        """The z with the greatest ``gain @ z``, if every link is `alone`: each is spent on its best parts."""
        z, wanted = 1.0 * (gain > 0), np.flatnonzero(gain[self.part] > 0)
        wanted = wanted[np.lexsort((-gain[self.part[wanted]] / self.value[wanted], self.link[wanted]))]
        link, value = self.link[wanted], self.value[wanted]
        spent = np.cumsum(value) - value
        spent -= spent[np.searchsorted(link, link)]
        z[self.part[wanted]] = np.clip((self.high[link] - spent) / value, 0.0, 1.0)
        return z
