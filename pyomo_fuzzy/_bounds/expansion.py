"""The rows of a program around a known plan, the anchor, as the scenario moves."""

from typing import NamedTuple

import numpy as np

from .._program import domains, intervals
from .._program.intervals import Box
from .._program.scenarios import Scenarios
from .._program.structure import Structure
from .._program.tape import Tape
from .._program.terms import Sums, Terms, group

_MOST_COEFFICIENTS = 400_000  # that one anchor adds to the LP of a policy


class Around(NamedTuple):
    """The rows' values at the anchor `x` and at one corner, and their slopes while the variables stay `near`."""

    x: np.ndarray
    near: Box
    value: np.ndarray
    in_variables: Box  # by the pairs of `Expansion.row` and `.column`, without the change in `.bilinear`
    in_entries: Box  # by use, at the anchor


class Expansion:
    """Each (row, column) pair has a slope. That of a linear term is exact, and any other is enclosed by an interval.

    `bilinear` are the terms of an open entry times one variable, which a policy keeps exact too. `bent` marks the
    continuous variables whose slopes hold only near the anchor.
    """

    def __init__(self, structure: Structure, plans: Box) -> None:
        self.program = program = structure.program
        terms, graph = program.terms, program.terms.graph
        column, slopes = terms.derivative("var")
        first, _ = group(slopes.row, column)
        self.row, self.column = slopes.row[first], column[first]
        linear = (terms.j < 0) & ~terms.curved & ~structure.is_inner
        self._exact, self._enclosed = self._slopes_of(terms[linear]), self._slopes_of(terms[~linear])
        self.bilinear = terms[linear & structure.is_direct & (terms.i >= 0)]

        width = plans[1] - plans[0]
        self._least_size = np.where(np.isfinite(width), np.clip(width / 8, 0.01, 100), 1.0)
        self._in_sos = np.isin(np.arange(program.n_columns), [k for sos in program.sos for k in sos.columns])
        self.bent = self._in_sos.copy()
        self.bent[terms[(terms.j >= 0) | terms.curved].derivative("var")[0]] = True
        self.bent &= ~program.integer
        # A divisor that nears zero shows as an infinite slope. The argument of a root need not.
        checks = domains.conditions(graph, terms.node[terms.curved].tolist())
        self._never_negative = Tape(graph, np.array([each.argument for each in checks if each.kind != "nonzero"], int))

    def _slopes_of(self, terms: Terms) -> Sums:
        column, slopes = terms.derivative("var")
        size = self.program.n_columns
        return slopes.sums(np.searchsorted(self.row * size + self.column, slopes.row * size + column), len(self.row))

    def affordable(self, scenarios: Scenarios) -> bool:
        size = len(self.row) + len(self.bilinear) + self.program.n_columns + self.program.n_rows
        return (scenarios.n_open + 1) * size <= _MOST_COEFFICIENTS

    def size(self, x: np.ndarray) -> np.ndarray:
        """What a radius is a share of."""
        return self._least_size + np.abs(x)

    def alike(self, x: np.ndarray, y: np.ndarray, radius: float) -> bool:
        """Whether one anchor makes the other needless."""
        same = (x == y)[self.program.integer].all() and ((x == 0) == (y == 0))[self._in_sos].all()
        return bool(same and (np.abs(x - y) <= radius * self.size(x))[self.bent].all())

    @intervals.quiet
    def around(self, x: np.ndarray, scenarios: Scenarios, corner: np.ndarray, radius: float) -> Around | None:
        """None if no finite slopes hold around this anchor."""
        program, found = self.program, self._neighbourhood(x, scenarios, radius)
        if found is None:
            return None
        near, (low, high) = found
        exact, in_entries = self._exact.values(x, corner), program.uses.slopes.ranges((x, x), scenarios.hull)
        value = np.bincount(program.terms.row, program.terms.values(x, corner), program.n_rows)
        spread = (in_entries[1] - in_entries[0])[scenarios.open[program.uses.entry]]
        if not (np.isfinite(value).all() and np.isfinite(spread).all()):
            return None
        return Around(x, near, value, (exact + low, exact + high), in_entries)

    def _neighbourhood(self, x: np.ndarray, scenarios: Scenarios, radius: float) -> tuple[Box, Box] | None:
        """(limits around the anchor, the enclosed slopes within them).

        Integers are held, and so are the unused members of an SOS. A variable near a pole or the edge of a domain is
        kept ever closer, and in the end held too.
        """
        reach = np.where(self.bent, radius * self.size(x), np.inf)
        reach[self.program.integer | (self._in_sos & (x == 0))] = 0.0
        for closer in (0.5, 0.05, 0.0, 0.0):
            near = np.maximum(self.program.low, x - reach), np.minimum(self.program.high, x + reach)
            low, high = self._enclosed.ranges(near, scenarios.hull)
            infinite = ~np.isfinite(high - low) & (reach[self.column] > 0)
            if not infinite.any() and (self._never_negative.ranges(near, scenarios.hull)[0] >= 0).all():
                return near, (low, high)
            culprits = self.column[infinite] if infinite.any() else self.bent
            reach[culprits] = np.minimum(reach[culprits], closer * np.abs(x[culprits]))
        return None
