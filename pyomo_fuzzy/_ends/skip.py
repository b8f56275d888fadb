"""The worst end over the scenarios that have a plan."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._bounds.monotony import Monotony
from .._bounds.proofs import optimality as kkt
from .._bounds.proofs.branching import Branching
from .._bounds.trials import Trials
from .._program.intervals import Box
from .._program.joint import Joint
from .._program.structure import Structure
from .._program.terms import Terms
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .strategy import Searcher

_STARTS = 6
_MOST_STEPS = 10


class SkipSearch(Searcher):
    """An entry that can take away the last plan has no direction here, so only the others are fixed."""

    def __init__(self, monotony: Monotony, box: Box, engine: Engine) -> None:
        program, (low, high) = monotony.program, monotony.directions.narrow(box, worst=True)
        feasibility = Monotony(program.without_objective(), box).directions
        matters = feasibility.harms | feasibility.helps
        box = np.where(matters, box[0], low), np.where(matters, box[1], high)
        self._monotony, self._structure = monotony, Structure(replace(program, bound_rows=0), box)
        self._joint = Joint(self._structure, monotony.plans, linearise=False)
        self._trials = Trials(program, box, True, engine, skip=True)

    def explore(self, clock: Clock, hint: np.ndarray | None) -> None:
        """Go as far up the slope as the plans allow, from the harmful corner and from a few others."""
        trials, directions = self._trials, self._monotony.directions
        if hint is not None:
            trials.attempt(hint, clock)
        harm, rng = directions.harms * 1.0 - directions.helps, np.random.default_rng(0)
        for start in range(_STARTS):
            slope, value = harm + (start > 0) * rng.normal(size=len(harm)), -math.inf
            for _ in range(_MOST_STEPS):
                if (p := self._furthest(slope, clock)) is None:
                    break
                outcome = trials.attempt(p, clock)
                if not value + 1e-7 * outcome.unit < outcome.value < math.inf:
                    break
                slope, value = trials.slope(p, outcome, clock), outcome.value
        self._await_proof()

    def prove(self, clock: Clock) -> None:
        trials, structure = self._trials, self._structure
        trials.bound(self._greatest(structure.box, clock.share(0.2)))
        crisp = structure.program.at(structure.middle)
        if structure.convex and not (crisp.discrete or crisp.nonlinear or trials.found.exact):
            outcome = trials.helper.solve(kkt.greatest_optimum(self._joint, structure.program), clock.share(0.7))
            if outcome.x is not None:
                trials.confirm(self._joint.scenario(outcome.x), outcome.x, clock)
            trials.bound(-outcome.floor)
        if not trials.found.exact and trials.found.bound > -math.inf:
            self._branching.run(clock)
        trials.conclude(clock)

    @cached_property
    def _branching(self) -> Branching:
        structure = Structure(self._monotony.relaxed, self._structure.box)
        return Branching(self._trials, structure, self._monotony.plans, self._greatest)

    def _greatest(self, box: Box, clock: Clock) -> float:
        """No optimum in the box is above the greatest objective of any of its plans."""
        joint = Joint(Structure(self._structure.program, box), self._monotony.plans)
        outcome = self._trials.helper.solve(kkt.greatest_objective(joint), clock)
        if outcome.x is not None:
            self._trials.confirm(joint.scenario(outcome.x), outcome.x, clock)
        return -outcome.floor

    def _furthest(self, slope: np.ndarray, clock: Clock) -> np.ndarray | None:
        program, entries = self._joint.program.without_objective(), np.flatnonzero(self._structure.open)
        pull = Terms.of(program.terms.graph, 0, -slope[entries], self._joint.column[entries])
        problem = replace(program, terms=Terms.join([pull, program.terms])).at(self._structure.middle)
        x = self._trials.helper.solve(problem, clock.share(0.3)).x if clock.left() else None
        return None if x is None else self._joint.scenario(x)
