"""How possible and how certain it is that the optimum meets a target.

When minimising, the possibility is the greatest level whose best end is at most the target, and the necessity
is 1 less the greatest level whose worst end is above it. A maximisation is mirrored.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from numbers import Real
from typing import Any

from .._common.errors import FuzzyError
from .end import Cut
from .membership import diagonal, fuzzy_value
from .table import noise_of

_ROUNDING = 1e-8


def possibility(cuts: Sequence[Cut], target: Any) -> float:
    levels, best, _, goal = _minimising(cuts, target)
    return _crossing(levels, best, goal, bisect_right(best, goal))


def necessity(cuts: Sequence[Cut], target: Any) -> float:
    levels, _, worst, goal = _minimising(cuts, target)
    rising = [-end for end in worst]
    return 1 - _crossing(levels, rising, -goal, bisect_left(rising, -goal))


def _minimising(cuts: Sequence[Cut], target: Any) -> tuple[list[float], list[float], list[float], float]:
    """The levels, the best ends, the worst ends and the target, with signs such that less is better."""
    if isinstance(target, bool) or not isinstance(target, Real) or not math.isfinite(target):
        raise FuzzyError(f"target = {target!r} is not a finite number. Give a value of the objective.")
    value, cuts = fuzzy_value(cuts), diagonal(cuts)
    levels = [cut.alpha for cut in cuts]
    best, worst = zip(*map(value.cut, levels), strict=True)
    goal = float(target)
    if cuts[0].sense == "maximize":
        best, worst, goal = tuple(-end for end in worst), tuple(-end for end in best), -goal
    rounding = max(_ROUNDING * abs(goal), noise_of(cuts))
    return levels, _snapped(best, goal, rounding), _snapped(worst, goal, rounding), goal


def _snapped(side: Sequence[float], goal: float, rounding: float) -> list[float]:
    """On a flat side, a solver's last digit would else turn 1 into 0. A narrow slope is left as it is."""
    finite = [end for end in side if math.isfinite(end)]
    if finite and (spread := max(finite) - min(finite)) > rounding:
        rounding = min(rounding, 1e-5 * spread)
    return [goal if abs(end - goal) <= rounding else end for end in side]


def _crossing(levels: Sequence[float], side: Sequence[float], x: float, k: int) -> float:
    """The level at which a rising side passes `x`, which it does between corners k - 1 and k."""
    if k in (0, len(side)):
        return float(k > 0)
    if math.isinf(side[k - 1]) or math.isinf(side[k]):
        return levels[k]
    return levels[k - 1] + (levels[k] - levels[k - 1]) * (x - side[k - 1]) / (side[k] - side[k - 1])
