"""What a proof is asked: how extreme can the optimum be over these scenarios?"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .._program.intervals import Box
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.structure import Structure
from .conflicts import Conflicts
from .corners import decided_at_ends, is_jointly_convex
from .counterpart import Counterpart
from .expansion import Expansion
from .found import Bound
from .monotony import Monotony, NoMonotony
from .trials import Trials


@dataclass
class Leads:
    """What proofs learn on the way that may help the next one. No bound rests on it."""

    near: np.ndarray  # the most promising scenario
    influence: np.ndarray  # of each entry's width on the gap
    anchors: list[np.ndarray] = field(default_factory=list)  # plans that serve the scenarios around `near`
    radius: float = 0.5  # how far from an anchor a nonlinear variable may go, as a share of its size


class Question:
    """The question of a whole end, or of a part of its scenarios. All parts share the end's `trials`.

    The monotone entries are fixed already. A bound on the whole goes into `trials.found`; a part keeps its own.
    """

    def __init__(self, monotony: Monotony, trials: Trials) -> None:
        self.monotony, self.trials, self.worst, self.skip = monotony, trials, trials.worst, trials.skip
        self.scenarios, self.depth = trials.scenarios, 0
        self.is_range = isinstance(monotony, NoMonotony)  # of a quantity over the optimal plans
        self._whole: Question | None = None
        self._own_bound = math.inf

    def part(self, scenarios: Scenarios) -> Question:
        """The question of a worst end over a subset. It starts from this one's bound and leads."""
        part = Question(self.monotony, self.trials)
        part.scenarios, part.depth, part._whole, part._own_bound = scenarios, self.depth + 1, self.whole, self.bound
        part.leads = replace(self.leads, influence=np.zeros(len(scenarios.low)))
        return part

    @property
    def whole(self) -> Question:
        return self._whole or self

    @property
    def program(self) -> Program:
        """It has the optimum of the user's program in every scenario, and lacks the sides that never matter."""
        return self.monotony.relaxed

    @property
    def plans(self) -> Box:
        """Limits that every plan of every scenario keeps."""
        return self.monotony.plans

    @property
    def bound(self) -> float:
        shared = self.trials.found.bound.value
        return min(self._own_bound, shared) if self.depth else shared

    @property
    def settled(self) -> bool:
        """Whether more proof would change nothing."""
        found = self.trials.found
        done = bool(found.fault) or found.exact or self.trials.good_enough
        return done or (self.depth > 0 and self.trials.settles(self._own_bound))

    def record(self, bound: Bound) -> None:
        if self.depth:
            self._own_bound = min(self._own_bound, bound.value)
        else:
            self.trials.found = self.trials.found.with_bound(bound)

    # What several proofs need is built once, when the first asks for it.

    @cached_property
    def leads(self) -> Leads:
        return Leads(self.scenarios.middle, np.zeros(len(self.scenarios.low)))

    @cached_property
    def structure(self) -> Structure:
        return Structure(self.program, self.scenarios)

    @cached_property
    def counterpart(self) -> Counterpart:
        return Counterpart(self.trials, self.structure, self.plans, self.leads.influence)

    @cached_property
    def expansion(self) -> Expansion:
        return self._whole.expansion if self._whole else Expansion(self.structure, self.plans)

    @cached_property
    def conflicts(self) -> Conflicts:
        return self._whole.conflicts if self._whole else Conflicts(self.trials.program, self.scenarios, self.plans)

    @cached_property
    def at_ends(self) -> np.ndarray:
        """The open entries of which only the two ends matter."""
        if self._whole:
            return self._whole.at_ends & self.scenarios.open
        return decided_at_ends(self.structure, self.plans, self.is_jointly_convex) & (not self.skip)

    @cached_property
    def is_jointly_convex(self) -> bool:
        """In plan and entries together."""
        return self._whole.is_jointly_convex if self._whole else is_jointly_convex(self.structure)
