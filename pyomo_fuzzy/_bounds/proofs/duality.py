"""duality: multipliers that follow the scenario.

Conditions. The end is the best. The model is linear. Integers and SOS constraints are relaxed.

Argument. By weak duality, no plan of a scenario costs less than the value of any solution of that scenario's dual.
The dual is a program in the same entries, which minimises the negative of that value. If its worst end is at most B,
every scenario has multipliers that are worth at least -B, so no optimum is below -B. The proofs of worst ends find B.

A variable of either sign is an equality of the dual. So this needs no limits on it, where "joint" does.

A breach of a row of the dual is a slope of the model, and along a variable with no limit it can be worth any amount.
So the objective is magnified, until a solver's tolerance on those rows hides no slope that it would see in the model.
"""

from dataclasses import replace

import numpy as np

from ..._program.duals import dual_of
from ..._program.program import Program
from ..._program.scenarios import Scenarios
from ..._program.terms import NOTHING
from ..._solvers.clock import Clock
from ..proof import Claim, Inquiry, Method
from ..question import Question

_LARGEST_COST = 2.0**12


class Duality(Method):
    name = "duality"
    with_links = True
    resumes = True
    _dual: Inquiry | None = None

    def holds(self, question: Question) -> bool:
        return not question.worst and question.program.is_linear

    def pays(self, question: Question) -> bool:
        """Its bound is the end at best of an LP, but any bound is better than none."""
        return not question.program.discrete or question.bound == -np.inf

    def share(self, question: Question) -> float:
        return 0.95

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, program, scenarios = question.trials, question.program, question.scenarios
        zoom = _zoom(program, scenarios)
        if self._dual is None:
            terms = replace(program.terms, weight=program.terms.weight * np.where(program.terms.row == 0, zoom, 1.0))
            self._dual = self.pose(dual_of(replace(program, terms=terms)), scenarios, clock, True, gap=trials.gap)
        self._dual.advance(clock, trials.found.p)
        dual = self._dual.found
        trials.learn_from(dual, clock)
        return Claim(-dual.bound.value / zoom, self._dual.unfinished)


def _zoom(program: Program, scenarios: Scenarios) -> float:
    """A power of 2, so that no digit is lost."""
    costs = program.terms[(program.terms.row == 0) & (program.terms.i >= 0)]
    largest = np.abs(costs.coefficient_ranges((NOTHING, NOTHING), scenarios.hull)).max(initial=0.0)
    return float(2 ** np.floor(np.log2(_LARGEST_COST / largest))) if 0 < largest < _LARGEST_COST else 1.0
