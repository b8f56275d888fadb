"""A plan for every choice of sides: one base plan, plus one move for each side that is flipped.

The base plan keeps a *first* side of each two-sided row. A choice that flips some of them gets the base plan plus the
moves of those rows. A *guard* is a limit ``g'x <= h``, of a row or of a variable. A move m *loads* it by
``max(0, g'm)``, and the guard holds in every choice if the base plan leaves room for the loads of all moves.

A two-sided row is two guards, with two exceptions for its own move. That puts no load on the first side, which is
dropped whenever the move is made. And it counts in full on the flipped side, which is asked for only then. Each move
keeps the crisp equalities on its own.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._program.builder import Builder
from .._program.problem import Problem
from .._program.robust import Robust
from .._program.tolerances import FEASIBLE, ROUNDING, UNPRICED

_MOST_HINTS = 3


class Guards:
    """The counterpart as ``matrix @ x <= limit`` and ``equalities @ x == equal_to``.

    Guard 0 is the objective's slope at the anchor. Those of rows follow, and those of variables come last. A variable
    that is `still` has equal limits, and no guard.
    """

    def __init__(self, robust: Robust, upper_first: np.ndarray, anchor: np.ndarray) -> None:
        self.problem = problem = robust.problem
        rows, (low, high) = problem.matrix(), problem.limits()
        self.still, equal = problem.low == problem.high, low == high
        self.equalities, self.equal_to = rows[equal], low[equal]

        above, below = (np.flatnonzero(np.isfinite(limit) & ~equal) for limit in (high, low))
        self.capped = np.flatnonzero(np.isfinite(problem.high) & ~self.still)
        self.floored = np.flatnonzero(np.isfinite(problem.low) & ~self.still)
        unit, objective = sparse.identity(len(anchor), format="csr"), sparse.csr_matrix(_slope(problem, anchor))
        parts = objective, rows[above], -rows[below], unit[self.capped], -unit[self.floored]
        self.matrix = sparse.vstack(parts, format="csr")
        self.limit = np.r_[np.inf, high[above], -low[below], problem.high[self.capped], -problem.low[self.floored]]
        self.n_rows = 1 + len(above) + len(below)

        upper = 1 + np.searchsorted(above, robust.upper - 1)  # `rows` has none for the objective
        lower = 1 + len(above) + np.searchsorted(below, robust.lower - 1)
        self.first, self.flipped = np.where(upper_first, upper, lower), np.where(upper_first, lower, upper)

    def builder(self) -> tuple[Builder, np.ndarray, np.ndarray]:
        """(the problem of a base plan, its columns, the row of each guard).

        The limits of the variables that move are rows there, which then take the whole price.
        """
        problem, terms = self.problem, self.problem.terms()
        builder = Builder(terms.graph)
        limits = np.where(self.still, problem.low, -np.inf), np.where(self.still, problem.high, np.inf)
        base, rows = builder.columns(len(self.still), *limits), builder.rows(len(self.limit) - 1, high=self.limit[1:])
        builder.extend(terms[terms.row == 0])
        builder.add_matrix(rows, self.matrix[1:], base)
        builder.add_matrix(builder.rows(len(self.equal_to), self.equal_to, self.equal_to), self.equalities, base)
        return builder, base, np.append(0, rows)

    def loads(self, moves: sparse.csr_matrix, owner: np.ndarray) -> sparse.coo_matrix:
        """[move, guard], where `owner` is the two-sided row of each move."""
        change = (moves @ self.matrix.T).tocoo()
        on_first, on_flipped = (change.col == side[owner[change.row]] for side in (self.first, self.flipped))
        counts = on_flipped | ((change.data > 0) & ~on_first)
        return sparse.coo_matrix((change.data[counts], (change.row[counts], change.col[counts])), change.shape)


class Rule(NamedTuple):
    base: np.ndarray
    moves: sparse.csr_matrix  # [two-sided row, column]
    prices: np.ndarray  # of the guards

    def worst_value(self, guards: Guards) -> float:
        """The greatest objective of any choice, or inf if the rule breaches a row. No solver's word is taken here.

        With the Hessian Q, two moves that are both made add ``m[k]'Q m[l] / 2``. That is charged to move k if it is
        positive. What rounding leaves of a breach is charged at its guard's price.
        """
        problem, base, moves = guards.problem, self.base, self.moves
        breach = np.maximum(guards.matrix @ base + _totals(self._loads(guards)) - guards.limit, 0.0)
        drift = np.abs(guards.equalities @ base - guards.equal_to) + _totals(abs(moves @ guards.equalities.T))
        size = np.abs(base) + _totals(abs(moves))
        for rows, excess in ((guards.matrix, breach), (guards.equalities, drift)):
            if not (excess <= _room(abs(rows), size, guards.still)).all():
                return math.inf
        rise = moves @ _slope(problem, base)
        if not problem.is_linear:
            rise += _totals((moves @ problem.full_hessian() @ moves.T).maximum(0)) / 2
        return float(problem.rows(base)[0][0] + np.maximum(rise, 0.0).sum() + self.prices @ breach)

    def hardest_flips(self, guards: Guards) -> list[np.ndarray]:
        """For each of the guards that cost most, the flips that load it. Such a choice may have no plan."""
        loads = self._loads(guards).tocsc()
        cost = self.prices * _totals(abs(loads))
        return [loads[:, k].toarray().ravel() != 0 for k in np.argsort(-cost)[:_MOST_HINTS] if cost[k] > 0]

    def _loads(self, guards: Guards) -> sparse.coo_matrix:
        return guards.loads(self.moves, np.arange(self.moves.shape[0]))


def _room(rows: sparse.csr_matrix, size: np.ndarray, still: np.ndarray) -> np.ndarray:
    """As `Problem.room` for a plan without multipliers. A still variable may be a held integer beside a big-M."""
    moving = rows @ sparse.diags(1.0 * ~still)
    one_unit = np.minimum(moving.max(axis=1).toarray().ravel(), 1.0)
    return UNPRICED * (moving @ size) + FEASIBLE / 10 * one_unit + ROUNDING * (rows @ size)


def _slope(problem: Problem, x: np.ndarray) -> np.ndarray:
    return problem.cost() + problem.full_hessian() @ x


def _totals(matrix: sparse.spmatrix) -> np.ndarray:
    return np.asarray(matrix.sum(axis=0)).ravel()
