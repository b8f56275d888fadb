"""The best end: minimise over plans and scenarios together, then confirm at the scenario."""

import math
from dataclasses import replace

import numpy as np

from ..._program.joint import Joint
from ..._program.problem import Problem
from ..._solvers.clock import Clock
from ..trials import Trials

_FAR = (1e3, 1e6)


def boxed(problem: Problem, far: float) -> Problem:
    """The problem with every variable within `far` times the largest finite bound."""
    reach = far * (1 + np.abs(np.nan_to_num(np.r_[problem.low, problem.high], posinf=0, neginf=0)).max(initial=0))
    return replace(problem, low=np.maximum(problem.low, -reach), high=np.minimum(problem.high, reach))


def prove_best(trials: Trials, joint: Joint, clock: Clock) -> None:
    problem = joint.problem
    if problem.discrete and not problem.nonlinear and trials.helper.kind(problem).convex:
        trials.bound(trials.helper.solve(problem.continuous(), clock).floor)
    outcome = trials.helper.solve(problem, clock.share(0.85))
    trials.bound(outcome.floor)
    if outcome.x is not None:
        trials.confirm(joint.scenario(outcome.x), outcome.x, clock)
    if trials.found.bound == -math.inf:
        # A plan far out points to a scenario that is unbounded, if any is.
        for far in _FAR:
            if not trials.found.exact and clock.left():
                x = trials.helper.solve(boxed(problem, far), clock.share(0.4)).x
                if x is not None:
                    trials.attempt(joint.scenario(x), clock)
    trials.found.stopped = outcome.stopped
    trials.found.message = (
        "the optimum improves without limit towards some scenario, but none was found to be unbounded"
        if outcome.status == "unbounded"
        else outcome.message or "the scenario that reaches the bound was not confirmed"
    )
