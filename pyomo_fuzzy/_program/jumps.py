"""Where the functions of entries jump.

Only two nodes do. ``floor(a, hair)`` is the floor of ``a + hair``, and ``step(a, hair)`` is 1 where ``a + hair >= 0``
and else 0. Neither holds a variable. The hair is what rounding may have taken from a, so that 49 * (1 / 49) has the
floor 1.

Their slope is 0 on a box in which they are constant, and [0, inf] on any other. Put a steep ramp in place of each
jump, so narrow that two given scenarios keep their values: its slopes lie in those intervals. So a sign of an interval
slope still shows a direction, and a proof that needs finite slopes finds none across a jump.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .graph import Graph
from .intervals import Box, quiet
from .scenarios import Scenarios
from .tape import Tape
from .terms import NOTHING, Terms

_CLEAR = 4.0  # hairs: an argument this far from a jump is on one side of it, however it is rounded
_NEXT = 1e-14  # of an entry's size: the least way to the other side of a jump
_DIGITS = 12
_NUDGES = 20
_FINEST_LEVEL = 1e-9


class Jump(NamedTuple):
    """A node, and its least and greatest value in a box of entries."""

    node: int
    least: float
    most: float


def nodes_under(terms: Terms, ops: tuple[str, ...] = ("floor", "step")) -> np.ndarray:
    """The nodes with these operations, arguments first."""
    graph = terms.graph
    below = graph.below(np.unique(terms.node[terms.node >= 0]).tolist())
    return np.array([number for number in below if graph.nodes[number].op in ops], int)


def jumps_in(terms: Terms, box: Box) -> list[Jump]:
    """Those that are not shown to be constant in the box."""
    if not len(nodes := nodes_under(terms)):
        return []
    least, most = Tape(terms.graph, nodes).ranges((NOTHING, NOTHING), box)
    return [
        Jump(*each) for each in zip(nodes.tolist(), least.tolist(), most.tolist(), strict=True) if each[1] < each[2]
    ]


def pieces(graph: Graph, jumps: list[Jump], scenarios: Scenarios, entry: int) -> list[tuple[float, float]]:
    """An entry's range as the part before a jump, the jump's own place, and the part after it.

    Between them lie only values within rounding of the jump. Empty unless some jump is monotone in this entry, and
    depends on no other that is open.
    """
    for node, least, most in jumps:
        op, args, _ = graph.nodes[node]
        slopes = [(k, slope) for k, slope in graph.gradient(args[0], "entry") if scenarios.open[k]]
        if [k for k, _ in slopes] != [entry] or not np.isfinite(most - least):
            continue
        low, high = Tape(graph, np.array([slopes[0][1]])).ranges((NOTHING, NOTHING), scenarios.hull)
        if np.isfinite(high - low).all() and (low[0] >= 0 or high[0] <= 0):
            edge = 0.0 if op == "step" else np.ceil((least + most) / 2)
            if found := _around(Tape(graph, np.array(args)), edge, scenarios, entry):
                return found
    return []


def _around(tape: Tape, edge: float, scenarios: Scenarios, entry: int) -> list[tuple[float, float]]:
    """The pieces around the place where the tape's argument, which is monotone, equals `edge`."""
    low, high, p = float(scenarios.low[entry]), float(scenarios.high[entry]), scenarios.low.copy()

    def side(value: float, hairs: float) -> float:
        """-1 or 1, or 0 within so many hairs of the edge."""
        p[entry] = value
        argument, hair = tape.values(NOTHING, p)
        return 0.0 if abs(argument - edge) <= hairs * hair else float(np.sign(argument - edge))

    def border(start: float, end: float, hairs: float) -> tuple[float, float]:
        """The last value from `start` that lies on its side, and the first that does not."""
        own = side(start, hairs)
        while (
            abs(end - start) > _NEXT / 100 * max(abs(low), abs(high)) and start != (middle := (start + end) / 2) != end
        ):
            start, end = (middle, end) if side(middle, hairs) == own else (start, middle)
        return start, end

    first, last = side(low, 1.0), side(high, 1.0)
    if first == last:
        return []
    at = low if not first else high if not last else border(low, high, 0.0)[1]
    for plain in (float(f"{at:.{_DIGITS}g}"), 0.0):
        at = plain if low <= plain <= high and not side(plain, 1.0) else at
    ends = [(end, border(end, at, _CLEAR)[0]) for end in (low, high) if side(end, _CLEAR)]
    return [(at, at), *((min(each), max(each)) for each in ends)]


@quiet
def on_their_sides(graph: Graph, wanted: dict[int, float], p: np.ndarray, scenarios: Scenarios) -> np.ndarray | None:
    """A scenario next to p in which these jumps have these values, or None if none is found.

    A solver leaves an argument at a jump, within its tolerance and on either side. Newton's steps take it clear of the
    jump, or else onto it.
    """
    args = np.array([graph.nodes[node].args for node in wanted])
    tape, value = Tape(graph, np.append(args.T, list(wanted))), np.array(list(wanted.values()))
    is_step = np.array([graph.nodes[node].op == "step" for node in wanted])
    # Each argument belongs in [start, stop).
    start = np.where(is_step, np.where(value > 0, 0.0, -np.inf), value)
    stop = np.where(is_step, np.where(value > 0, np.inf, 0.0), value + 1)
    plain = scenarios.nearest(np.array([float(f"{each:.{_DIGITS}g}") for each in p]))
    for clear in (_CLEAR, 0.0):
        q = plain.copy()
        for _ in range(_NUDGES + len(wanted)):
            argument, hair, now = tape.values(NOTHING, q).reshape(3, -1)
            unclear = (argument != start) & (argument < start + clear * hair) | (argument > stop - _CLEAR * hair)
            if not (wrong := (now != value) | unclear).any():
                return q
            margin = 25 * _CLEAR * np.maximum(hair, _NEXT**2)
            way = np.clip(argument, start + margin * bool(clear), stop - margin) - argument
            for k in np.flatnonzero(wrong & (way != 0)):
                if (moved := _moved(graph, int(args[k, 0]), way[k], q, scenarios)) is not None:
                    q = moved
                    break
            else:
                break
    return None


def _moved(graph: Graph, node: int, way: float, p: np.ndarray, scenarios: Scenarios) -> np.ndarray | None:
    """One step of Newton's that changes a node by `way`, in the entries that have room for it."""
    entries, nodes = np.array(graph.gradient(node, "entry"), int).reshape(-1, 2).T
    slope = np.zeros(len(p))
    slope[entries] = Tape(graph, nodes).values(NOTHING, p)
    push = slope * scenarios.width**2 * np.where(slope * way > 0, p < scenarios.high, p > scenarios.low)
    gain = float(slope @ push)
    return scenarios.nearest(p + way * push / gain) if 0 < gain < np.inf else None


def cases_of(terms: Terms) -> Tape:
    """The nodes whose values say which case holds of each floor, step and max of entries under the terms."""
    graph = terms.graph
    pairs = (graph.nodes[node].args for node in nodes_under(terms, ("max",)))
    signs = [graph.add("sign", (graph.sum([(1.0, a), (-1.0, b)]),)) for a, b in pairs]
    return Tape(graph, np.array([*nodes_under(terms), *signs], int))


def changes(state: Callable[[float], np.ndarray], most: int) -> list[tuple[float, float]] | None:
    """The narrow ranges of levels in which a stepped function of the level changes, or None if there are too many.

    It is taken to be constant between two levels at which it is the same.
    """
    found: list[tuple[float, float]] = []
    pending = [(0.0, state(0.0), 1.0, state(1.0))]
    while pending and len(found) <= most:
        low, before, high, after = pending.pop()
        if np.array_equal(before, after, equal_nan=True):
            continue
        if high - low <= _FINEST_LEVEL:
            found.append((low, high))
            continue
        between = state(middle := (low + high) / 2)
        pending += [(middle, between, high, after), (low, before, middle, between)]
    return found if len(found) <= most else None
