"""The expected value of the objective: the mean, over all levels, of the middle of its cut."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from .._bounds.monotony import Monotony
from .._numbers.table import Shapes
from .._program.jumps import cases_of, changes
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.terms import NOTHING, Terms
from .split import baked

_LEVELS, _WEIGHTS = np.polynomial.legendre.leggauss(10)


def with_expected_objective(program: Program, shapes: Shapes, support: Scenarios) -> tuple[Program, np.ndarray, bool]:
    """Average the objective's nodes of entries. A plain entry just takes its expected value, so it is left alone.

    `shapes` and `support` are by the split program's entries. Also returns the entries of those nodes that have
    no direction in the objective: for them the two ends of a cut stand in for the least and the greatest value.
    The levels are split wherever a node jumps or has a kink, and the last result says whether all those were found.
    """
    terms = program.terms
    inner = (terms.row == 0) & terms.nested
    if not inner.any():
        return program, np.zeros(0, int), True
    nodes, directions, parts = terms[inner], Monotony(program, support).directions, [terms[~inner]]

    def ends(level: float) -> list[np.ndarray]:
        low, high = shapes.cut(np.full(len(support.low), level))
        return [np.where(directions.harms, high, low), np.where(directions.harms, low, high)]

    cases = cases_of(nodes)
    breaks, resolved = changes(lambda level: np.array([cases.values(NOTHING, p) for p in ends(level)]))
    for start, stop in pairwise([0.0, *(level for level, _ in breaks), 1.0]):
        for level, weight in zip(
            start + (stop - start) * (_LEVELS + 1) / 2, (stop - start) * _WEIGHTS / 4, strict=True
        ):
            parts += [baked(replace(nodes, weight=weight * nodes.weight), p) for p in ends(level)]
    used = np.unique(nodes.derivative("entry")[0])
    return replace(program, terms=Terms.join(parts)), used[directions.open[used]], resolved
