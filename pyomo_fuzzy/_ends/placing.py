"""Choosing levels so that the straight lines between their cuts are proven to be near the true ends."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .._results.bands import Band, Bands, apart
from .._results.end import Between, Cut

FIRST_LEVELS = [0.0, 0.5, 1.0]

_MOST_PARTS = 8  # into which a step is cut at a time
_LEAST_STEP = 1e-7


def least_step(tol: float, jumps: bool) -> float:
    """A line across a jump is off by the jump however short it is. So a jump is fenced in this closely, and left."""
    return max(tol / (32 if jumps else 1000), _LEAST_STEP)


def next_levels(cuts: Sequence[Cut], furthest: np.ndarray, tol: float, discrete: bool) -> list[float]:
    """Levels within each step on which a side may be off by more than `tol`, as far as more levels can mend that.

    `furthest` has, for each side and step, the share of the step at which curvature allows most, or nan.
    """
    bands = Bands(cuts, [cut.alpha for cut in cuts])
    allowed, levels = max(tol * bands.width, bands.noise), []
    excess = np.array([_excess(bands.lower, [cut.lower for cut in cuts], allowed),
                       _excess(bands.upper, [cut.upper for cut in cuts], allowed)])  # fmt: skip
    for k in np.flatnonzero(excess.max(axis=0) > 1).tolist():
        side, first, step = excess[:, k].argmax(), bands.levels[k], bands.levels[k + 1] - bands.levels[k]
        jumps = discrete or math.isinf(excess[side, k])
        if step <= least_step(tol, jumps):
            continue
        if _LEAST_STEP / 2 < (at := furthest[side, k]) * step < step - _LEAST_STEP / 2:
            levels.append(first + at * step)
        else:
            bends = cuts[k]._between is not None
            parts = 2 if jumps or bends else min(math.ceil(excess[side, k]), _MOST_PARTS)
            levels += [first + step * part / parts for part in range(1, parts)]
    return levels


def _excess(band: Band, ends: list, allowed: float) -> np.ndarray:
    """How many times too far each step may be off. What the ends' own gaps explain does not shrink with the step."""
    gaps = np.abs(apart(np.array([end.value for end in ends]), np.array([end.bound for end in ends])))
    own, rise = np.maximum(gaps[:-1], gaps[1:]), np.abs(apart(band.line[:-1], band.line[1:]))
    # Where the gaps alone are too wide, the steps still follow the values that were found.
    distance, allowed_here = np.minimum(band.distance, rise), np.full(len(own), allowed)
    narrow = own <= allowed / 2
    distance[narrow] = band.distance[narrow]
    usable = ~narrow & np.isfinite(own)
    allowed_here[usable] = np.maximum(allowed, 4 * own[usable])
    allowed_here[np.isinf(own)] = max(allowed, float(rise[np.isfinite(rise)].sum()) / 8)
    return np.divide(distance, allowed_here, out=np.where(distance > 0, np.inf, 0.0), where=allowed_here > 0)


def breakpoints(cuts: Sequence[Cut]) -> list[Cut]:
    """The cuts without those at which both sides run straight on."""
    bands = Bands(cuts, [cut.alpha for cut in cuts])
    kept = [0]
    for k in range(1, len(cuts) - 1):
        if max(_off_line(bands, band, kept[-1], k + 1) for band in (bands.lower, bands.upper)) > bands.noise / 2:
            kept.append(k)
    fewer = []
    for first, last in pairwise([*kept, len(cuts) - 1]):
        sides = [
            (float(band.below[first:last].max()) + off, float(band.above[first:last].max()) + off)
            for band in (bands.lower, bands.upper)
            for off in [_off_line(bands, band, first, last)]
        ]
        fewer.append(replace(cuts[first], _between=Between(cuts[last].alpha, *sides)))
    return [*fewer, cuts[-1]]


def _off_line(bands: Bands, band: Band, first: int, last: int) -> float:
    """How far the values between two cuts lie from the line that joins those."""
    values, levels = band.line[first : last + 1], bands.levels[first : last + 1]
    if not np.isfinite(values).all():
        return 0.0 if len(values) == 2 or (values == values[0]).all() else math.inf
    return float(np.abs(values - np.interp(levels, levels[[0, -1]], values[[0, -1]])).max())
