"""The rows of a program around a known plan, the anchor, as the scenario moves through a box."""

from typing import NamedTuple

import numpy as np

from .._program import intervals
from .._program.intervals import Box
from .._program.structure import Structure
from .._program.tape import Tape
from .._program.terms import group


class Around(NamedTuple):
    """The rows' values at the anchor, and their slopes while the variables stay within `near`."""

    x: np.ndarray
    near: Box
    value: np.ndarray
    in_variables: Box  # by the pairs of `Expansion.row` and `.column`, without the change in `.bilinear`
    in_entries: Box  # by use, at the anchor


class Expansion:
    """Terms that are an entry times a variable are kept exact. Others are enclosed by interval slopes.

    `bent` marks the variables whose slopes hold only near the anchor.
    """

    def __init__(self, structure: Structure) -> None:
        self.program = program = structure.program
        terms, graph, size = program.terms, program.terms.graph, program.n_columns
        column, slopes = terms.derivative("var")
        first, _ = group(slopes.row, column)
        self.row, self.column = slopes.row[first], column[first]
        plain = (terms.j < 0) & ~terms.curved & ~structure.is_inner
        self._plain, self._other = (
            slopes.sums(np.searchsorted(self.row * size + self.column, slopes.row * size + at), len(first))
            for at, slopes in (terms[plain].derivative("var"), terms[~plain].derivative("var"))
        )
        self.bilinear = terms[plain & structure.is_direct & (terms.i >= 0)]
        self._in_sos = np.isin(np.arange(size), [k for sos in program.sos for k in sos.columns])
        self.bent = self._in_sos.copy()
        self.bent[terms[(terms.j >= 0) | terms.curved].derivative("var")[0]] = True
        self.bent &= ~program.integer
        nodes = (graph.nodes[number] for number in graph.below(terms.node[terms.curved].tolist()))
        roots = [a[0] for op, a, _ in nodes if op == "log" or (op == "pow" and (graph.value_of(a[1]) or 0.5) % 1)]
        self._never_negative = Tape(graph, np.array(roots, int))

    def alike(self, x: np.ndarray, y: np.ndarray, radius: float) -> bool:
        """Whether one anchor makes the other needless."""
        same = (x == y)[self.program.integer].all() and ((x == 0) == (y == 0))[self._in_sos].all()
        return bool(same and (np.abs(x - y) <= radius * (1 + np.abs(x)))[self.bent].all())

    @intervals.quiet
    def around(self, x: np.ndarray, box: Box, corner: np.ndarray, radius: float) -> Around | None:
        """None if no finite slopes hold. A variable near a pole or the edge of a domain is held closer."""
        program = self.program
        reach = np.where(self.bent, radius * (1 + np.abs(x)), np.inf)
        reach[program.integer | (self._in_sos & (x == 0))] = 0.0
        for share in (0.5, 0.05, 0.0, 0.0):
            near = np.maximum(program.low, x - reach), np.minimum(program.high, x + reach)
            low, high = self._other.ranges(near, box)
            wild = ~np.isfinite(high - low) & (reach[self.column] > 0)
            if not wild.any() and (self._never_negative.ranges(near, box)[0] >= 0).all():
                break
            at = self.column[wild] if wild.any() else self.bent
            reach[at] = np.minimum(reach[at], share * np.abs(x[at]))
        else:
            return None
        exact, in_entries = self._plain.values(x, corner), program.uses.slopes.ranges((x, x), box)
        value = np.bincount(program.terms.row, program.terms.values(x, corner), program.n_rows)
        moving = (box[0] < box[1])[program.uses.entry]
        if not (np.isfinite(value).all() and np.isfinite((in_entries[1] - in_entries[0])[moving]).all()):
            return None
        return Around(x, near, value, (exact + low, exact + high), in_entries)
