"""The worst of the scenarios that have a plan: which they can be, and how to find a good one."""

import math
from dataclasses import replace

import numpy as np

from .._bounds.monotony import Monotony
from .._bounds.question import Question
from .._program.feasibility import without_objective
from .._program.joint import Joint
from .._program.scenarios import Scenarios
from .._program.structure import Structure
from .._program.terms import Terms
from .._solvers.clock import Clock

_STARTS = 6
_MOST_STEPS = 10


def narrow(monotony: Monotony, scenarios: Scenarios) -> Scenarios:
    """An entry that can take away the last plan has no direction here, so only the others are fixed."""
    feasibility = Monotony(without_objective(monotony.program), scenarios).directions
    worst = monotony.directions.narrow(scenarios, worst=True)
    return scenarios.holding(~(worst.open | feasibility.harms | feasibility.helps | scenarios.linked), worst.low)


def explore(question: Question, hint: np.ndarray | None, clock: Clock) -> None:
    """Go as far up the slope as the plans allow, from the harmful corner and from a few others."""
    trials, directions, scenarios = question.trials, question.monotony.directions, question.scenarios
    joint = Joint(Structure(trials.program, scenarios), question.plans, linearise=False)
    for start in [scenarios.high, scenarios.low] + ([] if hint is None else [hint]):
        trials.attempt(start, clock.share(0.2))
    harm, rng = directions.harms * 1.0 - directions.helps, np.random.default_rng(0)
    for k in range(_STARTS):
        slope, value = (harm + (k > 0) * rng.normal(size=len(harm))) / joint.unit, -math.inf
        for _ in range(_MOST_STEPS):
            if not clock.left() or (p := _furthest(question, joint, slope, clock)) is None:
                break
            outcome = trials.attempt(p, clock)
            if not value + 1e-7 * outcome.unit < outcome.value < math.inf:
                break
            slope, value = trials.slope(p, outcome, clock), outcome.value


def _furthest(question: Question, joint: Joint, slope: np.ndarray, clock: Clock) -> np.ndarray | None:
    """The scenario with a plan that lies furthest along the slope."""
    program, entries = without_objective(joint.program), np.flatnonzero(question.scenarios.open)
    pull = Terms.of(program.terms.graph, 0, -(slope * joint.unit)[entries], joint.column[entries])
    problem = replace(program, terms=Terms.join([pull, program.terms])).at(question.scenarios.middle)
    x = question.trials.helper.solve(problem, clock.share(0.3)).x
    return None if x is None else joint.scenario(x)
