"""dual: the worst end of an LP is one maximum, over multipliers and scenarios together.

Conditions. The end is the worst, and every scenario counts. The model is an LP. Every scenario has multipliers: either
open entries multiply no variable and one scenario has an optimum, or no cost can fall without limit along a variable.

Argument. By strong duality each scenario's optimum is then the greatest value of its dual, which is infinite if it has
no plan. So the end is the greatest such value over all pairs, which `_program/joint.py` writes as one problem. With a
budget on limits, that is a mixed-integer LP, with one binary for each entry and one more for a fractional size.
"""

import math
from dataclasses import replace

import numpy as np

from ..._program.duals import dual_of
from ..._program.intervals import Box
from ..._program.joint import Joint
from ..._program.program import Program
from ..._program.propagation import implied_bounds
from ..._program.structure import Structure
from ..._program.terms import NOTHING, Terms
from ..._solvers.clock import Clock
from ..proof import Claim, Method
from ..question import Question


class DualMaximum(Method):
    name = "dual"
    with_links = True

    def holds(self, question: Question) -> bool:
        program = question.program
        if not question.worst or question.skip or program.discrete or not program.is_linear:
            return False
        return _has_multipliers(question)

    def pays(self, question: Question) -> bool:
        """Without links, the proofs by sides do the same more cheaply."""
        return not question.depth and question.scenarios.links is not None

    def share(self, question: Question) -> float:
        return 0.7

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials = question.trials
        structure = Structure(dual_of(question.program), question.scenarios)
        if (limits := _limits(structure, question, clock.share(0.3))) is None:
            return Claim(math.inf)
        joint = Joint(structure, limits)
        outcome = trials.helper.solve(joint.problem, clock.share(0.9))
        if outcome.x is not None:
            trials.attempt(joint.scenario(outcome.x), clock)
        return Claim(-outcome.floor, outcome.stopped)


def _has_multipliers(question: Question) -> bool:
    """In the first case all scenarios have the same ones. In the second, those of the variables' own limits will do."""
    structure, program = question.structure, question.program
    if not ((structure.direct.i >= 0).any() or (structure.inner.i >= 0).any()):
        found = question.trials.found
        if found.sure and math.isfinite(found.value):
            return True
    costs = program.terms[(program.terms.row == 0) & (program.terms.i >= 0)]
    least, most = (
        np.bincount(costs.i, end, program.n_columns)
        for end in costs.coefficient_ranges((NOTHING, NOTHING), question.scenarios.hull)
    )
    return not (((least < 0) & np.isinf(program.high)) | ((most > 0) & np.isinf(program.low))).any()


def _limits(structure: Structure, question: Question, clock: Clock) -> Box | None:
    """On the multipliers. None if one that an open entry multiplies has none: a solver would find no bound then."""
    dual, scenarios = structure.program, structure.scenarios
    limits = implied_bounds(dual, scenarios.hull)
    needed = np.unique(np.append(structure.direct.i, structure.inner.i))
    rows = dual.terms[dual.terms.row > 0]
    relaxed: Program | None = None
    for sign, ends in zip((1.0, -1.0), limits, strict=True):
        for k in (k for k in needed[needed >= 0] if np.isinf(ends[k])):
            relaxed = relaxed or Joint(Structure(replace(dual, terms=rows), scenarios.without_links), limits).program
            if not (relaxed.is_linear and clock.left()):
                return None
            terms = Terms.join([Terms.of(rows.graph, 0, sign, k), relaxed.terms])
            problem = replace(relaxed, terms=terms).at(scenarios.middle).continuous()
            ends[k] = sign * question.trials.helper.solve(problem, clock).floor
            if np.isinf(ends[k]):
                return None
    return limits
