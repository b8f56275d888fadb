"""A crisp problem as arrays: what a solver gets."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from . import intervals
from .tape import Tape
from .terms import Terms
from .tolerances import FEASIBLE, ROUNDING

_DENSE_SHARE = 0.3  # of the cells
_LONG = 10_000  # terms, from which it pays to build a sparse matrix for one product


class Sos(NamedTuple):
    """At most `order` of these columns are not zero, and those are neighbours."""

    order: int
    columns: tuple[int, ...]

    def breach(self, x: np.ndarray, tolerance: float) -> int | None:
        """The first column in use, if the plan breaks the constraint."""
        used = np.flatnonzero(np.abs(x[list(self.columns)]) > tolerance)
        return self.columns[used[0]] if len(used) and used[-1] - used[0] >= self.order else None


class Pattern:
    """Where a problem has coefficients. Terms are in order of their row, so the objective's come first."""

    def __init__(
        self, n_rows: int, n_columns: int, row: np.ndarray, i: np.ndarray, j: np.ndarray, curves: Terms
    ) -> None:
        """The slots (row, i, j) are the constants, then the linear terms, then the quadratic ones."""
        self.n_rows, self.n_columns, self.size = n_rows, n_columns, len(row)
        self._linear, self._quadratic = int((i < 0).sum()), int((j < 0).sum())
        self._constant_row = row[: self._linear]
        self.row, self.column = (index[self._linear : self._quadratic] for index in (row, i))
        self.q_row, self.q_i, self.q_j = row[self._quadratic :], i[self._quadratic :], j[self._quadratic :].copy()
        self.starts = np.searchsorted(self.row, np.arange(n_rows + 1))
        self.linear_runs, self.quadratic_runs = _runs(self.row), _runs(self.q_row)
        self.curves = curves
        self._slots = row, i
        self._shorter: dict[int, Pattern] = {}

    def first_rows(self, count: int) -> Pattern:
        """The pattern without its last rows, which are linear. It is the same object every time."""
        if count not in self._shorter:
            (row, i), j = self._slots, np.append(np.full(self._quadratic, -1), self.q_j)
            kept = row < count
            self._shorter[count] = Pattern(count, self.n_columns, row[kept], i[kept], j[kept], self.curves)
        return self._shorter[count]

    def split(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Slot values as (the constant of each row, linear coefficients, quadratic coefficients)."""
        constant = np.zeros((*values.shape[:-1], self.n_rows))
        constant[..., self._constant_row] = values[..., : self._linear]
        return constant, values[..., self._linear : self._quadratic], values[..., self._quadratic :]

    @property
    def is_dense(self) -> bool:
        """Whether full matrices serve a QP better than sparse ones."""
        return self.size > _DENSE_SHARE * self.n_columns * (self.n_columns / 2 + self.n_rows)

    @cached_property
    def elimination_work(self) -> float:
        """About the most operations that it takes to factorise a QP's conditions: those of a banded order."""
        first, size = self.starts[1], self.n_columns + self.n_rows
        i, j = np.append(self.q_i, self.column[first:]), np.append(self.q_j, self.n_columns + self.row[first:])
        graph = sparse.csr_matrix((np.ones(len(i), bool), (i, j)), shape=(size, size))
        place = np.argsort(reverse_cuthill_mckee(graph))
        # Each row takes part in every step from that of its first neighbour to its own.
        joins = np.arange(size)
        np.minimum.at(joins, np.maximum(place[i], place[j]), np.minimum(place[i], place[j]))
        front = np.cumsum(np.bincount(joins, minlength=size) - 1.0)
        return float((front**2).sum())

    @cached_property
    def compressed(self) -> tuple[np.ndarray, np.ndarray]:
        """(column, starts) of the linear terms, as the integers that SciPy takes without a copy."""
        kind = np.int32 if max(self.size, self.n_columns) < 2**31 else np.int64
        return self.column.astype(kind), self.starts.astype(kind)

    @cached_property
    def curve_tape(self) -> Tape:
        return Tape(self.curves.graph, self.curves.node)

    @cached_property
    def curve_slopes(self) -> tuple[np.ndarray, Terms]:
        """(column, terms): the slopes of the curves, unweighted, with the curve's number as the row."""
        count = np.arange(len(self.curves))
        return Terms.of(self.curves.graph, count, 1.0, node=self.curves.node).derivative("var")

    @cached_property
    def jacobian(self) -> tuple[np.ndarray, np.ndarray]:
        """The (row, column) of each value of `Problem.jacobian`. A place may occur more than once."""
        row, column = self.bent
        return (np.append(self.row, row), np.append(self.column, column)) if len(row) else (self.row, self.column)

    @cached_property
    def bent(self) -> tuple[np.ndarray, np.ndarray]:
        """The same for the terms that are not linear."""
        if not (len(self.q_row) or len(self.curves)):
            return self.q_row, self.q_i
        column, slopes = self.curve_slopes
        rows = self.q_row, self.q_row, self.curves.row[slopes.row]
        return np.concatenate(rows), np.concatenate((self.q_i, self.q_j, column))

    @cached_property
    def is_bent(self) -> np.ndarray:
        """By column: whether it is in a term that is not linear."""
        return np.bincount(self.bent[1], minlength=self.n_columns) > 0


def _runs(row: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that have terms, and where each one's begin."""
    starts = np.flatnonzero(np.diff(row, prepend=-1))
    return row[starts], starts


@dataclass(eq=False)
class Problem:
    """Minimise row 0. A row is its constant, its linear and quadratic terms, and its weighted curves."""

    pattern: Pattern
    constant: np.ndarray
    linear: np.ndarray
    quadratic: np.ndarray
    curve_weight: np.ndarray
    p: np.ndarray  # the entry values, which the curves may hold
    row_low: np.ndarray
    row_high: np.ndarray
    low: np.ndarray
    high: np.ndarray
    integer: np.ndarray
    sos: tuple[Sos, ...] = ()
    bound_rows: int = 0
    zero: np.ndarray | None = None  # see `Program`

    @cached_property
    def discrete(self) -> bool:
        return bool(self.sos) or bool(self.integer.any())

    @cached_property
    def nonlinear(self) -> bool:
        """Whether the problem is more than a quadratic objective over linear rows."""
        return bool(self.curve_weight.any() or self.quadratic[self.pattern.q_row > 0].any())

    @cached_property
    def is_linear(self) -> bool:
        return not (self.quadratic.any() or self.curve_weight.any())

    def cost(self) -> np.ndarray:
        cost, stop = np.zeros(len(self.low)), self.pattern.starts[1]
        cost[self.pattern.column[:stop]] = self.linear[:stop]
        return cost

    def limits(self) -> tuple[np.ndarray, np.ndarray]:
        """The limits of the constraints, less their constants."""
        return (self.row_low - self.constant)[1:], (self.row_high - self.constant)[1:]

    def pressed(self, weights: np.ndarray) -> np.ndarray:
        """The limit of each row that its multiplier presses on, which may be infinite."""
        return np.where(weights > 0, self.row_high, self.row_low)

    def matrix(self) -> sparse.csr_matrix:
        """The linear coefficients of the constraints."""
        starts = self.pattern.starts[1:]
        arrays = self.linear[starts[0] :], self.pattern.column[starts[0] :], starts - starts[0]
        return sparse.csr_matrix(arrays, shape=(len(starts) - 1, len(self.low)))

    def weighted_columns(self, weights: np.ndarray, linear: np.ndarray | None = None) -> np.ndarray:
        """For each column: its linear coefficients, or these in their place, summed with their rows' weights."""
        pattern, linear = self.pattern, self.linear if linear is None else linear
        if len(linear) < _LONG:
            sums = np.bincount(pattern.column, linear * weights.take(pattern.row), len(self.low))
            return sums.astype(float, copy=False)  # with no terms, they are integers
        return sparse.csc_matrix((linear, *pattern.compressed), shape=(len(self.low), pattern.n_rows)) @ weights

    def hessian(self) -> sparse.csr_matrix:
        """The upper triangle of Q, where the objective's quadratic terms are x'Qx / 2."""
        pattern, size = self.pattern, len(self.low)
        stop = np.searchsorted(pattern.q_row, 1)
        i, j = pattern.q_i[:stop], pattern.q_j[:stop]
        values = self.quadratic[:stop] * np.where(i == j, 2.0, 1.0)
        return sparse.csr_matrix((values, j, np.searchsorted(i, np.arange(size + 1))), shape=(size, size))

    def full_hessian(self) -> sparse.csr_matrix:
        """Q with both its triangles."""
        upper = self.hessian()
        return sparse.csr_matrix(upper + sparse.triu(upper, 1).T)

    @intervals.quiet
    def rows(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The value of each row at a plan, and the summed size of the terms that make it up."""
        pattern = self.pattern
        value, size = self.constant.copy(), np.abs(self.constant)
        linear = x.take(pattern.column).astype(float, copy=False)
        parts = [(pattern.linear_runs, np.multiply(self.linear, linear, out=linear))]
        if len(self.quadratic):
            parts.append((pattern.quadratic_runs, self.quadratic * x.take(pattern.q_i) * x.take(pattern.q_j)))
        if len(self.curve_weight):
            curves = self.curve_weight * pattern.curve_tape.values(x, self.p)
            curves = np.where(self.curve_weight == 0, 0.0, curves)
            value += np.bincount(pattern.curves.row, curves, pattern.n_rows)
            size += np.bincount(pattern.curves.row, np.abs(curves), pattern.n_rows)
        for (filled, starts), terms in parts:
            value[filled] += np.add.reduceat(terms, starts)
            size[filled] += np.add.reduceat(np.abs(terms, out=terms), starts)
        return value, size

    def jacobian(self, x: np.ndarray) -> np.ndarray:
        """The slopes of all rows, at the places in `Pattern.jacobian`."""
        return np.append(self.linear, self.bent_slopes(x)) if len(self.pattern.bent[0]) else self.linear

    @intervals.quiet
    def bent_slopes(self, x: np.ndarray) -> np.ndarray:
        """Those of the terms that are not linear, at the places in `Pattern.bent`."""
        pattern = self.pattern
        parts = [self.quadratic * x.take(pattern.q_j), self.quadratic * x.take(pattern.q_i)]
        if len(self.curve_weight):
            slopes = pattern.curve_slopes[1]
            weight = self.curve_weight[slopes.row]
            parts.append(np.where(weight == 0, 0.0, weight * slopes.values(x, self.p)))
        return np.concatenate(parts)

    def largest_coefficients(self) -> np.ndarray:
        """Of each row. In a constraint those of integers, which may be big-Ms, count only if it has no others."""
        largest = self._extremes(np.maximum, 0.0, self.linear, self.quadratic)
        if not self.discrete:
            return largest
        smooth = self._extremes(np.maximum, 0.0, *self._smooth)
        return np.where((smooth > 0) & (np.arange(len(smooth)) > 0), np.maximum(smooth, FEASIBLE * largest), largest)

    def least_coefficients(self) -> np.ndarray:
        """Of each row, zeros aside; inf where it has none."""
        linear, quadratic = (np.where(each == 0, np.inf, each) for each in (self.linear, self.quadratic))
        return self._extremes(np.minimum, np.inf, linear, quadratic)

    def _extremes(self, pick: np.ufunc, start: float, linear: np.ndarray, quadratic: np.ndarray) -> np.ndarray:
        pattern, found = self.pattern, np.full(self.pattern.n_rows, start)
        for (filled, starts), values in ((pattern.linear_runs, linear), (pattern.quadratic_runs, quadratic)):
            found[filled] = pick(found[filled], pick.reduceat(np.abs(values), starts))
        live = self.curve_weight != 0
        pick.at(found, pattern.curves.row[live], np.abs(self.curve_weight[live]))
        return found

    @cached_property
    def _smooth(self) -> tuple[np.ndarray, np.ndarray]:
        """The linear and the quadratic coefficients, with zeros for the terms of integers alone."""
        pattern, whole = self.pattern, self.integer
        return self.linear * ~whole[pattern.column], self.quadratic * ~(whole[pattern.q_i] & whole[pattern.q_j])

    @cached_property
    def row_scale(self) -> np.ndarray:
        """The largest coefficient of each row, or 1 where that is larger or the row has none."""
        largest = self.largest_coefficients()
        return np.where(largest > 0, np.minimum(largest, 1.0), 1.0)

    def room(self, x: np.ndarray, share: float = FEASIBLE, sizes: np.ndarray | None = None) -> np.ndarray:
        """By how much a plan may breach each row: `share` of its continuous terms, and of one unit of a variable.

        The unit is the program's, which `units.py` keeps from loosening a row. Integers are whole and constants are
        given, so their terms add only what rounding takes. That is why a big-M does not widen the room. Nor does an
        origin of ours: a variable counts from there or from the user's, whichever is nearer. `sizes` are those of
        `rows(x)`, if they are at hand.
        """
        sizes = self.rows(x)[1] if sizes is None else sizes
        smooth = replace(self, linear=self._smooth[0], quadratic=self._smooth[1]) if self.discrete else self
        terms = smooth.rows(x)[1] if self.discrete else sizes
        if self.zero is not None:
            as_written = x - np.append(self.zero, np.zeros(len(x) - len(self.zero)))
            if (nearer := np.abs(as_written) < np.abs(x)).any():
                terms = np.fmin(terms, smooth.rows(np.where(nearer, as_written, x))[1])
        return share * (terms - np.abs(self.constant) + self.row_scale) + ROUNDING * sizes

    def scaled(self, factor: np.ndarray) -> Problem:
        """The problem with each row multiplied by its factor, which is not negative."""
        pattern, kept = self.pattern, np.where(factor > 0, factor, 1.0)
        return replace(
            self,
            constant=self.constant * factor,
            linear=self.linear * factor[pattern.row],
            quadratic=self.quadratic * factor[pattern.q_row],
            curve_weight=self.curve_weight * factor[pattern.curves.row],
            row_low=np.where(factor > 0, self.row_low * kept, -np.inf),
            row_high=np.where(factor > 0, self.row_high * kept, np.inf),
        )

    def boxed(self, far: float) -> Problem:
        """The problem with every variable within `far` times the largest finite limit."""
        reach = far * (1 + np.abs(np.nan_to_num(np.r_[self.low, self.high], posinf=0, neginf=0)).max(initial=0))
        return replace(self, low=np.maximum(self.low, -reach), high=np.minimum(self.high, reach))

    def continuous(self) -> Problem:
        return replace(self, integer=np.zeros_like(self.integer), sos=())

    def without_objective(self) -> Problem:
        return self.scaled(np.minimum(np.arange(self.pattern.n_rows), 1.0))

    def terms(self) -> Terms:
        """The rows as terms again, to build another problem from. Curves keep their entries."""
        pattern, graph = self.pattern, self.pattern.curves.graph
        terms = Terms.join(
            [
                Terms.of(graph, np.arange(pattern.n_rows), self.constant),
                Terms.of(graph, pattern.row, self.linear, pattern.column),
                Terms.of(graph, pattern.q_row, self.quadratic, pattern.q_i, pattern.q_j),
                Terms.of(graph, pattern.curves.row, self.curve_weight, node=pattern.curves.node),
            ]
        )
        return terms[terms.weight != 0]
