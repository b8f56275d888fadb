"""Cutting an entry's range at a jump: into the jump's own place, the part before it, and the part after it.

The place is one value, or a range if the jump's argument rests on the edge, as ``max(p - 3, 0)`` does on 0. Between the
pieces lie only values within rounding of a jump. The outer two are clear of every jump at that place, since each has a
hair of its own: just above p = 2, ``ceil(p)`` is already 3 while ``floor(7 - p)`` is still 5.
"""

import numpy as np

from .graph import Graph
from .jumps import CLEAR, DIGITS, NEXT, Jump
from .scenarios import Scenarios
from .tape import Tape
from .terms import NOTHING

_WIDEST_POINT = 100 * NEXT  # of an entry's size


def pieces(graph: Graph, jumps: list[Jump], scenarios: Scenarios, entry: int) -> list[tuple[float, float]]:
    """Those of the first jump that is monotone in this entry and depends on no other that is open, if there is one."""
    arguments = []
    for jump in jumps:
        slopes = [each for each in graph.gradient(graph.nodes[jump.node].args[0], "entry") if scenarios.open[each[0]]]
        if [k for k, _ in slopes] == [entry] and np.isfinite(jump.most - jump.least):
            arguments.append(_Argument(graph, jump, slopes[0][1], scenarios, entry))
    low, high = float(scenarios.low[entry]), float(scenarios.high[entry])
    for argument in arguments:
        least, most = argument.slopes(low, high)
        if np.isfinite(most - least) and (least >= 0 or most <= 0) and (at := argument.place(low, high)) is not None:
            place = argument.rests_until(at, low), argument.rests_until(at, high)
            starts = (_clear_of(argument, arguments, *each) for each in zip(place, (low, high), strict=True))
            outer = zip(starts, (low, high), strict=True)
            return [place, *((min(start, end), max(start, end)) for start, end in outer if start is not None)]
    return []


class _Argument:
    """A jump's argument as a function of one entry. `edge` is the value at which it jumps."""

    def __init__(self, graph: Graph, jump: Jump, slope: int, scenarios: Scenarios, entry: int) -> None:
        op, args, _ = graph.nodes[jump.node]
        self._tape, self._slope = Tape(graph, np.array(args)), Tape(graph, np.array([slope]))
        self._scenarios, self._entry, self._is_step = scenarios, entry, op == "step"
        self._size = max(abs(float(end[entry])) for end in scenarios.hull)
        self.edge = 0.0 if self._is_step else float(np.ceil((jump.least + jump.most) / 2))

    def slopes(self, start: float, end: float) -> tuple[float, float]:
        part = self._scenarios.with_range(self._entry, min(start, end), max(start, end))
        least, most = self._slope.ranges((NOTHING, NOTHING), part.hull)
        return float(least[0]), float(most[0])

    def side(self, value: float, hairs: float) -> float:
        """-1 or 1, or 0 within so many hairs of the edge."""
        argument, hair = self._at(value)
        return 0.0 if abs(argument - self.edge) <= hairs * hair else float(np.sign(argument - self.edge))

    def take_edge_near(self, value: float) -> None:
        self.edge = 0.0 if self._is_step else float(np.round(self._at(value)[0]))

    def border(self, start: float, end: float, hairs: float) -> tuple[float, float]:
        """The last value from `start` that lies on its side, and the first that does not."""
        own = self.side(start, hairs)
        while abs(end - start) > NEXT / 100 * self._size and start != (middle := (start + end) / 2) != end:
            start, end = (middle, end) if self.side(middle, hairs) == own else (start, middle)
        return start, end

    def place(self, low: float, high: float) -> float | None:
        """A value at which the argument, which is monotone, is on the edge. None if it stays on one side, or on it."""
        first, last = self.side(low, 1.0), self.side(high, 1.0)
        if first == last:
            return None
        at = low if not first else high if not last else self.border(low, high, 0.0)[1]
        return self._plain(at, low, high)

    def rests_until(self, at: float, end: float) -> float:
        """How far from its place towards an end the argument stays on the edge, other than by rounding."""
        if self.side(at, 1.0):
            return at
        last = self.border(at, end, 1.0)[0] if self.side(end, 1.0) else end
        if not self.is_flat(at, last):
            return at
        return last if last == end else self._plain(last, min(at, end), max(at, end), zero=False)

    def is_flat(self, start: float, end: float) -> bool:
        """Whether it may stand still between two values that are more than rounding apart."""
        least, most = self.slopes(start, end)
        return least <= 0 <= most and abs(end - start) > _WIDEST_POINT * self._size

    def _plain(self, at: float, low: float, high: float, zero: bool = True) -> float:
        """A value with fewer digits, if that is on the edge too."""
        for plain in (float(f"{at:.{DIGITS}g}"), 0.0 if zero or abs(at) <= _WIDEST_POINT * self._size else np.nan):
            at = plain if low <= plain <= high and not self.side(plain, 1.0) else at
        return at

    def _at(self, value: float) -> np.ndarray:
        p = self._scenarios.low.copy()
        p[self._entry] = value
        return self._tape.values(NOTHING, p)


def _clear_of(own: _Argument, arguments: list[_Argument], at: float, end: float) -> float | None:
    """The first value from a jump's place towards an end that is clear of all the jumps there, if there is one."""
    start = own.border(end, at, CLEAR)[0] if own.side(end, CLEAR) else None
    if own.is_flat(at, end if start is None else start):  # there is more than rounding between
        return at
    if start is None:
        return None
    for other in (each for each in arguments if each is not own):
        other.take_edge_near(at)
        if not other.side(start, CLEAR) and other.side(end, CLEAR):
            farther = other.border(start, end, CLEAR)[1]
            start = start if other.is_flat(start, farther) else farther
    return start
