"""DataFrames and Series that hold entries. This module is imported only for data that come from pandas.

A column with entries has the dtype `object`. Where pandas goes by the dtype, it would drop such a column, or leave it
unrounded, and say nothing. These subclasses count it as numeric, and pandas hands them on to what is made from them.
"""

from collections.abc import Callable
from functools import wraps
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy

from .record import number_of
from .symbols import Formula

_REDUCTIONS = ("sum", "prod", "mean", "median", "min", "max", "std", "var", "sem", "first", "last", "quantile")


def _has_entries(column: Any) -> bool:
    """And nothing else but numbers. Plain ones alone count too, as they do in some rows of a column with entries."""
    if column.dtype != object:
        return False
    cells = column.dropna().tolist()
    return bool(cells) and all(
        type(each) is Formula or (isinstance(each, Real) and not isinstance(each, bool)) for each in cells
    )


def _mapped(frame: Any, change: Callable[[Any], Any]) -> Any:
    """A stock DataFrame, with `change` of each column that has entries."""
    new = pd.DataFrame(frame).copy()
    for k, (_, column) in enumerate(frame.items()):
        if _has_entries(column):
            new.isetitem(k, change(column))
    return new


def _peaks(column: Any) -> Any:
    return np.array([number_of(each) for each in column.fillna(np.nan)], float)


def _chosen(frame: Any, choose: Callable[[Any], Any]) -> Any:
    """The columns that `choose` would keep of the plain data."""
    plain = _mapped(frame, _peaks).set_axis(range(frame.shape[1]), axis=1)
    return frame.iloc[:, list(choose(plain).columns)]


class EntrySeries(pd.Series):
    @property
    def _constructor(self) -> type:
        return EntrySeries

    @property
    def _constructor_expanddim(self) -> type:
        return EntryFrame

    @property
    def plot(self) -> Any:
        return pd.Series(_peaks(self) if _has_entries(self) else self, self.index, name=self.name).plot

    def mean(self, *args: Any, **options: Any) -> Any:
        if args or options.get("skipna") is False or not _has_entries(self):
            return super().mean(*args, **options)
        return self.sum() / int(self.count())

    def describe(self, *args: Any, **options: Any) -> Any:
        return pd.Series(self.astype(float) if _has_entries(self) else self).describe(*args, **options)


def _column(*args: Any, **options: Any) -> Any:
    series = pd.Series(*args, **options)
    may_be_numbers = series.dtype == object and not (len(series) and isinstance(series.array[0], str))
    return EntrySeries(series) if may_be_numbers else series


class EntryFrame(pd.DataFrame):
    @property
    def _constructor(self) -> type:
        return EntryFrame

    @property
    def _constructor_sliced(self) -> Callable[..., Any]:
        return _column

    @property
    def plot(self) -> Any:
        return _mapped(self, _peaks).plot

    def _get_numeric_data(self) -> Any:
        """What `numeric_only=True` keeps."""
        return _chosen(self, lambda plain: plain._get_numeric_data())

    def select_dtypes(self, include: Any = None, exclude: Any = None) -> Any:
        return _chosen(self, lambda plain: plain.select_dtypes(include, exclude))

    def round(self, *args: Any, **options: Any) -> Any:
        return EntryFrame(_mapped(self, lambda column: column.astype(float)).round(*args, **options))

    def describe(self, *args: Any, **options: Any) -> Any:
        return _mapped(self, lambda column: column.astype(float)).describe(*args, **options)

    def mean(self, axis: Any = 0, skipna: bool = True, numeric_only: bool = False, **options: Any) -> Any:
        data = self._get_numeric_data() if numeric_only else self
        if axis is None or not skipna or (data.dtypes != np.dtype(object)).all() or not data.count(axis=axis).all():
            return super().mean(axis=axis, skipna=skipna, numeric_only=numeric_only, **options)
        return data.sum(axis=axis) / data.count(axis=axis)

    def groupby(self, *args: Any, **options: Any) -> Any:
        return _as_groups(super().groupby(*args, **options))


class _Groups(DataFrameGroupBy):
    def __getitem__(self, key: Any) -> Any:
        return _as_groups(super().__getitem__(key))


def _as_groups(groups: Any) -> Any:
    if type(groups) is DataFrameGroupBy:
        groups.__class__ = _Groups
    return groups


def _on_numbers(stock: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(stock)
    def reduce(self: Any, *args: Any, **options: Any) -> Any:
        if options.get("numeric_only"):
            del options["numeric_only"]
            columns = list(self._obj_with_exclusions._get_numeric_data().columns)
            self = self._gotitem(columns, ndim=2)  # unlike [], this may narrow a selection
        return stock(self, *args, **options)

    return reduce


for _name in _REDUCTIONS:
    setattr(_Groups, _name, _on_numbers(getattr(DataFrameGroupBy, _name)))


def holding_entries(data: Any) -> Any:
    """A subclass of the user's own stays as it is."""
    kind: Any = {pd.DataFrame: EntryFrame, pd.Series: EntrySeries}.get(type(data))
    return data if kind is None else kind(data).__finalize__(data)
