"""Turning a fuzzy model into the crisp model of one scenario."""

import sys
import threading
from itertools import filterfalse
from typing import Any

import numpy as np
from pyomo.core import Param

from .._common.errors import FuzzyError, UnprovenWarning, warn
from .._ends.sweep import Sweep
from .._modeling import internals, outside
from .._modeling.cut import chosen_cut
from .._modeling.links import links_of
from .._modeling.watch.params import settle_formulas
from .._reader.analysis import BLOCKS, Analysis, idle_value
from .session import make_clock, make_job
from .ties import pin_ties

_DEEP_STACK, _DEEP_CALLS = 512 * 2**20, 1_000_000


def end_scenario(analysis: Analysis, model: Any, upper: bool, options: dict[str, Any]) -> np.ndarray:
    """The scenario that reaches one end of a cut. For a monotone model that takes no solve."""
    key, worst = chosen_cut(model, options.get("alpha"), options.get("r")), upper == (analysis.sign > 0)
    clock = make_clock(options.get("time_limit"), 1)
    job = make_job(analysis, [key], clock, infeasible=options.get("infeasible", "count"))
    _, scenarios = job.monotony.narrow(job.scenarios(key), worst)
    if scenarios.is_point and not (job.skip and worst):
        return scenarios.low
    sweep = Sweep(job, [key], sides=(worst,))
    sweep.run(clock)
    (found,), where = sweep.ends[worst], f"{'upper' if upper else 'lower'} end at alpha = {key[0]:g}, r = {key[1]:g}"
    if found.p is None:
        raise FuzzyError(f"No scenario was found for the {where} ({found.message}). Give a longer time_limit.")
    if not found.exact:
        warn(
            f"The {where} is not proven ({found.message}). This model's optimum is {analysis.worth * found.value:g}, "
            f"and the end lies between that and {analysis.worth * found.bound.value:g}.",
            UnprovenWarning,
        )
    return np.asarray(found.p)


def check_self_contained(analysis: Analysis, model: Any) -> None:
    for param in filterfalse(outside.is_outside, analysis.params):
        block = param.parent_block()
        while block is not None and block is not model:
            block = block.parent_block()
        if block is None:
            raise FuzzyError(
                f"FuzzyParam '{param.name}' lies outside '{model.name}', which uses it. "
                "Transform the model that holds both."
            )


def make_crisp(analysis: Analysis, model: Any, p: np.ndarray) -> None:
    """Replace each FuzzyParam by a stock mutable Param that holds the scenario."""
    values, names = p.tolist(), analysis.entries
    params = outside.copied_into(model, analysis.params, pin_ties(analysis, p))
    for param, (_, indices), start in zip(params, names.components, names.starts, strict=False):
        chosen = dict(zip(indices, values[start : start + len(indices)], strict=True))
        held = zip(internals.stored(param), internals.stored_values(param), strict=True)
        internals.make_stock(param, [chosen.get(index, old) for index, old in held])
    for link in list(links_of(model, around=False)):
        link.deactivate()
    settle_formulas(model.component_objects(Param, descend_into=BLOCKS))
    prepare_for_saving(analysis, model)


def prepare_for_saving(analysis: Analysis, model: Any) -> None:
    """`pyomo solve` saves values only into a solution that exists, and fails on a variable that has none."""
    for var in analysis.idle_variables():
        if var.value is None:
            var.set_value(idle_value(var), skip_validation=True)
    if hasattr(model, "solutions") and not len(model.solutions):
        model.solutions.add_solution(internals.empty_solution(), None)


def clone(model: Any) -> Any:
    """Pyomo copies expressions by recursion, and on a deep one it logs an error and drops the field."""
    done: list[Any] = []

    def work() -> None:
        try:
            done.append(model.clone())
        except Exception as error:
            done.append(error)

    calls, size = sys.getrecursionlimit(), threading.stack_size(_DEEP_STACK)
    try:
        sys.setrecursionlimit(max(calls, _DEEP_CALLS))
        thread = threading.Thread(target=work, daemon=True)
        thread.start()
        threading.stack_size(size)
        thread.join()
    finally:
        threading.stack_size(size)
        sys.setrecursionlimit(calls)
    if isinstance(done[0], Exception):
        raise done[0]
    return done[0]
