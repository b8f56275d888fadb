"""The least value of a quantity among the optimal plans of one scenario.

In an LP those plans are a face: the feasible ones that keep tight every row and limit with a multiplier. To ask only
for an objective near the optimum would let the quantity move by that tolerance divided by a small reduced cost. The
optimal plans of a convex QP share their Hessian times the plan, and with that held it is an LP. Integers are chosen
first, among the plans that are no worse than the optimum.
"""

from dataclasses import replace

import numpy as np

from ..._program.builder import Builder
from ..._program.problem import Problem
from ..._program.terms import Terms
from ..._program.tolerances import FEASIBLE, TIE
from ..._solvers.check import Point
from ..._solvers.clock import Clock
from ..._solvers.engine import Engine, Outcome
from ..._solvers.leaning import with_choices_held
from .sharpening import sharpened


def least_among_optima(problem: Problem, optimum: Outcome, quantity: Terms, engine: Engine, clock: Clock) -> Outcome:
    """`quantity` is in row 0. In other classes of problem it is the plan in hand, and nothing is proven."""
    assert optimum.x is not None
    in_hand = Outcome(
        "unproven", float(quantity.values(optimum.x, problem.p).sum()), x=optimum.x, solver=optimum.solver
    )
    if problem.nonlinear or not engine.kind(problem).convex:
        return replace(in_hand, message="other plans of this scenario may be optimal too")
    floor = None
    if problem.discrete:
        choice = engine.solve(with_objective(_no_worse(problem, optimum), quantity), clock)
        if choice.status == "unbounded":
            return choice
        problem, floor = with_choices_held(problem, optimum.x if choice.x is None else choice.x), choice.floor
        optimum = sharpened(problem, engine.solve(problem, clock), engine, clock)
    face = None if optimum.x is None else _face(problem, optimum, engine, clock)
    found = None if face is None else engine.solve(with_objective(face, quantity), clock)
    if found is None or not (found.x is not None or found.status == "unbounded"):
        return replace(in_hand, message="its optimal plans could not be told apart", stopped=not clock.left())
    return replace(found, floor=found.floor if floor is None else min(floor, found.value), weights=None)


def with_objective(problem: Problem, objective: Terms) -> Problem:
    builder, terms = Builder.like(problem), problem.terms()
    builder.extend(Terms.join([terms[terms.row > 0], objective]))
    return builder.program().at(problem.p)


def multipliers_of(problem: Problem, x: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Of the rows and then of the variables' limits, positive at an upper limit. One that rounding explains is 0."""
    (row, column), slopes = problem.pattern.jacobian, problem.jacobian(x)
    pulls = np.abs(slopes * weights[row])
    size = np.bincount(column, pulls, len(x))
    size = TIE * np.maximum(size, TIE * size.max(initial=0.0))
    matters = np.bincount(row, pulls > size[column], len(weights)) > 0
    reduced = Point(problem, x).reduced_costs(weights)
    return np.append(weights * matters, -reduced * (np.abs(reduced) > size))


def _no_worse(problem: Problem, optimum: Outcome) -> Problem:
    assert optimum.x is not None
    builder, terms = Builder.like(problem), problem.terms()
    builder.extend(terms[terms.row > 0])
    (row,) = builder.rows(1, high=optimum.value + TIE / 10 * problem.rows(optimum.x)[1][0])
    builder.extend(terms.of_row(0, row))
    return builder.program().at(problem.p)


def _face(problem: Problem, optimum: Outcome, engine: Engine, clock: Clock) -> Problem | None:
    assert optimum.x is not None
    if not problem.is_linear:
        problem = _flattened(problem, optimum.x)
    if optimum.weights is None or len(optimum.weights) != len(problem.row_low):
        optimum = engine.solve(problem, clock)
    if optimum.x is None or optimum.weights is None:
        return None
    x, count = optimum.x, len(problem.row_low)
    value, room = np.append(problem.rows(x)[0], x), np.append(problem.room(x), FEASIBLE * (1 + np.abs(x)))
    low, high = np.append(problem.row_low, problem.low), np.append(problem.row_high, problem.high)
    pull = multipliers_of(problem, x, optimum.weights)
    low, high = (
        np.where((pull > 0) & (high - value <= room), high, low),
        np.where((pull < 0) & (value - low <= room), low, high),
    )
    return replace(
        problem, row_low=low[:count], row_high=high[:count], low=low[count:], high=high[count:], bound_rows=0
    )


def _flattened(problem: Problem, x: np.ndarray) -> Problem:
    """The LP over the plans that have the same Hessian times the plan as this one."""
    builder, terms, hessian = Builder.like(problem), problem.terms(), problem.full_hessian()
    builder.extend(terms[terms.j < 0])
    hessian = hessian[hessian.getnnz(axis=1) > 0]
    builder.add_matrix(builder.rows(hessian.shape[0], hessian @ x, hessian @ x), hessian, np.arange(len(x)))
    return builder.program().at(problem.p)
