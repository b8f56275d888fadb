"""The expected value of the objective: the mean, over all levels, of the middle of its cut.

For a fixed plan under links, each entry is taken at one value. That is exact if the links are symmetric about the
peaks. Otherwise each entry of a budget keeps the share size / entries of its lean, and the result is moved inside the
couplings. An objective that jumps is integrated from jump to jump.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._bounds.monotony import Monotony
from .._bounds.within import inside
from .._numbers.table import Shapes
from .._program.copies import baked
from .._program.jumps import cases_of, changes, nodes_under
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.terms import NOTHING, Terms
from .._program.tolerances import EXACT
from .split import Split

_LEVELS, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_MOST_PIECES, _MOST_CURVED_PIECES = 60, 10  # each piece of a curve is 20 more terms for the solver


def expected_scenario(split: Split, shapes: Shapes, floor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(the value that stands for each entry in a linear objective, the entries for which that is approximate).

    It is the expected value, with no entry cut below its level in `floor`. Under links the true mean depends on the
    plan, unless they are symmetric about the peaks. There each entry of a budget keeps the share of its lean that the
    budget has for it on average, and the result is moved inside the couplings.
    """
    mean, peaks, links = np.mean(shapes.mean_cut_from(floor), axis=0), shapes.peaks(), split.links
    if links is None:
        return mean, np.zeros(0, int)
    share, each = np.ones(len(mean)), links.high / np.maximum(links.total(np.ones(len(links.link))), 1.0)
    np.minimum.at(share, links.entry[links.in_budget], each[links.link[links.in_budget]])
    own = split.row == 0
    scenarios = split.scenarios(shapes.cut(floor)).holding(~own, peaks)
    expected = inside(scenarios, np.where(share < 1, peaks + share * (mean - peaks), mean))
    if (links := scenarios.links) is None:
        return peaks if expected is None else expected, np.zeros(0, int)
    cuts = (shapes.cut(np.maximum(floor, level)) for level in (0.0, 0.25, 0.5, 0.75))
    leans = np.any([~np.isclose(high - peaks, peaks - low, rtol=EXACT, atol=0) for low, high in cuts], axis=0)
    centre = links.total(links.parts(peaks))
    tolerance = EXACT * links.total(np.abs(links.weight) * scenarios.width[links.entry])
    is_lopsided = ~links.is_budget & ~(np.abs((links.high - centre) - (centre - links.low)) <= tolerance)
    unsure = links.reach(leans | links.marking(is_lopsided[links.link]))
    unsure[split.program.terms[split.program.terms.node >= 0].derivative("entry")[0]] = True
    return peaks if expected is None else expected, np.flatnonzero(unsure & scenarios.linked)


def with_expected_objective(
    program: Program, shapes: Shapes, support: Scenarios, floor: np.ndarray
) -> tuple[Program, np.ndarray, bool]:
    """Average the objective's nodes of entries. A plain entry just takes its expected value, so it is left alone.

    `shapes`, `support` and `floor` are by the split program's entries. Also returns the entries of the nodes that have
    no direction in the objective: for them the two ends of a cut stand in for the least and the greatest value.
    The last result says whether all the levels at which a node jumps were found.
    """
    terms = program.terms
    inner = (terms.row == 0) & terms.nested
    if not inner.any():
        return program, np.zeros(0, int), True
    nodes, directions = terms[inner], Monotony(program, support).directions

    def ends(level: float) -> list[np.ndarray]:
        low, high = map(support.nearest, shapes.cut(np.maximum(floor, level)))
        return [np.where(directions.harms, high, low), np.where(directions.harms, low, high)]

    plain, curved = nodes[~nodes.curved], nodes[nodes.curved]
    rule, resolved = _quadrature(plain, ends, _MOST_PIECES)
    means = sum(weight * plain.coefficients(p) for level, weight in rule for p in ends(level))
    parts = [terms[~inner], Terms.of(terms.graph, plain.row, means, plain.i, plain.j)]
    rule, curves_resolved = _quadrature(curved, ends, _MOST_CURVED_PIECES)
    parts += [baked(replace(curved, weight=weight * curved.weight), p) for level, weight in rule for p in ends(level)]
    used = np.unique(nodes.derivative("entry")[0])
    return replace(program, terms=Terms.join(parts)), used[directions.open[used]], resolved and curves_resolved


def _quadrature(terms: Terms, ends: Callable[[float], list], most: int) -> tuple[list[tuple[float, float]], bool]:
    """((level, the weight of each of its two ends), whether no jump is left inside a piece).

    Gauss's rule needs a smooth function, so each piece between two jumps or kinks has its own. If there are too many,
    the pieces are of equal length.
    """
    cases = cases_of(terms)
    breaks = changes(lambda level: np.array([cases.values(NOTHING, p) for p in ends(level)]), most)
    edges = np.linspace(0, 1, most + 1) if breaks is None else np.array([0.0, *(level for level, _ in breaks), 1.0])
    length = np.diff(edges)[:, None]
    levels, weights = edges[:-1, None] + length * (_LEVELS + 1) / 2, length * _WEIGHTS / 4
    return list(zip(levels.flat, weights.flat, strict=True)), breaks is not None or not len(nodes_under(terms))
