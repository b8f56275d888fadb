"""affine: a plan for every choice of sides, all from one linear rule.

Conditions. Those of "sides". The counterpart is an LP or a QP.

Argument. As in "sides", it is enough that every choice of sides has a robust plan within the bound. Here those plans
are a base plan, plus one move for each side that differs from a first choice (`flips.py`). So the choices need not be
listed, and the rule is checked by a few sums.

The first choice is that of the worst scenario so far. If no move then raises the objective, the end is proven.
"""

import math

import numpy as np

from ..._solvers.clock import Clock
from ..counterpart import Counterpart
from ..flips import Guards
from ..moves import rules
from ..question import Question
from ..robust_method import RobustMethod, few_choices


class Affine(RobustMethod):
    name = "affine"

    def holds_for(self, counterpart: Counterpart) -> bool:
        return counterpart.structure.easy and not counterpart.robust.problem.nonlinear

    def pays_for(self, counterpart: Counterpart) -> bool:
        return not few_choices(counterpart)

    def share(self, question: Question) -> float:
        return 0.75

    def bound(self, counterpart: Counterpart, clock: Clock) -> float:
        """A rule that falls short points to choices of sides. If one of those is worse, it is the next first choice."""
        trials, robust, bound, start = counterpart.trials, counterpart.robust, math.inf, math.nan
        while clock.left() and trials.found.value != start and trials.found.value < math.inf:
            start, upper = trials.found.value, counterpart.pressing_sides()
            first = trials.helper.solve(robust.keeping(upper), clock)
            if first.x is None:
                break
            guards = Guards(robust, upper, first.x)
            for rule in rules(guards, first, trials.helper, clock.strict()):
                bound = min(bound, rule.worst_value(guards))
                if trials.settles(bound):
                    return bound
                for flips in rule.hardest_flips(guards):
                    counterpart.value_of_sides(np.logical_xor(upper, flips), clock)
                if trials.found.value != start:
                    break
        return bound
