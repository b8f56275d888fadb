"""held integers: one choice of the integers for all scenarios, and any other variables as the scenario needs.

Conditions. Those of "robust", in a model with integers. With the integers held, those of the proof that is then used.

Argument. Holding the integers only takes plans away, so no optimum falls. A bound on the worst end of what is left
is therefore one on the model's. What is left is often convex, so that the proofs by sides apply.
"""

import math
from dataclasses import replace

import numpy as np

from ..._program.robust import Robust
from ..._program.structure import Structure
from ..._solvers.clock import Clock
from ..counterpart import Counterpart
from ..proof import Claim, Method
from ..question import Question
from ..robust_method import RobustMethod, counterpart_pays


class HeldIntegers(Method):
    name = "held integers"

    def holds(self, question: Question) -> bool:
        return question.worst and bool(question.program.integer.any()) and Robust.applies(question.structure)

    def pays(self, question: Question) -> bool:
        return counterpart_pays(question) and question.whole.structure.convex

    def share(self, question: Question) -> float:
        return 0.4

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, program, leads = question.trials, question.program, question.leads
        x = trials.attempt(question.scenarios.nearest(leads.near), clock).x if question.depth else trials.found.x
        if x is None:
            return Claim(math.inf)
        low, high = (np.where(program.integer, x, limit) for limit in (program.low, program.high))
        held = replace(program, low=low, high=high, integer=np.zeros_like(program.integer))
        counterpart = Counterpart(trials, Structure(held, question.scenarios), question.plans, leads.influence)
        bound = math.inf
        for method in self.others:
            if not isinstance(method, RobustMethod) or trials.settles(bound):
                continue
            if method.holds_for(counterpart) and method.pays_for(counterpart):
                bound = min(bound, method.bound(counterpart, clock))
        return Claim(bound)
