"""affine: a plan for every choice of sides, all from one linear rule.

Conditions. Those of "sides". The counterpart is an LP or a QP.

Argument. As in "sides", it is enough that every choice of sides has a robust plan within the bound. Here those plans
are a base plan, plus one move for each side that differs from a first choice (`flips.py`). So the choices need not be
listed, and the rule is checked by a few sums.

The first choice is that of the worst scenario so far. If no move then raises the objective, the end is proven.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..._solvers.clock import Clock
from ..._solvers.hints import Hints
from ..counterpart import Counterpart
from ..flips import Guards
from ..moves import rules
from ..question import Question
from ..robust_method import RobustMethod, few_choices
from ..spread_moves import spread_rules

_QUICK_PRICING = 400_000  # two-sided rows times coefficients: up to here, one LP for each row is soon done
_PROGRESS = 0.95  # of the gap: a round that leaves more has stalled
_MOST_STALLED = 2


class Affine(RobustMethod):
    name = "affine"
    with_links = False
    resumes = True

    def holds_for(self, counterpart: Counterpart) -> bool:
        return counterpart.structure.easy and not counterpart.robust.problem.nonlinear

    def pays_for(self, counterpart: Counterpart) -> bool:
        return not few_choices(counterpart)

    def share(self, question: Question) -> float:
        """Where the multipliers have limits, their one mixed-integer problem is the sooner way to a tight bound."""
        return 0.2 if any(each.name == "multipliers" and each.has_bounded for each in self.others) else 0.85

    def bound(self, counterpart: Counterpart, clock: Clock) -> float:
        """The work pauses between two LPs, and the next call goes on with it."""
        counterpart.paused = counterpart.paused or _bounds(counterpart, clock.within(math.inf))
        bound = math.inf
        while clock.left() and not counterpart.trials.settles(bound):
            if (step := next(counterpart.paused, None)) is None:
                break
            bound = min(bound, step)
        return bound


def _bounds(counterpart: Counterpart, clock: Clock) -> Iterator[float]:
    """One for each step of the work, and mostly inf.

    A rule that falls short points to choices of sides. If one of those is worse, it is the next first choice.
    """
    trials, robust, start = counterpart.trials, counterpart.robust, math.nan
    needs_a_bound = True
    while trials.found.value != start and trials.found.value < math.inf:
        start, upper = trials.found.value, counterpart.pressing_sides()
        if (first := Hints().plan(robust.keeping(upper), clock)) is None:
            return
        guards = Guards(robust, upper, first)
        yield math.inf
        if needs_a_bound and len(upper) * guards.matrix.nnz > _QUICK_PRICING:
            needs_a_bound = False
            yield from _by_least_squares(counterpart, guards, first, clock)
        for rule in rules(guards, first, trials.helper, clock):
            yield math.inf if rule is None else rule.worst_value(guards)
            for flips in () if rule is None else rule.hardest_flips(guards):
                counterpart.value_of_sides(np.logical_xor(upper, flips), clock)
            if trials.found.value != start:
                break


def _by_least_squares(counterpart: Counterpart, guards: Guards, first: np.ndarray, clock: Clock) -> Iterator[float]:
    trials, scenarios, bound, stalled = counterpart.trials, counterpart.structure.scenarios, math.inf, 0
    opposite = scenarios.middle if trials.found.p is None else scenarios.low + scenarios.high - trials.found.p
    x = trials.attempt(scenarios.nearest(opposite), clock).x
    for rule in spread_rules(guards, first, first if x is None else counterpart.robust.with_sizes(x), clock):
        before, bound = bound, bound if rule is None else min(bound, rule.worst_value(guards))
        yield bound
        stalled += rule is not None and bound - trials.found.value > _PROGRESS * (before - trials.found.value)
        if stalled == _MOST_STALLED:
            return
