"""Switching off the rows of disjuncts that are not chosen, with big-Ms that hold in every scenario.

The row ``g(x, p) <= b`` under the binaries y becomes ``g(x, p) <= b + M * sum(1 - y)``. M is the most that
``g - b`` can be, over the entries' supports and the bounds that the rows outside all disjuncts imply.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._common.errors import FuzzyError
from .._program import intervals
from .._program.domains import restricting_rows
from .._program.intervals import Box
from .._program.program import Program
from .._program.propagation import implied_bounds
from .._program.terms import Terms
from .leaves import Leaves

# Solvers take a binary within 1e-6 of 1 for 1, so a larger M would let a chosen row be off by whole units.
_LARGEST = 1e6


class Guarded(NamedTuple):
    """A row with one limit, which holds only where all these binary columns are 1."""

    row: int
    columns: list[int]


@intervals.quiet
def switched(program: Program, guarded: list[Guarded], leaves: Leaves, sources: Sequence[Any]) -> Program:
    rows, p = np.array([each.row for each in guarded]), leaves.supports()
    row_low, row_high = program.row_low.copy(), program.row_high.copy()
    row_low[rows], row_high[rows] = -np.inf, np.inf
    inside = np.isin(program.terms.row, rows)
    x = implied_bounds(replace(program, terms=program.terms[~inside], row_low=row_low, row_high=row_high), p)
    terms = program.terms[inside]
    _check_domains(terms, x, p, sources)
    least, most = (end[rows] for end in terms.sums(terms.row, program.n_rows).ranges(x, p))
    above = np.isfinite(program.row_high[rows])
    size = np.maximum(np.where(above, most - program.row_high[rows], program.row_low[rows] - least), 0.0)
    scale = np.zeros(program.n_rows)
    np.maximum.at(scale, terms.row, np.where(terms.i >= 0, np.abs(terms.coefficient_ranges(x, p)).max(axis=0), 0.0))
    for k in np.flatnonzero(~np.isfinite(size) | (size > _LARGEST * np.maximum(scale[rows], 1.0)))[:1]:
        cause = _cause(terms[terms.row == rows[k]], above[k], size[k], x, p, leaves)
        raise FuzzyError(f"Cannot switch off {sources[rows[k]]} where its Disjunct is not chosen: {cause}")

    weight, counts = np.where(above, size, -size), np.array([len(each.columns) for each in guarded])
    columns = np.concatenate([each.columns for each in guarded])
    binaries = Terms.of(terms.graph, np.repeat(rows, counts), np.repeat(weight, counts), columns)
    added = Terms.join([binaries, Terms.of(terms.graph, rows, -weight * counts)])
    return replace(program, terms=Terms.join([program.terms, added[added.weight != 0]]))


def _cause(terms: Terms, above: bool, size: float, x: Box, p: Box, leaves: Leaves) -> str:
    """Why a row has no usable M, from its term that can grow the most."""
    least, most = terms.sums(np.arange(len(terms)), len(terms)).ranges(x, p)
    growth = np.nan_to_num(most if above else -least, nan=np.inf, posinf=np.inf)
    columns = terms[np.argsort(-growth)[:1]].derivative("var")[0]
    reach = np.maximum(-x[0], x[1])[columns]
    if not len(columns) or (np.isfinite(reach).all() and not np.isfinite(size)):
        return "it has no limit over the supports of its entries. Narrow the fuzzy numbers, or the bounds."
    column = columns[np.argmax(reach)]
    name = leaves.variables[column].name
    if np.isfinite(size):
        return f"its big-M would be {size:.3g}, too large to solve reliably. Give '{name}' tighter bounds, or rescale."
    sides = [side for side, end in zip(("lower", "upper"), x, strict=True) if np.isinf(end[column])]
    return f"'{name}' has no {' or '.join(sides)} bound, so there is no big-M. Give it bounds."


def _check_domains(terms: Terms, x: Box, p: Box, sources: Sequence[Any]) -> None:
    """A row that is switched off is still evaluated, so its logs and roots would restrict the other disjuncts."""
    for row, condition in restricting_rows(terms, x, p).items():
        raise FuzzyError(
            f"Cannot switch off {sources[row]} where its Disjunct is not chosen: it has a log, a power or a "
            f"divisor whose argument is not always {condition.kind}. Make the argument a variable with bounds that "
            "ensure it, and set that variable by an equality inside the Disjunct."
        )
