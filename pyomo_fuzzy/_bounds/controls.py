"""Which variables of a plan to hold as controls, and which to let follow. No bound rests on the choice."""

from collections.abc import Iterator

import numpy as np

from .._program.intervals import quiet
from .._program.problem import Problem
from .._program.tolerances import FEASIBLE
from .._solvers.leaning import reach

_PREFERENCE = 1e3  # by which one kind of variable or row goes before another
_DEPENDENT = 1e-11  # of the first pivot: one this small ends the rank


def choices(problem: Problem, x: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """(rows to keep, as many states) in several ways, the likeliest first. States need room to move.

    The rows are the equalities, and then also the inequalities that press. A flow or a temperature multiplies many
    states, so the variables in the fewest products and curves are tried as states first, and those in the most next.
    """
    (row, column), value = problem.pattern.jacobian, problem.rows(x)[0]
    slopes = np.zeros((len(value), len(x)))
    np.add.at(slopes, (row, column), np.nan_to_num(problem.jacobian(x), posinf=0.0, neginf=0.0))
    down, up = reach(problem, x)
    room = np.minimum(-down, up)
    room[room <= FEASIBLE * (1 + np.abs(x))] = 0.0
    bends = np.bincount(column[len(problem.linear) :], minlength=len(x))
    rank = np.unique(bends, return_inverse=True)[1]
    rank = rank / max(rank.max(initial=0), 1)
    equal = problem.row_low == problem.row_high
    presses = np.minimum(value - problem.row_low, problem.row_high - value) <= problem.room(x)
    seen = set()
    for rows in (np.flatnonzero(equal), np.flatnonzero(equal | presses)):
        for leaning in (-1, 1, 0):
            weighed = slopes[rows] * room * _PREFERENCE ** (leaning * rank)
            kept, states = _regular_part(weighed, np.where(equal[rows], _PREFERENCE, 1.0))
            if (key := (rows[kept].tobytes(), states.tobytes())) not in seen:
                seen.add(key)
                yield rows[kept], states


@quiet
def _regular_part(matrix: np.ndarray, priority: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(rows, columns) of a largest regular square, by QR with pivoting, which takes large columns first."""
    from scipy.linalg import qr

    if not matrix.any():
        return np.zeros(0, int), np.zeros(0, int)
    matrix = np.nan_to_num(matrix / np.abs(matrix).max(axis=1, keepdims=True))
    triangle, columns = qr(matrix, mode="r", pivoting=True)
    pivots = np.abs(np.diag(triangle))
    columns = columns[: np.count_nonzero(pivots > _DEPENDENT * pivots[0])]
    rows = qr(matrix[:, columns].T * priority, mode="r", pivoting=True)[1][: len(columns)]
    return np.sort(rows).astype(int), np.sort(columns).astype(int)
