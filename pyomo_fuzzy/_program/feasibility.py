"""The program that asks only whether a scenario has a plan."""

import numpy as np

from . import domains
from .builder import Builder
from .intervals import quiet
from .program import Program
from .terms import NOTHING, Terms
from .tolerances import FEASIBLE


def without_objective(program: Program) -> Program:
    """The same plans, all worth 0. What the objective's logs, roots and divisors ask of a plan becomes new last rows.

    An argument that holds entries has such a row already.
    """
    terms, graph = program.terms, program.terms.graph
    roots = terms.node[(terms.row == 0) & terms.curved].tolist()
    checks = [check for check in domains.conditions(graph, roots) if not graph.has_entry[check.argument]]
    checks = domains.unmet(graph, checks, (program.low, program.high), (NOTHING, NOTHING))
    builder = Builder.like(program)
    builder.extend(terms[terms.row > 0])
    for argument, kind in checks:
        row = builder.rows(1, low=0.0 if kind == "nonnegative" else 10 * FEASIBLE)
        builder.add(
            row, 1 / _slope(program, argument), node=graph.add("abs", (argument,)) if kind == "nonzero" else argument
        )
    feasibility = builder.program()
    feasibility.bound_rows = 0 if checks else program.bound_rows
    return feasibility


@quiet
def _slope(program: Program, argument: int) -> float:
    """The argument's steepest slope, if that is below 1. The margin above zero is then one of the variables."""
    slopes = Terms.of(program.terms.graph, 0, 1.0, node=argument).derivative("var")[1]
    steepest = np.abs(slopes.values(np.clip(1.0, program.low, program.high), NOTHING)).max(initial=0.0)
    return float(steepest) if 0 < steepest < 1 else 1.0
