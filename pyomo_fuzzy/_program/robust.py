"""The robust counterpart: the program of the plans that hold in every scenario, each row at its own worst."""

from dataclasses import replace

import numpy as np

from . import intervals
from .builder import Builder
from .linked_rows import LinkedRows
from .problem import Problem
from .structure import Structure
from .terms import NOTHING, Terms, group


class Robust:
    """A use is a factor times a form h in one row, and adds ``middle * h ± radius * |h|``.

    The factor is an entry or a node of entries. `upper` and `lower` are the two rows that stand for each
    two-sided row with a use. Linked entries that are plain factors go to `linked_rows.py`. Inside a node they range
    over their whole box, which can only take plans away.
    """

    def __init__(self, structure: Structure) -> None:
        self._structure, program = structure, structure.program
        is_linked = structure.scenarios.linked[structure.direct.entry]
        linked, terms = structure.direct[is_linked], Terms.join([structure.direct[~is_linked], structure.inner])
        first, member = group(terms.row, terms.entry, terms.node)
        self._row, self._entry = terms.row[first], terms.entry[first]
        factors = Terms.of(terms.graph, self._row, 1.0, entry=self._entry, node=terms.node[first])
        low, high = factors.coefficient_ranges((NOTHING, NOTHING), structure.scenarios.hull)
        middle, radius = (low + high) / 2, (high - low) / 2
        forms = Terms.of(terms.graph, terms.row, terms.weight, terms.i, terms.j)
        self._forms = forms.sums(member, len(first))
        least, most = self._forms.ranges((program.low, program.high), structure.scenarios.hull)
        self._sign = np.where(least >= 0, 1.0, np.where(most <= 0, -1.0, 0.0))

        builder, self._free = Builder.like(program), np.flatnonzero(self._sign == 0)
        size = self._add_sizes(builder, forms, first, member)

        above = np.isfinite(program.row_high) | (np.arange(program.n_rows) == 0)
        used = np.append(self._row, linked.row)
        self.upper = np.unique(used[(above & np.isfinite(program.row_low))[used]])
        self.lower = builder.rows(len(self.upper), low=program.row_low[self.upper])
        builder.row_low[self.upper] = -np.inf
        self._side, twin = np.where(above, 1.0, -1.0), np.full(program.n_rows, -1)
        twin[self.upper] = self.lower
        for rows, side in ((np.arange(program.n_rows), self._side), (twin, np.full(program.n_rows, -1.0))):
            weight = forms.weight * (middle + side[self._row] * self._sign * radius)[member]
            at = self._row[self._free]
            spread = Terms.of(terms.graph, at, side[at] * radius[self._free] * np.abs(self._multiple), size)
            for part in (structure.fixed, replace(forms, weight=weight), spread):
                part = part[rows[part.row] >= 0]
                builder.extend(replace(part, row=rows[part.row]))
        self._linked: LinkedRows | None = None
        if len(linked):
            both = Terms.join([linked, replace(linked, row=twin[linked.row])[twin[linked.row] >= 0]])
            sides = np.append(self._side, np.full(len(builder.row_low) - program.n_rows, -1.0))
            self._linked = LinkedRows(builder, both, sides, structure.scenarios)
        self.program = builder.program()
        self.problem = self.program.at(structure.scenarios.middle)

    def _add_sizes(self, builder: Builder, forms: Terms, first: np.ndarray, member: np.ndarray) -> np.ndarray:
        """The column for |h| of each form with no sign. The multiples of one variable share that variable's."""
        free, term = self._free, forms[first[self._free]]
        single = (np.bincount(member)[free] == 1) & (term.j < 0)
        self._multiple = np.where(single, term.weight, 1.0)
        self._leader, self._shared = group(np.where(single, term.i, -1), np.where(single, -1, free))
        # A size has no bound of its own, which would take a part of the multiplier that points to the scenario.
        size, place = builder.columns(len(self._leader), -np.inf), np.full(len(first), -1)
        place[free[self._leader]] = np.arange(len(size))
        part, own = forms[place[member] >= 0], place[member][place[member] >= 0]
        self._size_rows = [builder.rows(len(size), high=0.0) for _ in range(2)]
        for rows, turn in zip(self._size_rows, (1.0, -1.0), strict=True):
            builder.add(rows[own], turn * part.weight / self._multiple[self._leader][own], part.i, part.j)
            builder.add(rows, -1.0, size)
        return size[self._shared]

    @staticmethod
    def applies(structure: Structure) -> bool:
        return not structure.inner.curved.any()

    def with_sizes(self, x: np.ndarray) -> np.ndarray:
        """A plan of the program, with values for the columns that the counterpart adds."""
        forms = self._forms.values(x, self._structure.scenarios.middle)[self._free]
        return np.append(x, np.abs(forms / self._multiple)[self._leader])

    def keeping(self, upper: np.ndarray) -> Problem:
        """The problem with only the upper side of each two-sided row where `upper`, and else the lower."""
        low, high = self.problem.row_low.copy(), self.problem.row_high.copy()
        low[self.lower[upper]], high[self.upper[~upper]] = -np.inf, np.inf
        return replace(self.problem, row_low=low, row_high=high)

    @intervals.quiet
    def scenario(self, weights: np.ndarray, x: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        """The scenario that the multipliers point to, and how hard each entry's uses pull against each other."""
        structure, count = self._structure, len(self._structure.open)
        pull = weights[: structure.program.n_rows].copy()
        pull[self.upper] += weights[self.lower]
        lean, (plus, minus) = self._sign.copy(), (np.maximum(weights[rows], 0) for rows in self._size_rows)
        lean[self._free] = np.nan_to_num((plus - minus) / (plus + minus))[self._shared] * np.sign(self._multiple)
        (low, high), middle = structure.scenarios.hull, structure.scenarios.middle
        size = 1.0 if x is None else np.abs(self._forms.values(x, middle)) + 1e-9
        force, plain = pull[self._row] * size, self._entry >= 0
        net, gross = (np.bincount(self._entry[plain], each[plain], count) for each in (force * lean, np.abs(force)))
        share = np.where(structure.in_one_row, np.nan_to_num(net / gross), np.sign(net))
        p = np.where(share >= 1, high, np.where(share <= -1, low, middle + share * (high - low) / 2))
        return self._linked.scenario(weights, p) if self._linked else p, (gross - np.abs(net)) * (high - low)
