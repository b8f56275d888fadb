"""From a grid to tables of checked rows. No model is needed yet."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from math import nan
from typing import Any, NamedTuple

from .._common.errors import FuzzyError, warn
from .asides import check_unit, is_total, is_units, units_note
from .grid import Grid, Percent, Row, Unreadable, quote
from .header import Header, is_header, read_header, role, words
from .labels import split_entry, text_of
from .numbers import Notation, looks_numeric, rising

_UNSPLIT = re.compile(r"[;\t|,]\s*[-+]?\d[\d.,]*\s*[;\t|,]\s*[-+]?\d[\d.,]*[;\t|,\s]*$")


class Line(NamedTuple):
    row: int
    name: str  # of the Param; empty if the table has no parameter column
    inside: str | None  # what stands in the brackets of cost[a,b]
    cells: list[Any]
    points: tuple[float, ...]  # the peak alone, in a row that is not filled in
    percent: bool
    fault: str = ""  # of a row that looks like a total: an error only if it turns out to name an entry


def read_tables(grid: Grid) -> list["Table"]:
    """The tables of a sheet: each header starts one, and what stands above the first is a title."""
    found = [k for k, (_, cells) in enumerate(grid.rows) if not has_number(cells) and is_header(cells)]
    found = (
        [k for k in found if is_header(grid.rows[k][1], named=True)]
        or found[:1]
        or [k for k, (_, cells) in enumerate(grid.rows[:20]) if is_header(cells, named=True)][:1]
    )
    starts: list[int] = []
    for k in found:
        if not starts or not _is_unfilled(grid.rows[k][1], grid.rows[starts[-1]][1]):
            starts.append(k)
    return [Table(grid, part[0], part[1:]) for part in parts_from(grid, starts)]


def parts_from(grid: Grid, starts: list[int]) -> list[list[Row]]:
    """The rows from each header to the next."""
    parts = [grid.rows[start:stop] for start, stop in pairwise([*starts, len(grid.rows)])]
    return [part for part in parts if any(has_number(cells) for _, cells in part[1:])] or parts[-1:]


def _is_unfilled(cells: list[Any], header: list[Any]) -> bool:
    """Whether a row only looks like a header, since its indices are words such as "low" and "high"."""
    ends = [k for k, name in enumerate(header) if role(str(name)) in ("low", "high")]
    return len(ends) > 1 and min(ends) > 1 and all(k >= len(cells) or cells[k] == "" for k in ends)


def has_number(cells: list[Any]) -> bool:
    return any(looks_numeric(cell) for cell in reversed(cells) if cell != "")


class Table:
    def __init__(self, grid: Grid, top: Row, rows: list[Row]) -> None:
        self.grid, self.top = grid, top[0]
        self.lines: list[Line] = []
        self.unfilled: list[Line] = []
        self.notes: list[str] = []
        self._unread: list[int] = []
        self._suspects: set[int] = set()
        self._width = len(top[1])
        if grid.delimiter == ",":
            rows = [(number, _rejoined(cells) if len(cells) > self._width else cells) for number, cells in rows]
        self._lengths = {number: len(cells) for number, cells in rows if len(cells) > self._width}
        width = max(self._lengths.values(), default=self._width)
        if width - self._width > 1000:
            raise grid.error(max(self._lengths, key=self._lengths.__getitem__), "the row is far wider than the header.")
        rows = [row if len(row[1]) >= width else (row[0], row[1] + [""] * (width - len(row[1]))) for row in rows]
        filled = [k for k in range(width) if any(cells[k] != "" for _, cells in rows)]
        textual = {k for k in filled if not any(looks_numeric(cells[k]) for _, cells in rows[:1000])}
        try:
            self.header: Header = self._read_header([*top[1], *[""] * (width - self._width)], textual)
        except FuzzyError as error:
            raise self.error(str(error)) from None
        self._sort_columns(rows, filled, textual)
        self._keys = sorted(self.index) if self.header.parameter is None else [self.header.parameter, *self.index]
        rows = self._without_units(rows)
        self.notation = self._read_notation(rows)
        for line in self._lines(rows):
            (self.lines if len(line.points) > 1 else self.unfilled).append(line)

    def error(self, message: str) -> FuzzyError:
        return self.grid.error(self.top, message) if self.top else FuzzyError(f"{self.grid.source}: {message}")

    def announce(self) -> None:
        """Warn of what is not read, once it is sure that this is the source's layout."""
        for note in self.notes:
            warn(note)
        self.pass_over(self._unread)

    def totals(self, cells: list[Any]) -> list[str]:
        """The words such as "Total" among a row's parameter and indices."""
        return [cells[k] for k in self._keys if is_total(cells[k])]

    def _read_header(self, cells: list[Any], textual: set[int]) -> Header:
        return read_header(cells, textual)

    def _read_notation(self, rows: list[Row]) -> Notation:
        return Notation((cells[k] for _, cells in rows for k in self.header.points), self.grid.point_is_decimal)

    def _without_units(self, rows: list[Row]) -> list[Row]:
        if not rows:
            return rows
        number, cells = rows[0]
        given = [cells[k] for k in self.header.points]
        if given[0] == given[-1] == "" or not is_units(cells[self._keys[0]] if self._keys else "", given):
            return rows
        try:
            self._check_units(given)
        except FuzzyError as error:
            raise self.grid.error(number, str(error)) from None
        self.notes.append(units_note(self.grid.where(number)))
        return rows[1:]

    def _check_units(self, units: list[Any]) -> None:
        for unit in units:
            check_unit(unit)

    def _is_percent(self, given: list[Any]) -> bool:
        return Percent in map(type, given)

    def _sort_columns(self, rows: list[Row], filled: list[int], textual: set[int]) -> None:
        """Find the columns that may hold an index: those headed so, or else those before the points."""
        header = self.header
        roles = [role(name) for name in header.names]
        first, last = min(header.points), max(header.points)
        self.name_column = next((k for k in header.others if roles[k] == "name"), None)
        for k in header.others:
            if k in filled and k not in textual and first < k < last and roles[k] not in ("index", "peak"):
                raise self.error(
                    f"the column {quote(header.names[k])} stands among the points, but is not known. "
                    "Head the points low, peak, high; or low, peak low, peak high, high."
                )
        before = [k for k in header.others if k < last and (k in filled or roles[k] != "blank")]
        after = [k for k in header.others if k > last and k in filled and roles[k] != "blank"]
        counter = bool(before) and roles[before[0]] == "blank" and _counts(rows, before[0])
        if counter and (
            any(roles[k] not in ("blank", "aside") for k in before + after if k < last or roles[k] == "index")
            or (header.parameter or 0) > before[0]
            or (self.top == 0 and after and [cells[0] for _, cells in rows] == list(range(len(rows))))
        ):
            before = before[1:]  # the row numbers that pandas adds
        self.index = before + [k for k in after if roles[k] == "index"] or after
        headed = [k for k in self.index if roles[k] == "index"]
        ordered = iter(sorted(headed, key=lambda k: _ordinal(header.names[k])))  # "index 2" may precede "index 1"
        self.index = [next(ordered) if k in headed else k for k in self.index]
        self.optional = {k for k in self.index if roles[k] in ("aside", "blank", "name", "peak") or k > last}
        if headed:
            self.optional = {k for k in self.index if roles[k] != "index"}
        if len(header.points) == 2:
            self._suspects = {k for k in before + after if k in filled and k not in textual}
            self._suspects -= {k for k in self._suspects if roles[k] in ("aside", "blank")}
            self._unread = [k for k in after if k not in self.index]

    def pass_over(self, columns: list[int]) -> None:
        """Warn once of a column of numbers that is no index, and may be the peak under a heading not known."""
        for k in self._suspects.intersection(columns):
            self._suspects.remove(k)
            name = quote(self.header.names[k])
            warn(f"{self.grid.source}: the column {name} is not read. Head it 'peak' or 'notes'.")

    def _lines(self, rows: list[Row]) -> Iterator[Line]:
        columns, parameter = self.header.points, self.header.parameter
        for number, cells in rows:
            given = [cells[k] for k in columns]
            try:
                points = self._points(given, cells)
                name, inside = "", None
                if len(points) > 1:
                    self._check_split(number, cells)
                if points and parameter is not None:
                    if isinstance(cells[parameter], Unreadable):
                        raise FuzzyError(cells[parameter].reason)
                    name, inside = split_entry(text_of(cells[parameter]))
                    if not name and len(points) > 1:
                        raise FuzzyError("the parameter is missing. Name it in every row.")
            except FuzzyError as error:
                if not self.totals(cells):
                    raise self.grid.error(number, str(error)) from None
                name, inside = ("", None) if parameter is None else split_entry(text_of(cells[parameter]))
                yield Line(number, name, inside, cells, (nan, nan), False, str(error))
                continue
            if points:
                yield Line(number, name, inside, cells, points, self._is_percent(given))

    def _points(self, given: list[Any], cells: list[Any]) -> tuple[float, ...]:
        present = [cell for cell in given if cell != ""]
        if not present:
            if self.grid.delimiter and cells.count("") == len(cells) - 1 and _UNSPLIT.search(cells[0][-200:]):
                raise FuzzyError(f"the cells are not parted by {self.grid.delimiter!r}. Use the header's delimiter.")
            return ()
        if len(present) == 1 and given[0] == given[-1] == "" and not self.header.numbered:
            with suppress(FuzzyError):
                return self.notation.read(present)
            return ()
        points = self.notation.read(present)
        if len(present) < len(given):
            self._check_gaps(given, len(present))
        if rising(points):
            return points
        if self.header.either_way and rising(points[::-1]):
            return points[::-1]
        shown = ", ".join(f"{point:.12g}" for point in points)
        raise FuzzyError(f"({shown}) is not in rising order. Give the lowest point first and the highest last.")

    def _check_gaps(self, given: list[Any], count: int) -> None:
        """Named points need both ends. Numbered ones may stop short, but not skip one."""
        needed = range(len(given) if self.grid.full_rows else max(count, 2)) if self.header.numbered else (0, -1)
        for k in needed:
            if given[k] == "":
                name = self.header.names[self.header.points[k]]
                raise FuzzyError(f"{quote(name)} is empty. Fill it in, or leave the row's other points out too.")

    def _check_split(self, number: int, cells: list[Any]) -> None:
        """Refuse a number past the last point, where a bare 1,5 or one cell too many has pushed it."""
        k = max(self.header.points) + 1
        spilt = k < len(cells) and cells[k] != "" and (number in self._lengths or not self.header.names[k])
        if spilt and looks_numeric(cells[k]) and (self.grid.delimiter or not self.header.names[k]):
            raise FuzzyError(
                f"{quote(cells[k])} stands past the last point, under no heading of its own. "
                "Head its column, or put quotation marks around numbers that hold a comma."
            )


def _ordinal(heading: str) -> int:
    last = words(heading)[-1]
    return int(last[:9]) if last.isdecimal() else 0


def _counts(rows: list[Row], k: int) -> bool:
    return all(str(cells[k]).isdigit() for _, cells in rows)


def _rejoined(cells: list[Any]) -> list[Any]:
    """Mend cost[a,b] or (a,b), typed with no quotation marks into a file of commas."""
    for k, cell in enumerate(cells):
        for opening, closing in ("[]", "()"):
            if cell.count(opening) > cell.count(closing):
                stop = next((j for j in range(k + 1, len(cells)) if closing in cells[j]), None)
                if stop is not None and k < 20:
                    return [*cells[:k], ",".join(cells[k : stop + 1]), *cells[stop + 1 :]]
    return cells
