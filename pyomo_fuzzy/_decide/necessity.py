"""Each row must hold in every scenario of the cut at 1 - `level`."""

from .._numbers.levels import check_level
from .._reader.analysis import Analysis
from .recipe import Reading, Recipe, cut_at, read_objective


def necessity(
    analysis: Analysis, level: float, objective: str = "expected", objective_level: float | None = None
) -> Recipe:
    level = check_level(level, "level")
    rows = Reading(cut_at(analysis, 1 - level), worst=True)
    return Recipe(rows, None, read_objective(analysis, objective, objective_level, 1 - level), level)
