"""Trying scenarios one by one, and keeping the most extreme."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._program.intervals import Box
from .._program.problem import Problem
from .._program.program import Program
from .._solvers.base import TOLERANCE
from .._solvers.clock import Clock
from .._solvers.engine import Engine, Outcome
from . import tangent
from .found import Found

_REMEMBERED = 2_000_000  # numbers held for scenarios already solved
_JUMP = 1e-4


class Trials:
    """`engine` solves the user's scenarios, and `helper` the problems that the search makes up.

    With `skip`, a scenario that has no plan does not count.
    """

    def __init__(self, program: Program, box: Box, worst: bool, engine: Engine, skip: bool = False) -> None:
        self.program, self.box, self.worst, self.skip = program, box, worst, skip
        self.engine, self.helper = engine, Engine()
        self.found = Found.nothing(worst, "")
        self.jump = -math.inf  # a value up to which ends are approached at a jump, and cannot be proven
        self._solved: dict[bytes, Outcome] = {}

    @cached_property
    def provable(self) -> bool:
        return self.engine.can_prove(self.engine.kind(self.program.at((self.box[0] + self.box[1]) / 2)))

    def attempt(self, p: np.ndarray, clock: Clock, mend: bool = True) -> Outcome:
        p = np.clip(p, *self.box)
        if (key := p.tobytes()) in self._solved:
            return self._solved[key]
        problem = self.program.at(p)
        outcome = self.engine.solve(problem, clock)
        if len(self._solved) * (len(p) + len(problem.low) + len(problem.constant)) > _REMEMBERED:
            self._solved.clear()
        if not outcome.stopped:
            self._solved[key] = outcome
        found = Found.at(self.worst, p, outcome, is_end=False)
        found.sure = found.sure and (outcome.proven or self.engine.can_prove(self.engine.kind(problem)))
        if found.beats(self.found) and not (self.skip and found.value == math.inf):
            if mend and outcome.x is not None and (self.skip or not self.worst) and not self._is_corner(p):
                inside = tangent.mended(self.program, self.box, p, outcome.x, self.helper, clock)
                if inside is None or not np.array_equal(inside, p):
                    return outcome if inside is None else self.attempt(inside, clock, mend=False)
            if self.worst and found.sure and self._is_at_jump(problem, outcome, clock):
                self.jump = max(
                    self.jump,
                    found.value + _JUMP * (abs(found.value) + found.unit) if found.x is not None else -math.inf,
                )
            else:
                self.found = self.found.with_scenario_of(found)
        return outcome

    def confirm(self, p: np.ndarray, x: np.ndarray, clock: Clock) -> None:
        """Try a scenario that came with a plan, whose columns lead `x`, out of a larger problem."""
        inside = tangent.mended(self.program, self.box, p, x[: self.program.n_columns], self.helper, clock)
        self.attempt(p if inside is None else inside, clock)

    def bound(self, bound: float) -> None:
        self.found = self.found.with_bound(bound)

    def conclude(self, clock: Clock) -> None:
        """Say why the worst end is not proven, in case it is not."""
        found = self.found
        found.stopped = not clock.left()
        if found.stopped:
            found.message = "time ran out"
        elif self.jump > found.value:
            found.message = "the optimum jumps here, so the end is approached but not reached"
        elif found.sure:
            found.message = "the bound could not be closed"

    def settles(self, bound: float) -> bool:
        """Whether a bound on the worst end leaves no room for a scenario that is worse than the one in hand."""
        value = self.found.value
        room = 0.0 if math.isinf(value) else 0.6 * TOLERANCE * max(abs(value), self.found.unit)
        return self.found.sure and bound <= value + room

    def slope(self, p: np.ndarray, outcome: Outcome, clock: Clock) -> np.ndarray:
        return tangent.lagrangian_slope(self.program, p, outcome.x, outcome.weights, self.helper, clock)

    def _is_corner(self, p: np.ndarray) -> bool:
        return bool(((p == self.box[0]) | (p == self.box[1])).all())

    def _is_at_jump(self, problem: Problem, outcome: Outcome, clock: Clock) -> bool:
        """Whether a much better plan misses this scenario only by a solver's tolerance.

        Another solver would then give another value. A corner is the user's own data, and stands.
        """
        if self._is_corner(problem.p) or (outcome.x is not None and self.engine.kind(problem).easy):
            return False
        size = problem.rows(np.clip(1.0, problem.low, problem.high) if outcome.x is None else outcome.x)[1]
        slack = 1.5 * TOLERANCE * (np.nan_to_num(size, posinf=0.0) + problem.row_scale)
        loose = replace(problem, row_low=problem.row_low - slack, row_high=problem.row_high + slack)
        return self.helper.solve(loose, clock).value < outcome.value - _JUMP * (size[0] + outcome.unit)
