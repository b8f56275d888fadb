"""How high and how low each row can be at a fixed plan."""

from dataclasses import replace

import numpy as np

from .._bounds.within import furthest, inside, strictly_inside
from .._program.intervals import Box, quiet
from .._program.joint import Joint
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.structure import Structure
from .._program.terms import Terms
from .._program.tolerances import agree
from .._solvers.clock import Clock
from .._solvers.engine import Engine


class Extremes:
    """`program` is split, so each entry serves one row. `proven` turns False if a global solve falls short.

    `searched` turns True once a scenario has taken more than to put each entry at an end.
    """

    def __init__(self, program: Program, x: np.ndarray, widest: Scenarios, clock: Clock) -> None:
        self._program, self._x, self._clock, self._engine = program, x, clock, Engine()
        self._rises, self._falls = self._directions(widest)
        self.proven, self.searched = True, False

    @quiet
    def values(self, p: np.ndarray) -> np.ndarray:
        """Each row's value in a scenario."""
        terms = self._program.terms
        return np.bincount(terms.row, terms.values(self._x, p), self._program.n_rows)

    def cut(self, scenarios: Scenarios) -> Box:
        low, high = (self.values(self.scenario(scenarios, np.full(self._program.n_rows, sign))) for sign in (-1.0, 1.0))
        return low, high

    def scenario(self, scenarios: Scenarios, sign: np.ndarray) -> np.ndarray:
        """The scenario that makes each row greatest where its sign is 1, and least where it is -1."""
        program, uses = self._program, self._program.uses
        up, (rises, falls) = np.zeros(len(scenarios.low), bool), (self._rises, self._falls)
        up[uses.entry] = sign[uses.row] > 0
        if (rises & falls).any():
            rises, falls = self._directions(scenarios)
        end, both = scenarios.corner(high=rises == up), rises & falls & scenarios.open
        if scenarios.links is not None:
            end, both = self._along_links(scenarios, sign, end, both)
        self.searched |= bool(both.any()) or scenarios.links is not None
        if not both.any():
            return end
        # The rows share no entry, so their sum is greatest where each one is.
        terms = self._in_own_units(uses.row[both[uses.entry]], scenarios)
        terms = replace(terms, row=np.zeros_like(terms.row), weight=-sign[terms.row] * terms.weight)
        alone = Program(
            terms, program.row_low[:1], program.row_high[:1], self._x, self._x, np.zeros(len(self._x), bool)
        )
        joint = Joint(Structure(alone, scenarios.holding(~both, end)), (self._x, self._x), linearise=False)
        outcome = self._engine.solve(joint.problem, self._clock.share(0.2))
        self.proven &= outcome.status == "optimal"
        if outcome.x is None:
            return end
        p = joint.scenario(outcome.x)
        if joint.jumps:  # the joint problem is then a relaxation, and its optimum may belong to no scenario
            p = end if (kept := strictly_inside(scenarios, p)) is None else kept
            self.proven &= agree(float(terms.values(self._x, p).sum()), outcome.value)
        return p

    def _along_links(self, scenarios: Scenarios, sign: np.ndarray, end: np.ndarray, both: np.ndarray) -> Box:
        """The same two arrays, with the links heeded. Entries that lie in no node have a constant slope."""
        assert scenarios.links is not None
        uses, terms, nested = self._program.uses, self._program.terms, np.zeros(len(end), bool)
        nested[terms[terms.node >= 0].derivative("entry")[0]] = True
        bent = scenarios.links.reach(nested)
        slope = np.bincount(uses.entry, sign[uses.row] * uses.slopes.values(self._x, end), len(end))
        found = furthest(scenarios.holding(bent, end), slope, end)
        found = None if found is None else inside(scenarios, found)  # the bent ones must start in the set too
        self.proven &= found is not None
        return end if found is None else found, (both & ~scenarios.linked) | bent

    @quiet
    def _in_own_units(self, rows: np.ndarray, scenarios: Scenarios) -> Terms:
        """The terms of these rows that can vary, each row of size 1, so that none is lost in another's tolerance."""
        terms, x = self._program.terms, np.append(self._x, 1.0)
        terms = terms[np.isin(terms.row, rows) & ((terms.entry >= 0) | (terms.node >= 0))]
        values = [terms.values(self._x, p) for p in (*scenarios.hull, scenarios.middle)]
        size = np.bincount(terms.row, np.abs(values).max(axis=0))[terms.row]
        weight = terms.weight * x[terms.i] * x[terms.j] / np.where((size > 0) & np.isfinite(size), size, 1.0)
        return Terms.of(terms.graph, terms.row, weight, entry=terms.entry, node=terms.node)

    def _directions(self, scenarios: Scenarios) -> tuple[np.ndarray, np.ndarray]:
        uses = self._program.uses
        low, high = uses.slopes.ranges((self._x, self._x), scenarios.hull)
        return np.bincount(uses.entry, high > 0, len(scenarios.low)) > 0, np.bincount(
            uses.entry, low < 0, len(scenarios.low)
        ) > 0
