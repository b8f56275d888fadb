"""Making a fixed Var fuzzy. Its number moves into a new FuzzyParam beside it, which takes its place in every row."""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.core.expr.visitor import replace_expressions
from pyomo.gdp.disjunct import AutoLinkedBinaryVar

from .._common.errors import FuzzyError
from .._common.names import member_name
from . import internals
from .entries import Change, fuzzify_param
from .param import FuzzyParam
from .request import Request
from .signs import corners_of, shown
from .traces import fuzzy_entry
from .transforms.marks import check_rows
from .transforms.snapshot import members
from .watch.params import held, keep_values, nodes_of

_REPLACED = "_pyomo_fuzzy_replaced"  # on the FuzzyParam: (variable, the value it was left at), by index


def fuzzify_fixed(target: Any, request: Request, change: Change) -> None:
    var = target.parent_component()
    if var.is_reference():
        raise FuzzyError(f"'{var.name}' is a Reference. Give the Var that it refers to.")
    if isinstance(var, AutoLinkedBinaryVar):
        raise FuzzyError(f"'{var.name}' chooses a Disjunct, so it is no number to estimate. Give a Var that is data.")
    if request.part is not None:
        raise FuzzyError(f"'{var.name}' is a Var, and `part` is for a Constraint. Leave it out.")
    given = dict(internals.stored(var)) if target is var else {target.index(): target}
    if not (var.is_indexed() and target is var and (request.table is not None or isinstance(request.given, list))):
        _check_fixed(given.values())
    param = _param_for(var, change)
    replaced, stored = getattr(param, _REPLACED), internals.stored(param)

    # The Param shows the present values while the request is read, and keeps only the entries that it sets.
    shown_now = [index for index in given if index not in replaced]
    change.undo.callback(_drop, param, shown_now)
    for index in shown_now:
        param[index] = float(given[index].value or 0.0)
    before = {index: held(data) for index, data in stored.items()}
    for index in (index for index in given if index in replaced and _has_changed(*replaced[index])):
        _check_fixed([given[index]])
        keep_values([stored[index]], change.undo)
        param[index] = float(given[index].value)
    fuzzify_param(param if target is var else param[target.index()], request, change)
    chosen = [index for index, data in stored.items() if held(data) is not before.get(index)]
    _drop(param, set(shown_now) - set(chosen))
    _check_fixed(var[index] for index in chosen)
    for index in chosen:
        _check_limits(var[index], param, index)

    _substitute(var.model(), {id(var[index]): stored[index] for index in chosen}, change)
    change.undo.callback(setattr, param, _REPLACED, replaced)
    setattr(param, _REPLACED, replaced | {index: (var[index], float(held(stored[index]))) for index in chosen})
    for index in chosen:
        change.undo.callback(var[index].set_value, var[index].value, True)
        var[index].set_value(float(held(stored[index])), skip_validation=True)
    if not replaced and not chosen:
        var.parent_block().del_component(param)


def check_replaced(params: Iterable[Any], used: dict[int, Any]) -> None:
    """Refuse a model in which a Var that became data has since been changed, or is among the `used` fixed ones."""
    for param in params:
        for index, (var, left_at) in getattr(param, _REPLACED, {}).items():
            entry = member_name(param.name, index)
            if _has_changed(var, left_at):
                raise FuzzyError(
                    f"Var '{var.name}' was unfixed or given another value after fuzzify put '{entry}' in its place, so "
                    "no row would see that. Fix it and call fuzzify on it again, or build the model anew."
                )
            if id(var) in used:
                raise FuzzyError(
                    f"Var '{var.name}' is still used, although fuzzify put '{entry}' in its place. Write '{entry}' in "
                    f"the rows that were added since, or call fuzzify on '{var.name}' again."
                )


def _has_changed(var: Any, left_at: float) -> bool:
    return bool(not var.fixed or var.value != left_at)


def _param_for(var: Any, change: Change) -> Any:
    block = var.parent_block()
    for param in block.component_objects(pyo.Param, descend_into=False):
        if isinstance(param, FuzzyParam) and any(
            each.parent_component() is var for each, _ in getattr(param, _REPLACED, {}).values()
        ):
            return param
    units = next((data.get_units() for data in internals.stored(var).values()), None)
    param = FuzzyParam(*([var.index_set()] if var.is_indexed() else []), units=units)
    setattr(param, _REPLACED, {})
    block.add_component(name := unique_component_name(block, f"{var.local_name}_value"), param)
    change.undo.callback(block.del_component, name)
    return param


def _drop(param: Any, indices: Iterable[Any]) -> None:
    for index in indices:
        internals.stored(param).pop(index, None)


def _check_fixed(variables: Iterable[Any]) -> None:
    for var in variables:
        if not var.fixed:
            raise FuzzyError(
                f"Var '{var.name}' is not fixed, so it is a decision and not data. Fix it first, give fuzzify only "
                "the members that are fixed, or make its bound or a constraint on it fuzzy."
            )
        if var.value is None:
            raise FuzzyError(f"Var '{var.name}' is fixed with no value. Fix it at its likeliest one.")


def _check_limits(var: Any, param: Any, index: Any) -> None:
    """Of an integer domain only the limits count, as for a Param."""
    if entry := fuzzy_entry(*next(internals.declared_bounds([var]))[:2]):
        raise FuzzyError(f"Var '{var.name}' has {entry} in its bounds. Write that bound as a constraint first.")
    number = held(param[index])
    corners, (low, high) = corners_of(getattr(number, "shape", None) or float(number)), var.bounds
    if (low is not None and corners[0] < low) or (high is not None and corners[3] > high):
        raise FuzzyError(
            f"Var '{var.name}': {shown(corners)} leaves its bounds and domain, which allow ({low}, {high}). "
            "Narrow the number, or widen them."
        )


def _substitute(model: Any, entries: dict[int, Any], change: Change) -> None:
    for sos in members(model, pyo.SOSConstraint):
        for var in (var for var in sos.get_variables() if id(var) in entries):
            raise FuzzyError(
                f"Var '{var.name}' is a member of SOSConstraint '{sos.name}', where data cannot stand. Unfix it, and "
                "set it equal to a FuzzyParam."
            )
    kinds = pyo.Constraint, pyo.Objective, pyo.Expression, pyo.LogicalConstraint
    rows = [row for row in members(model, kinds) if any(id(node) in entries for node in nodes_of(row.expr))]
    check_rows(rows)
    for row in rows:
        new = replace_expressions(
            row.expr, entries, descend_into_named_expressions=False, remove_named_expressions=False
        )
        if new is not row.expr:
            change.undo.callback(row.set_value, row.expr)
            row.set_value(new)
