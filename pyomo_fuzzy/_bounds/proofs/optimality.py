"""The worst of the scenarios that have a plan, for LP and convex QP: maximise over the optimality conditions."""

from dataclasses import replace

import numpy as np

from ..._program.builder import Builder
from ..._program.joint import Joint
from ..._program.problem import Problem, Sos
from ..._program.program import Program
from ..._program.structure import times
from ..._program.terms import Terms


def _turned(terms: Terms) -> Terms:
    return replace(terms, weight=np.where(terms.row == 0, -terms.weight, terms.weight))


def greatest_objective(joint: Joint) -> Problem:
    """Minimise the negative objective over all plans of all scenarios, optimal or not."""
    return replace(joint.program, terms=_turned(joint.program.terms)).at(joint.problem.p)


def greatest_optimum(joint: Joint, program: Program) -> Problem:
    """The same over the optimal plans only. `joint` is not linearised, and `program` is the one it is made of."""
    terms, size = joint.program.terms, program.n_columns
    builder = Builder.like(joint.program)
    builder.extend(_turned(terms))
    # The variables' own bounds count as rows.
    bounds = builder.rows(size, program.low, program.high)
    as_rows = Terms.of(terms.graph, bounds, 1.0, np.arange(size))
    builder.extend(as_rows)
    terms = Terms.join([terms, as_rows])
    low, high = builder.row_low.copy(), builder.row_high.copy()
    column, slopes = terms.derivative("var")
    column, slopes = column[column < size], slopes[column < size]
    balance = builder.rows(size, 0.0, 0.0)
    builder.extend(replace(slopes, row=balance[column])[slopes.row == 0])
    for sign, limit, chosen in ((1.0, high, np.isfinite(high)), (-1.0, low, np.isfinite(low) & (low < high))):
        rows, multiplier = np.flatnonzero(chosen), np.full(len(limit), -1)
        multiplier[rows] = builder.columns(len(rows), np.where(low == high, -np.inf, 0.0)[rows])
        part = replace(slopes, row=balance[column], weight=sign * slopes.weight)[chosen[slopes.row]]
        builder.extend(times(part, multiplier[slopes.row[chosen[slopes.row]]]))
        rows, defining = rows[(low < high)[rows]], np.full(len(limit), -1)
        slack, defining[rows] = builder.columns(len(rows)), builder.rows(len(rows), limit[rows], limit[rows])
        builder.extend(replace(terms, row=defining[terms.row])[defining[terms.row] >= 0])
        builder.add(defining[rows], sign, slack)
        builder.sos.extend(Sos(1, pair) for pair in zip(slack.tolist(), multiplier[rows].tolist(), strict=True))
    return builder.program().at(joint.problem.p)
