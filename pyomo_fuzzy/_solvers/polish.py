"""The last digits of a smooth convex optimum, and its multipliers, from a plan that is nearly optimal.

A barrier method stops too early for our check of the duality gap, and CPLEX's interfaces give no multipliers for
quadratic rows. Newton's method on the optimality conditions mends both. Each step d solves the QP

    minimise  f'(x) d + d' H d / 2 + damping |d|^2   subject to the rows made linear at x,

where H is the Hessian of the Lagrangian at the last multipliers. The result is checked as any answer is.
"""

import numpy as np

from .._program.builder import Builder
from .._program.problem import Problem
from .base import Answer, Kind
from .clock import Clock
from .expressions import second_derivatives
from .piqp import Piqp

# As a share of the objective's slope. The first step knows no multipliers, so only the damping keeps it short.
_DAMPING = (1.0, 1e-4, 1e-8)


def polished(problem: Problem, x: np.ndarray, clock: Clock) -> Answer:
    solver, weights = Piqp(), np.eye(1, problem.pattern.n_rows)[0]
    for damping in _DAMPING:
        step = _step(problem, x, weights, damping)
        if not (np.isfinite(step.linear).all() and np.isfinite(step.quadratic).all()):
            return Answer("failed")
        answer = solver.solve(step, Kind.of(step, True), clock, again=True)
        if answer.x is None or answer.multipliers is None:
            return Answer(answer.status)
        if not (np.isfinite(answer.x).all() and np.isfinite(answer.multipliers).all()):
            return Answer("failed")
        x, weights = x + answer.x, answer.multipliers
    return Answer("optimal", x, weights)


def _step(problem: Problem, x: np.ndarray, weights: np.ndarray, damping: float) -> Problem:
    pattern, builder = problem.pattern, Builder(problem.pattern.curves.graph)
    (row, column), slopes, values = pattern.jacobian, problem.jacobian(x), problem.rows(x)[0]
    step = builder.columns(len(x), problem.low - x, problem.high - x)
    builder.rows(pattern.n_rows - 1, (problem.row_low - values)[1:], (problem.row_high - values)[1:])
    builder.add(row, slopes, column)
    builder.add(0, problem.quadratic * weights[pattern.q_row], pattern.q_i, pattern.q_j)
    if len(pattern.curves):
        i, j, terms = second_derivatives(pattern)
        weight = (weights[pattern.curves.row] * problem.curve_weight)[terms.row] * np.where(i == j, 0.5, 1.0)
        builder.add(0, weight * terms.values(x, problem.p), i, j)
    steepest, reach = np.abs(slopes[row == 0]).max(initial=0.0), np.abs(x).max(initial=1.0)
    builder.add(0, damping * steepest / reach, step, step)
    return builder.program().at(problem.p)
