"""The units and origins in which a program is solved.

Solvers' tolerances are absolute, so an end would depend on whether a model counts grams or tonnes. Here each variable
becomes ``x = origin + unit * z``, and each row is multiplied by a factor. Three rules keep that safe:

- A variable keeps its unit unless all the evidence says that it is far from 1, or a solver would overlook its slope. So
  most models stay as they are.
- No row is ever held more loosely than "within a tolerance of one of the user's units of some variable".
- Units and factors are powers of two, which multiply without rounding.

The tests rewrite random models with rows times 1e-6 to 1e6, variables in units of 1e-3 to 1e4 and up to 10,000 of the
old units from the old origin, and the objective times 1e-4 to 1e5.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from .intervals import Box, quiet
from .origins import origins, shifted
from .problem import Problem
from .program import Program
from .propagation import implied_bounds
from .tolerances import FAINT, ROUNDING

_SMALL, _LARGE = 0.25, 256.0  # a variable whose sizes are all beyond one of these gets another unit
_TYPICAL = 8.0  # its size in the new unit
_FAR = 16.0  # times its width: a range this far from zero gets another origin
_VISIBLE = 100 * FAINT  # what a faint coefficient is raised to
_IRREGULAR = 2**0.5
_OF_AN_ORIGIN = 1e-10  # a size below this share of it is what rounding left when the origin was moved
_PASSES = 8  # in which a variable may learn its size from its neighbours


@dataclass
class Units:
    """``x = origin + unit * z`` for each column, and row r of the new program is `factor[r]` times the old."""

    origin: np.ndarray
    unit: np.ndarray
    factor: np.ndarray

    @classmethod
    def as_written(cls, program: Program) -> Units:
        return cls(np.zeros(program.n_columns), np.ones(program.n_columns), np.ones(program.n_rows))

    def plan(self, z: np.ndarray) -> np.ndarray:
        return self.origin + self.unit * np.asarray(z)

    def columns(self, x: np.ndarray) -> np.ndarray:
        return (x - self.origin) / self.unit


@quiet
def rescaled(program: Program, supports: Box) -> tuple[Program, Units]:
    """The program in the units that suit it, and those units."""
    origin = origins(program, supports)
    program = shifted(program, origin)
    sizes = _largest_coefficients(program, supports)
    unit = _with_visible_slopes(_column_units(sizes), sizes, program, supports)
    factor = _row_factors(sizes, unit)
    return _scaled(program, unit, factor), Units(origin, unit, factor)


def frame_of_ranges(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(origin, unit) for quantities that are known to fill these finite ranges."""
    nearest = np.clip(0.0, low, high)
    origin = np.where(np.abs(nearest) > _FAR**2 * (high - low), nearest, 0.0)
    size = np.maximum(np.abs(low - origin), np.abs(high - origin))
    return origin, np.where((size > 0) & ((size < _SMALL) | (size > _LARGE)), _power_of_two(size / _TYPICAL), 1.0)


@quiet
def _power_of_two(size: np.ndarray) -> np.ndarray:
    return np.exp2(np.round(np.log2(size)))


def _largest_coefficients(program: Program, supports: Box) -> Problem:
    """A problem that holds the size of each coefficient. Its constants are what the rows' variables must add up to."""
    (low, high), ends = supports, [program.at(p) for p in supports]
    if program.shares_slots:  # in ``(p - q) * x`` both corners may cancel
        ends.append(program.at(low + (high - low) * (np.arange(1, len(low) + 1) ** 2 * _IRREGULAR % 1)))
    linear, quadratic, constant = (
        _finite(reduce(np.fmax, map(np.abs, found)))
        for found in ([each.linear for each in ends], [each.quadratic for each in ends], map(_demands, ends))
    )
    return replace(ends[0], constant=constant, linear=linear, quadratic=quadratic)


def _finite(sizes: np.ndarray) -> np.ndarray:
    sizes[~np.isfinite(sizes)] = 0.0
    return sizes


def _demands(problem: Problem) -> np.ndarray:
    """The size of each row's limit. With a big-M it is the lesser of those with the integers at 0 and at 1."""
    pattern = problem.pattern
    low, high = (np.where(np.isinf(limit), np.nan, limit) for limit in (problem.row_low, problem.row_high))
    switches: np.ndarray = np.zeros(pattern.n_rows)
    if problem.integer.any():
        switches = np.bincount(pattern.row, problem.linear * problem.integer[pattern.column], pattern.n_rows)
    off, on = (np.fmax(np.abs(low - c), np.abs(high - c)) for c in (problem.constant, problem.constant + switches))
    return np.nan_to_num(np.where((off > 0) & (on > 0), np.minimum(off, on), np.maximum(off, on)))


class _Evidence:
    """The least and the greatest of the sizes that the rows suggest for each column."""

    def __init__(self, count: int, origin: np.ndarray | None) -> None:
        self.least, self.most = np.full(count, np.inf), np.zeros(count)
        self._noise = None if origin is None else _OF_AN_ORIGIN * np.abs(origin)

    def add(self, columns: np.ndarray, sizes: np.ndarray) -> None:
        usable = (sizes > (0 if self._noise is None else self._noise[columns])) & (sizes < np.inf)
        if not usable.all():
            columns, sizes = columns[usable], sizes[usable]
        np.minimum.at(self.least, columns, sizes)
        np.maximum.at(self.most, columns, sizes)

    @property
    def known(self) -> np.ndarray:
        return self.most > 0

    def typical(self, reach: np.ndarray) -> np.ndarray:
        """The geometric middle, where no size counts as greater than the variable's limits allow."""
        return np.sqrt(np.minimum(self.least, reach) * np.minimum(self.most, reach))


def _column_units(sizes: Problem) -> np.ndarray:
    """A limit can show that a variable is small, but not that it is large: it may never bind."""
    reach = np.maximum(np.abs(sizes.low), np.abs(sizes.high))
    evidence = _gather(sizes, reach)
    small = (evidence.known & (evidence.most < _SMALL)) | (reach < _SMALL)
    large = evidence.known & (np.minimum(evidence.least, reach) > _LARGE)
    typical = np.where(evidence.known, evidence.typical(reach), reach)
    # Limits that are known to be small are better evidence than any row.
    typical = np.where(reach < _SMALL, np.sqrt(typical * reach), typical)
    changes = (small | large) & (reach > 0) & ~sizes.integer
    return np.where(changes, _power_of_two(typical / _TYPICAL), 1.0)


def _with_visible_slopes(unit: np.ndarray, sizes: Problem, program: Program, supports: Box) -> np.ndarray:
    """Larger units for the variables that can go far, and whose coefficient is faint beside another of its row.

    A solver takes a slope of 1e-7 for none, although it is worth 100 over a way of 1e9. Multipliers expose that in a
    convex problem, but nothing does in a search.
    """
    pattern = sizes.pattern
    linear = sizes.linear * unit[pattern.column]
    largest = replace(sizes, linear=linear, quadratic=sizes.quadratic * unit[pattern.q_i] * unit[pattern.q_j])
    beside = largest.largest_coefficients()
    beside[0] = min(beside[0], 1.0)  # an objective is scaled up, but never down
    share = linear / beside[pattern.row]
    faint = np.flatnonzero((share < FAINT) & (share > ROUNDING) & ~sizes.integer[pattern.column])
    if not len(faint):
        return unit
    needed = np.ones(len(unit))
    np.maximum.at(needed, pattern.column[faint], _VISIBLE / share[faint])
    reach = np.maximum(*map(np.abs, implied_bounds(program, supports))) / unit
    return unit * _power_of_two(np.maximum(np.minimum(needed, reach / _LARGE), 1.0))


def _gather(sizes: Problem, reach: np.ndarray) -> _Evidence:
    """A variable is about as large as it takes to fill a row's limit, or to balance another term."""
    pattern, evidence = sizes.pattern, _Evidence(len(reach), sizes.zero)
    first = pattern.starts[1]
    row, column, linear = pattern.row[first:], pattern.column[first:], sizes.linear[first:]
    evidence.add(column, sizes.constant[row] / linear)
    squares = pattern.q_i == pattern.q_j
    in_rows, in_objective = squares & (pattern.q_row > 0), squares & (pattern.q_row == 0)
    evidence.add(pattern.q_i[in_rows], np.sqrt(sizes.constant[pattern.q_row] / sizes.quadratic)[in_rows])
    evidence.add(pattern.q_i[in_objective], sizes.cost()[pattern.q_i[in_objective]] / sizes.quadratic[in_objective])
    for _ in range(_PASSES):
        known = evidence.known
        if (known | sizes.integer).all():
            break
        terms = np.where(known[column], linear * evidence.typical(reach)[column], 0.0)
        largest = np.zeros(pattern.n_rows)
        np.maximum.at(largest, row, terms)
        new = ~known[column]
        evidence.add(column[new], largest[row[new]] / linear[new])
        if (evidence.known == known).all():
            break
    return evidence


def _row_factors(sizes: Problem, unit: np.ndarray) -> np.ndarray:
    """A row is scaled up until its largest coefficient is about 1, and down only while its least one stays above 1.

    Each coefficient counts as the lesser of what it is in the old and in the new units. The objective is never
    scaled down, so that the tolerance on its value stays within that of the user's units.
    """
    pattern, lesser = sizes.pattern, np.minimum(unit, 1.0)
    if (lesser < 1).any():
        quadratic = sizes.quadratic * lesser[pattern.q_i] * lesser[pattern.q_j]
        sizes = replace(sizes, linear=sizes.linear * lesser[pattern.column], quadratic=quadratic)
    least, largest = sizes.least_coefficients(), sizes.largest_coefficients()
    # A row of entries alone has only its constant to go by.
    largest = np.where(largest > 0, largest, sizes.constant)
    factor = np.where((least > _LARGE / 4) & (least < np.inf), _power_of_two(4 / least), 1.0)
    factor[0] = 1.0
    factor = np.where((largest > 0) & (largest < _SMALL / 4), _power_of_two(1 / largest), factor)
    if sizes.bound_rows:
        first = pattern.n_rows - sizes.bound_rows
        factor[first:] = 1 / unit[pattern.column[pattern.starts[first] :]]
    return factor


def _scaled(program: Program, unit: np.ndarray, factor: np.ndarray) -> Program:
    if (unit == 1).all() and (factor == 1).all():
        return program
    terms, padded = program.terms, np.append(unit, 1.0)
    terms = replace(terms, weight=terms.weight * factor[terms.row] * padded[terms.i] * padded[terms.j])
    return replace(
        program,
        terms=terms.with_variables(unit, np.zeros(len(unit))),
        row_low=program.row_low * factor,
        row_high=program.row_high * factor,
        low=program.low / unit,
        high=program.high / unit,
        zero=None if program.zero is None else program.zero / unit,
    )
