"""pandas objects and arrays as grids. Their rows are counted from 1."""

import re
import sys
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from .grid import Grid, quote
from .header import is_header

_POINTS = ["point 1", "point 2", "point 3", "point 4"]


def read_pandas(source: Any) -> Grid:
    if source.ndim == 1:
        if not is_header(_cells(source.index)):
            return _read_series(source)
        source = source.to_frame().T.reset_index(drop=True)
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in source.columns]
    if 2 <= len(names) <= 4 and names == list(range(len(names))):
        names = _POINTS[: len(names)]
    columns = [_cells(source.iloc[:, k]) for k in range(len(names))]
    return _grid("the DataFrame", source.index, names, columns)


def read_array(array: np.ndarray) -> Grid:
    if array.ndim < 2 or not 2 <= array.shape[-1] <= 4:
        raise FuzzyError(f"The array has the shape {array.shape}. Put 2, 3 or 4 points along its last axis.")
    rows = [[_cell(cell) for cell in row] for row in array.reshape(-1, array.shape[-1]).tolist()]
    return Grid(
        "the array", list(enumerate([_POINTS[: array.shape[-1]], *rows])), point_is_decimal=True, full_rows=True
    )


def _read_series(series: Any) -> Grid:
    rows = []
    for number, value in enumerate(_cells(series), 1):
        points = re.split(r",\s+|[;\s]+", value.strip("()[] ")) if isinstance(value, str) else value
        if isinstance(value, str) and len(points) == 1 and (value.count(",") > 1 or value.startswith(("(", "["))):
            points = points[0].split(",")
        if isinstance(value, str) and not value:
            points = []
        elif not isinstance(points, tuple | list | np.ndarray) or not 2 <= len(points) <= 4:
            raise FuzzyError(
                f"the Series, row {number}: {quote(value)} is not 2, 3 or 4 points. "
                "Give tuples such as (low, peak, high), or pass series.to_dict()."
            )
        elif any(_cell(point) == "" for point in points):
            raise FuzzyError(f"the Series, row {number}: {quote(value)} lacks a point. Fill it in.")
        rows.append([*map(_cell, points), "", "", "", ""][:4])
    return _grid("the Series", series.index, _POINTS, [[row[k] for row in rows] for k in range(4)])


def _grid(source: str, index: Any, names: list[Any], columns: list[list[Any]]) -> Grid:
    levels = [k for k, name in enumerate(index.names) if name is None or name not in names]
    header = [_cell(index.names[k]) or ("key" if index.nlevels > 1 else "") for k in levels]
    header += [_cell(name) for name in names]
    columns = [_cells(index.get_level_values(k)) for k in levels] + columns
    rows = [header, *map(list, zip(*columns, strict=True))]
    return Grid(source, list(enumerate(rows)), point_is_decimal=True)


def _cells(column: Any) -> list[Any]:
    missing = np.asarray(sys.modules["pandas"].isna(column.to_numpy())).tolist()
    return ["" if gap else _cell(cell) for cell, gap in zip(column.tolist(), missing, strict=True)]


def _cell(cell: Any) -> Any:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if cell is None or (isinstance(cell, float) and cell != cell):
        return ""
    if isinstance(cell, list | np.ndarray):
        return tuple(cell)
    return cell.strip() if isinstance(cell, str) else cell
