"""Delimited text as a grid."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from .._common.errors import FuzzyError
from . import grid as limits
from .encoding import decode
from .grid import Grid, Row, too_large
from .header import is_header, is_spread_header

_DECLARED = re.compile(r'\s*"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[\d.,]+")


def read_csv(data: bytes, source: str) -> Grid:
    text, code_page = decode(data, source)
    if max(text.count("\n"), text.count("\r")) > limits.MAX_ROWS:
        raise too_large(source, limits.MAX_ROWS, "rows")
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        delimiter = max(",;\t|", key=lambda each: _fit(text[:200_000], each))
    if text.count(delimiter) > limits.MAX_CELLS:
        raise too_large(source, limits.MAX_CELLS, "cells")
    rows = list(_rows(text, delimiter, source))
    return Grid(source, rows, delimiter=delimiter, point_is_decimal=delimiter == ",", code_page=code_page)


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """How sure a header a delimiter yields, and how many numbers."""
    header, numbers = 0, 0
    with suppress(FuzzyError):
        for _, cells in islice(_rows(text, delimiter, ""), 200):
            header = max(header, 2 if is_header(cells) else is_spread_header(cells))
            numbers += sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    return header, numbers


def _rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline="").readlines()
    done = 0
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        for record in reader:
            if reader.line_num > done + 1:  # a stray quotation mark would swallow the rows after it
                spanned = [line.rstrip() + "\n" for line in lines[done : reader.line_num]]
                list(csv.reader(spanned, delimiter=delimiter, skipinitialspace=True, strict=True))
            cells = [cell.strip() for cell in record]
            if any(cells):
                yield done + 1, cells
            done = reader.line_num
    except (csv.Error, ValueError):
        raise FuzzyError(
            f"{source}, row {done + 1}: a quotation mark is not closed, or a cell is far too long. "
            "Mend the row, or save the sheet again as CSV."
        ) from None
