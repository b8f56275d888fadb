"""Credibility is the mean of possibility and necessity. Necessity is 0 until possibility is 1."""

from .._numbers.levels import check_level
from .._reader.analysis import Analysis
from .necessity import necessity
from .possibility import possibility
from .recipe import Recipe


def credibility(
    analysis: Analysis, level: float, objective: str = "expected", objective_level: float | None = None
) -> Recipe:
    level = check_level(level, "level")
    method, degree = (possibility, 2 * level) if level <= 0.5 else (necessity, 2 * level - 1)
    return method(analysis, degree, objective, objective_level)._replace(level=level)
