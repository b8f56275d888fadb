"""What a backend offers, and what it answers."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from .._common.errors import FuzzyError
from .._program.problem import Pattern, Problem
from .._program.tolerances import EXACT, SOLVER_GAP
from .clock import Clock

_SMALL = 2000  # coefficients
_QUICK_SIZE, _QUICK_WORK = 100_000, 2e7  # coefficients, and operations an iteration: about a tenth of a second in all
ONE_AT_A_TIME = threading.RLock()  # for solvers that two threads cannot use at once


class Kind(NamedTuple):
    """The class of a crisp problem. `convex` speaks of it with its integers relaxed."""

    quadratic: bool
    nonlinear: bool
    integer: bool
    sos: bool
    convex: bool

    @classmethod
    def of(cls, problem: Problem, convex: bool) -> "Kind":
        return cls(not problem.is_linear, problem.nonlinear, bool(problem.integer.any()), bool(problem.sos), convex)

    @property
    def easy(self) -> bool:
        """Whether multipliers can prove an optimum."""
        return self.convex and not (self.integer or self.sos)

    def __str__(self) -> str:
        name = ("MI" if self.integer else "") + ("NLP" if self.nonlinear else "QP" if self.quadratic else "LP")
        shape = "convex " if self.convex else "" if self.nonlinear else "non-convex "
        return (shape if self.quadratic else "") + name + (" with SOS constraints" if self.sos else "")


@dataclass
class Answer:
    """A solver's claim, not yet checked.

    A multiplier is positive where its row presses on the upper limit; row 0 has the multiplier 1.
    `bound` is the solver's own proven lower bound on the optimum.
    """

    status: Literal["optimal", "infeasible", "unbounded", "stopped", "failed"]
    x: np.ndarray | None = None
    multipliers: np.ndarray | None = None
    bound: float = -math.inf
    message: str = ""


class Backend(ABC):
    """One solver. It may keep its last problem, to start the next one warm."""

    name: str
    least_coefficient = 1e-9  # it takes one this small for zero
    multiplier_noise = EXACT  # of its terms: what the solver may leave of a reduced cost that is zero
    turn: AbstractContextManager = nullcontext()  # held during a solve
    caveat = ""  # why it proves less than it usually does
    starts_inside = False  # whether an LP with no basis to start from goes to an interior point method
    gap = SOLVER_GAP  # the relative gap at which its search may stop

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        self.options = dict(options or {})

    @abstractmethod
    def takes(self, kind: Kind) -> bool:
        """Whether the solver can be given this class at all."""

    def searches(self, kind: Kind) -> bool:
        """Whether its bounds and its claims of infeasibility hold for this class, convex or not."""
        return False

    @abstractmethod
    def solve(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        """`again` asks for other settings, after an answer that failed its check."""

    def prepare(self, problem: Problem) -> None:  # noqa: B027
        """Do now what cannot be done once other threads are at work."""

    def run(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        with self.turn:
            return self.solve(problem, kind, clock, again)

    def bad_option(self, key: str) -> FuzzyError:
        return FuzzyError(
            f"Solver '{self.name}' does not accept the option {key} = {self.options[key]!r}. "
            "Check the name and the value, and name the solver that it is meant for with solver=."
        )


def is_small(problem: Problem) -> bool:
    """Whether a convex solve is over too soon to be worth a thread."""
    return problem.pattern.size < _SMALL


def is_quick(pattern: Pattern) -> bool:
    """Whether an interior point method is over too soon to be worth a child process, in which it could be stopped."""
    if pattern.size < _SMALL or (pattern.n_rows + pattern.n_columns) ** 3 / 3 <= _QUICK_WORK:
        return True
    return pattern.size <= _QUICK_SIZE and pattern.elimination_work <= _QUICK_WORK


def starting_point(problem: Problem, start: np.ndarray) -> np.ndarray:
    """The user's values, and nan for the columns that the problem has added."""
    return np.append(start, np.full(len(problem.low) - len(start), np.nan))


def resting_point(problem: Problem, wish: Any = 0.0) -> np.ndarray:
    return np.minimum(np.maximum(wish, problem.low), problem.high)
