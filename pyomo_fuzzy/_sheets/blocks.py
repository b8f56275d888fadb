"""Finding the blocks of a matrix: each holds one point, and is a sheet, or is stacked or side by side with others."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from .asides import is_units
from .grid import Grid, Row
from .header import is_header, role
from .labels import text_of
from .numbers import looks_numeric
from .tables import has_number
from .titles import Title, read_title

_Marks = dict[int, Title]  # the titles in a row, by column


@dataclass(eq=False)
class Block:
    grid: Grid
    title: Title
    texts: list[str]  # the title and the corner, as written
    top: Row  # the labels of the columns
    body: list[Row]
    side: int  # the column with the labels of the rows
    columns: range
    above: str = ""  # a lone cell above, which may name the Param
    is_sheet: bool = False
    corner: Title = field(init=False)

    def __post_init__(self) -> None:
        self.texts = [*self.texts, text_of(cell(self.top, self.side))]
        self.corner = read_title(self.texts[-1])


def cell(row: Row, k: int) -> Any:
    return row[1][k] if k < len(row[1]) else ""


def find_blocks(grids: list[Grid]) -> list[Block]:
    """A title counts only if its name has both ends, so a row for High Wycombe starts no block."""
    grids = [grid for grid in grids if not grid.hidden and any(has_number(cells) for _, cells in grid.rows)]
    sheets = _paired([read_title(grid.title) for grid in grids])
    whole = [grid for grid in grids if _counts(read_title(grid.title), sheets)]
    rest = [grid for grid in grids if not _counts(read_title(grid.title), sheets)]
    rest = [grid for grid in rest if not any(_heads_table(cells) for _, cells in grid.rows)]
    texts = {each for grid in rest for _, cells in grid.rows for each in cells if isinstance(each, str)}
    names = _paired([read_title(text) for text in texts if not looks_numeric(text)])
    blocks = [_sheet(grid) for grid in whole] + [block for grid in rest if names for block in _within(grid, names)]
    return [block for block in blocks if _is_matrix(block)]


def _paired(titles: list[Title]) -> set[str]:
    points = {(title.name.casefold(), title.point) for title in titles}
    return {name for name, point in points if (name, {"low": "high", "good": "bad"}.get(point)) in points}


def _counts(title: Title, names: set[str]) -> bool:
    return bool(title.point) and title.name.casefold() in names


def _heads_table(cells: list[Any]) -> bool:
    """Whether a row heads columns for the points. Titles of blocks stand further apart."""
    if has_number(cells) or not is_header(cells):
        return False
    texts = [text_of(each) for each in cells]
    neighbours = any(a.point and b.point and a.name == b.name for a, b in pairwise(map(read_title, texts)))
    return neighbours or "parameter" in map(role, texts)


def _is_matrix(block: Block) -> bool:
    names = [cell(block.top, k) for k in (block.side, *block.columns)]
    if any(role(str(name)) == "parameter" for name in names) or is_header(names[1:], named=True):
        return False
    return any(name != "" for name in names[1:]) and bool(block.body)


def _filled(row: Row) -> list[int]:
    return [k for k, each in enumerate(row[1]) if each != ""]


def _lone(rows: list[Row]) -> str:
    """The text of the last row, if it has one cell."""
    return text_of(rows[-1][1][_filled(rows[-1])[0]]) if rows and len(_filled(rows[-1])) == 1 else ""


def _is_labels(row: Row) -> bool:
    """Whether a row has words across, which are not units."""
    words = [row[1][k] for k in _filled(row)]
    units = len(set(words[1:])) == 1 and is_units(row[1][0], words) and (len(words) > 2 or words[0] == words[1])
    return len(words) > 1 and not has_number(row[1]) and not units and len(set(words[1:])) == len(words) - 1


def _sheet(grid: Grid) -> Block:
    """The labels of the columns are in the first row that is as wide as the numbers."""
    rows = grid.rows
    widths = Counter(_filled(row)[-1] for row in rows if has_number(row[1]))
    width = max(widths, key=lambda each: (widths[each], each))
    at = next(k for k, row in enumerate(rows) if _filled(row)[-1] >= width)
    while len(_filled(rows[at])) < 3 and at + 2 < len(rows) and _is_labels(rows[at + 1]):
        at += 1
    body = rows[at + 1 :]
    side = min((_filled(row)[0] for row in body if has_number(row[1])), default=0)
    columns = range(side + 1, max(len(cells) for _, cells in rows))
    titles = [_lone([row]) for row in rows[:at]]
    return Block(
        grid, read_title(grid.title), [grid.title, *titles], rows[at], body, side, columns, _lone(rows[:at]), True
    )


def _within(grid: Grid, names: set[str]) -> list[Block]:
    rows = grid.rows
    starts: list[tuple[int, int, _Marks]] = []  # the row of the titles, that of the labels, and the titles
    for at, row in enumerate(rows[:-1]):
        marks = {k: read_title(each) for k, each in enumerate(row[1]) if isinstance(each, str) and each}
        marks = {k: title for k, title in marks.items() if _counts(title, names)}
        if not marks or (starts and at <= starts[-1][1]):
            continue
        if starts and has_number(row[1]):  # numbers as labels, or a row that is called "peak"
            same = {text_of(each) for each in row[1][min(marks) + 1 :]} - {""}
            same ^= {text_of(each) for each in rows[starts[-1][1]][1][min(marks) + 1 :]} - {""}
            if same and not marks[min(marks)].name:
                continue
        is_title = len(marks) == len(_filled(row)) or (not has_number(row[1]) and _is_labels(rows[at + 1]))
        is_title = is_title or (len(marks) > 1 and min(marks) > _filled(row)[0])
        starts.append((at, _below_subtitles(rows, at + 1) if is_title else at, marks))
    blocks = []
    for (at, top, marks), (stop, *_) in pairwise([*starts, (len(rows), 0, {})]):
        blocks += _side_by_side(grid, at, top, stop, marks)
    return blocks


def _below_subtitles(rows: list[Row], at: int) -> int:
    """The first row from `at` that is as wide as the numbers below it."""
    width = next((_filled(row)[-1] for row in rows[at : at + 10] if has_number(row[1][2:])), 0)
    while _filled(rows[at])[-1] < min(width, 2) and rows[at][1][0] != "":
        at += 1
    return at


def _side_by_side(grid: Grid, at: int, top: int, stop: int, marks: _Marks) -> list[Block]:
    """A title stands in the corner, above it, or above the first numbers. Blocks may share the labels of their rows."""
    labels, body = grid.rows[top], grid.rows[top + 1 : stop]
    numeric = [row for row in body if has_number(row[1])]
    first = min((_filled(row)[0] for row in numeric), default=0) if top > at else min(marks)

    def is_side(k: int) -> bool:
        given = [cell(row, k) for row in numeric if cell(row, k) != ""]
        return bool(given) and (cell(labels, k) in ("", cell(labels, first)) or not has_number(given))

    edges, sides = [first], [first]
    for k in list(marks)[1:]:
        own = k if top == at else next((each for each in (k, k - 1) if is_side(each)), None)
        edges.append(k if own is None else own)
        sides.append(sides[-1] if own is None else own)
    edges.append(max(len(cells) for _, cells in grid.rows[at:stop]))
    above = _lone(grid.rows[max(at - 1, 0) : at])
    if top > at and first not in marks:
        above = text_of(cell(grid.rows[at], first)) or above
    subtitles = [_lone([row]) for row in grid.rows[at + 1 : top]]
    return [
        Block(
            grid, title, [grid.rows[at][1][k], *subtitles], labels, body, side, range(max(start, side + 1), end), above
        )
        for (k, title), side, (start, end) in zip(marks.items(), sides, pairwise(edges), strict=True)
    ]
