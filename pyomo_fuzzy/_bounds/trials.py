"""Trying scenarios one by one, and keeping the most extreme."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from .._program.jumps import Jump, jumps_in, onto_near_jumps
from .._program.scenarios import Scenarios
from .._program.tolerances import JUMP, SETTLED
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .._solvers.outcome import Outcome
from . import tangent, within
from .found import Found
from .solved import Solved, is_at_jump

_INSIDE_THE_GAP = 0.999  # so that rounding cannot leave a settled end just outside it


class Trials:
    """`engine` solves the user's scenarios, and `helper` the problems that a search makes up.

    With `skip`, a scenario that has no plan does not count. At the relative `gap`, the end is good enough. If this
    program `restricts` another, its worst end is of use only as a bound on that one's.
    """

    def __init__(
        self,
        solved: Solved,
        scenarios: Scenarios,
        worst: bool,
        engine: Engine,
        skip: bool = False,
        gap: float = 0.0,
        restricts: Trials | None = None,
    ) -> None:
        self.program, self.scenarios, self.worst, self.skip = solved.program, scenarios, worst, skip
        self.engine, self.solved, self.gap, self.restricts = engine, solved, gap, restricts
        self.found = Found.nothing(worst)
        self.jump = -math.inf  # a value up to which ends are approached at a jump, and cannot be proven

    @cached_property
    def helper(self) -> Engine:
        """A best end's bound is the floor of one problem, which need be no sharper than the gap."""
        if self.restricts:
            return self.engine
        return Engine(gap=0.0 if self.worst else self.gap)

    @cached_property
    def _jumps(self) -> list[Jump]:
        return jumps_in(self.program.terms, self.scenarios.hull)

    @property
    def good_enough(self) -> bool:
        """Whether the bound is within the user's gap, or no tighter one would help the end that this restricts."""
        found, other = self.found, self.restricts
        if other and (other.settles(found.bound.value) or (found.sure and found.value >= other.found.bound.value)):
            return True
        return self.gap > 0 and found.is_within(self.gap)

    def attempt(self, p: np.ndarray, clock: Clock, mend: bool = True) -> Outcome:
        """Solve a scenario, and keep it if it is the most extreme so far and its value is beyond doubt.

        A corner is the user's own data, and stands. A scenario that a search made up often lies at the very edge of
        those that admit some plan, where a solver's tolerance decides the value.
        """
        beside_jumps = self.scenarios.links is not None and self._jumps
        if (kept := (within.strictly_inside if beside_jumps else within.inside)(self.scenarios, p)) is None:
            return Outcome("unproven", message="no scenario was found that the budgets and the couplings keep")
        p = kept
        outcome = self.solved.within(self.scenarios, p, self.engine, clock)
        found = Found.at(self.worst, p, outcome)
        if not found.beats(self.found) or (self.skip and found.value == math.inf):
            return outcome
        if not self.scenarios.is_corner(p):
            plain = onto_near_jumps(self.program.terms.graph, self._jumps, p, self.scenarios)
            if not np.array_equal(plain, p):
                self.attempt(plain, clock, mend=False)
                return outcome
            if mend and outcome.x is not None and (self.skip or not self.worst):
                inside = tangent.mended(self.program, self.scenarios, p, outcome.x, self.helper, clock)
                if inside is None:
                    return outcome
                if not np.array_equal(inside, p):
                    return self.attempt(inside, clock, mend=False)
            if self.worst and found.sure and is_at_jump(self.program.at(p), outcome, self.helper, clock):
                if found.x is not None:
                    self.jump = max(self.jump, found.value + JUMP * (abs(found.value) + found.unit))
                return outcome
        self.found = self.found.with_scenario_of(found)
        return outcome

    def learn_from(self, other: Found, clock: Clock) -> None:
        """From the search of another problem in the same entries: try its scenario, or share its fault."""
        if other.fault:
            self.found = self.found.refuted(other.fault)
        elif other.p is not None:
            self.attempt(other.p, clock)

    def recall(self) -> None:
        """Take over what the work on other ends has shown."""
        if known := self.solved.known(self.scenarios):
            self.found = self.found.with_scenario_of(known).with_bound(known.bound)

    def outside(self, p: np.ndarray, clock: Clock) -> Outcome:
        """Solve a scenario that the links may not keep, so that it can serve a bound only."""
        return self.solved.solve(p, self.engine, clock)

    def confirm(self, p: np.ndarray, x: np.ndarray, clock: Clock) -> None:
        """Try a scenario that came with a plan, whose columns lead `x`, out of a larger problem."""
        inside = tangent.mended(self.program, self.scenarios, p, x[: self.program.n_columns], self.helper, clock)
        self.attempt(p if inside is None else inside, clock)

    def settles(self, bound: float) -> bool:
        """Whether a bound on the worst end leaves no room, beyond the gap, for a scenario worse than that in hand."""
        if self.restricts and self.restricts.settles(bound):
            return True
        value = self.found.value
        room = max(SETTLED * max(abs(value), self.found.unit), _INSIDE_THE_GAP * self.gap * abs(value))
        room = 0.0 if math.isinf(value) else room
        return self.found.sure and bound <= value + room

    def slope(self, p: np.ndarray, outcome: Outcome, clock: Clock) -> np.ndarray:
        return self.solved.slope(self.found, p, outcome, self.helper, clock)
