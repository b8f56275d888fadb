"""What every proof offers. Each has a file in `proofs/`, which opens with its conditions and its argument."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from .._program.program import Program
from .._program.scenarios import Scenarios
from .._solvers.clock import Clock
from .found import Bound, Found
from .question import Question
from .trials import Trials

Key = tuple[float, float]  # (alpha, r)


class Claim(NamedTuple):
    """A proof's bound. `stopped` says that more time could tighten it, and `doubt` why it may not meet the value."""

    bound: float
    stopped: bool = False
    doubt: str = ""


class Inquiry(Protocol):
    """The search for an end of a program that a proof has derived."""

    @property
    def found(self) -> Found: ...

    @property
    def unfinished(self) -> bool:
        """Whether more time could help."""

    def advance(self, clock: Clock, hint: np.ndarray | None) -> None:
        """Work on it. `hint` is a promising scenario."""


class Pose(Protocol):
    def __call__(
        self,
        program: Program,
        scenarios: Scenarios,
        clock: Clock,
        worst: bool,
        skip: bool = False,
        gap: float = 0.0,
        restricts: Trials | None = None,
    ) -> Inquiry:
        """Begin the search for an end of another program. The last four are as for `Trials`.

        The search of a program that restricts another is brief.
        """


class Proof:
    name: ClassVar[str]  # what `end.proof` shows
    with_links: ClassVar[bool]  # whether the argument holds where budgets or couplings keep only a part of the box


class Inference(Proof, ABC):
    """A proof that needs no solver, only what is known of the ends."""

    @staticmethod
    @abstractmethod
    def infer(keys: list[Key], ends: list[Found], skip: bool) -> None:
        """Improve the ends of one side, in place."""


class Method(Proof, ABC):
    """A proof that solves problems of its own. One is made for each end, and may be asked again, or about a part."""

    of_optimum: ClassVar[bool] = True  # whether it bounds an end of the optimal value
    of_ranges: ClassVar[bool] = False  # and whether one of a quantity over the optimal plans
    resumes: ClassVar[bool] = False  # whether a second call goes on where the first stopped
    explores: ClassVar[bool] = False  # whether it finds good scenarios better than a search of the whole would
    brief: ClassVar[bool] = True  # whether it has a place in the search of a restriction

    def __init__(self, others: Sequence[Method], pose: Pose) -> None:
        """`others` are all the methods of this end. They and `pose` are for a method that builds on other proofs."""
        self.others, self.pose = others, pose
        self.has_bounded = False  # whether it has given a finite bound

    @abstractmethod
    def holds(self, question: Question) -> bool:
        """The conditions of the argument, over all the question's scenarios. Without them the bound could be false."""

    def pays(self, question: Question) -> bool:
        """Whether it is worth its time. A wrong answer here costs only time or tightness."""
        return True

    def comes_first(self, question: Question) -> bool:
        """Whether it is so cheap and so sure to settle the end that it goes before the search for a scenario."""
        return False

    def share(self, question: Question) -> float:
        """Of the time that is left."""
        return 1.0

    @abstractmethod
    def prove(self, question: Question, clock: Clock) -> Claim:
        """The bound. Scenarios that are met on the way go to `question.trials`."""

    def suits(self, question: Question) -> bool:
        if not (self.of_ranges if question.is_range else self.of_optimum):
            return False
        return (self.with_links or question.scenarios.links is None) and self.holds(question) and self.pays(question)

    def offer(self, question: Question, clock: Clock) -> Claim | None:
        """Prove if that is needed, allowed and worth it. This is the only way in which a method is run."""
        if question.settled or not self.suits(question):
            return None
        share = self.share(question)
        own = clock if share == 1 else clock.share(share)
        claim = self.prove(question, own)
        self.report(question, claim.bound)
        self.has_bounded |= math.isfinite(claim.bound)
        return claim if question.settled or own.left() else claim._replace(stopped=True)

    def report(self, question: Question, bound: float) -> None:
        """A long proof reports as it goes, so that Ctrl-C loses nothing."""
        if not math.isnan(bound):
            question.record(Bound(bound, self.name))
