"""The dual of the robust counterpart, in which one binary a row chooses a side.

For ``min c'x + x'Qx`` the dual has a column for each limit of a row or a variable, and a *balance* row for each
variable: its cost, plus the slopes of the rows times their multipliers, is zero. A quadratic objective brings the plan
back as columns, as in Wolfe's dual.

A two-sided row is a pair of rows in the counterpart, ``(a + s)'x <= high`` and ``(a - s)'x >= low``, with the
multipliers `plus` and `minus`. Their difference is `net`. A choice of sides lets only one of the two be positive.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from .._program.builder import Builder
from .._program.intervals import Box
from .._program.joint import either
from .._program.problem import Problem
from .._program.propagation import implied_bounds
from .._program.terms import NOTHING
from .._solvers.clock import Clock
from .._solvers.engine import Engine


class Dual:
    """Minimises the negative of the dual objective. The column `scale` multiplies the primal objective.

    At a scale of zero, a positive dual value is Farkas' proof that some choice of sides has no plan.
    """

    def __init__(self, primal: Problem, upper: np.ndarray, lower: np.ndarray, plans: Box) -> None:
        """`upper` and `lower` are the pairs of rows. `plans` are limits that an optimal plan keeps."""
        self._builder = builder = Builder(primal.pattern.curves.graph)
        matrix, (low, high), size = primal.matrix(), primal.limits(), len(primal.low)
        upper, lower = upper - 1, lower - 1  # the matrix has no row for the objective
        self._balance = builder.rows(size, 0.0, 0.0)
        self._scale = self._add_multipliers(sparse.csr_matrix(primal.cost()), -primal.constant[0], 1.0, 1.0)

        single = ~np.isin(np.arange(len(low)), np.r_[upper, lower])
        self._add_rows(matrix[single], low[single], high[single])
        self._add_rows(sparse.identity(size, format="csr"), primal.low, primal.high)

        middle, spread = (matrix[upper] + matrix[lower]) / 2, (matrix[upper] - matrix[lower]) / 2
        self._net = self._add_multipliers(middle, 0.0, -np.inf)
        self._plus = self._add_multipliers(spread, high[upper])
        self._minus = self._add_multipliers(spread, -low[lower])
        difference = builder.rows(len(upper), 0.0, 0.0)
        builder.add(difference[:, None], [1.0, -1.0, 1.0], np.stack((self._net, self._plus, self._minus), axis=1))

        self.quadratic = bool(primal.quadratic.any())
        if self.quadratic:
            self._add_plan(primal, plans)

    def _add_multipliers(
        self, rows: sparse.csr_matrix, limit: np.ndarray | float, low: np.ndarray | float = 0.0, high: float = np.inf
    ) -> np.ndarray:
        """A column for each of the primal rows ``rows @ x <= limit``."""
        columns, entries = self._builder.columns(rows.shape[0], low, high), rows.tocoo()
        live = entries.data != 0
        self._builder.add(self._balance[entries.col[live]], entries.data[live], columns[entries.row[live]])
        self._builder.add(0, limit, columns)
        return columns

    def _add_rows(self, rows: sparse.csr_matrix, low: np.ndarray, high: np.ndarray) -> None:
        """An equality has one free multiplier, and each other limit one that is not negative."""
        equal, above = low == high, np.isfinite(high)
        below = np.isfinite(low) & ~equal
        self._add_multipliers(rows[above], high[above], np.where(equal, -np.inf, 0.0)[above])
        self._add_multipliers(-rows[below], -low[below])

    def _add_plan(self, primal: Problem, plans: Box) -> None:
        """The counterpart's own added columns are in no square, so they need no value."""
        builder, pattern, added = self._builder, primal.pattern, np.zeros(len(primal.low) - len(plans[0]))
        x = builder.columns(len(primal.low), np.r_[plans[0], added], np.r_[plans[1], added])
        builder.add(0, primal.quadratic, x[pattern.q_i], x[pattern.q_j])
        builder.add(self._balance[pattern.q_i], primal.quadratic, x[pattern.q_j])
        builder.add(self._balance[pattern.q_j], primal.quadratic, x[pattern.q_i])

    def multiplier_limits(self, engine: Engine, clock: Clock) -> Box | None:
        """Finite limits on each net multiplier, by propagation and then by LP, or None."""
        program = self._builder.program()
        low, high = (end[self._net] for end in implied_bounds(program, (NOTHING, NOTHING)))
        polyhedron = program.at(NOTHING).without_objective()
        costs = polyhedron.pattern.column[: polyhedron.pattern.starts[1]]
        for sign, ends in ((1.0, low), (-1.0, high)):
            for k in np.flatnonzero(np.isinf(ends)):
                linear = polyhedron.linear.copy()
                linear[np.searchsorted(costs, self._net[k])] = sign
                ends[k] = sign * engine.solve(replace(polyhedron, linear=linear), clock).floor
                if not math.isfinite(ends[k]):
                    return None
        return low, high

    def with_choices(self, limits: Box, scale: tuple[float, float] = (1.0, 1.0), target: float = 0.0) -> Problem:
        """The mixed-integer problem, whose last columns are the choices. `target` is charged at the scale."""
        builder = Builder.like(program := self._builder.program())
        builder.extend(program.terms)
        builder.low[self._net], builder.high[self._net] = limits
        builder.high[self._plus], builder.high[self._minus] = np.maximum(limits[1], 0), np.maximum(-limits[0], 0)
        builder.low[self._scale], builder.high[self._scale] = scale
        builder.add(0, target, self._scale)
        either(builder, self._plus, self._minus)
        return builder.program().at(NOTHING)
