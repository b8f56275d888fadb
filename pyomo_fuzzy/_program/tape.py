"""Evaluating many nodes of a graph with few array operations."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import intervals
from .graph import Graph
from .intervals import Box

FUNCTIONS: dict[str, Callable] = {
    "abs": np.abs,
    "atan": np.arctan,
    "change": np.zeros_like,
    "cos": np.cos,
    "exp": np.exp,
    "floor": lambda a, hair: np.floor(a + hair),
    "if": lambda test, a, b: np.where(test > 0.5, a, b),
    "jump": np.zeros_like,
    "log": np.log,
    "max": np.maximum,
    "mul": np.multiply,
    "pow": np.power,
    "sign": np.sign,
    "sin": np.sin,
    "step": lambda a, hair: np.heaviside(a + hair, 1.0),
}
_RANGES: dict[str, Callable] = {**intervals.FUNCTIONS, "mul": intervals.multiply, "pow": intervals.power}


class _Step(NamedTuple):
    """All the nodes of one depth and one operation."""

    op: str
    out: np.ndarray
    args: list[np.ndarray]  # for a leaf its index; for a sum the argument, its sum and its weight


class Tape:
    """The values or the ranges of some nodes. The root -1 stands for the number 1."""

    def __init__(self, graph: Graph, roots: np.ndarray) -> None:
        distinct, inverse = np.unique(roots, return_inverse=True)
        numbers = graph.below(distinct[distinct >= 0].tolist())
        slot = {number: k for k, number in enumerate([*numbers, -1])}
        self._size, self._numbers = len(slot), np.array(numbers, int)
        self._roots = np.array([slot[number] for number in distinct.tolist()], int)[inverse]
        groups = defaultdict(list)
        for number in numbers:
            groups[graph.depth[number], graph.nodes[number].op].append(number)
        self._steps = []
        for (_, op), members in sorted(groups.items()):
            nodes = [graph.nodes[number] for number in members]
            if op == "one":
                continue
            if op in ("var", "entry"):
                args = [np.array([node.data for node in nodes])]
            elif op == "sum":
                args = [
                    np.array([slot[arg] for node in nodes for arg in node.args], int),
                    np.repeat(np.arange(len(nodes)), [len(node.args) for node in nodes]),
                    np.array([weight for node in nodes for weight in node.data], float),
                ]
            else:
                args = list(np.array([[slot[arg] for arg in node.args] for node in nodes]).T)
            self._steps.append(_Step(op, np.array([slot[number] for number in members]), args))

    @intervals.quiet
    def values(self, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        values = np.ones(self._size)
        for op, out, args in self._steps:
            if op in ("var", "entry"):
                values[out] = (x if op == "var" else p)[args[0]]
            elif op == "sum":
                values[out] = np.bincount(args[1], args[2] * values[args[0]], len(out))
            else:
                values[out] = FUNCTIONS[op](*(values[arg] for arg in args))
        return values[self._roots]

    def ranges(self, x: Box, p: Box, slack: np.ndarray | None = None) -> Box:
        """`slack` widens sums, by the number of their node."""
        low, high = np.ones(self._size), np.ones(self._size)
        for op, out, args in self._steps:
            if op in ("var", "entry"):
                low[out], high[out] = (end[args[0]] for end in (x if op == "var" else p))
            elif op == "sum":
                parts = intervals.scale(args[2], (low[args[0]], high[args[0]]))
                low[out], high[out] = intervals.total(args[1], parts, len(out))
                if slack is not None:
                    low[out] -= slack[self._numbers[out]]
                    high[out] += slack[self._numbers[out]]
            else:
                low[out], high[out] = _RANGES[op](*((low[arg], high[arg]) for arg in args))
        return low[self._roots], high[self._roots]
