"""A bound on the worst end over a box, for any model, from plans that follow the scenario.

Its error is of second order in the box's width, and it is exact at a corner that is the worst by a margin.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._program import intervals
from ..._program.intervals import Box
from ..._program.terms import NOTHING
from ..._solvers.clock import Clock
from ..._solvers.engine import Engine
from ..expansion import Expansion
from ..rules import Rules

_MOST_COEFFICIENTS = 400_000  # that one anchor adds to the LP


class Advice(NamedTuple):
    bound: float
    scenario: np.ndarray  # where the bound is reached
    influence: np.ndarray  # of each entry's width on the bound
    anchors: list[np.ndarray]  # those that the bound uses
    radius: float  # what to try next
    cramped: bool  # whether a larger radius would have helped


def affordable(expansion: Expansion, box: Box) -> bool:
    program = expansion.program
    size = len(expansion.row) + len(expansion.bilinear) + program.n_columns + program.n_rows
    return (int(np.count_nonzero(box[0] < box[1])) + 1) * size <= _MOST_COEFFICIENTS


@intervals.quiet
def advise(
    expansion: Expansion, box: Box, near: np.ndarray, anchors: list, radius: float, engine: Engine, clock: Clock
) -> Advice | None:
    """Expand about the corner of the box that is closest to the scenario `near`."""
    program, upper = expansion.program, near > (box[0] + box[1]) / 2
    corner, far = np.where(upper, box[1], box[0]), np.where(upper, box[0], box[1])
    arounds = [around for x in anchors if (around := expansion.around(x, box, corner, radius))]
    if not arounds:
        return None
    rules = Rules(expansion, far - corner, arounds)
    problem, clock = rules.builder.program().at(NOTHING), clock.strict()
    outcome = engine.solve(problem, clock)
    if outcome.x is None or outcome.weights is None:
        return None
    bound, solution, weights = outcome.value, outcome.x, np.abs(outcome.weights)
    if solution[rules.breach[0]] > 1e-10:
        bound, high = math.inf, problem.high.copy()
        high[rules.breach] = 0.0
        strict = engine.solve(replace(problem, high=high), clock) if len(arounds) > 1 else None
        if strict and strict.x is not None and strict.weights is not None:
            bound, solution, weights = strict.value, strict.x, np.abs(strict.weights)

    sources, rows = map(np.concatenate, zip(*rules.sides, strict=True))
    pressure = np.bincount(sources, weights[rows[:, 0]], program.n_rows).astype(float)
    s = weights[rules.summit] if bound < math.inf else weights[rows[:, 1:]].sum(axis=0) / pressure.sum()
    share = np.zeros(len(corner))
    share[corner != far] = np.clip(np.round(np.nan_to_num(s, nan=0.5), 9), 0, 1)
    scenario = np.where(share == 1, far, corner + share * (far - corner))

    reach, plans = np.zeros(program.n_columns), np.array([around.x for around in arounds])
    for column, columns, (plus, minus) in rules.moves:
        moved = np.abs(solution[plus] - solution[minus]).sum(axis=0) / max(solution[column], 1e-6)
        reach[columns] = np.maximum(reach[columns], moved)
    used = plans[solution[rules.shares] > 1e-9]
    hull = np.maximum(used.min(axis=0) - reach, program.low), np.minimum(used.max(axis=0) + reach, program.high)
    steepest = np.minimum(intervals.magnitude(program.uses.slopes.ranges(hull, box))[1], 1e30)
    pressure[0] = 1.0
    influence = np.bincount(program.uses.entry, pressure[program.uses.row] * steepest, len(corner))
    cramped = bool(weights[np.concatenate(rules.fences)].max(initial=0) > 1e-9)
    needed = float((reach / (1 + np.abs(used).min(axis=0)))[expansion.bent].max(initial=0))
    radius = min(3 * radius, 1e3) if cramped else max(min(1.2 * needed, radius), radius / 4, 1e-7)
    return Advice(bound, scenario, influence * (box[1] - box[0]), list(used), radius, cramped)
