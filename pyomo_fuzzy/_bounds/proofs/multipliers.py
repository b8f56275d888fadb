"""multipliers: the worst choice of sides, as one mixed-integer problem in the dual.

Conditions. Those of "sides". The counterpart is an LP or a QP. The multiplier of each two-sided row has finite
limits over the whole dual polyhedron. For a QP, every choice of sides is also shown to have a plan.

Argument. By strong duality, the robust value of a choice of sides is the greatest value of its dual. The choices
differ only in which sign each multiplier may take, so with limits on the multipliers, one binary a row lets a single
maximum range over them all (`dual.py`). In an LP, limited multipliers also leave no room for a certificate that some
choice has no plan, once one choice is known to have one.
"""

import math

from ..._solvers.clock import Clock
from ..counterpart import Counterpart
from ..robust_method import RobustMethod, few_choices


class Multipliers(RobustMethod):
    name = "multipliers"
    with_links = False

    def holds_for(self, counterpart: Counterpart) -> bool:
        return counterpart.structure.easy and not counterpart.robust.problem.nonlinear

    def pays_for(self, counterpart: Counterpart) -> bool:
        return not few_choices(counterpart)

    def bound(self, counterpart: Counterpart, clock: Clock) -> float:
        """The last two conditions take solves of their own, so they are checked here."""
        if not math.isfinite(counterpart.value_of_pressing_sides(clock)):
            return math.inf
        dual, helper = counterpart.dual(), counterpart.trials.helper
        limits = dual.multiplier_limits(helper, clock.share(0.4).strict())
        counterpart.multipliers_bounded = limits is not None
        # With no limits it can prove nothing, but it still finds a scenario with no plan if there is one.
        if (dual.quadratic and not counterpart.always_has_a_plan(clock)) or limits is None:
            return math.inf
        problem = dual.with_choices(limits)
        relaxed = -helper.solve(problem.continuous(), clock).floor
        return min(relaxed, counterpart.solve_dual(problem, clock)[0])
