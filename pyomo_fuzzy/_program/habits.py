"""Sides of rows that never change the optimum, because some variables can mend a breach at no cost.

In ``total == sum(c * x)`` a total that is too high can be lowered, and in ``a * x + slack == b`` a short row
can be filled by its slack. Without such a side the row is an inequality, and its entries have directions.
"""

import numpy as np

from . import intervals
from .directions import Sides
from .intervals import Box
from .program import Program
from .terms import group

_MOST_WORK = 40_000_000  # rounds times slopes


class Moves:
    """The slope of each row in each variable that it holds, and which variables are free to move."""

    def __init__(self, program: Program, p: Box) -> None:
        self.bounds, self.is_bound = _stated_bounds(program)
        column, slopes = program.terms.derivative("var")
        first, member = group(slopes.row, column)
        bent = np.bincount(member, (slopes.i >= 0) | slopes.curved, len(first)) > 0
        low, high = slopes.sums(member, len(first)).ranges(self.bounds, p)
        kept = ~self.is_bound[slopes.row[first]]
        self.row, self.column = slopes.row[first][kept], column[first][kept]
        self.low, self.high, self.bent = low[kept], high[kept], bent[kept]
        self.movable = ~program.integer
        self.movable[[member for sos in program.sos for member in sos.columns]] = False
        self.movable[program.terms[program.terms.curved].derivative("var")[0]] = False  # a log has a domain


@intervals.quiet
def needed_sides(program: Program, p: Box, moves: Moves, sides: Sides) -> Sides:
    """Drop sides round by round, as long as the optimum stays the same in every scenario of the box.

    A side goes if moving its helpers to their bounds always meets it. A helper is a variable whose move
    presses on no other side that is left, nor raises the objective.
    """
    row, column, size = moves.row, moves.column, program.n_rows
    terms = program.terms
    first, member = group(terms.row, terms.i, terms.j)
    coefficient = intervals.total(member, terms.coefficient_ranges(moves.bounds, p), len(first))
    parts = intervals.multiply(coefficient, intervals.monomials(moves.bounds, terms.i[first], terms.j[first]))
    # The place of each (row, variable) among the parts, whose keys are sorted the same way.
    code = terms.row[first] * (program.n_columns + 1) + terms.i[first] + 1
    usable = np.flatnonzero(moves.movable[column] & ~moves.bent & ((moves.low > 0) | (moves.high < 0)) & (row > 0))
    place = np.searchsorted(code, row[usable] * (program.n_columns + 1) + column[usable] + 1)
    rising, at = moves.low[usable] > 0, column[usable]
    # For the upper and the lower side: whether a helper moves down, the most that each part of the row can be, what a
    # helper's part is at its bound, and the limit. The lower side is turned over, so that both read ``sum <= limit``.
    cases = []
    for sign, limit in ((1, program.row_high), (-1, program.row_low)):
        down = rising == (sign > 0)
        stop = np.where(down, moves.bounds[0][at], moves.bounds[1][at])
        at_stop = intervals.multiply((moves.low[usable], moves.high[usable]), (stop, stop))
        cases.append((down, sign * parts[sign > 0], sign * at_stop[sign > 0], sign * limit))

    held = [sides.above.copy(), sides.below.copy()]
    optional = ~moves.is_bound & (np.arange(size) > 0)
    for _ in range(2 + _MOST_WORK // (len(row) + 3000)):
        above, below = held[0][row], held[1][row]
        up = (above & (moves.high > 0)) | (below & (moves.low < 0))
        fall = (above & (moves.low < 0)) | (below & (moves.high > 0))
        # How many sides, other than its own row's, forbid a variable to fall and to rise.
        locks = [np.bincount(column, presses, program.n_columns)[at] - presses[usable] for presses in (fall, up)]
        changed = False
        for side, (down, most, mended, limit) in zip(held, cases, strict=True):
            helps = np.where(down, *locks) == 0
            most = most.copy()
            most[place[helps]] = mended[helps]
            endless = np.bincount(terms.row[first], most == -np.inf, size) > 0
            gone = side & optional & (endless | (np.bincount(terms.row[first], most, size) <= limit))
            side &= ~gone
            changed |= bool(gone.any())
        if not changed:
            break
    return Sides(*held)


def _stated_bounds(program: Program) -> tuple[Box, np.ndarray]:
    """The variables' bounds with crisp rows such as ``x >= 0`` folded in, and which rows those are."""
    terms, (low, high) = program.terms, (program.low.copy(), program.high.copy())
    alone = np.bincount(terms.row, minlength=program.n_rows)[terms.row] == 1
    bounds = terms[alone & (terms.row > 0) & (terms.i >= 0) & (terms.j < 0) & (terms.entry < 0) & (terms.node < 0)]
    least, most = intervals.scale(1 / bounds.weight, (program.row_low[bounds.row], program.row_high[bounds.row]))
    np.maximum.at(low, bounds.i, least)
    np.minimum.at(high, bounds.i, most)
    return (low, high), np.isin(np.arange(program.n_rows), bounds.row)
