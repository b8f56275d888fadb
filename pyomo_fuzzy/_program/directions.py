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

    def narrow(self, scenarios: Scenarios, worst: bool) -> Scenarios:
        """The subset with every monotone entry at the end that makes the optimum worst, or best."""
        end = scenarios.corner(high=self.helps != worst)
        return scenarios.holding(~self.open, end) if self.open.any() else Scenarios(end, end)


def directions(program: Program, slopes: Box, sides: Sides, scenarios: Scenarios) -> Directions:
    """The directions that follow from bounds on the slope of each use. A crisp entry has none."""
    uses, count = program.uses, len(scenarios.low)
    wide = scenarios.open[uses.entry]
    rises, falls = wide & (slopes[1] > 0), wide & (slopes[0] < 0)
    above, below = sides.above[uses.row], sides.below[uses.row]
    harms, helps = (above & rises) | (below & falls), (above & falls) | (below & rises)
    by_entry = (np.bincount(uses.entry, effect, count) > 0 for effect in (harms, helps))
    return Directions(next(by_entry), next(by_entry), harms, helps)
