"""The expected value of the objective: the mean, over all levels, of the middle of its cut."""

from dataclasses import replace

import numpy as np

from .._bounds.monotony import Monotony
from .._numbers.table import Shapes
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.terms import Terms
from .split import baked

_LEVELS, _WEIGHTS = np.polynomial.legendre.leggauss(10)


def with_expected_objective(program: Program, shapes: Shapes, support: Scenarios) -> tuple[Program, np.ndarray]:
    """Average the objective's nodes of entries. A plain entry just takes its expected value, so it is left alone.

    `shapes` and `support` are by the split program's entries. Also returns the entries of those nodes that have
    no direction in the objective: for them the two ends of a cut stand in for the least and the greatest value.
    """
    terms = program.terms
    inner = (terms.row == 0) & terms.nested
    if not inner.any():
        return program, np.zeros(0, int)
    nodes, directions, parts = terms[inner], Monotony(program, support).directions, [terms[~inner]]
    for level, weight in zip((_LEVELS + 1) / 2, _WEIGHTS / 4, strict=True):
        low, high = shapes.cut(np.full(len(support.low), level))
        for p in (np.where(directions.harms, high, low), np.where(directions.harms, low, high)):
            parts.append(baked(replace(nodes, weight=weight * nodes.weight), p))
    used = np.unique(nodes.derivative("entry")[0])
    return replace(program, terms=Terms.join(parts)), used[directions.open[used]]
