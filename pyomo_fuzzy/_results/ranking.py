"""A driver, and many drivers as arrays. Each of those becomes an object when it is asked for."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._common.names import Names


class Driver(NamedTuple):
    """The cut would be [lower, upper] if this entry, or this whole Param, were known to be at its peak.

    `narrowing` is the width that the cut would lose: inf if an infinite end would become finite. An
    `estimate` comes from multipliers, or from ends that are not proven.
    """

    name: str
    narrowing: float
    lower: float
    upper: float
    estimate: bool


class Ranking(Sequence[Driver]):
    """`figures` has the rows narrowing, lower and upper, and a column for each member of `names` in `members`."""

    def __init__(self, names: Names, members: np.ndarray, figures: np.ndarray, estimate: np.ndarray) -> None:
        with np.errstate(invalid="ignore"):
            order = np.lexsort((estimate, figures[2] - figures[1], -figures[0]))
        self._names, self._members = names, members[order]
        self._figures, self._estimate = figures[:, order], estimate[order]

    def __len__(self) -> int:
        return len(self._members)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[k] for k in range(len(self))[at]]
        narrowing, lower, upper = self._figures[:, at].tolist()
        return Driver(self._names.name(int(self._members[at])), narrowing, lower, upper, bool(self._estimate[at]))

    def __repr__(self) -> str:
        return repr(self[:10]) + (f" and {len(self) - 10:,} more" if len(self) > 10 else "")
