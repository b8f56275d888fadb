"""The cuts of a model's optimal value."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from .._common.errors import UnprovenWarning, warn
from .._common.progress import progress
from .._ends import remote
from .._ends.sweep import Sweep
from .._numbers.levels import cut_keys
from .._results.end import End, falls_short
from .._results.result import Result
from .advice import INTERRUPTED
from .curve import Curve, first_levels
from .reading import name_and_sense, read, unread_cuts
from .session import Levels, check_workers, make_clock, make_job, pool_of, sense_of

_PLACED_CUTS = 30  # what the default budget reckons with when the levels are not known


def solve(
    model: Any,
    alpha: Levels = None,
    r: Levels = None,
    solver: Any = None,
    solver_options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    *,
    infeasible: str = "count",
    tol: float | None = None,
    gap: float | None = None,
    workers: int | None = None,
    executor: Any = None,
) -> Result:
    """Find how good and how bad the optimum can be at each (alpha, r)-cut. The model is left as it was.

    Entries of the objective are cut at `alpha`, and those of constraints and bounds at `r`. Each takes a
    level or several, and two sequences make a grid. The default is 0, 0.1, ..., 1, with r = alpha. With
    `tol` in their place, levels are added until `result.curve_error` is within `tol`. With ``tol=0`` the cuts
    are the exact breakpoints, for a linear model with only costs fuzzy or an LP with only limits fuzzy.

    `solver` is "highs", "piqp", "scip", "cyipopt", or any other Pyomo solver or its name; by default it
    is chosen by the class of each scenario. `time_limit` is in seconds, for the whole call.

    A scenario with no plan makes the worst end infinite. With ``infeasible="skip"`` it is left out.

    With `gap`, such as 0.01, work on an end stops once its bound is within that share of its value. Such an
    end is "unproven", and raises no warning.

    By default two ends are worked on at once, where that pays. `workers` is a number of local processes
    instead, where 1 means this thread alone. `executor` is any ``concurrent.futures`` executor, or a Dask Client.
    """
    keys = cut_keys(alpha, r) if tol is None else cut_keys(first_levels(tol, alpha, r), None)
    clock = make_clock(time_limit, 2 * (len(keys) if tol is None else _PLACED_CUTS))
    check_workers(workers, executor)
    if (analysis := read(model, clock)) is None:
        return _unread(model, keys)
    sweep = Sweep(make_job(analysis, keys, clock, solver, solver_options, infeasible, workers == 1, gap), keys)
    curve = Curve(analysis, sweep, tol)
    analysis.warn()
    notes, interrupted = [*analysis.notes, *analysis.link_notes], False
    if infeasible == "skip":
        notes.append("Scenarios that have no plan are left out of every range.")
    try:
        bar = progress(2 * len(keys) if tol is None else None, "end", lambda: _gap_text(sweep.greatest_gap()))
        with bar as tick, pool_of(workers, executor, 2 * len(keys)) as (pool, width):
            run: Callable = sweep.run if pool is None else partial(remote.run_on, pool, width, sweep)
            if tol is None:
                run(clock, tick)
            elif not curve.place_levels(clock, lambda clock: run(clock, tick)):
                notes.append(f"Time ran out before the curve was within tol = {tol:g}. Give a longer time_limit.")
                warn(notes[-1])
    except KeyboardInterrupt:
        clock.stop.set()
        interrupted = True
        for found in (found for ends in sweep.ends.values() for found in ends if found.stopped):
            found.message = INTERRUPTED
    cuts = curve.cuts(clock)
    notes += curve.shortfall(cuts)
    objective = analysis.sources[0].component.name
    result = Result(cuts, objective=objective, sense=sense_of(analysis), notes=notes, interrupted=interrupted)
    _warn_if_unproven(result)
    return result


def _unread(model: Any, keys: list[tuple[float, float]]) -> Result:
    objective, sense = name_and_sense(model)
    result = Result(unread_cuts(keys, sense), objective=objective, sense=sense)
    _warn_if_unproven(result)
    return result


def _gap_text(gap: float) -> str:
    return "" if not gap else "no bound yet" if gap == math.inf else f"gap {100 * gap:.3g}%"


def _looseness(end: End) -> float:
    """The end that is furthest from proven speaks for all: a gap that it suggests serves the others too."""
    gap = abs(end.bound / end.value - 1) if end.value else math.inf
    return math.inf if math.isnan(gap) else gap


def _warn_if_unproven(result: Result) -> None:
    unproven = [end for cut in result for end in (cut.lower, cut.upper) if falls_short(end)]
    if unproven:
        cause = INTERRUPTED if result.interrupted else max(unproven, key=_looseness).message
        warn(
            f"{len(unproven)} of {2 * len(result)} ends are not proven ({cause}). Each true end lies within its bound.",
            UnprovenWarning,
        )
