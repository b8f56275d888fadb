"""held integers: one choice of the integers for all scenarios, and any other variables as the scenario needs.

Conditions. Those of "robust", in a model with integers. With the integers held, those of the proof that is then used.

Argument. Holding the integers only takes plans away, so no optimum falls. A bound on the worst end of what is left
is therefore one on the model's. What is left is often convex, so that the proofs by sides apply.

The first choice is the optimum of one scenario. The scenario that a choice serves worst is then put on a list, and
the next choice is the best for that whole list. "branching" gives each of its parts a choice of its own, which makes
a pool of them.
"""

import math

import numpy as np

from ..._program.held import one_choice_for_all, with_integers_held
from ..._program.robust import Robust
from ..._program.structure import Structure
from ..._solvers.clock import Clock
from ..._solvers.engine import Engine
from ..counterpart import Counterpart
from ..proof import Claim, Method
from ..question import Question
from ..robust_method import RobustMethod, counterpart_pays
from ..solved import Solved
from ..trials import Trials

_MOST_CHOICES = 8
_NEAR_ENOUGH = 0.002  # the gap at which a choice for the list will do


class HeldIntegers(Method):
    name = "held integers"

    def holds(self, question: Question) -> bool:
        return question.worst and bool(question.program.integer.any()) and Robust.applies(question.structure)

    def pays(self, question: Question) -> bool:
        return counterpart_pays(question) and question.whole.structure.convex

    def share(self, question: Question) -> float:
        return 0.5

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, scenarios, bound = question.trials, question.scenarios, math.inf
        first = scenarios.nearest(question.leads.near if question.depth or trials.found.p is None else trials.found.p)
        is_solved = trials.found.p is not None and np.array_equal(first, trials.found.p)
        x = trials.found.x if is_solved else trials.attempt(first, clock).x
        listed, stopped = [first], False
        while x is not None:
            program = with_integers_held(question.program, x[: question.program.n_columns])
            held = Trials(Solved(program), scenarios, True, trials.helper, restricts=trials)
            bound = min(bound, self._bound_of(held, question, listed, own := clock.share(0.8)))
            stopped |= not own.left()
            self.report(question, bound)
            p = held.found.p
            if p is None or trials.settles(bound) or any(np.array_equal(p, each) for each in listed):
                break
            trials.attempt(p, clock)
            listed.append(p)
            if question.depth or len(listed) > _MOST_CHOICES or trials.settles(bound) or not clock.left():
                break
            outcome = Engine(gap=_NEAR_ENOUGH).solve(one_choice_for_all(question.program, listed), clock.share(0.5))
            stopped |= outcome.stopped
            x = outcome.x if outcome.value < question.bound else None
        return Claim(bound, stopped)

    def _bound_of(self, held: Trials, question: Question, listed: list[np.ndarray], clock: Clock) -> float:
        scenarios, bound = question.scenarios, math.inf
        for p in listed if question.depth else [*listed, scenarios.low, scenarios.high]:
            held.attempt(p, clock)
        counterpart = Counterpart(held, Structure(held.program, scenarios), question.plans, question.leads.influence)
        for method in self.others:
            if held.settles(bound) or held.found.value >= question.bound:
                break
            if isinstance(method, RobustMethod) and method.holds_for(counterpart) and method.pays_for(counterpart):
                bound = min(bound, method.bound(counterpart, clock))
        return bound
