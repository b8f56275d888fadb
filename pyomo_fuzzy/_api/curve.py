"""The cuts of a sweep with what is proven between them, and the placing of levels for `tol`.

A new level goes where the chords of neighbouring levels cross, which finds a breakpoint in a few solves. That adapts
the method of Eisner and Severance (1976). A step that mixtures bound is halved. A distance below both 1e-9 of the
values and 1e-7 of the width counts as none.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from .._ends import placing
from .._ends.curvature import Bend, Curvature
from .._ends.sweep import Sweep
from .._numbers.levels import MOST_CUTS, cut_keys
from .._reader.analysis import Analysis
from .._results.bands import Bands, have_values, lines
from .._results.end import Between, Cut
from .._solvers.clock import Clock
from .advice import Advice
from .session import Levels, make_cut

JUMPS = "The curve jumps, or is very steep,"  # how the note on that begins
_LEAST_TOL = 1e-4
_MOST_KNOTS = 20  # the corners of fuzzy numbers that are worth a level each, unless every breakpoint is asked for


def first_levels(tol: Any, alpha: Levels, r: Levels) -> list[float]:
    if isinstance(tol, bool) or not isinstance(tol, Real) or not (tol == 0 or _LEAST_TOL <= float(tol) <= 1):
        raise FuzzyError(
            f"tol = {tol!r} is not a tolerance on the curve. Give a number from {_LEAST_TOL} to 1, or 0 for the "
            "breakpoints of a linear model."
        )
    if alpha is not None or r is not None:
        raise FuzzyError("tol places the levels itself. Give either tol, or alpha and r.")
    return placing.FIRST_LEVELS


class Curve:
    """`tol` is None where the user has given the levels."""

    def __init__(self, analysis: Analysis, sweep: Sweep, tol: float | None) -> None:
        self._analysis, self._sweep, self._tol = analysis, sweep, tol
        self._advice, self._given = Advice(analysis, sweep.job), len(sweep.keys)
        # Curvature would cost a large model a pass over its data for each end, so there it must be asked for.
        self._curvature = None if tol is None and sweep.job.is_large else Curvature(sweep.job)
        # Nor is a grid's diagonal worth the bound for a fuzzy matrix, which may cost more than all the solves.
        if self._curvature and self._curvature.has_fuzzy_matrix and any(alpha != r for alpha, r in sweep.keys):
            self._curvature = None
        if self._curvature is None or tol is None:
            return
        if tol == 0 and (cause := self._curvature.why_not_straight):
            raise FuzzyError(
                f"tol = 0 asks for exact breakpoints, but the ends may not be made of straight pieces: {cause}. "
                "It needs a linear model with only costs fuzzy, or an LP with only limits fuzzy. "
                "Give a tol such as 0.01."
            )
        if tol == 0 and sweep.job.gap:
            raise FuzzyError("tol = 0 asks for exact breakpoints, which need exact ends. Leave out gap.")
        if not self._curvature.obstacle and (tol == 0 or len(self._curvature.knots) <= _MOST_KNOTS):
            self._add(self._curvature.knots)

    def place_levels(self, clock: Clock, run: Callable[[Clock], None]) -> bool:
        """Returns whether more levels would be of no use."""
        job = self._sweep.job
        program = job.monotony.program
        searching = job.searches or program.discrete or not program.is_linear
        assert self._tol is not None
        while True:
            run(clock.share(0.4))
            cuts, furthest = self._with_bends(self._diagonal(), clock)
            if not have_values(cuts):
                run(clock)
                cuts, furthest = self._with_bends(self._diagonal(), clock)
                if not have_values(cuts):
                    return bool(clock.left(searching))
            more = placing.next_levels(cuts, furthest, self._tol, program.discrete)
            if not more and self._sweep.is_unfinished and clock.left():
                run(clock)  # a proof may move an end
                cuts, furthest = self._with_bends(self._diagonal(), clock)
                more = placing.next_levels(cuts, furthest, self._tol, program.discrete)
            if not more or not clock.left(searching) or len(cuts) + len(more) > MOST_CUTS or not self._add(more):
                return not more

    def cuts(self, clock: Clock) -> list[Cut]:
        diagonal = self._with_bends(self._diagonal(), clock)[0]
        if self._tol == 0 and have_values(diagonal):
            return placing.breakpoints(diagonal)
        if self._tol is not None:  # a file has `curve_error` if it has these
            nothing = math.inf, math.inf
            for k, (cut, inner) in enumerate(pairwise(diagonal.copy())):
                diagonal[k] = replace(cut, _between=cut._between or Between(inner.alpha, nothing, nothing))
        return diagonal + [self._cut(k) for k, (alpha, r) in enumerate(self._sweep.keys) if alpha != r]

    def shortfall(self, cuts: list[Cut]) -> list[str]:
        """A note on the jumps that keep `curve_error` above `tol`, if there are any."""
        if self._tol is None or not have_values(cuts):
            return []
        bands = Bands(cuts, [cut.alpha for cut in cuts])
        jumps = (bands.shares > self._tol) & (np.diff(bands.levels) <= 1.001 * placing.least_step(self._tol, True))
        if not jumps.any():
            return []
        places = [f"{level:.4g}" for level in bands.levels[1:][jumps]]
        listed = ", ".join(places[:5]) + (f" and {len(places) - 5} more" if len(places) > 5 else "")
        elsewhere = bands.shares[~jumps].max(initial=0)
        return [
            f"{JUMPS} just below the level{'s' * (len(places) > 1)} {listed}, and "
            f"curve_error counts that. Elsewhere it is within {elsewhere:.3g} of the widest cut."
        ]

    def _add(self, levels: list[float]) -> bool:
        known = set(self._sweep.keys)
        new = [key for key in (cut_keys(levels, None) if levels else []) if key not in known]
        self._sweep.add(new)
        return bool(new)

    def _diagonal(self) -> list[int]:
        """The cuts with r = alpha, rising. A level that we placed, and then had no time for, is left out."""
        keys, ends = self._sweep.keys, self._sweep.ends.values()
        wanted = (k for k in range(len(keys)) if k < self._given or not any(math.isnan(side[k].value) for side in ends))
        return sorted((k for k in wanted if keys[k][0] == keys[k][1]), key=keys.__getitem__)

    def _cut(self, k: int) -> Cut:
        sweep = self._sweep
        return make_cut(self._analysis, self._advice, sweep.keys[k], sweep.ends[False][k], sweep.ends[True][k])

    def _with_bends(self, places: list[int], clock: Clock) -> tuple[list[Cut], np.ndarray]:
        """The cuts, and for the lower and the upper side the share of each step at which it may be furthest off."""
        cuts, curvature = [self._cut(k) for k in places], self._curvature
        if curvature is None or curvature.obstacle or len(cuts) < 2 or not have_values(cuts):
            return cuts, np.full((2, max(len(cuts) - 1, 0)), math.nan)
        lower, upper = (self._side(curvature, places, cuts, upper, clock) for upper in (False, True))
        for k, (low, high) in enumerate(zip(lower, upper, strict=True)):
            cuts[k] = replace(cuts[k], _between=Between(cuts[k + 1].alpha, low[:2], high[:2]))
        return cuts, np.array([[bend.at for bend in side] for side in (lower, upper)])

    def _side(self, curvature: Curvature, places: list[int], cuts: list[Cut], upper: bool, clock: Clock) -> list[Bend]:
        """In the user's units, and from the lines of `fuzzy_value()`."""
        worth, line = self._analysis.worth, lines(cuts)[upper].tolist()
        found = [self._sweep.ends[upper == (worth > 0)][k] for k in places]
        slack = []
        for cut, own, drawn in zip(cuts, found, line, strict=True):
            end = cut.upper if upper else cut.lower
            pairs = (end.value, drawn), (end.bound, worth * own.bound.value)  # the second differ by rounding in reading
            slack.append(sum(abs(a - b) for a, b in pairs if a != b))
        bends = []
        for k, (below, above, at) in enumerate(curvature.bends([self._sweep.keys[k] for k in places], found, clock)):
            below, above = (abs(worth) * max(each, 0.0) + max(slack[k : k + 2]) for each in (below, above))
            bends.append(Bend(below, above, at) if worth > 0 else Bend(above, below, at))
        return bends
