"""Each row must be able to hold in the cut at `level`. With limits (b, b, b + t) this is Verdegay's method."""

from .._numbers.levels import check_level
from .._reader.analysis import Analysis
from .recipe import Reading, Recipe, cut_at, read_objective


def possibility(
    analysis: Analysis, level: float, objective: str = "expected", objective_level: float | None = None
) -> Recipe:
    level = check_level(level, "level")
    rows = Reading(cut_at(analysis, level))
    return Recipe(rows, rows, read_objective(analysis, objective, objective_level, level), level)
