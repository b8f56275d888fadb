"""axes: a plan for each entry's move on its own, and their sum for all the moves together.

Conditions. The end is the worst. The model is an LP whose open entries are plain terms that multiply no variable.

Argument. Solve a base scenario, and each that differs from it in one part of one entry (`_program/polytope.py`). A
scenario takes a share of each part, and gets the base plan plus the same shares of the changes. Every row, variable and
the objective is then linear in the shares, so its extremes over the set are found directly. If the rows and the
variables keep their limits there, the objective's greatest value is a bound.
"""

import math

import numpy as np

from ..._program.tolerances import INSIDE
from ..._solvers.clock import Clock
from ..proof import Claim, Method
from ..question import Question
from ..within import furthest_shares

_MOST_NUMBERS = 20_000_000  # parts times outputs: the changes are dense


class Axes(Method):
    name = "axes"
    with_links = True

    def holds(self, question: Question) -> bool:
        program, structure = question.program, question.structure
        is_plain = not len(structure.inner) and (structure.direct.i < 0).all()
        return question.worst and program.is_linear and not program.discrete and bool(is_plain)

    def pays(self, question: Question) -> bool:
        """Without links, "affine" finds a better rule."""
        size = (question.program.n_rows + question.program.n_columns) * question.scenarios.n_open
        return not question.depth and question.scenarios.links is not None and size <= _MOST_NUMBERS

    def share(self, question: Question) -> float:
        return 0.5

    def prove(self, question: Question, clock: Clock) -> Claim:
        program, scenarios, polytope = question.program, question.scenarios, question.scenarios.polytope
        free = np.flatnonzero(scenarios.open & ~scenarios.linked)
        entries, steps = np.append(polytope.entry, free), np.append(polytope.step, scenarios.width[free])
        outputs = []  # the rows and then the variables, at the base and after each step
        for entry, step in [(0, 0.0), *zip(entries.tolist(), steps.tolist(), strict=True)]:
            p = polytope.base.copy()
            p[entry] += step
            if not clock.left() or (x := question.trials.outside(p, clock).x) is None:
                return Claim(math.inf)
            outputs.append(np.append(program.at(p).rows(x)[0], x))
        base, changes = outputs[0], (np.array(outputs[1:]) - outputs[0]).T
        plan = base[program.n_rows :]
        room = np.append(program.at(polytope.base).room(plan, INSIDE), INSIDE * (1 + np.abs(plan)))

        def most(change: np.ndarray) -> float:
            gain = np.maximum(change[len(polytope) :], 0.0).sum()
            z = furthest_shares(polytope, change[: len(polytope)])
            return math.inf if z is None else float(gain + change[: len(polytope)] @ z)

        for sign, limit in (
            (1.0, np.append(program.row_high, program.high)),
            (-1.0, np.append(program.row_low, program.low)),
        ):
            slack = sign * (limit - base) + room
            for k in np.flatnonzero(np.maximum(sign * changes, 0.0).sum(axis=1) > slack):
                if not clock.left() or most(sign * changes[k]) > slack[k]:
                    return Claim(math.inf)
        if (z := furthest_shares(polytope, changes[0, : len(polytope)])) is not None:
            others = polytope.base.copy()
            others[free] = np.where(changes[0, len(polytope) :] > 0, scenarios.high[free], scenarios.low[free])
            question.trials.attempt(polytope.scenario(z, others), clock)
        return Claim(base[0] + most(changes[0]))
