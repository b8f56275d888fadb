"""Credibility is the mean of possibility and necessity. Necessity is 0 until possibility is 1."""

from .._numbers.levels import check_level
from .._reader.analysis import Analysis
from .necessity import necessity
from .possibility import possibility
from .recipe import Recipe, check_rule


def credibility(
    analysis: Analysis,
    level: float,
    objective: str = "expected",
    objective_level: float | None = None,
    rule: str | None = None,
) -> Recipe:
    level = check_level(level, "level")
    check_rule(rule)
    if level <= 0.5:
        return possibility(analysis, 2 * level, objective, objective_level)._replace(level=level)
    return necessity(analysis, 2 * level - 1, objective, objective_level, rule)._replace(level=level)
