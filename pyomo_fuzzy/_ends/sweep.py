"""Finding the ends of many cuts, each solve starting from its neighbour."""

import math
import threading
import time
from collections.abc import Callable, Hashable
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
from .turns import Turns, short_turns

_TINY_EXPLORING = 2.0  # seconds, at most, in the share from which an end of a tiny program is explored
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
        self._on_side_engine: set[Search] = set()  # the unfinished searches that have no solver of their own
        self._longest_exploring = 0.0  # seconds
        self._lock = threading.Lock()  # held to take a turn, and to pass what is known between ends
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
            for short in self._short_turns(clock) if self._searches else ():
                if not (clock.left() and self._prove_all(short, clock, tick)):
                    break
        finally:
            self._collect()
        if name_conflicts:
            self._name_conflicts(clock)
        self._report_faults()

    def greatest_gap(self) -> float:
        """Of the ends that are begun. Any thread may ask, while the work goes on."""
        gaps, searches = [0.0], self._searches.copy()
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
                # The ends that wait for their proofs keep a share too.
                waiting = len(self._searches) if self.job.searches else 0
                self._explore(place, clock.share(1 / (len(todo) - done + waiting)))
            if place not in self._searches:
                tick()

    def _explore(self, place: Place, clock: Clock) -> None:
        job, (worst, k) = self.job, place
        monotony, scenarios = job.monotony.narrow(job.scenarios(self.keys[k]), worst)
        self._begin(place, monotony, scenarios, clock)
        self._skip_if_infeasible(place, clock)
        self._hints[worst] = self._searches[place].found.p
        if not self._is_unfinished(place):
            search = self._searches.pop(place)
            self._on_side_engine.discard(search)
            found = self.ends[worst][k] = search.found
            if job.is_large and found.x is not None and found.p is scenarios.low:
                found.p, found.x = job.deferred_scenario(self.keys[k], worst), packed(found.x)

    def _begin(self, place: Place, monotony: Monotony, scenarios: Scenarios, clock: Clock) -> None:
        worst, skipping = place[0], place in self._skipping
        key = None if scenarios.is_point else (worst, skipping, scenarios.key)
        if key in self._shared:
            self._searches[place] = self._shared[key]
            return
        # Two searches of one side may be at work at once, so each then has a solver of its own.
        job = self.job
        engine = job.engine() if key and job.proof_lanes > 1 else self._engines[worst]
        trials = Trials(self._solved, scenarios, worst, engine, skipping, gap=job.gap)
        search = self._searches[place] = Search(Question(monotony, trials))
        if engine is self._engines[worst]:
            self._on_side_engine.add(search)
        if not key:
            search.explore(clock, None)
            return
        self._shared[key], start = search, time.monotonic()
        if job.is_tiny:
            clock = clock.within(min(clock.left(), _TINY_EXPLORING))
        search.explore(clock, self._hints[worst])
        self._longest_exploring = max(self._longest_exploring, time.monotonic() - start)

    def _short_turns(self, clock: Clock) -> list[float]:
        return short_turns(self.job.is_tiny, self._longest_exploring, clock.left() / len(self._searches))

    def _prove_all(self, short: float, clock: Clock, tick: Callable[[], Any]) -> bool:
        """One round, or False if no end needs one. Outer cuts go first, as their bounds hold inside."""
        self._collect()
        sharers: dict[Search, list[Place]] = {}
        for place in reversed(self._searches):
            if self._is_unfinished(place):
                sharers.setdefault(self._searches[place], []).append(place)
        if not sharers:
            return False
        todo = {places[0]: places for places in sharers.values()}
        lanes = min(self.job.proof_lanes, len(todo))
        turns = Turns({place: self._need(place) for place in todo}, lanes, short, clock)
        side_by_side([partial(self._take_turns, turns, todo, tick)] * lanes, clock)
        return True

    def _need(self, place: Place) -> Hashable:
        """What the work on an end must have to itself. Waiting for SCIP in mid-turn would use up the turn."""
        worst, search = place[0], self._searches[place]
        if self.job.proof_lanes == 1:
            return "the only lane"
        if worst and self.job.skip:  # its search may also give way to another, in mid-turn
            return "the global solver"
        if search in self._on_side_engine:
            return self._engines[worst]
        return "the global solver" if self.job.needs_global_solver(worst) else search

    def _take_turns(self, turns: Turns, sharers: dict[Place, list[Place]], tick: Callable[[], Any]) -> None:
        """The work of one lane. `sharers` has the ends that each turn serves."""
        while True:
            with self._lock:
                if not (turn := turns.take()):
                    return
                place, clock = turn
                search = self._searches[place]
                wanted = clock.left() and any(map(self._is_unfinished, sharers[place]))
            if wanted:
                search.prove(clock)
                for other in [each for each in self._searches if self._searches[each] is search]:
                    self._skip_if_infeasible(other, clock)
            with self._lock:
                turns.finish(place)
                if wanted and len(self._searches) < 100:
                    self._collect(turns)
                for each in sharers[place]:
                    if not self._is_unfinished(each):
                        tick()

    def _skip_if_infeasible(self, place: Place, clock: Clock) -> None:
        """Skipping is the harder question, so it is asked only once a scenario with no plan has turned up."""
        if self._must_skip(place, self._searches[place].found):
            self._skipping.add(place)
            monotony = self.job.monotony
            self._begin(place, monotony, skip.narrow(monotony, self.job.scenarios(self.keys[place[1]])), clock)

    def _must_skip(self, place: Place, found: Found) -> bool:
        return self.job.skip and place[0] and found.value == math.inf

    def _is_unfinished(self, place: Place) -> bool:
        found, known, gap = self._searches[place].found, self.ends[place[0]][place[1]], self.job.gap
        return found.stopped and not (found.is_within(gap) or found.fault or known.is_within(gap))

    def _collect(self, turns: Turns | None = None) -> None:
        """Pass what is known between the ends. A search that is at work in another lane is read, but not changed."""
        searches = {}
        for (worst, k), search in self._searches.items():
            found = search.found
            if not self._must_skip((worst, k), found):
                self.ends[worst][k] = found
                if not (turns and turns.is_in_use(self._need((worst, k)))):
                    searches[worst, k] = search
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
