"""The dual of a linear program, with the entries left open. It minimises the negative of the dual's value."""

from dataclasses import replace

import numpy as np

from .builder import Builder
from .program import Program
from .terms import Terms


def dual_of(program: Program) -> Program:
    """The Lagrangian is ``objective + sum(y * (row - limit))``, where y has the sign of its limit's side.

    Its slope in each variable must be zero, and then its constant is the dual's value. A variable's limits count as
    rows, but a limit of zero needs no multiplier: it only lets the slope have a sign.
    """
    builder, columns = Builder(program.terms.graph), np.arange(program.n_columns)
    floored, capped = program.low == 0, program.high == 0
    slopes = builder.rows(len(columns), np.where(capped, -np.inf, 0.0), np.where(floored, np.inf, 0.0))
    terms = Terms.join([program.terms, Terms.of(builder.graph, program.n_rows + columns, 1.0, columns)])
    low = np.r_[program.row_low, np.where(floored, -np.inf, program.low)]
    high = np.r_[program.row_high, np.where(capped, np.inf, program.high)]

    def add(part: Terms, multiplier: np.ndarray) -> None:
        """The constants go to the objective, with their sign turned."""
        row, weight = np.append(slopes, 0)[part.i], np.where(part.i < 0, -part.weight, part.weight)
        builder.extend(replace(part, row=row, weight=weight, i=multiplier[part.row]))

    add(terms[terms.row == 0], np.array([-1]))
    equal = low == high
    for limit, has_side, signs in (
        (high, equal, (-np.inf, np.inf)),
        (high, np.isfinite(high) & ~equal, (0.0, np.inf)),
        (low, np.isfinite(low) & ~equal, (-np.inf, 0.0)),
    ):
        multiplier = np.full(len(limit), -1)
        multiplier[has_side] = builder.columns(int(has_side.sum()), *signs)
        add(terms[has_side[terms.row]], multiplier)
        builder.add(0, limit[has_side], multiplier[has_side])
    return builder.program()
