"""Signs that intervals miss once a square is multiplied out, as in the slope of w * (x - 5)**2 in w."""

import numpy as np

from .convexity import is_semidefinite
from .intervals import Box
from .terms import Sums, Terms, group
from .tolerances import CERTIFICATE, EPSILON


def sharpened(sums: Sums, ranges: Box, x: Box, p: Box) -> Box:
    """Cut a range off at zero where its sum is made of semidefinite forms, each times a signed factor."""
    terms, (low, high) = sums.terms, (end.copy() for end in ranges)
    squared = np.bincount(sums.target, (terms.i >= 0) & (terms.i == terms.j), sums.size) > 0
    doubtful = squared & (low < 0) & (high > 0)
    members = np.flatnonzero(doubtful[sums.target])
    if not len(members):
        return ranges
    members = members[np.argsort(sums.target[members], kind="stable")]
    targets, starts = np.unique(sums.target[members], return_index=True)
    factors = Terms.of(terms.graph, terms.row, 1.0, node=terms.node).coefficient_ranges(x, p)
    for target, chosen in zip(targets, np.split(members, starts[1:]), strict=True):
        signs = set()
        for node in np.unique(terms.node[chosen]):
            part = chosen[terms.node[chosen] == node]
            factor = int(factors[0][part[0]] >= 0) - int(factors[1][part[0]] <= 0)
            signs.add(factor * _sign(terms[part]))
        if signs == {1}:
            low[target] = 0.0
        elif signs == {-1}:
            high[target] = 0.0
    return low, high


def _sign(terms: Terms) -> int:
    """1 or -1 if the polynomial has that sign everywhere, else 0. The number 1 counts as a variable.

    Forgiving an eigenvalue of -e forgives a value of -e times the constant. In (x - 1e5)**2 - 1 that constant is
    1e10, so little more than the rounding of one operation can be forgiven.
    """
    _, place = np.unique(np.concatenate((terms.i, terms.j)), return_inverse=True)
    i, j = np.sort(place.reshape(2, -1), axis=0)
    first, member = group(i, j)
    weight = np.bincount(member, terms.weight)
    constant = abs(terms.weight[terms.i < 0].sum())
    affordable = CERTIFICATE * np.abs(terms.weight[terms.j >= 0]).max(initial=0) / constant if constant else np.inf
    shift = 4 * EPSILON * float(np.clip(affordable / (4 * EPSILON), 1, len(first)))
    return next((sign for sign in (1, -1) if is_semidefinite(i[first], j[first], sign * weight, shift)), 0)
