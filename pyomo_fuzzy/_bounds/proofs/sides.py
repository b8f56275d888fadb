"""The worst end's bound from the robust counterpart, over every choice of sides."""

import math
from itertools import product

import numpy as np

from ..._program.intervals import Box
from ..._program.problem import Problem
from ..._program.robust import Robust
from ..._program.structure import Structure
from ..._solvers.base import TOLERANCE
from ..._solvers.clock import Clock
from ..dual import Dual
from ..trials import Trials

_MOST_LISTED = 6  # two-sided rows whose choices are tried one by one
_MOST_LISTED_QUADRATIC = 11


class SideSearch:
    """Tries the scenarios that it meets on the way. `tension` says which shared entries the bound rests on."""

    def __init__(self, trials: Trials, structure: Structure, plans: Box, clock: Clock) -> None:
        self._trials, self._structure, self._plans, self._clock = trials, structure, plans, clock
        self._robust = Robust(structure)
        self.tension, self._highest = np.zeros(len(structure.open)), -math.inf

    def bound(self) -> float:
        robust, count = self._robust, len(self._robust.upper)
        if count and (robust.problem.discrete or not self._structure.convex):
            return self._value(robust.problem)
        if count <= _MOST_LISTED or (not robust.problem.is_linear and count <= _MOST_LISTED_QUADRATIC):
            bound = -math.inf
            for choice in product((True, False), repeat=count):
                if bound == math.inf or not self._clock.left():
                    return math.inf
                bound = max(bound, self._value(robust.keeping(np.array(choice, bool))))
            return bound
        return math.inf if robust.problem.nonlinear else self._by_dual()

    def _value(self, problem: Problem) -> float:
        trials = self._trials
        outcome = trials.helper.solve(problem, self._clock)
        value = math.inf if math.isnan(outcome.value) else outcome.value
        if outcome.weights is not None and value > self._highest and not trials.settles(value):
            p, self.tension = self._robust.scenario(outcome.weights, outcome.x)
            self._highest = value
            trials.attempt(p, self._clock)
        return value

    def _solve(self, problem: Problem, above: float = -math.inf) -> tuple[float, float]:
        """(a bound on the dual value, the robust value of the sides that it picks if its value is `above`)."""
        outcome = self._trials.helper.solve(problem, self._clock.share(0.9))
        if outcome.x is None or -outcome.value <= above:
            return -outcome.floor, -math.inf
        return -outcome.floor, self._value(self._robust.keeping(outcome.x[-len(self._robust.upper) :] > 0.5))

    def _by_dual(self) -> float:
        robust, count = self._robust, len(self._robust.upper)
        weights = self._trials.found.weights
        upper = np.ones(count, bool) if weights is None else weights[robust.upper] > 0
        value = self._value(robust.keeping(upper))
        if not math.isfinite(value):
            return math.inf
        dual = Dual(robust.problem, robust.upper, robust.lower, self._plans)
        bounds = dual.multiplier_bounds(self._trials.helper, self._clock.share(0.4))
        # Bounded multipliers in an LP leave no room for a certificate of infeasibility.
        if (bounds is None or dual.quadratic) and not self._always_feasible():
            return math.inf
        if bounds is not None:
            problem = dual.with_choices(bounds)
            return min(-self._trials.helper.solve(problem.continuous(), self._clock).floor, self._solve(problem)[0])
        if dual.quadratic:
            return math.inf
        # With no bounds on the multipliers, scale the whole dual down and ask only whether it can pass a value.
        costs = np.abs(np.r_[robust.problem.cost(), 0.0 if weights is None else weights[robust.upper]])
        reach = np.full(count, 4 * max(costs.max(), self._trials.found.unit))
        while math.isfinite(value) and self._clock.left():
            room = 0.1 * TOLERANCE * max(abs(value), self._trials.found.unit)
            excess, higher = self._solve(dual.with_choices((-reach, reach), (0.0, 1.0), value + room), room)
            if excess <= room:
                return value + 2 * room
            if not higher > value:
                break
            value = higher
        return math.inf

    def _always_feasible(self) -> bool:
        robust, reach = self._robust, np.ones(len(self._robust.upper))
        dual = Dual(robust.problem.without_objective(), robust.upper, robust.lower, self._plans)
        problem = dual.with_choices((-reach, reach), (0.0, 0.0))
        return self._solve(problem, TOLERANCE / 2)[0] <= TOLERANCE
