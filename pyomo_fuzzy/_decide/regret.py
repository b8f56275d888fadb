"""The plan with the least greatest regret: the most that it loses, in any scenario, to that scenario's optimum.

The greatest regret of a plan x is the greatest ``f(x, p) - f(rival, p)`` over all scenarios p and their plans. With its
sign turned, that is the best end of the model with f(x, p) taken off its objective. Where variables wait, f(x, p) is
the optimum of a second stage. If that is an LP, it is the greatest value of its dual, which the best end takes in too.
"""

import math
from dataclasses import replace

import numpy as np

from .._bounds.found import Found
from .._common.errors import FuzzyError
from .._ends.strategy import Search, pose
from .._program.builder import Builder
from .._program.copies import add_ceiling, baked
from .._program.duals import dual_of
from .._program.problem import Problem
from .._program.program import Program
from .._program.terms import Terms
from .._program.tolerances import SOLVER_GAP
from .._reader.analysis import Analysis
from .._solvers.clock import Clock
from .._solvers.engine import Engine, Outcome
from .crisp import NOT_SHOWN_TO_HOLD, Workbench
from .master import Master
from .necessity import necessity
from .recipe import Reading, Recipe
from .two_stage import Aim, StageTrial


def regret(analysis: Analysis, level: float, rule: str | None = None) -> Recipe:
    """The plan must hold throughout the cut at 1 - `level`, over which its regret is taken."""
    return necessity(analysis, level, "pessimistic", rule=rule)


class Rivals:
    """The search for the scenario and the rival plan that show a plan's greatest regret.

    `loss` has the model's columns first, and as its objective that of the rival less that of the plan.
    """

    def __init__(self, analysis: Analysis, x: np.ndarray, loss: Program, cut: float, clock: Clock) -> None:
        self.x, self._analysis, self._has_searched = x, analysis, False
        self._search: Search = pose(loss, analysis.scenarios(cut, cut), clock, worst=False)

    @property
    def end(self) -> Found:
        return self._search.found

    @property
    def found(self) -> float:
        return -self.end.value if self.end.sure else -math.inf

    @property
    def sure(self) -> float:
        return -self.end.bound.value

    def advance(self, clock: Clock) -> bool:
        if not self._has_searched:
            self._has_searched = True
            self._search.explore(clock, None)
        elif self._search.unfinished:
            self._search.prove(clock)
        return self._search.unfinished

    def rival(self) -> tuple[np.ndarray, float] | None:
        """(a scenario, the objective of a plan for it)."""
        p, x, program = self.end.p, self.end.x, self._analysis.program
        if p is not None and self.end.value == -math.inf:
            optimum(self._analysis, p, Clock(budget=1.0))
        return None if p is None or x is None else (p, float(program.at(p).rows(x[: program.n_columns])[0][0]))


def optimum(analysis: Analysis, p: np.ndarray, clock: Clock) -> Outcome:
    outcome = Engine().solve(analysis.program.at(p), clock)
    if outcome.status == "unbounded":
        raise FuzzyError(
            f"In some scenario the {analysis.sources[0]} has no limit, so every plan has an infinite regret. Give the "
            "variables limits, or use the method 'necessity'."
        )
    return outcome


class FixedRegret:
    """For the plans of a workbench, whose program may have rules written out. `rivals` are those of `analysis`."""

    def __init__(self, analysis: Analysis, bench: Workbench, objective: Terms, recipe: Recipe) -> None:
        assert recipe.promise is not None
        self._analysis, self._bench, self._objective, self._cut = analysis, bench, objective, recipe.promise.cut
        peaks = analysis.shapes.peaks()
        self._recipe = recipe._replace(objective=Reading((peaks, peaks)))
        self._rivals = [(peaks, float(np.nan_to_num(optimum(analysis, peaks, bench.clock.share(0.2)).value, posinf=0)))]
        self.size = abs(self._rivals[0][1])

    def propose(self, clock: Clock) -> Outcome:
        outcome, _ = self._bench.solve(self._recipe, clock, self._with_rivals)
        if outcome.x is None or outcome.message == NOT_SHOWN_TO_HOLD:
            return replace(outcome, x=None)
        return replace(outcome, x=outcome.x[: self._bench.analysis.program.n_columns])

    def _with_rivals(self, problem: Problem) -> Problem:
        builder, terms = Builder.like(problem), problem.terms()
        builder.extend(terms[terms.row > 0])
        (regret,) = builder.columns(1)
        builder.add(0, 1.0, regret)
        for p, value in self._rivals:
            add_ceiling(builder, baked(self._objective, p), regret, value)
        return builder.program().at(problem.p)

    def trial(self, x: np.ndarray, clock: Clock) -> Rivals:
        program, own = self._analysis.program, self._objective.with_values(np.ones(len(x), bool), x)
        loss = replace(program, terms=Terms.join([program.terms, replace(own, weight=-own.weight)]))
        return Rivals(self._analysis, x, loss, self._cut, clock)

    def learn(self, trial: Rivals) -> bool:
        rival = trial.rival()
        if rival is None or any(_is_no_stronger(rival, known) for known in self._rivals):
            return False
        self._rivals.append(rival)
        return True


def _is_no_stronger(rival: tuple[np.ndarray, float], known: tuple[np.ndarray, float]) -> bool:
    return np.array_equal(rival[0], known[0]) and rival[1] >= known[1] - SOLVER_GAP / 100 * abs(known[1])


class StageRivals:
    """The dual stands for the second stage only where that has a plan, so its worst end is sought first.

    That end, less the best end of the model, is also a bound on the regret.
    """

    def __init__(self, analysis: Analysis, stage: StageTrial, cut: float, least: float, clock: Clock) -> None:
        self.x, self.stage, self._least = stage.x, stage, least
        program, dual = analysis.program, dual_of(stage.stage.program)
        builder = Builder.like(program)
        columns = builder.columns(dual.n_columns, dual.low, dual.high)
        rows = np.append(0, builder.rows(dual.n_rows - 1, dual.row_low[1:], dual.row_high[1:]))
        builder.extend(program.terms)
        builder.extend(replace(dual.terms.with_columns(columns), row=rows[dual.terms.row]))
        self.rivals = Rivals(analysis, stage.x, builder.program(), cut, clock)

    @property
    def end(self) -> Found:
        return self.rivals.end

    @property
    def found(self) -> float:
        return math.inf if self.stage.found == math.inf else self.rivals.found

    @property
    def sure(self) -> float:
        return math.inf if self.stage.sure == math.inf else min(self.rivals.sure, self.stage.sure - self._least)

    def advance(self, clock: Clock) -> bool:
        is_open = self.stage.advance(clock.share(0.5))
        return self.stage.found < math.inf and (self.rivals.advance(clock) or is_open)


class TwoStageRegret:
    def __init__(self, analysis: Analysis, cut: float, engine: Engine, clock: Clock) -> None:
        self._analysis, self._cut, self._engine = analysis, cut, engine
        program, peaks = analysis.program, analysis.shapes.peaks()
        self._master = Master(program, analysis.stages.following(program.n_columns), peaks)
        self._regret = self._master.ceiling(1.0)
        value = float(np.nan_to_num(optimum(analysis, peaks, clock.share(0.1)).value, posinf=0))
        self._master.add_scenario(peaks, self._regret, value)
        best = pose(program, analysis.scenarios(cut, cut), clock, worst=False)
        best.advance(clock.share(0.1), None)
        self.size, self._least = abs(value), best.found.bound.value

    def propose(self, clock: Clock) -> Outcome:
        return self._master.solve(self._engine, clock)

    def trial(self, x: np.ndarray, clock: Clock) -> StageRivals:
        analysis, cut = self._analysis, self._cut
        stage = StageTrial(analysis, x, self._master.varies, [Aim((cut, cut), True, 1.0)], cut, clock)
        if stage.stage.program.discrete or not stage.stage.program.is_linear:
            raise FuzzyError(
                "The method 'regret' needs waiting variables that are continuous, in linear terms. Give rule='affine', "
                "or use the method 'necessity'."
            )
        return StageRivals(analysis, stage, cut, self._least, clock)

    def learn(self, trial: StageRivals) -> bool:
        (worst,) = trial.stage.ends
        if worst.p is not None and worst.value == math.inf:
            return self._master.add_scenario(np.asarray(worst.p), None)
        rival = trial.rivals.rival()
        return rival is not None and self._master.add_scenario(rival[0], self._regret, rival[1])
