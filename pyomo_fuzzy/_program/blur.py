"""What rounding does to curves that hold squares which are multiplied out, as in ``sqrt((x - 1e6)**2 + 1)``."""

import numpy as np

from .graph import Graph
from .intervals import quiet
from .tape import Tape
from .terms import Terms
from .tolerances import EPSILON


class CurveBlur:
    """Each sum of products of variables is widened by its rounding, and intervals carry that through the curves."""

    def __init__(self, curves: Terms) -> None:
        graph, self._weights = curves.graph, np.abs(curves.weight)
        nodes = ((number, graph.nodes[number]) for number in graph.below(curves.node.tolist()))
        sums = [(k, node) for k, node in nodes if node.op == "sum" and any(_is_product(graph, a) for a in node.args)]
        parts = [(k, weight, arg) for k, node in sums for weight, arg in zip(node.data, node.args, strict=True)]
        self._sum, weight, part = np.array(parts, float).reshape(-1, 3).T
        self._parts, self._curves = Terms.of(graph, 0, weight, node=part), Tape(graph, curves.node)

    @quiet
    def at(self, x: np.ndarray, p: np.ndarray) -> float:
        """How far the sum of the curves may have moved."""
        if not len(self._sum):
            return 0.0
        sizes = np.bincount(self._sum.astype(int), np.abs(self._parts.values(x, p)), len(self._parts.graph.nodes))
        low, high = self._curves.ranges((x, x), (p, p), EPSILON / 2 * sizes)
        return float(self._weights @ np.where(low == high, 0.0, high - low)) / 2


def _is_product(graph: Graph, number: int) -> bool:
    """Of two factors with variables, perhaps times a coefficient."""
    op, args, _ = graph.nodes[number]
    moving = [arg for arg in args if graph.has_var[arg]]
    if op == "mul" and len(moving) == 1:
        return _is_product(graph, moving[0])
    return bool(moving) and (op == "mul" or (op == "pow" and graph.value_of(args[1]) == 2))
