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
from .._reader.analysis import Analysis
from .._results.drivers import Sensitivity
from .._results.ranking import Ranking
from .._solvers.clock import Clock
from .._solvers.engine import Engine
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
) -> Sensitivity:
    """Rank the entries, and the whole Params, by how far a cut would narrow if they were known to be at their peaks.

    Multipliers give an estimate for each. The cut is then solved again for the `shortlist` most promising
    entries, and for as many Params. The other options are those of `solve`.
    """
    if isinstance(shortlist, bool) or not isinstance(shortlist, int | np.integer) or shortlist < 0:
        raise FuzzyError(f"shortlist = {shortlist!r} is not a count. Give a whole number from 0 up.")
    key, clock = cut_key(alpha, r), make_clock(time_limit, 2 * shortlist)
    analysis = Analysis(model)
    base = Sweep(make_job(analysis, [key], clock, solver, solver_options, infeasible), [key])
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
    entries = _Candidates(ends, gains, promise, shortlist)
    totals = np.array([np.bincount(owner, each, len(owners)) for each in (*gains, promise)])
    params = _Candidates(ends, totals[:2], totals[2], shortlist)
    todo = [(params, k, members[owner == k]) for k in params.chosen]
    todo += [(entries, k, members[k : k + 1]) for k in entries.chosen]
    with progress(len(todo), "cut") as tick:
        for done, (candidates, k, known) in enumerate(todo):
            sweep = Sweep(replace(base.job, family=base.job.family.knowing(known)), [key], warm=base)
            sweep.run(clock.share(1 / (len(todo) - done)), name_conflicts=False)
            found = sweep.ends[False][0], sweep.ends[True][0]
            candidates.settle(k, *found)
            # A scenario of the narrower cut is one of the cut itself, and may beat that of an unproven end.
            ends = (_improved(ends[0], found[0]), _improved(ends[1], found[1]))
            tick()
    entries.base = params.base = np.array([[end.value] for end in ends])
    entries.cap(params, owner)

    cut = make_cut(analysis, key, *ends)
    if not (cut.lower.exact and cut.upper.exact):
        warn("The cut itself is not proven, so every narrowing is an estimate.", UnprovenWarning)
    names = Names.listed(name for name, _ in analysis.entries.components)
    rankings = entries.ranking(analysis.entries, members, analysis.worth), params.ranking(names, owners, analysis.worth)
    return Sensitivity(analysis.sources[0].component.name, cut, *rankings)


def _improved(end: Found, inner: Found) -> Found:
    no_plan_at_all = inner.value == np.inf and end.bound.value < np.inf
    return end if end.exact or no_plan_at_all else end.with_scenario_of(inner)


@quiet
def _estimates(analysis: Analysis, base: Sweep, ends: tuple[Found, Found], clock: Clock) -> tuple[np.ndarray, ...]:
    """How far each entry would move each end inwards, to first order, and how much it is worth a solve."""
    program, peaks, engine = analysis.program, analysis.shapes.peaks(), Engine()
    width = base.job.scenarios(base.keys[0]).width
    middle = base.job.engine().solve(program.at(peaks), clock.share(0.1))
    # An entry that is idle at an end, or lies inside its cut there, can still matter at the peaks.
    promise = np.abs(lagrangian_slope(program, peaks, middle.x, middle.weights, engine, clock)) * width
    gains, urgent = np.zeros((2, len(peaks))), np.zeros(len(peaks))
    for gain, end, inwards in zip(gains, ends, (1.0, -1.0), strict=True):
        p, x = np.asarray(end.p), None if end.x is None else np.asarray(end.x)
        slope = lagrangian_slope(program, p, x, end.weights, engine, clock)
        (gain if np.isfinite(end.value) else urgent)[:] += np.maximum(inwards * slope * (peaks - p), 0.0)
    promise = np.maximum(promise, gains.sum(axis=0))
    return gains, promise + (urgent > 0) * (1 + promise.max(initial=0)) * (1 + urgent / (urgent.max(initial=0) or 1))


class _Candidates:
    """The best and the worst end for each of some candidates: estimates, until `settle` replaces them."""

    def __init__(self, ends: tuple[Found, Found], gains: np.ndarray, promise: np.ndarray, shortlist: int) -> None:
        self.base, self._exact = np.array([[end.value] for end in ends]), all(end.exact for end in ends)
        self._noise = 1e-7 * np.abs(np.nan_to_num(self.base, posinf=0, neginf=0)).max(initial=ends[0].unit)
        width, total = self.base[1, 0] - self.base[0, 0] if ends[0].value < ends[1].value else 0.0, gains.sum(axis=0)
        shrink = np.divide(width, total, out=np.ones(len(total)), where=total > width)
        self.values = self.base + np.array([[1.0], [-1.0]]) * gains * shrink
        self.estimate = np.ones(len(promise), bool)
        self.chosen = np.argsort(-promise, kind="stable")[:shortlist].tolist()

    def settle(self, k: int, best: Found, worst: Found) -> None:
        if not np.isnan([best.value, worst.value]).any():
            self.values[:, k] = best.value, worst.value
            self.estimate[k] = not (self._exact and best.exact and worst.exact)

    def cap(self, wholes: "_Candidates", owner: np.ndarray) -> None:
        """Knowing one entry narrows a cut no more than knowing its whole Param does."""
        at = self.estimate & ~wholes.estimate[owner]
        self.values[0, at] = np.minimum(self.values[0], wholes.values[0, owner])[at]
        self.values[1, at] = np.maximum(self.values[1], wholes.values[1, owner])[at]

    @quiet
    def ranking(self, names: Names, members: np.ndarray, worth: float) -> Ranking:
        moved = np.nan_to_num((self.values - self.base) * [[1.0], [-1.0]], posinf=np.inf)
        narrowing = abs(worth) * np.where(moved > self._noise, moved, 0.0).sum(axis=0)
        return Ranking(names, members, np.vstack((narrowing, np.sort(worth * self.values, axis=0))), self.estimate)
