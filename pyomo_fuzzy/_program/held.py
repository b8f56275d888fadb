"""Programs in which the integers are chosen before the scenario is known."""

from dataclasses import replace

import numpy as np

from .builder import Builder
from .problem import Problem, Sos
from .program import Program


def with_integers_held(program: Program, x: np.ndarray) -> Program:
    """They turn into numbers in the rows. A fixed column beside a big-M would widen its row's tolerance."""
    whole = program.integer
    low, high = (np.where(whole, x, limit) for limit in (program.low, program.high))
    terms = program.terms.with_values(whole, x)
    return replace(program, terms=terms, low=low, high=high, integer=np.zeros_like(whole), bound_rows=0)


def one_choice_for_all(program: Program, scenarios: list[np.ndarray]) -> Problem:
    """The least greatest objective over these scenarios, which share the integers and have the other columns apart.

    The first columns are those of the first scenario. No entry in which they differ may lie in a curve.
    """
    builder, own = Builder(program.terms.graph), ~program.integer
    columns = builder.columns(program.n_columns, program.low, program.high, program.integer)
    greatest = builder.columns(1, -np.inf)
    builder.add(0, 1.0, greatest)
    for k, p in enumerate(scenarios):
        if k:
            columns[own] = builder.columns(int(own.sum()), program.low[own], program.high[own])
        rows = builder.rows(program.n_rows, program.row_low, np.append(0.0, program.row_high[1:]))
        terms = program.at(p).terms().with_columns(columns)
        builder.extend(replace(terms, row=rows[terms.row]))
        builder.add(rows[0], -1.0, greatest)
        builder.sos.extend(Sos(sos.order, tuple(columns[list(sos.columns)].tolist())) for sos in program.sos)
    return builder.program().at(scenarios[0])
