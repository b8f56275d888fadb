"""Proving the ends that exploring has left unfinished, round after round, in one lane or two."""

import threading
from collections.abc import Callable
from typing import Any

from .._solvers.clock import Clock
from .job import Place
from .lanes import side_by_side
from .searches import Searches
from .strategy import Search
from .turns import Turns, short_turns

_MANY_ENDS = 100  # from which what is known is passed on once a round, and not after every turn


def prove_all(searches: Searches, clock: Clock, tick: Callable[[], Any]) -> None:
    """Returns as soon as no end needs more work."""
    if not searches.begun:
        return
    for short in short_turns(searches.job.is_tiny, searches.longest_exploring, clock.left() / len(searches.begun)):
        if not clock.left():
            return
        searches.collect()
        if not (sharers := _sharers(searches)):
            return
        _run_round(searches, sharers, short, clock, tick)


def _sharers(searches: Searches) -> dict[Place, list[Place]]:
    """One end of each unfinished search, with all that it serves. Outer cuts go first, as their bounds hold inside."""
    groups: dict[Search, list[Place]] = {}
    for place in reversed(searches.begun):
        if searches.is_unfinished(place):
            groups.setdefault(searches.begun[place], []).append(place)
    return {places[0]: places for places in groups.values()}


def _run_round(
    searches: Searches, sharers: dict[Place, list[Place]], short: float, clock: Clock, tick: Callable[[], Any]
) -> None:
    lanes = min(searches.job.proof_lanes, len(sharers))
    turns = Turns({place: searches.need(place) for place in sharers}, lanes, short, clock)
    lock = threading.Lock()  # held to take a turn, and to pass what is known between ends

    def take_turns() -> None:
        while True:
            with lock:
                if not (turn := turns.take()):
                    return
                place, share = turn
                wanted = share.left() and any(map(searches.is_unfinished, sharers[place]))
            if wanted:
                searches.prove(place, share)
            with lock:
                turns.finish(place)
                if wanted and len(searches.begun) < _MANY_ENDS:
                    searches.collect(turns.is_in_use)
                for each in sharers[place]:
                    if not searches.is_unfinished(each):
                        tick()

    side_by_side([take_turns] * lanes, clock)
