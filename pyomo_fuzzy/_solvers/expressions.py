"""A problem's rows as expressions of a modelling library, and the expressions for its curvature."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo

from .._program.problem import Pattern, Problem
from .._program.tape import FUNCTIONS, Tape
from .._program.terms import Terms


def row_expressions(
    problem: Problem, x: Any, function: Callable[[str, Any], Any], total: Callable[[list], Any]
) -> list[tuple[Any, Any]]:
    """(affine part, the rest or None) for each row, given the library's variables, functions and sum."""

    def apply(name: str, *args: Any) -> Any:
        if name == "power of zero":
            return power_of_zero(*args)
        return float(FUNCTIONS[name](*args)) if isinstance(args[0], float) else function(name, *args)

    def power_of_zero(exponent: Any, node: int) -> Any:
        """The exponent is positive, or whole and at least 0. Then 0**e is the greater of 1 - e and 0."""
        least, _ = Tape(pattern.curves.graph, np.array([node])).ranges((problem.low, problem.high), (problem.p,) * 2)
        return 0.0 if least[0] > 0 else (1 - exponent + function("abs", 1 - exponent)) / 2

    def add(parts: list) -> Any:
        return float(sum(parts)) if all(isinstance(part, float) for part in parts) else total(parts)

    pattern = problem.pattern
    linear: list[list] = [[constant] for constant in problem.constant.tolist()]
    curved: list[list] = [[] for _ in linear]
    for row, column, weight in _live(pattern.row, pattern.column, problem.linear):
        linear[row].append(weight * x[column])
    for row, i, j, weight in _live(pattern.q_row, pattern.q_i, pattern.q_j, problem.quadratic):
        curved[row].append(weight * (x[i] ** 2 if i == j else x[i] * x[j]))
    curves = list(_live(pattern.curves.row, pattern.curves.node, problem.curve_weight))
    built = pattern.curves.graph.rebuild([node for _, node, _ in curves], x, problem.p, apply, add)
    for row, node, weight in curves:
        curved[row].append(weight * built[node])
    return [(total(first), total(rest) if rest else None) for first, rest in zip(linear, curved, strict=True)]


def pyomo_rows(problem: Problem, x: list[Any]) -> list[Any]:
    """The body of each row, in these Pyomo variables."""
    rows = row_expressions(problem, x, lambda name, arg: abs(arg) if name == "abs" else getattr(pyo, name)(arg), sum)
    return [linear if curved is None else linear + curved for linear, curved in rows]


def second_derivatives(pattern: Pattern) -> tuple[np.ndarray, np.ndarray, Terms]:
    """(row, column, terms) of the curves' Hessians, lower triangle. A term's row is its curve."""
    column, slopes = pattern.curve_slopes
    count = np.arange(len(slopes))
    other, terms = Terms.of(slopes.graph, count, slopes.weight, node=slopes.node).derivative("var")
    first, terms.row = column[terms.row], slopes.row[terms.row]
    lower = first >= other
    return first[lower], other[lower], terms[lower]


def _live(*arrays: np.ndarray) -> Any:
    live = arrays[-1] != 0
    return zip(*(array[live].tolist() for array in arrays), strict=True)
