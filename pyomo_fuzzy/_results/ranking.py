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
    """`figures` has the rows narrowing, lower and upper, and a column for each member of `names` in `members`.

    `doubt` is the greatest narrowing that a member with an estimate may truly have. `gap` is the one asked for.
    """

    doubt = gap = 0.0  # for a pickle that has neither

    def __init__(
        self,
        names: Names,
        members: np.ndarray,
        figures: np.ndarray,
        estimate: np.ndarray,
        doubt: float = 0.0,
        gap: float = 0.0,
    ) -> None:
        self.doubt, self.gap = doubt, gap
        with np.errstate(invalid="ignore"):
            order = np.lexsort((estimate, figures[2] - figures[1], -figures[0]))
        self._names, self._members = names, members[order]
        self._figures, self._estimate = figures[:, order], estimate[order]

    @property
    def estimates(self) -> int:
        return int(self._estimate.sum())

    def __len__(self) -> int:
        return len(self._members)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[k] for k in range(len(self))[at]]
        narrowing, lower, upper = self._figures[:, at].tolist()
        return Driver(self._names.name(int(self._members[at])), narrowing, lower, upper, bool(self._estimate[at]))

    def __repr__(self) -> str:
        shown = repr(self[:10]) + (f" and {len(self) - 10:,} more" if len(self) > 10 else "")
        return f"{shown}\n{caution(self, 10)}".rstrip()


def is_guess(drivers: Sequence[Driver], shown: int) -> bool:
    """Whether a member that has only an estimate may belong among the first few, or in another place among them."""
    if not isinstance(drivers, Ranking) or len(drivers) < 2:
        return False
    head = drivers[:shown]
    return drivers.doubt > head[-1].narrowing or any(each.estimate and each.narrowing > 0 for each in head)


def caution(drivers: Sequence[Driver], shown: int) -> str:
    """What to say under the first few, if they are a guess."""
    if not (isinstance(drivers, Ranking) and is_guess(drivers, shown)):
        return ""
    count, no_gap = drivers.estimates, ", with no gap," if drivers.gap else ""
    return (
        f"This order is a guess: {count:,} of the {len(drivers):,} {'has' if count == 1 else 'have'} only an estimate, "
        f"and may belong higher. A longer shortlist or time_limit{no_gap} can settle it."
    )
