"""Fuzzy entries in the place of the numbers in the user's own data."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
from pyomo.core.base.param import ParamData

from .._common.errors import FuzzyError, warn
from .._common.names import index_of, member_name, parts_of
from . import internals, outside
from .changes import apply
from .containers import Labels, changed, labels_of, numbers_in
from .notes import notes_of
from .peak import Peak
from .request import nearest, read_request
from .watch.params import held
from .watch.symbols import Formula

_UNNAMED = count(1)


def fuzzy_like(
    data: Any,
    values: Any = None,
    *,
    spread: Any = None,
    absolute: bool = False,
    name: str | None = None,
    only: Any = None,
) -> Any:
    """A copy of `data` with a fuzzy entry in place of each number. Build the model from it as you would from `data`.

    `data` is a number, a dict, a list, any nesting of those, an array, a Series or a DataFrame. Text is left alone, and
    so is a number that stays crisp. `only` picks columns or innermost keys.

    `values`, `spread` and `absolute` are as for `fuzzify`. The keys of a dict among them are whole indices, or columns
    or innermost keys, or rows or outermost keys.

    The entries are named as in ``demand[Leeds]`` or ``plants[north,cost]``, after `name`. Where your code turns one
    into a plain number, or branches on it, a FuzzyWarning names the line.

    Besides arithmetic, these keep an entry fuzzy: Pyomo's and NumPy's `exp`, `log`, `log10`, `sqrt`, `sin` and `cos`;
    Pyomo's `ceil` and `floor`; NumPy's `hypot`, `log1p`, `log2` and `radians`. Printing and plotting raise no warning.
    A copy of an entry stays fuzzy, or raises one. ``isinstance(value(p), float)`` is answered as for the number.

    A DataFrame or a Series comes back as a subclass, whose `numeric_only`, `select_dtypes`, `mean`, `round`,
    `describe` and `plot` count entries as numbers.
    """
    if name is None:
        name = own if isinstance(own := getattr(data, "name", None), str) and hasattr(data, "index") else None
        name = name or f"data_{next(_UNNAMED)}".removesuffix("_1")
    if not isinstance(name, str) or not name.strip():
        raise FuzzyError(f"fuzzy_like got the name {name!r}. Give a text, such as name='demand'.")
    if isinstance(values, np.ndarray) and isinstance(data, np.ndarray) and values.shape[:-1] == data.shape:
        values = values.reshape(-1, values.shape[-1]) if values.ndim > 2 and only is None else values
    if (values is None) == (spread is None):
        raise FuzzyError("Give fuzzy_like either values, such as (low, peak, high), or a spread, such as spread=0.1.")
    request = read_request(values, spread, absolute, None)

    def make_fuzzy(param: Any) -> None:
        by_key = isinstance(request.given, list) and param.is_indexed()
        apply([(param, replace(request, given=_by_index(param, request.given)) if by_key else request)])

    new, param = with_entries(data, name, numbers_by_index(data, name, only), make_fuzzy)
    for note in notes_of(param):
        warn(note)
    return new


def with_entries(
    data: Any, name: str, numbers: dict[Any, float], make_fuzzy: Callable[[Any], None] | None
) -> tuple[Any, Any]:
    """The copy, and the Param of its entries. With no `make_fuzzy`, each of `numbers` becomes a crisp entry."""
    param = outside.new_param(name, numbers)
    stored = internals.stored(param)
    if make_fuzzy is not None:
        make_fuzzy(param)
    crisp = {index: held(data) for index, data in stored.items() if make_fuzzy and type(held(data)) is not Peak}
    for index in crisp if param.is_indexed() else ():
        del stored[index]

    def entry(labels: Labels, number: Any) -> Any:
        index = index_of(labels)
        if index in crisp:
            return number if crisp[index] == numbers[index] else crisp[index]
        return Formula((1, stored[index])) if index in stored else number

    return changed(data, entry), param


def numbers_by_index(data: Any, name: str, only: Any = None) -> dict[Any, float]:
    found, numbers = numbers_in(data), {}
    if not found:
        raise FuzzyError(
            f"'{name}' is a {type(data).__name__} with no number in it. Give a number, a dict, a list, an array, a "
            "Series or a DataFrame, and convert any numbers that were read as text."
        )
    for labels, number in found if only is None else _picked(found, name, only):
        if (index := index_of(labels)) in numbers:
            raise FuzzyError(
                f"Two numbers would be named '{member_name(name, index)}'. Make the labels unique, as by reset_index()."
            )
        if isinstance(number, Formula) and isinstance(number.as_operand(), ParamData):
            number = held(number.as_operand())  # the data were made fuzzy before, and get new numbers
        numbers[index] = float(number)
    return numbers


def _picked(found: list[tuple[Labels, Any]], name: str, only: Any) -> list[tuple[Labels, Any]]:
    innermost = dict.fromkeys(labels[-1] for labels, _ in found if labels)
    keys = list(only) if isinstance(only, Iterable) and not isinstance(only, str) else [only]
    for key in (key for key in keys if key not in innermost) if keys else [only]:
        hint = nearest(str(key), list(map(str, innermost)))
        raise FuzzyError(f"'{name}' has no column or innermost key {key!r} that holds a number. {hint}")
    return [(labels, number) for labels, number in found if labels[-1] in keys]


def _by_index(param: Any, given: list[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """A whole index overrides a column or a row."""
    indices, whole, partial = internals.stored(param), {}, {}
    heads: dict[Labels, list[Any]] = {}
    tails: dict[Labels, list[Any]] = {}
    for index in indices:
        for k in range(1, len(labels := parts_of(index))):
            heads.setdefault(labels[:k], []).append(index)
            tails.setdefault(labels[k:], []).append(index)
    for labels, each in _flat(given):
        if labels in heads and labels in tails and index_of(labels) not in indices:
            raise FuzzyError(f"In '{param.name}', {index_of(labels)!r} is both a row and a column. Give whole indices.")
        if index_of(labels) in indices or not (members := tails.get(labels) or heads.get(labels)):
            whole[index_of(labels)] = each
        else:
            partial.update(dict.fromkeys(members, each))
    return list((partial | whole).items())


def _flat(given: list[tuple[Any, Any]], labels: Labels = ()) -> Iterator[tuple[Labels, Any]]:
    for key, each in given:
        at = labels + labels_of(key)
        yield from _flat(each, at) if isinstance(each, list) else [(at, each)]
