"""monotone: the end is the optimum of one scenario.

Conditions. Every entry is monotone: moving it one way raises the objective and tightens every row, or leaves them
alone, at every plan of every scenario of the cut. `Monotony` shows that by interval bounds on each row's slope in the
entry. Sides of rows that never change the optimum are set aside first (`_program/habits.py`, `rays.py`).

Argument. Move the entries one by one to their harmful ends. No plan is gained, and none gets cheaper, so the optimum
never falls: that scenario is the worst. The opposite one is the best. This needs no convexity and no duality. The
bound is then the solver's own on that one crisp problem, once its answer is checked.

The end of a range is proven so only where the cut has one scenario.
"""

import numpy as np

from ..._solvers.clock import Clock
from ..._solvers.outcome import Outcome
from ..found import Bound, Found
from ..proof import Claim, Method
from ..question import Question


class Monotone(Method):
    name = "monotone"
    with_links = False
    of_ranges = True

    def holds(self, question: Question) -> bool:
        return question.scenarios.is_point

    def comes_first(self, question: Question) -> bool:
        return True

    def prove(self, question: Question, clock: Clock) -> Claim:
        outcome = question.trials.attempt(question.scenarios.low, clock)
        bound = _bound(question.worst, outcome)
        if question.skip and outcome.status == "infeasible":
            bound = -bound
        return Claim(bound, outcome.stopped, outcome.message)

    @classmethod
    def end(cls, worst: bool, p: np.ndarray, outcome: Outcome) -> Found:
        """With no search, from the proven optimum of the one scenario that is left."""
        found = Found.at(worst, p, outcome)
        found.bound = Bound(_bound(worst, outcome), cls.name)
        return found


def _bound(worst: bool, outcome: Outcome) -> float:
    return outcome.value if worst else outcome.floor
