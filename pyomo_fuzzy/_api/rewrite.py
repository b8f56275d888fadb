"""Writing a method's crisp problem back into the Pyomo model.

Each Param takes the value that its first row needs, and rows that need another are written anew.
"""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name

from .._common.errors import FuzzyError, UnprovenWarning, warn
from .._decide.choose import Chooser
from .._decide.crisp import Crisp, Workbench
from .._decide.methods import ONE_MODEL, check_method
from .._decide.view import View
from .._modeling.cut import stored_level
from .._reader.analysis import Analysis
from .._reader.reader import DOMAIN
from .._solvers.engine import Engine
from .._solvers.expressions import pyomo_rows
from .crisp import make_crisp
from .session import make_clock


def apply_method(analysis: Analysis, model: Any, method: str, options: dict[str, Any]) -> None:
    """`pyomo solve` passes no options, so the level may also be the alpha that `set_cut` stored."""
    if method != "rank" and (level := stored_level(model)) is not None:
        options = {"level": level, **options}
    check_method(method, options)
    analysis = analysis.as_written()
    chooser, recipe = Chooser(analysis, Engine(), make_clock(None, 1)), ONE_MODEL[method](analysis, **options)
    if chooser.rule_of(recipe) == "exact":
        raise FuzzyError(
            f"No one crisp model lets the variables of '{model.name}' wait by the exact rule. Use decide(), or give "
            "rule='affine'."
        )
    bench, view = chooser.bench_for(recipe, keeps=True)
    crisp = bench.build(recipe, [])
    if crisp.hard.any():
        outcome, crisp = bench.solve(recipe, bench.clock)
        if not outcome.proven:
            warn(f"The crisp model may be too lenient: {outcome.message}.", UnprovenWarning)
    for note in dict.fromkeys(bench.notes):
        warn(note)
    _rewrite(bench, crisp, model, view)


def _rewrite(bench: Workbench, crisp: Crisp, model: Any, view: View | None) -> None:
    """Each Param takes the value of its first use. Only the rows that need another value are written anew.

    Added variables and constraints go into the Block `fuzzy`.
    """
    analysis, split, problem, (low, high) = bench.analysis, bench.split, crisp.problem, crisp.scenarios.hull
    base = ((low + high) / 2)[: len(analysis.entries)]
    changed = set(split.origin[split.row[(low != base[split.entry]) | (low < high)]].tolist())
    changed |= set() if crisp.program is split.program else {0}
    if view:  # its variables hold their values at the peaks, and the rows that they left may have lost their entries
        changed |= set(np.flatnonzero(view.followers.touched).tolist())
    groups: dict[tuple[str, int], list[int]] = defaultdict(list)
    for row, origin in enumerate(split.origin.tolist()):
        groups[analysis.sources[origin].kind, id(analysis.sources[origin].component)].append(row)
    redone = [rows for rows in groups.values() if changed.intersection(rows)]
    for rows in redone:
        _check_plain(analysis.sources[rows[0]])
        _check_algebraic(analysis, split.origin[rows])
    make_crisp(analysis, model, base)
    if not redone:
        return

    block, size = pyo.Block(), len(analysis.variables)
    model.add_component(unique_component_name(model, "fuzzy"), block)
    block.helper, block.rows = pyo.Var(range(len(problem.low) - size)), pyo.ConstraintList()
    for k, var in block.helper.items():
        var.domain = pyo.Integers if problem.integer[size + k] else pyo.Reals
        var.bounds = float(problem.low[size + k]), float(problem.high[size + k])
        var.value = 0 if problem.low[size + k] <= 0 <= problem.high[size + k] else None
    x = [*analysis.variables, *block.helper.values()]
    bodies = pyomo_rows(problem, x)

    def relation(row: int) -> tuple:
        limits = (
            float(each[row]) if math.isfinite(each[row]) else None for each in (problem.row_low, problem.row_high)
        )
        return next(limits), bodies[row], next(limits)

    column_of = {id(var): column for column, var in enumerate(x)}
    added = list(range(len(split.origin), len(bodies)))
    for rows in redone:
        kind, component = analysis.sources[rows[0]]
        if kind == "objective":
            component.set_value(bodies[rows.pop()] if analysis.sign > 0 else -bodies[rows.pop()])
        elif kind == "constraint" and crisp.hard[rows[0]]:
            component.deactivate()
        elif kind == "constraint":
            component.set_value(relation(rows.pop(0)))
        elif kind != DOMAIN:
            column = column_of.get(id(component))  # its fuzzy bounds become rows, and its crisp ones stay
            component.bounds = (
                (None, None) if column is None else (float(problem.low[column]), float(problem.high[column]))
            )
        added += rows
    for row in added:
        if relation(row)[::2] != (None, None):
            block.rows.add(relation(row))
    for k, (order, members) in enumerate(problem.sos[len(analysis.program.sos) :]):
        block.add_component(f"sos{k}", pyo.SOSConstraint(rule=lambda _, at=members: [x[j] for j in at], sos=order))


def _check_algebraic(analysis: Analysis, rows: np.ndarray) -> None:
    """The model has no Var for the binaries that stand for its logic."""
    source, terms = analysis.sources[rows[0]], analysis.program.terms
    columns = terms[np.isin(terms.row, rows)].derivative("var")[0]
    variables = [analysis.variables[k] for k in columns[columns < len(analysis.variables)]]  # the others are slopes
    has_stand_ins = len(analysis.booleans.without_stand_ins(variables)) < len(variables)
    if has_stand_ins or source.component.ctype is pyo.LogicalConstraint:
        raise FuzzyError(
            f"This method must rewrite {source}, which holds logical expressions. Use decide(), or write it with "
            "binary variables."
        )


def _check_plain(source: Any) -> None:
    block = source.component.parent_block()
    while block is not None and block.ctype is pyo.Block:
        block = block.parent_block()
    if block is not None and source.kind != "the bounds of":
        raise FuzzyError(
            f"This method must rewrite {source}, which lies in the {block.ctype.__name__} '{block.name}'. "
            "Use decide(), or apply gdp.bigm with an explicit bigM first."
        )
