"""From a method and its options to a plan. This is where the variables that follow the data are given their way."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._bounds.found import Found
from .._common.errors import FuzzyError, listing
from .._program.feasibility import without_objective
from .._program.held import rows_with
from .._program.tolerances import EXACT
from .._reader.analysis import Analysis
from .._reader.reader import Source
from .._solvers.clock import Clock
from .._solvers.engine import Engine, Outcome
from .crisp import FuzzyEquality, Workbench, refuse_equality
from .loop import alternate
from .methods import LOOPS, ONE_MODEL, SEVERAL_MODELS
from .necessity import necessity
from .recipe import Promise, Recipe
from .regret import FixedRegret, TwoStageRegret
from .two_stage import TwoStage
from .view import Products, View

_STEPS = 10**5  # the highest level with a plan is found to five decimals


@dataclass
class Choice:
    """The plan of `outcome` has the columns of `view`, if there is one, and else the model's.

    `conflict` are the rows that no plan meets. `worst` is the end that the method itself has proven of the plan.
    """

    outcome: Outcome
    level: float | None
    conflict: list[Source]
    promise: Promise | None = None
    rule: str = ""
    view: View | None = None
    worst: Found | None = None
    holds: bool = False  # whether the plan is proven to keep its promise


class Chooser:
    """`notes` gathers what the user should know.

    Defined variables follow the data where a cut would otherwise be refused. With `always`, they do so in every cut,
    so that all the levels of a series have the same objective.
    """

    def __init__(self, analysis: Analysis, engine: Engine, clock: Clock, always: bool = False) -> None:
        self.analysis, self._engine, self._clock, self._always = analysis, engine, clock, always
        analysis.widest_scenarios([(0.0, 0.0)])  # a plan is judged at every level
        self.notes = list(analysis.notes)

    @cached_property
    def _bench(self) -> Workbench:
        return Workbench(self.analysis, self._engine, self._clock, self.notes)

    def choose(self, method: str, options: dict[str, Any], clock: Clock) -> Choice:
        if method == "stratified" and self.analysis.stages.definitions:
            view = View.of(self.analysis, {})
            bench = Workbench(view.analysis, self._engine, self._clock, self.notes)
            outcome, level = SEVERAL_MODELS[method](bench, **options)
            outcome.x = None if outcome.x is None else view.followers.plan_at(outcome.x, self.analysis.shapes.peaks())
            return Choice(outcome, level, [])
        if method in SEVERAL_MODELS:
            outcome, level = SEVERAL_MODELS[method](self._bench, **options)
            return Choice(outcome, level, self._bench.conflict(outcome))
        recipe = (ONE_MODEL | LOOPS)[method](self.analysis, **options)
        return self.by_recipe(recipe, method == "regret", clock)

    def by_recipe(self, recipe: Recipe, is_regret: bool, clock: Clock) -> Choice:
        rule = self.rule_of(recipe)
        if rule == "exact":
            return self._two_stage(recipe, is_regret, clock)
        bench, view = self.bench_for(recipe)
        if not is_regret:
            outcome, worst = bench.solve(recipe, clock)[0], None
        else:
            terms = (view.analysis if view else self.analysis).program.terms
            outcome, trial = alternate(FixedRegret(self.analysis, bench, terms[terms.row == 0], recipe), clock)
            worst = trial.end if trial else None
        return Choice(outcome, recipe.level, bench.conflict(outcome), recipe.promise, rule, view, worst, True)

    def rule_of(self, recipe: Recipe) -> str:
        """ "exact" or "affine", or "" if no variable needs a rule."""
        stages, promise = self.analysis.stages, recipe.promise
        if promise is None or not stages.needs_a_rule or not self._follows(recipe):
            return ""
        for column in (k for k, seen in stages.sees.items() if seen is not None and promise.rule == "exact"):
            raise FuzzyError(
                f"rule='exact' needs every waiting variable to see all the entries, and "
                f"'{self.analysis.variables[column].name}' sees only some. Give rule='affine', or leave out sees=."
            )
        return promise.rule or ("exact" if stages.is_two_stage else "affine")

    def _follows(self, recipe: Recipe) -> bool:
        stages, program, (low, high) = self.analysis.stages, self.analysis.program, recipe.rows.box
        if recipe.promise is None or stages.is_static:
            return recipe.promise is not None and recipe.promise.is_clipped
        in_equality = (program.row_low == program.row_high)[program.uses.row]
        entries, shapes = program.uses.entry[in_equality], self.analysis.shapes
        if self._always or stages.sees or recipe.objective is not None or (low < high)[entries].any():
            return True
        if not np.allclose(np.mean(shapes.mean_cut(), axis=0)[entries], low[entries], rtol=EXACT, atol=0):
            self.notes.append(
                "At this level the equalities have their entries at the peaks, and so has the objective wherever it "
                "uses a variable that they define. At any higher level it is the expected one."
            )
        return False

    def bench_for(self, recipe: Recipe, keeps: bool = False) -> tuple[Workbench, View | None]:
        """(where a recipe's one crisp model is built, the view in which its plan is judged or, if `keeps`, written)."""
        if not self._follows(recipe):
            return self._bench, None
        assert recipe.promise is not None
        analysis, products, promise = self.analysis, Products(self.analysis), recipe.promise
        sees, floor = products.sees(), np.zeros(len(analysis.entries))
        if held := [analysis.variables[k].name for k in analysis.stages.sees if k not in sees]:
            self.notes.append(
                f"An affine rule cannot move {listing(held)}, which must be whole or lie in an SOS constraint. They "
                "are fixed beforehand. With no sees=, rule='exact' lets them wait."
            )
        if analysis.stages.needs_a_rule or promise.is_clipped:
            floor[analysis.in_rows | np.isin(np.arange(len(floor)), np.concatenate([[], *sees.values()]))] = promise.cut
        view, program = View.of(analysis, sees, keeps=keeps), analysis.program
        if products.steady.any():
            expected = np.mean(analysis.shapes.mean_cut_from(floor), axis=0)
            program = products.settled(recipe.with_floor(analysis, floor), expected)
            if recipe.objective is None and len(unsure := np.flatnonzero(products.steady & analysis.in_objective)):
                self.notes.append(
                    "The expected objective is approximate, since variables that follow the data are multiplied by "
                    f"the {analysis.entry_listing(unsure)}. The evaluation has the true one."
                )
        solved = view.for_solving(analysis, program, analysis.scenarios(promise.cut, promise.cut), keeps)
        free = rows_with(
            solved.analysis.program, np.isin(np.arange(solved.analysis.program.n_columns), list(solved.sees))
        )
        return Workbench(solved.analysis, self._engine, self._clock, self.notes, floor, free), solved if keeps else view

    def _two_stage(self, recipe: Recipe, is_regret: bool, clock: Clock) -> Choice:
        analysis, promise, program = self.analysis, recipe.promise, self.analysis.program
        assert promise is not None
        uses, cut = program.uses, analysis.scenarios(promise.cut, promise.cut)
        fixed = (program.row_low == program.row_high) & ~rows_with(
            program, analysis.stages.following(program.n_columns)
        )
        for k in np.flatnonzero(fixed[uses.row] & (cut.open & ~cut.coupled)[uses.entry])[:1]:
            refuse_equality(analysis, uses.row[k], uses.entry[k])
        if is_regret:
            outcome, rivals = alternate(TwoStageRegret(analysis, promise.cut, self._engine, clock), clock)
            worst, trial = (rivals.end, rivals.stage) if rivals else (None, None)
        else:
            game = TwoStage(analysis, promise, self._engine)
            outcome, trial = alternate(game, clock, game.first_plan(clock.share(0.3)))
            worst = trial.ends[0] if trial and promise.objective == "pessimistic" else None
        rows = np.zeros(0, int) if outcome.weights is None else np.flatnonzero(outcome.weights[1:]) + 1
        conflict, holds = [analysis.sources[row] for row in rows], trial is not None and trial.sure < math.inf
        return Choice(outcome, recipe.level, conflict, promise, "exact", None, worst, holds)

    def highest_level(self, method: str, options: dict[str, Any], clock: Clock) -> tuple[float | None, bool]:
        """(the highest level below that of the options at which a plan is found, whether all higher ones have none).

        A higher level asks more of the rows in every method that takes one, so halving finds it.
        """
        program, method = without_objective(self.analysis.program), "necessity" if method == "regret" else method
        sources = self.analysis.sources + self.analysis.sources[:1] * (program.n_rows - len(self.analysis.sources))
        chooser = Chooser(self.analysis.with_program(program, sources), self._engine, clock, self._always)
        kept = {} if method == "jimenez" else {"objective": "likely", "rule": options.get("rule")}
        has_plan, has_none, step = -1, math.ceil(options["level"] * _STEPS), 0
        while has_none - has_plan > 1:
            status = chooser.choose(method, {**kept, "level": step / _STEPS}, clock.share(0.5)).outcome.status
            if status not in ("optimal", "infeasible") or not clock.left():
                return None if has_plan < 0 else has_plan / _STEPS, False
            has_plan, has_none = (step, has_none) if status == "optimal" else (has_plan, step)
            step = (has_plan + has_none) // 2
        return None if has_plan < 0 else has_plan / _STEPS, True

    def worth_of_waiting(self, choice: Choice, is_regret: bool, clock: Clock) -> float | None:
        """How much worse the best plan is in which nothing waits: inf if there is none, and None if that is unknown."""
        analysis, promise = self.analysis, choice.promise
        if (
            promise is None
            or analysis.stages.circular
            or not analysis.stages.sees
            or choice.outcome.status != "optimal"
        ):
            return None
        fixed = Chooser(analysis.with_stages(analysis.stages._replace(sees={})), self._engine, clock, always=True)
        level = None if promise.objective in ("expected", "likely") else promise.objective_cut
        recipe = necessity(analysis, 1 - promise.cut, promise.objective, level)
        recipe = recipe._replace(promise=promise._replace(rule=None, is_clipped=True))
        try:
            outcome = fixed.by_recipe(recipe, is_regret, clock).outcome
        except FuzzyEquality:
            return math.inf
        is_comparable = outcome.proven and (len(fixed.notes) == len(analysis.notes) or outcome.status == "infeasible")
        return max(outcome.value - choice.outcome.value, 0.0) if is_comparable else None
