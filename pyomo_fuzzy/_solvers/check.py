"""Checking a solver's answer against the problem itself."""

import math
from itertools import product

import numpy as np

from .._program.intervals import quiet
from .._program.problem import Problem
from .._program.tolerances import (
    CERTIFICATE,
    EXACT,
    FEASIBLE,
    JUMP,
    RESIDUE,
    ROUNDING,
    SHORT_SUM,
    UNPRICED,
    VAST_IN_A_CURVE,
    VAST_ROW,
    VAST_VARIABLE,
)
from .valleys import fall_along_valleys

_MOST_PROBED, _WAYS = 20, (1e4, 1e8, 1e12)


@quiet
def hinges_on_tiny_terms(problem: Problem, least: float) -> bool:
    """Whether coefficients that a solver takes for zero could change a row, or lower the objective."""
    pattern, reach = problem.pattern, np.maximum(np.abs(problem.low), np.abs(problem.high))
    at, q, curves = (
        np.flatnonzero((np.abs(each) <= least) & (np.abs(each) > RESIDUE))
        for each in (problem.linear, problem.quadratic, problem.curve_weight)
    )
    weight, column = problem.linear[at], pattern.column[at]
    gain = np.maximum(-weight * np.where(weight > 0, problem.low[column], problem.high[column]), 0.0)
    linear = np.where(pattern.row[at] == 0, gain, np.abs(weight) * reach[column])
    weight, i, j = problem.quadratic[q], pattern.q_i[q], pattern.q_j[q]
    quadratic = np.where((pattern.q_row[q] == 0) & (i == j) & (weight > 0), 0.0, np.abs(weight) * reach[i] * reach[j])
    effect = np.bincount(np.append(pattern.row[at], pattern.q_row[q]), np.append(linear, quadratic))
    return bool(len(curves) or (effect > FEASIBLE).any())


class Point:
    """A plan, put within its bounds and onto its integers, and what it is worth."""

    def __init__(self, problem: Problem, x: np.ndarray) -> None:
        if problem.discrete:
            x = np.where(problem.integer, np.round(x), x)
            for sos in problem.sos:
                if sos.breach(x, 0.0) is not None:
                    x[[k for k in sos.columns if abs(x[k]) <= FEASIBLE]] = 0.0
        self.x = np.minimum(np.maximum(x, problem.low), problem.high) + 0.0
        self._problem = problem
        self.rows, self._sizes = problem.rows(self.x)
        self.value = float(self.rows[0])

    @quiet
    def is_feasible(self, share: float = FEASIBLE, spare: float = 0.0) -> bool:
        """Whether each row holds to this share of its size, and `spare` of one unit of a variable."""
        problem = self._problem
        excess = np.maximum(problem.row_low - self.rows, self.rows - problem.row_high)
        room = problem.room(self.x, share, self._sizes) + spare * problem.row_scale
        if not (math.isfinite(self.value) and (excess <= room).all()):
            return False
        return all(sos.breach(self.x, 0.0) is None for sos in problem.sos)

    def stands_unpriced(self) -> bool:
        """Whether the plan holds well enough for an answer with no multipliers to say what a breach is worth."""
        return self.is_feasible(UNPRICED, spare=FEASIBLE)

    def runs_off(self, convex: bool) -> bool:
        """Whether the plan lies so far out that it is more likely a solver's last step towards infinity.

        In ``p * x == 1`` that comes early: the solver takes a p below its tolerance for zero.
        """
        problem, size = self._problem, np.abs(self.x)
        bent = problem.pattern.bent[1] if not convex else np.zeros(0, int)
        unlimited = np.isinf(np.where(self.x > 0, problem.high, problem.low))[bent]
        far_in_a_curve = (size[bent][unlimited] > VAST_IN_A_CURVE).any()
        return bool(far_in_a_curve or self._sizes.max() > VAST_ROW or size.max(initial=0) > VAST_VARIABLE)

    def is_beaten_far_out(self) -> bool:
        """Whether a better plan lies far along a variable of a curve that has no limit, or along all of them.

        SCIP calls x = 0 optimal for ``x**2 - x**3 / 1e7``. These probes find the plain cases of that, not all.
        """
        problem = self._problem
        bent = np.flatnonzero(problem.pattern.is_bent)
        for sign, limit in ((1.0, problem.high), (-1.0, problem.low)):
            free = bent[np.isinf(limit[bent])]
            directions = [[k] for k in free[:_MOST_PROBED]] + ([list(free)] if len(free) > 1 else [])
            for columns, way in product(directions, _WAYS):
                x = self.x.copy()
                x[columns] += sign * way
                far = Point(problem, x)
                lower = far.value + ROUNDING * far._sizes[0] < self.value - JUMP * (abs(self.value) + 1)
                if lower and far.is_feasible(ROUNDING):
                    return True
        return False

    def reduced_costs(self, multipliers: np.ndarray) -> np.ndarray:
        row, column = self._problem.pattern.jacobian
        return np.bincount(column, self._problem.jacobian(self.x) * multipliers[row], len(self.x))

    @quiet
    def duality_gap(self, multipliers: np.ndarray, noise_share: float) -> float:
        """How far the optimum of a convex problem can be from this plan's value, by weak duality.

        The gap has two parts. Each row's multiplier is charged for the row's distance from its limit. Each reduced cost
        is charged for its variable's way to the limit that it points to.

        That way may be infinite, so a reduced cost that is mere rounding is charged only for a way as long as the
        variable itself. Rounding is `noise_share` of its terms; or more in a variable whose curvature ends the gain,
        which in a QP is put to the test.
        """
        problem, x = self._problem, self.x
        limit = problem.pressed(multipliers)
        pressing = np.isfinite(limit)
        weights = np.where(pressing, multipliers, 0.0)
        weights[0] = 1.0
        gap = np.abs(weights * np.where(pressing, limit - self.rows, 0.0)).sum()

        row, column = problem.pattern.bent
        bent = problem.bent_slopes(x) * weights.take(row)
        if len(problem.curve_weight):  # a slope may be infinite in a row that does not press
            bent[weights[row] == 0] = 0.0
        reduced = problem.weighted_columns(weights)
        if len(bent):
            reduced += np.bincount(column, bent, len(x))
        at = np.flatnonzero(((reduced > 0) & (x > problem.low)) | (~(reduced >= 0) & (x < problem.high)))
        way = np.where(reduced[at] > 0, x[at] - problem.low[at], problem.high[at] - x[at])
        slope = np.abs(reduced[at])
        # Most often the full way to the bounds is cheap, even where it is long.
        if not (slope * way).sum() <= 1e-3 * EXACT * abs(self.value):
            is_bent, strict, lenient = problem.pattern.is_bent[at], np.array(CERTIFICATE), np.array(CERTIFICATE)
            if not (is_bent & (slope <= CERTIFICATE)).all():  # so much is forgiven in any curve
                strict, lenient = self._noise(weights, np.abs(bent), noise_share, at)
            way = np.where(slope <= lenient, np.minimum(way, np.maximum(np.abs(x[at]), 1)), way)
            if (is_bent & (slope > strict) & (slope <= lenient)).any() and not problem.nonlinear:
                gap += self._fall(reduced, weights, np.abs(bent), noise_share)
        gap += (slope * way).sum()
        return max(float(gap) - ROUNDING / 10 * float(self._sizes[0]), 0.0) if gap == gap else math.inf

    def _noise(
        self, weights: np.ndarray, bent: np.ndarray, noise_share: float, at: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """What rounding may leave of some reduced costs: strictly, and with all that may be forgiven.

        `bent` are the sizes of the nonlinear terms' slopes.
        """
        problem, pattern = self._problem, self._problem.pattern
        (row, column), is_bent, linear = pattern.bent, pattern.is_bent[at], np.abs(problem.linear)
        straight = problem.weighted_columns(np.abs(weights), linear)[at]
        curved = np.bincount(column, bent, len(self.x))[at] if len(bent) else 0.0
        steepest = float(np.maximum(linear[: pattern.starts[1]].max(initial=1), bent.max(initial=1, where=row == 0)))
        # In an LP one huge cost, such as a penalty, must not make the others' slopes pass for rounding.
        most = max(EXACT, RESIDUE * steepest) if problem.is_linear else math.inf
        # A column's own cost is no rounding, however small it is beside the others, unless a curve can end it.
        cost = np.where(is_bent, 0.0, np.abs(problem.cost()[at]))
        faint = np.minimum(min(CERTIFICATE * steepest, most), np.where(cost > RESIDUE, cost / 2, np.inf))
        strict = noise_share * straight + 8 * SHORT_SUM * curved + CERTIFICATE  # far down a valley, large slopes cancel
        return strict, np.where(is_bent, EXACT, noise_share) * (straight + curved) + faint

    def _fall(self, reduced: np.ndarray, weights: np.ndarray, bent: np.ndarray, noise_share: float) -> float:
        """The gain from slopes that were forgiven because a curve may end it. Only columns that nothing holds move."""
        columns = np.flatnonzero(self._problem.pattern.is_bent & (self._problem.low < self._problem.high))
        strict, lenient = self._noise(weights, bent, noise_share, columns)
        moves = np.abs(reduced[columns]) <= lenient
        return fall_along_valleys(self._problem, self.x, columns[moves], reduced[columns[moves]], strict[moves])
