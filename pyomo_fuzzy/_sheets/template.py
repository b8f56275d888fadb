"""A sheet of a model's Params, to be filled in.

A name that starts with =, +, - or @ stays text, behind an apostrophe in CSV.
"""

import csv
import io
import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import isfinite
from pathlib import Path
from typing import Any

from .._common.errors import FuzzyError
from .._common.extras import require
from .._common.files import check_writable, write
from .._common.names import parts_of
from . import grid as limits
from .entries import Entries, indices_of, params_of
from .labels import FORMULA_STARTS, Labels
from .layouts import read_layout
from .sources import read_file

__all__ = ["params_of", "write_template"]


def write_template(params: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Write one row for each numeric entry, with its value as the peak, and low and high left empty."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise FuzzyError(f"Cannot write a template as '{path}'. Give a name that ends with .csv or .xlsx.")
    check_writable(path)
    if _holds_estimates(path):
        raise FuzzyError(f"'{path}' holds estimates, which a template would erase. Remove it, or choose another name.")
    entries = list(_entries(params))
    if not entries:
        raise FuzzyError(
            "The model has no Param, data, limit or cost with a numeric value, so a template would be empty. "
            "Declare the uncertain numbers as Params, or give --spread a name such as rows.coefficients."
        )
    width = max(len(index) for _, index, _ in entries)
    headings = ["index"] if width == 1 else [f"index {k + 1}" for k in range(width)]
    rows: list[list[Any]] = [["parameter", *headings, "low", "peak", "high"]]
    rows += [[name, *index, *[None] * (width - len(index)), None, value, None] for name, index, value in entries]
    write(path, _csv(rows) if suffix == ".csv" else _xlsx(rows))


def _holds_estimates(path: str | os.PathLike[str]) -> bool:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            grids = [replace(grid, hidden=False) for grid in read_file(path)] if Path(path).is_file() else []
            parts = [grids, *([grid] for grid in grids if len(grids) > 1)]  # a sheet may hide another's layout
            return any(table.lines for part in parts for table in read_layout(part).tables)
    except FuzzyError as error:
        return ", row " in str(error)  # estimates with a slip in them


def _entries(params: Mapping[str, Any]) -> Iterator[tuple[str, list[Any], float]]:
    names = Labels(params).label
    count = 1
    for name, param in params.items():
        entries = Entries(param, name)
        places = entries.places
        indices = list(param.sparse_keys()) if param.default() is param.NoValue else indices_of(param)
        count += len(indices)
        if count > limits.MAX_ROWS:
            raise FuzzyError(
                f"With '{name}', a template is over the limit of {limits.MAX_ROWS:,} rows. "
                "Write a sheet of the uncertain entries only."
            )
        for index in indices:
            value = entries.present_value(index)
            if value is not None and isfinite(value):
                parts = [_cell(part, place.label[part]) for part, place in zip(parts_of(index), places, strict=False)]
                yield names[name], parts, int(value) if value.is_integer() and abs(value) < 1e15 else value


def _cell(member: Any, label: str) -> Any:
    """A member as a number where a spreadsheet keeps all its digits, and else as text."""
    return (
        member
        if type(member) in (int, float) and label == str(member) and len(label) < 15 and isfinite(member)
        else label
    )


def _csv(rows: list[list[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


def _xlsx(rows: list[list[Any]]) -> bytes:
    openpyxl = require("openpyxl", "Writing an xlsx template")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("estimates")
    sheet.freeze_panes = "A2"
    for k, column in enumerate(zip(*rows[:1000], strict=True), 1):
        longest = max(len(str(cell)) for cell in column)
        sheet.column_dimensions[openpyxl.utils.get_column_letter(k)].width = min(max(longest + 2, 10), 50)

    def text(value: str) -> Any:
        cell = openpyxl.cell.WriteOnlyCell(sheet, value)
        cell.data_type, cell.quotePrefix = "s", True
        return cell

    special = (*FORMULA_STARTS, "#")
    for row in rows:
        sheet.append([text(cell) if isinstance(cell, str) and cell.startswith(special) else cell for cell in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
