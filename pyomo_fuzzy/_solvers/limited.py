"""A second global solve, within limits, of a non-convex problem whose bent variables lack them.

A known plan gives a cutoff, and every plan below the cutoff keeps the limits of `_program/shaving.py`. The known plan
is one of them, so the problem within those limits has the same optimum.
"""

import math
from dataclasses import replace

import numpy as np

from .._program.builder import Builder
from .._program.problem import Problem
from .._program.program import Program
from .._program.shaving import bent_columns, cutoff_above, shaved
from .._program.tolerances import agree
from .clock import Clock
from .outcome import Outcome


def lacks_limits(problem: Problem) -> bool:
    return problem.nonlinear and not np.isfinite(problem.high - problem.low)[bent_columns(problem.pattern)].all()


def as_program(problem: Problem) -> Program:
    """Only its curves still hold entries."""
    builder = Builder.like(problem)
    builder.extend(problem.terms())
    return builder.program()


def within_limits(problem: Problem, value: float, clock: Clock) -> Problem | None:
    """`value` is that of a known plan, or nan. None if no limit is found."""
    start = problem.low, problem.high
    cutoff = cutoff_above(value, float(problem.row_scale[0]))
    low, high = shaved(as_program(problem), (problem.p, problem.p), start, cutoff, clock.left)
    if np.array_equal(low, problem.low) and np.array_equal(high, problem.high):
        return None
    return replace(problem, low=low, high=high)


def with_plan(problem: Problem, outcome: Outcome, x: np.ndarray | None) -> Outcome:
    """The outcome with this plan, if that is the better one. A floor that the plan refutes is given up."""
    if x is None:
        return outcome
    value, unit = float(problem.rows(x)[0][0]), float(problem.row_scale[0])
    if outcome.value <= value or (outcome.proven and agree(outcome.value, value, unit)):
        return outcome
    if agree(outcome.floor, value, unit):
        return Outcome("optimal", value, min(outcome.floor, value), x, solver=outcome.solver)
    floor = outcome.floor if outcome.floor < value else -math.inf
    message = outcome.message or "a local search found a better plan than the solver's"
    return replace(outcome, status="unproven", value=value, floor=floor, x=x, weights=None, message=message)
