"""Bounds on the optimum along the line between two solved scenarios, from mixtures of their plans and multipliers.

The rows are linear and the objective f is convex in the plan, and the entries enter both linearly. In the scenario at
the share s, give the second solution the weight t, where ``t / (1 - t) = k * s / (1 - s)`` for some `odds` k > 0. Let
q be linear in the solution and in the scenario, and q_ij its value for solution i in scenario j. Then q is

    ((1 - s)**2 * q_00 + s * (1 - s) * (q_01 + k * q_10) + k * s**2 * q_11) / (1 - s + k * s),

which lies off the chord from q_00 to q_11 by ``(q_01 + k * q_10) - (k * q_00 + q_11)`` times a factor. That factor is
``s * (1 - s) / (1 - s + k * s)``, from 0 to ``1 / (1 + sqrt(k))**2``.

Above. Take for q the breach of a side. The mixed plan is a plan if each ``q_01 + k * q_10`` is at most 0, which with
a crisp matrix holds at k = 1. It then costs no more than the formula gives for q = f.

Below. Take for q the Lagrangian of the multipliers i, at any plan. The optimum is no less than the least of their
mixture, where q_00 and q_11 are at least the two floors, and q_01 and q_10 at least their tangents.

Both bounds forgive what the checks of the two solutions did, and no more: a breach or a slope that is mere rounding.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._program.directions import Sides
from .._program.intervals import Box, quiet
from .._program.problem import Problem
from .._program.tolerances import CERTIFICATE, ROUNDING
from .._solvers.check import Point


class Anchor(NamedTuple):
    """A solved scenario: its optimum lies from `floor`, which the `weights` prove, to the value of the plan `x`."""

    problem: Problem
    x: np.ndarray
    value: float
    floor: float
    weights: np.ndarray

    @classmethod
    def of(cls, problem: Problem, x: np.ndarray, weights: np.ndarray) -> "Anchor":
        point = Point(problem, x)
        weights = np.where(np.isfinite(problem.pressed(weights)), weights, 0.0)
        weights[0] = 1.0
        return cls(problem, point.x, point.value, point.value - point.duality_gap(weights, 10 * CERTIFICATE), weights)


def with_crisp_matrix(first: Anchor, last: Anchor) -> tuple[float, float]:
    """How far the optimum can be below the chord of the floors, and above that of the values.

    At k = 1 the cross terms of the Lagrangians are q_00 + q_11 again, but for what the limits move.
    """
    crossed = first.problem.rows(last.x)[0][0] + last.problem.rows(first.x)[0][0]
    down = float((last.weights - first.weights) @ (last.problem.constant - first.problem.constant))
    return _most_off(down, 1.0), _most_off(float(crossed) - first.value - last.value, 1.0)


@quiet
def with_fuzzy_matrix(first: Anchor, last: Anchor, sides: Sides, plans: Box) -> tuple[float, float]:
    """The same. Only the `sides` can change the optimum, and every plan lies within `plans`."""
    return _below(first, last, plans), _above(first, last, sides)


def _most_off(excess: float, odds: float) -> float:
    return max(excess, 0.0) / (1 + math.sqrt(odds)) ** 2 if math.isfinite(excess) else math.inf


def _odds_to_try(a: np.ndarray, b: np.ndarray) -> Iterator[float]:
    """1, and the least and the greatest k at which ``a + k * b`` may all be at most 0. No bound rests on the choice."""
    least, most = (-a / b)[(a > 0) & (b < 0)].max(initial=0), (-a / b)[(a < 0) & (b > 0)].min(initial=math.inf)
    return (odds for odds in (1.0, float(least) * (1 + ROUNDING), float(most) * (1 - ROUNDING)) if 0 < odds < math.inf)


def _above(first: Anchor, last: Anchor, sides: Sides) -> float:
    (f_01, b_01), (f_10, b_10) = _tried_in(first, last.problem, sides), _tried_in(last, first.problem, sides)
    feasible = (odds for odds in _odds_to_try(b_01, b_10) if (b_01 + odds * b_10 <= 0).all())
    return min((_most_off(f_01 - last.value + k * (f_10 - first.value), k) for k in feasible), default=math.inf)


def _tried_in(anchor: Anchor, other: Problem, sides: Sides) -> tuple[float, np.ndarray]:
    """A plan's value and its breach of each side in the other scenario, beyond what its own check has allowed."""
    problem = anchor.problem
    own, there = problem.rows(anchor.x)[0], other.rows(anchor.x)[0]
    above = np.minimum(own - problem.row_high, 0.0) + (there - own)
    below = np.minimum(problem.row_low - own, 0.0) - (there - own)
    breaches = np.append(above[sides.above], below[sides.below])
    return float(there[0]), breaches[breaches != -math.inf]


def _below(first: Anchor, last: Anchor, plans: Box) -> float:
    (q_01, slope_01), (q_10, slope_10) = _tangent(first, last.problem, plans), _tangent(last, first.problem, plans)
    low, high = plans
    # A slope costs most where it points to the farther limit, and too much where that is infinite.
    farther = np.where(high - first.x > first.x - low, -1.0, 1.0)
    endless = np.isinf(low) | np.isinf(high)
    found = [math.inf]
    for way in (farther, farther * endless):
        for odds in _odds_to_try(way * slope_01, way * slope_10):
            slope = slope_01 + odds * slope_10  # of both tangents together, which are measured from the first plan
            fall = np.where(slope > 0, slope * (first.x - low), np.where(slope == 0, 0.0, slope * (first.x - high)))
            least = q_01 + odds * (q_10 + slope_10 @ (first.x - last.x)) - np.maximum(fall, 0.0).sum()
            found.append(_most_off(float(odds * first.floor + last.floor - least), odds))
    return min(found)


def _tangent(anchor: Anchor, other: Problem, plans: Box) -> tuple[float, np.ndarray]:
    """The value and the slope at an anchor's plan, of its Lagrangian in the other scenario.

    In its own scenario, a slope towards a missing limit is rounding, or else its floor is infinite. That is left out.
    """
    x, weights = anchor.x, anchor.weights
    own, there = (Point(problem, x).reduced_costs(weights) for problem in (anchor.problem, other))
    is_rounding = np.isinf(np.where(own > 0, *plans))
    limits = np.where(weights == 0, 0.0, other.pressed(weights))
    limits[0] = 0.0
    return float(weights @ (other.rows(x)[0] - limits)), np.where(is_rounding, there - own, there)
