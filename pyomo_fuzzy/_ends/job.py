"""What a sweep is to solve, and in which order."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any, Literal

import numpy as np

from .._bounds.monotony import Monotony
from .._bounds.proof import Key
from .._bounds.reuse import NearBasis, Reuse, SameBasis, SamePlan
from .._bounds.solved import Solved
from .._common.deferred import Deferred
from .._numbers.table import Family
from .._program.conditions import has_linear_rows
from .._program.joint import Joint
from .._program.links import Links
from .._program.scenarios import Scenarios
from .._program.structure import Structure
from .._solvers.base import is_quick
from .._solvers.engine import Engine

Place = tuple[bool, int]  # (worst, the cut's number)

_SECONDS_AN_END, _LEAST_BUDGET, _MOST_BUDGET = 5.0, 60.0, 300.0
_TINY, _LARGE, _HUGE = 40, 5000, 2_000_000  # coefficients


def default_budget(ends: int) -> float:
    """The seconds that searches and proofs get when there is no time limit."""
    return min(max(_SECONDS_AN_END * ends, _LEAST_BUDGET), _MOST_BUDGET)


def _by_halving(count: int) -> list[int]:
    """The first, the last, and then always the middle between two that are taken, where a plan may serve again."""
    taken, spans = list(dict.fromkeys([0, count - 1]))[:count], [(0, count - 1)]
    for first, last in spans:
        if last - first > 1:
            taken.append(middle := (first + last) // 2)
            spans += [(first, middle), (middle, last)]
    return taken


@dataclass
class Job:
    """All that a sweep needs. It holds no Pyomo model. With `skip`, scenarios without a plan do not count."""

    monotony: Monotony
    family: Family
    solver: Any = None
    options: Any = None
    start: np.ndarray | None = None
    skip: bool = False
    lanes: bool = False  # whether two threads may work
    gap: float = 0.0  # the relative gap at which an end is good enough
    links: Links | None = None
    solved: Solved | None = None  # what gives a scenario its value, if that is not its optimum
    _cuts: dict[Key, Scenarios] = field(default_factory=dict, init=False)  # kept while they are small

    def engine(self) -> Engine:
        """Where each end is one solve, that may stop at the gap. A search needs its scenarios' values in full."""
        return Engine(self.solver, self.options, lambda: self.start, 0.0 if self.searches else self.gap)

    def reuse(self, engine: Engine) -> Reuse | None:
        """What lets the ends of one side follow from their neighbours. A solver that the user chose solves them all."""
        program = self.monotony.program
        if self.searches or not engine.is_default:
            return None
        if program.discrete:
            return SamePlan() if self._only_costs_move else None
        basis = NearBasis if self.is_large and not program.is_linear else SameBasis
        return basis(lambda problem: engine.kind(problem).convex) if has_linear_rows(program) else None

    @cached_property
    def moving(self) -> np.ndarray:
        """By term: whether its factor is an entry that is open in the widest cut."""
        return np.append(self.monotony.scenarios.open, False)[self.monotony.program.terms.entry]

    @cached_property
    def _only_costs_move(self) -> bool:
        terms = self.monotony.program.terms
        return not (terms.nested.any() or terms.row[self.moving].any())

    def scenarios(self, key: Key) -> Scenarios:
        if key in self._cuts:
            return self._cuts[key]
        scenarios = Scenarios.of_cut(self.family.box(*key), self.links)
        if len(scenarios.low) < _LARGE:
            self._cuts[key] = scenarios
        return scenarios

    def scenario(self, key: Key, worst: bool) -> np.ndarray:
        """The scenario of one end of a monotone model."""
        return self.monotony.directions.narrow(self.scenarios(key), worst).low

    def scenario_table(self, keys: list[Key], worst: list[bool]) -> np.ndarray:
        """The same for many ends, a row each."""
        low, high = self.family.boxes(keys)
        return np.where(self.monotony.directions.goes_up(np.array(worst)[:, None]), high, low)

    def deferred_scenario(self, key: Key, worst: bool) -> Any:
        """One such scenario, built on demand from little: it does not keep the program alive."""
        directions, family, links = self.monotony.directions, self.family, self.links
        return Deferred(lambda: directions.narrow(Scenarios.of_cut(family.box(*key), links), worst).low)

    @cached_property
    def searches(self) -> bool:
        """Whether an end may take more than one crisp solve."""
        return self.skip or not self.monotony.settles_all

    @property
    def is_tiny(self) -> bool:
        """Whether a solve that is not over at once has most likely stalled."""
        return len(self.monotony.program.terms) <= _TINY

    @cached_property
    def is_large(self) -> bool:
        """Whether each end is one crisp solve, and of a size at which solver time and memory count."""
        return not self.searches and len(self.monotony.program.terms) >= _LARGE

    @cached_property
    def proof_lanes(self) -> int:
        """How many ends are proven at once. Only HiGHS runs beside itself: SCIP takes turns, and PIQP holds the GIL."""
        program = self.monotony.program
        pattern = program.pattern
        linear = not (len(pattern.curves) or len(pattern.q_row) or program.sos)
        return 2 if self.lanes and linear and (pattern.size < _HUGE or program.integer.any()) else 1

    @cached_property
    def way(self) -> Literal["in turn", "side by side", "in one chain"]:
        """How the two sides get their scenarios: with a solver each, in one thread or two, or with one between them.

        A second thread does not pay for small LPs, and a second copy of a huge problem costs gigabytes.
        """
        program = self.monotony.program
        pattern = program.pattern
        if self.searches or program.integer.any():
            pays = program.integer.any() or len(program.terms) >= _LARGE
            return "side by side" if pays and self.proof_lanes > 1 else "in turn"
        if len(pattern.curves) or pattern.q_row.any() or program.sos or not self.is_large:
            return "in turn"
        if not program.is_linear and is_quick(pattern):  # PIQP would hold the GIL
            return "in one chain"
        return "side by side" if self.lanes and pattern.size < _HUGE else "in one chain"

    @cached_property
    def joint_is_bilinear(self) -> bool:
        """Whether the best end of a linear model takes a problem that is not linear."""
        monotony = self.monotony
        structure = Structure(monotony.program, monotony.directions.narrow(monotony.scenarios, worst=False))
        if not (len(structure.inner) or (structure.direct.i >= 0).any()):
            return False
        problem = Joint(structure, monotony.plans).problem
        return not problem.is_linear or bool(problem.sos)

    def order(self, keys: list[Key], sides: tuple[bool, ...]) -> list[Place]:
        """The ends from the innermost cut outwards, each next to the one before."""
        falling = sorted(range(len(keys)), key=keys.__getitem__, reverse=True)
        runs = [list(run) for _, run in groupby(falling, lambda k: keys[k][0])]
        outwards = [k for turn, run in enumerate(runs) for k in (run[::-1] if turn % 2 else run)]
        if self.way == "in one chain":
            return [(worst, k) for worst in sides for k in (outwards if worst else outwards[::-1])]
        if self.monotony.program.discrete and not self.searches and self._only_costs_move:
            return [(worst, outwards[k]) for k in _by_halving(len(keys)) for worst in sides]
        # From tight to loose, each plan of an integer model is an incumbent for the next.
        turned = self.monotony.program.integer.any() and self.monotony.settles_all
        return [(worst, outwards[~k if worst and turned else k]) for k in range(len(keys)) for worst in sides]
