"""Bounds that hold for every plan of every scenario."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from . import intervals
from .intervals import Box
from .program import Program
from .terms import group
from .tolerances import EPSILON, FEASIBLE, ROUNDING

_HUGE = 1e9  # a larger term would swamp the others in the subtraction below, so it counts as infinite
_REFINING_PASSES = 8
_MOST_WORK = 20_000_000  # passes times terms


def implied_bounds(program: Program, p: Box, start: Box | None = None, huge: float = _HUGE) -> Box:
    """Tighten the variables' bounds by the rows, each row taken at its loosest over the box of entries.

    Where bounds cross no scenario has a plan, which is for a solver to report. A greater `huge` gives limits that
    rounding may have made too tight, which can serve only as hints.
    """
    return Propagation(program, huge=huge).narrowed(start or (program.low, program.high), p)[0]


class Propagation:
    """Solves each row for each of its variables, in intervals. A finite `cutoff` makes the objective a row too."""

    def __init__(self, program: Program, cutoff: float = np.inf, huge: float = _HUGE) -> None:
        self._program, self._huge = program, huge
        self._row_high = np.append(cutoff, program.row_high[1:])
        self._terms = terms = program.terms if cutoff < np.inf else program.terms[program.terms.row > 0]
        first, self._member = group(terms.row, terms.i, terms.j)
        self._row, self._i, self._j = row, i, j = terms.row[first], terms.i[first], terms.j[first]
        self._single = np.flatnonzero((i >= 0) & ((j < 0) | (j == i)))
        self._factored = _Factored.of(row, i, j) if ((j >= 0) & (j != i)).any() else None

    @intervals.quiet
    def narrowed(self, start: Box, p: Box) -> tuple[Box, bool]:
        """(limits that every plan within `start` keeps, whether there is clearly no such plan).

        Passes go on while a variable gains a bound or a sign, so that these travel along a chain of rows.
        """
        terms, (low, high) = self._terms, (end.copy() for end in start)
        coefficient, refining = None, _REFINING_PASSES
        for _ in range(_REFINING_PASSES + _MOST_WORK // (len(terms) + 2000)):
            if coefficient is None or terms.curved.any():
                coefficient = intervals.total(self._member, terms.coefficient_ranges((low, high), p), len(self._row))
            parts = intervals.multiply(coefficient, intervals.monomials((low, high), self._i, self._j))
            tight_low, tight_high = self._one_pass((low, high), coefficient, parts)
            if (tight_low > tight_high).any() or ((tight_low == low) & (tight_high == high)).all():
                return (low, high), self._breaks_a_row(parts) or bool(_clearly_above(tight_low, tight_high).any())
            pairs = (low, tight_low), (high, tight_high)
            gained = any(((np.isinf(a) != np.isinf(b)) | (np.sign(a) != np.sign(b))).any() for a, b in pairs)
            low, high, refining = tight_low, tight_high, refining - (not gained)
            if not refining:
                break
        return (low, high), False

    def _one_pass(self, x: Box, coefficient: Box, parts: Box) -> Box:
        """`parts` are the ranges of the rows' monomials, each with its `coefficient`."""
        single, (low, high) = self._single, (end.copy() for end in x)
        room = self._room(parts, self._row[single], lambda each: each[single])
        new_low, new_high = _divided(room, (coefficient[0][single], coefficient[1][single]))
        square, root = self._j[single] >= 0, np.sqrt(np.maximum(new_high, 0.0))
        np.maximum.at(low, self._i[single], np.where(square, -root, new_low))
        np.minimum.at(high, self._i[single], np.where(square, root, new_high))
        if factored := self._factored:
            room = self._room(parts, factored.row, factored.total)
            for column, (new_low, new_high) in factored.solved(room, coefficient, x):
                np.maximum.at(low, column, new_low - ROUNDING * np.abs(new_low))
                np.minimum.at(high, column, new_high + ROUNDING * np.abs(new_high))
        integer = self._program.integer
        return np.where(integer, np.ceil(low - FEASIBLE), low), np.where(integer, np.floor(high + FEASIBLE), high)

    def _room(self, parts: Box, at: np.ndarray, own: Callable[[np.ndarray], np.ndarray]) -> Box:
        """The range that the rest of each row in `at` leaves for some of its monomials, which `own` adds up."""
        ends = []
        for least, limit in ((-parts[1], -self._program.row_low), (parts[0], self._row_high)):
            unknown = least <= -self._huge
            known = np.where(unknown, 0.0, np.minimum(least, self._huge))
            rest = np.bincount(self._row, known, len(limit))[at] - own(known)
            room, noise = limit[at] - rest, 2 * EPSILON * np.bincount(self._row, np.abs(known), len(limit))[at]
            # Through products, an error on the tight side can grow from pass to pass until it loses a plan.
            spare = 2 * noise * (rest != 0) if self._factored else 0.0
            room = np.where(np.abs(room) <= noise, 0.0, room + spare)
            ends.append(np.where(np.bincount(self._row, unknown, len(limit))[at] > own(unknown), np.inf, room))
        return -ends[0], ends[1]

    def _breaks_a_row(self, parts: Box) -> bool:
        count = len(self._row_high)
        for least, limit in ((-parts[1], -self._program.row_low), (parts[0], self._row_high)):
            size = np.bincount(self._row, np.abs(least), count)
            if (np.bincount(self._row, least, count) - limit > FEASIBLE * (size + 1)).any():
                return True
        return False


class _Factored(NamedTuple):
    """For each variable of a product in a row, all the row's monomials that hold it, as that variable times a sum.

    Term by term, ``flow * feed - flow * left`` has no sign. As ``flow * (feed - left)`` it may.
    """

    row: np.ndarray
    column: np.ndarray
    target: np.ndarray  # for each member, its place in `row` and `column`
    monomial: np.ndarray
    partner: np.ndarray  # the member's other variable, or -1

    @classmethod
    def of(cls, row: np.ndarray, i: np.ndarray, j: np.ndarray) -> "_Factored":
        cross = (j >= 0) & (j != i)
        by_first, by_second = np.flatnonzero(i >= 0), np.flatnonzero(cross)
        monomial = np.append(by_first, by_second)
        column, partner = np.append(i[by_first], j[by_second]), np.append(j[by_first], i[by_second])
        _, target = group(row[monomial], column)
        kept = (np.bincount(target, cross[monomial]) > 0)[target]
        monomial, column, partner = monomial[kept], column[kept], partner[kept]
        first, target = group(row[monomial], column)
        return cls(row[monomial][first], column[first], target, monomial, partner)

    def total(self, of_monomials: np.ndarray) -> np.ndarray:
        return np.bincount(self.target, of_monomials[self.monomial], len(self.row))

    def solved(self, room: Box, coefficient: Box, x: Box) -> Iterator[tuple[np.ndarray, Box]]:
        """(columns, their limits), given the room for each product: first its variable, then those of its sum."""
        target, count = self.target, len(self.row)
        weights = coefficient[0][self.monomial], coefficient[1][self.monomial]
        parts = intervals.multiply(weights, intervals.take(x, self.partner))
        # Each sum is widened, since what rounding leaves of a zero must not pass for a sign.
        sums, others = [], []
        for sign, end in zip((-1.0, 1.0), parts, strict=True):
            unknown = np.isinf(end)
            known = np.where(unknown, 0.0, end)
            total = np.bincount(target, known + sign * ROUNDING * np.abs(known), count)
            unknowns = np.bincount(target, unknown, count)
            sums.append(np.where(unknowns > 0, sign * np.inf, total))
            others.append(np.where(unknowns[target] > unknown, sign * np.inf, total[target] - known))
        yield self.column, _divided_near_zero(room, (sums[0], sums[1]))
        least, most = _divided_near_zero(room, (x[0][self.column], x[1][self.column]))
        low, high = _divided((least[target] - others[1], most[target] - others[0]), weights)
        has_partner = self.partner >= 0
        yield self.partner[has_partner], (low[has_partner], high[has_partner])


def _clearly_above(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a - b > FEASIBLE * (1 + np.abs(a) + np.abs(b))


def _divided(product: Box, factor: Box) -> Box:
    low, high = intervals.multiply(product, (1 / factor[1], 1 / factor[0]))
    signed = (factor[0] > 0) | (factor[1] < 0)
    return np.where(signed, low, -np.inf), np.where(signed, high, np.inf)


def _divided_near_zero(product: Box, factor: Box) -> Box:
    """A factor whose range ends at zero is not zero where the product is not.

    A limit of 1e-14 may be what rounding has left of a zero. In ``x * y == 0`` it would hold y at zero.
    """
    product, factor = _reaching_zero(product), _reaching_zero(factor)
    nonzero, tiny = (product[0] > 0) | (product[1] < 0), np.finfo(float).tiny
    low = np.where(nonzero & (factor[0] == 0) & (factor[1] > 0), tiny, factor[0])
    high = np.where(nonzero & (factor[1] == 0) & (factor[0] < 0), -tiny, factor[1])
    least, most = _divided(product, (low, high))
    # A quotient this large helps no solver, and on the near side it may come of an overflow.
    return np.where(np.abs(least) < _HUGE, least, -np.inf), np.where(np.abs(most) < _HUGE, most, np.inf)


def _reaching_zero(a: Box) -> Box:
    """Each range widened to zero, where it misses that by no more than a plan may miss a row."""
    low, high = a
    return np.where((low > 0) & (low <= FEASIBLE), 0.0, low), np.where((high < 0) & (high >= -FEASIBLE), 0.0, high)
