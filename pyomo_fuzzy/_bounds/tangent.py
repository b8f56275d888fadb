"""LPs that touch a program at one plan, with its integers held."""

import numpy as np

from .._program.builder import Builder
from .._program.intervals import Box, quiet
from .._program.problem import Problem
from .._program.program import Program
from .._program.terms import NOTHING
from .._solvers.clock import Clock
from .._solvers.engine import Engine

_ROUNDING = 1e-10
_ZOOM = 1e6  # the LP solver's own tolerance must not hide a breach
_ENTRY_COST = 1e3


def _reach(problem: Problem, x: np.ndarray) -> Box:
    held = problem.integer.copy()
    held[[member for sos in problem.sos for member in sos.columns if x[member] == 0]] = True
    reach = np.where(held, 0.0, 1 + np.abs(x))
    return np.maximum(problem.low - x, -reach), np.minimum(problem.high - x, reach)


def _finite(slopes: np.ndarray) -> np.ndarray:
    return np.nan_to_num(slopes, posinf=0.0, neginf=0.0)


@quiet
def lagrangian_slope(
    program: Program, p: np.ndarray, x: np.ndarray | None, weights: np.ndarray | None, engine: Engine, clock: Clock
) -> np.ndarray:
    """How the optimum grows with each entry; or the conflict, if there is no plan."""
    if weights is None and x is not None:
        weights = _multipliers(program.at(p), x, engine, clock)
    weights = np.eye(1, program.n_rows)[0] if weights is None else weights
    uses, x = program.uses, np.clip(1.0, program.low, program.high) if x is None else x
    return np.nan_to_num(np.bincount(uses.entry, weights[uses.row] * uses.slopes.values(x, p), len(p)))


def _multipliers(problem: Problem, x: np.ndarray, engine: Engine, clock: Clock) -> np.ndarray | None:
    """The multipliers of a plan that came from a solver which gives none."""
    builder, (row, column), value = Builder(problem.pattern.curves.graph), problem.pattern.jacobian, problem.rows(x)[0]
    builder.columns(len(x), *_reach(problem, x))
    low, high = np.minimum(problem.row_low - value, 0), np.maximum(problem.row_high - value, 0)
    builder.rows(len(value) - 1, low[1:], high[1:])
    builder.add(row, _finite(problem.jacobian(x)), column)
    return engine.solve(builder.program().at(NOTHING), clock).weights


def mended(program: Program, box: Box, p: np.ndarray, x: np.ndarray, engine: Engine, clock: Clock) -> np.ndarray | None:
    """The scenario, moved a hair if need be, so that a plan near `x` holds without leaning on a tolerance.

    An end often lies at the very edge of the scenarios that admit its plan. None if no move will do.
    """
    problem = program.at(p)
    value, size = problem.rows(x)
    low, high = problem.row_low - value, problem.row_high - value
    if (np.maximum(low, -high) <= _ROUNDING * (size + problem.row_scale)).all():
        return p
    builder, uses, (row, column) = Builder(program.terms.graph), program.uses, problem.pattern.jacobian
    builder.rows(len(value) - 1, _ZOOM * low[1:], _ZOOM * high[1:])
    for (down, up), rows, columns, slopes, cost in (
        (_reach(problem, x), row, column, problem.jacobian(x), 1.0),
        ((box[0] - p, box[1] - p), uses.row, uses.entry, uses.slopes.values(x, p), _ENTRY_COST),
    ):
        steps = [builder.columns(len(room), 0.0, _ZOOM * np.maximum(room, 0)) for room in (up, -down)]
        for step, sign in zip(steps, (1.0, -1.0), strict=True):
            builder.add(0, cost, step)
            builder.add(rows[rows > 0], sign * _finite(slopes)[rows > 0], step[columns[rows > 0]])
    found = engine.solve(builder.program().at(NOTHING), clock).x
    return None if found is None else np.clip(p + (found[steps[0]] - found[steps[1]]) / _ZOOM, *box)
