"""Cells as they come from any source, before they mean anything."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from .._common.errors import FuzzyError

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 1_048_576
MAX_CELLS = 20_000_000

Row = tuple[int, list[Any]]  # its number and its cells: text is stripped, and an empty cell is ""


class Unreadable(NamedTuple):
    """A cell that is an error only if it is needed."""

    reason: str


class Percent(float):
    """A number that its workbook shows as a percentage."""


@dataclass
class Grid:
    """The rows of one sheet that are not empty."""

    source: str
    rows: list[Row]
    title: str = ""  # of a workbook's sheet
    delimiter: str = ""
    point_is_decimal: bool = False  # the source itself says that 1.234 is not 1234
    code_page: bool = False  # the text is in some code page, and was read as Windows-1252
    hidden: bool = False
    full_rows: bool = False  # a row has all its points or none, as in an array

    def where(self, row: int) -> str:
        return f"{self.source}, row {row}"

    def error(self, row: int, message: str) -> FuzzyError:
        return FuzzyError(f"{self.where(row)}: {message}")


def too_large(source: str, limit: int, unit: str) -> FuzzyError:
    return FuzzyError(f"{source} is over the limit of {limit:,} {unit}. Keep only the estimates, or split the file.")


def quote(cell: Any) -> str:
    """A cell for a message: short, and with no control characters."""
    text = str(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")
