"""penalty: no choice of sides passes a target, even with multipliers that have no limits.

Conditions. Those of "sides". The counterpart is an LP.

Argument. Give a breach of each two-sided row a price, and ask for the plan with the least sum of its excess over the
target and its priced breaches. By duality, the worst such sum over all choices of sides is the greatest value of the
dual with the objective scaled by a factor from 0 to 1, and each multiplier limited to its row's price. That is one
mixed-integer problem. If its value is at most e, every scenario has a plan within e of the target, which breaches
row i by at most e / price[i].

A breach can be worth any amount, so it must not be real. The prices are set so that it is at most a sliver, 1e-8, of
the range over which the row's entries move it. The plan is then an exact one for a scenario that near.
"""

import math

from ..._program.tolerances import EXACT, SLIVER
from ..._solvers.clock import Clock
from ..counterpart import Counterpart
from ..robust_method import RobustMethod, few_choices


class Penalty(RobustMethod):
    name = "penalty"
    with_links = False

    def holds_for(self, counterpart: Counterpart) -> bool:
        return counterpart.structure.easy and counterpart.robust.problem.is_linear

    def pays_for(self, counterpart: Counterpart) -> bool:
        return not (few_choices(counterpart) or counterpart.multipliers_bounded)

    def bound(self, counterpart: Counterpart, clock: Clock) -> float:
        """Each choice that passes the target gives the next target."""
        target = counterpart.value_of_pressing_sides(clock)
        if not (math.isfinite(target) and counterpart.always_has_a_plan(clock)):
            return math.inf
        dual = counterpart.dual()
        while math.isfinite(target) and clock.left():
            e = EXACT / 10 * max(abs(target), counterpart.trials.found.unit)
            price = e / (SLIVER * counterpart.fuzzy_range)
            problem = dual.with_choices((-price, price), scale=(0.0, 1.0), target=target + e)
            excess, higher = counterpart.solve_dual(problem, clock, above=e)
            if excess <= e:
                return target + 2 * e
            if not higher > target:
                break
            target = higher
        return math.inf
