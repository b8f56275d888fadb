"""conditions: the least value of a quantity over the optimality conditions.

Conditions. The end is that of a range. Every scenario is an LP or a convex QP. A variable or a multiplier that an open
entry multiplies has limits, and not wide ones.

Argument. As for "optimality": a plan is optimal exactly if some multipliers meet the conditions with it. So the end is
one minimum over plans, multipliers and scenarios (`optima/pairs.py`). With entries only in costs and limits, that is a
mixed-integer LP.
"""

import math

from ..._program.tolerances import TIE
from ..._solvers.clock import Clock
from ..._solvers.outcome import Outcome
from ..optima.pairs import Paired
from ..proof import Claim
from ..question import Question
from ..range_method import RangeMethod, has_face
from ..within import inside


class AmongConditions(RangeMethod):
    name = "conditions"

    def holds(self, question: Question) -> bool:
        """The limits are known only once the problem is built, so `prove` checks them."""
        return self.parts(question)[0].optima.has_conditions(question.scenarios)

    def pays(self, question: Question) -> bool:
        return not has_face(question)

    def prove(self, question: Question, clock: Clock) -> Claim:
        (solved, facts), trials = self.parts(question), question.trials
        paired = Paired(solved.optima, facts, solved.objective)
        outcome = trials.helper.solve(paired.problem, clock.share(0.9 if paired.is_sound else 0.3))
        if outcome.x is not None and (p := inside(question.scenarios, paired.joint.scenario(outcome.x))) is not None:
            trials.confirm(p, outcome.x, clock)
            # The conditions fix the plan of a QP far more sharply than its objective does.
            optimum, problem = solved.optima.optimum(p, question.scenarios, clock), solved.optima.program.at(p)
            x = trials.helper.mended(problem, outcome.x[: len(problem.low)], clock)
            if x is not None and not problem.is_linear and optimum.status == "optimal":
                value, size = (each[0] for each in problem.rows(x))
                if value <= optimum.value + TIE * max(size, optimum.unit):
                    solved.optima.keep(p, Outcome("optimal", x=x, solver=outcome.solver))
                    trials.recall()
        if not paired.is_sound:
            return Claim(-math.inf, doubt="a variable or a multiplier that an entry multiplies has no limits")
        return Claim(outcome.floor, outcome.stopped, outcome.message)
