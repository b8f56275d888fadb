"""Which entries are monotone over a box of scenarios."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from .._program.directions import Directions, Sides, directions
from .._program.habits import Moves, needed_sides
from .._program.intervals import Box
from .._program.program import Program
from .._program.propagation import implied_bounds
from .._program.squares import sharpened
from .._solvers.clock import Clock
from .rays import without_mended_sides


def is_point(box: Box) -> bool:
    return box[0] is box[1] or np.array_equal(*box)


class Monotony:
    """Tries the cheap arguments first, and goes on only while some entry is open.

    What it finds holds for every box inside `box`. `outer` is what is known of a box that holds this one.
    """

    def __init__(self, program: Program, box: Box, clock: Clock | None = None, outer: Monotony | None = None) -> None:
        self.program, self.box, self._outer = program, box, outer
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
            self.slopes = sharpened(sums, sums.ranges(self.plans, box), self.plans, box)
            self.directions = self._directions()
        if moves and not outer and len(rows := self._two_sided_rows()):
            self.sides = without_mended_sides(program, moves, self.sides, rows, clock or Clock())
            self.directions = self._directions()
        self.open = np.flatnonzero(self.directions.open)

    @cached_property
    def plans(self) -> Box:
        """Bounds on the plans of all scenarios."""
        return implied_bounds(self.program, self.box, self._outer.plans if self._outer else None)

    @cached_property
    def relaxed(self) -> Program:
        """The program without the sides that never matter. It has the same optimum in every scenario."""
        program, (above, below) = self.program, self.sides
        return replace(
            program,
            terms=program.terms[(above | below)[program.terms.row]],
            row_low=np.where(below, program.row_low, -np.inf),
            row_high=np.where(above, program.row_high, np.inf),
            bound_rows=0,
        )

    def narrow(self, box: Box, worst: bool) -> tuple[Monotony, Box]:
        """Fix the monotone entries of an inner box at one end. Each that is fixed can settle others."""
        monotony, count = self, -1
        while True:
            box = monotony.directions.narrow(box, worst)
            count, before = 0 if box[0] is box[1] else int(np.count_nonzero(box[0] < box[1])), count
            if count in (0, before):
                return monotony, box
            monotony = Monotony(self.program, box, outer=monotony)

    def _directions(self) -> Directions:
        return directions(self.program, self.slopes, self.sides, self.box)

    def _two_sided_rows(self) -> np.ndarray:
        """The equalities and ranged rows that hold an open entry."""
        uses = self.program.uses
        if not self.directions.open.any():
            return uses.row[:0]
        return np.unique(uses.row[self.directions.open[uses.entry] & (self.sides.above & self.sides.below)[uses.row]])
