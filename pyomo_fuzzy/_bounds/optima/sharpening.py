"""The last digits of a convex QP's optimal plan.

A value that is right to 1e-10 leaves the plan open by its root, 1e-5, where a limit is touched with no multiplier. A
range is about the plan. So the sides that seem tight are held, and the optimality conditions, which are then linear
equations, are solved from the plan in hand. The result counts only if it is a plan and is no worse.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..._program.problem import Problem
from ..._program.tolerances import INSIDE, ROUNDING
from ..._solvers.check import Point
from ..._solvers.clock import Clock
from ..._solvers.engine import Engine, Outcome
from ..._solvers.leaning import with_choices_held

_TIGHT = (1.0, 1e3, 1e-3)  # a side seems tight if its multiplier is this many times its slack
_DAMPING, _STEPS = 1e-9, 6  # the equations may be singular


def sharpened(problem: Problem, outcome: Outcome, engine: Engine, clock: Clock) -> Outcome:
    if outcome.status != "optimal" or outcome.x is None or problem.is_linear or problem.nonlinear:
        return outcome
    if not engine.kind(problem).convex:
        return outcome
    held = with_choices_held(problem, outcome.x) if problem.discrete else problem
    start = outcome if outcome.weights is not None and not problem.discrete else engine.solve(held, clock)
    if start.x is None or start.weights is None:
        return outcome
    value, size = (float(each[0]) for each in held.rows(start.x))
    for tight in _TIGHT:
        point = Point(held, _on_tight_sides(held, start.x, start.weights, tight))
        if point.is_feasible(INSIDE) and point.value <= value + _breach_worth(held, start) + ROUNDING * size:
            return replace(outcome, x=point.x)
    return replace(outcome, x=start.x)


def _breach_worth(problem: Problem, outcome: Outcome) -> float:
    """What the plan in hand gains by breaking rows within the tolerance."""
    assert outcome.x is not None and outcome.weights is not None
    rows = problem.rows(outcome.x)[0]
    return 2 * float(np.abs(outcome.weights) @ np.abs(rows - np.clip(rows, problem.row_low, problem.row_high)))


def _on_tight_sides(problem: Problem, x: np.ndarray, weights: np.ndarray, tight: float) -> np.ndarray:
    sides = sparse.vstack([problem.matrix(), sparse.identity(len(x))], "csr")
    low, high = (np.append(*pair) for pair in zip(problem.limits(), (problem.low, problem.high), strict=True))
    pull = np.append(weights[1:], -Point(problem, x).reduced_costs(weights))
    limit = np.where(pull > 0, high, low)
    is_tight = (low == high) | (np.abs(pull) > tight * np.abs(limit - sides @ x))
    sides, limit, pull = sides[is_tight], limit[is_tight], pull[is_tight]
    equations = sparse.bmat([[problem.full_hessian(), sides.T], [sides, None]], "csc")
    damping = sparse.diags(np.append(np.full(len(x), _DAMPING), np.full(len(limit), -_DAMPING)))
    try:
        factors = splu((equations + damping).tocsc())
    except RuntimeError:
        return x
    unknowns, right = np.append(x, pull), np.append(-problem.cost(), limit)
    for _ in range(_STEPS):
        unknowns = unknowns + factors.solve(right - equations @ unknowns)
    return unknowns[: len(x)]
