"""The search for one end: first a good scenario, and then a proof."""

from functools import cached_property

import numpy as np

from .._bounds.found import Found
from .._bounds.monotony import Monotony
from .._bounds.proofs.branching import Branching
from .._bounds.proofs.joint import prove_best
from .._bounds.proofs.planes import Planes
from .._bounds.trials import Trials
from .._program.intervals import Box
from .._program.joint import Joint
from .._program.structure import Structure
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .ascent import climb


class Searcher:
    """What a sweep asks of any search. Its trials hold what is known."""

    _trials: Trials

    @property
    def found(self) -> Found:
        return self._trials.found

    def adopt(self, known: Found) -> None:
        """Take over what the neighbouring cuts have shown."""
        self._trials.found = self.found.adopting(known)

    def _await_proof(self) -> None:
        self.found.stopped, self.found.message = self._trials.provable, self.found.message or "time ran out"


class Search(Searcher):
    """`box` has its monotone entries fixed already."""

    def __init__(self, monotony: Monotony, box: Box, worst: bool, engine: Engine) -> None:
        self._monotony, self._structure = monotony, Structure(monotony.relaxed, box)
        self._trials = Trials(monotony.program, box, worst, engine)

    def explore(self, clock: Clock, hint: np.ndarray | None) -> None:
        trials, (low, high) = self._trials, self._structure.box
        if not trials.worst and trials.provable and trials.helper.kind(self._joint.problem).easy:
            prove_best(trials, self._joint, clock)
        for k, p in enumerate([p for p in (hint, self._structure.middle, high, low) if p is not None]):
            if not trials.found.exact and (k == 0 or clock.left()):
                climb(trials, p, clock)
        self._await_proof()

    def prove(self, clock: Clock) -> None:
        trials = self._trials
        if not trials.worst:
            prove_best(trials, self._joint, clock)
            return
        for method in self._methods:
            if not trials.found.exact:
                method.run(clock)
        trials.conclude(clock)

    @cached_property
    def _joint(self) -> Joint:
        return Joint(self._structure, self._monotony.plans)

    @cached_property
    def _methods(self) -> list[Planes | Branching]:
        structure = self._structure
        branching = Branching(self._trials, structure, self._monotony.plans)
        easy = structure.convex and structure.linear[structure.open].all() and not structure.program.discrete
        return [Planes(self._trials, structure), branching] if Planes.applies(structure) and not easy else [branching]
