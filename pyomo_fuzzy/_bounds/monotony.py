"""Which entries are monotone over a set of scenarios. `proofs/monotone.py` has the argument.

The variables' signs come from their domains, their bounds, or the constraints, a second-order cone among them.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from .._program.cones import Cone, cones, with_norms
from .._program.directions import Directions, Sides, directions
from .._program.domains import restricting_rows
from .._program.habits import Moves, needed_sides
from .._program.intervals import Box
from .._program.program import Program
from .._program.propagation import implied_bounds
from .._program.scenarios import Scenarios
from .._program.squares import sharpened
from .._solvers.clock import Clock
from .rays import without_mended_sides


class Monotony:
    """Tries the cheap arguments first, and goes on only while some entry is open.

    What it finds holds for every subset of `scenarios`. `outer` is what is known of a set that holds this one.
    """

    def __init__(
        self, program: Program, scenarios: Scenarios, clock: Clock | None = None, outer: Monotony | None = None
    ) -> None:
        self.program, self.scenarios, self._outer, box = program, scenarios, outer, scenarios.hull
        self.sides: Sides = outer.sides if outer else Sides.of(program)
        sums = program.uses.slopes
        self.slopes = sums.ranges(outer.plans if outer else (program.low, program.high), box)
        self.directions = self._directions()
        moves = None
        if len(self._two_sided_rows()):
            moves = Moves(program, box)
            self.sides = needed_sides(program, box, moves, self.sides)
            self.directions = self._directions()
        if self.directions.open.any() and ((self.slopes[0] < 0) & (self.slopes[1] > 0)).any():
            self.slopes = sharpened(sums, sums.ranges(self.plans, box), self.plans, box, self.cones)
            self.directions = self._directions()
        if moves and not outer and len(rows := self._two_sided_rows()):
            self.sides = without_mended_sides(program, moves, self.sides, rows, clock or Clock())
            self.directions = self._directions()
        self.open = np.flatnonzero(self.directions.open)

    @property
    def settles_all(self) -> bool:
        """Whether each end is sure to be one scenario."""
        return not len(self.open) and self.scenarios.links is None

    @cached_property
    def plans(self) -> Box:
        """Bounds on the plans of all scenarios."""
        return implied_bounds(self.program, self.scenarios.hull, self._outer.plans if self._outer else None)

    @cached_property
    def cones(self) -> list[Cone]:
        return cones(self.program, self.plans) if self.program.pattern.q_row.any() else []

    @cached_property
    def relaxed(self) -> Program:
        """The program without the sides that never matter, and with cones as norms. No scenario's optimum changes.

        A row that loses both sides stays if it has no value at some plans: ``r == sqrt(y)`` still asks for y >= 0.
        """
        program, (above, below) = self.program, self.sides
        dropped = program.terms[~(above | below)[program.terms.row]]
        stays = np.zeros(program.n_rows, bool)
        stays[list(restricting_rows(dropped, (program.low, program.high), self.scenarios.hull))] = True
        above, below = above | stays, below | stays
        relaxed = replace(
            program,
            terms=program.terms[(above | below)[program.terms.row]],
            row_low=np.where(below, program.row_low, -np.inf),
            row_high=np.where(above, program.row_high, np.inf),
            bound_rows=0,
        )
        return with_norms(relaxed, [cone for cone in self.cones if above[cone.row] or below[cone.row]])

    def narrow(self, scenarios: Scenarios, worst: bool) -> tuple[Monotony, Scenarios]:
        """Fix the monotone entries of a subset at one end. Each that is fixed can settle others."""
        monotony, open_before = self, -1
        while True:
            scenarios = monotony.directions.narrow(scenarios, worst)
            if scenarios.n_open in (0, open_before):
                return monotony, scenarios
            monotony, open_before = Monotony(self.program, scenarios, outer=monotony), scenarios.n_open

    def _directions(self) -> Directions:
        return directions(self.program, self.slopes, self.sides, self.scenarios)

    def _two_sided_rows(self) -> np.ndarray:
        """The equalities and ranged rows that hold an open entry."""
        uses = self.program.uses
        if not self.directions.open.any():
            return uses.row[:0]
        return np.unique(uses.row[self.directions.open[uses.entry] & (self.sides.above & self.sides.below)[uses.row]])


class NoMonotony(Monotony):
    """For the range of a quantity. An entry that is monotone for the optimum may move the optimal plans either way."""

    def __init__(self, program: Program, scenarios: Scenarios) -> None:
        self.program, self.scenarios, self._outer = program, scenarios, None
        self.sides, self.open, nothing = Sides.of(program), np.flatnonzero(scenarios.open), np.zeros(0, bool)
        self.directions = Directions(scenarios.open, scenarios.open, nothing, nothing)

    @property
    def settles_all(self) -> bool:
        return False

    def narrow(self, scenarios: Scenarios, worst: bool) -> tuple[Monotony, Scenarios]:
        return self, scenarios
