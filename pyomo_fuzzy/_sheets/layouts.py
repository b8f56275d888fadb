"""Which layout a source has. Tables with columns for the points come first, so that no other reading changes them."""

from typing import NamedTuple

from .._common.errors import FuzzyError
from .blocks import Block, find_blocks
from .grid import Grid
from .matrices import read_matrices
from .numbers import looks_numeric
from .spreads import read_spread_tables
from .tables import Table, read_tables


class Layout(NamedTuple):
    tables: list[Table]
    # Sheets such as 'cap_min' and 'cap_max' with the columns a, b, c are tables if Params have those names, and else
    # these blocks of a matrix.
    rival: list[Block]


def read_layout(grids: list[Grid]) -> Layout:
    visible = [grid for grid in grids if not grid.hidden]
    tables, fault = [], None
    try:
        tables = [table for grid in visible for table in read_tables(grid)]
    except FuzzyError as error:
        fault = error
    filled = [table for table in tables if table.lines or table.unfilled]
    if any(not table.header.numbered or table.header.parameter is not None for table in filled):
        return Layout(tables, [])
    blocks = find_blocks(visible)
    if filled and all(block.is_sheet and block.grid.title.isidentifier() for block in blocks):
        return Layout(tables, blocks)
    try:
        others = read_others(visible, blocks)
    except FuzzyError:
        if filled and not any(block.is_sheet for block in blocks):
            return Layout(tables, [])
        raise
    taken = [block.grid for block in blocks] + [table.grid for table in others]
    # The other sheets' tables are read too, so that a slip in one is not lost.
    if others:
        others += [table for grid in visible if not any(grid is each for each in taken) for table in read_tables(grid)]
    elif fault:
        raise fault
    return Layout(others or tables, [])


def read_others(grids: list[Grid], blocks: list[Block]) -> list[Table]:
    """The matrices, and the tables with a ± column on the other sheets."""
    taken = {id(block.grid) for block in blocks}
    rest = [grid for grid in grids if id(grid) not in taken and not grid.hidden]
    tables = read_matrices(blocks)
    read = {(id(block.grid), row[0]) for block in blocks for row in (block.top, *block.body)}
    for grid in grids:
        unread = (row for row in grid.rows if id(grid) in taken and (id(grid), row[0]) not in read)
        if stray := next((number for number, cells in unread if sum(map(looks_numeric, cells)) > 1), None):
            tables[0].notes.append(f"{grid.where(stray)} is in no block named low, peak or high, so it is not read.")
    return tables + [table for grid in rest for table in read_spread_tables(grid)]
