"""What a first stage is worth, and how surely it holds, when the waiting variables do their best in each scenario.

They must meet all their rows at once, so those rows are judged together. Where some scenario leaves them no way, the
objective has no value. It then cuts no entry of a constraint below the least level at which every scenario has one.
"""

import math
from dataclasses import replace

import numpy as np

from .._bounds.found import Found
from .._common.errors import FuzzyError
from .._ends.safe_level import NEAR, STEPS, SafeLevel, safe_level
from .._ends.sweep import Sweep
from .._numbers.linear import PiecewiseLinear
from .._program.held import only_rows, rows_with
from .._reader.analysis import Analysis
from .._results.evaluation import Evaluation
from .._solvers.clock import Clock
from .judge import Judge, ranked
from .second_stage import SecondStage
from .two_stage import LEVELS

_HALVINGS = 17


class StageJudge:
    """`holds_from` is a level from which every scenario is known to have a second stage."""

    def __init__(self, analysis: Analysis, x: np.ndarray, holds_from: float | None) -> None:
        program = analysis.program
        self._analysis, self._x, self._holds_from = analysis, x, holds_from
        self._waits = analysis.stages.following(program.n_columns)
        self._rows = rows_with(program, self._waits) & (np.arange(program.n_rows) > 0)
        self.stage = SecondStage(analysis, x, self._rows)

    def evaluate(self, worst_at: float, clock: Clock) -> tuple[Evaluation, Found | None]:
        """(the evaluation, the worst end at a level)."""
        analysis, program, waits = self._analysis, self._analysis.program, self._waits
        low, high = np.where(waits, -np.inf, program.low), np.where(waits, np.inf, program.high)
        first = only_rows(program, ~self._rows & (np.arange(program.n_rows) > 0))
        sos = tuple(each for each in program.sos if each not in self.stage.program.sos)
        first = replace(first, low=low, high=high, integer=program.integer & ~waits, sos=sos)
        judge = Judge(analysis.with_program(first, analysis.sources))
        possibility, necessity, broken, proven = judge.degrees(self._x, clock)

        safe = self._safe_level(clock.share(0.4))
        is_safe, level = safe.safe <= STEPS, min(safe.safe / STEPS, 1.0)
        necessity[self._rows] = round(1 - level, 6)
        possibility[self._rows] = 1.0 if is_safe else self._possibility(clock.share(0.3))
        blamed = np.zeros(program.n_rows, bool)
        if safe.failure is not None and safe.failure.weights is not None:
            blamed = safe.failure.weights[: program.n_rows] != 0
        checks = ranked(analysis.sources, possibility, necessity, broken, blamed)

        keys = [
            (alpha, max(alpha, level) if is_safe else alpha) for alpha in sorted({*LEVELS, level, round(worst_at, 6)})
        ]
        sweep = self.stage.sweep(self.stage.program, keys, (False, True), clock, skip=True)
        sweep.run(clock, name_conflicts=False)
        objective, exact = self._objective(sweep)
        notes = [_TOGETHER.format(level=level)] if is_safe and level else [] if is_safe else [_NO_WAY]
        if objective is None:
            objective, notes = Judge(analysis).evaluate(self._x, clock).objective, [_AS_GIVEN]
            exact = all(best.status == "infeasible" for best in sweep.ends[False])
        worst = sweep.ends[True][[alpha for alpha, _ in keys].index(round(worst_at, 6))]
        exact = exact and proven and (safe.safe - safe.unsafe <= 2 * NEAR or not safe.safe)
        evaluation = Evaluation(objective, checks, exact, notes=tuple(notes))
        return evaluation, worst if worst_at >= level - NEAR / STEPS or safe.failure is None else safe.failure

    def _feasibility(self, level: float, clock: Clock, worst: bool = True) -> Sweep:
        return self.stage.sweep(self.stage.feasibility, [(level, level)], (worst,), clock)

    def _safe_level(self, clock: Clock) -> SafeLevel:
        """Its `safe` is beyond `STEPS` if not even level 1 is shown to be safe."""
        if self._holds_from is not None:
            return safe_level(self._feasibility, math.ceil(round(self._holds_from * STEPS, 3)), clock, NEAR)
        sweep = self._feasibility(1.0, clock)
        sweep.run(clock.share(0.3))
        (core,) = sweep.ends[True]
        if core.status == "optimal":
            return safe_level(self._feasibility, STEPS, clock, NEAR)
        return SafeLevel(STEPS + 1, STEPS, core) if core.status == "infeasible" else SafeLevel(STEPS + 1, -1, None)

    def _possibility(self, clock: Clock) -> float:
        """The greatest level at which some scenario is found to have a second stage."""

        def has_one(level: float) -> bool:
            sweep = self._feasibility(level, clock, worst=False)
            sweep.run(clock.share(0.2), name_conflicts=False)
            return sweep.ends[False][0].value < math.inf

        low, high = (1.0, 1.0) if has_one(1.0) else (0.0, 1.0 * has_one(0.0))
        for _ in range(_HALVINGS if low < high else 0):
            low, high = (middle, high) if has_one(middle := (low + high) / 2) else (low, middle)
        return round((low + high) / 2, 5)

    def _objective(self, sweep: Sweep) -> tuple[PiecewiseLinear | None, bool]:
        """A level at which no scenario has a value takes the ends of the one before. None if there is no such one."""
        ends = list(zip(sweep.ends[False], sweep.ends[True], strict=True))
        if any(best.value == -math.inf for best, _ in ends):
            raise FuzzyError(
                f"At this plan the waiting variables can improve the {self._analysis.sources[0]} without limit. Give "
                "them limits."
            )
        values = np.array([[end.value for end in pair] for pair in ends])
        known = np.isfinite(values).all(axis=1)
        if not known.any():
            return None, False
        exact = all(best.status == "infeasible" or (best.exact and worst.exact) for best, worst in ends)
        last = np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
        cuts = np.sort(self._analysis.worth * values[last], axis=1)
        lower, upper = np.minimum.accumulate(cuts[::-1, 0])[::-1], np.maximum.accumulate(cuts[::-1, 1])[::-1]
        return PiecewiseLinear([alpha for alpha, _ in sweep.keys], lower, upper), exact


_TOGETHER = (
    "The constraints on the waiting variables are judged together. Below level {level:g} some scenario leaves them no "
    "way, so the range of the objective takes the data of the constraints no lower."
)
_NO_WAY = (
    "The constraints on the waiting variables are judged together. The range of the objective leaves out the scenarios "
    "in which they cannot be met."
)
_AS_GIVEN = (
    "No scenario was found that the waiting variables can serve, so the objective has them as the plan gives them."
)
