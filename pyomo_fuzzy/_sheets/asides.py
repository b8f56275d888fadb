"""Rows that hold no estimate: totals, and units under a header."""

import re
from typing import Any

from .._common.errors import FuzzyError
from .grid import quote

_TOTAL = re.compile(r"(?:.* )?(?:(?:sub)?totals?|sub-total|sum|summe|gesamt)(?::| .*)?|σ|∑", re.IGNORECASE)  # noqa: RUF001
_UNITS_LABEL = re.compile(r"|-+|units?:?|uom|text|name|[(\[].*[)\]]", re.IGNORECASE)
_NO_UNIT = re.compile(r"n\.?/?a\.?|nan|none|null|tb[cd]|[-+]?inf\w*|[#=?].*|[^a-z]*\d.*", re.IGNORECASE)
_SCALE = re.compile(r"\b(?:1?[,.']?000s?|x ?1000|thousands?|millions?|billions?)\b", re.IGNORECASE)
PERCENT = re.compile(r"%|(?<![a-z])(?:per ?cent|pct)", re.IGNORECASE)


def is_total(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) < 100 and bool(_TOTAL.fullmatch(cell))


def is_units(label: Any, cells: list[Any]) -> bool:
    """Whether a row names no entry, and has words where its numbers would be."""
    given = [cell for cell in cells if cell != ""]
    return (
        isinstance(label, str)
        and bool(_UNITS_LABEL.fullmatch(label))
        and bool(given)
        and all(isinstance(cell, str) and len(cell) < 40 and not _NO_UNIT.fullmatch(cell) for cell in given)
    )


def check_unit(text: str, may_be_percent: bool = False) -> None:
    if _SCALE.search(text) or (PERCENT.search(text) and not may_be_percent):
        raise FuzzyError(f"{quote(text)} says that the numbers are relative or scaled. Give the values themselves.")


def units_note(where: str) -> str:
    return f"{where} holds units, and is passed over. The numbers are not converted."
