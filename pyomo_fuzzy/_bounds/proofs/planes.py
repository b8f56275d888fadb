"""planes: each known plan is a plane above the optimum.

Conditions. The end is the worst. The open entries occur only in the objective, and only as plain factors. The model
may be of any class.

Argument. All scenarios then have the same plans, and the objective of one plan is linear in the entries. The optimum
lies below each such plane, so the highest point under all of them is a bound. One LP finds it, and the plan of that
scenario is the next plane.
"""

import math

import numpy as np

from ..._program.builder import Builder
from ..._program.linked_columns import add_parts, tie_to_entries
from ..._program.terms import NOTHING
from ..._solvers.clock import Clock
from ..proof import Claim, Method
from ..question import Question


class Planes(Method):
    name = "planes"
    with_links = True
    resumes = True
    _builder: Builder | None = None

    def holds(self, question: Question) -> bool:
        return question.worst and not len(question.structure.inner) and not question.structure.direct.row.any()

    def pays(self, question: Question) -> bool:
        """In a convex model, one robust plan gives the same bound at once."""
        structure = question.structure
        return not question.depth and not (structure.easy and structure.linear[structure.open].all())

    def prove(self, question: Question, clock: Clock) -> Claim:
        """The LP's columns are the height, and for each open entry the share of its way from low to high."""
        trials, scenarios, program = question.trials, question.scenarios, question.program
        entries = np.flatnonzero(scenarios.open)
        height, shares, width = 0, 1 + np.arange(len(entries)), scenarios.width[entries]
        if self._builder is None:
            self._builder = Builder(program.terms.graph)
            self._builder.add(0, -1.0, self._builder.columns(1, -np.inf))
            self._builder.columns(len(entries), 0.0, 1.0)
            if scenarios.links is not None:
                parts, column = add_parts(self._builder, scenarios.polytope), np.cumsum(scenarios.open)
                tie_to_entries(self._builder, scenarios.polytope, parts, column, scenarios.low, scenarios.width)
        builder, objective, uses = self._builder, program.terms[program.terms.row == 0], program.uses
        # A scenario lent by an inner cut has its monotone entries elsewhere, and its plane would lie too low.
        p = scenarios.middle if trials.found.p is None else scenarios.nearest(trials.found.p)
        bound, seen = math.inf, set()
        while clock.left() and p.tobytes() not in seen and not trials.settles(bound):
            seen.add(p.tobytes())
            if (x := trials.attempt(p, clock).x) is None:
                break
            slope = np.bincount(uses.entry, uses.slopes.values(x, p), len(p))[entries]
            row = builder.rows(1, high=objective.values(x, scenarios.low).sum())
            builder.add(row, 1.0, height)
            builder.add(row, -slope * width, shares)
            outcome = trials.helper.solve(builder.program().at(NOTHING), clock)
            if outcome.x is None:
                break
            bound, p = min(bound, -outcome.floor), scenarios.low.copy()
            self.report(question, bound)
            p[entries] = np.where(
                outcome.x[shares] == 1, scenarios.high[entries], p[entries] + outcome.x[shares] * width
            )
        return Claim(bound)
