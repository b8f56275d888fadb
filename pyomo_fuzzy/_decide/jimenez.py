"""Jiménez's method: each row takes its entries `level` of the way from the kind end of their expected intervals
to the harsh one."""

import numpy as np

from .._numbers.levels import check_level
from .._reader.analysis import Analysis
from .recipe import Reading, Recipe


def jimenez(analysis: Analysis, level: float) -> Recipe:
    """Both sides of an equality can hold only up to the degree 1/2, so each is asked for half the level."""
    level, (low, high) = check_level(level, "level"), analysis.shapes.mean_cut()

    def at(degree: float) -> Reading:
        reach = (high - low) / 2 * np.abs(2 * degree - 1)
        return Reading(((low + high) / 2 - reach, (low + high) / 2 + reach), worst=degree > 0.5)

    return Recipe(at(level), at(level / 2), None, level)
