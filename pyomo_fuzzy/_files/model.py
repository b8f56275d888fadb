"""From a model file to a Pyomo model."""

import os
import re
from math import inf
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from .._common.errors import FuzzyError, warn
from .copy import Copy, quote
from .highs import read_copy
from .lp import LpCopy
from .mps import MpsCopy
from .text import read_text

_FIRST_WORD = re.compile(r"^[^\S\n]*([^\s*\\]\w*)", re.MULTILINE)


def read_model(path: str | os.PathLike[str]) -> pyo.ConcreteModel:
    """Read an MPS or LP file, which may be packed with gzip, into a ConcreteModel.

    The model has the variables `m.x[name]`, the constraints `m.rows[name]` and `m.objective`, with the file's names.
    What cannot be kept, such as an SOS constraint, is refused by name. The text may have 100 MB.
    """
    if not isinstance(path, str | os.PathLike):
        raise FuzzyError(f"read_model got {type(path).__name__}. Give the path of an MPS or LP file.")
    source = os.fsdecode(path)
    with PauseGC():
        copy = _checked(source, read_text(source))
        if not copy.variables:
            raise FuzzyError(f"{source} has no variable. Write the model to it again.")
        found = read_copy(copy)
        model = pyo.ConcreteModel(name=Path(source).name.partition(".")[0] or "model")
        columns = _add_variables(model, copy, found.lp_)
        _add_rows(model, copy, found.lp_, columns)
        _add_objective(model, copy, found, columns)
    for note in copy.notes:
        warn(f"{source}: {note}")
    return model


def _checked(source: str, text: str) -> Copy:
    """The first word tells the format, or else the file's name does."""
    first = match[1].upper() if (match := _FIRST_WORD.search(text)) else ""
    suffix = Path(source.lower().removesuffix(".gz")).suffix
    if first in ("NAME", "ROWS", "OBJSENSE", "OBJNAME"):
        return MpsCopy(source, text)
    if first.startswith(("MIN", "MAX")) or suffix == ".lp":
        return LpCopy(source, text)
    if suffix == ".mps":
        return MpsCopy(source, text)
    raise FuzzyError(f"{source} is not an MPS or LP file. It should start with NAME, Minimize or Maximize.")


def _limits(copy: Copy, name: str, lower: float, upper: float) -> tuple[float | None, float | None]:
    if lower > upper:
        raise FuzzyError(
            f"{copy.source}: {quote(name)} has the lower limit {lower:g}, which is above its upper limit {upper:g}. "
            "State both limits."
        )
    return None if lower == -inf else float(lower), None if upper == inf else float(upper)


def _add_variables(model: Any, copy: Copy, lp: Any) -> list[Any]:
    """Returns the variables in HiGHS's order."""
    names = list(copy.variables)
    model.x = pyo.Var(names)
    columns = [model.x[names[int(alias[1:])]] for alias in lp.col_names_]
    integers = [int(kind) != 0 for kind in lp.integrality_] or [False] * len(names)
    for var, lower, upper, integer in zip(columns, lp.col_lower_, lp.col_upper_, integers, strict=True):
        var.bounds = _limits(copy, var.index(), lower, upper)
        if integer:
            var.domain = pyo.Binary if (lower, upper) == (0, 1) else pyo.Integers
    return columns


def _term(value: float, var: Any) -> Any:
    return MonomialTermExpression((float(value), var))


def _add_rows(model: Any, copy: Copy, lp: Any, columns: list[Any]) -> None:
    start, index, values = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    terms: list[list[Any]] = [[] for _ in copy.rows]
    for k, var in enumerate(columns):
        for at in range(start[k], start[k + 1]):
            terms[index[at]].append(_term(values[at], var))
    model.rows = pyo.Constraint(list(copy.rows))
    for (name, row), lower, upper in zip(copy.rows.items(), lp.row_lower_, lp.row_upper_, strict=True):
        lower, upper = _limits(copy, name, copy.lower_limits.get(row, lower), upper)
        body = LinearExpression(terms[row] or [_term(0, columns[0])])
        if lower is None and upper is None:
            upper = inf  # Pyomo wants a limit
        model.rows[name] = body == lower if lower is not None and lower == upper else (lower, body, upper)


def _add_objective(model: Any, copy: Copy, found: Any, columns: list[Any]) -> None:
    """HiGHS holds the lower triangle of Q in offset + c'x + x'Qx / 2."""
    lp, hessian = found.lp_, found.hessian_
    terms = [_term(cost, var) for cost, var in zip(lp.col_cost_, columns, strict=True) if cost]
    linear = LinearExpression((terms or [_term(0, columns[0])]) + ([lp.offset_] if lp.offset_ else []))
    start, index, values = hessian.start_, hessian.index_, hessian.value_
    products = [
        float(values[at]) / (2 if index[at] == k else 1) * columns[k] * columns[index[at]]
        for k in range(hessian.dim_)
        for at in range(start[k], start[k + 1])
        if values[at]
    ]
    model.objective = pyo.Objective(expr=sum(products, linear), sense=pyo.maximize if copy.maximise else pyo.minimize)
