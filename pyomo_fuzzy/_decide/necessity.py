"""Each row must hold in every scenario of the cut at 1 - `level`."""

from .._numbers.levels import check_level
from .._reader.analysis import Analysis
from .recipe import Promise, Reading, Recipe, check_rule, cut_at, read_objective


def necessity(
    analysis: Analysis,
    level: float,
    objective: str = "expected",
    objective_level: float | None = None,
    rule: str | None = None,
) -> Recipe:
    level = check_level(level, "level")
    check_rule(rule)
    rows, cut = Reading(cut_at(analysis, 1 - level), worst=True), 1 - level
    reading = read_objective(analysis, objective, objective_level, cut)
    promise = Promise(cut, objective, cut if objective_level is None else float(objective_level), rule)
    return Recipe(rows, None, reading, level, promise)
