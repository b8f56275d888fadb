"""A continuous problem that is convex with its cones written as norms, solved by descent and proven by multipliers.

A global solver approaches a norm by planes, and can take seconds over the last digits, or never reach them. An
optimum at an apex, where a norm has no slope, is left to it all the same.
"""

from collections.abc import Callable

import numpy as np

from .._program.cones import cones, with_norms
from .._program.convexity import is_convex, norms
from .._program.intervals import quiet
from .._program.problem import Problem
from .._program.tape import Tape
from .._program.tolerances import APEX, EXACT, SOLVER_GAP, agree
from . import local
from .base import resting_point
from .check import Point
from .clock import Clock
from .limited import as_program
from .outcome import Outcome
from .polish import polished

_POLISHINGS = 3
_LEAST_STEPS = 40  # of a descent, which never settles at an apex


@quiet
def solved_as_conic(problem: Problem, clock: Clock, mend: Callable[[np.ndarray], np.ndarray | None]) -> Outcome | None:
    """A proven optimum, or None. `mend` moves a plan inside the problem's own rows."""
    if problem.discrete or not problem.nonlinear or not local.takes(problem):
        return None
    program = as_program(problem)
    found = cones(program, (problem.low, problem.high))
    smooth = with_norms(program, found).at(problem.p) if found else problem
    if not (roots := norms(smooth)) or not is_convex(smooth):
        return None
    # A start off the whole numbers is seldom at an apex.
    start = resting_point(problem, 1 + np.sin(1 + np.arange(len(problem.low))) / 4)
    x = local.local_optimum(smooth, start, clock, _LEAST_STEPS + 2 * len(start))
    for _ in range(_POLISHINGS):
        if x is None or _is_near_an_apex(smooth, roots, x):
            return None
        answer = polished(smooth, x, clock)
        if answer.x is None or answer.multipliers is None:
            return None
        point, weights, unit = Point(smooth, answer.x), answer.multipliers.copy(), float(problem.row_scale[0])
        x, floor = point.x, point.value - point.duality_gap(weights, EXACT)
        if agree(floor, point.value, unit, SOLVER_GAP) and not _is_near_an_apex(smooth, roots, x):
            plan = mend(x)
            if plan is None or not agree(floor, value := Point(problem, plan).value, unit):
                return None
            for cone in found:  # |B z|**2 - (h z)**2 is 2 h z times as steep as |B z| - h z, where both are zero
                weights[cone.row] *= cone.sign / (2 * cone.head @ np.append(x, 1.0)[cone.columns])
            weights = np.nan_to_num(weights, posinf=0.0, neginf=0.0)
            return Outcome("optimal", value, min(floor, value), plan, weights, solver="slsqp")
    return None


def _is_near_an_apex(problem: Problem, roots: list[int], x: np.ndarray) -> bool:
    """Whether a sum of squares under a root is so near zero that its slope is noise, or has none."""
    graph = problem.pattern.curves.graph
    for root in roots:
        weights, nodes = map(np.array, zip(*graph.parts(graph.nodes[root].args[0]), strict=True))
        parts = weights * Tape(graph, nodes).values(x, problem.p)
        if not parts.sum() > APEX * np.abs(parts).sum():
            return True
    return False
