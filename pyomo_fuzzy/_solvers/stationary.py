"""The optimality conditions of a QP with some sides taken for equalities, as a dense or a sparse linear system.

The QP minimises ``x'Hx / 2 + rows[0] @ x``, and its multipliers w have ``w[0] = 1``. The conditions ask for the slope
``H x + rows' w`` to be 0 in each free variable, and for ``rows @ x`` to be at its limit in each tight row. A nudge on
the diagonal keeps the system regular where sides repeat each other. Every array has a first index for the scenario.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
import qdldl
from scipy import sparse

from .._program.problem import Pattern, Problem

_SPARE_ROWS = 50  # tight rows beyond the columns: more cannot all stay so, and would make a dense system vast
_DENSE_NUDGE = 1e-14
_SPARSE_NUDGE = 1e-8  # larger, as that factorisation does not pivot. The next step takes its error away


class Conditions(ABC):
    """`row_low` and `row_high` are the rows' limits, less their constants."""

    row_low: np.ndarray
    row_high: np.ndarray

    @abstractmethod
    def at(self, x: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The slope of each variable, and the value of each row."""

    @abstractmethod
    def solve(
        self, x: np.ndarray, weights: np.ndarray, free: np.ndarray, tight: np.ndarray, limits: np.ndarray
    ) -> bool:
        """Move the free variables and the tight rows' multipliers, in place. False if that cannot be done."""

    @abstractmethod
    def take(self, which: np.ndarray) -> Conditions:
        """For some of the scenarios."""

    def _misses(self, x: np.ndarray, weights: np.ndarray, unknown: np.ndarray, limits: np.ndarray) -> np.ndarray:
        slope, body = self.at(x, weights)
        return np.where(unknown, np.hstack((-slope, limits - body)), 0.0)


def times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return np.einsum("kij,kj->ki", matrices, vectors)


@dataclass
class Dense(Conditions):
    hessian: np.ndarray
    rows: np.ndarray
    row_low: np.ndarray
    row_high: np.ndarray

    @classmethod
    def of(cls, shape: Problem, constant: np.ndarray, linear: np.ndarray, quadratic: np.ndarray) -> Dense:
        pattern, count, size = shape.pattern, len(constant), len(shape.low)
        rows, half = np.zeros((count, pattern.n_rows, size)), np.zeros((count, size, size))
        rows[:, pattern.row, pattern.column], half[:, pattern.q_i, pattern.q_j] = linear, quadratic
        return cls(half + half.transpose(0, 2, 1), rows, shape.row_low - constant, shape.row_high - constant)

    def take(self, which: np.ndarray) -> Dense:
        return Dense(self.hessian[which], self.rows[which], self.row_low[which], self.row_high[which])

    def at(self, x: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return times(self.hessian, x) + times(self.rows.transpose(0, 2, 1), weights), times(self.rows, x)

    def solve(
        self, x: np.ndarray, weights: np.ndarray, free: np.ndarray, tight: np.ndarray, limits: np.ndarray
    ) -> bool:
        unknown = np.hstack((free, tight))
        columns, rows = np.flatnonzero(free.any(axis=0)), np.flatnonzero(tight.any(axis=0))
        somewhere, size = unknown.any(axis=0), len(columns)
        if len(rows) > x.shape[1] + _SPARE_ROWS:
            return False
        right, unknown = self._misses(x, weights, unknown, limits)[:, somewhere], unknown[:, somewhere]
        system, diagonal = np.zeros((*right.shape, right.shape[1])), np.arange(right.shape[1])
        system[:, :size, :size] = self.hessian[:, columns[:, None], columns]
        system[:, size:, :size] = self.rows[:, rows[:, None], columns]
        system[:, :size, size:] = system[:, size:, :size].transpose(0, 2, 1)
        # What is unknown in some scenarios only has the equation ``1 * step = 0`` in the others.
        system *= unknown[:, :, None] & unknown[:, None, :]
        system[:, diagonal, diagonal] += np.where(unknown, np.where(diagonal < size, _DENSE_NUDGE, -_DENSE_NUDGE), 1.0)
        try:
            step = np.linalg.solve(system, right[:, :, None])[:, :, 0]
        except np.linalg.LinAlgError:
            return False
        x[:, columns] += step[:, :size]
        weights[:, rows] += step[:, size:]
        return True


class OneDense(Dense):
    """For one scenario at a time. Only the cells that differ from the last one's are written."""

    def __init__(self, pattern: Pattern) -> None:
        size = pattern.n_columns
        self.hessian, self.rows = np.zeros((1, size, size)), np.zeros((1, pattern.n_rows, size))
        self._linear, self._quadratic = np.zeros(len(pattern.row)), np.zeros(len(pattern.q_row))

    def load(self, problem: Problem) -> OneDense:
        pattern, at = problem.pattern, np.flatnonzero(problem.quadratic != self._quadratic)
        i, j = pattern.q_i[at], pattern.q_j[at]
        self.hessian[0, i, j] = self.hessian[0, j, i] = problem.quadratic[at] * np.where(i == j, 2.0, 1.0)
        at = np.flatnonzero(problem.linear != self._linear)
        self.rows[0, pattern.row[at], pattern.column[at]] = problem.linear[at]
        self._linear, self._quadratic = problem.linear, problem.quadratic
        self.row_low, self.row_high = _limits(problem)
        return self


def _limits(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    return (problem.row_low - problem.constant)[None], (problem.row_high - problem.constant)[None]


class Sparse(Conditions):
    """For one scenario at a time. The system keeps all its cells whatever is tight, so it is ordered only once."""

    def __init__(self, pattern: Pattern) -> None:
        self._size, cross = pattern.n_columns, pattern.q_i != pattern.q_j
        diagonal = np.arange(pattern.n_columns + pattern.n_rows)
        # Above the diagonal of [[H, rows'], [rows, 0]]: where each cell's value comes from, and where it lies.
        i = np.concatenate((pattern.q_i[cross], pattern.column, diagonal))
        j = np.concatenate((pattern.q_j[cross], self._size + pattern.row, diagonal))
        upper = sparse.csc_matrix((np.arange(1.0, len(i) + 1), (i, j)), shape=(len(diagonal),) * 2)
        self._cross, self._squares = np.flatnonzero(cross), np.flatnonzero(~cross)
        self._source = upper.data.astype(int) - 1
        self._i, self._j, self._on_diagonal = i[self._source], j[self._source], upper.indptr[1:] - 1
        self._upper, self._lower, self._system = upper, upper.T, upper.copy()
        self._squared = pattern.q_i[self._squares]
        self._sign = np.where(diagonal < self._size, 1.0, -1.0)
        self._factors: Any = None

    def load(self, problem: Problem) -> Sparse:
        self._diagonal, self._unknown = np.zeros(len(self._sign)), np.zeros(0, bool)
        self._diagonal[self._squared] = 2 * problem.quadratic.take(self._squares)
        values = np.concatenate((problem.quadratic.take(self._cross), problem.linear, np.zeros(len(self._sign))))
        self._upper.data = self._lower.data = values.take(self._source)
        self.row_low, self.row_high = _limits(problem)
        return self

    def take(self, which: np.ndarray) -> Sparse:
        return self

    def at(self, x: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        both = np.append(x, weights)
        product = self._upper @ both + self._lower @ both + self._diagonal * both
        return product[None, : self._size], product[None, self._size :]

    def solve(
        self, x: np.ndarray, weights: np.ndarray, free: np.ndarray, tight: np.ndarray, limits: np.ndarray
    ) -> bool:
        unknown = np.append(free, tight)
        if not (np.array_equal(unknown, self._unknown) or self._factorise(unknown)):
            return False
        step = self._factors.solve(self._misses(x, weights, unknown, limits)[0])
        x += step[: self._size]
        weights += step[self._size :]
        return True

    def _factorise(self, unknown: np.ndarray) -> bool:
        self._system.data = self._upper.data * (unknown.take(self._i) & unknown.take(self._j))
        self._system.data[self._on_diagonal] = self._diagonal + self._sign * np.where(unknown, _SPARSE_NUDGE, 1.0)
        try:
            if self._factors is None:
                self._factors = qdldl.Solver(self._system, upper=True)
            else:
                self._factors.update(self._system, upper=True)
        except (RuntimeError, ValueError):
            return False
        self._unknown = unknown
        return True
