"""The optimality conditions as one problem over plans, multipliers and scenarios, and the limits that it needs.

A pair whose two columns have limits takes a binary, and any other an SOS constraint. The limits come from LPs over a
relaxation, in which the pairs are free but their products sum to at most zero. A pair with one column at zero needs
neither, so the pairs that look decided in all known plans are put to one test together.
"""

from dataclasses import replace

import numpy as np

from ..._program.builder import Builder
from ..._program.envelope import enveloped
from ..._program.intervals import Box
from ..._program.joint import Joint, either
from ..._program.problem import Problem
from ..._program.program import Program
from ..._program.propagation import implied_bounds
from ..._program.structure import Structure
from ..._program.terms import Terms
from ..._program.tolerances import FEASIBLE, UNPRICED, WIDE_IN_A_PRODUCT
from ..._solvers.clock import Clock
from ..within import inside
from .facts import Facts
from .optima import Optima

_LARGEST_BIG_M = 1e5


class Paired:
    """`problem` has the conditions' columns first. `choice` is the binary of each pair that has one, 1 for its slack.

    `is_sound` says whether a solver's bound on it can be believed, which needs limits on every factor of a product.
    """

    def __init__(self, optima: Optima, facts: Facts, objective: Terms) -> None:
        conditions, limits = optima.conditions, limits_of(optima, facts)
        self.joint = Joint(
            Structure(_program(optima, facts, objective, False), facts.scenarios), limits, linearise=False
        )
        if is_linear := not self.joint.problem.nonlinear and self.joint.problem.is_linear:  # the gap then only helps
            self.joint = Joint(
                Structure(_program(optima, facts, objective, True), facts.scenarios), limits, linearise=False
            )
            builder = enveloped(self.joint.problem)
        else:
            builder = Builder.like(self.joint.problem)
            builder.extend(self.joint.problem.terms())
        bent = np.flatnonzero(self.joint.problem.pattern.is_bent)
        self.is_sound = is_linear or bool(
            (np.maximum(-builder.low, builder.high)[bent] <= 10 * WIDE_IN_A_PRODUCT).all()
        )

        most = limits[1][[conditions.slack, conditions.multiplier]]
        is_open, is_small = most.min(axis=0) > 0, most.max(axis=0) <= _LARGEST_BIG_M
        self.choice, binary = np.full(len(is_open), -1), is_open & is_small
        self.choice[binary] = either(builder, conditions.slack[binary], conditions.multiplier[binary])
        builder.sos.extend(conditions.sets(is_open & ~is_small))
        self.builder = builder

    @property
    def problem(self) -> Problem:
        return self.builder.program().at(self.joint.problem.p)


def limits_of(optima: Optima, facts: Facts) -> Box:
    program, size = optima.conditions.program, optima.program.n_columns
    low, high = (end.copy() for end in facts.pairs or (program.low, program.high))
    low[:size], high[:size] = np.maximum(low[:size], facts.limits[0]), np.minimum(high[:size], facts.limits[1])
    return np.minimum(low, high), high


def _program(optima: Optima, facts: Facts, objective: Terms, with_gap: bool) -> Program:
    conditions, builder = optima.conditions, Builder.like(optima.conditions.program)
    builder.extend(Terms.join([objective, conditions.program.terms]))
    for terms, most in ((conditions.gap, 0.0), (optima.program.terms, facts.cutoff)) if with_gap else ():
        if most < np.inf:
            builder.extend(terms.of_row(0, int(builder.rows(1, high=most)[0])))
    return builder.program()


def tighten(optima: Optima, facts: Facts, clock: Clock) -> None:
    """One LP for the upper limit of each column of a pair, and for both limits of each factor of a product."""
    conditions, scenarios = optima.conditions, facts.scenarios
    program = _program(optima, facts, conditions.gap[np.zeros(0, int)], True)
    low, high = facts.pairs = implied_bounds(program, scenarios.hull, limits_of(optima, facts))
    joint = Joint(Structure(program, scenarios), (low, high), linearise=False).problem
    builder = enveloped(joint)
    builder.add(0, 1.0, np.arange(program.n_columns))  # places for the costs
    relaxed = builder.program().at(joint.p)
    factors = np.flatnonzero(joint.pattern.is_bent)
    factors = factors[factors < program.n_columns]
    paired = np.append(conditions.multiplier, conditions.slack)
    wanted = [(k, 1.0) for k in factors.tolist()] + [(k, -1.0) for k in np.union1d(factors, paired).tolist()]
    reached = np.array([np.full(len(low), np.inf), np.full(len(low), -np.inf)])  # by any solution of the relaxation
    for k, sign in sorted(wanted, key=lambda each: np.isfinite((low if each[1] > 0 else high)[each[0]])):
        if not clock.left():
            break
        if reached[0, k] <= low[k] if sign > 0 else reached[1, k] >= high[k]:
            continue
        linear = relaxed.linear.copy()
        linear[: program.n_columns] = sign * (np.arange(program.n_columns) == k)
        outcome = optima.helper.solve(replace(relaxed, linear=linear), clock)
        if outcome.x is not None:
            reached = np.array(
                [np.minimum(reached[0], outcome.x[: len(low)]), np.maximum(reached[1], outcome.x[: len(low)])]
            )
        if outcome.status == "optimal":
            spare = UNPRICED * abs(outcome.floor)
            (low if sign > 0 else high)[k] = (
                max(outcome.floor - spare, low[k]) if sign > 0 else max(min(spare - outcome.floor, high[k]), low[k])
            )
    _settle(optima, facts, (low, high))


def _settle(optima: Optima, facts: Facts, limits: Box) -> None:
    """A column that is never zero holds its partner there."""
    conditions, (low, high) = optima.conditions, limits
    for own, other in ((conditions.slack, conditions.multiplier), (conditions.multiplier, conditions.slack)):
        high[other[(low[own] > FEASIBLE) & (low[other] == 0)]] = 0.0
    facts.pairs = implied_bounds(conditions.program, facts.scenarios.hull, (low, high))
    facts.narrow(facts.pairs, "conditions")


def decide_pairs(optima: Optima, facts: Facts, usual: np.ndarray, clock: Clock) -> np.ndarray:
    """Test whether pairs are always as `usual` has them: 1 with the multiplier at zero, 0 with the slack, -1 unknown.

    Each solution that differs drops some of them from the test, and its plan is pooled. Returns what is left to test.
    """
    conditions, usual = optima.conditions, usual.copy()
    while clock.left():
        paired = Paired(optima, facts, conditions.gap[np.zeros(0, int)])
        usual[paired.choice < 0] = -1
        tested = np.flatnonzero(usual >= 0)
        if not (len(tested) and paired.is_sound):
            break
        # A binary that may be 1 only if some pair differs. The first such solution ends the search.
        builder, (differs,) = paired.builder, paired.builder.columns(1, 0.0, 1.0, True)
        row = builder.rows(1, high=float(usual[tested].sum()))
        builder.add(row, np.append(2.0 * usual[tested] - 1, 1.0), np.append(paired.choice[tested], differs))
        builder.add(0, -1.0, differs)
        outcome = optima.helper.solve(paired.problem, clock)
        if outcome.floor > -0.5:
            low, high = limits_of(optima, facts)
            high[np.where(usual == 1, conditions.multiplier, conditions.slack)[tested]] = 0.0
            _settle(optima, facts, (np.minimum(low, high), high))
            return np.full(len(usual), -1)
        if outcome.x is None or outcome.value > -0.5:
            break
        usual[tested[np.round(outcome.x[paired.choice[tested]]) != usual[tested]]] = -1
        if (p := inside(facts.scenarios, paired.joint.scenario(outcome.x))) is not None:
            optima.optimum(p, facts.scenarios, clock)
    return usual
