"""Signs that intervals miss once a square is multiplied out, as in the slope of w * (x - 5)**2 in w."""

from collections.abc import Sequence

import numpy as np

from .cones import Cone, sign_by_cones
from .convexity import sign_of
from .graph import Graph
from .intervals import Box
from .polynomials import as_form, multiplied_out
from .terms import Sums, Terms
from .tolerances import CERTIFICATE


def sharpened(sums: Sums, ranges: Box, x: Box, p: Box, cones: Sequence[Cone] = ()) -> Box:
    """Cut a range off at zero where its sum is made of forms that have a sign, each times a signed factor.

    A form has one if it is semidefinite, or if it is linear and one of the cones gives it one.
    """
    terms, (low, high) = sums.terms, (end.copy() for end in ranges)
    in_cones = np.isin(terms.i, [column for cone in cones for column in cone.columns[:-1]])
    promising = np.bincount(sums.target, ((terms.i >= 0) & (terms.i == terms.j)) | in_cones, sums.size) > 0
    doubtful = promising & (low < 0) & (high > 0)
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
            signs.add(factor * (sign_of(terms[part]) or sign_by_cones(terms[part], cones, x)))
        if signs == {1}:
            low[target] = 0.0
        elif signs == {-1}:
            high[target] = 0.0
    return low, high


def is_never_negative(graph: Graph, node: int) -> bool:
    """Whether a node is shown to be a sum of squares, whatever its variables and entries are."""
    form = as_form(graph, multiplied_out(graph, node))
    return form is not None and sign_of(form) == 1


def is_positive(graph: Graph, node: int) -> bool:
    """Whether a node is shown to be a sum of squares and a positive number: it stays one with a smaller constant."""
    polynomial = multiplied_out(graph, node)
    constant = polynomial.get((), 0.0)
    form = as_form(graph, polynomial | {(): (1 - CERTIFICATE) * constant}) if constant > 0 else None
    return form is not None and sign_of(form) == 1
