"""How the open entries of a set of scenarios occur in a program."""

from functools import cached_property

import numpy as np

from . import intervals
from .convexity import is_convex
from .intervals import Box
from .jumps import Jump, jumps_in
from .program import Program
from .scenarios import Scenarios
from .terms import Terms, group

_MOST_CORNERS = 6  # entries whose corners are tried one by one


class Structure:
    """Splits the terms: `direct` have an open entry as a factor, `inner` have one inside their node."""

    def __init__(self, program: Program, scenarios: Scenarios) -> None:
        self.program, self.scenarios, self.open = program, scenarios, scenarios.open
        terms, graph = program.terms, program.terms.graph
        touched = np.zeros(len(graph.nodes) + 1, bool)
        for number in graph.below(np.unique(terms.node[terms.node >= 0]).tolist()):
            op, args, data = graph.nodes[number]
            touched[number] = self.open[data] if op == "entry" else any(touched[arg] for arg in args)
        self.is_direct, self.is_inner = np.append(self.open, False)[terms.entry], touched[terms.node]
        self.direct, self.inner = terms[self.is_direct], terms[self.is_inner]
        self.fixed = terms[~self.is_direct & ~self.is_inner]

    def _among(self, entries: np.ndarray) -> np.ndarray:
        return self.open & (np.bincount(entries, minlength=len(self.open)) > 0)

    def _once(self, key: np.ndarray) -> np.ndarray:
        first, _ = group(self.direct.entry, key)
        return self.linear & (np.bincount(self.direct.entry[first], minlength=len(self.open)) <= 1)

    @cached_property
    def jumps(self) -> list[Jump]:
        """The floors and steps that may change within the scenarios."""
        return jumps_in(self.inner, self.scenarios.hull)

    @cached_property
    def affine(self) -> np.ndarray:
        """The open entries that occur only as plain factors."""
        return self.open & ~self._among(self.inner.derivative("entry")[0])

    @cached_property
    def linear(self) -> np.ndarray:
        """Those of them that multiply no product of variables."""
        return self.affine & ~self._among(self.direct.entry[self.direct.j >= 0])

    @cached_property
    def in_one_row(self) -> np.ndarray:
        return self._once(self.direct.row)

    @cached_property
    def in_one_column(self) -> np.ndarray:
        """The linear entries that multiply one and the same variable in all their uses, or none in any."""
        return self._once(self.direct.i)

    def signed_in_one_column(self, plans: Box) -> np.ndarray:
        low, high = intervals.take(plans, self.direct.i)
        return self.in_one_column & ~self._among(self.direct.entry[(low < 0) & (high > 0)])

    @cached_property
    def convex(self) -> bool:
        """Whether every scenario is shown to be convex, with the integers relaxed.

        If open entries reach the curvature only as plain factors of squares and products, each Hessian is affine
        in them. It is then a mix of its values at their corners, and semidefinite if all those are.
        """
        if (self.inner.curved | (self.inner.j >= 0)).any():
            return False
        bending = np.unique(self.direct.entry[self.direct.j >= 0])
        if len(bending) > _MOST_CORNERS:
            return False
        return all(is_convex(self.program.at(p)) for p in self.scenarios.corners(bending))

    @cached_property
    def easy(self) -> bool:
        """Whether every scenario is convex and has no integers or SOS constraints."""
        return not self.program.discrete and self.convex


def times(terms: Terms, columns: np.ndarray) -> Terms:
    """Each term times a variable, or as it is where that is -1. Beyond degree 2 it becomes a node."""
    graph, node, entry = terms.graph, terms.node.copy(), terms.entry.copy()
    factors = np.sort(np.stack((terms.i, terms.j, columns)), axis=0)
    for t in np.flatnonzero((factors[0] >= 0) | (terms.curved & (factors[2] >= 0))):
        number = int(node[t]) if node[t] >= 0 else graph.add("entry", (), int(entry[t])) if entry[t] >= 0 else 0
        for column in factors[factors[:, t] >= 0, t].tolist():
            number = graph.mul(number, graph.add("var", (), column))
        node[t], entry[t], factors[:, t] = number, -1, -1
    return Terms.of(graph, terms.row, terms.weight, factors[1], factors[2], entry, node)
