"""A table of estimates, and its rows matched to Params."""

import os
from collections.abc import Mapping
from math import isclose, prod
from typing import Any

import numpy as np

from .._common.errors import FuzzyError, warn
from .._common.names import member_name
from .asides import is_total
from .axes import columns_of
from .entries import Entries, indices_of, params_of
from .frames import read_array, read_pandas
from .grid import Grid, quote
from .labels import Labels, split_entry, text_of
from .layouts import read_layout, read_others
from .matrices import NAME_IT, Matrix
from .numbers import looks_numeric, percentage
from .sources import is_pandas, is_table, read_file
from .tables import Line, Table

__all__ = ["Estimates", "is_table", "params_of"]

Points = dict[Any, tuple[float, ...]]
_Rows = list[tuple[Table, Line]]
_HEADER = (
    "Head the columns parameter, index, low, peak, high; or parameter, index, value, ±; "
    "or name the blocks of a matrix as in 'cost low' and 'cost high'."
)
_APART = " A matrix needs a low and a high block. It, or a ± column, cannot share a file with low and high columns."


class Estimates:
    """The rows of a CSV or xlsx file, a DataFrame, a Series or an array. Nothing here changes a model."""

    def __init__(self, source: Any) -> None:
        self._shape: tuple[int, ...] | None = None
        if is_pandas(source):
            grids = [read_pandas(source)]
        elif isinstance(source, np.ndarray):
            grids, self._shape = [read_array(source)], source.shape[:-1]
        elif isinstance(source, str | os.PathLike):
            grids = read_file(source)
        else:
            raise FuzzyError(f"{quote(source)} is not a table. Give a CSV or xlsx file, a DataFrame or an array.")
        self._source = os.fsdecode(source) if isinstance(source, str | os.PathLike) else grids[0].source
        self._grids = grids
        tables, self._rival = read_layout(grids)
        self._adopt(tables)
        self._rows: dict[int, dict[Any, tuple[Grid, int]]] = {}

    @property
    def parameters(self) -> list[str]:
        """The names of the Params that have estimates, as written; or, in an untouched template, of them all."""
        groups = {name: rows for name, rows in self._groups(by_name=True).items() if name}
        names = [name for name, rows in groups.items() if _filled(rows)] or list(groups)
        return list(dict.fromkeys(names + [block.title.name or block.corner.name or names[0] for block in self._rival]))

    def for_model(self, model: Any) -> list[tuple[Any, Points]]:
        return self.for_params(params_of(model))

    def for_params(self, params: Mapping[str, Any], others: bool = False) -> list[tuple[Any, Points]]:
        """The rows of Params, each under the name that the table calls it. With `others`, other names are left out."""
        labels = Labels(params)
        self._settle(labels)
        chosen: dict[str, _Rows] = {}
        for name, rows in self._groups(by_name=True).items():
            if others and name and not labels.find(name, code_page=rows[0][0].grid.code_page):
                continue
            if (found := self._resolve(labels, name, rows)) is not None:
                chosen.setdefault(found, []).extend(rows)
        matched = [(params[name], self._match(params[name], name, rows, True)) for name, rows in chosen.items()]
        return [(param, points) for param, points in matched if points]

    def for_param(self, param: Any) -> Points:
        """The rows of one Param. Rows of the model's other Params are left out."""
        if self._shape is not None:
            return self._match_array(param, self._shape)
        params = params_of(param.model()) if param.model() is not None else {}
        own = next((name for name, each in params.items() if each is param), param.name)
        labels = Labels({**params, own: param})
        self._settle(labels)
        by_name = any(labels.find(name) == [own] for name in self._groups(by_name=True) if name)
        chosen: _Rows = []
        for name, rows in self._groups(by_name).items():
            local = name == param.local_name and not labels.find(name)
            # The word in a matrix's corner, or above it, need not be a name.
            loose = all(isinstance(table, Matrix) and not table.is_named for table, _ in rows) and not labels.find(name)
            if not name or local or (loose and len(self._tables) == 1) or self._resolve(labels, name, rows) == own:
                chosen += rows
        if not chosen and any(table.lines for table in self._tables):
            raise FuzzyError(f"{self._source} has no row for '{param.name}'. Add its rows, or give another Param.")
        return self._match(param, param.name, chosen, by_name)

    def where(self, param: Any, index: Any) -> str:
        """The file and the row of an entry that has been matched."""
        found = self._rows.get(id(param), {}).get(index)
        return found[0].where(found[1]) if found else self._source

    def _settle(self, labels: Labels) -> None:
        """Read sheets as the blocks of a matrix after all, if their titles name no Param."""
        if self._rival and not any(labels.find(block.grid.title) for block in self._rival):
            taken = {id(block.grid) for block in self._rival}
            kept = [table for table in self._tables if id(table.grid) not in taken]
            self._adopt(read_others(self._grids, self._rival) + kept)
            self._rival = []

    def _adopt(self, tables: list[Table]) -> None:
        grids = self._grids
        read = {id(table.grid) for table in tables} | {id(block.grid) for block in self._rival}
        read |= {id(block.grid) for table in tables if isinstance(table, Matrix) for block in table.blocks}
        passed = [
            grid
            for grid in grids
            if id(grid) not in read and any(sum(map(looks_numeric, cells)) > 1 for _, cells in grid.rows)
        ]
        if not tables:
            visible = [grid for grid in passed + grids if grid.rows and not grid.hidden]
            if not visible:
                raise FuzzyError(f"{self._source} is empty. {_HEADER}")
            grid = visible[0]
            number, cells = max(grid.rows[:20], key=lambda row: len(row[1]) - row[1].count(""))
            shown = quote(", ".join(str(cell) for cell in cells if cell != ""))
            place = f"row {number} has" if number else "the columns are"
            raise FuzzyError(f"{grid.source} has no header with a low and a high column: {place} {shown}. {_HEADER}")
        if not any(table.lines or table.unfilled for table in tables):
            raise FuzzyError(f"{self._source} has no row with numbers. Fill in low, peak and high.")
        for grid in passed:
            why = "is hidden" if grid.hidden else "has no low and high columns"
            warn(f"{grid.source} {why}, so its numbers are not read.{'' if grid.hidden else _APART}")
        for table in tables:
            table.announce()
        self._tables = tables
        self._by_sheet = len({table.grid.title for table in tables if table.lines}) > 1

    def _groups(self, by_name: bool) -> dict[str, _Rows]:
        """The rows by Param name. With `by_name`, a column headed "name" may stand for the parameter column."""
        groups: dict[str, _Rows] = {}
        for table in self._tables:
            column = self._name_column(table, by_name)
            title = table.grid.title if self._by_sheet and table.header.parameter is None else ""
            title = table.name if isinstance(table, Matrix) else title
            for line in table.lines + table.unfilled:
                if column is not None:
                    name, inside = split_entry(text_of(line.cells[column]))
                    line = line._replace(name=name, inside=inside)
                groups.setdefault(line.name or title, []).append((table, line))
        return groups

    def _name_column(self, table: Table, by_name: bool) -> int | None:
        return table.name_column if by_name and table.header.parameter is None and not self._by_sheet else None

    def _resolve(self, labels: Labels, name: str, rows: _Rows) -> str | None:
        found = labels.find(name, code_page=rows[0][0].grid.code_page) if name else []
        if len(found) == 1:
            return str(found[0])
        if not (filled := _filled(rows)):
            return None
        if not found and all(is_total(name) if name else line.fault for _, line in filled):
            _note_totals(filled)
            return None
        table, line = filled[0]
        if isinstance(table, Matrix) and not found:
            what = f"the model has no Param {quote(name)}. {labels.hint(name)}" if name else "the matrix has no name."
            raise table.error(f"{what} {NAME_IT}")
        if not name:
            raise table.error(
                "no column names the parameter. Add one headed 'parameter', or give the table to one Param."
            )
        if found:
            raise table.grid.error(
                line.row, f"{quote(name)} could be {' or '.join(map(repr, found))}. Write it exactly."
            )
        raise table.grid.error(line.row, f"the model has no Param {quote(name)}. {labels.hint(name)}")

    def _match(self, param: Any, name: str, rows: _Rows, by_name: bool) -> Points:
        entries = Entries(param, name)
        tables = {table for table, _ in rows}
        columns = {
            table: columns_of(table, entries)
            if isinstance(table, Matrix)
            else entries.columns(table, self._name_column(table, by_name))
            for table in tables
        }
        totals: _Rows = []
        points: Points = {}
        places: dict[Any, tuple[Grid, int]] = {}
        changed = []
        for table, line in rows:
            try:
                index = entries.find(table, line, columns[table])
            except FuzzyError as error:
                if len(line.points) == 1:
                    continue
                if entries.is_total(table, line, error):
                    totals.append((table, line))
                    continue
                raise table.grid.error(line.row, str(error)) from None
            if line.fault:
                raise table.grid.error(line.row, line.fault)
            if len(line.points) == 1:
                value = entries.present_value(index)
                if value is not None and not isclose(value, line.points[0], rel_tol=1e-6):
                    changed.append((table.grid.where(line.row), index, value))
                continue
            if index in places:
                grid, row = places[index]
                first = f"row {row}" if grid is table.grid and not isinstance(table, Matrix) else grid.where(row)
                raise table.grid.error(
                    line.row, f"'{member_name(name, index)}' is repeated from {first}. Keep one row."
                )
            if line.percent:  # a fraction for sure only where the model's own value says so
                value = entries.present_value(index)
                if value is None or not 0 <= line.points[0] <= value <= line.points[-1]:
                    raise table.grid.error(line.row, str(percentage(f"{line.points[0] * 100:g}%")))
            points[index], places[index] = line.points, (table.grid, line.row)
        _note_totals(totals)
        if changed:
            where, index, value = changed[0]
            more = f" So it is with {len(changed) - 1:,} more of its rows." if len(changed) > 1 else ""
            warn(
                f"{where}: a peak with no low and high is not read, so '{member_name(name, index)}' stays "
                f"{value:g}.{more} Fill in both ends to use the peak."
            )
        self._rows[id(param)] = places
        return points

    def _match_array(self, param: Any, shape: tuple[int, ...]) -> Points:
        factors = Entries(param).factors
        if not all(each.isfinite() and each.isordered() for each in factors):
            raise FuzzyError(f"The index of '{param.name}' has no order for an array to follow. Give a dict by index.")
        sizes = tuple(len(each) for each in factors) or (1,)
        if shape not in (sizes, (prod(sizes),)):
            raise FuzzyError(
                f"The array holds {' x '.join(map(str, shape))} fuzzy numbers, but '{param.name}' has "
                f"{' x '.join(map(str, sizes))} entries. Give one for each, with its points along the last axis."
            )
        indices, table = list(indices_of(param)), self._tables[0]
        self._rows[id(param)] = {indices[line.row - 1]: (table.grid, line.row) for line in table.lines}
        return {indices[line.row - 1]: line.points for line in table.lines}


def _note_totals(rows: _Rows) -> None:
    if rows:
        table, line = rows[0]
        more = f" So are {len(rows) - 1:,} more." if len(rows) > 1 else ""
        warn(f"{table.grid.where(line.row)} is a total, and is passed over.{more}")


def _filled(rows: _Rows) -> _Rows:
    return [(table, line) for table, line in rows if len(line.points) > 1]
