"""What is known of how far each entry, or each Param, narrows a cut.

Knowing a group narrows a cut at least as far as knowing any one of its members. So a solve for a group puts a
ceiling on each of them, and the ceilings say whether the head of a ranking is sure.
"""

from __future__ import annotations

import numpy as np

from .._bounds.found import Found
from .._common.names import Names
from .._program.intervals import quiet
from .._results.ranking import Ranking

Ends = tuple[Found, Found]  # the best and the worst
_INWARDS = np.array([[1.0], [-1.0]])


class Candidates:
    """The best and the worst end for each of some candidates: estimates, until `learn` replaces them.

    Entry `entries[k]` belongs to candidate `owner[k]`. `chosen` are the most promising, and `rest` follow in order.
    """

    def __init__(
        self, ends: Ends, gains: np.ndarray, promise: np.ndarray, shortlist: int, entries: np.ndarray, owner: np.ndarray
    ) -> None:
        self.base, self._exact = np.array([[end.value] for end in ends]), all(end.exact for end in ends)
        self._noise = 1e-7 * np.abs(np.nan_to_num(self.base, posinf=0, neginf=0)).max(initial=ends[0].unit)
        self._entries, self._owner = entries, owner
        width, total = self.base[1, 0] - self.base[0, 0] if ends[0].value < ends[1].value else 0.0, gains.sum(axis=0)
        shrink = np.divide(width, total, out=np.ones(len(total)), where=total > width)
        self._values = self.base + _INWARDS * gains * shrink
        self._estimate, self._solved = np.ones(len(promise), bool), np.zeros(len(promise), bool)
        self._ceiling = np.full(len(promise), np.inf)
        order = np.argsort(-promise, kind="stable")
        self.chosen, self.rest = order[:shortlist].tolist(), order[shortlist:]

    def entries_of(self, group: np.ndarray) -> np.ndarray:
        return self._entries[np.isin(self._owner, group)]

    def learn(self, group: np.ndarray, ends: Ends) -> float:
        """Take in the cut that is left if a whole group is known. Returns its narrowing, or nan if it has no value."""
        values = np.array([[end.value] for end in ends])
        if np.isnan(values).any():
            return np.nan
        narrowing, exact = float(self._narrowing(values)[0]), self._exact and all(end.exact for end in ends)
        if len(group) == 1 or (exact and not narrowing):
            self._values[:, group], self._estimate[group], self._solved[group] = values, not exact, True
        else:
            self._cap(group, values)
        # A value that is surely reached understates the cut that is left, so it overstates the narrowing.
        if self._exact and all(end.sure for end in ends):
            self._ceiling[group] = np.minimum(self._ceiling[group], narrowing)
        return narrowing

    def to_beat(self, places: int) -> float:
        """The narrowing that it takes to get into the first few, among the candidates that are solved."""
        solved = np.sort(self._narrowing(self._values[:, self._solved]))
        return float(solved[-places]) if len(solved) >= places else 0.0

    def cap_by(self, wholes: Candidates, owner: np.ndarray) -> None:
        """Each candidate is part of one of `wholes`, so a scenario that a whole has reached is one of its own."""
        capped = np.flatnonzero(self._estimate & wholes._solved[owner])
        self._cap(capped, wholes._values[:, owner[capped]])
        self._ceiling = np.minimum(self._ceiling, wholes._ceiling[owner])

    def ranking(self, names: Names, members: np.ndarray, worth: float, gap: float) -> Ranking:
        figures = np.vstack((abs(worth) * self._narrowing(self._values), np.sort(worth * self._values, axis=0)))
        doubt = max(self._ceiling[self._estimate].max(initial=0.0) - self._noise, 0.0)
        return Ranking(names, members, figures, self._estimate, abs(worth) * float(doubt), gap)

    def _cap(self, group: np.ndarray, values: np.ndarray) -> None:
        self._values[0, group] = np.minimum(self._values[0, group], values[0])
        self._values[1, group] = np.maximum(self._values[1, group], values[1])

    @quiet
    def _narrowing(self, values: np.ndarray) -> np.ndarray:
        moved = np.nan_to_num((values - self.base) * _INWARDS, posinf=np.inf)
        return np.where(moved > self._noise, moved, 0.0).sum(axis=0)
