"""An objective that nonlinear rows define, as in ``total == sum(q * x**2)``, put back in their place.

As written, that problem is not convex. Folded, it is often a convex QP.
"""

from dataclasses import replace

import numpy as np

from .._program.builder import Builder
from .._program.problem import Problem
from .certificates import linear_rows
from .outcome import Outcome


class Folded:
    """`problem` is None unless every nonlinear row defines a variable that only the objective uses.

    It ignores the bounds of those variables, so it is a relaxation.
    """

    def __init__(self, original: Problem) -> None:
        self._original, pattern, cost = original, original.pattern, original.cost()
        self.problem: Problem | None = None
        bent = ~linear_rows(original) & (np.arange(pattern.n_rows) > 0)
        alone = (np.bincount(pattern.jacobian[1], minlength=len(cost)) == 2) & (cost != 0) & ~original.integer
        at = np.flatnonzero(bent[pattern.row] & alone[pattern.column] & (original.linear != 0))
        self._rows, first = np.unique(pattern.row[at], return_index=True)
        self._columns, self._slopes = pattern.column[at[first]], original.linear[at[first]]
        self._weights = -cost[self._columns] / self._slopes
        self._limits = np.where(self._weights > 0, original.row_high[self._rows], original.row_low[self._rows])
        if original.sos or not 0 < len(self._rows) == bent.sum() or not np.isfinite(self._limits).all():
            return
        builder, terms, factor = Builder.like(original), original.terms(), np.ones(pattern.n_rows)
        terms, factor[self._rows] = terms[~np.isin(terms.i, self._columns)], self._weights
        builder.extend(
            replace(terms, row=np.where(bent[terms.row], 0, terms.row), weight=terms.weight * factor[terms.row])
        )
        builder.add(0, -self._weights * self._limits)
        builder.low[self._columns] = builder.high[self._columns] = 0.0
        builder.row_low[bent], builder.row_high[bent] = -np.inf, np.inf
        self.problem = builder.program().at(original.p)

    def unfolded(self, outcome: Outcome) -> Outcome | None:
        """What the folded problem's outcome says of the original, or None if it does not settle that."""
        if outcome.x is None:
            return outcome if outcome.status == "infeasible" else None
        original, x = self._original, outcome.x.copy()
        x[self._columns] = (self._limits - original.rows(x)[0][self._rows]) / self._slopes
        if not ((original.low <= x) & (x <= original.high)).all():
            return None
        if outcome.weights is not None:
            outcome.weights[self._rows] = self._weights
        return replace(outcome, x=x)
