"""cutoff: an optimal plan is feasible, and no worse than the worst end.

Conditions. The end is that of a range. The model may be of any class.

Argument. No scenario's optimum is above the bound on the worst end, with the scenarios that have no plan skipped. So
the least value of the quantity over all pairs of a scenario and a plan that is no worse is a bound, as in "joint".
Limits that the rows and that cutoff imply give one at once.
"""

from ..._program.joint import Joint
from ..._program.structure import Structure
from ..._solvers.clock import Clock
from ..proof import Claim
from ..question import Question
from ..range_method import RangeMethod


class Cutoff(RangeMethod):
    name = "cutoff"

    def holds(self, question: Question) -> bool:
        return True

    def pays(self, question: Question) -> bool:
        """Where another proof can reach the end, this one serves only for a first bound."""
        sharper = any(each.name in ("basis", "conditions", "rivals") and each.holds(question) for each in self.others)
        return not sharper or question.bound == -float("inf")

    def share(self, question: Question) -> float:
        return 0.5

    def prove(self, question: Question, clock: Clock) -> Claim:
        solved, facts = self.parts(question)
        builder = facts.builder(solved.optima.program)
        builder.extend(solved.objective)
        joint = Joint(Structure(builder.program(), question.scenarios), facts.limits)
        outcome = question.trials.helper.solve(joint.problem, clock.share(0.8))
        if outcome.x is not None:
            question.trials.attempt(joint.scenario(outcome.x), clock)
        return Claim(outcome.floor, outcome.stopped, "its bound also counts plans that are feasible but not optimal")
