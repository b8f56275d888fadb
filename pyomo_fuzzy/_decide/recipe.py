"""How a method reads the entries, and the options that several methods share."""

from typing import Any, NamedTuple

import numpy as np

from .._common.errors import FuzzyError
from .._numbers.levels import check_level
from .._program.intervals import Box
from .._reader.analysis import Analysis

OBJECTIVES = ("expected", "optimistic", "pessimistic")


class Reading(NamedTuple):
    """Each row takes its entries within the box: at their worst for it, or else at their best."""

    box: Box
    worst: bool = False


class Recipe(NamedTuple):
    """One crisp model. No `objective` means the expected one, and no `equalities` that a fuzzy one is refused."""

    rows: Reading
    equalities: Reading | None
    objective: Reading | None
    level: float | None


def cut_at(analysis: Analysis, level: float) -> Box:
    return analysis.shapes.cut(np.full(len(analysis.entries), float(level)))


def read_objective(analysis: Analysis, objective: Any, objective_level: Any, cut: float) -> Reading | None:
    """`cut` is the level to use if none is given."""
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise FuzzyError(f"objective = {objective!r} is not a choice. Give one of {', '.join(OBJECTIVES)}.")
    if objective == "expected":
        if objective_level is not None:
            raise FuzzyError("The expected objective has no level. Give objective='optimistic' or 'pessimistic' too.")
        return None
    level = cut if objective_level is None else check_level(objective_level, "objective_level")
    return Reading(cut_at(analysis, level), objective == "pessimistic")
