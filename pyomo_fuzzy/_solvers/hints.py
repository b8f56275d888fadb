"""LPs whose answers only suggest something that is checked elsewhere, so that they need no check and no fallback."""

import numpy as np

from .._program.problem import Problem
from . import catalogue
from .base import Kind
from .clock import Clock


class Hints:
    """Each solve starts from the last one."""

    def __init__(self) -> None:
        self._solver = catalogue.make("highs")

    def plan(self, problem: Problem, clock: Clock) -> np.ndarray | None:
        answer = self._solver.run(problem, Kind.of(problem, True), clock, again=False)
        return answer.x if answer.status == "optimal" else None
