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

CLEAR = 4.0  # hairs: an argument this far from a jump is on one side of it, however it is rounded
NEXT = 1e-14  # of an entry's size: the least way to the other side of a jump
DIGITS = 12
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
    plain = scenarios.nearest(np.array([float(f"{each:.{DIGITS}g}") for each in p]))
    for clear in (CLEAR, 0.0):
        q = plain.copy()
        for _ in range(_NUDGES + len(wanted)):
            argument, hair, now = tape.values(NOTHING, q).reshape(3, -1)
            unclear = (argument != start) & (argument < start + clear * hair) | (argument > stop - CLEAR * hair)
            if not (wrong := (now != value) | unclear).any():
                return q
            margin = 25 * CLEAR * np.maximum(hair, NEXT**2)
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


@quiet
def onto_near_jumps(graph: Graph, jumps: list[Jump], p: np.ndarray, scenarios: Scenarios) -> np.ndarray:
    """The scenario with fewer digits that p stands for, if only their hairs put some of these jumps at their edges.

    Two jumps at one place have different hairs. Between those, one is on its edge and the other past it, as in no real
    scenario.
    """
    if not jumps:
        return p
    args = np.array([graph.nodes[jump.node].args for jump in jumps])
    tape, is_step = Tape(graph, args.T.ravel()), np.array([graph.nodes[jump.node].op == "step" for jump in jumps])
    argument, hair = tape.values(NOTHING, p).reshape(2, -1)
    edge = np.where(is_step, 0.0, np.round(argument))
    near, plain = (argument != edge) & (np.abs(argument - edge) <= hair), p.copy()
    for k in {k for node in args[near, 0].tolist() for k, _ in graph.gradient(node, "entry")}:
        if scenarios.low[k] < p[k] < scenarios.high[k]:
            plain[k] = float(f"{p[k]:.{DIGITS - 2}g}")
    argument, hair = tape.values(NOTHING, plain := scenarios.nearest(plain)).reshape(2, -1)
    return plain if (np.abs(argument - edge) <= hair)[near].all() else p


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
