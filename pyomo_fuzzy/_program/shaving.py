"""Limits for the variables of products and curves, without which a global solver has no relaxation.

Propagation finds some. For a variable that it leaves without one, suppose that the variable lies beyond some value,
and propagate again. If no plan is left, that value is a limit. In ``flow * (feed - left) == rate * left`` no term has
a limit, but with `left` above `feed` the two sides have opposite signs.

A non-convex scenario that lacks limits, and is not proven within 0.4 s, gets its cutoff from a local optimum. SLSQP
seeks that with the integers held, in up to 400 variables and 400 rows. This also serves a named global solver.
"""

import math
from collections.abc import Callable

import numpy as np

from .intervals import Box
from .problem import Pattern
from .program import Program
from .propagation import Propagation
from .tolerances import CUTOFF, FEASIBLE

_DISTANCES = 4.0 ** np.arange(11)  # at which a limit is tried, from the variable's other limit or from zero
_ROUNDS = 4


def cutoff_above(value: float, unit: float) -> float:
    """A cutoff that the plan with this value passes with room to spare; inf if there is no such plan."""
    return value + CUTOFF * max(abs(value), unit) if math.isfinite(value) else math.inf


def bent_columns(pattern: Pattern) -> np.ndarray:
    """The variables of products and curves."""
    return np.flatnonzero(pattern.is_bent)


def shaved(program: Program, p: Box, start: Box, cutoff: float, time_left: Callable[[], float]) -> Box:
    """Limits within `start` that every plan of every scenario keeps, if its objective is at most the cutoff.

    Only the missing limits of bent variables are filled in, a little wide: one that nearly binds costs a solver digits.
    """
    propagation, bent = Propagation(program, cutoff), bent_columns(program.pattern)
    if np.isfinite(start[1] - start[0])[bent].all():
        return start
    lacking = [(column, side) for column in bent.tolist() for side in (1, 0) if math.isinf(start[side][column])]
    limits = propagation.narrowed(start, p)[0]
    for _ in range(_ROUNDS):
        gained = False
        for column, side in lacking:
            if time_left() and (limit := _limit(propagation, p, limits, column, side)) is not None:
                limits[side][column], gained = limit, True
        limits = propagation.narrowed(limits, p)[0]
        if not gained or all(abs(limits[side][column]) <= _DISTANCES[-1] for column, side in lacking):
            break
    low, high = (end.copy() for end in start)
    for side, (end, sign) in enumerate(((low, -1.0), (high, 1.0))):
        missing = bent[np.isinf(end[bent])]
        found = limits[side][missing]
        wide = found + sign * (CUTOFF * np.abs(found) + FEASIBLE * (found != 0))
        end[missing] = np.where(program.integer[missing], found, wide)
    return low, high


def _limit(propagation: Propagation, p: Box, limits: Box, column: int, side: int) -> float | None:
    """The nearest of the trial values beyond which there is no plan, on the lower (0) or the upper (1) side."""
    other = limits[1 - side][column]
    base, sign = other if math.isfinite(other) else 0.0, 1.0 if side else -1.0
    # Along a chain each variable has the limit of the one before, so those that are known are tried too.
    known = (1 + CUTOFF) * sign * (limits[side] - base)
    trials = base + sign * np.union1d(_DISTANCES, known[(known > 0) & (known < _DISTANCES[-1])])
    trials = trials[2 * sign * (trials - base) < sign * (limits[side][column] - base)]  # worth having

    def is_limit(k: int) -> bool:
        beyond = limits[0].copy(), limits[1].copy()
        beyond[1 - side][column] = trials[k]
        return propagation.narrowed(beyond, p)[1]

    fails, holds = -1, len(trials) - 1
    if holds < 0 or not is_limit(holds):
        return None
    while holds - fails > 1:
        middle = (fails + holds) // 2
        fails, holds = (fails, middle) if is_limit(middle) else (middle, holds)
    return float(trials[holds])
