"""Finding the ends of many cuts, each solve starting from its neighbour."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._bounds.found import Found
from .._bounds.monotony import is_point
from .._common.deferred import packed
from .._program.intervals import Box
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .conflict import conflicting_rows
from .crisp_end import CrispEnd, Solved, solve_ahead
from .job import Job, Place
from .lanes import side_by_side
from .nesting import Key, tighten
from .skip import SkipSearch
from .strategy import Search

_ROUNDS = 4  # of proofs; each shares out the time that the last left over
_CONFLICT_SECONDS = 2.0

Task = CrispEnd | Search | SkipSearch


class Sweep:
    """`ends[worst][k]` is what is known of that side of cut k. It is valid whenever the work stops."""

    def __init__(
        self, job: Job, keys: list[Key], sides: tuple[bool, ...] = (False, True), warm: "Sweep | None" = None
    ) -> None:
        """`warm` is a sweep of the same program, whose solvers and solutions this one starts from."""
        self.job = job
        self.keys: list[Key] = []
        self.ends: dict[bool, list[Found]] = {worst: [] for worst in sides}
        self._engines: dict[bool, Engine] = warm._engines if warm else {worst: job.engine() for worst in sides}
        if job.way == "in one chain":
            self._engines = dict.fromkeys(sides, self._engines[sides[0]])
        self._solved: Solved = dict(warm._solved) if warm else {}
        self._hints: dict[bool, np.ndarray | None] = dict(warm._hints) if warm else dict.fromkeys(sides)
        self._searches: dict[tuple, Task] = {}
        self._tasks: dict[Place, Task] = {}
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

    def run(self, clock: Clock, tick: Callable[[], Any] = lambda: None, name_conflicts: bool = True) -> None:
        """Every end gets a scenario first. Then the unproven ones share the time that is left."""
        todo = self.take_new()
        try:
            self._prepare(todo, clock)
            if self.job.way == "side by side" and len({worst for worst, _ in todo}) == 2:
                lanes = ([place for place in todo if place[0] == worst] for worst in self.ends)
                side_by_side([partial(self._explore_all, lane, clock, tick) for lane in lanes], clock)
            else:
                self._explore_all(todo, clock, tick)
            for _ in range(_ROUNDS):
                self._collect()
                # Outer cuts go first, as their bounds hold inside.
                todo = [place for place in reversed(self._tasks) if self._is_unfinished(place)]
                for done, place in enumerate(todo):
                    if clock.left() and self._is_unfinished(place):
                        self._prove(place, clock.share(1 / (len(todo) - done)))
                    if not self._is_unfinished(place):
                        tick()
        finally:
            self._collect()
        if name_conflicts:
            self._name_conflicts(clock)

    def _prepare(self, todo: list[Place], clock: Clock) -> None:
        """Work on a monotone QP that is cheaper when it is done for all the levels at once."""
        job, program = self.job, self.job.monotony.program
        if len(job.monotony.open) or not todo or not len(program.pattern.q_row):
            return
        flattest = program.at(job.monotony.directions.narrow(job.monotony.box, worst=False)[0])
        for worst, engine in self._engines.items():
            engine.prepare(flattest)
            if len(todo) > 2 and engine.takes_batches(flattest):
                scenarios = [job.scenario(self.keys[k], worst) for side, k in todo if side == worst]
                solve_ahead(program, scenarios, engine, self._solved, clock)

    def _explore_all(self, todo: list[Place], clock: Clock, tick: Callable[[], Any]) -> None:
        for done, place in enumerate(todo):
            if clock.left(searching=False):
                self._explore(place, clock.share(1 / (len(todo) - done)))
            if place not in self._tasks:
                tick()

    def _explore(self, place: Place, clock: Clock) -> None:
        job, (worst, k) = self.job, place
        monotony, box = job.monotony.narrow(job.family.box(*self.keys[k]), worst)
        if is_point(box):
            self._tasks[place] = CrispEnd(monotony.program, box[0], worst, self._engines[worst], self._solved)
            self._tasks[place].explore(clock, None)
        else:
            self._search(place, box, clock.share(0.4), lambda: Search(monotony, box, worst, self._engines[worst]))
        self._skip_infeasible([place], clock)
        self._hints[worst] = self._tasks[place].found.p
        if not self._is_unfinished(place):
            found = self.ends[worst][k] = self._tasks.pop(place).found
            if job.is_large and found.x is not None and found.p is box[0]:
                found.p, found.x = job.deferred_scenario(self.keys[k], worst), packed(found.x)

    def _search(self, place: Place, box: Box, clock: Clock, make: Callable[[], Task], skip: bool = False) -> None:
        """Ends whose boxes are equal share a search."""
        key = place[0], skip, box[0].tobytes(), box[1].tobytes()
        if key in self._searches:
            self._tasks[place] = self._searches[key]
        else:
            self._tasks[place] = self._searches[key] = make()
            self._tasks[place].explore(clock, self._hints[place[0]])

    def _prove(self, place: Place, clock: Clock) -> None:
        task = self._tasks[place]
        task.prove(clock)
        self._skip_infeasible([each for each in self._tasks if self._tasks[each] is task], clock)
        if len(self._tasks) < 100:
            self._collect()

    def _skip_infeasible(self, places: list[Place], clock: Clock) -> None:
        for place in filter(self._must_skip, places):
            box = self.job.family.box(*self.keys[place[1]])
            make = partial(SkipSearch, self.job.monotony, box, self._engines[True])
            self._search(place, box, clock.share(0.4), make, skip=True)

    def _must_skip(self, place: Place) -> bool:
        return self.job.skip and place[0] and self._tasks[place].found.value == math.inf

    def _is_unfinished(self, place: Place) -> bool:
        found = self._tasks[place].found
        return found.stopped and not found.exact

    def _collect(self) -> None:
        tasks = {place: task for place, task in self._tasks.items() if not self._must_skip(place)}
        for (worst, k), task in tasks.items():
            self.ends[worst][k] = task.found
        for ends in self.ends.values():
            tighten(self.keys, ends, self.job.skip)
        for (worst, k), task in tasks.items():
            task.adopt(self.ends[worst][k])

    def _name_conflicts(self, clock: Clock) -> None:
        clock = clock.within(min(clock.left(), _CONFLICT_SECONDS))
        for worst, ends in self.ends.items():
            for k, found in enumerate(ends):
                if worst and found.bound == -math.inf and math.isnan(found.value):  # every scenario was skipped
                    p = np.mean(self.job.family.box(*self.keys[k]), axis=0)
                    outcome = self._engines[worst].solve(self.job.monotony.program.at(p), clock)
                    found = ends[k] = Found.at(worst, p, outcome, is_end=outcome.status == "infeasible")
                if found.status == "infeasible" and found.weights is None and found.p is not None:
                    found.weights = 1.0 * conflicting_rows(self.job.monotony.program.at(np.asarray(found.p)), clock)
