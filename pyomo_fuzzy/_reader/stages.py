"""Finding the variables that follow the data: those that `recourse` marks, and those that equalities define."""

from __future__ import annotations

from collections import defaultdict, deque
from typing import Any

import numpy as np
from pyomo.core import Var
from pyomo.core.expr.relational_expr import EqualityExpression

from .._common.errors import FuzzyError
from .._modeling import internals
from .._modeling.recourse import marks_of
from .._program.program import Program
from .._program.stages import Stages
from .._program.terms import group
from .reader import Reader


def read_stages(reader: Reader) -> tuple[Stages, list[str]]:
    """Also the notes for the user."""
    marked = _marked(reader)
    sees = {column: entries for column, entries in marked.items() if entries is None or len(entries)}
    rows = _Equalities(reader.program)
    defined = _defined(reader, rows, sees, marked)
    while new := _helpers(reader, {*sees, *defined}) - {*marked}:
        marked |= dict.fromkeys(new)
        sees |= dict.fromkeys(new)
        defined = _defined(reader, rows, sees, marked)
    return Stages(sees, *_in_order(reader.program, rows, defined)), _doubts(reader, rows, defined, sees)


def _doubts(reader: Reader, rows: _Equalities, defined: dict[int, int], sees: dict[int, Any]) -> list[str]:
    """``sold + left == order`` defines the order, as ``cost == ...`` does a cost, which is seldom what is meant.

    It looks like a balance if it has no entry, and the variable is on its right or nothing else is fixed beforehand.
    """
    nothing_is_fixed = len(defined) + len(sees) == reader.program.n_columns
    for column, row in defined.items():
        variable, source = reader.leaves.variables[column], reader.sources[row]
        is_balance = row not in rows.fuzzy and all(k == column or k in sees for k in rows.columns(row))
        if is_balance and (nothing_is_fixed or source.component.expr.args[1] is variable):
            return [
                f"'{variable.name}' stands alone in {source}, so it is taken to follow the waiting variables. If it "
                "must be chosen beforehand, mark it with pf.recourse(..., sees=[]), or write the equality as "
                "... == 0. If it may wait, mark it with pf.recourse."
            ]
    return []


def _marked(reader: Reader) -> dict[int, np.ndarray | None]:
    """The entries that each marked column sees, or None if that is all which the model uses."""
    leaves, marked = reader.leaves, dict[int, np.ndarray | None]()
    booleans = {reader.booleans.column(binary): boolean for boolean, binary in reader.booleans.named(())}
    owners = [*enumerate(leaves.variables), *((column, each) for column, each in booleans.items() if column >= 0)]
    components = {id(component): component for component in (var.parent_component() for _, var in owners)}
    if not any(map(marks_of, components.values())):
        return marked
    used, known = np.unique(reader.program.uses.entry), {}
    for column, var in owners:
        marks = marks_of(var.parent_component())
        if (index := var.index() if marks and var.index() in marks else None) not in marks:
            continue
        if id(seen := marks[index]) not in known:
            try:
                entries = used if seen is None else np.intersect1d(leaves.entries_among(seen), used).astype(int)
            except FuzzyError as error:
                raise FuzzyError(f"Cannot read what '{var.name}' sees: {error}") from None
            known[id(seen)] = None if seen != [] and len(entries) == len(used) else entries
        marked[column] = known[id(seen)]
    return marked


def _helpers(reader: Reader, following: set[int]) -> set[int]:
    """The result and the inner variables of a Piecewise or of a logical expression whose argument follows the data."""
    column_of, found = reader.leaves.column_of, set()
    for piece in reader.pieces if following else ():
        if column_of.get(id(internals.piecewise_argument(piece)[0])) in following:
            inner = (var for var in piece.component_data_objects(Var) if var.parent_block() is piece)
            found |= {column_of[id(var)] for var in (*inner, internals.piecewise_result(piece)) if id(var) in column_of}
    return found | {gate for gate, inputs in reader.booleans.inputs.items() if following.intersection(inputs)}


class _Equalities:
    """The columns of each equality, and whether it holds an entry."""

    def __init__(self, program: Program) -> None:
        self.rows = np.flatnonzero(program.row_low == program.row_high)
        self._terms = terms = program.terms[np.isin(program.terms.row, self.rows)]
        self.fuzzy = set(terms.row[(terms.entry >= 0) | terms.nested].tolist())
        self._columns: dict[int, list[int]] | None = None

    def columns(self, row: int) -> list[int]:
        if self._columns is None:
            column, slopes = self._terms.derivative("var")
            first, _ = group(slopes.row, column)
            self._columns = defaultdict(list)
            for at, k in zip(slopes.row[first].tolist(), column[first].tolist(), strict=True):
                self._columns[at].append(k)
        return self._columns[row]


def _defined(reader: Reader, rows: _Equalities, sees: dict[int, Any], marked: dict[int, Any]) -> dict[int, int]:
    """Each defined column with its row. Dependence on the data spreads from one equality to the next."""
    if not (rows.fuzzy or sees):
        return {}
    program, defined = reader.program, {}
    barred = {*marked, *np.flatnonzero(program.integer).tolist(), *(k for sos in program.sos for k in sos.columns)}
    alone = {row: found for row in rows.rows.tolist() if (found := _standing_alone(reader, row, barred))}
    rows_of = defaultdict(list)
    for row in alone:
        for column in rows.columns(row):
            rows_of[column].append(row)
    pending = deque([*(row for row in alone if row in rows.fuzzy), *(row for k in sees for row in rows_of[k])])
    while pending:
        row = pending.popleft()
        for column in [k for k in alone.get(row, ()) if k not in defined and k in rows.columns(row)][:1]:
            defined[column] = row
            del alone[row]
            pending += rows_of[column]
    return defined


def _standing_alone(reader: Reader, row: int, barred: set[int]) -> list[int]:
    kind, constraint = reader.sources[row]
    relation = getattr(constraint, "expr", None) if kind == "constraint" else None
    if not isinstance(relation, EqualityExpression):
        return []
    columns = (reader.leaves.column_of.get(id(side)) for side in relation.args)
    return [column for column in columns if column is not None and column not in barred]


def _in_order(program: Program, rows: _Equalities, defined: dict[int, int]) -> tuple[dict[int, int], tuple[int, ...]]:
    """(those that substitution can work out, in an order in which it can; the others)."""
    if not defined:
        return {}, ()
    own, terms = np.full(program.n_rows, -2), program.terms
    own[list(defined.values())] = list(defined)
    column, slopes = terms[own[terms.row] >= 0].derivative("var")
    is_own, is_plain = column == own[slopes.row], (slopes.i < 0) & (slopes.entry < 0) & (slopes.node < 0)
    weight = np.bincount(slopes.row[is_own], slopes.weight[is_own], program.n_rows)
    tangled = {*slopes.row[is_own & ~is_plain].tolist(), *np.flatnonzero((own >= 0) & (weight == 0)).tolist()}

    needs = {k: {other for other in rows.columns(row) if other != k and other in defined} for k, row in defined.items()}
    needed_by = defaultdict(list)
    for k, others in needs.items():
        for other in others:
            needed_by[other].append(k)
    ready, ordered = deque(k for k, others in needs.items() if not others), {}
    while ready:
        if defined[k := ready.popleft()] not in tangled:
            ordered[k] = defined[k]
            for later in needed_by[k]:
                needs[later].remove(k)
                ready += [] if needs[later] else [later]
    return ordered, tuple(k for k in defined if k not in ordered)
