"""The Karush-Kuhn-Tucker conditions of a program with linear rows, with its entries left open.

Each side of a row or of a variable's limits has a slack and a multiplier, neither negative, and an equality has one
free multiplier. For each variable, the objective's slope plus the rows' slopes times their multipliers is zero. In a
convex problem a plan is optimal exactly if it meets these with one of each *pair*, the slack or the multiplier, at
zero.
Integers are taken as held.
"""

from dataclasses import replace

import numpy as np

from .builder import Builder
from .problem import Sos
from .program import Program
from .structure import times
from .terms import Terms


def has_linear_rows(program: Program) -> bool:
    """And an objective that is at most quadratic."""
    return not (len(program.pattern.curves) or program.pattern.q_row.any())


class Conditions:
    """`program` has the original's columns first, no objective, and does not yet ask for one of each pair to be zero.

    Pair k has the columns `slack[k]` and `multiplier[k]`. It belongs to the upper limit of `output[k]` if `sign[k]` is
    1, and else to the lower. The outputs are the original's rows, and then its variables. `gap` has the terms of the
    sum of all slacks times their multipliers, written so that it is linear in a crisp LP.
    """

    def __init__(self, original: Program) -> None:
        graph, size = original.terms.graph, original.n_columns
        builder, columns = Builder(graph), np.arange(size)
        builder.columns(size, original.low, original.high, original.integer)
        builder.zero = original.zero
        terms = Terms.join([original.terms, Terms.of(graph, original.n_rows + columns, 1.0, columns)])
        low = np.append(original.row_low, np.where(original.integer, -np.inf, original.low))
        high = np.append(original.row_high, np.where(original.integer, np.inf, original.high))
        column, slopes = terms.derivative("var")
        column, slopes = column[~original.integer[column]], slopes[~original.integer[column]]
        balance, of_objective = replace(slopes, row=builder.rows(size, 0.0, 0.0)[column]), slopes.row == 0
        builder.extend(balance[of_objective])
        gap, constants = [times(slopes[of_objective], column[of_objective])], terms[terms.i < 0]

        equal, pairs = low == high, []
        for sign, limit, has_side in ((1.0, high, np.isfinite(high)), (-1.0, low, np.isfinite(low) & ~equal)):
            multiplier, copy, paired = np.full(len(low), -1), np.full(len(low), -1), np.flatnonzero(has_side & ~equal)
            multiplier[has_side] = builder.columns(int(has_side.sum()), np.where(equal, -np.inf, 0.0)[has_side])
            own = has_side[slopes.row]
            builder.extend(times(replace(balance, weight=sign * balance.weight)[own], multiplier[slopes.row[own]]))

            copy[has_side] = builder.rows(int(has_side.sum()), limit[has_side], limit[has_side])
            builder.extend(replace(terms, row=copy[terms.row])[has_side[terms.row]])
            builder.add(copy[paired], sign, slack := builder.columns(len(paired)))
            pairs.append(np.array([paired, np.full(len(paired), sign), slack, multiplier[paired]], int))

            moved = constants[has_side[constants.row]]
            gap.append(times(replace(moved, row=0 * moved.row, weight=-sign * moved.weight), multiplier[moved.row]))
            gap.append(Terms.of(graph, 0, sign * limit[has_side], multiplier[has_side]))
        self.output, self.sign, self.slack, self.multiplier = np.hstack(pairs)
        self.program, self.gap = builder.program(), Terms.join(gap)

    def sets(self, chosen: np.ndarray | slice = slice(None)) -> tuple[Sos, ...]:
        """That one of each of these pairs is zero."""
        return tuple(
            Sos(1, pair) for pair in zip(self.slack[chosen].tolist(), self.multiplier[chosen].tolist(), strict=True)
        )
