"""LPs that touch a program at one plan, with its integers held."""

import numpy as np

from .._program.builder import Builder
from .._program.intervals import quiet
from .._program.problem import Problem
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.terms import NOTHING
from .._program.tolerances import INSIDE
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .._solvers.leaning import Steps, reach

_ENTRY_COST = 1e3  # a step of the plan is preferred to one of the scenario
_STEEPEST = 1e100  # for an infinite slope, as of a root at 0: it can still be multiplied by a width


@quiet
def lagrangian_slope(
    program: Program, p: np.ndarray, x: np.ndarray | None, weights: np.ndarray | None, engine: Engine, clock: Clock
) -> np.ndarray:
    """How the optimum grows with each entry; or the conflict, if there is no plan."""
    weights = row_weights(program, p, x, weights, engine, clock)
    uses, x = program.uses, np.clip(1.0, program.low, program.high) if x is None else x
    slope = np.bincount(uses.entry, weights[uses.row] * uses.slopes.values(x, p), len(p))
    return np.nan_to_num(slope, posinf=_STEEPEST, neginf=-_STEEPEST)


@quiet
def row_weights(
    program: Program, p: np.ndarray, x: np.ndarray | None, weights: np.ndarray | None, engine: Engine, clock: Clock
) -> np.ndarray:
    """The multipliers that are given, or else those of the plan, or else the objective alone."""
    if weights is None and x is not None:
        weights = _multipliers(program.at(p), x, engine, clock)
    return np.eye(1, program.n_rows)[0] if weights is None else weights


def _multipliers(problem: Problem, x: np.ndarray, engine: Engine, clock: Clock) -> np.ndarray | None:
    """The multipliers of a plan that came from a solver which gives none."""
    builder, (row, column), value = Builder(problem.pattern.curves.graph), problem.pattern.jacobian, problem.rows(x)[0]
    builder.columns(len(x), *reach(problem, x))
    low, high = np.minimum(problem.row_low - value, 0), np.maximum(problem.row_high - value, 0)
    builder.rows(len(value) - 1, low[1:], high[1:])
    builder.add(row, np.nan_to_num(problem.jacobian(x), posinf=0.0, neginf=0.0), column)
    return engine.solve(builder.program().at(NOTHING), clock).weights


def mended(
    program: Program, scenarios: Scenarios, p: np.ndarray, x: np.ndarray, engine: Engine, clock: Clock
) -> np.ndarray | None:
    """The scenario, moved a hair if need be, so that a plan near `x` holds without leaning on a tolerance.

    An end often lies at the very edge of the scenarios that admit its plan. None if no move will do.
    """
    problem, uses = program.at(p), program.uses
    value, size = problem.rows(x)
    if (np.maximum(problem.row_low - value, value - problem.row_high) <= problem.room(x, INSIDE, size)).all():
        return p
    steps, width = Steps(problem, x), np.where(scenarios.open, scenarios.width, 1.0)  # an entry steps by shares of it
    room = (scenarios.low - p) / width, (scenarios.high - p) / width
    of_entries = steps.allow(room, uses.row, uses.entry, uses.slopes.values(x, p) * width[uses.entry], _ENTRY_COST)
    solution = engine.solve(steps.problem(), clock).x
    return None if solution is None else scenarios.nearest(p + width * steps.taken(solution, of_entries))
