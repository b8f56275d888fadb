"""What the proofs that rest on the robust counterpart share."""

import math
from abc import abstractmethod

import numpy as np

from .._program.robust import Robust
from .._solvers.clock import Clock
from .counterpart import Counterpart
from .proof import Claim, Method
from .question import Question

_MOST_LISTED = 6  # two-sided rows whose choices are tried one by one
_MOST_LISTED_QUADRATIC = 11


def few_choices(counterpart: Counterpart) -> bool:
    return counterpart.two_sided <= (_MOST_LISTED if counterpart.robust.problem.is_linear else _MOST_LISTED_QUADRATIC)


def few_solves_settle(question: Question) -> bool:
    """Whether "robust" or "sides" is sure to reach the worst end."""
    structure = question.structure
    if question.skip or question.scenarios.links is not None:
        return False
    exact = structure.easy and structure.in_one_row[structure.open].all()
    return bool(exact) and few_choices(question.counterpart)


def counterpart_pays(question: Question) -> bool:
    """On a part, a policy is the tighter bound, unless it is too large, meets a jump, or the part nears a corner."""
    if not question.depth or not question.expansion.affordable(question.scenarios) or question.structure.jumps:
        return True
    return question.whole.structure.easy and bool(question.at_ends.any())


def counts(question: Question) -> np.ndarray:
    """The integers that are no binaries."""
    program = question.program
    return program.integer & (program.high - program.low > 1)


def waits_for_rounding(question: Question) -> bool:
    """Whether "rounding" is the likeliest to give a first bound, so that the proofs before it should be brief."""
    is_first = question.bound == math.inf and not question.depth
    return is_first and question.program.is_linear and bool(counts(question).any())


class RobustMethod(Method):
    """Works on a counterpart, which need not be the question's own: `HeldIntegers` brings another."""

    def holds(self, question: Question) -> bool:
        return question.worst and Robust.applies(question.structure) and self.holds_for(question.counterpart)

    def pays(self, question: Question) -> bool:
        return counterpart_pays(question) and self.pays_for(question.counterpart)

    def share(self, question: Question) -> float:
        return 0.9 if question.whole.structure.easy else 0.1 if waits_for_rounding(question) else 0.4

    def prove(self, question: Question, clock: Clock) -> Claim:
        return Claim(self.bound(question.counterpart, clock))

    @abstractmethod
    def holds_for(self, counterpart: Counterpart) -> bool: ...

    @abstractmethod
    def pays_for(self, counterpart: Counterpart) -> bool: ...

    @abstractmethod
    def bound(self, counterpart: Counterpart, clock: Clock) -> float: ...
