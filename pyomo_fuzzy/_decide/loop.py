"""The loop between a plan and its worst scenarios (Zeng and Zhao, 2013; Inuiguchi and Sakawa, 1995).

A master problem picks the best plan for the scenarios met so far. It knows too few of them, so no plan does better than
its floor. A trial then seeks the scenarios that hurt that plan most, and what it proves of them the plan is sure
to achieve. The loop ends when the two meet. Proofs are dear, so one begins only when a search finds nothing new.
"""

import math
from dataclasses import replace
from typing import Generic, Protocol, TypeVar

import numpy as np

from .._program.tolerances import SOLVER_GAP, agree
from .._solvers.clock import Clock
from .._solvers.outcome import Outcome

_LAST_PROOF = 0.25  # of the time: what is kept back for the best plan, if the loop has not ended by then
_FIRST_TURN, _GROWTH = 1.0, 4.0  # seconds for a proof, before the loop looks for new scenarios again


class Trial(Protocol):
    """The plan's true objective lies between `found` and `sure`. Either is inf if it fails in some scenario."""

    x: np.ndarray

    @property
    def found(self) -> float: ...

    @property
    def sure(self) -> float: ...

    def advance(self, clock: Clock) -> bool:
        """The first call only searches, and later ones prove. Returns whether more time could help."""


T = TypeVar("T", bound=Trial)


class Game(Protocol, Generic[T]):
    size: float  # the least that a gap is a share of

    def propose(self, clock: Clock) -> Outcome: ...

    def trial(self, x: np.ndarray, clock: Clock) -> T: ...

    def learn(self, trial: T) -> bool:
        """Take the trial's scenarios into the master problem. Returns whether any was new."""


def alternate(game: Game[T], clock: Clock, first: np.ndarray | None = None) -> tuple[Outcome, T | None]:
    """(what is known of the best plan, its trial). `first` is a plan to try before any is proposed."""
    kept_back, floor, trials = _LAST_PROOF * clock.left(), -math.inf, list[T]()
    if first is not None:
        trials.append(trial := game.trial(first, clock))
        trial.advance(clock.share(0.2))
        game.learn(trial)
    while True:
        master = game.propose(clock.within(max(clock.left() - kept_back, 0.0) * (0.8 if trials else 1.0)))
        floor = max(floor, master.floor)
        if master.status == "infeasible" and not any(each.sure < math.inf for each in trials):
            return master, None
        if master.x is None:
            break
        trials.append(trial := game.trial(master.x, clock))
        trial.advance(clock.share(0.3))
        if clock.left() > kept_back:
            _prove(trial, master.value + SOLVER_GAP * max(abs(master.value), master.unit), clock.share(0.9))
        is_closed = agree(min(each.sure for each in trials), floor, master.unit)
        if is_closed or clock.left() <= kept_back or not (game.learn(trial) or master.stopped):
            break

    for trial in sorted(trials, key=lambda each: each.found):
        least = min(each.sure for each in trials)
        if trial.found < least and not agree(least, floor, master.unit):
            _prove(trial, least, clock.share(0.8))
    best = min(
        (each for each in trials if each.found < math.inf), key=lambda each: (each.sure, each.found), default=None
    )
    return _verdict(replace(master, floor=floor, weights=None), best, game.size, clock), best


def _prove(trial: Trial, target: float, clock: Clock) -> None:
    """Until the plan is known, or known to be worse than the target."""
    turn = _FIRST_TURN
    while not trial.found > target and clock.left() and trial.advance(clock.within(min(turn, clock.left()))):
        turn *= _GROWTH


def _verdict(master: Outcome, best: Trial | None, size: float, clock: Clock) -> Outcome:
    cause = master.message or ("the bound could not be closed" if clock.left() > 1 else "time ran out")
    if best is None:
        status = "error" if master.status == "error" else "unproven"
        return replace(master, status=status, value=math.nan, x=None, message=f"no plan was found that holds: {cause}")
    if best.sure == math.inf:
        message = f"the plan is not shown to hold in every scenario, and may do worse than its objective: {cause}"
        return replace(master, status="unproven", value=max(best.found, master.floor), x=best.x, message=message)
    if agree(best.sure, master.floor, max(size, master.unit)):
        return replace(
            master, status="optimal", value=best.sure, floor=min(best.sure, master.floor), x=best.x, message=""
        )
    message = f"the plan is sure of its objective, but a better one may exist: {cause}"
    return replace(master, status="unproven", value=best.sure, x=best.x, message=message)
