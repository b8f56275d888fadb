"""What is known of one end, in terms of the program, which minimises."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .._solvers.base import agree
from .._solvers.engine import Outcome


@dataclass
class Found:
    """The end lies between `value`, which the scenario `p` reaches, and `bound`.

    `sure` says that the optimum at `p` is proven to be at least as extreme as `value`. `weights` are the
    multipliers at `p`, or the conflict if `p` has no plan.
    """

    worst: bool
    value: float
    bound: float
    p: np.ndarray | None = None
    x: np.ndarray | None = None
    weights: np.ndarray | None = None
    sure: bool = False
    failed: bool = False
    stopped: bool = False
    message: str = ""
    solver: str = ""
    unit: float = 1.0

    @classmethod
    def nothing(cls, worst: bool, message: str = "time ran out") -> Found:
        return cls(worst, math.nan, math.inf if worst else -math.inf, stopped=True, message=message)

    @classmethod
    def at(cls, worst: bool, p: np.ndarray, outcome: Outcome, is_end: bool) -> Found:
        """From a crisp solve. `is_end` says that `p` is known to reach the end, so that its bounds are the end's."""
        value, bound, sure = outcome.value, math.inf if worst else -math.inf, not math.isnan(outcome.value)
        if outcome.proven:
            bound = value if worst else outcome.floor
        elif not worst:
            bound = outcome.floor
        elif sure := sure and math.isfinite(outcome.floor):
            value, bound = outcome.floor, outcome.value
        if not is_end:
            bound = math.inf if worst else -math.inf
        return cls(
            worst, value, bound, p, outcome.x, outcome.weights, sure, outcome.status == "error", outcome.stopped,
            outcome.message, outcome.solver, outcome.unit,
        )  # fmt: skip

    @property
    def exact(self) -> bool:
        return self.sure and agree(self.value, self.bound, self.unit)

    @property
    def status(self) -> str:
        if not self.exact:
            return "error" if self.failed else "unproven"
        return "optimal" if math.isfinite(self.value) else "infeasible" if self.value > 0 else "unbounded"

    def beyond(self, a: float, b: float) -> bool:
        """Whether `a` is more extreme than `b`."""
        return a > b if self.worst else a < b

    def beats(self, other: Found) -> bool:
        if math.isnan(other.value) or self.sure != other.sure:
            return self.sure or (math.isnan(other.value) and (self.p is not None))
        return self.beyond(self.value, other.value)

    def with_scenario_of(self, other: Found) -> Found:
        """The better of two scenarios that both lie in this cut, with this bound and this state of work."""
        if not other.beats(self):
            return self
        kept = replace(other, bound=self.bound, stopped=self.stopped, message=self.message or other.message)
        return kept.with_bound(self.bound)

    def adopting(self, known: Found) -> Found:
        """With the better scenario and the tighter bound of the two."""
        return self.with_scenario_of(known).with_bound(known.bound)

    def with_bound(self, bound: float) -> Found:
        """The tighter of two bounds. One that a scenario passes by more than rounding is no bound."""
        loose = math.inf if self.worst else -math.inf
        bounds = [b for b in (bound, self.bound) if not math.isnan(b)]
        if self.sure:
            passed = [b for b in bounds if self.beyond(self.value, b)]
            bounds = [b for b in bounds if b not in passed]
            bounds += [self.value for b in passed if agree(b, self.value, 10 * max(self.unit, abs(b)))]
        return replace(self, bound=(min if self.worst else max)(bounds, default=loose))
