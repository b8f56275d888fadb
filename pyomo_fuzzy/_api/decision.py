"""Which plan to run: `decide` and `evaluate`."""

import math
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from .._bounds.found import Bound, Found
from .._common.errors import FuzzyError, UnprovenWarning, listing, warn
from .._common.names import NO_VALUES, Values
from .._decide.appraisal import Appraiser
from .._decide.choose import Choice, Chooser
from .._decide.methods import ONE_MODEL, check_method
from .._decide.response import Response
from .._decide.view import View
from .._reader.analysis import Analysis
from .._results.decision import Decision
from .._results.end import End
from .._results.evaluation import Evaluation
from .._solvers.clock import Clock
from .reading import read, unread_decisions
from .session import make_clock, make_end, make_engine

_JUDGING_SECONDS = 30.0  # for the solves that waiting variables, and entries inside nonlinear terms, need
_ADVISING_SECONDS = 20.0
_CHOOSING = 0.75  # of a time limit, where variables wait: judging such a plan takes solves too
_MOST_NAMED = 6


def decide(
    model: Any,
    method: str,
    level: float | None = None,
    *,
    solver: Any = None,
    solver_options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> Decision:
    """Choose one plan before the data are known. The model is left as it was.

    "possibility", "necessity" and "credibility" take `level`, `objective` ("expected", "likely", "optimistic" or
    "pessimistic") and `objective_level`. "regret", "jimenez" and "stratified" take `level`. "rank" takes `ranking` and
    `objective_ranking`. "zimmermann" takes `goal` and `tolerance`; "werners" and "tanaka" find their own.

    Variables that `recourse` marks wait for the data under "necessity", "credibility" and "regret". Their `rule` is
    "exact", for any function of the data, or "affine". The default is "exact" if each of them sees all the entries.

    The exact rule alternates the best plan for the scenarios met so far with that plan's worst end, so it is proven as
    far as that end is. An affine rule does not follow an entry that multiplies a waiting variable and can only harm one
    way: that is taken at its worst. `fuzzy.necessity` can write the crisp model of an affine rule.

    Methods that promise nothing of an equality, and "necessity" at level 0 with the expected objective, read a row that
    defines a variable as any other. `solution` then has its value from that crisp model, and ``at({})`` the one at the
    peaks.

    Three methods of R's FuzzyLP are rankings. In its source the first two count `alpha` from the core outwards.

    `FOLP.multiObj` is ``lambda c: sum(c.cut(1 - alpha)) / 2``.

    `FOLP.interv` is ``lambda c: w1 * c.cut(1 - alpha)[0] + (1 - w1) * sum(c.cut(1 - alpha)) / 2``.

    `FOLP.posib` is ``lambda c: w1 * c.cut(0)[0] + (1 - w1) * c.cut(0)[1]``.
    """
    options |= {} if level is None else {"level": level}
    check_method(method, options)
    clock = make_clock(time_limit, 1 if method in ONE_MODEL else 30)
    if (analysis := read(model, clock, with_stages=True)) is None:
        return unread_decisions(model, method, [options.get("level")])[0]
    decider = Decider(analysis, solver, solver_options, clock, time_limit is not None)
    decision = decider.decide(method, options, clock)
    decider.warn([decision])
    return decision


def evaluate(model: Any, plan: Any = None) -> Evaluation:
    """Judge a plan: its fuzzy objective, and the possibility and the necessity that each constraint holds.

    `plan` is a Decision, an End, or a mapping from variables or their names to values. With none, it is
    the values that the model's variables hold now. Variables that wait for the data, or that an equality defines,
    adjust to each scenario, and need no value.

    If some waiting variables do not see all the entries, a Decision is judged by its own affine rules. Any other plan
    gets the rules that hold at the highest necessity, and of those the ones with the best expected objective.
    """
    analysis, view = Analysis(model, with_stages=True), None
    analysis.widest_scenarios([(0.0, 0.0)])
    x, response = _columns(analysis, model, plan), getattr(plan, "_response", None)
    if isinstance(response, Response) and response.has_rules_for(analysis):
        x, view = response.x, View.of(analysis, response.sees)
    analysis.warn()
    evaluation = Appraiser(analysis).appraise(x, Clock(budget=_JUDGING_SECONDS), view).evaluation
    if not evaluation.exact:
        warn("The evaluation is not proven, so the plan may be judged too kindly.", UnprovenWarning)
    return evaluation


class Decider:
    """The decisions of one analysis. In a `series`, only the first level with no plan seeks the highest with one."""

    def __init__(
        self, analysis: Analysis, solver: Any, solver_options: Any, clock: Clock, is_limited: bool, series: bool = False
    ) -> None:
        self._analysis, self._appraiser, self._is_limited = analysis, Appraiser(analysis), is_limited
        self._chooser = Chooser(analysis, make_engine(analysis, solver, solver_options), clock, always=series)
        self._highest: tuple[float | None, bool] | None = None

    def decide(self, method: str, options: dict[str, Any], clock: Clock) -> Decision:
        analysis, is_regret = self._analysis, method == "regret"
        own = clock.share(_CHOOSING) if self._is_limited and analysis.stages.needs_a_rule else clock
        choice = self._chooser.choose(method, options, own)
        outcome, worth = choice.outcome, abs(analysis.worth) if is_regret else analysis.worth
        floor = outcome.value if outcome.status in ("infeasible", "unbounded") else outcome.floor
        decision = Decision(
            method, outcome.status, choice.level, worth * outcome.value + 0.0, outcome.message, NO_VALUES, None,
            worth * (max(floor, 0.0) if is_regret else floor) + 0.0, choice.rule,
        )  # fmt: skip
        if outcome.x is not None:
            decision = self._with_plan(decision, choice, clock)
        elif outcome.status == "infeasible" and not outcome.message:
            decision = self._with_advice(decision, choice, options, clock)
        notes = [*dict.fromkeys(self._chooser.notes[len(analysis.notes) :]), *analysis.link_notes]
        if choice.rule == "exact" and choice.promise and choice.promise.objective == "expected" and decision.evaluation:
            notes.append("The expected objective and its bound are by the trapezoid rule, with levels 0.1 apart.")
        return replace(decision, notes=tuple(notes))

    def warn(self, decisions: list[Decision]) -> None:
        for note in dict.fromkeys(self._chooser.notes):
            warn(note)
        for each in decisions:
            if not each.exact or (each.evaluation and not each.evaluation.exact):
                warn(f"The plan is not proven ({each.message or 'its evaluation is not'}).", UnprovenWarning)
                return

    def _with_plan(self, decision: Decision, choice: Choice, clock: Clock) -> Decision:
        analysis, view, is_regret = self._analysis, choice.view, decision.method == "regret"
        assert choice.outcome.x is not None
        x = choice.outcome.x[: (view.analysis if view else analysis).program.n_columns]
        gain = self._chooser.worth_of_waiting(choice, is_regret, clock.within(min(clock.left() / 4, _ADVISING_SECONDS)))
        promise = choice.promise if choice.holds else None
        evaluation, response, worst = self._appraiser.appraise(x, clock.within(_JUDGING_SECONDS), view, promise)
        # A method that lets nothing follow the data keeps the values of its own crisp model.
        at_peaks = response.columns_at(analysis.shapes.peaks(), Clock(budget=1.0)) if view or choice.rule else None
        if is_regret and choice.worst:
            end: End | None = _regret_end(analysis, choice.worst, response)
        else:
            worst = choice.worst or worst
            end = None if worst is None else make_end(analysis, worst)
        return replace(
            decision,
            solution=analysis.plan(x[: analysis.program.n_columns] if at_peaks is None else at_peaks),
            evaluation=evaluation,
            worst=end,
            waiting_worth=None if gain is None else abs(analysis.worth) * gain,
            _response=response,
        )

    def _with_advice(self, decision: Decision, choice: Choice, options: dict[str, Any], clock: Clock) -> Decision:
        named = list(dict.fromkeys(map(str, choice.conflict)))
        message = "no plan meets the rows" + ": the conflict is in " * bool(named) + ", ".join(named[:_MOST_NAMED])
        message += ", ..." * (len(named) > _MOST_NAMED)
        if "level" not in options or decision.method == "stratified":
            return replace(decision, message=message)
        share = clock.within(min(clock.left(), math.inf if self._is_limited else _ADVISING_SECONDS))
        level, is_highest = self._highest = self._highest or self._chooser.highest_level(
            decision.method, options, share
        )
        if level is not None:
            message += f"; the highest level with a plan is {'' if is_highest else 'at least '}{level:g}"
        elif is_highest:
            message += "; no level has a plan"
        if choice.promise and not self._analysis.stages.sees:
            message += "; variables that can wait for the data may help (pf.recourse)"
        return replace(decision, message=message, highest_level=level)


def _regret_end(analysis: Analysis, found: Found, response: Response) -> End:
    """The search for a rival has the regret with its sign turned, and the rival as its plan."""
    x = None if found.p is None else response.columns_at(found.p, Clock(budget=1.0))
    turned = replace(found, worst=True, value=-found.value, bound=Bound(-found.bound.value, found.bound.proof), x=x)
    end = make_end(analysis, turned)
    return replace(end, value=analysis.sign * end.value + 0.0, bound=analysis.sign * end.bound + 0.0)


def _columns(analysis: Analysis, model: Any, plan: Any) -> np.ndarray:
    """The plan as the values of the program's columns. A fixed variable keeps its own value."""
    plan, variables = getattr(plan, "solution", plan), analysis.variables
    if plan is None:
        values, remedy = [var.value for var in variables], "Solve or load the model first, or give a plan."
    elif not isinstance(plan, Mapping):
        raise FuzzyError(f"plan = {plan!r:.60} is not a plan. Give a Decision, an End, or a dict by variable name.")
    else:
        given = plan if isinstance(plan, Values) else {_name(key): value for key, value in plan.items()}
        if unknown := [name for name in given if name not in analysis.plan_layout[0].position]:
            raise FuzzyError(f"Model '{model.name}' has no variable {listing(unknown)}. Name each one as in 'x[1]'.")
        values, remedy = [given.get(var.name) for var in variables], "Give every variable a number."
    for column in analysis.booleans.gates:
        values[column] = 0.0
    at_rest = analysis.units.plan(np.clip(0.0, analysis.program.low, analysis.program.high))
    for column in (k for k in (*analysis.stages.sees, *analysis.stages.defined) if values[k] is None):
        values[column] = at_rest[column]
    bad = [
        var.name
        for var, value in zip(variables, values, strict=True)
        if not (isinstance(value, Real) and math.isfinite(value))
    ]
    if bad:
        raise FuzzyError(f"The plan has no finite value for {listing(bad)}. {remedy}")
    analysis.booleans.settle(x := np.array(values, float))
    return analysis.units.columns(x)


def _name(key: Any) -> str:
    return key if isinstance(key, str) else str(getattr(key, "name", key))
