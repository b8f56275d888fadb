"""outer function: the objective is a monotone function of a simpler one, as a distance is the root of a sum of squares.

Conditions. The objective is ``c + w * g(h)``, with crisp c and w. The function g is exp, atan, log or a crisp power.
For a log or a power, h is shown never to be negative; and never to be zero, where g has no value there. Every
scenario counts.

Argument. The objective then rises with h, or with -h, and has a value wherever that has. So each scenario has the
same optimal plans with that inner objective, and the same scenario is the end. The other proofs bound the end of the
inner model, and the function carries their bound over.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._program.intervals import quiet
from ..._program.polynomials import as_terms
from ..._program.program import Program
from ..._program.squares import is_never_negative
from ..._program.tape import FUNCTIONS, Tape
from ..._program.terms import Terms
from ..._solvers.clock import Clock
from ..proof import Claim, Inquiry, Method
from ..question import Question


class _Outer(NamedTuple):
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


class OuterFunction(Method):
    name = "outer function"
    resumes = True
    _inner: Inquiry | None = None

    def holds(self, question: Question) -> bool:
        return not question.skip and _outer(question) is not None

    def pays(self, question: Question) -> bool:
        return not question.depth

    def share(self, question: Question) -> float:
        return 0.6

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, outer = question.trials, _outer(question)
        assert outer is not None
        if self._inner is None:  # with no gap: one of the inner objective is another of the outer one
            self._inner = self.pose(_inner_program(trials.program, outer), question.scenarios, clock, question.worst)
        self._inner.advance(clock.share(0.85), trials.found.p)
        inner = self._inner.found
        if inner.fault:
            trials.found = trials.found.refuted(inner.fault)
        elif inner.p is not None:
            trials.attempt(inner.p, clock)
        return Claim(outer.of(inner.bound.value), self._inner.unfinished)


def _outer(question: Question) -> _Outer | None:
    program = question.trials.program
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
        least = Tape(graph, np.array(args[:1])).ranges(question.plans, question.scenarios.hull)[0][0]
        may_be_zero = op == "pow" and exponent > 0
        if not (least > 0 or (may_be_zero and (least == 0 or is_never_negative(graph, args[0])))):
            return None
    constant = float(objective.weight[~moving].sum())
    return _Outer(constant, weight, op, exponent, args[0], math.copysign(1.0, weight * exponent))


def _inner_program(program: Program, outer: _Outer) -> Program:
    inner = as_terms(program.terms.graph, outer.argument, 0)
    inner = replace(inner, weight=outer.turn * inner.weight)
    return replace(program, terms=Terms.join([inner, program.terms[program.terms.row > 0]]))
