"""Programs in which some variables are chosen before the scenario is known."""

from dataclasses import replace

import numpy as np

from .builder import Builder
from .copies import add_ceiling, add_copy
from .problem import Problem
from .program import Program
from .tolerances import UNPRICED


def with_held(program: Program, held: np.ndarray, x: np.ndarray) -> Program:
    """They turn into numbers in the rows. A fixed column beside a big-M would widen its row's tolerance."""
    low, high = (np.where(held, x, limit) for limit in (program.low, program.high))
    terms, integer = program.terms.with_values(held, x), program.integer & ~held
    sos = tuple(each for each in program.sos if not held[list(each.columns)].all())
    return replace(program, terms=terms, low=low, high=high, integer=integer, sos=sos, bound_rows=0)


def rows_with(program: Program, columns: np.ndarray) -> np.ndarray:
    """By row: whether it holds one of the marked columns."""
    column, slopes = program.terms.derivative("var")
    return np.bincount(slopes.row[columns[column]], minlength=program.n_rows) > 0


def only_rows(program: Program, kept: np.ndarray) -> Program:
    """The others stay in their places, with no terms and no limits."""
    row_low, row_high = np.where(kept, program.row_low, -np.inf), np.where(kept, program.row_high, np.inf)
    return replace(program, terms=program.terms[kept[program.terms.row]], row_low=row_low, row_high=row_high)


def second_stage(program: Program, waits: np.ndarray, x: np.ndarray, rows: np.ndarray) -> Program:
    """What is left to choose once the other variables have a solver's values: the objective, and these rows.

    A first stage often leaves no room at all in its worst scenario. So each inequality gets what rounding may have
    taken from its held continuous terms.
    """
    terms, smooth = program.terms, np.append(~waits & ~program.integer, False)
    held = terms[smooth[terms.i] & (terms.j < 0) & (terms.node < 0) & (terms.entry < 0)]
    hair = UNPRICED / 10 * np.bincount(held.row, np.abs(held.weight * x[held.i]), program.n_rows)
    hair[program.row_low == program.row_high] = 0.0
    loose = replace(program, row_low=program.row_low - hair, row_high=program.row_high + hair)
    return only_rows(with_held(loose, ~waits, x), rows | (np.arange(program.n_rows) == 0))


def one_choice_for_all(program: Program, scenarios: list[np.ndarray]) -> Problem:
    """The least greatest objective over these scenarios, which share the integers and have the other columns apart.

    The first columns are those of the first scenario.
    """
    builder = Builder(program.terms.graph)
    shared = builder.columns(program.n_columns, program.low, program.high, program.integer)
    (greatest,) = builder.columns(1, -np.inf)
    builder.add(0, 1.0, greatest)
    for p in scenarios:
        add_ceiling(builder, add_copy(builder, program, p, shared).objective, greatest)
        shared = np.where(program.integer, shared, -1)
    return builder.program().at(scenarios[0])
