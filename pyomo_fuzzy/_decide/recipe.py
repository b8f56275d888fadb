"""How a method reads the entries, and the options that several methods share."""

from typing import Any, NamedTuple

import numpy as np

from .._common.errors import FuzzyError
from .._numbers.levels import check_level
from .._program.intervals import Box
from .._reader.analysis import Analysis

OBJECTIVES = ("expected", "optimistic", "pessimistic", "likely")
RULES = ("exact", "affine")


class Reading(NamedTuple):
    """Each row takes its entries within the box: at their worst for it, or else at their best."""

    box: Box
    worst: bool = False


class Promise(NamedTuple):
    """The plan holds in every scenario of the cut at the level `cut`.

    With a rule, the objective cuts no entry of a constraint below that. `is_clipped` asks for the same without one.
    """

    cut: float
    objective: str
    objective_cut: float
    rule: str | None
    is_clipped: bool = False


class Recipe(NamedTuple):
    """One crisp model. No `objective` means the expected one, and no `equalities` that a fuzzy one is refused."""

    rows: Reading
    equalities: Reading | None
    objective: Reading | None
    level: float | None
    promise: Promise | None = None
    notes: tuple[str, ...] = ()

    def with_floor(self, analysis: Analysis, floor: np.ndarray) -> "Recipe":
        """The objective cuts no entry below its level in `floor`."""
        if self.objective is None or not floor.any():
            return self
        (low, high), worst = self.objective
        limits = analysis.shapes.cut(floor)
        return self._replace(objective=Reading((np.clip(low, *limits), np.clip(high, *limits)), worst))


def cut_at(analysis: Analysis, level: float) -> Box:
    return analysis.shapes.cut(float(level))


def read_objective(analysis: Analysis, objective: Any, objective_level: Any, cut: float) -> Reading | None:
    """`cut` is the level to use if none is given."""
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise FuzzyError(f"objective = {objective!r} is not a choice. Give one of {', '.join(OBJECTIVES)}.")
    if objective in ("expected", "likely"):
        if objective_level is not None:
            raise FuzzyError(
                f"The {objective} objective has no level. Give objective='optimistic' or 'pessimistic' too."
            )
        peaks = analysis.shapes.peaks()
        return None if objective == "expected" else Reading((peaks, peaks))
    level = cut if objective_level is None else check_level(objective_level, "objective_level")
    return Reading(cut_at(analysis, level), objective == "pessimistic")


def check_rule(rule: Any) -> None:
    if rule is not None and (not isinstance(rule, str) or rule not in RULES):
        raise FuzzyError(f"rule = {rule!r} is not a choice. Give 'exact' or 'affine'.")
