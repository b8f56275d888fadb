"""What a template lists: a model's Params, the file's data that it uses, and the numbers written in its rows."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.param import ParamData

from .._common.errors import FuzzyError, warn
from .._modeling import internals, outside
from .._modeling.inline import slots_of, stand_in
from .._modeling.like import numbers_by_index, with_entries
from .._modeling.request import is_finite
from .._modeling.watch.params import held, nodes_of
from .._modeling.watch.record import silence
from .._modeling.watch.session import gather, watching
from .._sheets.estimates import params_of
from .building import Source
from .patterns import DATA, components_of

_MOST_WRITTEN = 100_000  # numbers in the rows of a model that has named data too


def of_model(model: Any, is_traced: bool) -> dict[str, Any]:
    """By the name that a sheet calls each. A number that comes from a Param or from data is listed there only."""
    with silence():
        named = params_of(model)
        taken = {each.name.lower() for each in components_of(model)}
        for param, indices in _used_data(model):
            name = DATA + param.name if param.name.lower() in taken else param.name
            named[name] = outside.new_param(name, {index: float(held(param[index])) for index in indices})
        written = dict(_written(model)) if is_traced or not named else {}
    return named if named and sum(map(len, written.values())) > _MOST_WRITTEN else named | written


def traced(source: Source) -> tuple[Any, bool]:
    """The model with a symbol for each number of every Param and top-level variable, if it can be built so."""

    def unused(built: tuple[Any, bool]) -> set[str]:
        variables = source.script.variables if source.script else ()
        return set(filter(source.has_data, variables)) - {param.name for param in outside.used_by(built[0])}

    return source.reaching(partial(_traced, source), unused)  # type: ignore[no-any-return]


def _traced(source: Source) -> tuple[Any, bool]:
    labels: set[tuple[str, Any]] = set()  # the numbers that serve as keys or indices

    def symbols(name: str, data: Any) -> Any:
        with suppress(FuzzyError):
            numbers = {
                index: each for index, each in numbers_by_index(data, name).items() if (name, index) not in labels
            }
            return with_entries(data, name, numbers, None)[0] if numbers else data
        return data

    changes = {name: partial(symbols, name) for name in (source.script.variables if source.script else ())}
    failure = ""
    for follow in (True, True, False):
        model = None
        with watching(["*"], follow) as record:
            try:
                gather(model := source.build(changes), record)
            except FuzzyError as error:
                failure = str(error).rstrip(".")
        hashed = (node for use in record.uses if use.step is hash for node in nodes_of(use.expression))
        found = {(data.parent_component().name, data.index()) for data in hashed if outside.is_entry(data)}
        if model is not None and found <= labels:
            return model, follow
        labels |= found
    model = source.build({})
    if failure and any(map(source.has_data, changes)):
        warn(
            "The template lists none of the file's top-level data, since the file does not run with entries in "
            f"place of them all. {failure}. Add rows for the data that you need, or name them with --spread."
        )
    return model, False


def _used_data(model: Any) -> Iterator[tuple[Any, list[Any]]]:
    entries = outside.entries_in(model, through_params=False)
    used = set(map(id, entries))
    for param in {id(param): param for param in (data.parent_component() for data in entries)}.values():
        yield param, [index for index, data in internals.stored(param).items() if id(data) in used]


def _written(model: Any) -> Iterator[tuple[str, Any]]:
    """A limit of 0 and a coefficient of 1 are structure, and no data."""
    for owner in components_of(model):
        if owner.ctype is pyo.Param or not owner.active or any(part[:1] == "_" for part in owner.name.split(".")):
            continue
        idle = (0, 1, -1) if owner.ctype is pyo.Objective else (0,)
        with suppress(FuzzyError, ValueError):
            slots = [slot for slot in slots_of(owner) if slot.row.active and _is_written(slot.number, idle)]
            if slots:
                yield owner.name, stand_in(owner, slots)


def _is_written(number: Any, idle: tuple[int, ...]) -> bool:
    if any(isinstance(node, ParamData) for node in nodes_of(number)):
        return False
    return is_finite(now := pyo.value(number, exception=False)) and now not in idle
