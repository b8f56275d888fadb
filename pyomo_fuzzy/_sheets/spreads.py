"""A table with a value and a ± column. Each row is the triangle (value - spread, value, value + spread)."""

import re
from collections.abc import Iterator
from math import isfinite
from typing import Any

from .._common.errors import FuzzyError
from .asides import PERCENT, check_unit
from .grid import Grid, Percent, Row, quote
from .header import Header, is_header, is_spread, is_spread_header, make_header, only, role
from .numbers import Notation, looks_numeric
from .tables import Table, has_number, parts_from

_SIGN = re.compile(r"^'?(?:±|\+/?[-\u2212])\s*")
_ABSOLUTE = re.compile(r"(?<![a-z])abs(?:olute)?(?![a-z])|[$€£¥₹]", re.IGNORECASE)
_FRACTION = re.compile(r"(?<![a-z])(?:rel|relative|fraction|share)(?![a-z])", re.IGNORECASE)


def read_spread_tables(grid: Grid) -> list[Table]:
    if any(is_header(cells) for _, cells in grid.rows if not has_number(cells)):
        return []  # beside columns for the points, a spread is a note
    starts = [k for k, (_, cells) in enumerate(grid.rows) if not has_number(cells) and is_spread_header(cells)]
    return [SpreadTable(grid, part[0], part[1:]) for part in parts_from(grid, starts)]


class SpreadTable(Table):
    """Its header's points are the value and the spread."""

    def _read_header(self, cells: list[Any], textual: set[int]) -> Header:
        names = [str(cell) for cell in cells]
        spread = only(names, [k for k, name in enumerate(names) if is_spread(name)], "spread")
        assert spread is not None
        peaks = [k for k, name in enumerate(names) if role(name) in ("peak", "peak?") and k != spread]
        value = only(names, [k for k in peaks if k not in textual or k == spread - 1], "value")
        if value is None:
            value = next((k for k in reversed(range(spread)) if names[k]), None)
            if value is None or role(names[value]) not in ("", "peak"):
                raise FuzzyError(f"the column {quote(names[spread])} has no value beside it. Head one 'value'.")
        check_unit(names[value])
        check_unit(names[spread], may_be_percent=True)
        self._heading = names[spread]
        return make_header(names, [value, spread], numbered=False, either_way=False)

    def _check_units(self, units: list[Any]) -> None:
        check_unit(units[0])
        check_unit(units[1], may_be_percent=True)
        self._heading += f" ({units[1]})" if units[1] else ""

    def _read_notation(self, rows: list[Row]) -> Notation:
        value, spread = self.header.points
        sizes = [_split(cells[spread]) for _, cells in rows]
        notation = Notation(
            [*(cells[value] for _, cells in rows), *(size for size, _ in sizes)], self.grid.point_is_decimal
        )
        self._has_large = any(size > 1 for size in _readable(notation, [size for size, sign in sizes if not sign]))
        return notation

    def _is_percent(self, given: list[Any]) -> bool:
        return isinstance(given[0], Percent)

    def _points(self, given: list[Any], cells: list[Any]) -> tuple[float, ...]:
        if given[1] == "":
            return super()._points(["", given[0], ""], cells)
        if given[0] == "":
            raise FuzzyError("the spread has no value. Fill it in, or leave the spread out too.")
        text, sign = _split(given[1])
        (value,), (size,) = self.notation.read(given[:1]), self.notation.read([text])
        if size < 0:
            raise FuzzyError(f"the spread {quote(given[1])} is negative. Give its size, or columns for low and high.")
        share = size if isinstance(text, Percent) else size / 100 if sign else self._share(size, value)
        if share is not None and (self._is_percent(given) or _ABSOLUTE.search(self._heading)):
            raise FuzzyError(
                f"the spread {share * 100:g}% could be a share of the value, or an amount. "
                "Give columns for low and high instead."
            )
        width = size if share is None else share * abs(value)
        if not isfinite(abs(value) + width):
            raise FuzzyError("the ends are not finite. Give a smaller value or spread.")
        return value - width, value, value + width

    def _share(self, size: float, value: float) -> float | None:
        """What share of the value a bare number is, or None if it is an amount."""
        heading = self._heading
        if PERCENT.search(heading):
            if 0 < size < 1 and not self._has_large:
                raise FuzzyError(f"the spread {size:g} could be {size:g}% or {size * 100:g}%. Write it with its %.")
            return size / 100
        if _FRACTION.search(heading):
            if size >= 1:
                raise FuzzyError(f"the spread {size:g} could be {size:g}% or {size * 100:g}%. Write it with its %.")
            return size
        # To fuzzify, spread=0.1 is 10%. After ±, it is an amount, unless that is too small to be likely.
        if 0 < size < 1 and not _ABSOLUTE.search(heading) and ("spread" in heading.lower() or size < abs(value) / 100):
            raise FuzzyError(
                f"the spread {size:g} could be an amount, or {size * 100:g}%. "
                f"Write {size * 100:g}%, or head the column '± absolute'."
            )
        return None


def _split(cell: Any) -> tuple[Any, bool]:
    """The number in '± 10%', and whether it is a percentage."""
    if not isinstance(cell, str):
        return cell, isinstance(cell, Percent)
    text = _SIGN.sub("", cell)
    number = text.rstrip("%\uff05").strip()
    return (number, number != text) if looks_numeric(number) else (cell, False)


def _readable(notation: Notation, cells: list[Any]) -> Iterator[float]:
    for cell in filter(looks_numeric, cells):
        try:
            yield notation.read([cell])[0]
        except FuzzyError:
            continue  # its row will say so
