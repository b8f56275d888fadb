"""A model with its entries left open, and the map from their values to a crisp problem."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .problem import Pattern, Problem, Sos
from .terms import Sums, Terms, group


class Uses(NamedTuple):
    """Each (row, entry) pair that occurs, and the slope of that row with respect to that entry."""

    row: np.ndarray
    entry: np.ndarray
    slopes: Sums


@dataclass(eq=False)
class Program:
    """Minimise row 0, subject to ``row_low <= row <= row_high`` and ``low <= x <= high``.

    Every limit is crisp: a fuzzy one is moved into its row. The last `bound_rows` rows are fuzzy bounds,
    each a single variable with the coefficient 1, plus a constant. `zero` is where the user's own origin lies, if
    the first columns are measured from another.
    """

    terms: Terms
    row_low: np.ndarray
    row_high: np.ndarray
    low: np.ndarray
    high: np.ndarray
    integer: np.ndarray
    sos: tuple[Sos, ...] = ()
    bound_rows: int = 0
    zero: np.ndarray | None = None

    @property
    def n_rows(self) -> int:
        return len(self.row_low)

    @property
    def n_columns(self) -> int:
        return len(self.low)

    @property
    def discrete(self) -> bool:
        return bool(self.sos) or bool(self.integer.any())

    @property
    def is_linear(self) -> bool:
        """In the variables."""
        return not (len(self.pattern.q_row) or len(self.pattern.curves))

    @cached_property
    def uses(self) -> Uses:
        entry, terms = self.terms.derivative("entry")
        first, member = group(terms.row, entry)
        return Uses(terms.row[first], entry[first], terms.sums(member, len(first)))

    @cached_property
    def _map(self) -> tuple[Pattern, np.ndarray, Terms, np.ndarray]:
        """The pattern that all scenarios share, the crisp part of each slot, and the other terms with their slots."""
        curved = self.terms.curved
        terms = self.terms[~curved] if curved.any() else self.terms
        first, slot = group((terms.i >= 0).astype(np.int8) + (terms.j >= 0), terms.row, terms.i, terms.j)
        pattern = Pattern(
            self.n_rows, self.n_columns, terms.row[first], terms.i[first], terms.j[first], self.terms[curved]
        )
        moving = (terms.entry >= 0) | (terms.node >= 0)
        crisp = np.bincount(slot, terms.weight * ~moving, pattern.size).astype(float, copy=False)
        return pattern, crisp, terms[moving], slot[moving]

    @property
    def pattern(self) -> Pattern:
        return self._map[0]

    @property
    def shares_slots(self) -> bool:
        """Whether some coefficient is a sum of several fuzzy terms."""
        return bool(np.bincount(self._map[3]).max(initial=0) > 1)

    def slots(self, scenarios: np.ndarray) -> np.ndarray:
        """The coefficients of many scenarios, one a row."""
        _, crisp, moving, slot = self._map
        values = np.tile(crisp[:, None], len(scenarios))
        if (moving.node >= 0).any():
            np.add.at(values, slot, np.array([moving.coefficients(p) for p in scenarios]).T)
        else:
            np.add.at(values, slot, moving.weight[:, None] * scenarios.T[moving.entry])
        return values.T

    def at(self, p: np.ndarray) -> Problem:
        """The crisp problem of one scenario."""
        pattern, crisp, moving, slot = self._map
        values = crisp.copy()
        np.add.at(values, slot, moving.coefficients(p))
        constant, linear, quadratic = pattern.split(values)
        return Problem(
            pattern, constant, linear, quadratic, pattern.curves.weight, p,
            self.row_low, self.row_high, self.low, self.high, self.integer, self.sos, self.bound_rows, self.zero,
        )  # fmt: skip
