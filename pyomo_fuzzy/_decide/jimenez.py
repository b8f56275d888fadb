"""Jiménez's method: each row takes its entries `level` of the way from the kind end of their expected intervals
to the harsh one."""

import numpy as np

from .._common.errors import FuzzyError
from .._numbers.levels import check_level
from .._reader.analysis import Analysis
from .recipe import Reading, Recipe


def jimenez(analysis: Analysis, level: float) -> Recipe:
    """Both sides of an equality can hold only up to the degree 1/2, so each is asked for half the level."""
    level, (low, high) = check_level(level, "level"), analysis.shapes.mean_cut()

    def at(degree: float) -> Reading:
        reach = (high - low) / 2 * np.abs(2 * degree - 1)
        return Reading(((low + high) / 2 - reach, (low + high) / 2 + reach), worst=degree > 0.5)

    refuse_links(analysis)
    program, uses, notes = analysis.program, analysis.program.uses, []
    for row in uses.row[(program.row_low == program.row_high)[uses.row] & (low < high)[uses.entry] & (level < 1)][:1]:
        notes.append(
            f"The method 'jimenez' takes an equality such as {analysis.sources[row]} on its hopeful side at every "
            "level below 1, so a high level is not safe there. For a safe plan use 'necessity', with pf.recourse."
        )
    return Recipe(at(level), at(level / 2), None, level, notes=tuple(notes))


def refuse_links(analysis: Analysis) -> None:
    """Expected intervals are no cut, so an entry has no deviation in them."""
    cut = analysis.scenarios(0.0, 0.0)
    support = analysis.family.box(0.0, 0.0)
    if analysis.links is not None and (cut.links is not None or not np.array_equal(cut.hull, support)):
        link = analysis.link_sources[0]
        raise FuzzyError(
            f"The method 'jimenez' cannot honour a Budget or a Coupling, such as '{link.name}'. Use 'credibility', or "
            "deactivate it."
        )
