"""The blocks of a matrix as one table, with a line for each cell. Cells are paired by label, not by place.

A label of the low or the high block must be in all of them, and blocks side by side may share one column of labels.
"""

import re
from dataclasses import dataclass, field
from typing import Any

from .._common.errors import FuzzyError
from .asides import check_unit, is_total, is_units, units_note
from .blocks import Block, cell
from .grid import MAX_ROWS, Grid, Row, Unreadable, quote, too_large
from .header import role
from .labels import Labels, text_of
from .tables import Table, has_number
from .titles import read_title

_HEADINGS = {
    "low": "low",
    "good": "optimistic",
    "core low": "peak low",
    "peak": "peak",
    "core high": "peak high",
    "high": "high",
    "bad": "pessimistic",
}
_SHAPES = [
    {*ends, *middle}
    for ends in (("low", "high"), ("good", "bad"))
    for middle in ((), ("peak",), ("core low", "core high"))
]
_DASHES = ("", "-", "\u2013", "\u2014")
NAME_IT = "Name the blocks after the Param, as in 'cost low' and 'cost high'."


def read_matrices(blocks: list[Block]) -> list[Table]:
    """Blocks belong together by their name. One that repeats a point starts the next matrix."""
    groups: list[dict[str, Block]] = []
    latest: dict[str, dict[str, Block]] = {}
    for block in blocks:
        name, point = block.title.name.casefold(), block.title.point
        if name not in latest or point in latest[name]:
            groups.append({})
            latest[name] = groups[-1]
        latest[name][point] = block
    for group in groups:
        if set(group) not in _SHAPES:
            found = " and ".join(_HEADINGS[point] for point in group)
            raise _error(next(iter(group.values())), f"the matrix has blocks for {found}. Give low, peak and high.")
    return [Matrix([group[point] for point in _HEADINGS if point in group]) for group in groups]


def _error(block: Block, message: str) -> FuzzyError:
    return block.grid.error(block.top[0], message)


class _Cells:
    """The rows and the columns of one block, by label."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.notes: list[str] = []
        self.columns: dict[str, int] = {}
        self.rows: dict[str, Row] = {}
        body = [row for row in block.body if row[1] != block.top[1]]
        across = [k for k in block.columns if self._is_column(k, body)]
        for k in across:
            self._add(self.columns, cell(block.top, k), k, block.top[0], "column")
        texts = list(block.texts)
        if body and is_units(cell(body[0], block.side), units := [cell(body[0], k) for k in across]):
            self.notes.append(units_note(block.grid.where(body.pop(0)[0])))
            texts += units
        try:
            for text in texts:
                check_unit(text)
        except FuzzyError as error:
            raise _error(block, str(error)) from None
        self._empty: dict[str, Row] = {}
        for row in body:
            label, given = cell(row, block.side), [cell(row, k) for k in across if cell(row, k) != ""]
            label = next(filter(is_total, row[1]), "") if label == "" else label  # of blocks side by side
            if not given or (str(label).endswith(":") and not is_total(label) and not has_number(given)):
                self._empty[text_of(label)] = row  # or a footnote
            else:
                self._add(self.rows, label, row, row[0], "row")

    def _is_column(self, k: int, body: list[Row]) -> bool:
        label = cell(self.block.top, k)
        numbers = next((row for row in body if has_number([cell(row, k)])), None)
        if label == "" and numbers:
            raise self.block.grid.error(
                numbers[0],
                f"{quote(cell(numbers, k))} stands under no label. "
                "Label its column, or put quotation marks around numbers that hold a comma.",
            )
        given = [cell(row, k) for row in body if cell(row, k) not in _DASHES]
        words = bool(given) and all(isinstance(each, str) and not re.search(r"[\d=#]", each) for each in given)
        return label != "" and (bool(numbers) or not (words or role(text_of(label)) in ("note", "aside")))

    def _add(self, found: dict[str, Any], label: Any, place: Any, row: int, kind: str) -> None:
        if isinstance(label, Unreadable):
            raise self.block.grid.error(row, label.reason)
        if label == "":
            raise self.block.grid.error(row, "the row has no label. Give it one, or call it 'Total'.")
        if text_of(label) in found and not is_total(label):
            raise self.block.grid.error(
                row, f"the block has a second {kind} {quote(label)}. Keep one, or give each block a title of its own."
            )
        if text_of(label) in found:  # subtotals
            label = f"{label} ({len(found) + 1})"
        found[text_of(label)] = place

    def align(self, rows: list[str], columns: list[str], needed: set[str]) -> tuple[list[Row | None], list[int | None]]:
        return (
            self._find({**self._empty, **self.rows}, rows, needed, "row"),
            self._find(self.columns, columns, needed, "column"),
        )

    def _find(self, places: dict[str, Any], wanted: list[str], needed: set[str], kind: str) -> list[Any]:
        labels, found = Labels(places), []
        for text in wanted:
            fits = [text] if text in places else labels.find(text)
            if len(fits) != 1 and text in needed and not is_total(text):
                raise _error(
                    self.block,
                    f"the {_HEADINGS[self.block.title.point]} block has no {kind} {quote(text)}, as another has. "
                    "Give all blocks the same labels, down and across.",
                )
            found.append(places[fits[0]] if len(fits) == 1 else None)
        return found


def _union(groups: list[dict[str, Any]]) -> list[str]:
    found = list(groups[0])
    for group in groups[1:]:
        labels = Labels(found)
        taken = {text for text in found if text in group}
        found += [text for text in group if text not in taken and not set(labels.find(text)) - taken]
    return found


@dataclass
class _MatrixGrid(Grid):
    """Its rows are the matrix's cells, counted from 1 across and then down."""

    blocks: list[Block] = field(default_factory=list)
    numbers: list[list[int]] = field(default_factory=list)  # of each row in each block, or 0
    across: list[str] = field(default_factory=list)

    def where(self, row: int) -> str:
        down, k = divmod(row - 1, len(self.across))
        places = [(block.grid, number) for block, number in zip(self.blocks, self.numbers[down], strict=True) if number]
        first, number = places[0]
        shown = [first.where(number)]
        shown += dict.fromkeys(
            f"row {row}" if grid is first else f"sheet {grid.title!r}, row {row}"
            for grid, row in places
            if grid is not first or row != number
        )
        return f"{' and '.join(shown)}, column {quote(self.across[k])}"


class Matrix(Table):
    def __init__(self, blocks: list[Block]) -> None:
        self.blocks = blocks
        self.name, self.is_named = self._name()
        axes = {each.axes for block in blocks for each in (block.corner, block.title) if each.axes}
        if any(pair[::-1] in axes for pair in axes if pair[0] != pair[1]):
            raise self.error("the blocks' corners say that they run different ways. Lay them out alike.")
        self.axes = sorted(axes)
        parts = [_Cells(block) for block in blocks]
        ends = [parts[0], parts[-1]]
        self.down, self.across = (
            _union([getattr(part, kind) for part in ends + parts]) for kind in ("rows", "columns")
        )
        if len(self.down) * len(self.across) > MAX_ROWS:
            raise too_large(blocks[0].grid.source, MAX_ROWS, "entries in a matrix")
        needed = {text for part in ends for text in (*part.rows, *part.columns)}
        aligned = [part.align(self.down, self.across, needed) for part in parts]
        rows: list[Row] = []
        for i, down in enumerate(self.down):
            for j, across in enumerate(self.across):
                given = [_at(each[i], columns[j]) for each, columns in aligned]
                if any(each not in _DASHES for each in given):
                    rows.append((i * len(self.across) + j + 1, [down, across, *given]))
        first = blocks[0].grid
        grid = _MatrixGrid(first.source, rows, point_is_decimal=first.point_is_decimal, code_page=first.code_page)
        grid.blocks, grid.across = blocks, self.across
        grid.numbers = [[row[0] if row else 0 for row in each] for each in zip(*(a for a, _ in aligned), strict=True)]
        headings = ["index 1", "index 2", *(_HEADINGS[block.title.point] for block in blocks)]
        super().__init__(grid, (0, headings), rows)
        self.index = [0, 1]
        self.notes += dict.fromkeys(note for part in parts for note in part.notes)

    def error(self, message: str) -> FuzzyError:
        return _error(self.blocks[0], message)

    def _name(self) -> tuple[str, bool]:
        """The Param's name, and whether it stands beside a point. Elsewhere, a word may be anything."""
        names: dict[str, str] = {}
        for block in self.blocks:
            for title in map(read_title, block.texts):
                if title.point and title.name.casefold() in ("", block.title.name.casefold() or title.name.casefold()):
                    if title.point != block.title.point:
                        raise _error(
                            block, f"the block is called both {title.point} and {block.title.point}. Mend one."
                        )
                    names.setdefault(title.name.casefold(), title.name)
        names.pop("", None)
        beside = bool(names)
        names = names or {each.corner.name.casefold(): each.corner.name for each in self.blocks if each.corner.name}
        if len(names) > 1:
            raise self.error(f"the blocks are called {' and '.join(map(quote, names.values()))}. {NAME_IT}")
        first = min(self.blocks, key=lambda block: block.top[0])
        sheet = "" if first.is_sheet or re.fullmatch(r"(?i)sheet ?\d*", first.grid.title) else first.grid.title
        return next(iter(names.values()), read_title(first.above).name or sheet), beside


def _at(row: Row | None, k: int | None) -> Any:
    return "" if row is None or k is None else cell(row, k)
