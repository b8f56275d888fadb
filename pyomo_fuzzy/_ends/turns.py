"""Rounds of work on the open ends: whose turn is next, and for how long.

A solver that stalls takes all the time that it is given, although the next proof might settle the end at once. So the
first turns are short, whatever the time limit, and grow from round to round.
"""

import math
from collections import Counter
from collections.abc import Hashable

from .._solvers.clock import Clock
from .job import Place

_GROWTH = 4.0  # from one short turn to the next, which limits the time that starting afresh can waste
_SHORT_ROUNDS, _FULL_ROUNDS = 4, 4
_FIRST_TURN, _FIRST_TINY_TURN = 1.0, 0.25  # seconds


def short_turns(tiny: bool, exploring: float, share: float) -> list[float]:
    """The `short` of each round, from the seconds that exploring an end has taken and those that each end has left."""
    first = min(_FIRST_TINY_TURN, share / (_GROWTH + 1)) if tiny else max(_FIRST_TURN, exploring)
    return [first * _GROWTH**k for k in range(_SHORT_ROUNDS)] + [math.inf] * _FULL_ROUNDS


class Turns:
    """`needs` has the ends in their order, each with what it must have to itself, such as a solver.

    An end gets an equal share of the time that is left when its turn comes, so what one leaves goes to those after it.
    While that share is far above `short` seconds, it gets only those. Callers in several threads must hold a lock.
    """

    def __init__(self, needs: dict[Place, Hashable], lanes: int, short: float, clock: Clock) -> None:
        self._waiting, self._lanes, self._short, self._clock = dict(needs), lanes, short, clock
        self._queue_lengths = Counter(needs.values())
        self._running: dict[Place, Hashable] = {}

    def is_in_use(self, need: Hashable) -> bool:
        return need in self._running.values()

    def take(self) -> tuple[Place, Clock] | None:
        """The first end that can start now, and its time. None if those that wait must follow one that is running."""
        place = next((place for place, need in self._waiting.items() if not self.is_in_use(need)), None)
        if place is None:
            return None
        need = self._waiting[place]
        share = self._clock.left() / max(math.ceil(len(self._waiting) / self._lanes), self._queue_lengths[need])
        self._running[place] = self._waiting.pop(place)
        self._queue_lengths[need] -= 1
        return place, self._clock.within(self._short if share >= _GROWTH * self._short else share)

    def finish(self, place: Place) -> None:
        del self._running[place]
