"""Functions of entries that have cases: floor, ceil, a comparison, and Expr_if. `_program/jumps.py` has their nodes.

A condition that is the same over the whole support gives its branch, and the other is not read. Linear branches that
meet where the condition turns, as in ``Expr_if(p <= q, p, q)``, are read as the minimum, maximum or absolute value that
they are. A log, root or divisor of entries in a possible branch must have a value throughout the cut.
"""

import math
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from .._program import domains
from .._program.graph import ONE, Graph
from .._program.intervals import Box
from .._program.polynomials import multiplied_out
from .._program.tape import Tape
from .._program.terms import NOTHING
from .._program.tolerances import AT_A_JUMP, ROUNDING
from .algebra import Algebra, Sum, number
from .leaves import Leaves


class Cases:
    """`tested` gathers the entries of the comparisons that the supports settle, which leave no node.

    `read` has each floor, ceil and comparison of entries as Pyomo holds it, with its node here, inner ones first.
    """

    def __init__(self, algebra: Algebra, leaves: Leaves) -> None:
        self._algebra, self._graph, self._leaves = algebra, algebra.graph, leaves
        self._supports: Box = NOTHING, NOTHING
        self.tested: list[int] = []
        self.read: list[tuple[Any, int]] = []

    def noted(self, expression: Any, terms: Sum) -> Sum:
        if not self._algebra.degree(terms):
            self.read.append((expression, self._algebra.node(terms)))
        return terms

    def rounded(self, terms: Sum, up: bool) -> Sum:
        """The floor, or the ceiling, which is ``-floor(-a)``."""
        algebra, sign = self._algebra, -1.0 if up else 1.0
        return algebra.scaled(algebra.of_node(self._jump("floor", algebra.scaled(terms, -1, sign))), -1, sign)

    def nonnegative(self, terms: Sum) -> Sum:
        """1 where the sum is at least 0, and else 0."""
        step = self._jump("step", terms)
        if len(self._supports[0]) != len(self._leaves.shapes):
            self._supports = self._leaves.supports()
        graph, nothing = self._graph, (NOTHING, NOTHING)
        low, high = Tape(graph, np.array([step])).ranges(nothing, self._supports)
        if low[0] < high[0] or domains.unmet(graph, list(domains.conditions(graph, [step])), nothing, self._supports):
            return self._algebra.of_node(step)
        self.tested += domains.entries_under(graph, step)
        return number(float(low[0]))

    def choice(self, truth: Sum, first: Sum, second: Sum) -> Sum:
        """The first sum where `truth` is 1, and the second where it is 0. Each monomial chooses its coefficient."""
        algebra, graph, test = self._algebra, self._graph, self._algebra.node(truth)
        coefficients: dict[tuple[int, int, int], tuple[Sum, Sum]] = {}
        for side, terms in enumerate((first, second)):
            for i, j, factor, weight in terms:
                curved = factor < -1 and graph.has_var[-2 - factor]
                own = coefficients.setdefault((i, j, factor if curved else -1), ([], []))[side]
                own.append((-1, -1, -1 if curved else factor, weight))
        curves = [-2 - factor for _, _, factor in coefficients if factor < -1]
        if any(graph.has_var[check.argument] for check in domains.conditions(graph, curves)):
            raise FuzzyError(
                "a branch of its Expr_if has a log, a root or a divisor with variables, which would restrict them in "
                "the other branch too. Give that part a variable of its own, set by an equality."
            )
        out: Sum = []
        for (i, j, factor), (a, b) in coefficients.items():
            out += algebra.product([(i, j, factor, 1.0)], self._chosen(test, a, b))
        return out

    def _chosen(self, test: int, a: Sum, b: Sum) -> Sum:
        algebra, graph = self._algebra, self._graph
        first, second = algebra.node(a), algebra.node(b)
        if first == second:
            return a
        # The test is step(c), or 1 - step(c). If a - b is a multiple of c, the choice is the greater or the lesser.
        steps = [(weight, graph.nodes[node]) for weight, node in graph.parts(test) if node != ONE]
        if len(steps) == 1 and steps[0][1].op == "step":
            turn, step = steps[0]
            if ratio := _ratio(graph, graph.sum([(1.0, first), (-1.0, second)]), step.args[0]):
                return algebra.extreme(a, b, math.copysign(1.0, turn * ratio))
        return algebra.of_node(graph.add("if", (test, first, second)))

    def _jump(self, op: str, terms: Sum) -> int:
        graph, argument = self._graph, self._algebra.node(terms)
        sizes = (
            (AT_A_JUMP * abs(weight), node if node == ONE else graph.add("abs", (node,)))
            for weight, node in graph.parts(argument)
        )
        return graph.add(op, (argument, graph.sum(sizes)))


def _ratio(graph: Graph, node: int, other: int) -> float:
    """The number that the other node is multiplied by to give this one, or 0 if there is none."""
    a, b = multiplied_out(graph, node), multiplied_out(graph, other)
    ratios = [a[monomial] / b[monomial] for monomial in a] if a.keys() == b.keys() else []
    return ratios[0] if ratios and all(math.isclose(each, ratios[0], rel_tol=ROUNDING) for each in ratios) else 0.0
