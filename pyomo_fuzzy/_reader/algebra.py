"""Arithmetic on the lists of terms that expressions are read into."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from .._program.graph import ONE, Graph
from .._program.tape import FUNCTIONS
from .._program.terms import Terms

# (i, j, factor, weight) is weight * factor * x[i] * x[j], where -1 drops a part. A factor from 0 up is an
# entry, and one below -1 is the graph's node -2 - factor.
Term = tuple[int, int, int, float]
Sum = list[Term]


def number(value: float) -> Sum:
    return [(-1, -1, -1, value)]


def crisp_value(terms: Sum) -> float | None:
    """The value of a sum that holds no variable and no entry."""
    for i, _, factor, _ in terms:
        if i != -1 or factor != -1:
            return None
    return sum(term[3] for term in terms)


def merged(terms: Sum) -> Sum:
    weights: dict[tuple[int, int, int], float] = defaultdict(float)
    for i, j, factor, weight in terms:
        weights[i, j, factor] += weight
    return [(*key, weight) for key, weight in weights.items()]


class Packed(NamedTuple):
    """The sums of some rows as arrays, in a quarter of the memory."""

    row: np.ndarray
    i: np.ndarray
    j: np.ndarray
    factor: np.ndarray
    weight: np.ndarray

    @classmethod
    def of(cls, terms: Sum, rows: np.ndarray, counts: list[int]) -> Packed:
        """`terms` has `counts[k]` terms of `rows[k]`, one row after another."""
        kinds = np.int64, np.int64, np.int64, float
        parts = (np.fromiter(map(itemgetter(k), terms), kind, len(terms)) for k, kind in enumerate(kinds))
        return cls(np.repeat(rows, np.array(counts, int)), *parts)

    @classmethod
    def join(cls, parts: list[Packed]) -> Packed:
        filled = [part for part in parts if len(part.row)] or parts[:1]
        return filled[0] if len(filled) == 1 else cls(*map(np.concatenate, zip(*filled, strict=True)))

    def where(self, which: np.ndarray) -> Packed:
        return Packed(*(array[which] for array in self))


class Algebra:
    """Keeps a result as a polynomial while its degree is at most 2, and as a graph node beyond."""

    def __init__(self) -> None:
        self.graph = Graph()
        self.arguments: dict[int, Sum] = {}  # the terms behind the argument of each log and power

    def times(self, a: int, b: int) -> int:
        """The product of two factors."""
        if a == -1 or b == -1:
            return b if a == -1 else a
        return -2 - self.graph.mul(self._node_of(a), self._node_of(b))

    def as_factor(self, terms: Sum) -> tuple[int, float]:
        """A sum without variables as one (factor, weight)."""
        if len(terms) > 1:
            terms = merged(terms)
        return terms[0][2:] if len(terms) == 1 else (-2 - self.node(terms), 1.0)

    def scaled(self, terms: Sum, factor: int, weight: float) -> Sum:
        if factor == -1:
            return [(i, j, f, w * weight) for i, j, f, w in terms]
        return [(i, j, self.times(f, factor), w * weight) for i, j, f, w in terms]

    def product(self, a: Sum, b: Sum) -> Sum:
        degrees = self.degree(a), self.degree(b)
        if 0 in degrees:
            fixed, other = (a, b) if degrees[0] == 0 else (b, a)
            return self.scaled(other, *self.as_factor(fixed))
        if sum(degrees) > 2:
            return self.of_node(self.graph.mul(self.node(a), self.node(b)))
        right = merged(b)
        return [
            (max(i, k), -1, self.times(f, g), w * v) if i < 0 or k < 0 else
            (min(i, k), max(i, k), self.times(f, g), w * v)
            for i, _, f, w in merged(a)
            for k, _, g, v in right
        ]  # fmt: skip

    def power(self, base: Sum, exponent: Sum) -> Sum:
        n, value = crisp_value(exponent), crisp_value(base)
        if n is not None and value is not None:
            return number(math.pow(value, n))
        if n in (0, 1):
            return base if n else number(1.0)
        if n == 2 and self.degree(base) == 1:
            return self.product(base, base)
        argument = self._argument(base)
        if n is not None and (value := self.graph.value_of(argument)) is not None:  # its terms cancel
            return number(math.pow(value, n))
        return self.of_node(self.graph.add("pow", (argument, self.node(exponent))))

    def function(self, name: str, argument: Sum) -> Sum | None:
        """A function of one argument, or None if it is not one that we know."""
        if name in _REWRITTEN:
            return _REWRITTEN[name](self, argument)
        if name not in ("abs", "atan", "cos", "exp", "log", "sin"):
            return None
        if (value := crisp_value(argument)) is not None:
            with np.errstate(all="raise", under="ignore"):
                return number(float(FUNCTIONS[name](value)))
        return self.of_node(self.graph.add(name, (self._argument(argument),)))

    def extreme(self, a: Sum, b: Sum, sign: float) -> Sum:
        """The greater of two sums, or with the sign -1 the lesser."""
        first, second = crisp_value(a), crisp_value(b)
        if first is not None and second is not None:
            return number(max(first, second) if sign > 0 else min(first, second))
        # As a node of its own it has sharper ranges and slopes, unless it is an absolute value.
        if not self.degree(a + b) and self.graph.value_of(self.node(a + b)) is None:
            args = sorted(self.node(self.scaled(terms, -1, sign)) for terms in (a, b))
            return self.scaled(self.of_node(self.graph.add("max", tuple(args))), -1, sign)
        distance = self._call("abs", a + self.scaled(b, -1, -1.0))
        return self.scaled(a + b + self.scaled(distance, -1, sign), -1, 0.5)

    def node(self, terms: Sum) -> int:
        graph, parts = self.graph, []
        for i, j, factor, weight in terms:
            node = ONE
            for column in (i, j):
                if column >= 0:
                    node = graph.mul(node, graph.add("var", (), column))
            parts.append((weight, graph.mul(self._node_of(factor), node)))
        return graph.sum(parts)

    def to_arrays(self, terms: Packed) -> Terms:
        """A factor such as 1 - p is multiplied out."""
        row, i, j, factor, weight = terms
        at = np.flatnonzero(factor < -1)
        if len(at):
            parts = [
                (t, self._factor_of(node), share)
                for t, number in zip(at.tolist(), (-2 - factor[at]).tolist(), strict=True)
                for share, node in self.graph.parts(number)
            ]
            found, plain = np.array(parts, float).reshape(-1, 3), np.flatnonzero(factor >= -1)
            source = np.concatenate((plain, found[:, 0].astype(np.int64)))
            factor = np.concatenate((factor[plain], found[:, 1].astype(np.int64)))
            weight = weight[source] * np.concatenate((np.ones(len(plain)), found[:, 2]))
            row, i, j = row[source], i[source], j[source]
        return Terms(self.graph, row, i, j, np.maximum(factor, -1), np.maximum(-2 - factor, -1), weight)

    def _call(self, name: str, argument: Sum) -> Sum:
        return self.function(name, argument) or []

    def _argument(self, terms: Sum) -> int:
        node = self.node(terms)
        self.arguments[node] = terms
        return node

    def _node_of(self, factor: int) -> int:
        return self.graph.add("entry", (), factor) if factor >= 0 else max(-2 - factor, ONE)

    def _factor_of(self, node: int) -> int:
        op, _, data = self.graph.nodes[node]
        return data if op == "entry" else -1 if op == "one" else -2 - node

    def of_node(self, node: int) -> Sum:
        return [(-1, -1, -2 - node, 1.0)]

    def degree(self, terms: Sum) -> int:
        """0, 1 or 2, or 3 for anything else."""
        curved = self.graph.has_var
        return max((3 if f < -1 and curved[-2 - f] else (i >= 0) + (j >= 0) for i, j, f, _ in terms), default=0)


def _hyperbolic(algebra: Algebra, x: Sum, sign: float) -> Sum:
    falling = algebra._call("exp", algebra.scaled(x, -1, -1.0))
    return algebra.scaled(algebra._call("exp", x) + algebra.scaled(falling, -1, sign), -1, 0.5)


def _tanh(algebra: Algebra, x: Sum) -> Sum:
    under = algebra._call("exp", algebra.scaled(x, -1, 2.0)) + number(1.0)
    return number(1.0) + algebra.scaled(algebra.power(under, number(-1.0)), -1, -2.0)


_REWRITTEN: dict[str, Callable[[Algebra, Sum], Sum]] = {
    "cosh": lambda algebra, x: _hyperbolic(algebra, x, 1.0),
    "log10": lambda algebra, x: algebra.scaled(algebra._call("log", x), -1, 1 / math.log(10)),
    "sinh": lambda algebra, x: _hyperbolic(algebra, x, -1.0),
    "sqrt": lambda algebra, x: algebra.power(x, number(0.5)),
    "tan": lambda algebra, x: algebra.product(
        algebra._call("sin", x), algebra.power(algebra._call("cos", x), number(-1.0))
    ),
    "tanh": _tanh,
}
