"""The work on a cut that serves all its ranges at once. The arguments are in the files of the proofs that read it."""

import math
from dataclasses import replace

import numpy as np

from ..._program.program import Program
from ..._program.propagation import Propagation, implied_bounds
from ..._program.terms import Terms
from ..._program.tolerances import CONTRADICTION, FEASIBLE, INSIDE, MARGIN
from ..._solvers.clock import Clock
from ..proof import Pose
from ..within import furthest, inside
from .face import multipliers_of
from .facts import Facts
from .optima import Optima
from .pairs import decide_pairs, tighten

_PATIENCE, _MOST_SAMPLES = 25, 1000  # scenarios: in a row that widen no range, and in all


class Study:
    """`wider` are the facts of the cuts that hold this one."""

    def __init__(self, optima: Optima, facts: Facts, wider: list[Facts], pose: Pose) -> None:
        self._optima, self._facts, self._wider, self._pose = optima, facts, wider, pose
        self._usual: np.ndarray | None = None  # of each pair, as `decide_pairs` takes it
        self._multipliers: np.ndarray | None = None  # of each pair, in the first scenario with a plan
        self._is_tight = False

    def sample(self, clock: Clock) -> None:
        """The middle, and then corners, until they stop widening the ranges."""
        scenarios, rng, idle = self._facts.scenarios, np.random.default_rng(0), 0
        slopes = [np.ones(len(scenarios.low)), -np.ones(len(scenarios.low))]
        before = self._width()
        for k in range(min(_MOST_SAMPLES, 1 + 2 ** min(scenarios.n_open + 1, 20) * (not scenarios.is_point))):
            if k and (idle >= _PATIENCE or not clock.left()):
                return
            slope = slopes.pop() if k and slopes else rng.normal(size=len(scenarios.low))
            p = furthest(scenarios, slope, scenarios.corner(high=slope > 0)) if k else scenarios.middle
            if p is not None and (p := inside(scenarios, p)) is not None:
                self._note(p, clock)
            before, idle = (now, 0) if (now := self._width()) != before else (before, idle + 1)

    def _width(self) -> bytes:
        return self._optima.pool(self._facts.scenarios).least.tobytes()

    def _note(self, p: np.ndarray, clock: Clock) -> None:
        optima = self._optima
        outcome = optima.optimum(p, self._facts.scenarios, clock)
        if outcome.status != "optimal" or outcome.x is None or not self._has_conditions:
            return
        conditions, problem = optima.conditions, optima.program.at(p)
        weights = outcome.weights if outcome.weights is not None else optima.helper.solve(problem, clock).weights
        if weights is None:
            return
        limit = np.where(
            conditions.sign > 0,
            *(
                np.append(*ends)[conditions.output]
                for ends in ((problem.row_high, problem.high), (problem.row_low, problem.low))
            ),
        )
        slack = conditions.sign * (limit - np.append(problem.rows(outcome.x)[0], outcome.x)[conditions.output])
        pull = np.maximum(conditions.sign * multipliers_of(problem, outcome.x, weights)[conditions.output], 0.0)
        pull[pull <= slack] = 0.0  # an interior point method leaves a little of both
        usual = np.where(pull > 0, 0, np.where(slack > FEASIBLE, 1, -1))
        self._usual = usual if self._usual is None else np.where(usual == self._usual, usual, -1)
        self._multipliers = pull if self._multipliers is None else self._multipliers

    @property
    def _has_conditions(self) -> bool:
        return not self._facts.scenarios.is_point and self._optima.has_conditions(self._facts.scenarios)

    def find_limits(self, clock: Clock) -> None:
        """The cheap facts."""
        facts, program, scenarios = self._facts, self._optima.program, self._facts.scenarios
        self._inherit()
        facts.narrow(implied_bounds(program, scenarios.hull, facts.limits), facts.proof)
        if scenarios.is_point:
            self._test_for_one_plan(clock)
        elif facts.face is None and self._multipliers is not None:
            self._test_for_one_basis(clock.share(0.6))
        if facts.face is None and not np.array_equal(*facts.limits):
            self._find_cutoff(clock)

    def find_pairs(self, clock: Clock) -> None:
        """The dear ones, for the proof "conditions"."""
        self._inherit()
        if self._facts.face is None and self._has_conditions:
            for _ in range(0 if self._is_tight else 2):
                tighten(self._optima, self._facts, clock.share(0.4))
            self._is_tight = True
            if self._usual is not None:
                self._usual[self._has_left_its_limit() & (self._usual == 0)] = -1
                self._usual = decide_pairs(self._optima, self._facts, self._usual, clock)

    def _has_left_its_limit(self) -> np.ndarray:
        """By pair: whether it is a variable's limit, from which some known plan has moved."""
        program, conditions = self._optima.program, self._optima.conditions
        (least, most), rows = self._optima.pool(self._facts.scenarios).seen, np.zeros(program.n_rows)
        slack = (np.append(rows, each)[conditions.output] for each in (program.high - least, most - program.low))
        return np.where(conditions.sign > 0, *slack) > FEASIBLE

    def _inherit(self) -> None:
        facts = self._facts
        for wider in self._wider:
            if not np.array_equal(wider.limits, facts.limits):
                facts.narrow(wider.limits, wider.proof if facts.proof == "cutoff" else facts.proof)
            facts.cutoff, facts.face = min(facts.cutoff, wider.cutoff), facts.face or wider.face
            if wider.pairs is not None:
                low, high = facts.pairs or wider.pairs
                facts.pairs = np.maximum(low, wider.pairs[0]), np.minimum(high, wider.pairs[1])
        if facts.face is not None:
            facts.narrow(implied_bounds(facts.face, facts.scenarios.hull), "basis")

    def _find_cutoff(self, clock: Clock) -> None:
        """Scenarios with no plan have no optimal one, so they are skipped if there are any."""
        facts, program = self._facts, self._optima.program
        for skip in (False, True):
            search = self._pose(
                program, facts.scenarios, clock, True, skip, gap=0.0 if facts.scenarios.is_point else 0.01
            )
            search.advance(clock.within(min(clock.left() * 0.7, 1.0 + clock.left() / 10)), None)
            if search.found.value < math.inf or not clock.left():
                break
        if math.isfinite(bound := search.found.bound.value):
            facts.cutoff = min(facts.cutoff, bound + CONTRADICTION * max(abs(bound), search.found.unit))
            limits = Propagation(program, facts.cutoff).narrowed(facts.limits, facts.scenarios.hull)[0]
            facts.narrow(limits, facts.proof)

    def _test_for_one_plan(self, clock: Clock) -> None:
        """If the least and the greatest of a random sum are reached by one plan, no other is optimal."""
        optima, scenarios, size = self._optima, self._facts.scenarios, self._optima.program.n_columns
        weight, plans = np.random.default_rng(0).uniform(1, 2, size), []
        for sign in (1.0, -1.0):
            direction = Terms.of(optima.program.terms.graph, 0, sign * weight, np.arange(size))
            outcome = optima.least(scenarios.low, scenarios, direction, clock.share(0.5))
            if outcome.x is None or not outcome.floor >= outcome.value - FEASIBLE / 10 * (1 + abs(outcome.value)):
                return
            plans.append(outcome.x)
        if np.allclose(plans[0], plans[1], rtol=100 * INSIDE, atol=100 * INSIDE):
            self._facts.narrow((np.minimum(*plans), np.maximum(*plans)), "monotone")

    def _test_for_one_basis(self, clock: Clock) -> None:
        optima, facts, conditions, pull = self._optima, self._facts, self._optima.conditions, self._multipliers
        assert pull is not None and self._usual is not None
        tight, program = pull > 0, conditions.program
        if (self._usual[tight] != 0).any():
            return
        low, high = program.low.copy(), program.high.copy()
        high[np.where(tight, conditions.slack, conditions.multiplier)] = 0.0
        low[conditions.multiplier[tight]] = MARGIN * pull[tight]
        search = self._pose(replace(program, low=low, high=high), facts.scenarios, clock, True)
        while True:
            search.advance(clock, None)
            if not (search.unfinished and clock.left()):
                break
        if search.found.bound.value < math.inf:
            is_lp = optima.program.is_linear
            facts.face = self._with_tight(tight) if is_lp else replace(program, high=high)
            facts.narrow(implied_bounds(facts.face, facts.scenarios.hull), "basis")

    def _with_tight(self, tight: np.ndarray) -> Program:
        """The model's rows and limits, with these sides as equalities."""
        program, conditions, count = self._optima.program, self._optima.conditions, self._optima.program.n_rows
        low, high = np.append(program.row_low, program.low), np.append(program.row_high, program.high)
        at_high, at_low = (conditions.output[tight & (conditions.sign == sign)] for sign in (1, -1))
        low[at_high], high[at_low] = high[at_high], low[at_low]
        terms = program.terms[program.terms.row > 0]
        return Program(terms, low[:count], high[:count], low[count:], high[count:], program.integer, zero=program.zero)
