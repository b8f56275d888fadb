"""An xlsx workbook as one grid a sheet."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from typing import Any

from .._common.errors import FuzzyError
from .._common.extras import require
from . import grid as limits
from .grid import Grid, Percent, Row, Unreadable, too_large

_FORMULA = re.compile(rb"[<:]f[\s>/]")
_NO_RESULT = re.compile(rb"(?:f>|/>)\s*(?:</(?:\w+:)?c>|<(?:\w+:)?v\s*(?:/>|>0?</))")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d+):[A-Z]+(\d+)""")
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_LITERAL = re.compile(r'"[^"]*"|\\.')
_UNCALCULATED = Unreadable("a formula has no saved result. Open the workbook in a spreadsheet program, and save it.")


def read_workbook(data: bytes, source: str) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            _check_size(archive, source)
            return _Workbook(data, archive, source).grids()
    except FuzzyError:
        raise
    except Exception as error:  # damage surfaces as almost any error of the zip, XML and workbook readers
        raise FuzzyError(f"{source} is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.") from error


def _check_size(archive: zipfile.ZipFile, source: str) -> None:
    if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise too_large(source, limits.MAX_UNPACKED_BYTES // 10**6, "MB once unpacked")
    for part in archive.infolist():
        with archive.open(part) as file:
            if b"<!DOCTYPE" in file.read(4096).replace(b"\0", b"") and part.filename.endswith((".xml", ".rels")):
                raise ValueError("XML entities could expand past the limit")


class _Workbook:
    def __init__(self, data: bytes, archive: zipfile.ZipFile, source: str) -> None:
        self.openpyxl = require("openpyxl", f"Reading {source}")
        self.data, self.archive, self.source = data, archive, source
        self.cells = 0
        # Libraries that write formulas without calculating them save 0 as the result, and set this flag.
        self.false_zeros = any(
            _NEVER_CALCULATED.search(self._part(name)) for name in archive.namelist() if name.endswith("workbook.xml")
        )

    def grids(self) -> list[Grid]:
        sheets = self._load(results=True).worksheets
        return [
            Grid(
                f"{self.source}, sheet {sheet.title!r}" if len(sheets) > 1 else self.source,
                self._rows(sheet),
                title=sheet.title.strip(),
                hidden=sheet.sheet_state != "visible",
            )
            for sheet in sheets
        ]

    def _part(self, name: str) -> bytes:
        with self.archive.open(name) as file:
            return file.read(self.archive.getinfo(name).file_size)

    def _load(self, results: bool) -> Any:
        return self.openpyxl.load_workbook(io.BytesIO(self.data), read_only=True, data_only=results, keep_links=False)

    def _rows(self, sheet: Any) -> list[Row]:
        xml = self._part(sheet._worksheet_path)
        formulas = self._formulas(sheet.title) if _FORMULA.search(xml) and _NO_RESULT.search(xml) else {}
        rows = []
        for number, row in self._numbered(sheet):
            cells = [_value(cell) for cell in row]
            for k in formulas.get(number, ()):
                if (row[k].value is None and row[k].data_type != "str") or (self.false_zeros and row[k].value == 0):
                    cells[k] = _UNCALCULATED
            if cells.count("") < len(cells):
                rows.append((number, cells))
        self._fill_merged(rows, xml)
        return rows

    def _numbered(self, sheet: Any) -> Any:
        sheet.reset_dimensions()  # some programs state too few rows
        for number, row in enumerate(sheet.iter_rows(), 1):
            self.cells += len(row)
            if number > limits.MAX_ROWS:
                raise too_large(self.source, limits.MAX_ROWS, "rows")
            if self.cells > limits.MAX_CELLS:
                raise too_large(self.source, limits.MAX_CELLS, "cells")
            yield number, row

    def _formulas(self, title: str) -> dict[int, list[int]]:
        counted = self.cells
        rows = self._numbered(self._load(results=False)[title])
        found = {number: [k for k, cell in enumerate(row) if cell.data_type == "f"] for number, row in rows}
        self.cells = counted
        return found

    def _fill_merged(self, rows: list[Row], xml: bytes) -> None:
        """Give a cell that is merged downwards to each of its rows."""
        numbers = [number for number, _ in rows]
        for letters, top, bottom in _MERGED.findall(xml):
            k = self.openpyxl.utils.column_index_from_string(letters.decode()) - 1
            span = rows[bisect_left(numbers, int(top)) : bisect_right(numbers, int(bottom))]
            if span and span[0][0] == int(top) and k < len(span[0][1]):
                for _, cells in span[1:]:
                    cells += [""] * (k + 1 - len(cells))
                    cells[k] = span[0][1][k]


def _value(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool | datetime.date | datetime.time | datetime.timedelta):
        return value
    shown = cell.number_format if cell.has_style else ""
    return Percent(value) if "%" in shown and "%" in _LITERAL.sub("", shown) else value
