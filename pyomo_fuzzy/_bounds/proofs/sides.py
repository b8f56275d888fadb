"""sides: a robust plan for each choice of one side of every fuzzy equality and ranged row.

Conditions. Those of "robust", and every scenario is convex, with no integers and no SOS constraints.

Argument. No one plan meets a fuzzy equality in every scenario. But at a convex optimum only one side of each
two-sided row presses, and dropping the other changes nothing. So a scenario's optimum is that of some choice of
sides, which is at most the robust value of that choice. The greatest robust value over all choices is a bound.
"""

import math
from itertools import product

import numpy as np

from ..._solvers.clock import Clock
from ..counterpart import Counterpart
from ..robust_method import RobustMethod, few_choices


class ListedSides(RobustMethod):
    name = "sides"
    with_links = False

    def holds_for(self, counterpart: Counterpart) -> bool:
        return counterpart.structure.easy

    def pays_for(self, counterpart: Counterpart) -> bool:
        return counterpart.two_sided > 0 and few_choices(counterpart)

    def bound(self, counterpart: Counterpart, clock: Clock) -> float:
        bound = -math.inf
        for upper in product((True, False), repeat=counterpart.two_sided):
            if bound == math.inf or not clock.left():
                return math.inf
            bound = max(bound, counterpart.value_of_sides(np.array(upper, bool), clock))
        return bound
