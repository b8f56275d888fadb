"""The work on one end: a good scenario first, and then the proofs, in the order of their list."""

import math
from functools import cached_property

import numpy as np

from .._bounds import catalogue
from .._bounds.found import Found
from .._bounds.monotony import Monotony
from .._bounds.proof import Claim, Method
from .._bounds.question import Question
from .._bounds.range_method import has_face
from .._bounds.solved import Solved
from .._bounds.trials import Trials
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from . import ascent
from . import skip as skipping

_EXPLORING = 0.4  # of an end's first share of the time
_PATIENCE = 0.7  # seconds of climbing, after which the first proofs have their turn
_CLIMBING = 0.15  # of each later turn, while a climb is unfinished
_CORNERS = 0.5  # in its place, once there is a bound, while a corner is not yet solved
_MORE_TIME = 1.5  # a method that starts afresh is tried again only with this many times as long


class Search:
    """`found` is valid whenever the work stops. Its `stopped` says whether more time could help."""

    def __init__(self, question: Question) -> None:
        self._question, self._trials, self._explored = question, question.trials, False
        is_one_solve = question.scenarios.is_point and not question.is_range
        self.methods = catalogue.methods(pose, question.trials.restricts is not None, is_one_solve)
        self._ascent: ascent.Ascent | None = None
        self._tried: dict[Method, tuple[float, Claim]] = {}  # the seconds that each had, and what came of it

    @property
    def found(self) -> Found:
        return self._trials.found

    @property
    def unfinished(self) -> bool:
        return self.found.stopped and not self._question.settled

    def advance(self, clock: Clock, hint: np.ndarray | None) -> None:
        """The next piece of work, for a search that no sweep leads."""
        if not self._explored:
            self._explored = True
            self.explore(clock, hint)
        if self.unfinished:
            self.prove(clock)

    def adopt(self, known: Found, with_bound: bool = True) -> None:
        """Take over what the neighbouring cuts have shown."""
        found = self.found.refuted(known.fault) if known.fault else self.found
        found = found.with_scenario_of(known)
        self._trials.found = found.with_bound(known.bound) if with_bound else found

    def explore(self, clock: Clock, hint: np.ndarray | None) -> None:
        """`hint` is a good scenario of a neighbouring cut."""
        question = self._question
        if question.is_range:  # it climbs from the best scenario that any end has met
            self._trials.recall()
            if not (question.settled or question.scenarios.is_point or has_face(question)):
                self._ascent = ascent.Ascent(question, self.found.p)
                self._ascent.advance(clock)
            self.found.stopped, self.found.message = True, "time ran out"
            return
        if question.scenarios.is_point:
            self.prove(clock)
            return
        clock = clock.share(_EXPLORING)
        if not (question.worst or question.program.discrete) and question.program.is_linear:
            # If the optimum has no limit here, one LP shows it far sooner than any proof.
            self._trials.attempt(question.scenarios.middle if hint is None else hint, clock)
        for method in self.methods if self._provable else ():
            if method.comes_first(question):
                self._try(method, clock)
        if question.skip and not self._leaves_the_search_to_a_proof:
            skipping.explore(question, hint, clock)
        elif not (question.settled or self._leaves_the_search_to_a_proof):
            self._ascent = ascent.Ascent(question, hint)
            self._ascent.advance(clock, _PATIENCE if self._provable else math.inf)
        self.found.stopped = self._provable
        self.found.message = "time ran out" if self._provable else self._why_not_provable()

    def prove(self, clock: Clock) -> None:
        question = self._question
        self._trials.recall()
        if self._ascent:
            is_next = self._ascent.lacks_a_corner and math.isfinite(question.bound)
            self._ascent.advance(clock.share(_CORNERS if is_next else _CLIMBING))
        if question.worst and not self._tried and not question.scenarios.is_point:
            ascent.try_corners(question, clock.share(0.3))
        for method in self.methods:
            self._try(method, clock)
            if question.settled or (question.scenarios.is_point and not question.is_range):
                break
        claims = [claim for _, claim in self._tried.values()]
        found, doubts = self.found, [claim.doubt for claim in claims if claim.doubt]
        found.stopped = any(claim.stopped for claim in claims) or not (clock.left() or question.scenarios.is_point)
        found.message = doubts[-1] if doubts else "time ran out" if found.stopped else "the bound could not be closed"

    def _try(self, method: Method, clock: Clock) -> None:
        seconds = clock.left()
        if method in self._tried:
            before, claim = self._tried[method]
            if not (claim.stopped and (method.resumes or seconds > _MORE_TIME * before)):
                return
        # A convex solve is over soon and is always needed, so only the time limit stops it, not the budget.
        elif not (seconds or (not self._question.is_range and method.comes_first(self._question))):
            return
        if outcome := method.offer(self._question, clock):
            self._tried[method] = seconds, outcome

    @property
    def _leaves_the_search_to_a_proof(self) -> bool:
        return any(method.explores for method in self._tried)

    @cached_property
    def _provable(self) -> bool:
        """An end is proven only if the solver that the user named can confirm its scenario."""
        engine, trials = self._trials.engine, self._trials
        return engine.can_prove(engine.kind(trials.program.at(trials.scenarios.middle)))

    def _why_not_provable(self) -> str:
        trials = self._trials
        return trials.engine.why_unproven(trials.engine.kind(trials.program.at(trials.scenarios.middle)))


def pose(
    program: Program,
    scenarios: Scenarios,
    clock: Clock,
    worst: bool,
    skip: bool = False,
    gap: float = 0.0,
    restricts: Trials | None = None,
) -> Search:
    """See `Pose`."""
    monotony = Monotony(program, scenarios, clock.share(0.2))
    if skip:
        scenarios = skipping.narrow(monotony, scenarios)
    else:
        monotony, scenarios = monotony.narrow(scenarios, worst)
    return Search(Question(monotony, Trials(Solved(program), scenarios, worst, Engine(), skip, gap, restricts)))
