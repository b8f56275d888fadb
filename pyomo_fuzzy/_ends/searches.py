"""The searches of a sweep's unfinished ends: beginning them, and passing what is known between them."""

import math
import time
from collections.abc import Callable, Hashable

from .._bounds import catalogue
from .._bounds.found import Found
from .._bounds.monotony import Monotony
from .._bounds.proof import Key
from .._bounds.proofs.monotone import Monotone
from .._bounds.question import Question
from .._bounds.solved import Solved
from .._bounds.trials import Trials
from .._common.deferred import packed
from .._program.scenarios import Scenarios
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from . import skip
from .job import Job, Place
from .strategy import Search

_TINY_EXPLORING = 2.0  # seconds, at most, in the share from which an end of a tiny program is explored


class Searches:
    """`keys` and `ends` are the sweep's own, and what is found goes into `ends`.

    Two threads may each explore one side, or work on ends whose `need` differs. Only one at a time may `collect`.
    """

    def __init__(self, job: Job, keys: list[Key], ends: dict[bool, list[Found]], warm: "Searches | None") -> None:
        self.job, self._keys, self._ends = job, keys, ends
        self.engines: dict[bool, Engine] = warm.engines if warm else {worst: job.engine() for worst in ends}
        if job.way == "in one chain":
            self.engines = dict.fromkeys(ends, self.engines[next(iter(ends))])
        self.solved: Solved = warm.solved if warm else job.solved or Solved(job.monotony.program)
        if not warm:
            self.solved.reuse |= {engine: reuse for engine in self.engines.values() if (reuse := job.reuse(engine))}
        self.begun: dict[Place, Search] = {}  # of the ends that exploring did not finish
        self.longest_exploring = 0.0  # seconds
        # A proof often finds a better scenario than exploring did, so a warm start takes the one that the end has.
        self._hints = {worst: warm._ends[worst][-1].p if warm else None for worst in ends}
        self._shared: dict[tuple, Search] = {}  # ends whose scenarios are equal share a search
        self._skipping: set[Place] = set()  # the ends whose search leaves out the scenarios with no plan
        self._on_side_engine: set[Search] = set()  # the unfinished searches that have no solver of their own

    def explore(self, place: Place, clock: Clock) -> None:
        """Give an end its first scenario."""
        job, (worst, k) = self.job, place
        monotony, scenarios = job.monotony.narrow(job.scenarios(self._keys[k]), worst)
        self._begin(place, monotony, scenarios, clock)
        self._skip_if_infeasible(place, clock)
        self._hints[worst] = self.begun[place].found.p
        if not self.is_unfinished(place):
            search = self.begun.pop(place)
            self._on_side_engine.discard(search)
            found = self._ends[worst][k] = search.found
            if job.is_large and found.x is not None and found.p is scenarios.low:
                found.p, found.x = job.deferred_scenario(self._keys[k], worst), packed(found.x)

    def settle_together(self, places: list[Place], clock: Clock) -> list[Place]:
        """Solve ends of a monotone model in batches. Returns those that are not proven by that."""
        scenarios = self.job.scenario_table([self._keys[k] for _, k in places], [worst for worst, _ in places])
        outcomes = self.solved.solve_together(scenarios, self.engines[places[0][0]], clock)
        for (worst, k), p, outcome in zip(places, scenarios, outcomes, strict=True):
            if outcome:
                self._ends[worst][k] = Monotone.end(worst, p, outcome)
        return [place for place, outcome in zip(places, outcomes, strict=True) if not outcome]

    def prove(self, place: Place, clock: Clock) -> None:
        """One turn of an end's search, which serves all the ends that share it."""
        search = self.begun[place]
        search.prove(clock)
        for sharer in [each for each in self.begun if self.begun[each] is search]:
            self._skip_if_infeasible(sharer, clock)

    def is_unfinished(self, place: Place) -> bool:
        found, known, gap = self.begun[place].found, self._ends[place[0]][place[1]], self.job.gap
        return found.stopped and not (found.is_within(gap) or found.fault or known.is_within(gap))

    def need(self, place: Place) -> Hashable:
        """What the work on an end must have to itself. Waiting for SCIP in mid-turn would use up the turn."""
        worst, search = place[0], self.begun[place]
        if self.job.proof_lanes == 1:
            return "the only lane"
        if worst and self.job.skip:
            # A search that does not skip yet may give way to another in mid-turn. A large one spends its time on LPs.
            is_apart = place in self._skipping and not (self.job.is_tiny or search in self._on_side_engine)
            return search if is_apart else "the global solver"
        if search in self._on_side_engine:
            return self.engines[worst]
        return "the global solver" if not worst and self.job.joint_is_bilinear else search

    def collect(self, is_in_use: Callable[[Hashable], bool] | None = None) -> None:
        """Pass what is known between the ends. A search whose need `is_in_use` is read, but not changed."""
        at_rest = {}
        for (worst, k), search in self.begun.items():
            found = search.found
            if not self._must_skip((worst, k), found):
                self._ends[worst][k] = found
                if not (is_in_use and is_in_use(self.need((worst, k)))):
                    at_rest[worst, k] = search
        for ends in self._ends.values():
            for inference in catalogue.inferences():
                inference.infer(self._keys, ends, self.job.skip)
        for (worst, k), search in at_rest.items():
            # A bound that leaves out the scenarios with no plan does not hold for a search that still counts them.
            same_question = not (self.job.skip and worst) or (worst, k) in self._skipping
            search.adopt(self._ends[worst][k], with_bound=same_question)

    def _begin(self, place: Place, monotony: Monotony, scenarios: Scenarios, clock: Clock) -> None:
        worst, skipping = place[0], place in self._skipping
        key = None if scenarios.is_point else (worst, skipping, scenarios.key)
        if key in self._shared:
            self.begun[place] = self._shared[key]
            return
        # Two searches of one side may be at work at once, so each then has a solver of its own.
        job = self.job
        engine = job.engine() if key and job.proof_lanes > 1 else self.engines[worst]
        trials = Trials(self.solved, scenarios, worst, engine, skipping, gap=job.gap)
        search = self.begun[place] = Search(Question(monotony, trials))
        if engine is self.engines[worst]:
            self._on_side_engine.add(search)
        if not key:
            search.explore(clock, None)
            return
        self._shared[key], start = search, time.monotonic()
        if job.is_tiny:
            clock = clock.within(min(clock.left(), _TINY_EXPLORING))
        search.explore(clock, self._hints[worst])
        self.longest_exploring = max(self.longest_exploring, time.monotonic() - start)

    def _skip_if_infeasible(self, place: Place, clock: Clock) -> None:
        """Skipping is the harder question, so it is asked only once a scenario with no plan has turned up."""
        if self._must_skip(place, self.begun[place].found):
            self._skipping.add(place)
            monotony = self.job.monotony
            self._begin(place, monotony, skip.narrow(monotony, self.job.scenarios(self._keys[place[1]])), clock)

    def _must_skip(self, place: Place, found: Found) -> bool:
        return self.job.skip and place[0] and found.value == math.inf
