"""What is known of one end, in terms of the program, which minimises."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._program.tolerances import CONTRADICTION, agree
from .._solvers.outcome import Outcome


class Bound(NamedTuple):
    """No scenario's optimum lies beyond `value`, by the argument that is named `proof`."""

    value: float
    proof: str = ""


NO_BOUND = {True: Bound(math.inf), False: Bound(-math.inf)}  # by whether the end is the worst


@dataclass
class Found:
    """The end lies between `value`, which the scenario `p` reaches, and `bound`.

    `sure` says that the optimum at `p` is proven to be at least as extreme as `value`. `weights` are the
    multipliers at `p`, or the conflict if `p` has no plan. `fault` says which proof a scenario has refuted: such an
    end takes no further bound, and stays unproven.
    """

    worst: bool
    value: float
    bound: Bound
    p: np.ndarray | None = None
    x: np.ndarray | None = None
    weights: np.ndarray | None = None
    sure: bool = False
    failed: bool = False
    stopped: bool = False
    message: str = ""
    solver: str = ""
    unit: float = 1.0
    fault: str = ""

    @classmethod
    def nothing(cls, worst: bool) -> Found:
        return cls(worst, math.nan, NO_BOUND[worst], stopped=True, message="time ran out")

    @classmethod
    def at(cls, worst: bool, p: np.ndarray, outcome: Outcome) -> Found:
        """From a crisp solve. Of an optimum that is not proven, it takes the side of the gap that is surely reached."""
        value, sure = outcome.value, not math.isnan(outcome.value)
        if worst and not outcome.proven:
            sure = sure and math.isfinite(outcome.floor)
            value = outcome.floor if sure else value
        return cls(
            worst, value, NO_BOUND[worst], p, outcome.x, outcome.weights, sure, outcome.status == "error",
            outcome.stopped, outcome.message, outcome.solver, outcome.unit,
        )  # fmt: skip

    @property
    def exact(self) -> bool:
        return self.sure and not self.fault and agree(self.value, self.bound.value, self.unit)

    @property
    def gap(self) -> float:
        """The distance from the value to the bound, as a share of the value. It is inf unless both are sure."""
        if self.exact:
            return 0.0
        distance = abs(self.bound.value - self.value)
        known = self.sure and not self.fault and math.isfinite(distance) and self.value != 0
        return distance / abs(self.value) if known else math.inf

    def is_within(self, gap: float) -> bool:
        """Whether the end is exact, or its bound is as near as the user's `gap` asks."""
        return self.gap <= gap if gap else self.exact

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
        return Found(
            self.worst, other.value, self.bound, other.p, other.x, other.weights, other.sure, other.failed,
            self.stopped, self.message, other.solver, other.unit, self.fault,
        )._reconciled()  # fmt: skip

    def with_bound(self, bound: Bound) -> Found:
        """With the tighter of two bounds."""
        if self.fault or not self.beyond(self.bound.value, bound.value):
            return self
        return Found(
            self.worst, self.value, bound, self.p, self.x, self.weights, self.sure, self.failed, self.stopped,
            self.message, self.solver, self.unit,
        )._reconciled()  # fmt: skip

    def refuted(self, fault: str) -> Found:
        return replace(self, bound=NO_BOUND[self.worst], fault=fault)

    def _reconciled(self) -> Found:
        """A scenario may pass the bound by what solvers' tolerances explain. Beyond that, the proof was wrong."""
        if not (self.sure and self.beyond(self.value, self.bound.value)):
            return self
        if agree(self.value, self.bound.value, self.unit, CONTRADICTION):
            return replace(self, bound=Bound(self.value, self.bound.proof))
        return self.refuted(f"a scenario passes the bound of the proof '{self.bound.proof}'")
