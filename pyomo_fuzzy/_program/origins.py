"""Moving the origin of variables that live far from zero.

Around 10,000 a relative tolerance of 1e-7 is 0.001, however narrow the variable's range, and its square has lost
eight digits. Measured from a nearby origin, it has neither fault.
"""

from dataclasses import replace

import numpy as np

from .intervals import Box, scale
from .problem import Problem
from .program import Program
from .propagation import implied_bounds
from .terms import Terms, group
from .tolerances import EPSILON

_FAR = 16.0  # how many times smaller an origin must make the numbers
_CANCELS = 1e3  # the same for the objective's constant
_VERY_FAR = 1e4  # a limit this far out may drag other variables along, through the rows
_MOST_DENSE = 300  # variables in the objective's squares


def origins(program: Program, supports: Box) -> np.ndarray:
    """For each variable 0, or a point far out: its pivot, the centre of the objective's squares, or a limit.

    Any origin gives the same optimum, and none loosens a row (`Problem.room`). So a poor choice can only cost a proof.
    """
    problem = program.at((supports[0] + supports[1]) / 2)
    low, high = _stated_limits(problem)
    nearest = _nearest_to_zero(low, high)
    if (np.abs(nearest) > _VERY_FAR).any():
        dragged = np.trunc(_nearest_to_zero(*implied_bounds(program, supports, huge=np.inf)))
        nearest = np.where(np.abs(dragged) > np.maximum(_VERY_FAR, _FAR * np.abs(nearest)), dragged, nearest)
    pivot, centre = _pivots(program, len(supports[0])), _centre_of_squares(problem)
    if not (nearest.any() or pivot.any() or centre.any()):
        return np.zeros(program.n_columns)
    narrow = np.abs(nearest) > np.where(high - low < 1, 2.0, _FAR) * (high - low)
    candidate = np.where(narrow | (centre == 0), nearest, np.clip(centre, low, high))
    pivots = (pivot != 0) & (np.abs(pivot - np.clip(pivot, low, high)) <= high - low)
    pivots &= narrow | (centre == 0) | (np.abs(pivot - candidate) < np.abs(candidate) / _FAR)
    candidate = np.where(pivots, pivot, candidate)
    before, after = _asked(problem, np.zeros(len(candidate))), _asked(problem, candidate)
    # Rows of differences, such as ``end - start``, ask as little from zero as from a very far origin.
    before = np.where(np.abs(nearest) > _VERY_FAR, np.maximum(before, np.abs(nearest)), before)
    helps = np.where(pivots, after <= 2 * before, after * _FAR < np.minimum(before, np.abs(candidate)))
    origin = np.where(narrow | (centre != 0) | helps, candidate, 0.0)
    origin[[column for sos in program.sos for column in sos.columns]] = 0.0
    return np.where(program.integer, np.round(origin), origin)


def _nearest_to_zero(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return np.nan_to_num(np.clip(0.0, low, high), posinf=0.0, neginf=0.0)


def _stated_limits(problem: Problem) -> Box:
    """The variables' limits, with those that rows of one variable state."""
    pattern, low, high = problem.pattern, problem.low.copy(), problem.high.copy()
    alone = np.diff(pattern.starts) == 1
    alone[0] = alone[pattern.q_row] = alone[pattern.curves.row] = False
    rows = np.flatnonzero(alone)
    at = pattern.starts[rows]
    limits = problem.row_low[rows] - problem.constant[rows], problem.row_high[rows] - problem.constant[rows]
    least, most = scale(np.nan_to_num(1 / problem.linear[at], posinf=np.nan, neginf=np.nan), limits)
    np.maximum.at(low, pattern.column[at], least)
    np.minimum.at(high, pattern.column[at], most)
    return low, np.maximum(low, high)


def _pivots(program: Program, count: int) -> np.ndarray:
    """The `a` of ``p * (x - a)``, or 0. From there p multiplies one variable again, which sharpens the proofs."""
    terms, pivot = program.terms, np.zeros(program.n_columns)
    alone = np.zeros(count + 1, bool)
    alone[terms.entry[terms.i < 0]] = True
    alone[-1] = False
    terms = terms[alone[terms.entry]]
    if (terms.i >= 0).any():
        first, use = group(terms.row, terms.entry)
        constant, slope = (np.bincount(use, terms.weight * part) for part in (terms.i < 0, terms.i >= 0))
        column = np.full(len(first), -1)
        np.maximum.at(column, use, terms.i)
        others = np.bincount(use, (terms.j >= 0) | ((terms.i >= 0) & (terms.i != column[use])))
        single = (others == 0) & (constant != 0) & (slope != 0)
        pivot[column[single]] = -constant[single] / slope[single]
    return pivot


def _centre_of_squares(problem: Problem) -> np.ndarray:
    """Where the objective's quadratic part is flat, if its constant nearly cancels there. Else zeros."""
    centre = np.zeros(len(problem.low))
    if not problem.constant[0] or not (problem.pattern.q_row == 0).any():
        return centre
    upper, cost = problem.hessian(), problem.cost()
    diagonal = upper.diagonal()
    bent = np.flatnonzero(diagonal)
    if len(bent) > _MOST_DENSE:
        centre[bent] = -cost[bent] / diagonal[bent]
    elif len(bent) and np.isfinite(upper.data).all() and np.isfinite(cost).all():
        dense, root = upper[bent][:, bent].toarray(), np.sqrt(np.abs(diagonal[bent]))
        hessian = (dense + np.triu(dense, 1).T) / np.outer(root, root)
        centre[bent] = np.linalg.lstsq(hessian, -cost[bent] / root, rcond=None)[0] / root
    left = problem.constant[0] + cost @ centre / 2
    return centre if abs(left) * _CANCELS < abs(problem.constant[0]) else np.zeros(len(centre))


def _asked(problem: Problem, x: np.ndarray) -> np.ndarray:
    """For each variable: how far it would have to move from `x` to reach a limit of each of its rows, in all."""
    pattern, value = problem.pattern, problem.rows(x)[0]
    distance = np.minimum(np.abs(problem.row_low - value), np.abs(problem.row_high - value))
    moves = np.nan_to_num(distance[pattern.row] / np.abs(problem.linear), posinf=0.0)
    return np.bincount(pattern.column, moves, len(x))


def shifted(program: Program, origin: np.ndarray) -> Program:
    """The program in the variables ``x - origin``. The constants of its rows go into their limits."""
    if not origin.any():
        return program
    terms = program.terms.with_variables(np.ones(len(origin)), origin)
    padded = np.append(origin, 0.0).astype(np.longdouble)
    at_i, at_j, none = padded[terms.i], padded[terms.j], np.full(len(terms), -1)
    # (x + a) * (y + b) = x * y + b * x + a * y + a * b. A term with one variable has only the first and the third.
    parts = [(terms.i, terms.j, 1.0), (terms.i, none, at_j), (terms.j, none, at_i), (none, none, at_i * at_j)]
    spread = Terms.join([replace(terms, i=i, j=j, weight=terms.weight * times) for i, j, times in parts])
    # Where b * x or a * y cancels a term, what rounding leaves would hide a sign. What a * b leaves may be real.
    moved = np.repeat([0.0, 1.0, 1.0, 0.0], len(terms)) * np.abs(spread.weight).astype(float)
    terms, moved = _added_up(spread, moved)
    rounding = 8 * EPSILON * moved

    crisp = (terms.row > 0) & (terms.i < 0) & (terms.entry < 0) & (terms.node < 0)
    constant, noise = np.zeros(program.n_rows, np.longdouble), np.zeros(program.n_rows)
    constant[terms.row[crisp]], noise[terms.row[crisp]] = terms.weight[crisp], rounding[crisp]
    limits = [(limit - constant).astype(float) for limit in (program.row_low, program.row_high)]
    row_low, row_high = (np.where(np.abs(limit) <= noise, 0.0, limit) for limit in limits)
    kept = ~crisp & (np.abs(terms.weight) > rounding)
    terms = replace(terms, weight=terms.weight.astype(float))[kept]
    low, high = program.low - origin, program.high - origin
    return replace(program, terms=terms, row_low=row_low, row_high=row_high, low=low, high=high, zero=-origin)


def _added_up(terms: Terms, sizes: np.ndarray) -> tuple[Terms, np.ndarray]:
    """Like terms as one, in extended precision, and the sum of their sizes."""
    first, member = group(terms.row, terms.i, terms.j, terms.entry, terms.node)
    weight = np.zeros(len(first), np.longdouble)
    np.add.at(weight, member, terms.weight)
    return replace(terms[first], weight=weight), np.bincount(member, sizes, len(first))


def lost_in_squares(constants: Terms, p: np.ndarray) -> float:
    """How far rounding moved the constants of an objective when its squares were multiplied out. No origin undoes it.

    A number whose last bits are all zero, such as 100000**2, was not rounded.
    """
    values = constants.coefficients(p)
    rounded = np.frexp(values)[0] * 2.0**47 % 1 != 0
    return float(np.linalg.norm(np.spacing(values[rounded]))) / 2
