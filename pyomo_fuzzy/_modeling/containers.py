"""The numbers inside dicts, lists, arrays, Series and DataFrames, each under the labels that lead to it."""

import copy
import sys
from collections.abc import Callable, Mapping, MutableMapping
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np

from .watch.symbols import Formula

Labels = tuple[Any, ...]
Change = Callable[[Labels, Any], Any]


def is_number(given: Any) -> bool:
    """True, nan and inf are marks, and no quantities."""
    return isinstance(given, Formula) or (isinstance(given, Real) and not isinstance(given, bool) and isfinite(given))


def numbers_in(data: Any) -> list[tuple[Labels, Any]]:
    found: list[tuple[Labels, Any]] = []
    changed(data, lambda labels, number: found.append((labels, number)) or number)  # type: ignore[func-returns-value]
    return found


def changed(data: Any, change: Change, labels: Labels = ()) -> Any:
    """A copy of the same kind, with `change(labels, number)` in place of each number."""
    if is_number(data):
        return change(labels, data)
    if isinstance(data, Mapping):
        new = copy.copy(data) if isinstance(data, MutableMapping) else {}
        for key, each in data.items():
            new[key] = changed(each, change, labels + labels_of(key))
        return new
    if isinstance(data, list | tuple):
        keys = getattr(data, "_fields", range(len(data)))
        items = [changed(each, change, (*labels, key)) for key, each in zip(keys, data, strict=True)]
        return data._make(items) if hasattr(data, "_make") else type(data)(items)
    if isinstance(data, np.ndarray):
        cells = _cells(data.ravel().tolist(), [labels + index for index in np.ndindex(data.shape)], change)
        return data.copy() if cells is None else cells.reshape(data.shape)
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(data, pandas.Series):
        series = _series(data, [labels + labels_of(row) for row in data.index], change)
        return _with_numeric_entries(series) if series.dtype != data.dtype else series
    if pandas and isinstance(data, pandas.DataFrame):
        frame, rows = data.copy(), [labels + labels_of(row) for row in data.index]
        for k, column in enumerate(data.columns):
            frame.isetitem(k, _series(data.iloc[:, k], [row + labels_of(column) for row in rows], change))
        return frame if frame.dtypes.equals(data.dtypes) else _with_numeric_entries(frame)
    return data


def _with_numeric_entries(data: Any) -> Any:
    from .watch.frames import holding_entries

    return holding_entries(data)


def labels_of(key: Any) -> Labels:
    """Flat, as Pyomo's indices are."""
    if isinstance(key, tuple):
        return tuple(label for part in key for label in labels_of(part))
    return (key.item() if isinstance(key, np.number | np.str_ | np.bool_) else key,)


def _series(series: Any, labels: list[Labels], change: Change) -> Any:
    cells = _cells(series.tolist(), labels, change)
    return series.copy() if cells is None else type(series)(cells, series.index, object, series.name)


def _cells(values: list[Any], labels: list[Labels], change: Change) -> np.ndarray | None:
    """An array of objects, or None if nothing changes, so that a column of plain numbers keeps its dtype."""
    new = [changed(each, change, at) for each, at in zip(values, labels, strict=True)]
    return None if all(a is b for a, b in zip(new, values, strict=True)) else np.fromiter(new, object, len(new))
