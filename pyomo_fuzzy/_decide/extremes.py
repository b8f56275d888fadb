"""How high and how low each row can be at a fixed plan."""

from dataclasses import replace

import numpy as np

from .._program.intervals import Box, quiet
from .._program.joint import Joint
from .._program.program import Program
from .._program.structure import Structure
from .._program.terms import Terms
from .._solvers.clock import Clock
from .._solvers.engine import Engine


class Extremes:
    """`program` is split, so each entry serves one row. `proven` turns False if a global solve falls short."""

    def __init__(self, program: Program, x: np.ndarray, widest: Box, clock: Clock) -> None:
        self._program, self._x, self._clock, self._engine = program, x, clock, Engine()
        self._rises, self._falls = self._directions(widest)
        self.proven = True

    @quiet
    def values(self, p: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each row's value in a scenario, and the summed size of its terms."""
        terms, size = self._program.terms, self._program.n_rows
        values = terms.values(self._x, p)
        return np.bincount(terms.row, values, size), np.bincount(terms.row, np.abs(values), size)

    def cut(self, box: Box) -> Box:
        low, high = (self.values(self.scenario(box, np.full(self._program.n_rows, sign)))[0] for sign in (-1.0, 1.0))
        return low, high

    def scenario(self, box: Box, sign: np.ndarray) -> np.ndarray:
        """The scenario that makes each row greatest where its sign is 1, and least where it is -1."""
        program, uses = self._program, self._program.uses
        up, (rises, falls) = np.zeros(len(box[0]), bool), (self._rises, self._falls)
        up[uses.entry] = sign[uses.row] > 0
        if (rises & falls).any():
            rises, falls = self._directions(box)
        end, both = np.where(rises == up, box[1], box[0]), rises & falls & (box[0] < box[1])
        if not both.any():
            return end
        # The rows share no entry, so their sum is greatest where each one is.
        terms = self._in_own_units(uses.row[both[uses.entry]], box)
        terms = replace(terms, row=np.zeros_like(terms.row), weight=-sign[terms.row] * terms.weight)
        alone = Program(
            terms, program.row_low[:1], program.row_high[:1], self._x, self._x, np.zeros(len(self._x), bool)
        )
        inner = np.where(both, box[0], end), np.where(both, box[1], end)
        joint = Joint(Structure(alone, inner), (self._x, self._x), linearise=False)
        outcome = self._engine.solve(joint.problem, self._clock.share(0.2))
        self.proven &= outcome.status == "optimal"
        return end if outcome.x is None else joint.scenario(outcome.x)

    @quiet
    def _in_own_units(self, rows: np.ndarray, box: Box) -> Terms:
        """The terms of these rows that can vary, each row of size 1, so that none is lost in another's tolerance."""
        terms, x = self._program.terms, np.append(self._x, 1.0)
        terms = terms[np.isin(terms.row, rows) & ((terms.entry >= 0) | (terms.node >= 0))]
        values = [terms.values(self._x, p) for p in (*box, (box[0] + box[1]) / 2)]
        size = np.bincount(terms.row, np.abs(values).max(axis=0))[terms.row]
        weight = terms.weight * x[terms.i] * x[terms.j] / np.where((size > 0) & np.isfinite(size), size, 1.0)
        return Terms.of(terms.graph, terms.row, weight, entry=terms.entry, node=terms.node)

    def _directions(self, box: Box) -> tuple[np.ndarray, np.ndarray]:
        uses = self._program.uses
        low, high = uses.slopes.ranges((self._x, self._x), box)
        return np.bincount(uses.entry, high > 0, len(box[0])) > 0, np.bincount(uses.entry, low < 0, len(box[0])) > 0
