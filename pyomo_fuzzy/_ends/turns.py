"""One round of work on the open ends: whose turn is next, and for how long."""

import math
from collections import Counter
from collections.abc import Hashable

from .._solvers.clock import Clock
from .job import Place

GROWTH = 4.0  # from one short turn to the next, which bounds the time that starting afresh can waste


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
        return place, self._clock.within(self._short if share >= GROWTH * self._short else share)

    def finish(self, place: Place) -> None:
        del self._running[place]
