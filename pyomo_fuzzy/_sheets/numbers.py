"""Cells as numbers. A comma or a point is read only as the table itself proves it to be."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from math import isfinite
from numbers import Real
from typing import Any

from .._common.errors import FuzzyError
from .grid import Unreadable, quote

_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"[-+]?(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '])(?:\d{2,3}\1)*\d{3}(?:(?!\1)([.,])\d*)?")
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", **dict.fromkeys("\xa0\u202f\u2009", " ")})
_SIGNS |= {wide: chr(wide - 0xFEE0) for wide in range(0xFF0B, 0xFF1A)}  # full-width digits and marks
_MONEY = re.compile(r"^([-+]?)[$€£¥₹] ?| ?[$€£¥₹]$")
_OTHER = {".": ",", ",": "."}


def _tidy(text: str) -> str:
    return _MONEY.sub(r"\1", text.translate(_SIGNS).replace("\u200b", "").removeprefix("'")).strip()


def looks_numeric(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_PLAIN.fullmatch(text := _tidy(cell)) or _GROUPED.fullmatch(text))
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)


class Notation:
    """The decimal mark of a table, as far as its numbers show one."""

    def __init__(self, cells: Iterable[Any], point_is_decimal: bool) -> None:
        self._known: dict[str, float] = {}
        self._open: dict[str, str] = {}  # such as 1,234
        marks = set()
        self._groups = False
        for cell in {cell for cell in cells if isinstance(cell, str)}:
            text = cell if _PLAIN.fullmatch(cell) else _tidy(cell)
            if _EITHER.fullmatch(text):
                self._open[cell] = text
            elif len(text) > 400:
                continue
            elif match := _PLAIN.fullmatch(text):
                marks.add(match[1] or match[2])
                self._known[cell] = float(text.replace(",", "."))
            elif (match := _GROUPED.fullmatch(text)) and not re.search(r"\.\d\d\.", text):
                marks.add(match[2] or _OTHER.get(match[1]))
                self._groups |= match[1] in _OTHER
                self._known[cell] = float(text.replace(match[1], "").replace(",", "."))
        marks.discard(None)
        if not marks and point_is_decimal:
            marks.add(".")
        self.mark = marks.pop() if len(marks) == 1 else None

    def read(self, cells: list[Any]) -> tuple[float, ...]:
        """The points of one row."""
        points = tuple(map(self._number, cells))
        if self._open and not self._groups:
            # With no sure case of a thousands mark in the table, only the order of the points can prove one.
            grouped = {
                k: text
                for k, cell in enumerate(cells)
                if self.mark and self.mark not in (text := self._open.get(cell, self.mark))
            }
            other = [float(grouped[k].replace(",", ".")) if k in grouped else point for k, point in enumerate(points)]
            if grouped and (rising(other) or not rising(points)):
                raise _ambiguous(next(iter(grouped.values())))
        return points

    def _number(self, cell: Any) -> float:
        if isinstance(cell, str):
            value = self._known.get(cell)
            if value is None:
                value = self._doubtful(cell)
        elif type(cell) is float or looks_numeric(cell):
            try:
                value = float(cell)
            except OverflowError:
                value = float("inf")
        elif isinstance(cell, Unreadable):
            raise FuzzyError(cell.reason)
        elif isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
            raise FuzzyError(f"{quote(cell)} is a date or a time. Format the cell as a number, and type it again.")
        else:
            raise _not_a_number(cell)
        if not isfinite(value):
            raise FuzzyError(f"{quote(cell)} is not finite. Give a finite number.")
        return value

    def _doubtful(self, cell: str) -> float:
        text = self._open.get(cell)
        if text is None:
            raise percentage(cell) if "%" in cell else _not_a_number(cell)
        if self.mark is None:
            raise _ambiguous(text)
        return float(text.replace(_OTHER[self.mark], "").replace(",", "."))


def rising(points: Iterable[float]) -> bool:
    return all(a <= b for a, b in pairwise(points))


def label_number(text: str, mark: str | None) -> Decimal | None:
    """The number that an index such as 1.0 or 0,5 stands for, if there is no doubt."""
    either = _EITHER.fullmatch(text)
    if len(text) > 40 or not _PLAIN.fullmatch(text) or (either and either[1] != mark):
        return None
    try:
        return Decimal(text.replace(",", "."))
    except ArithmeticError:
        return None


def percentage(shown: str) -> FuzzyError:
    return FuzzyError(
        f"{quote(shown)} could be a fraction, or a change from the present value. "
        "Give the value itself, as a plain number."
    )


def _not_a_number(cell: Any) -> FuzzyError:
    if str(cell).startswith("="):
        return FuzzyError(f"{quote(cell)} is a formula with no result. Give its value.")
    return FuzzyError(f"{quote(cell)} is not a number. Give a plain number, such as 12.5.")


def _ambiguous(text: str) -> FuzzyError:
    whole, decimal = re.sub("[.,]", "", text), text.replace(",", ".")
    return FuzzyError(
        f"'{text}' could have a thousands mark or a decimal mark. Write {whole} or {text}0 (for {decimal})."
    )
