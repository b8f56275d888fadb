"""Each entry is replaced by one number, its rank."""

import math
from numbers import Real
from typing import Any

import numpy as np

from .._bounds.within import inside
from .._common.errors import FuzzyError
from .._numbers.levels import check_level
from .._program.scenarios import Scenarios
from .._program.tolerances import ROUNDING
from .._reader.analysis import Analysis
from .recipe import Reading, Recipe, cut_at

_CHOICES = "'centroid', 'expected', ('adamo', level), ('average', optimism, power), or a function of a fuzzy number"
_MOVED = "A Budget or a Coupling does not keep the ranks as they are, so a scenario near them takes their place."


def rank(analysis: Analysis, ranking: Any = "expected", objective_ranking: Any = None) -> Recipe:
    rows = _ranks(analysis, ranking)
    objective = rows if objective_ranking is None else _ranks(analysis, objective_ranking)
    notes: tuple[str, ...] = ()
    if analysis.links is not None:
        ranks, (rows, objective) = (rows, objective), (_kept(analysis, each) for each in (rows, objective))
        notes = () if np.allclose(ranks, (rows, objective), rtol=ROUNDING * 10, atol=0) else (_MOVED,)
    return Recipe(Reading((rows, rows)), Reading((rows, rows)), Reading((objective, objective)), None, notes=notes)


def _kept(analysis: Analysis, ranks: np.ndarray) -> np.ndarray:
    """The ranks, with the linked ones moved into the cut at level 0."""
    assert analysis.links is not None
    found = inside(Scenarios.of_cut(cut_at(analysis, 0.0), analysis.links), ranks)
    return np.where(analysis.links.marking(), analysis.shapes.peaks() if found is None else found, ranks)


def _ranks(analysis: Analysis, ranking: Any) -> np.ndarray:
    """As text, the parts of a ranking are joined by colons: "adamo:0.5"."""
    if callable(ranking):
        return _by_function(analysis, ranking)
    try:
        name, *numbers = ranking.split(":") if isinstance(ranking, str) else ranking
        numbers = [float(each) for each in numbers]
    except (TypeError, ValueError):
        name, numbers = None, []
    parts: list[Any] = [name, *numbers]
    match parts:
        case ("centroid",):
            return analysis.shapes.centroids()
        case ("expected",):
            return np.mean(analysis.shapes.mean_cut(), axis=0)
        case ("adamo", level):
            return cut_at(analysis, check_level(level, "Adamo's level"))[1]
        case ("average", optimism, power) if 0 < power < math.inf:
            low, high = analysis.shapes.mean_cut(power)
            return low + check_level(optimism, "The average index's optimism") * (high - low)
    raise FuzzyError(f"ranking = {ranking!r} is not known. Give {_CHOICES}.")


def _by_function(analysis: Analysis, function: Any) -> np.ndarray:
    ranks = analysis.shapes.peaks()
    for k in np.flatnonzero(analysis.fuzzy).tolist():
        value = function(analysis.shapes.number(k))
        if not isinstance(value, Real) or not math.isfinite(value):
            raise FuzzyError(
                f"The ranking gave {value!r} for '{analysis.entries.name(k)}'. Let it return a finite number."
            )
        ranks[k] = value
    return ranks
