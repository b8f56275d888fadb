"""Judging any plan: which judge it needs, and what its waiting variables do."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._bounds.found import Found
from .._program.held import only_rows, rows_with, with_held
from .._reader.analysis import Analysis
from .._results.evaluation import Evaluation
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .choose import Chooser
from .judge import Judge
from .recipe import Promise
from .response import Response
from .stage_judge import StageJudge
from .view import View


class Appraisal(NamedTuple):
    """`worst` is the worst end of the plan's objective, with the model's columns as its plan."""

    evaluation: Evaluation
    response: Response
    worst: Found | None


class Appraiser:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis

    def appraise(
        self, x: np.ndarray, clock: Clock, view: View | None = None, promise: Promise | None = None
    ) -> Appraisal:
        """`x` has the columns of the view, if there is one. `promise` is what the plan is proven to keep."""
        analysis, stages = self._analysis, self._analysis.stages
        level = 0.0 if promise is None else promise.objective_cut
        if view is None and stages.needs_a_rule and stages.is_two_stage:
            stage_judge = StageJudge(analysis, x, None if promise is None else promise.cut)
            evaluation, worst = stage_judge.evaluate(level if promise is None else max(level, promise.cut), clock)
            response = Response(analysis, x, second=stage_judge.stage.program)
            return Appraisal(self._with_names(evaluation, [*stages.sees]), response, worst)
        if view is None and stages.needs_a_rule:
            view, x = self._safest_rules(x, clock.share(0.7))
        view = view if view and view.sees else self._without_rules
        if view and view.sees and promise:
            level = max(level, promise.cut)
        judge = Judge(view.analysis) if view and view.sees else self._judge
        response, worst = Response(analysis, x, view), judge.worst(x, level, clock)
        assert worst.p is not None
        worst.x = response.columns_at(worst.p, clock)
        waiting = [k for k in stages.sees if view and k in view.sees]
        return Appraisal(self._with_names(judge.evaluate(x, clock), waiting), response, worst)

    @cached_property
    def _without_rules(self) -> View | None:
        return View.of(self._analysis, {}) if self._analysis.stages.definitions else None

    @cached_property
    def _judge(self) -> Judge:
        return Judge(self._without_rules.analysis if self._without_rules else self._analysis)

    def _with_names(self, evaluation: Evaluation, waiting: list[int]) -> Evaluation:
        analysis, gates = self._analysis, {*self._analysis.booleans.gates}
        waits, follows = (
            tuple(analysis.variables[k].name for k in sorted(columns) if k not in gates)
            for columns in (waiting, analysis.stages.defined)
        )
        return replace(evaluation, waits=waits, follows=follows)

    def _safest_rules(self, x: np.ndarray, clock: Clock) -> tuple[View | None, np.ndarray]:
        """The affine rules that hold at the highest necessity, with the other variables as the plan has them.

        Of those, the ones with the best expected objective. If none holds even at the peaks, nothing waits.
        """
        analysis, program = self._analysis, self._analysis.program
        ruled = np.isin(np.arange(program.n_columns), [*analysis.stages.sees, *analysis.stages.circular])
        follows = analysis.stages.following(program.n_columns) & (~program.integer | ~ruled)
        held = only_rows(
            with_held(program, ~follows, x), rows_with(program, follows) | (np.arange(program.n_rows) == 0)
        )
        chooser = Chooser(analysis.with_program(held, analysis.sources), Engine(), clock)
        options = {"level": 1.0, "rule": "affine"}
        choice = chooser.choose("necessity", options, clock.share(0.3))
        if (
            choice.outcome.x is None
            and (level := chooser.highest_level("necessity", options, clock.share(0.7))[0]) is not None
        ):
            choice = chooser.choose("necessity", options | {"level": level}, clock)
        if choice.outcome.x is None or choice.view is None:
            return None, x
        view = View.of(analysis, choice.view.sees)
        return view, choice.outcome.x[: view.analysis.program.n_columns]
