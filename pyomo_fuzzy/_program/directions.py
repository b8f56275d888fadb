"""Which way each entry must move to make the optimum worse."""

from typing import NamedTuple

import numpy as np

from .intervals import Box
from .program import Program
from .scenarios import Scenarios


class Sides(NamedTuple):
    """Whether each row is held from above and from below. The objective is held from above."""

    above: np.ndarray
    below: np.ndarray

    @classmethod
    def of(cls, program: Program) -> "Sides":
        above = np.isfinite(program.row_high)
        above[0] = True
        return cls(above, np.isfinite(program.row_low))


class Directions(NamedTuple):
    """Whether raising an entry can harm, and whether it can help: for each entry, and for each use."""

    harms: np.ndarray
    helps: np.ndarray
    use_harms: np.ndarray
    use_helps: np.ndarray

    @property
    def open(self) -> np.ndarray:
        """The entries that are not shown to be monotone."""
        return self.harms & self.helps

    def goes_up(self, worst: bool | np.ndarray) -> np.ndarray:
        """Whether a monotone entry is high at this end."""
        return self.helps != worst

    def narrow(self, scenarios: Scenarios, worst: bool | np.ndarray) -> Scenarios:
        """The subset with every monotone entry at the end that makes the optimum worst, or best.

        A linked entry goes only as far that way as is sure to cost its links nothing.
        """
        up = self.goes_up(worst)
        while scenarios.links is not None:
            narrower = self._short_of_links(scenarios, up)
            if np.array_equal(narrower.linked, scenarios.linked):
                return narrower
            scenarios = narrower
        end = scenarios.corner(high=up)
        return scenarios.holding(~self.open, end) if self.open.any() else Scenarios(end, end)

    def _short_of_links(self, scenarios: Scenarios, up: np.ndarray) -> Scenarios:
        """In a budget that is the far edge of its core. An entry whose move could break a coupling stays as it is."""
        links, (low, high) = scenarios.links, scenarios.hull
        assert links is not None
        limit = np.where((links.weight > 0) == up[links.entry], links.high[links.link], links.low[links.link])
        moves = ~self.open & ~links.marking(~links.in_budget & np.isfinite(limit))
        edge = np.clip(np.where(up, links.core[1], links.core[0]), low, high)
        reached = np.where(links.marking(links.in_budget), edge, scenarios.corner(high=up))
        idle = ~(self.harms | self.helps) & ~links.marking(~links.in_budget)  # it may as well leave the budget alone
        low, high = np.where(moves & (up | idle), reached, low), np.where(moves & (~up | idle), reached, high)
        return Scenarios(low, high, links)


def directions(program: Program, slopes: Box, sides: Sides, scenarios: Scenarios) -> Directions:
    """The directions that follow from bounds on the slope of each use. A crisp entry has none."""
    uses, count = program.uses, len(scenarios.low)
    wide = scenarios.open[uses.entry]
    rises, falls = wide & (slopes[1] > 0), wide & (slopes[0] < 0)
    above, below = sides.above[uses.row], sides.below[uses.row]
    harms, helps = (above & rises) | (below & falls), (above & falls) | (below & rises)
    by_entry = (np.bincount(uses.entry, effect, count) > 0 for effect in (harms, helps))
    return Directions(next(by_entry), next(by_entry), harms, helps)
