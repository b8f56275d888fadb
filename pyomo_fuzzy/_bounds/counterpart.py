"""Solving the robust counterpart of a question, whole or with one side of each two-sided row."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._program.intervals import Box
from .._program.problem import Problem
from .._program.robust import Robust
from .._program.structure import Structure
from .._program.tolerances import EXACT, SLIVER
from .._solvers.clock import Clock
from .dual import Dual
from .trials import Trials


class Counterpart:
    """Tries the scenarios that the multipliers point to, and adds to `influence` where an entry's uses disagree."""

    def __init__(self, trials: Trials, structure: Structure, plans: Box, influence: np.ndarray) -> None:
        self.trials, self.structure, self._plans, self._influence = trials, structure, plans, influence
        self._highest = -math.inf
        self.multipliers_bounded = False  # set once that is shown
        self.paused: Iterator[float] | None = None  # the work of "affine", between two turns

    @cached_property
    def robust(self) -> Robust:
        return Robust(self.structure)

    @property
    def two_sided(self) -> int:
        """How many equalities and ranged rows hold an open entry."""
        return len(self.robust.upper)

    def value(self, problem: Problem, clock: Clock) -> float:
        """The value of a plan of this problem, or inf if none is found."""
        trials = self.trials
        outcome = trials.helper.solve(problem, clock)
        value = math.inf if math.isnan(outcome.value) else outcome.value
        if outcome.weights is not None and value > self._highest and not trials.settles(value):
            p, tension = self.robust.scenario(outcome.weights, outcome.x)
            self._highest = value
            np.maximum(self._influence, tension, out=self._influence)
            trials.attempt(p, clock)
        return value

    def value_of_sides(self, upper: np.ndarray, clock: Clock) -> float:
        return self.value(self.robust.keeping(upper), clock)

    def pressing_sides(self) -> np.ndarray:
        """The sides that press in the worst scenario so far, True for the upper: a good first choice."""
        weights = self.trials.found.weights
        return np.ones(self.two_sided, bool) if weights is None else weights[self.robust.upper] > 0

    def value_of_pressing_sides(self, clock: Clock) -> float:
        return self.value_of_sides(self.pressing_sides(), clock)

    def dual(self, with_objective: bool = True) -> Dual:
        """Wolfe's dual needs limits that an optimal plan of the counterpart keeps.

        Where each entry lies in one row, the worst choice of sides has the optimal plan of some scenario, which keeps
        the limits of all plans. Elsewhere a choice may be no scenario, and only the variables' own limits are sure.
        """
        robust, structure, program = self.robust, self.structure, self.structure.program
        limits = self._plans if structure.in_one_row[structure.open].all() else (program.low, program.high)
        problem = robust.problem if with_objective else robust.problem.without_objective()
        return Dual(problem, robust.upper, robust.lower, limits)

    def solve_dual(self, problem: Problem, clock: Clock, above: float = -math.inf) -> tuple[float, float]:
        """(a bound on the dual's value, the counterpart's value at the sides that it picks if it passes `above`)."""
        outcome = self.trials.helper.solve(problem, clock.share(0.9))
        if outcome.x is None or -outcome.value <= above:
            return -outcome.floor, -math.inf
        return -outcome.floor, self.value_of_sides(outcome.x[-self.two_sided :] > 0.5, clock)

    @cached_property
    def fuzzy_range(self) -> np.ndarray:
        """For each two-sided row, how far its entries move its limit; or one unit of a variable, if they do not."""
        problem, upper, lower = self.robust.problem, self.robust.upper, self.robust.lower
        moved, scale = np.abs(problem.constant[upper] - problem.constant[lower]), problem.row_scale[upper]
        return np.where(moved > 0, np.maximum(moved, 1e-3 * scale), scale)

    def always_has_a_plan(self, clock: Clock) -> bool:
        """Whether, with any choice of sides, some plan breaches them by no more than a sliver in all.

        By duality that least breach is the greatest value of the dual without an objective, with each multiplier
        limited to the price of a breach of its row.
        """
        asked = EXACT / 10  # a value that a solver tells from zero
        price = asked / (SLIVER * self.fuzzy_range)
        problem = self.dual(with_objective=False).with_choices((-price, price), scale=(0.0, 0.0))
        return self.solve_dual(problem, clock, asked / 2)[0] <= asked
