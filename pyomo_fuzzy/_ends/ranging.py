"""The ranges of many quantities. Each end is a best end, which a sweep finds as it does any other.

Before that comes the work that serves them all (`_bounds/optima/`). An end that it settles needs no sweep.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from .._bounds.found import Found
from .._bounds.monotony import Monotony, NoMonotony
from .._bounds.optima.optima import AmongOptima, Optima
from .._bounds.optima.study import Study
from .._bounds.proof import Key
from .._program.terms import Terms
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .job import Job
from .lanes import side_by_side
from .strategy import pose
from .sweep import Sweep

Side = tuple[int, bool]  # (the quantity, whether its upper end)
_MOST_WIDER = 32  # cuts from which one takes over what is proven
_STUDIES_BEFORE = (1, 3)  # rounds. The first only seeks scenarios
_TURNS = (0.15, 0.15, 0.6, 2.5, 10.0, float("inf"), float("inf"))  # seconds for one end, at most, in each round


@dataclass
class RangeJob:
    """`model` is the job of the optimal value. Quantity k is the sum of the `quantities` in row k."""

    model: Job
    quantities: Terms
    count: int


class Ranging:
    """`ends` is valid whenever the work stops."""

    def __init__(self, job: RangeJob, keys: list[Key], wanted: list[int]) -> None:
        self.job, self.keys, self.wanted, model = job, keys, wanted, job.model
        program = model.monotony.program
        self._optima = Optima(
            program, job.quantities, job.count, lambda: Engine(model.solver, model.options, lambda: model.start)
        )
        self._cuts = [model.scenarios(key) for key in keys]
        self._facts = [self._optima.add_cut(scenarios) for scenarios in self._cuts]
        self._sides = [(k, upper) for k in wanted for upper in (False, True)]
        self._sweeps: dict[Side, Sweep] = {}
        self._adopted: dict[Side, list[Found]] = {}
        objective = program.terms[program.terms.row == 0]
        self._has_objective = bool(((objective.i >= 0) | objective.curved).any())

    def ends(self, side: Side) -> list[Found]:
        """One for each cut."""
        if side in self._adopted:
            return self._adopted[side]
        known = [self._optima.known(scenarios, *side) for scenarios in self._cuts]
        if side not in self._sweeps:
            return known
        found = dict(zip(self._sweeps[side].keys, self._sweeps[side].ends[False], strict=True))
        own = [found.get(key, each) for key, each in zip(self.keys, known, strict=True)]
        return [end.with_scenario_of(each).with_bound(each.bound) for end, each in zip(own, known, strict=True)]

    def adopt(self, ends: dict[Side, list[Found]]) -> None:
        """Take over what a worker has found."""
        self._adopted |= ends

    def run(self, clock: Clock, tick: Callable[[], Any] = lambda: None) -> None:
        """`tick` is called once for each side of each quantity."""
        studies = self._studies()
        self._in_turn([study.sample for study in reversed(studies)], clock.share(0.08))
        if self._has_objective:
            self._in_turn([study.find_limits for study in studies], clock.share(0.25))
        todo = [side for side in self._sides if side not in self._adopted]
        for number, turn in enumerate(_TURNS):
            if not (todo := self._unfinished(todo, tick)) or not clock.left():
                return
            if self._has_objective and number in _STUDIES_BEFORE:
                self._in_turn([study.find_pairs for study in reversed(studies)], clock.share(0.3))
            self._round(todo, turn, clock if number else clock.share(0.4), prove=number > 0)
        self._unfinished(todo, tick)

    def _studies(self) -> list[Study]:
        """From the widest cut inwards."""
        cuts = sorted(zip(self.keys, self._facts, strict=True), key=lambda pair: pair[0])
        studies: dict[int, Study] = {}
        for (alpha, r), facts in cuts:
            wider = [other for key, other in cuts if key[0] <= alpha and key[1] <= r and other is not facts]
            studies.setdefault(id(facts), Study(self._optima, facts, wider[-_MOST_WIDER:], pose))
        return list(studies.values())

    @staticmethod
    def _in_turn(works: list[Callable[[Clock], None]], clock: Clock) -> None:
        for done, work in enumerate(works):
            if clock.left(searching=False):
                work(clock.share(1 / (len(works) - done)))

    def _open_keys(self, side: Side) -> list[Key]:
        ends = zip(self.keys, self.ends(side), strict=True)
        return [key for key, end in ends if end.stopped and not (end.fault or end.is_within(self.job.model.gap))]

    def _unfinished(self, sides: list[Side], tick: Callable[[], Any]) -> list[Side]:
        left = [side for side in sides if self._open_keys(side)]
        for _ in range(len(sides) - len(left)):
            tick()
        return left

    def _round(self, sides: list[Side], turn: float, clock: Clock, prove: bool) -> None:
        """Each side gets an equal share of the time that is left when its turn comes."""
        waiting, lock, lanes = sides[::-1], threading.Lock(), self.job.model.proof_lanes if len(sides) > 1 else 1

        def take_turns() -> None:
            while clock.left():
                with lock:
                    if not waiting:
                        return
                    share, side = clock.left() * min(lanes / len(waiting), 1.0), waiting.pop()
                if keys := self._open_keys(side):
                    own = clock.within(min(turn * len(keys), max(share, min(_TURNS[0], clock.left()))))
                    self._sweep(side, keys, own).run(own, name_conflicts=False, prove=prove)

        side_by_side([take_turns] * lanes, clock)

    def _sweep(self, side: Side, keys: list[Key], clock: Clock) -> Sweep:
        """With no objective every plan is optimal, and the quantity is an objective like any other."""
        if side not in self._sweeps:
            model, solved = self.job.model, AmongOptima(self._optima, *side)
            if self._has_objective:
                monotony = NoMonotony(solved.program, model.monotony.scenarios)
                job = replace(model, monotony=monotony, lanes=False, solved=solved)
            else:
                job = replace(
                    model, monotony=Monotony(solved.program, model.monotony.scenarios, clock.share(0.2)), lanes=False
                )
            self._sweeps[side] = Sweep(job, keys, (False,))
        return self._sweeps[side]
