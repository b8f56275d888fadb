"""The functions of entries that solvers lack, written in what they have, once the entries are variables.

- ``floor(a)`` is an integer n with ``n <= a <= n + 1``.
- ``step(a)`` is a binary s with ``least * (1 - s) <= a <= most * s``, where a lies in [least, most].
- ``if(s, a, b)`` is ``s * a + (1 - s) * b``, and ``max(a, b)`` is ``(a + b + |a - b|) / 2``.
- ``a**e``, where a reaches 0 and e has variables, is ``u**(k * e)`` with ``u**k == a``. Solvers take it as
  ``exp(e * log(a))`` and keep a above 1e-9, which for e = 0.1 would lose all values below 0.12. With k * e >= 1 they
  lose none above 1e-9.

At a jump the first two allow the values of both sides. So the problem is a relaxation, whose bounds hold, but whose
optimum may belong to no scenario.
"""

import numpy as np

from .builder import Builder
from .graph import ONE
from .intervals import Box
from .jumps import nodes_under
from .polynomials import as_terms
from .tape import Tape
from .terms import Terms


def unfold(builder: Builder, terms: Terms, new: dict[int, int], x: Box, p: Box) -> dict[int, int]:
    """Add to `new`, which maps open entries to their variables, a node for each such function under the terms.

    Returns the column of each jump that is not constant.
    """
    graph, columns = terms.graph, {}
    for node in nodes_under(terms, ("floor", "step", "if", "max", "pow")).tolist():
        op, args, _ = graph.nodes[node]
        if op == "pow" and (graph.has_var[args[0]] or not graph.has_var[args[1]]):
            continue
        a, b, *rest = map(graph.substitute(args, new).__getitem__, args)
        low, high = (end.tolist() for end in Tape(graph, np.array([node, *args])).ranges(x, p))
        if op == "pow":
            if graph.has_var[a] and low[1] <= 0 and 0 < low[2] < 1:
                root = _root(builder, a, high[1], k := float(np.ceil(1 / low[2])))
                new[node] = graph.add("pow", (root, graph.sum([(k, b)])))
        elif op == "if":
            other = graph.sum([(1.0, ONE), (-1.0, a)])
            new[node] = mix = graph.sum([(1.0, graph.mul(a, b)), (1.0, graph.mul(other, rest[0]))])
            if graph.value_of(a) is None:  # a variable has the range of the two branches, which the mix hides
                column = int(builder.columns(1, low[0], high[0])[0])
                new[node] = graph.add("var", (), column)
                _add_row(builder, mix, column, -1.0, 0.0, 0.0)
        elif op == "max":
            new[node] = graph.sum([(0.5, a), (0.5, b), (0.5, graph.add("abs", (graph.sum([(1.0, a), (-1.0, b)]),)))])
        elif low[0] == high[0]:
            new[node] = graph.constant(low[0])
        else:
            columns[node] = column = int(builder.columns(1, low[0], high[0], True)[0])
            new[node] = graph.add("var", (), column)
            if op == "floor":
                _add_row(builder, a, column, -1.0, 0.0, 1.0)
            elif np.isfinite(size := high[1] - low[1]) and size > 0:
                a, least, most = graph.sum([(1 / size, a)]), min(low[1], 0.0) / size, max(high[1], 0.0) / size
                _add_row(builder, a, column, least, least, np.inf)
                _add_row(builder, a, column, -most, -np.inf, 0.0)
    return columns


def _add_row(builder: Builder, node: int, column: int, weight: float, low: float, high: float) -> None:
    """``low <= node + weight * x[column] <= high``"""
    row = int(builder.rows(1, low, high)[0])
    builder.extend(as_terms(builder.graph, node, row))
    builder.add(row, weight, column)


def _root(builder: Builder, node: int, most: float, k: float) -> int:
    """A new variable whose k-th power is the node."""
    graph = builder.graph
    root = graph.add("var", (), int(builder.columns(1, 0.0, most ** (1 / k))[0]))
    difference = graph.sum([(1.0, graph.power(root, k)), (-1.0, node)])
    builder.extend(as_terms(graph, difference, int(builder.rows(1, 0.0, 0.0)[0])))
    return root
