"""The optimal value as a fuzzy number."""

import math
from collections.abc import Sequence

from .._common.errors import FuzzyError, UnprovenWarning, warn
from .._numbers.linear import PiecewiseLinear
from .bands import Bands, have_values, lines
from .end import Cut, falls_short


def diagonal(cuts: Sequence[Cut]) -> list[Cut]:
    """The cuts that make up the membership function."""
    return [cut for cut in cuts if cut.alpha == cut.r]


def fuzzy_value(cuts: Sequence[Cut]) -> PiecewiseLinear:
    cuts = diagonal(cuts)
    levels = [cut.alpha for cut in cuts]
    if not levels or levels[0] != 0 or levels[-1] != 1:
        raise FuzzyError(
            "The fuzzy value needs cuts with r = alpha, among them levels 0 and 1. Solve with no r, and with "
            "an alpha such as [0, 0.5, 1]."
        )
    for cut in cuts:
        if math.isnan(cut.lower.value) or math.isnan(cut.upper.value):
            cause = cut.lower.message or cut.upper.message
            raise FuzzyError(f"The cut at level {cut.alpha:g} has an end with no value ({cause}). Solve it again.")
    if any(falls_short(cut.lower) or falls_short(cut.upper) for cut in cuts):
        warn("The fuzzy value rests on unproven ends, so the true one may be wider.", UnprovenWarning)
    return PiecewiseLinear._of_cuts(levels, *(side.tolist() for side in lines(cuts)))


def curve_error(cuts: Sequence[Cut]) -> float | None:
    cuts = diagonal(cuts)
    if not cuts or cuts[0].alpha != 0 or cuts[-1].alpha != 1:
        return None
    return float(Bands(cuts, [cut.alpha for cut in cuts]).shares.max()) if have_values(cuts) else math.inf
