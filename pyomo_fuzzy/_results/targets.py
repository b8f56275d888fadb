"""How possible and how certain it is that the optimum meets a target.

When minimising, the possibility is the greatest level whose best end is at most the target, and the necessity
is 1 less the greatest level whose worst end is above it. A maximisation is mirrored.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from .bands import Band, Bands
from .end import Cut
from .membership import diagonal, fuzzy_value
from .table import noise_of

_ROUNDING = 1e-8
_LEAST_SHOWN = 5e-5


class Degree(float):
    """A possibility or a necessity. The true one is no more than `error` away."""

    error = 0.0

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"{self:.6g}" + (f" (within {self.error:.2g})" if self.error >= _LEAST_SHOWN else ""))


def possibility(cuts: Sequence[Cut], target: Any) -> Degree:
    levels, best, _, goal, rounding = _minimising(cuts, target)
    level = _last_level(levels, best, goal, rounding, bisect_right)
    return _degree(level, level, _bracket(levels, best, goal + _last_digits(best.line, rounding)))


def necessity(cuts: Sequence[Cut], target: Any) -> Degree:
    levels, _, worst, goal, rounding = _minimising(cuts, target)
    rising = worst.mirrored()
    level = _last_level(levels, rising, -goal, rounding, bisect_left)
    return _degree(
        1 - level, level, _bracket(levels, rising, np.nextafter(-goal - _last_digits(worst.line, rounding), -np.inf))
    )


def _degree(value: float, level: float, bracket: tuple[float, float]) -> Degree:
    degree = Degree(value)
    degree.error = max(abs(level - each) for each in bracket)
    return degree


def _minimising(cuts: Sequence[Cut], target: Any) -> tuple[list[float], Band, Band, float, float]:
    """The levels, the best and the worst side, the target and its rounding, with signs such that less is better."""
    if isinstance(target, bool) or not isinstance(target, Real) or not math.isfinite(target):
        raise FuzzyError(f"target = {target!r} is not a finite number. Give a value of the objective.")
    fuzzy_value(cuts)  # for its errors and warnings
    cuts = diagonal(cuts)
    levels = [cut.alpha for cut in cuts]
    bands, goal = Bands(cuts, levels), float(target)
    rounding = max(_ROUNDING * abs(goal), noise_of(cuts))
    if cuts[0].sense == "maximize":
        return levels, bands.upper.mirrored(), bands.lower.mirrored(), -goal, rounding
    return levels, bands.lower, bands.upper, goal, rounding


def _near(side: np.ndarray, rounding: float) -> float:
    """On a flat side, a solver's last digit would else turn 1 into 0. A narrow slope is left as it is."""
    finite = side[np.isfinite(side)]
    spread = float(np.ptp(finite)) if len(finite) else 0.0
    return min(rounding, 1e-5 * spread) if spread > rounding else rounding


def _last_digits(side: np.ndarray, rounding: float) -> float:
    """What an error does not count. It is far less than `_near`, so that the error shows where that has decided."""
    return min(_near(side, rounding), 1e-5 * rounding)


def _last_level(levels: Sequence[float], rising: Band, goal: float, rounding: float, bisect: Callable) -> float:
    near = _near(rising.line, rounding)
    side = [goal if abs(end - goal) <= near else end for end in rising.line.tolist()]
    return _crossing(levels, side, goal, bisect(side, goal))


def _bracket(levels: Sequence[float], rising: Band, goal: float) -> tuple[float, float]:
    """The greatest level at which a rising side is surely at most `goal`, and the greatest at which it may be."""
    surely = maybe = 0.0
    for k, (first, last) in enumerate(pairwise(rising.line.tolist())):
        pair, straight = levels[k : k + 2], math.isfinite(first) and math.isfinite(last)
        if rising.most[k] <= goal:
            surely = pair[1]
        elif straight and first + rising.above[k] <= goal:
            surely = _reach(pair, first, last, goal - float(rising.above[k]))
        if rising.least[k] <= goal and not straight:
            maybe = pair[1]
        elif rising.least[k] <= goal and first - rising.below[k] <= goal:
            maybe = _reach(pair, first, last, goal + float(rising.below[k]))
    return surely, maybe


def _reach(pair: Sequence[float], first: float, last: float, x: float) -> float:
    """The greatest level of a step at which its line is at most `x`."""
    return pair[1] if last <= x or last == first else _crossing(pair, (first, last), x, 1)


def _crossing(levels: Sequence[float], side: Sequence[float], x: float, k: int) -> float:
    """The level at which a rising side passes `x`, which it does between corners k - 1 and k."""
    if k in (0, len(side)):
        return float(k > 0)
    if math.isinf(side[k - 1]) or math.isinf(side[k]):
        return levels[k]
    return levels[k - 1] + (levels[k] - levels[k - 1]) * (x - side[k - 1]) / (side[k] - side[k - 1])
