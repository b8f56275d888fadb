"""Finding the ends of many cuts, each solve starting from its neighbour."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._bounds.found import Found
from .._bounds.proof import Key
from .._bounds.within import inside
from .._common.errors import warn
from .._solvers.clock import Clock
from .conflict import conflicting_rows
from .job import Job, Place
from .lanes import side_by_side
from .rounds import prove_all
from .searches import Searches

_CONFLICT_SECONDS = 2.0


class Sweep:
    """`ends[worst][k]` is what is known of that side of cut k. It is valid whenever the work stops."""

    def __init__(
        self, job: Job, keys: list[Key], sides: tuple[bool, ...] = (False, True), warm: "Sweep | None" = None
    ) -> None:
        """`warm` is a sweep of the same program, whose solvers and solutions this one starts from."""
        self.job = job
        self.keys: list[Key] = []
        self.ends: dict[bool, list[Found]] = {worst: [] for worst in sides}
        self._searches: Searches = Searches(job, self.keys, self.ends, warm._searches if warm else None)
        self._new: list[Place] = []
        self.add(keys)

    def add(self, keys: list[Key]) -> None:
        """More cuts for the next run."""
        self._new += [(worst, len(self.keys) + k) for worst, k in self.job.order(keys, tuple(self.ends))]
        self.keys += keys
        for worst, ends in self.ends.items():
            ends += [Found.nothing(worst) for _ in keys]

    def take_new(self) -> list[Place]:
        """The ends that nobody has begun, in the order in which to solve them."""
        new, self._new = self._new, []
        return new

    def put_back(self, places: list[Place]) -> None:
        self._new += places

    def run(
        self, clock: Clock, tick: Callable[[], Any] = lambda: None, name_conflicts: bool = True, prove: bool = True
    ) -> None:
        """Every end gets a scenario first. The unproven ones then share the time that is left, in this run or later."""
        todo = self.take_new()
        try:
            todo = self._prepare(todo, clock, tick)
            if self.job.way == "side by side" and len({worst for worst, _ in todo}) == 2:
                lanes = ([place for place in todo if place[0] == worst] for worst in self.ends)
                side_by_side([partial(self._explore_all, lane, clock, tick) for lane in lanes], clock)
            else:
                self._explore_all(todo, clock, tick)
            if prove:
                prove_all(self._searches, clock, tick)
        finally:
            self._searches.collect()
        if name_conflicts:
            self._name_conflicts(clock)
        self._report_faults()

    @property
    def is_unfinished(self) -> bool:
        """Whether another run could help."""
        return any(map(self._searches.is_unfinished, self._searches.begun))

    def greatest_gap(self) -> float:
        """Of the ends that are begun. Any thread may ask, while the work goes on."""
        gaps, searches = [0.0], self._searches.begun.copy()
        for worst, ends in self.ends.items():
            for k, found in enumerate(ends):
                if search := searches.get((worst, k)):
                    gaps.append(min(found.gap, search.found.gap))
                elif found.p is not None:
                    gaps.append(found.gap)
        return max(gaps)

    def _report_faults(self) -> None:
        """A proof that a scenario refutes is a bug. It is no UnprovenWarning, which a user may have silenced."""
        for fault in sorted({found.fault for ends in self.ends.values() for found in ends} - {""}):
            warn(
                f"A proof failed its check: {fault}. That is a fault in pyomo_fuzzy or in a solver, so the end is "
                "marked as unproven. Please report this model."
            )

    def _prepare(self, todo: list[Place], clock: Clock, tick: Callable[[], Any]) -> list[Place]:
        """Work on a monotone QP that is cheaper when it is done for all the levels at once. Returns what is left."""
        monotony, engines = self.job.monotony, self._searches.engines
        if not monotony.settles_all or not todo or not len(monotony.program.pattern.q_row):
            return todo
        flattest = monotony.program.at(monotony.directions.narrow(monotony.scenarios, worst=False).low)
        for engine in dict.fromkeys(engines.values()):
            engine.prepare(flattest)
        if len(todo) <= 2 or not engines[todo[0][0]].takes_batches(flattest):
            return todo
        left = self._searches.settle_together(todo, clock)
        for _ in range(len(todo) - len(left)):
            tick()
        return left

    def _explore_all(self, todo: list[Place], clock: Clock, tick: Callable[[], Any]) -> None:
        for done, place in enumerate(todo):
            if clock.left(searching=False):
                # The ends that wait for their proofs keep a share too.
                waiting = len(self._searches.begun) if self.job.searches else 0
                self._searches.explore(place, clock.share(1 / (len(todo) - done + waiting)))
            if place not in self._searches.begun:
                tick()

    def _name_conflicts(self, clock: Clock) -> None:
        clock, program = clock.within(min(clock.left(), _CONFLICT_SECONDS)), self.job.monotony.program
        for worst, ends in self.ends.items():
            for k, found in enumerate(ends):
                if worst and found.bound.value == -math.inf and math.isnan(found.value):  # all were skipped
                    scenarios, proof = self.job.scenarios(self.keys[k]), found.bound.proof
                    if (p := inside(scenarios, scenarios.middle)) is None:
                        continue
                    outcome = self._searches.solved.solve(p, self._searches.engines[worst], clock)
                    found = ends[k] = Found.at(worst, p, outcome)
                    found.bound = found.bound._replace(proof=proof if found.exact else "")
                if found.weights is None and found.status == "infeasible" and found.p is not None:
                    found.weights = 1.0 * conflicting_rows(program.at(np.asarray(found.p)), clock)
