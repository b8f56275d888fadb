"""Bounds that hold for every plan of every scenario."""

import numpy as np

from . import intervals
from .intervals import Box
from .program import Program
from .terms import group
from .tolerances import EPSILON, FEASIBLE

_HUGE = 1e9  # a larger term would swamp the others in the subtraction below, so it counts as infinite
_REFINING_PASSES = 8
_MOST_WORK = 20_000_000  # passes times terms


@intervals.quiet
def implied_bounds(program: Program, p: Box, start: Box | None = None, huge: float = _HUGE) -> Box:
    """Tighten the variables' bounds by the rows, each row taken at its loosest over the box of entries.

    Passes go on while a variable gains a bound or a sign, so that these travel along a chain of rows. A greater
    `huge` gives limits that rounding may have made too tight, which can serve only as hints.
    """
    low, high = (end.copy() for end in start or (program.low, program.high))
    terms = program.terms[program.terms.row > 0]
    first, member = group(terms.row, terms.i, terms.j)
    row, i, j = terms.row[first], terms.i[first], terms.j[first]
    single = np.flatnonzero((i >= 0) & ((j < 0) | (j == i)))
    coefficient, refining = None, _REFINING_PASSES
    for _ in range(_REFINING_PASSES + _MOST_WORK // (len(terms) + 2000)):
        if coefficient is None or terms.curved.any():
            coefficient = intervals.total(member, terms.coefficient_ranges((low, high), p), len(first))
        least, most = intervals.multiply(coefficient, intervals.monomials((low, high), i, j))
        room = _room(row, -most, -program.row_low, single, huge), _room(row, least, program.row_high, single, huge)
        new_low, new_high = _divided((-room[0], room[1]), (coefficient[0][single], coefficient[1][single]))
        square = j[single] >= 0
        root = np.sqrt(np.maximum(new_high, 0.0))
        tight_low, tight_high = low.copy(), high.copy()
        np.maximum.at(tight_low, i[single], np.where(square, -root, new_low))
        np.minimum.at(tight_high, i[single], np.where(square, root, new_high))
        tight_low = np.where(program.integer, np.ceil(tight_low - FEASIBLE), tight_low)
        tight_high = np.where(program.integer, np.floor(tight_high + FEASIBLE), tight_high)
        if (tight_low > tight_high).any() or ((tight_low == low) & (tight_high == high)).all():
            break  # where bounds cross no scenario has a plan, which is for a solver to report
        pairs = (low, tight_low), (high, tight_high)
        gained = any(((np.isinf(a) != np.isinf(b)) | (np.sign(a) != np.sign(b))).any() for a, b in pairs)
        low, high, refining = tight_low, tight_high, refining - (not gained)
        if not refining:
            break
    return low, high


def _room(row: np.ndarray, least: np.ndarray, limit: np.ndarray, chosen: np.ndarray, huge: float) -> np.ndarray:
    """The most that each chosen term can be, when the others of its row are at their least."""
    unknown = least <= -huge
    known = np.where(unknown, 0.0, np.minimum(least, huge))
    at = row[chosen]
    room = limit[at] - (np.bincount(row, known, len(limit))[at] - known[chosen])
    noise = 2 * EPSILON * np.bincount(row, np.abs(known), len(limit))[at]
    room = np.where(np.abs(room) <= noise, 0.0, room)
    return np.where(np.bincount(row, unknown, len(limit))[at] > unknown[chosen], np.inf, room)


def _divided(product: Box, factor: Box) -> Box:
    low, high = intervals.multiply(product, (1 / factor[1], 1 / factor[0]))
    signed = (factor[0] > 0) | (factor[1] < 0)
    return np.where(signed, low, -np.inf), np.where(signed, high, np.inf)
