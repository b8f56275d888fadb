"""A node multiplied out, as a polynomial in *atoms*: the nodes under it that are no sum, product or square."""

from collections import defaultdict
from collections.abc import Mapping
from functools import reduce

import numpy as np

from .graph import ONE, Graph
from .terms import Terms

Monomial = tuple[int, ...]  # atoms in rising order, with repeats
Polynomial = dict[Monomial, float]

_MOST_MONOMIALS = 20_000  # a product that would have more stays an atom


def multiplied_out(graph: Graph, root: int, known: Mapping[int, float] | None = None) -> Polynomial:
    """`known` gives some nodes a value."""
    found: dict[int, Polynomial] = {}
    for number in graph.below([root]):
        op, args, data = graph.nodes[number]
        factors = args if op == "mul" else args[:1] * 2 if op == "pow" and graph.value_of(args[1]) == 2 else ()
        total: Polynomial = defaultdict(float)
        if number == ONE or (known and number in known):
            total[()] = known[number] if known and number != ONE else 1.0
        elif op == "sum":
            for weight, arg in zip(data, args, strict=True):
                for monomial, value in found[arg].items():
                    total[monomial] += weight * value
        elif factors and len(found[factors[0]]) * len(found[factors[1]]) <= _MOST_MONOMIALS:
            for first, a in found[factors[0]].items():
                for second, b in found[factors[1]].items():
                    total[tuple(sorted(first + second))] += a * b
        else:
            total[(number,)] = 1.0
        found[number] = {monomial: value for monomial, value in total.items() if value}
    return found[root]


def as_terms(graph: Graph, root: int, row: int) -> Terms:
    """The node as the terms of a row, in which products of up to two variables are plain to see."""
    found = []
    for monomial, weight in multiplied_out(graph, root).items():
        moving = [atom for atom in monomial if graph.has_var[atom]]
        plain = len(moving) <= 2 and all(graph.nodes[atom].op == "var" for atom in moving)
        i, j = [*(graph.nodes[atom].data for atom in moving if plain), -1, -1][:2]
        node = reduce(graph.mul, (atom for atom in monomial if not (plain and graph.has_var[atom])), ONE)
        entry = graph.nodes[node].data if graph.nodes[node].op == "entry" else -1
        found.append((weight, i, j, entry, -1 if node == ONE or entry >= 0 else node))
    return Terms.of(graph, row, *np.array(found, float).reshape(-1, 5).T)


def as_form(graph: Graph, polynomial: Polynomial) -> Terms | None:
    """The polynomial as a quadratic form in the roots of its squared monomials, or None if it is no such form.

    Each root is a variable of the terms, but for the number 1, which is -1 as ever.
    """
    squared = [monomial[::2] for monomial in polynomial if monomial[::2] == monomial[1::2]]
    place = {root: k if root else -1 for k, root in enumerate(squared)}
    found = []
    for monomial, weight in polynomial.items():
        pairs = [(monomial[::2], monomial[1::2]), *_divisions(monomial)]
        pair = next(((place[a], place[b]) for a, b in pairs if a in place and b in place), None)
        if pair is None:
            return None
        found.append((weight, max(pair), min(pair)))
    return Terms.of(graph, 0, *np.array(found, float).reshape(-1, 3).T)


def _divisions(monomial: Monomial) -> list[tuple[Monomial, Monomial]]:
    """The ways to write a short monomial as a product of two."""
    ways: list[tuple[Monomial, Monomial]] = [((), ())]
    for atom in monomial if len(monomial) <= 6 else ():
        ways = [way for a, b in ways for way in (((*a, atom), b), (a, (*b, atom)))]
    return ways if len(monomial) <= 6 else []
