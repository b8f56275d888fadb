"""An objective that is a monotone function of a simpler one, as a distance is the root of a sum of squares.

A root magnifies what rounding leaves of squares that are multiplied out. So a distance of zero between points whose
coordinates are near 100 or above stays unproven.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .intervals import Box, quiet
from .polynomials import as_terms
from .program import Program
from .squares import is_never_negative, is_positive
from .tape import FUNCTIONS, Tape
from .terms import Terms


class Outer(NamedTuple):
    """The objective is ``constant + weight * op(argument)``. It rises with ``turn * argument``."""

    constant: float
    weight: float
    op: str
    exponent: float
    argument: int
    turn: float

    @quiet
    def of(self, inner: float) -> float:
        """The objective, given the inner one. An inner value of inf may stand for no plan, and stays."""
        h = np.float64(self.turn * inner)
        h = np.maximum(h, 0.0) + 0.0 if self.op in ("log", "pow") else h
        value = h**self.exponent if self.op == "pow" else FUNCTIONS[self.op](h)
        return inner if inner == math.inf else self.constant + self.weight * float(value)


def outer_function(program: Program, plans: Box, entries: Box) -> Outer | None:
    """None unless the function is monotone, and has a value, for all these plans and entries."""
    if not len(program.pattern.curves):
        return None
    objective, graph = program.terms[program.terms.row == 0], program.terms.graph
    moving = (objective.i >= 0) | (objective.entry >= 0) | (objective.node >= 0)
    if moving.sum() != 1 or not objective.curved.any():
        return None
    (op, args, _), weight = graph.nodes[objective.node[moving][0]], float(objective.weight[moving][0])
    exponent = graph.value_of(args[1]) if op == "pow" else 1.0
    if op not in ("atan", "exp", "log", "pow") or not exponent:
        return None
    if op in ("log", "pow"):
        least = Tape(graph, np.array(args[:1])).ranges(plans, entries)[0][0]
        may_be_zero = op == "pow" and exponent > 0
        by_squares = is_never_negative if may_be_zero else is_positive
        if not (least > 0 or (may_be_zero and least == 0) or by_squares(graph, args[0])):
            return None
    constant = float(objective.weight[~moving].sum())
    return Outer(constant, weight, op, exponent, args[0], math.copysign(1.0, weight * exponent))


def inner_program(program: Program, outer: Outer) -> Program:
    inner = as_terms(program.terms.graph, outer.argument, 0)
    inner = replace(inner, weight=outer.turn * inner.weight)
    return replace(program, terms=Terms.join([inner, program.terms[program.terms.row > 0]]))
