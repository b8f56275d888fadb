"""From a model to its ends and back to the user's names: the steps that every entry point shares."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._bounds.found import Found
from .._bounds.monotony import Monotony
from .._bounds.proof import Key
from .._common.errors import FuzzyError
from .._common.names import NO_VALUES
from .._ends import remote
from .._ends.job import Job, default_budget
from .._program.tolerances import EXACT
from .._reader.analysis import Analysis
from .._results.end import Cut, End
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .advice import Advice

Levels = float | Iterable[float] | None


def make_clock(time_limit: Any, ends: int) -> Clock:
    if time_limit is None:
        return Clock(budget=default_budget(ends))
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise FuzzyError(f"time_limit = {time_limit!r} is not a time. Give a number of seconds, or None.")
    seconds = float(time_limit)  # searches end a little early, as solvers are slow to stop
    return Clock(seconds, seconds - min(0.06 * seconds, 2.0))


def make_job(
    analysis: Analysis,
    keys: list[Key],
    clock: Clock,
    solver: Any = None,
    solver_options: Any = None,
    infeasible: str = "count",
    one_core: bool = False,
    gap: Any = None,
) -> Job:
    _check_options(solver_options)
    check_gap(gap)
    if not isinstance(infeasible, str) or infeasible not in ("count", "skip"):
        raise FuzzyError(f"infeasible = {infeasible!r} is not a choice. Give 'count' or 'skip'.")
    monotony = Monotony(analysis.program, analysis.widest_scenarios(keys), clock.share(0.2))
    start = None if solver is None else analysis.start()
    # PIQP runs beside another thread only in a child, which a search cannot make once that thread is at work.
    skip = infeasible == "skip"
    threads = solver in (None, "highs") or (solver == "piqp" and not skip and monotony.settles_all)
    lanes = not one_core and threads and _cores() > 1
    return Job(monotony, analysis.family, solver, solver_options, start, skip, lanes, float(gap or 0), analysis.links)


def check_gap(gap: Any) -> None:
    if gap is not None and (isinstance(gap, bool) or not isinstance(gap, Real) or not 0 <= float(gap) < 1):
        raise FuzzyError(f"gap = {gap!r} is not a relative gap. Give a share from 0 to below 1, such as 0.01 for 1%.")


def check_workers(workers: Any, executor: Any) -> None:
    if workers is not None and (isinstance(workers, bool) or not isinstance(workers, Integral) or int(workers) < 1):
        raise FuzzyError(f"workers = {workers!r} is not a count. Give a whole number from 1 up, or None.")
    if executor is not None and not hasattr(executor, "submit"):
        raise FuzzyError(
            f"executor = {executor!r} has no submit(). Give a concurrent.futures executor or a Dask Client."
        )


@contextmanager
def pool_of(workers: int | None, executor: Any, tasks: int) -> Iterator[tuple[Any, int]]:
    """(where to run tasks, or None for here; how many at once). With an executor, `workers` says how many that runs."""
    if executor is not None:
        yield executor, workers or remote.width_of(executor)
    elif workers and workers > 1:
        with closing(remote.LocalPool(width := min(int(workers), tasks))) as pool:
            yield pool, width
    else:
        yield None, 1


def make_engine(analysis: Analysis, solver: Any, solver_options: Any) -> Engine:
    _check_options(solver_options)
    return Engine(solver, solver_options, analysis.start)


def _check_options(solver_options: Any) -> None:
    if solver_options is not None and not isinstance(solver_options, Mapping):
        raise FuzzyError(f"solver_options = {solver_options!r} is not a mapping. Give a dict of names and values.")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def sense_of(analysis: Analysis) -> str:
    return "minimize" if analysis.sign > 0 else "maximize"


def make_end(analysis: Analysis, found: Found, advice: Advice | None = None) -> End:
    found = _with_rounding(analysis, found)
    status = found.status
    message = {
        "optimal": "",
        "infeasible": _conflict(analysis, found),
        "unbounded": "the objective has no limit in this scenario",
    }.get(status, found.fault or found.message)
    if advice and status == "unproven":
        message = advice.message(found)
    return End(
        analysis.worth * found.value + 0.0,
        analysis.worth * found.bound.value + 0.0,
        status,
        message,
        NO_VALUES if found.p is None else analysis.scenario(found.p),
        NO_VALUES if found.x is None else analysis.plan(found.x),
        found.solver,
        found.bound.proof,
    )


def _with_rounding(analysis: Analysis, found: Found) -> Found:
    """A proof is about the program. Where reading has blurred the objective, the user's end is less sure."""
    blur = 0.0 if found.x is None or found.p is None else analysis.blur(found.p, found.x)
    if blur <= EXACT * max(abs(found.value), found.unit):
        return found
    bound = found.bound._replace(value=found.bound.value + (4 * blur if found.worst else -4 * blur))
    message = (
        f"the objective's squares cancel so far that rounding moves it by about {abs(analysis.worth) * blur:.1g}; "
        "measure their variables from an origin near their values"
    )
    return replace(found, bound=bound, message=message if found.exact else found.message)


def make_cut(analysis: Analysis, advice: Advice, key: Key, best: Found, worst: Found) -> Cut:
    ends = make_end(analysis, best, advice), make_end(analysis, worst, advice)
    return Cut(*key, *(ends if analysis.sign > 0 else (ends[1], ends[0])), sense_of(analysis))


def _conflict(analysis: Analysis, found: Found) -> str:
    if found.value != math.inf:
        return ""
    text = "this scenario has no plan" if found.worst else "no scenario has a plan"
    rows = np.zeros(0, int) if found.weights is None else np.flatnonzero(found.weights[1 : len(analysis.sources)]) + 1
    if not len(rows):
        return text
    uses = analysis.program.uses
    entries = np.unique(uses.entry[np.isin(uses.row, rows)])
    named = list(dict.fromkeys(str(analysis.sources[row]) for row in rows[:6]))
    text += f": the conflict is in {', '.join(named)}" + (f" and {len(rows) - 6:,} more" if len(rows) > 6 else "")
    return text + (f", through the {analysis.entry_listing(entries)}" if len(entries) else "")
