"""Entries that occur only in the objective, and linearly: the optimum is concave in them, for any model.

Each plan gives a plane that lies above it, so cutting planes close in on the worst end.
"""

import numpy as np

from ..._program.builder import Builder
from ..._program.structure import Structure
from ..._program.terms import NOTHING
from ..._solvers.clock import Clock
from ..trials import Trials


class Planes:
    def __init__(self, trials: Trials, structure: Structure) -> None:
        self._trials, self._structure, self._entries = trials, structure, np.flatnonzero(structure.open)
        low, high = (end[self._entries] for end in structure.box)
        self._builder = builder = Builder(structure.program.terms.graph)
        self._p, self._height = builder.columns(len(low), low, high), builder.columns(1, -np.inf)
        builder.add(0, -1.0, self._height)

    @staticmethod
    def applies(structure: Structure) -> bool:
        return not len(structure.inner) and not structure.direct.row.any()

    def run(self, clock: Clock) -> None:
        trials, structure, builder = self._trials, self._structure, self._builder
        # A scenario lent by an inner cut has its monotone entries elsewhere, and its plane would lie too low.
        p = structure.middle if trials.found.p is None else np.clip(trials.found.p, *structure.box)
        uses, terms = structure.program.uses, structure.program.terms
        seen: set[bytes] = set()
        while clock.left() and p.tobytes() not in seen and not trials.settles(trials.found.bound):
            seen.add(p.tobytes())
            if (x := trials.attempt(p, clock).x) is None:
                return
            slope = np.bincount(uses.entry, uses.slopes.values(x, p), len(p))[self._entries]
            row = builder.rows(1, high=terms.values(x, p)[terms.row == 0].sum() - slope @ p[self._entries])
            builder.add(row, 1.0, self._height)
            builder.add(row, -slope, self._p)
            outcome = trials.helper.solve(builder.program().at(NOTHING), clock)
            if outcome.x is None:
                return
            trials.bound(-outcome.floor)
            p = structure.middle.copy()
            p[self._entries] = outcome.x[self._p]
