"""Choosing the sides of many fuzzy equalities at once: one binary each, in the robust counterpart's dual."""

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
    """Minimises the negative of the dual objective, where `scale` multiplies the primal objective.

    The multiplier `net` of a two-sided row is ``plus - minus``, and only one of those may be positive.
    At a scale of zero, a positive dual value is Farkas' proof that some scenario has no plan.
    """

    def __init__(self, primal: Problem, upper: np.ndarray, lower: np.ndarray, plans: Box) -> None:
        self._builder = builder = Builder(primal.pattern.curves.graph)
        matrix, (low, high), size = primal.matrix(), primal.limits(), len(primal.low)
        upper, lower, balance = upper - 1, lower - 1, builder.rows(size, 0.0, 0.0)

        def add(rows: sparse.csr_matrix, columns: np.ndarray, cost: np.ndarray | float) -> np.ndarray:
            entries = rows.tocoo()
            live = entries.data != 0
            builder.add(balance[entries.col[live]], entries.data[live], columns[entries.row[live]])
            builder.add(0, cost, columns)
            return columns

        self.scale = add(sparse.csr_matrix(primal.cost()), builder.columns(1, 1.0, 1.0), -primal.constant[0])
        single = ~np.isin(np.arange(len(low)), np.r_[upper, lower])
        for rows, least, most in (
            (matrix[single], low[single], high[single]),
            (sparse.identity(size, format="csr"), primal.low, primal.high),
        ):
            equal, below, above = least == most, np.isfinite(least), np.isfinite(most)
            add(rows[above], builder.columns(int(above.sum()), np.where(equal, -np.inf, 0.0)[above]), most[above])
            add(-rows[below & ~equal], builder.columns(int((below & ~equal).sum())), -least[below & ~equal])
        spread = (matrix[upper] - matrix[lower]) / 2
        self.net = add((matrix[upper] + matrix[lower]) / 2, builder.columns(len(upper), -np.inf), 0.0)
        self._plus = add(spread, builder.columns(len(upper)), high[upper])
        self._minus = add(spread, builder.columns(len(upper)), -low[lower])
        rows = builder.rows(len(upper), 0.0, 0.0)
        builder.add(rows[:, None], [1.0, -1.0, 1.0], np.stack((self.net, self._plus, self._minus), axis=1))

        self.quadratic = bool(primal.quadratic.any())
        if self.quadratic:  # Wolfe's dual, in which the plan is one that is optimal
            pattern, extra = primal.pattern, size - len(plans[0])
            x = builder.columns(size, np.r_[plans[0], np.zeros(extra)], np.r_[plans[1], np.zeros(extra)])
            builder.add(0, primal.quadratic, x[pattern.q_i], x[pattern.q_j])
            builder.add(balance[pattern.q_i], primal.quadratic, x[pattern.q_j])
            builder.add(balance[pattern.q_j], primal.quadratic, x[pattern.q_i])

    def multiplier_bounds(self, engine: Engine, clock: Clock) -> Box | None:
        """Finite bounds on each net multiplier, by propagation and then by LP, or None."""
        program = self._builder.program()
        bounds = implied_bounds(program, (NOTHING, NOTHING))
        low, high = bounds[0][self.net], bounds[1][self.net]
        base = program.at(NOTHING).without_objective()
        stop = base.pattern.starts[1]
        for sign, ends in ((1.0, low), (-1.0, high)):
            for k in np.flatnonzero(np.isinf(ends)):
                linear = base.linear.copy()
                linear[np.searchsorted(base.pattern.column[:stop], self.net[k])] = sign
                ends[k] = sign * engine.solve(replace(base, linear=linear), clock).floor
                if not math.isfinite(ends[k]):
                    return None
        return low, high

    def with_choices(self, bounds: Box, scale: tuple[float, float] = (1.0, 1.0), target: float = 0.0) -> Problem:
        """The mixed-integer problem, whose last columns are the choices. `target` is charged at the scale."""
        builder = Builder.like(program := self._builder.program())
        builder.extend(program.terms)
        builder.low[self.net], builder.high[self.net] = bounds
        builder.high[self._plus], builder.high[self._minus] = np.maximum(bounds[1], 0), np.maximum(-bounds[0], 0)
        builder.low[self.scale], builder.high[self.scale] = scale
        builder.add(0, target, self.scale)
        either(builder, self._plus, self._minus)
        return builder.program().at(NOTHING)
