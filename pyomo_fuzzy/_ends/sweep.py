"""Finding the ends of many cuts, each solve starting from its neighbour."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._bounds import catalogue
from .._bounds.found import Found
from .._bounds.monotony import Monotony
from .._bounds.proof import Key
from .._bounds.question import Question
from .._bounds.solved import Solved
from .._bounds.trials import Trials
from .._common.deferred import packed
from .._common.errors import warn
from .._program.scenarios import Scenarios
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from . import skip
from .conflict import conflicting_rows
from .job import Job, Place
from .lanes import side_by_side
from .strategy import Search

_ROUNDS = 4  # of proofs; each shares out the time that the last left over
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
        self._engines: dict[bool, Engine] = warm._engines if warm else {worst: job.engine() for worst in sides}
        if job.way == "in one chain":
            self._engines = dict.fromkeys(sides, self._engines[sides[0]])
        self._solved: Solved = warm._solved if warm else Solved(job.monotony.program)
        self._hints: dict[bool, np.ndarray | None] = dict(warm._hints) if warm else dict.fromkeys(sides)
        self._shared: dict[tuple, Search] = {}  # ends whose scenarios are equal share a search
        self._searches: dict[Place, Search] = {}  # of the ends that are begun and not finished
        self._skipping: set[Place] = set()  # those whose search leaves out the scenarios with no plan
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
            for _ in range(_ROUNDS if self._searches else 0):
                self._prove_all(clock, tick)
        finally:
            self._collect()
        if name_conflicts:
            self._name_conflicts(clock)
        self._report_faults()

    def _report_faults(self) -> None:
        """A proof that a scenario refutes is a bug. It is no UnprovenWarning, which a user may have silenced."""
        for fault in sorted({found.fault for ends in self.ends.values() for found in ends} - {""}):
            warn(
                f"A proof failed its check: {fault}. That is a fault in pyomo_fuzzy or in a solver, so the end is "
                "marked as unproven. Please report this model."
            )

    def _prepare(self, todo: list[Place], clock: Clock) -> None:
        """Work on a monotone QP that is cheaper when it is done for all the levels at once."""
        job, monotony = self.job, self.job.monotony
        if len(monotony.open) or not todo or not len(monotony.program.pattern.q_row):
            return
        flattest = monotony.program.at(monotony.directions.narrow(monotony.scenarios, worst=False).low)
        for worst, engine in self._engines.items():
            engine.prepare(flattest)
            if len(todo) > 2 and engine.takes_batches(flattest):
                scenarios = [job.scenario(self.keys[k], worst) for side, k in todo if side == worst]
                self._solved.solve_ahead(scenarios, engine, clock)

    def _explore_all(self, todo: list[Place], clock: Clock, tick: Callable[[], Any]) -> None:
        for done, place in enumerate(todo):
            if clock.left(searching=False):
                self._explore(place, clock.share(1 / (len(todo) - done)))
            if place not in self._searches:
                tick()

    def _explore(self, place: Place, clock: Clock) -> None:
        job, (worst, k) = self.job, place
        monotony, scenarios = job.monotony.narrow(job.scenarios(self.keys[k]), worst)
        self._begin(place, monotony, scenarios, clock)
        self._skip_if_infeasible(place, clock)
        self._hints[worst] = self._searches[place].found.p
        if not self._is_unfinished(place):
            found = self.ends[worst][k] = self._searches.pop(place).found
            if job.is_large and found.x is not None and found.p is scenarios.low:
                found.p, found.x = job.deferred_scenario(self.keys[k], worst), packed(found.x)

    def _begin(self, place: Place, monotony: Monotony, scenarios: Scenarios, clock: Clock) -> None:
        worst, skipping = place[0], place in self._skipping
        key = None if scenarios.is_point else (worst, skipping, scenarios.key)
        if key in self._shared:
            self._searches[place] = self._shared[key]
            return
        trials = Trials(self._solved, scenarios, worst, self._engines[worst], skipping)
        search = self._searches[place] = Search(Question(monotony, trials))
        if key:
            self._shared[key] = search
        search.explore(clock, self._hints[worst])

    def _prove_all(self, clock: Clock, tick: Callable[[], Any]) -> None:
        """One round. Outer cuts go first, as their bounds hold inside."""
        self._collect()
        todo = [place for place in reversed(self._searches) if self._is_unfinished(place)]
        for done, place in enumerate(todo):
            if clock.left() and self._is_unfinished(place):
                search, share = self._searches[place], clock.share(1 / (len(todo) - done))
                search.prove(share)
                for other in [each for each in self._searches if self._searches[each] is search]:
                    self._skip_if_infeasible(other, share)
                if len(self._searches) < 100:
                    self._collect()
            if not self._is_unfinished(place):
                tick()

    def _skip_if_infeasible(self, place: Place, clock: Clock) -> None:
        """Skipping is the harder question, so it is asked only once a scenario with no plan has turned up."""
        if self._must_skip(place):
            self._skipping.add(place)
            monotony = self.job.monotony
            self._begin(place, monotony, skip.narrow(monotony, self.job.scenarios(self.keys[place[1]])), clock)

    def _must_skip(self, place: Place) -> bool:
        return self.job.skip and place[0] and self._searches[place].found.value == math.inf

    def _is_unfinished(self, place: Place) -> bool:
        found = self._searches[place].found
        return found.stopped and not (found.exact or found.fault or self.ends[place[0]][place[1]].exact)

    def _collect(self) -> None:
        searches = {place: search for place, search in self._searches.items() if not self._must_skip(place)}
        for (worst, k), search in searches.items():
            self.ends[worst][k] = search.found
        for ends in self.ends.values():
            for inference in catalogue.inferences():
                inference.infer(self.keys, ends, self.job.skip)
        for (worst, k), search in searches.items():
            # A bound that leaves out the scenarios with no plan does not hold for a search that still counts them.
            same_question = not (self.job.skip and worst) or (worst, k) in self._skipping
            search.adopt(self.ends[worst][k], with_bound=same_question)

    def _name_conflicts(self, clock: Clock) -> None:
        clock, program = clock.within(min(clock.left(), _CONFLICT_SECONDS)), self.job.monotony.program
        for worst, ends in self.ends.items():
            for k, found in enumerate(ends):
                if worst and found.bound.value == -math.inf and math.isnan(found.value):  # all were skipped
                    p, proof = self.job.scenarios(self.keys[k]).middle, found.bound.proof
                    found = ends[k] = Found.at(worst, p, self._solved.solve(p, self._engines[worst], clock))
                    found.bound = found.bound._replace(proof=proof if found.exact else "")
                if found.weights is None and found.status == "infeasible" and found.p is not None:
                    found.weights = 1.0 * conflicting_rows(program.at(np.asarray(found.p)), clock)
