"""Where logarithms, roots and quotients are defined."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .graph import Graph
from .intervals import Box
from .tape import Tape
from .terms import Terms

_MOST_BOXES = 400


class Condition(NamedTuple):
    """The node `argument` must be "nonzero", "positive" or "nonnegative"."""

    argument: int
    kind: str


def conditions(graph: Graph, roots: list[int]) -> Iterator[Condition]:
    """What the logs and powers under the roots ask of their arguments."""
    for number in graph.below(roots):
        op, args, _ = graph.nodes[number]
        if op not in ("log", "pow"):
            continue
        exponent = graph.value_of(args[-1])
        if op == "log":
            yield Condition(args[0], "positive")
        elif exponent is None:
            may_be_zero = not (graph.has_var[args[0]] and graph.has_var[args[1]])  # see `first_power_of_zero`
            yield Condition(args[0], "nonnegative" if may_be_zero else "positive")
        elif exponent != round(exponent):
            yield Condition(args[0], "positive" if exponent < 0 else "nonnegative")
        elif exponent < 0:
            yield Condition(args[0], "nonzero")


def unmet(graph: Graph, checks: list[Condition], x: Box, p: Box) -> list[Condition]:
    """The conditions that intervals do not show to hold for all these plans and scenarios."""
    low, high = Tape(graph, np.array([check.argument for check in checks], int)).ranges(x, p)
    return [check for check, *ends in zip(checks, low, high, strict=True) if not _holds(check.kind, *ends)]


def restricting_rows(terms: Terms, x: Box, p: Box) -> dict[int, Condition]:
    """The rows that have no value at some of these plans, each with one condition that it imposes by that."""
    graph, curves = terms.graph, terms[terms.curved]
    pairs = zip(curves.row.tolist(), curves.node.tolist(), strict=True)
    asked = [
        (row, check) for row, node in pairs for check in conditions(graph, [node]) if graph.has_var[check.argument]
    ]
    failing = set(unmet(graph, [check for _, check in asked], x, p))
    return {row: check for row, check in asked if check in failing}


def first_broken(graph: Graph, checks: list[Condition], p: Box) -> Condition | None:
    """A condition on entries alone that is not shown to hold in the whole box."""
    nothing = np.zeros(0), np.zeros(0)
    return next((check for check in unmet(graph, checks, nothing, p) if not _holds_in_parts(graph, check, p)), None)


def first_vanishing(graph: Graph, checks: list[Condition], x: Box, p: Box) -> Condition | None:
    """A condition whose argument is zero at every plan of some scenario, as p * x is at p = 0."""
    checks = [check for check in checks if check.kind != "nonnegative" and graph.has_entry[check.argument]]
    if not checks:
        return None
    tape = Tape(graph, np.array([check.argument for check in checks]))
    for scenario in (*p, np.clip(0.0, *p)):
        for k in np.flatnonzero(tape.values(np.clip(1.0, *x), scenario) == 0):
            slopes = np.array([slope for _, slope in graph.gradient(checks[k].argument, "var")], int)
            if not np.any(Tape(graph, slopes).ranges(x, (scenario, scenario))):
                return checks[k]
    return None


def first_power_of_zero(graph: Graph, roots: list[int], x: Box, integer: np.ndarray, p: Box) -> int | None:
    """A power whose base of entries may be 0, and whose exponent may then be negative or tend to 0.

    ``0**e`` has no value for e < 0, and jumps from 1 to 0 at e = 0. That is harmless only if e is whole.
    """
    for number in graph.below(roots):
        op, args, _ = graph.nodes[number]
        if op != "pow" or graph.has_var[args[0]] or graph.value_of(args[1]) is not None:
            continue
        if graph.has_entry[args[0]] and first_broken(graph, [Condition(args[0], "positive")], p):
            least = Tape(graph, np.array(args[1:])).ranges(x, p)[0][0]
            parts = [(weight, graph.nodes[node]) for weight, node in graph.parts(args[1])]
            whole = all(w == round(w) and (n.op == "one" or (n.op == "var" and integer[n.data])) for w, n in parts)
            if not (least > 0 or (least == 0 and whole)):
                return number
    return None


def open_powers(graph: Graph, roots: list[int]) -> list[int]:
    """The powers of variables whose exponent is made of entries."""
    nodes = ((number, graph.nodes[number]) for number in graph.below(roots))
    return [
        number
        for number, (op, args, _) in nodes
        if op == "pow" and graph.has_var[args[0]] and not graph.has_entry[args[0]]
        if graph.has_entry[args[1]] and not graph.has_var[args[1]]
    ]


def entries_under(graph: Graph, root: int) -> list[int]:
    nodes = (graph.nodes[number] for number in graph.below([root]))
    return [node.data for node in nodes if node.op == "entry"]


def _holds(kind: str, low: float, high: float) -> bool:
    return low > 0 or (low == 0 and kind == "nonnegative") or (high < 0 and kind == "nonzero")


def _holds_in_parts(graph: Graph, check: Condition, p: Box) -> bool:
    """Interval bounds are too wide where an entry occurs twice. They tighten as the box is halved."""
    tape, entries = Tape(graph, np.array([check.argument])), entries_under(graph, check.argument)
    low, high = p[0].copy(), p[1].copy()
    boxes = [(low[entries], high[entries], 0)]
    for _ in range(_MOST_BOXES if entries else 0):
        low[entries], high[entries], depth = boxes.pop()
        least, most = tape.ranges((low[:0], high[:0]), (low, high))
        if not _holds(check.kind, least[0], most[0]):
            middle = np.arange(len(entries)) == depth % len(entries), (low[entries] + high[entries]) / 2
            boxes.append((low[entries], np.where(*middle, high[entries]), depth + 1))
            boxes.append((np.where(*middle, low[entries]), high[entries], depth + 1))
        if not boxes:
            return True
    return False
