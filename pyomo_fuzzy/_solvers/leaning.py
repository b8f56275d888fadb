"""Plans that lean on a solver's tolerance.

A solver may hold a row to a share of its limit, and take 1e-7 for a whole number. Beside a big-M of a million, either
lets it breach the user's row by 0.1. Its bound still holds, since it solved a looser problem. Its plan does not.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from .._program.builder import Builder
from .._program.intervals import Box, quiet
from .._program.problem import Problem
from .._program.terms import NOTHING
from .._program.tolerances import ROUNDING, agree
from .base import Answer
from .check import Point
from .clock import Clock
from .outcome import Outcome

_MOST_STEPS = 3
_ZOOM = 1e6  # steps are magnified, so that the LP solver's own tolerance cannot hide a breach


def with_choices_held(problem: Problem, x: np.ndarray) -> Problem:
    """The continuous problem in which the integers and the unused members of each SOS stay as they are in the plan."""
    held = problem.integer.copy()
    held[[member for sos in problem.sos for member in sos.columns if x[member] == 0]] = True
    return replace(problem.continuous(), low=np.where(held, x, problem.low), high=np.where(held, x, problem.high))


def reach(problem: Problem, x: np.ndarray) -> Box:
    """How far down and up each variable may step from a plan. Integers and the unused members of an SOS stay."""
    held, most = with_choices_held(problem, x), 1 + np.abs(x)
    return np.maximum(held.low - x, -most), np.minimum(held.high - x, most)


class Steps:
    """The LP for the least steps that end the breaches of a plan, with each row replaced by its tangent."""

    @quiet
    def __init__(self, problem: Problem, x: np.ndarray) -> None:
        value, (row, column) = problem.rows(x)[0], problem.pattern.jacobian
        self._builder = Builder(problem.pattern.curves.graph)
        self._builder.rows(
            len(value) - 1, _ZOOM * (problem.row_low - value)[1:], _ZOOM * (problem.row_high - value)[1:]
        )
        self.of_plan = self.allow(reach(problem, x), row, column, problem.jacobian(x), cost=1.0)

    def allow(self, room: Box, row: np.ndarray, column: np.ndarray, slope: np.ndarray, cost: float) -> np.ndarray:
        """Let more quantities step within their room, with these slopes in the rows. Returns their LP columns."""
        builder, at = self._builder, row > 0
        steps = np.array([builder.columns(len(way), 0.0, _ZOOM * np.maximum(way, 0)) for way in (room[1], -room[0])])
        for step, sign in zip(steps, (1.0, -1.0), strict=True):
            builder.add(0, cost, step)
            builder.add(row[at], sign * np.nan_to_num(slope[at], posinf=0.0, neginf=0.0), step[column[at]])
        return steps

    def problem(self) -> Problem:
        return self._builder.program().at(NOTHING)

    @staticmethod
    def taken(solution: np.ndarray, steps: np.ndarray) -> np.ndarray:
        return (solution[steps[0]] - solution[steps[1]]) / _ZOOM


def mended(problem: Problem, claimed: np.ndarray, solve: Callable[[Problem], Answer]) -> np.ndarray:
    """The plan after a few Newton steps into the rows that it breaches, with its integers held.

    However small a breach is, it may be worth much: ``x**2 <= 1e-7`` admits x = 0.0003. The steps charge for it.
    """
    point = Point(problem, claimed)
    for _ in range(_MOST_STEPS):
        if point.is_feasible(10 * ROUNDING) or not np.isfinite(problem.rows(point.x)[0]).all():
            break
        steps = Steps(problem, point.x)
        answer = solve(steps.problem())
        if answer.status != "optimal" or answer.x is None:
            break
        stepped = Point(problem, point.x + steps.taken(answer.x, steps.of_plan))
        if point.stands_unpriced() and not stepped.stands_unpriced():
            break
        point = stepped
    return point.x


@quiet
def culprit(problem: Problem, claimed: np.ndarray) -> tuple[int, float] | None:
    """(column, value) of the integer that a solver's plan leans on most, or None if it leans on none."""
    pattern, free = problem.pattern, problem.integer & (problem.low < problem.high)
    x = np.clip(np.where(problem.integer, np.round(claimed), claimed), problem.low, problem.high)
    value, (row, column) = problem.rows(x)[0], pattern.jacobian
    breached = np.maximum(problem.row_low - value, value - problem.row_high) > problem.room(x)
    weight = np.nan_to_num(np.abs(problem.jacobian(x))) * free[column]
    score = weight * breached[row] if (weight * breached[row]).any() else weight * np.abs(claimed - x)[column]
    if not score.any():
        return None
    k = int(column[np.argmax(score)])
    return k, float(x[k])


def branched(problem: Problem, first: Outcome, solve: Callable[[Problem], Outcome], clock: Clock) -> Outcome:
    """Branch on the integers that plans lean on: below, at and above each one's value. A fixed one has no tolerance."""
    best, closed, arrivals = first, math.inf, count()  # `closed` is the least floor of the finished branches
    waiting = [(first.floor, next(arrivals), problem, first.leans_on)]
    stopped = False

    def is_beaten(floor: float) -> bool:
        return floor >= best.value or agree(floor, best.value, float(problem.row_scale[0]))

    while waiting and not is_beaten(waiting[0][0]) and not (stopped := stopped or not clock.left()):
        floor, _, node, leans_on = heapq.heappop(waiting)
        assert leans_on is not None
        k, at = leans_on
        for least, most in ((at, at), (node.low[k], at - 1), (at + 1, node.high[k])):
            if least > most:
                continue
            branch = replace(node, low=node.low.copy(), high=node.high.copy())
            branch.low[k], branch.high[k] = least, most
            outcome = solve(branch)
            stopped |= outcome.stopped
            if outcome.value < best.value or (best.x is None and outcome.x is not None):
                best = outcome
            if outcome.leans_on is None:
                closed = min(closed, max(floor, outcome.floor))
            else:
                heapq.heappush(waiting, (max(floor, outcome.floor), next(arrivals), branch, outcome.leans_on))
    floor = min(closed, waiting[0][0] if waiting else math.inf)
    if floor == math.inf and best.x is None:
        return Outcome("infeasible", math.inf, math.inf, solver=first.solver)
    if best.x is not None and is_beaten(floor):
        return replace(best, status="optimal", floor=min(floor, best.value), message="", leans_on=None)
    return replace(best, status="unproven", floor=floor, message=first.message, stopped=stopped, leans_on=None)
