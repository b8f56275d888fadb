"""Exact two-stage plans: the waiting variables may be any function of the data.

The objective is a weighted sum of ends of the second stage. A pessimistic one is one worst end. The expected one is
the mean of both ends over the levels, by the trapezoid rule. A plan has an answer only in the cut for which it is made,
so no entry of a constraint is cut below that.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .._bounds.found import Found
from .._bounds.proof import Key
from .._reader.analysis import Analysis
from .._solvers.clock import Clock
from .._solvers.engine import Engine, Outcome
from .loop import alternate
from .master import Master
from .recipe import Promise
from .second_stage import SecondStage

LEVELS = [step / 10 for step in range(11)]


class Aim(NamedTuple):
    key: Key
    worst: bool
    weight: float


def aims_of(analysis: Analysis, promise: Promise) -> list[Aim]:
    """Cuts with the same scenarios count as one. The likely objective has none."""
    if promise.objective == "likely":
        return []
    if promise.objective != "expected":
        level = promise.objective_cut
        return [Aim((level, max(level, promise.cut)), promise.objective == "pessimistic", 1.0)]
    levels = np.array(sorted({*LEVELS, round(promise.cut, 12)}))
    first: dict[bytes, Key] = {}
    weights: dict[Key, float] = defaultdict(float)
    for level, weight in zip(levels.tolist(), np.convolve(np.diff(levels), [0.25, 0.25]).tolist(), strict=True):
        key = level, max(level, promise.cut)
        weights[first.setdefault(analysis.scenarios(*key).key, key)] += weight
    return [Aim(key, worst, weight) for key, weight in weights.items() for worst in (False, True)]


class StageTrial:
    """`ends` has one end for each aim. `holding` is the worst end that asks only for a plan, if no aim asks as much."""

    def __init__(
        self, analysis: Analysis, x: np.ndarray, rows: np.ndarray, aims: list[Aim], cut: float, clock: Clock
    ) -> None:
        self.x, self._aims, self._has_searched = x, aims, False
        self.stage = stage = SecondStage(analysis, x, rows)
        keys, sides = list(dict.fromkeys(aim.key for aim in aims)), tuple(sorted({aim.worst for aim in aims}))
        self._sweeps = [stage.sweep(stage.program, keys, sides, clock)] if aims else []
        self._places = [(aim.worst, keys.index(aim.key)) for aim in aims]
        self._asks_for_a_plan = not any(aim.worst and max(aim.key) <= cut for aim in aims)
        if self._asks_for_a_plan:
            self._sweeps.append(stage.sweep(stage.feasibility, [(cut, cut)], (True,), clock))
        self.constant = 0.0  # the part of the objective that is no end

    @property
    def ends(self) -> list[Found]:
        return [self._sweeps[0].ends[worst][k] for worst, k in self._places]

    @property
    def holding(self) -> list[Found]:
        return self._sweeps[-1].ends[True] if self._asks_for_a_plan else []

    @property
    def found(self) -> float:
        if any(end.worst and end.value == math.inf for end in (*self.ends, *self.holding)):
            return math.inf
        return self._total([end.value if end.sure else -math.inf for end in self.ends], -math.inf)

    @property
    def sure(self) -> float:
        if any(end.bound.value == math.inf for end in self.holding):
            return math.inf
        return self._total([end.bound.value if end.worst else end.value for end in self.ends], math.inf)

    def _total(self, values: list[float], if_unknown: float) -> float:
        total = self.constant + sum(aim.weight * value for aim, value in zip(self._aims, values, strict=True))
        return if_unknown if math.isnan(total) else total

    def advance(self, clock: Clock) -> bool:
        for done, sweep in enumerate(self._sweeps):
            sweep.run(clock.share(1 / (len(self._sweeps) - done)), name_conflicts=False, prove=self._has_searched)
        self._has_searched = True
        return any(sweep.is_unfinished for sweep in self._sweeps)


class TwoStage:
    size = 0.0

    def __init__(self, analysis: Analysis, promise: Promise, engine: Engine) -> None:
        self._analysis, self._promise, self._engine = analysis, promise, engine
        program, self._peaks = analysis.program, analysis.shapes.peaks()
        self._master = master = Master(program, analysis.stages.following(program.n_columns), self._peaks)
        self._aims, self._ceilings = aims_of(analysis, promise), list[int | None]()
        self.scenarios: list[np.ndarray] = []  # those that it has learnt
        for aim in self._aims:
            self._ceilings.append(master.ceiling(aim.weight) if aim.worst else None)
            if aim.worst:
                master.add_scenario(self._peaks, self._ceilings[-1])
            else:
                master.add_best(analysis.scenarios(*aim.key), aim.weight)
        if not self._aims:
            master.add_scenario(self._peaks, master.ceiling(1.0))

    def first_plan(self, clock: Clock) -> np.ndarray | None:
        """The expected objective makes a large master. The likely one soon gives a plan that holds, to fall back on."""
        if self._promise.objective != "expected":
            return None
        likely = TwoStage(self._analysis, self._promise._replace(objective="likely"), self._engine)
        outcome, _ = alternate(likely, clock)
        for p in likely.scenarios:
            self._master.add_scenario(p, None)
        return outcome.x

    def propose(self, clock: Clock) -> Outcome:
        return self._master.solve(self._engine, clock)

    def trial(self, x: np.ndarray, clock: Clock) -> StageTrial:
        trial = StageTrial(self._analysis, x, self._master.varies, self._aims, self._promise.cut, clock)
        if not self._aims:
            trial.constant = float(self._analysis.program.at(self._peaks).rows(x)[0][0])
        return trial

    def learn(self, trial: StageTrial) -> bool:
        """Where a plan fails, the widest cut's scenario says the most."""
        ends = [(end, ceiling) for end, ceiling in zip(trial.ends, self._ceilings, strict=True) if end.worst]
        ends += [(end, None) for end in trial.holding if end.value == math.inf]
        ends = [pair for pair in ends if pair[0].value == math.inf][:1] or ends
        new = [end.p for end, at in ends if end.p is not None and self._master.add_scenario(np.asarray(end.p), at)]
        self.scenarios += new
        return bool(new)
