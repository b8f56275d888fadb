"""Scenarios in which the rows that fix a plan turn singular, as ``p * x == 1`` does at p = 0.

Such a scenario often has no plan, although all those around it have one, so no climb arrives there. It is only a
suggestion: it is solved as any other is.

Along a line of scenarios the slopes of those rows are a square matrix M(t). Its tangent ``M + s * M'`` is singular
where -1/s is an eigenvalue of ``M' M^-1``. Stepping by s is Newton's method, and also finds a determinant that touches
zero without changing sign.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from .._bounds.controls import choices
from .._program.intervals import quiet
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._solvers.clock import Clock

_MOST_SIZE = 300  # rows or variables: the matrices are dense
_MOST_AXES = 12  # entries that are also moved one at a time
_MOST_STEPS = 60
_DIFFERENCES = (1e-11, 1e-3)  # the least and the most of the line over which M' is measured
_SETTLED, _ARRIVED = 1e-9, 1e-15  # of the line: the longest that the last step may be, and one that needs no other
_DIGITS = 8  # of an entry's width, to which a scenario is rounded

Matrix = Callable[[np.ndarray], np.ndarray]  # of a scenario


def singular_scenarios(
    program: Program, scenarios: Scenarios, p: np.ndarray, x: np.ndarray, clock: Clock
) -> Iterator[np.ndarray]:
    """On lines from the middle scenario, for the rows that fix `x`, which is a plan of `p`."""
    if max(program.n_rows, program.n_columns) > _MOST_SIZE or not len(entries := _in_slopes(program, scenarios)):
        return
    for rows, columns in choices(program.at(p), x):
        matrix = partial(_slopes, program, x, rows, columns)
        for target in _targets(matrix, scenarios, entries) if len(rows) else ():
            if not clock.left():
                return
            if (root := _singular_between(matrix, scenarios.middle, target, clock)) is not None:
                yield _rounded(root, scenarios)
                yield root


def _in_slopes(program: Program, scenarios: Scenarios) -> np.ndarray:
    """The open entries that multiply a variable in a constraint."""
    entry, slopes = program.terms.derivative("entry")
    return np.unique(entry[scenarios.open[entry] & (slopes.row > 0) & ((slopes.i >= 0) | slopes.curved)])


def _slopes(program: Program, x: np.ndarray, rows: np.ndarray, columns: np.ndarray, p: np.ndarray) -> np.ndarray:
    matrix = np.zeros((program.n_rows, program.n_columns))
    np.add.at(matrix, program.pattern.jacobian, program.at(p).jacobian(x))
    return matrix[np.ix_(rows, columns)]


def _targets(matrix: Matrix, scenarios: Scenarios, entries: np.ndarray) -> Iterator[np.ndarray]:
    """The corner towards which the determinant shrinks, the two plain corners, and each entry's own ends."""
    middle, numbers = scenarios.middle, np.arange(len(scenarios.low))
    if len(entries) > 1:
        together = scenarios.holding(~np.isin(numbers, entries), middle)
        yield together.corner(high=_shrinking(matrix, scenarios, entries))
        yield from together.hull
    for k in entries[:_MOST_AXES]:
        yield from scenarios.holding(numbers != k, middle).hull


@quiet
def _shrinking(matrix: Matrix, scenarios: Scenarios, entries: np.ndarray) -> np.ndarray:
    """Marks the entries whose rise brings the determinant nearer to zero, by its slope in the middle."""
    middle, marked = scenarios.middle, np.zeros(len(scenarios.low), bool)
    try:
        inverse = np.linalg.inv(here := matrix(middle))
    except np.linalg.LinAlgError:
        return marked
    for k in entries[:_MOST_SIZE]:
        raised = middle.copy()
        raised[k] += _DIFFERENCES[1] * scenarios.width[k]
        marked[k] = (inverse.T * (matrix(raised) - here)).sum() < 0
    return marked


@quiet
def _singular_between(matrix: Matrix, start: np.ndarray, stop: np.ndarray, clock: Clock) -> np.ndarray | None:
    """A singular scenario on the line, if Newton's steps settle on one."""
    t, difference = 0.0, _DIFFERENCES[1]
    for _ in range(_MOST_STEPS):
        here = matrix(p := start + t * (stop - start))
        change = (matrix(start + (t + difference) * (stop - start)) - here) / difference
        if not (clock.left() and np.isfinite(change).all()):
            return None
        moving = change.any(axis=1)
        try:
            roots = -1 / np.linalg.eigvals(np.linalg.solve(here.T, change[moving].T)[moving])
        except np.linalg.LinAlgError:
            return p if t else None
        steps = roots.real[np.isfinite(roots) & (np.abs(roots.imag) <= np.abs(roots.real) / 100) & (t + roots.real > 0)]
        if not len(steps):
            return None
        step = steps[np.argmin(np.abs(steps))]
        if t == 1 and step > 0:
            return None
        t = min(t + step, 1.0)
        if abs(step) <= _ARRIVED:
            break
        difference = np.copysign(np.clip(abs(step) / 4, *_DIFFERENCES), 0.5 - t)
    return start + t * (stop - start) if abs(step) <= _SETTLED else None


def _rounded(p: np.ndarray, scenarios: Scenarios) -> np.ndarray:
    """A coefficient of 1e-17 still has a plan, and the true root is often a short number."""
    rounded = p.copy()
    for k in np.flatnonzero(p != scenarios.middle):
        rounded[k] = round(float(p[k]), _DIGITS - int(np.floor(np.log10(scenarios.width[k])))) + 0.0
    return rounded
