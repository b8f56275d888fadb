"""Sums of terms, as arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from . import intervals
from .graph import ONE, Graph
from .intervals import Box
from .tape import Tape

NOTHING = np.zeros(0)


def group(*keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct key tuples in rising order: (one member of each group, each member's group)."""
    sizes = [int(key.max(initial=0)) + 2 for key in keys]
    code, span = np.zeros(len(keys[0]), np.int64), 1
    for key, size in zip(keys, sizes, strict=True):
        if span * size >= 2**62:
            code, span = np.unique(code, return_inverse=True)[1], len(code)
        code *= size
        code += key
        code += 1
        span *= size
    if (code[1:] > code[:-1]).all():  # as a large model is often written
        return np.arange(len(code)), np.arange(len(code))
    _, first, member = np.unique(code, return_index=True, return_inverse=True)
    return first, member


def matches(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All the pairs of places (in a, in b) that hold equal numbers, in the order of the first."""
    order = np.argsort(b, kind="stable")
    start, stop = (np.searchsorted(b[order], a, side) for side in ("left", "right"))  # type: ignore[call-overload]
    in_a = np.repeat(np.arange(len(a)), stop - start)
    return in_a, order[np.arange(len(in_a)) + (stop - np.cumsum(stop - start))[in_a]]


@dataclass(eq=False)
class Terms:
    """Term t adds ``weight * p[entry] * node * x[i] * x[j]`` to its row. An index of -1 drops that factor.

    A term has an entry or a node, never both. If it has one variable, that is i; if two, then i <= j.
    A node that holds variables stands without i and j.
    """

    graph: Graph
    row: np.ndarray
    i: np.ndarray
    j: np.ndarray
    entry: np.ndarray
    node: np.ndarray
    weight: np.ndarray

    @classmethod
    def of(
        cls, graph: Graph, row: Any, weight: Any, i: Any = -1, j: Any = -1, entry: Any = -1, node: Any = -1
    ) -> Terms:
        """Terms from arrays, with scalars repeated as needed."""
        shape = np.broadcast(row, weight, i, j, entry, node).shape or (1,)
        indices, weights = np.empty((5, *shape), np.int64), np.empty(shape)
        indices[0], indices[1], indices[2], indices[3], indices[4], weights[:] = row, i, j, entry, node, weight
        row, i, j, entry, node = indices.reshape(5, weights.size)
        if (j >= 0).any():
            low, high = np.minimum(i, j), np.maximum(i, j)
            i, j = np.where(low < 0, high, low), np.where(low < 0, -1, high)
        return cls(graph, row, i, j, entry, node, weights.ravel())

    @classmethod
    def join(cls, parts: Sequence[Terms]) -> Terms:
        return cls(parts[0].graph, *map(np.concatenate, zip(*(part._arrays() for part in parts), strict=True)))

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, which: np.ndarray) -> Terms:
        return Terms(self.graph, *(array[which] for array in self._arrays()))

    def _arrays(self) -> tuple[np.ndarray, ...]:
        return self.row, self.i, self.j, self.entry, self.node, self.weight

    def of_row(self, row: int, new: int) -> Terms:
        """The terms of one row, moved to another."""
        own = self[self.row == row]
        return replace(own, row=np.full(len(own), new))

    def with_objective_turned(self) -> Terms:
        return replace(self, weight=np.where(self.row == 0, -self.weight, self.weight))

    def with_variables(self, unit: np.ndarray, origin: np.ndarray) -> Terms:
        """The terms with ``origin + unit * x`` in place of each x inside their nodes."""
        return self.with_leaves(lambda k: self.graph.affine(k, float(unit[k]), float(origin[k])))

    def with_columns(self, new: np.ndarray) -> Terms:
        """The terms with ``x[new[k]]`` in place of each ``x[k]``."""
        node = self.with_leaves(lambda k: self.graph.add("var", (), int(new[k]))).node
        i, j = np.append(new, -1)[[self.i, self.j]]
        return Terms.of(self.graph, self.row, self.weight, i, j, self.entry, node)

    def with_values(self, held: np.ndarray, x: np.ndarray) -> Terms:
        """The terms with a number in place of each variable that is held."""
        node = self.with_variables(1.0 * ~held, np.where(held, x, 0.0)).node
        factor, gone = np.append(np.where(held, x, 1.0), 1.0), np.append(held, False)
        i, j = (np.where(gone[index], -1, index) for index in (self.i, self.j))
        terms = Terms.of(self.graph, self.row, self.weight * factor[self.i] * factor[self.j], i, j, self.entry, node)
        return terms[terms.weight != 0]

    def with_leaves(self, leaf: Callable[[int], int]) -> Terms:
        """`leaf` gives the node that takes the place of a variable inside the terms' nodes."""
        graph, roots = self.graph, np.unique(self.node[self.curved]).tolist()
        columns = {number: graph.nodes[number].data for number in graph.below(roots) if graph.nodes[number].op == "var"}
        new, node = graph.substitute(roots, {number: leaf(k) for number, k in columns.items()}), self.node.copy()
        node[self.curved] = [new[number] for number in node[self.curved].tolist()]
        return replace(self, node=node)

    @cached_property
    def curved(self) -> np.ndarray:
        """Whether each term's node holds variables."""
        return np.array([*self.graph.has_var, False])[self.node]

    @property
    def nested(self) -> np.ndarray:
        """Whether each term's node holds entries."""
        return np.array([*self.graph.has_entry, False])[self.node]

    @cached_property
    def _tape(self) -> Tape | None:
        return Tape(self.graph, self.node) if (self.node >= 0).any() else None

    def coefficients(self, p: np.ndarray, x: np.ndarray = NOTHING) -> np.ndarray:
        """Each term without its x[i] * x[j]."""
        values = self.weight * np.append(p, 1.0)[self.entry]
        return values if self._tape is None else values * self._tape.values(x, p)

    def values(self, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        padded = np.append(x, 1.0)
        return self.coefficients(p, x) * padded[self.i] * padded[self.j]

    def coefficient_ranges(self, x: Box, p: Box) -> Box:
        factors = intervals.take(p, self.entry)
        if self._tape is not None:
            factors = intervals.multiply(factors, self._tape.ranges(x, p))
        return intervals.scale(self.weight, factors)

    def sums(self, target: np.ndarray, size: int) -> Sums:
        return Sums(self, target, size)

    def derivative(self, kind: str) -> tuple[np.ndarray, Terms]:
        """(index, terms): the terms of every slope with respect to an "entry" or a "var", and which one."""
        graph, indices, parts = self.graph, [], []
        for name in ("entry",) if kind == "entry" else ("i", "j"):
            part = self[getattr(self, name) >= 0]
            indices.append(getattr(part, name))
            gone = np.full(len(part), -1)
            if name == "entry":
                part.entry = gone
            else:
                part.i, part.j = part.j if name == "i" else part.i, gone
            parts.append(part)
        found = [
            (t, index, -1 if inner == ONE else inner, weight)
            for t in np.flatnonzero(self.node >= 0 if kind == "entry" else self.curved).tolist()
            for index, slope in graph.gradient(int(self.node[t]), kind)
            for weight, inner in graph.parts(slope)
        ]
        if found:
            source, index, node, weight = map(np.array, zip(*found, strict=True))
            part = self[source]
            part.node, part.weight = node, part.weight * weight
            indices.append(index)
            parts.append(part)
        return np.concatenate(indices), Terms.join(parts)


class Sums:
    """Terms added up into `size` sums, each term into its `target`."""

    def __init__(self, terms: Terms, target: np.ndarray, size: int) -> None:
        self.terms, self.target, self.size = terms, target, size

    def values(self, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        return np.bincount(self.target, self.terms.values(x, p), self.size)

    @cached_property
    def _like(self) -> tuple[np.ndarray, np.ndarray]:
        return group(self.target, self.terms.i, self.terms.j)

    def ranges(self, x: Box, p: Box) -> Box:
        """Bounds on each sum. Like terms are added first, so that (1 - p) * x keeps its sign."""
        (first, member), terms = self._like, self.terms
        coefficients = intervals.total(member, terms.coefficient_ranges(x, p), len(first))
        products = intervals.multiply(coefficients, intervals.monomials(x, terms.i[first], terms.j[first]))
        return intervals.total(self.target[first], products, self.size)
