"""Which data make a cut wide."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._bounds.found import Found
from .._bounds.tangent import lagrangian_slope
from .._common.errors import FuzzyError, UnprovenWarning, warn
from .._common.names import Names
from .._common.progress import progress
from .._ends.sweep import Sweep
from .._numbers.levels import cut_key
from .._program.intervals import quiet
from .._program.program import Program
from .._reader.analysis import Analysis
from .._results.drivers import Sensitivity
from .._results.end import falls_short
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .advice import Advice
from .candidates import Candidates, Ends
from .halving import halve
from .reading import read_or_refuse
from .session import make_clock, make_cut, make_job


def sensitivity(
    model: Any,
    alpha: float = 0.0,
    r: float | None = None,
    *,
    shortlist: int = 25,
    solver: Any = None,
    solver_options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    infeasible: str = "count",
    gap: float | None = None,
) -> Sensitivity:
    """Rank the entries, and the whole Params, by how far a cut would narrow if they were known to be at their peaks.

    Multipliers give an estimate for each. The cut is then solved again for the `shortlist` most promising
    entries, and for as many Params. With integers, up to twice as many solves more seek drivers among the rest,
    by halving. The other options are those of `solve`.
    """
    if isinstance(shortlist, bool) or not isinstance(shortlist, int | np.integer) or shortlist < 0:
        raise FuzzyError(f"shortlist = {shortlist!r} is not a count. Give a whole number from 0 up.")
    key, clock = cut_key(alpha, r), make_clock(time_limit, 2 * shortlist)
    analysis = read_or_refuse(model, clock)
    base = Sweep(make_job(analysis, [key], clock, solver, solver_options, infeasible, gap=gap), [key])
    analysis.warn()
    base.run(clock.share(0.3))
    ends = base.ends[False][0], base.ends[True][0]
    if any(np.isnan(end.value) for end in ends):
        raise FuzzyError(
            f"The cut has an end with no value ({ends[0].message or ends[1].message}), so none can narrow."
        )

    members = np.flatnonzero(analysis.fuzzy)
    owners, owner = np.unique(np.searchsorted(analysis.entries.starts, members, "right") - 1, return_inverse=True)
    gains, promise = (each[..., members] for each in _estimates(analysis, base, ends, clock))
    entries = Candidates(ends, gains, promise, shortlist, members, np.arange(len(members)))
    totals = np.array([np.bincount(owner, each, len(owners)) for each in (*gains, promise)])
    params = Candidates(ends, totals[:2], totals[2], shortlist, members, owner)
    todo = [(candidates, k) for candidates in (params, entries) for k in candidates.chosen]
    # Where multipliers see every entry, one solve is enough to ask whether all the rest together matter.
    spare = 2 * shortlist if analysis.program.discrete else min(shortlist, 1)
    unfinished = [candidates for candidates in (params, entries) if spare and len(candidates.rest)]

    with progress(len(todo) + spare * len(unfinished), "cut") as tick:

        def solve_knowing(known: np.ndarray, share: Clock) -> Ends:
            nonlocal ends
            sweep = Sweep(replace(base.job, family=base.job.family.knowing(known)), [key], warm=base)
            sweep.run(share, name_conflicts=False)
            found = sweep.ends[False][0], sweep.ends[True][0]
            # A scenario of the narrower cut is one of the cut itself, and may beat that of an unproven end.
            ends = (_improved(ends[0], found[0]), _improved(ends[1], found[1]))
            tick()
            return found

        kept_back = len(unfinished) * spare / 4  # shares of the time: the shortlist matters more
        for done, (candidates, k) in enumerate(todo):
            alone = np.array([k])
            share = clock.share(1 / (len(todo) - done + kept_back))
            candidates.learn(alone, solve_knowing(candidates.entries_of(alone), share))
        for done, candidates in enumerate(unfinished):
            halve(candidates, solve_knowing, spare, clock.share(1 / (len(unfinished) - done)))
    entries.base = params.base = np.array([[end.value] for end in ends])
    entries.cap_by(params, owner)

    cut = make_cut(analysis, Advice(analysis, base.job), key, *ends)
    if falls_short(cut.lower) or falls_short(cut.upper):
        warn("The cut itself is not proven, so every narrowing is an estimate.", UnprovenWarning)
    names = Names.listed(name for name, _ in analysis.entries.components)
    return Sensitivity(
        analysis.sources[0].component.name,
        cut,
        entries.ranking(analysis.entries, members, analysis.worth, base.job.gap),
        params.ranking(names, owners, analysis.worth, base.job.gap),
    )


def _improved(end: Found, inner: Found) -> Found:
    no_plan_at_all = inner.value == np.inf and end.bound.value < np.inf
    return end if end.exact or no_plan_at_all else end.with_scenario_of(inner)


@quiet
def _estimates(analysis: Analysis, base: Sweep, ends: Ends, clock: Clock) -> tuple[np.ndarray, ...]:
    """How far each entry would move each end inwards, to first order, and how much it is worth a solve."""
    program, peaks, engine = analysis.program, analysis.shapes.peaks(), Engine()
    width = base.job.scenarios(base.keys[0]).width
    middle = base.job.engine().solve(program.at(peaks), clock.share(0.1))
    # An entry that is idle at an end, or lies inside its cut there, can still matter at the peaks.
    promise = np.abs(lagrangian_slope(program, peaks, middle.x, middle.weights, engine, clock)) * width
    promise = np.maximum(promise, np.abs(_relaxed_slope(program, peaks, engine, clock)) * width)
    gains, urgent = np.zeros((2, len(peaks))), np.zeros(len(peaks))
    for gain, end, inwards in zip(gains, ends, (1.0, -1.0), strict=True):
        p, x = np.asarray(end.p), None if end.x is None else np.asarray(end.x)
        slope = lagrangian_slope(program, p, x, end.weights, engine, clock)
        (gain if np.isfinite(end.value) else urgent)[:] += np.maximum(inwards * slope * (peaks - p), 0.0)
        if np.isfinite(end.value):
            gain[:] = np.maximum(gain, inwards * _relaxed_slope(program, p, engine, clock) * (peaks - p))
    promise = np.maximum(promise, gains.sum(axis=0))
    return gains, promise + (urgent > 0) * (1 + promise.max(initial=0)) * (1 + urgent / (urgent.max(initial=0) or 1))


def _relaxed_slope(program: Program, p: np.ndarray, engine: Engine, clock: Clock) -> np.ndarray:
    """With the integers held, a row that limits only them has no multiplier. With them relaxed, it has one."""
    if program.discrete:
        outcome = engine.solve(program.at(p).continuous(), clock.share(0.03))
        if outcome.x is not None:
            return lagrangian_slope(program, p, outcome.x, outcome.weights, engine, clock)
    return np.zeros(len(p))
