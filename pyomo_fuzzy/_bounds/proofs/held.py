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

from ..._program.held import one_choice_for_all, with_held
from ..._program.robust import Robust
from ..._program.structure import Structure
from ..._solvers.clock import Clock
from ..._solvers.engine import Engine
from ..counterpart import Counterpart
from ..proof import Claim, Method
from ..question import Question
from ..robust_method import RobustMethod, counterpart_pays, waits_for_rounding
from ..solved import Solved
from ..trials import Trials

_MOST_CHOICES = 8
_NEAR_ENOUGH = 0.002  # the gap at which a choice for the list will do


class HeldIntegers(Method):
    name = "held integers"
    with_links = True
    _paused: tuple[Counterpart, list[np.ndarray]] | None = None

    def holds(self, question: Question) -> bool:
        return question.worst and bool(question.program.integer.any()) and Robust.applies(question.structure)

    def pays(self, question: Question) -> bool:
        return counterpart_pays(question) and question.whole.structure.convex

    def share(self, question: Question) -> float:
        return 0.1 if waits_for_rounding(question) else 0.9 if self._paused and not question.depth else 0.5

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, bound, stopped = question.trials, math.inf, False
        choice, listed = self._paused if self._paused and not question.depth else _first_choice(question, clock)
        while choice is not None:
            bound = min(bound, self._bound_of(choice, question, listed, own := clock.share(0.8)))
            self.report(question, bound)
            stopped |= not own.left()
            held = choice.trials.found
            if not question.depth:  # while there is no bound at all, the next call goes on with this choice
                is_hopeful = not own.left() and question.bound == math.inf > held.value
                self._paused = (choice, listed) if is_hopeful else None
                if is_hopeful:
                    break
            if held.p is None or trials.settles(bound) or any(np.array_equal(held.p, each) for each in listed):
                break
            trials.attempt(held.p, clock)
            listed.append(held.p)
            if question.depth or len(listed) > _MOST_CHOICES or trials.settles(bound) or not clock.left():
                break
            outcome = Engine(gap=_NEAR_ENOUGH).solve(one_choice_for_all(question.program, listed), clock.share(0.5))
            stopped |= outcome.stopped
            choice = _held_at(question, outcome.x if outcome.value < question.bound else None)
        return Claim(bound, stopped)

    def _bound_of(self, choice: Counterpart, question: Question, listed: list[np.ndarray], clock: Clock) -> float:
        held, scenarios, bound = choice.trials, question.scenarios, math.inf
        if scenarios.links is not None:  # the proofs by sides do not hold, and others take their place
            search = self.pose(held.program, scenarios, clock, True, restricts=question.trials)
            search.advance(clock, listed[-1])
            held.found = held.found.with_scenario_of(search.found)
            return search.found.bound.value
        for p in listed if question.depth else [*listed, scenarios.low, scenarios.high]:
            held.attempt(p, clock)
        for method in self.others:
            if held.settles(bound) or held.found.value >= question.bound:
                break
            if isinstance(method, RobustMethod) and method.holds_for(choice) and method.pays_for(choice):
                bound = min(bound, method.bound(choice, clock))
        return bound


def _first_choice(question: Question, clock: Clock) -> tuple[Counterpart | None, list[np.ndarray]]:
    found = question.trials.found
    first = question.scenarios.nearest(question.leads.near if question.depth or found.p is None else found.p)
    is_solved = found.p is not None and np.array_equal(first, found.p)
    return _held_at(question, found.x if is_solved else question.trials.attempt(first, clock).x), [first]


def _held_at(question: Question, x: np.ndarray | None) -> Counterpart | None:
    """What is left of the question once the integers are those of a plan."""
    if x is None:
        return None
    program, trials = (
        with_held(question.program, question.program.integer, x[: question.program.n_columns]),
        question.trials,
    )
    held = Trials(Solved(program), question.scenarios, True, trials.helper, restricts=trials)
    return Counterpart(held, Structure(program, question.scenarios), question.plans, question.leads.influence)
