"""From a solver's claim to what is known."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._program.problem import Problem
from .._program.tolerances import ROUNDING, agree
from .base import Answer, Backend, Kind
from .check import Point, hinges_on_tiny_terms


@dataclass
class Outcome:
    """What is known of a crisp problem: its optimum lies between `floor` and `value`.

    `status` is "optimal", "infeasible" or "unbounded" where that is proven, else "unproven" or "error".
    `weights` are the multipliers of the rows: of the optimum, or of the conflict if there is no plan.
    """

    status: str
    value: float = math.nan
    floor: float = -math.inf
    x: np.ndarray | None = None
    weights: np.ndarray | None = None
    message: str = ""
    solver: str = ""
    unit: float = 1.0  # the size below which the tolerance on the value is absolute
    stopped: bool = False  # whether more time could help
    leans_on: tuple[int, float] | None = None  # an integer, and its value, whose tolerance the solver has used

    @property
    def proven(self) -> bool:
        return self.status not in ("unproven", "error")

    def is_within(self, gap: float) -> bool:
        """Whether the floor and the value differ by no more than this share of either."""
        return self.value - self.floor <= gap * min(abs(self.value), abs(self.floor))


def is_priced(kind: Kind, answer: Answer) -> bool:
    """Whether multipliers charge each breach of a row to the duality gap."""
    return kind.easy and answer.multipliers is not None


def judge(problem: Problem, kind: Kind, backend: Backend, answer: Answer, fallback: bool) -> Outcome:
    """What an answer shows, once its plan and its multipliers are checked.

    A convex problem that has come to a `fallback` is ill-conditioned. There a breach within the tolerance can buy a
    far lower value, so with no multipliers to price it, a plan must have none.
    """
    message = "time or another limit ran out" if answer.status == "stopped" else answer.message
    outcome = Outcome("unproven", message=message, solver=backend.name)
    point = None if answer.x is None else Point(problem, answer.x)
    doubt = ""
    if backend.searches(kind):
        if point is not None and point.runs_off(kind.convex):
            doubt = ": it runs off to infinity"
        elif point is not None and kind.nonlinear and not kind.convex and point.is_beaten_far_out():
            doubt = ": a better plan lies far out. Give limits to the variables of the nonlinear terms"
        elif hinges_on_tiny_terms(problem, backend.least_coefficient):
            doubt = ": some coefficients are too small for the solver. Rescale or bound their variables"
        else:
            outcome.floor = answer.bound
    if point is None or not (point.is_feasible() if is_priced(kind, answer) else point.stands_unpriced()):
        if answer.status == "optimal":
            outcome.message = "its plan breaks a constraint"
        return outcome
    outcome.value, outcome.x, outcome.weights = point.value, point.x, answer.multipliers
    unit = float(problem.row_scale[0])
    if kind.easy and answer.multipliers is not None:
        floor = point.value - point.duality_gap(answer.multipliers, backend.multiplier_noise)
        outcome.floor = floor if agree(floor, point.value, unit) else outcome.floor
    leans = fallback and kind.easy and answer.multipliers is None and not point.is_feasible(10 * ROUNDING)
    if agree(outcome.floor, point.value, unit) and not leans:
        outcome.status, outcome.message, outcome.floor = "optimal", "", min(outcome.floor, point.value)
    elif answer.status == "optimal":
        outcome.message = "its plan is feasible, but not shown to be optimal" + doubt
    if leans or outcome.floor > point.value:
        outcome.floor = -math.inf
    return outcome


class Tally:
    """The best plan and the highest floor of several answers, none of which is a proof."""

    def __init__(self) -> None:
        self._best, self._doubted = Outcome("error"), False
        self._failures: list[str] = []
        self.stopped = False
        self.leans_on: tuple[int, float] | None = None

    def add(self, outcome: Outcome, answer: Answer, backend: Backend, again: bool) -> None:
        if outcome.message and not again:
            self._failures.append(f"{backend.name}{backend.caveat}: {outcome.message}")
            self._doubted |= bool(backend.caveat) and answer.status != "failed"
        better = outcome if self._best.x is None or outcome.value < self._best.value else self._best
        self._best = replace(better, floor=max(outcome.floor, self._best.floor))
        self.stopped = answer.status == "stopped"

    def outcome(self, limit: str) -> Outcome:
        """`limit` says why the solver could not prove this class anyway, if that is so."""
        best, message = self._best, "; ".join(self._failures) or "time ran out"
        if limit:
            message = limit if best.x is not None else f"{limit} ({message})"
        explained = self.stopped or self.leans_on or self._doubted or limit or best.x is not None
        status, leans_on = "unproven" if explained else "error", None if self.stopped else self.leans_on
        return replace(best, status=status, message=message, stopped=self.stopped, leans_on=leans_on)
