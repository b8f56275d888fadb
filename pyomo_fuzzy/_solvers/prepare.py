"""Making a problem fit for a solver: fuzzy bounds become bounds, and tiny rows are scaled up."""

from dataclasses import replace

import numpy as np

from .._program.problem import Pattern, Problem
from .._program.tolerances import UNPRICED, WHOLE_LIMIT


class Prepared:
    """`problem` has the same plans as the original, and its objective is `factor[0]` times as large."""

    def __init__(self, original: Problem) -> None:
        self._original = problem = original
        self.unit = float(original.row_scale[0])
        # Solvers' tolerances are absolute. Powers of 16 scale exactly, and seldom change between levels.
        self.factor = 16.0 ** np.floor(np.log2(original.row_scale) / -4)
        low, high = original.low, original.high
        if original.bound_rows:
            self._first = first = original.pattern.n_rows - original.bound_rows
            self._column = original.pattern.column[original.pattern.starts[first] :]
            self._limits = tuple(limit[first - 1 :] for limit in original.limits())
            low, high = low.copy(), high.copy()
            np.maximum.at(low, self._column, self._limits[0])
            np.minimum.at(high, self._column, self._limits[1])
            problem = _first_rows(original, first)
            self.factor = self.factor[:first]
        if original.discrete:
            low = np.where(original.integer, np.ceil(low - WHOLE_LIMIT), low)
            high = np.where(original.integer, np.floor(high + WHOLE_LIMIT), high)
        self.crossed = np.flatnonzero(low > high)
        if len(self.crossed):
            self.crossed = self.crossed[(low - high > UNPRICED * np.abs(low))[self.crossed]]
            high = np.maximum(low, high)
        if low is not problem.low or high is not problem.high:
            problem = replace(problem, low=low, high=high)
        self.problem = problem.scaled(self.factor) if self.factor.max() > 1 else problem

    def weights(self, multipliers: np.ndarray, reduced_costs: np.ndarray) -> np.ndarray:
        """Multipliers for the rows of the original. A bound that presses hands its reduced cost to its row."""
        weights = multipliers * self.factor
        if self._original.bound_rows:
            reduced, problem = reduced_costs[self._column], self.problem
            at_low = (reduced > 0) & (self._limits[0] >= problem.low[self._column] - problem.integer[self._column])
            at_high = (reduced < 0) & (self._limits[1] <= problem.high[self._column] + problem.integer[self._column])
            weights = np.append(weights, np.where(at_low | at_high, -reduced, 0.0))
        return weights

    def crossed_weights(self) -> np.ndarray:
        """Weights on the fuzzy bounds of the first variable whose bounds cross."""
        weights = np.zeros(self._original.pattern.n_rows)
        if self._original.bound_rows:
            sign = np.where(np.isfinite(self._limits[1]), 1.0, -1.0)
            weights[self._first :] = sign * (self._column == self.crossed[0])
        return weights


def _first_rows(problem: Problem, count: int) -> Problem:
    pattern: Pattern = problem.pattern.first_rows(count)
    return replace(
        problem, pattern=pattern, constant=problem.constant[:count], linear=problem.linear[: len(pattern.row)],
        row_low=problem.row_low[:count], row_high=problem.row_high[:count], bound_rows=0,
    )  # fmt: skip
