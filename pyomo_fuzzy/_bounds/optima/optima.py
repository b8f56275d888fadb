"""The optimal plans of a model's scenarios, as the ends of ranges ask for them."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._program.builder import Builder
from ..._program.conditions import Conditions, has_linear_rows
from ..._program.program import Program
from ..._program.scenarios import Scenarios
from ..._program.structure import Structure
from ..._program.terms import Terms
from ..._solvers.clock import Clock
from ..._solvers.engine import Engine, Outcome
from ..found import NO_BOUND, Bound, Found
from ..solved import Solved, is_at_jump
from ..tangent import lagrangian_slope
from .face import least_among_optima
from .facts import Facts
from .pool import Pool
from .sharpening import sharpened

_STEP = 0.2  # of the way from a value to its bound
_AT_A_JUMP = "the optimal plans jump here, so the end is approached but not reached"


class Optima:
    """Quantity k is the sum of the `quantities` in row k. Each thread has solvers of its own."""

    def __init__(self, program: Program, quantities: Terms, count: int, engine: Callable[[], Engine]) -> None:
        # The objective's constant moves no plan, but it would widen every relative tolerance.
        terms = program.terms
        self.program = replace(program, terms=terms[(terms.row > 0) | (terms.i >= 0) | terms.curved])
        self.quantities, self.count, self._new_engine = quantities, count, engine
        self._solved, self._local = Solved(self.program), threading.local()
        self._cuts: dict[bytes, tuple[Pool, Facts]] = {}
        self._is_easy: dict[bytes, bool] = {}
        self._ranges: dict[bytes, tuple[tuple, np.ndarray]] = {}

    def add_cut(self, scenarios: Scenarios) -> Facts:
        facts = Facts(scenarios, (self.program.low, self.program.high))
        return self._cuts.setdefault(
            scenarios.key, (Pool(scenarios, self.quantities, self.count, self.program.n_columns), facts)
        )[1]

    def facts(self, scenarios: Scenarios) -> Facts:
        return self._cuts[scenarios.key][1]

    def pool(self, scenarios: Scenarios) -> Pool:
        return self._cuts[scenarios.key][0]

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.program)

    def has_conditions(self, scenarios: Scenarios) -> bool:
        """Whether every scenario is an LP or a convex QP."""
        if (key := scenarios.key) not in self._is_easy:
            self._is_easy[key] = has_linear_rows(self.program) and Structure(self.program, scenarios).easy
        return self._is_easy[key]

    @property
    def helper(self) -> Engine:
        if not hasattr(self._local, "helper"):
            self._local.helper = Engine()
        return self._local.helper

    def solved(self, p: np.ndarray, clock: Clock) -> Outcome:
        if not hasattr(self._local, "engine"):
            self._local.engine = self._new_engine()
        outcome = self._solved.solve(p, self._local.engine, clock)
        return outcome if self.program.is_linear else sharpened(self.program.at(p), outcome, self.helper, clock)

    def optimum(self, p: np.ndarray, scenarios: Scenarios, clock: Clock) -> Outcome:
        """Solve a scenario of a cut, and pool its plan. One at which a solver's tolerance decides has no value."""
        outcome = self.solved(p, clock)
        if outcome.status != "optimal":
            return outcome
        if not scenarios.is_corner(p) and is_at_jump(self.program.at(p), outcome, self.helper, clock):
            return Outcome("unproven", message=_AT_A_JUMP, x=outcome.x)
        self.keep(p, outcome)
        return outcome

    def keep(self, p: np.ndarray, outcome: Outcome) -> bool:
        """Pool a plan that is optimal in this scenario. Returns whether it widens some range."""
        if outcome.x is None:
            return False
        pair = p, outcome.x[: self.program.n_columns], outcome.solver
        return sum(pool.add(pair) for pool, _ in self._cuts.values()) > 0

    def least(self, p: np.ndarray, scenarios: Scenarios, quantity: Terms, clock: Clock) -> Outcome:
        """Of a quantity over one scenario's optimal plans. It is inf where there are none."""
        optimum = self.optimum(p, scenarios, clock)
        if optimum.status != "optimal":
            none = Outcome("infeasible", math.inf, math.inf, weights=optimum.weights)
            return none if optimum.proven else replace(optimum, value=math.nan, floor=-math.inf, x=None, weights=None)
        outcome = least_among_optima(self.program.at(p), optimum, quantity, self.helper, clock)
        outcome.x = None if outcome.x is None else outcome.x[: self.program.n_columns]
        self.keep(p, outcome)
        return outcome

    def known(self, scenarios: Scenarios, quantity: int, upper: bool) -> Found:
        """What the pool and the limits show of an end, which is the least of the quantity or of its negative."""
        key = scenarios.key
        (pool, facts), (limits, ranges) = self._cuts[key], self._ranges.get(key, ((), np.zeros(0)))
        if limits is not facts.limits:
            limits = facts.limits
            low, high = self.quantities.sums(self.quantities.row, self.count).ranges(limits, scenarios.hull)
            self._ranges[key] = limits, (ranges := np.array([low, -high]))
        (value, pair), bound = pool.best(quantity, upper), float(ranges[int(upper), quantity])
        found = Found.nothing(worst=False)
        if pair is not None:
            found = Found(False, value, NO_BOUND[False], pair[0], pair[1], sure=True, stopped=True, solver=pair[2])
            found.message, found.unit = "time ran out", pool.unit(quantity, float(self._units[quantity]))
        return found.with_bound(Bound(bound, facts.proof))

    @cached_property
    def _units(self) -> np.ndarray:
        """As `Problem.row_scale` has them."""
        largest, terms = np.zeros(self.count), self.quantities[(self.quantities.i >= 0) | self.quantities.curved]
        np.maximum.at(largest, terms.row, np.abs(terms.weight))
        return np.where(largest > 0, np.minimum(largest, 1.0), 1.0)


class AmongOptima(Solved):
    """Stands in for `Solved`: a scenario's value is the least that one quantity takes among its optimal plans.

    `program` has the model's rows, and as its objective that quantity, or its negative for an `upper` end.
    """

    def __init__(self, optima: Optima, quantity: int, upper: bool) -> None:
        own, model = optima.quantities.of_row(quantity, 0), optima.program
        self.objective = own.with_objective_turned() if upper else own
        super().__init__(replace(model, terms=Terms.join([self.objective, model.terms[model.terms.row > 0]])))
        self.optima, self._end = optima, (quantity, upper)

    def within(self, scenarios: Scenarios, p: np.ndarray, engine: Engine, clock: Clock) -> Outcome:
        return self.optima.least(p, scenarios, self.objective, clock)

    def slope(self, found: Found, p: np.ndarray, outcome: Outcome, engine: Engine, clock: Clock) -> np.ndarray:
        """The quantity is flat in a cost until the plan changes. So this is the slope of what a lower one costs."""
        model, way = self.optima.program, found.value - found.bound.value
        free = self.optima.solved(p, clock)
        if not math.isfinite(outcome.value):
            return lagrangian_slope(model, p, free.x, free.weights, engine, clock)
        builder = Builder.like(model)
        most = outcome.value - _STEP * (way if math.isfinite(way) else abs(outcome.value) + 1)
        builder.extend(Terms.join([model.terms, self.objective.of_row(0, int(builder.rows(1, high=most)[0]))]))
        forced = engine.solve((program := builder.program()).at(p), clock)
        slope = lagrangian_slope(program, p, forced.x, forced.weights, engine, clock)
        return slope if forced.x is None else slope - lagrangian_slope(model, p, free.x, free.weights, engine, clock)

    def known(self, scenarios: Scenarios) -> Found | None:
        return self.optima.known(scenarios, *self._end)
