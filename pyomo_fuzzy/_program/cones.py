"""Quadratic rows that are second-order cones.

``|B z|**2 <= (h z)**2``, where z is the variables and the number 1, admits two cones, one for each sign of the *head*
h z. If the variables' limits give the head a sign, the row admits the same plans as ``|B z| - h z <= 0``. The first is
not a convex function, and the second is. So `is_convex` refuses a cone until `with_norms` has rewritten it.

The head is one variable with a negative square, or comes of a product: ``y * w == ((y + w)**2 - (y - w)**2) / 4``.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from . import intervals
from .graph import ONE, Graph
from .intervals import Box
from .program import Program
from .terms import Terms
from .tolerances import EPSILON

_MOST_COLUMNS = 200  # of one cone, whose matrix is dense


class Cone(NamedTuple):
    """The row, times `sign` and less its limit, is ``|body @ z|**2 - (head @ z)**2``, and no plan has head @ z < 0."""

    row: int
    sign: float
    columns: np.ndarray  # those of z; the last is -1, for the number 1
    body: np.ndarray
    head: np.ndarray


def cones(program: Program, plans: Box) -> list[Cone]:
    """Among the quadratic rows with one limit and no entry. Every plan keeps the limits `plans`."""
    terms, found = program.terms, []
    quadratic = np.bincount(terms.row, terms.j >= 0, program.n_rows) > 0
    crisp = np.bincount(terms.row, (terms.entry >= 0) | (terms.node >= 0), program.n_rows) == 0
    chosen = quadratic & crisp & (np.isfinite(program.row_low) != np.isfinite(program.row_high))
    members = np.flatnonzero(chosen[terms.row])
    members = members[np.argsort(terms.row[members], kind="stable")]
    rows, starts = np.unique(terms.row[members], return_index=True)
    for row, own in zip(rows.tolist(), np.split(members, starts[1:]), strict=False):
        sign = 1.0 if np.isfinite(program.row_high[row]) else -1.0
        if cone := _as_cone(terms[own], sign, (program.row_high if sign > 0 else program.row_low)[row], plans):
            found.append(cone)
    return found


def with_norms(program: Program, found: list[Cone]) -> Program:
    """The program with each of these cones as ``|body @ z| - head @ z <= 0``."""
    if not found:
        return program
    graph, rows = program.terms.graph, [cone.row for cone in found]
    parts = [program.terms[~np.isin(program.terms.row, rows)]]
    for cone in found:
        squares = graph.sum((1.0, _square(graph, cone.columns, line)) for line in cone.body)
        parts.append(Terms.of(graph, cone.row, 1.0, node=graph.power(squares, 0.5)))
        parts.append(Terms.of(graph, cone.row, -cone.head, cone.columns)[cone.head != 0])
    low, high = program.row_low.copy(), program.row_high.copy()
    low[rows], high[rows] = -np.inf, 0.0
    return replace(program, terms=Terms.join(parts), row_low=low, row_high=high)


@intervals.quiet
def sign_by_cones(form: Terms, found: Sequence[Cone], plans: Box) -> int:
    """1 or -1 if a linear form has that sign at every plan, else 0.

    In a cone the head is at least the size of each line of the body. The form has a sign if a multiple of one such
    difference leaves a rest that has it by the limits alone.
    """
    if (form.j >= 0).any():
        return 0
    for cone in (cone for cone in found if np.isin(cone.columns[:-1], form.i).any()):
        columns, place = np.unique(np.append(form.i, cone.columns), return_inverse=True)
        weights, limits = np.bincount(place[: len(form)], form.weight, len(columns)), intervals.take(plans, columns)
        facets = np.zeros((2 * len(cone.body), len(columns)))
        facets[:, place[len(form) :]] = np.vstack((cone.head + cone.body, cone.head - cone.body))
        for sign in (1, -1):
            for facet in facets:
                for multiple in (ratio for ratio in sign * weights / facet if 0 < ratio < np.inf):
                    rest = _without_rounding(sign * weights - multiple * facet, np.abs(weights), 4)
                    if intervals.scale(rest, limits)[0].sum() >= 0:
                        return sign
    return 0


def _square(graph: Graph, columns: np.ndarray, line: np.ndarray) -> int:
    if not line[:-1].any():
        return graph.constant(float(line[-1]) ** 2)
    nodes = [*(graph.add("var", (), column) for column in columns[:-1].tolist()), ONE]
    return graph.power(graph.sum(zip(line.tolist(), nodes, strict=True)), 2.0)


def _as_cone(terms: Terms, sign: float, limit: float, plans: Box) -> Cone | None:
    variables = np.setdiff1d(np.append(terms.i, terms.j), [-1])
    if len(variables) > _MOST_COLUMNS:
        return None
    columns, matrix = np.append(variables, -1), np.zeros((len(variables) + 1,) * 2)
    i, j = (np.where(index < 0, len(variables), np.searchsorted(variables, index)) for index in (terms.i, terms.j))
    np.add.at(matrix, (np.append(i, j), np.append(j, i)), np.tile(sign * terms.weight / 2, 2))
    matrix[-1, -1] -= sign * limit
    if (parts := _head_and_rest(matrix)) is None:
        return None
    head, lines, rest = parts
    body = _factor(rest, np.abs(matrix))
    least, most = (end.sum() for end in intervals.scale(head, intervals.take(plans, columns)))
    if body is None or not body.any() or least < 0 < most:
        return None
    body = np.vstack((body, *lines))
    return Cone(int(terms.row[0]), sign, columns, body, head if least >= 0 else -head) if body[:, :-1].any() else None


def _head_and_rest(matrix: np.ndarray) -> tuple[np.ndarray, list[np.ndarray], np.ndarray] | None:
    """(head, lines, rest), such that the matrix is the rest, plus the lines' squares, less the head's."""
    diagonal, rest, head = np.diag(matrix)[:-1], matrix.copy(), np.zeros(len(matrix))
    negative, flat = np.flatnonzero(diagonal < 0), np.flatnonzero(diagonal == 0)
    if len(negative) == 1 and np.count_nonzero(matrix[negative[0], :-1]) == 1:
        head = -matrix[negative[0]] / np.sqrt(-diagonal[negative[0]])
        rest[-1, -1] += head[-1] ** 2
        rest[negative], rest[:, negative] = 0.0, 0.0
        return head, [], rest
    if not len(negative) and len(flat) == 2 and np.count_nonzero(matrix[flat]) == 2 and matrix[flat[0], flat[1]]:
        product = matrix[flat[0], flat[1]]
        head[flat] = np.sqrt(abs(product) / 2) * np.array([1.0, -np.sign(product)])
        line = head.copy()
        line[flat[1]] *= -1
        rest[flat] = 0.0
        return head, [line], rest
    return None


def _factor(matrix: np.ndarray, sizes: np.ndarray) -> np.ndarray | None:
    """Lines whose squares add up to the form, by completing one square after another. None if it can be negative."""
    lines, left = [], matrix
    for k in range(len(matrix)):
        left = _without_rounding(left, sizes, 4 * (k + 1))
        if left[k, k] > 0:
            lines.append(left[k] / np.sqrt(left[k, k]))
            left = left - np.outer(lines[-1], lines[-1])
            sizes = sizes + np.abs(np.outer(lines[-1], lines[-1]))
        elif left[k].any():
            return None
    return np.array(lines).reshape(-1, len(matrix))


def _without_rounding(values: np.ndarray, sizes: np.ndarray, operations: int) -> np.ndarray:
    return np.where(np.abs(values) <= operations * EPSILON * sizes, 0.0, values)
