"""A crisp problem whose objective is a monotone function of a convex one, solved as that inner problem.

The root of a sum of squares has no slope where it is zero. The sum itself makes a plain QP.
"""

from collections.abc import Callable

from .._program.convexity import is_convex
from .._program.outer import inner_program, outer_function
from .._program.problem import Problem
from .._program.tolerances import SHORT_SUM, agree
from .limited import as_program
from .outcome import Outcome


def solved_by_inner(problem: Problem, solve: Callable[[Problem], Outcome]) -> Outcome | None:
    """A proven optimum, or None. A steep function magnifies what rounding leaves, so that is charged to the gap."""
    if (problem.pattern.curves.row == 0).sum() != 1:
        return None
    program = as_program(problem)
    if (outer := outer_function(program, (problem.low, problem.high), (problem.p, problem.p))) is None:
        return None
    inner = inner_program(program, outer).at(problem.p)
    if inner.curve_weight.any() or not is_convex(inner):
        return None
    found = solve(inner)
    if found.status != "optimal" or found.x is None:
        return None
    noise = SHORT_SUM * float(inner.rows(found.x)[1][0])
    floor, value, ceiling = map(outer.of, (found.floor - noise, found.value, found.value + noise))
    if not agree(floor, ceiling, float(problem.row_scale[0])):
        return None
    return Outcome("optimal", value, floor, found.x, solver=found.solver)
