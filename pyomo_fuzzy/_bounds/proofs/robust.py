"""robust: one plan that holds in every scenario.

Conditions. The end is the worst. No open entry lies inside a nonlinear function of the variables.

Argument. If one plan meets each row at that row's own worst scenario, it is a plan of every scenario, and no optimum
is above its objective at the objective's worst. `_program/robust.py` writes the program of such plans.

In a convex model whose open entries each lie in one row, with one side, this bound is the end. With links it
is so if they all lie in the objective, by the minimax theorem.
"""

from ..._solvers.clock import Clock
from ..counterpart import Counterpart
from ..robust_method import RobustMethod


class RobustPlan(RobustMethod):
    name = "robust"
    with_links = True

    def holds_for(self, counterpart: Counterpart) -> bool:
        return True

    def pays_for(self, counterpart: Counterpart) -> bool:
        """In a convex model, a choice of sides is tighter wherever there is one to make."""
        return not (counterpart.two_sided and counterpart.structure.easy)

    def bound(self, counterpart: Counterpart, clock: Clock) -> float:
        return counterpart.value(counterpart.robust.problem, clock)
