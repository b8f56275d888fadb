"""any plan: no optimum is worse than the worst plan.

Conditions. The end is the worst, and scenarios with no plan are skipped.

Argument. The optimum of a scenario that counts is the objective of one of its plans. So it is at most the greatest
objective over all pairs of a scenario and a plan. If there is no such pair, the bound is -inf.
"""

from dataclasses import replace

from ..._program.joint import Joint
from ..._program.structure import Structure
from ..._solvers.clock import Clock
from ..proof import Claim, Method
from ..question import Question


class AnyPlan(Method):
    name = "any plan"
    with_links = True

    def holds(self, question: Question) -> bool:
        return question.worst and question.skip

    def share(self, question: Question) -> float:
        return 0.3 if question.depth else 0.2

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials = question.trials
        joint = Joint(Structure(trials.program, question.scenarios), question.plans)
        turned = replace(joint.program, terms=joint.program.terms.with_objective_turned())
        outcome = trials.helper.solve(turned.at(joint.problem.p), clock)
        if outcome.x is not None:
            trials.confirm(joint.scenario(outcome.x), outcome.x, clock)
        return Claim(-outcome.floor, outcome.stopped)
