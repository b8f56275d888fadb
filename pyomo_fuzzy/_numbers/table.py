"""The cuts of many fuzzy numbers at once."""

import copy
from collections.abc import Sequence
from itertools import chain

import numpy as np

from .base import FuzzyNumber
from .linear import Corners, PiecewiseLinear, from_corners

Shape = Corners | FuzzyNumber
_CLOSEST_CORNERS = 1e-7
_STEPS = 400  # of the midpoint rule, for a side that is not straight


class Shapes:
    """Trapezoids as four arrays, and the few numbers of any other shape one by one."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        odd = enumerate(shapes) if set(map(type, shapes)) - {tuple} else ()
        self._others = {k: shape for k, shape in odd if not isinstance(shape, tuple)}
        plain: list = list(shapes)
        for k in self._others:
            plain[k] = (0.0, 0.0, 0.0, 0.0)
        flat = np.fromiter(chain.from_iterable(plain), float, 4 * len(plain))
        self._corners = np.ascontiguousarray(flat.reshape(-1, 4).T)

    def cut(self, level: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        """The lower and the upper ends, at one level or with each number at its own."""
        a, b, c, d = self._corners
        low, high = np.minimum(a + level * (b - a), b), np.maximum(d + level * (c - d), c)
        if np.any(in_core := level == 1):  # which rounding could miss
            low, high = np.where(in_core, b, low), np.where(in_core, c, high)
        for k, number in self._others.items():
            low[k], high[k] = number.cut(level[k] if isinstance(level, np.ndarray) else level)
        return low, high

    def number(self, k: int) -> FuzzyNumber:
        return self._others[k] if k in self._others else from_corners(*self._corners[:, k].tolist())

    def take(self, members: np.ndarray) -> "Shapes":
        shapes = copy.copy(self)
        shapes._corners = self._corners[:, members]
        odd = np.flatnonzero(np.isin(members, list(self._others)))
        shapes._others = {k: self._others[members[k]] for k in odd.tolist()}
        return shapes

    def knots(self, members: np.ndarray, for_curves: list[float]) -> set[float]:
        """The levels between 0 and 1 at which the sides of these numbers bend."""
        odd = (self._others[k] for k in members[np.isin(members, list(self._others))].tolist())
        return {level for number in odd for level in getattr(number, "_levels", for_curves)}

    def all_knots(self) -> set[float] | None:
        """Those of all the numbers, or None if a side is curved, or has corners too close for levels to tell apart."""
        for number in self._others.values():
            if not (isinstance(number, PiecewiseLinear) and np.diff(number._levels).min() > _CLOSEST_CORNERS):
                return None
        return self.knots(np.array(list(self._others), int), [])

    def mean_cut(self, power: float = 1.0) -> tuple[np.ndarray, np.ndarray]:
        """The mean of each end over the levels, weighted by d(level ** power). At 1 it is the expected interval."""
        low, high = self.cut(power / (power + 1))
        for k, number in self._others.items():
            low[k], high[k] = number.expected_interval() if power == 1 else _weighted_cut(number, power)
        return low, high

    def mean_cut_from(self, floor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The expected interval if no number is cut below its level in `floor`."""
        if not floor.any():
            return self.mean_cut()
        steps = _STEPS if self._others else 1
        above = np.mean([self.cut(floor + (1 - floor) * (k + 0.5) / steps) for k in range(steps)], axis=0)
        low, high = floor * np.array(self.cut(floor)) + (1 - floor) * above
        return low, high

    @property
    def are_straight(self) -> bool:
        return not self._others

    def centroids(self) -> np.ndarray:
        centre = self.peaks()
        a, b, c, d = self._corners - centre
        area = 3 * (c + d - a - b)
        centre += np.divide(
            c * c + c * d + d * d - a * a - a * b - b * b, area, out=np.zeros_like(area), where=area > 0
        )
        for k, number in self._others.items():
            centre[k] = number.centroid()
        return centre

    def tabulated(self, levels: list[float]) -> "Shapes":
        """The same cuts at these levels, with none of the user's functions, which may not pickle."""
        shapes, levels = copy.copy(self), sorted({0.0, 1.0, *levels})
        shapes._others = {
            k: PiecewiseLinear._of_cuts(levels, *zip(*map(number.cut, levels), strict=True))
            for k, number in self._others.items()
        }
        return shapes

    def peaks(self) -> np.ndarray:
        """The middle of each core."""
        low, high = self.cut(1.0)
        return (low + high) / 2


def _weighted_cut(number: FuzzyNumber, power: float) -> np.ndarray:
    from scipy.integrate import quad_vec

    return quad_vec(lambda share: np.array(number.cut(share ** (1 / power))), 0, 1)[0]


def _levels_by_kind(alpha: np.ndarray | float, r: np.ndarray | float) -> np.ndarray:
    """For an entry that nothing uses, one in the objective, one in a row, and one in both."""
    return np.array([np.ones_like(alpha), alpha, r, np.maximum(alpha, r)], float)


class Family:
    """The entries of a model. One in the objective is cut at alpha, one in a row at r, one in both at both."""

    def __init__(self, shapes: Shapes, in_objective: np.ndarray, in_rows: np.ndarray) -> None:
        self._shapes, self._kind = shapes, in_objective + 2 * in_rows.astype(np.int8)
        self._known: np.ndarray | None = None

    def box(self, alpha: float, r: float) -> tuple[np.ndarray, np.ndarray]:
        """The cut of each entry. One that nothing uses stays in its core."""
        one_level = alpha == r and self._kind.all()
        return self._cut(alpha if one_level else _levels_by_kind(alpha, r)[self._kind])

    def boxes(self, keys: list[tuple[float, float]]) -> tuple[np.ndarray, np.ndarray]:
        """The same with a row for each (alpha, r). Each level is cut once."""
        levels, which = np.unique(_levels_by_kind(*np.array(keys).T), return_inverse=True)
        cuts = np.array([self._cut(level) for level in levels.tolist()])
        by_entry, entries = which.reshape(4, -1).T[:, self._kind], np.arange(len(self._kind))
        return cuts[by_entry, 0, entries], cuts[by_entry, 1, entries]

    def _cut(self, levels: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        low, high = self._shapes.cut(levels)
        if self._known is not None:
            low[self._known] = high[self._known] = self._shapes.peaks()[self._known]
        return low, high

    def knots(self) -> set[float] | None:
        """The levels between which every side is straight, or None if one is curved."""
        return self._shapes.all_knots()

    def tabulated(self, levels: list[float]) -> "Family":
        family = copy.copy(self)
        family._shapes = self._shapes.tabulated(levels)
        return family

    def knowing(self, entries: np.ndarray) -> "Family":
        """The family with these entries at their peaks."""
        family = copy.copy(self)
        family._known = entries
        return family
