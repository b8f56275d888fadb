"""LPs and convex QPs whose answers only suggest something that is checked elsewhere, so that they need no check."""

import numpy as np

from .._program.problem import Problem
from . import catalogue
from .base import Backend, Kind, is_small
from .clock import Clock


class Hints:
    """For problems of one class. Each solve starts from the last one."""

    def __init__(self) -> None:
        self._solver: Backend | None = None

    def optimum(self, problem: Problem, clock: Clock) -> tuple[np.ndarray, np.ndarray] | None:
        """(plan, multipliers)"""
        kind = Kind.of(problem, True)
        if self._solver is None:
            self._solver = catalogue.make(catalogue.defaults(kind)[0][0])
            self._solver.starts_inside = not is_small(problem)
        answer = self._solver.run(problem, kind, clock, again=False)
        if answer.status != "optimal" or answer.x is None or answer.multipliers is None:
            return None
        return answer.x, answer.multipliers

    def plan(self, problem: Problem, clock: Clock) -> np.ndarray | None:
        found = self.optimum(problem, clock)
        return None if found is None else found[0]
