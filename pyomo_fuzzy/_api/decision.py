"""Which plan to run: `decide`, `evaluate` and `price_of_safety`."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from .._common.errors import FuzzyError, UnprovenWarning, listing, warn
from .._common.names import NO_VALUES, Values
from .._decide.crisp import Workbench
from .._decide.judge import Judge
from .._decide.methods import MAX_MIN, ONE_MODEL, check_method
from .._numbers.levels import cut_keys
from .._reader.analysis import Analysis
from .._results.decision import Decision
from .._results.evaluation import Evaluation
from .._results.safety import PriceOfSafety
from .._solvers.clock import Clock
from .session import make_clock, make_engine, sense_of

_JUDGING_SECONDS = 30.0  # for the global solves that only entries inside nonlinear terms need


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

    "possibility", "necessity" and "credibility" take `level`, `objective` ("expected", "optimistic" or
    "pessimistic") and `objective_level`. "jimenez" takes `level`. "rank" takes `ranking` and
    `objective_ranking`. "zimmermann" takes `goal` and `tolerance`; "werners" and "tanaka" find their own.
    """
    options |= {} if level is None else {"level": level}
    check_method(method, options)
    bench = _workbench(model, solver, solver_options, make_clock(time_limit, 1 if method in ONE_MODEL else 30))
    decision = _decide(bench, Judge(bench.analysis), method, options, bench.clock)
    _warn(bench, [decision])
    return decision


def price_of_safety(
    model: Any,
    levels: Iterable[float] | None = None,
    *,
    solver: Any = None,
    solver_options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> PriceOfSafety:
    """The decision of the method "necessity", with its options, at each level: by default 0, 0.1, ..., 1."""
    if "level" in options:
        raise FuzzyError("price_of_safety has no option 'level'. Give levels, a list of them.")
    check_method("necessity", {"level": 0, **options})
    steps = [level for level, _ in cut_keys(levels, None)]
    bench = _workbench(model, solver, solver_options, make_clock(time_limit, len(steps)))
    judge, decisions = Judge(bench.analysis), []
    for done, level in enumerate(steps):
        share = bench.clock.share(1 / (len(steps) - done))
        decisions.append(_decide(bench, judge, "necessity", {"level": level, **options}, share))
    _warn(bench, decisions)
    return PriceOfSafety(bench.analysis.sources[0].component.name, sense_of(bench.analysis), tuple(decisions))


def evaluate(model: Any, plan: Any = None) -> Evaluation:
    """Judge a plan: its fuzzy objective, and the possibility and the necessity that each constraint holds.

    `plan` is a Decision, an End, or a mapping from variables or their names to values. With none, it is
    the values that the model's variables hold now.
    """
    analysis = Analysis(model)
    analysis.widest_scenarios([(0.0, 0.0)])
    x = _columns(analysis, model, plan)
    analysis.warn()
    evaluation = Judge(analysis).evaluate(x, Clock(budget=_JUDGING_SECONDS))
    if not evaluation.exact:
        warn("The range of a nonlinear term is not proven, so the plan may be judged too kindly.", UnprovenWarning)
    return evaluation


def _workbench(model: Any, solver: Any, solver_options: Any, clock: Clock) -> Workbench:
    analysis = Analysis(model)
    return Workbench(analysis, make_engine(analysis, solver, solver_options), clock)


def _decide(bench: Workbench, judge: Judge, method: str, options: dict[str, Any], clock: Clock) -> Decision:
    analysis = bench.analysis
    if method in MAX_MIN:
        outcome, level = MAX_MIN[method](bench, **options)
    else:
        recipe = ONE_MODEL[method](analysis, **options)
        outcome, level = bench.solve(recipe, clock)[0], recipe.level
    solution, evaluation, message = NO_VALUES, None, outcome.message
    if outcome.x is not None:
        x = outcome.x[: analysis.program.n_columns]
        solution = analysis.plan(x)
        evaluation = judge.evaluate(x, clock.within(_JUDGING_SECONDS))
    elif outcome.status == "infeasible" and not message:
        rows = (
            np.zeros(0, int)
            if outcome.weights is None
            else np.flatnonzero(outcome.weights[1 : len(bench.split.origin)]) + 1
        )
        named = dict.fromkeys(str(analysis.sources[row]) for row in bench.split.origin[rows][:6])
        message = (
            "no plan meets the rows"
            + ": the conflict is in " * bool(named)
            + ", ".join(named)
            + ", ..." * (len(rows) > 6)
        )
    return Decision(method, outcome.status, level, analysis.worth * outcome.value + 0.0, message, solution, evaluation)


def _warn(bench: Workbench, decisions: list[Decision]) -> None:
    for note in bench.notes:
        warn(note)
    for each in decisions:
        if not each.exact or (each.evaluation and not each.evaluation.exact):
            warn(f"The plan is not proven ({each.message or 'its evaluation is not'}).", UnprovenWarning)
            return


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
