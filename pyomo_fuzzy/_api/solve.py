"""The cuts of a model's optimal value."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from .._common.errors import FuzzyError, UnprovenWarning, warn
from .._common.progress import progress
from .._ends import placing, remote
from .._ends.sweep import Sweep
from .._numbers.levels import cut_keys
from .._reader.analysis import Analysis
from .._results.end import End, falls_short
from .._results.result import Result
from .._solvers.clock import Clock
from .advice import INTERRUPTED, Advice
from .session import Levels, check_workers, make_clock, make_cut, make_job, pool_of, sense_of

_LEAST_TOL = 1e-4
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
    `tol` in their place, levels are added where the membership curve bends, until it is within `tol`.

    `solver` is "highs", "piqp", "scip", "cyipopt", or any other Pyomo solver or its name; by default it
    is chosen by the class of each scenario. `time_limit` is in seconds, for the whole call.

    A scenario with no plan makes the worst end infinite. With ``infeasible="skip"`` it is left out.

    With `gap`, such as 0.01, work on an end stops once its bound is within that share of its value. Such an
    end is "unproven", and raises no warning.

    By default two ends are worked on at once, where that pays. `workers` is a number of local processes
    instead, where 1 means this thread alone. `executor` is any ``concurrent.futures`` executor, or a Dask Client.
    """
    keys = cut_keys(alpha, r) if tol is None else cut_keys(_first_levels(tol, alpha, r), None)
    clock = make_clock(time_limit, 2 * (len(keys) if tol is None else _PLACED_CUTS))
    check_workers(workers, executor)
    analysis = Analysis(model)
    sweep = Sweep(make_job(analysis, keys, clock, solver, solver_options, infeasible, workers == 1, gap), keys)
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
            elif not _place_levels(sweep, tol, clock, lambda clock: run(clock, tick)):
                notes.append(f"Time ran out before the curve was within tol = {tol:g}. Give a longer time_limit.")
                warn(notes[-1])
    except KeyboardInterrupt:
        clock.stop.set()
        interrupted = True
        for found in (found for ends in sweep.ends.values() for found in ends if found.stopped):
            found.message = INTERRUPTED
    advice, ends = Advice(analysis, sweep.job), zip(sweep.keys, sweep.ends[False], sweep.ends[True], strict=True)
    cuts = [make_cut(analysis, advice, *each) for each in ends]
    objective = analysis.sources[0].component.name
    result = Result(cuts, objective=objective, sense=sense_of(analysis), notes=notes, interrupted=interrupted)
    _warn_if_unproven(result)
    return result


def _gap_text(gap: float) -> str:
    return "" if not gap else "no bound yet" if gap == math.inf else f"gap {100 * gap:.3g}%"


def _first_levels(tol: Any, alpha: Levels, r: Levels) -> list[float]:
    if isinstance(tol, bool) or not isinstance(tol, Real) or not _LEAST_TOL <= float(tol) <= 1:
        raise FuzzyError(f"tol = {tol!r} is not a tolerance on the membership. Give a number from {_LEAST_TOL} to 1.")
    if alpha is not None or r is not None:
        raise FuzzyError("tol places the levels itself. Give either tol, or alpha and r.")
    return placing.FIRST_LEVELS


def _place_levels(sweep: Sweep, tol: float, clock: Clock, run: Callable[[Clock], None]) -> bool:
    """Returns whether the tolerance was reached."""
    program = sweep.job.monotony.program
    while True:
        run(clock.share(0.4))
        levels = np.array(sweep.keys)[:, 0]
        order = np.argsort(levels)
        sides = np.array([[found.value for found in ends] for ends in sweep.ends.values()])
        more = placing.next_levels(levels[order], sides[:, order], tol, program.discrete)
        if not more or not clock.left(searching=False):
            run(clock)
            return not more
        sweep.add(cut_keys(more, None))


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
