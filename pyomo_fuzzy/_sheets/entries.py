"""A model's Params and their entries, found by the text of a row."""

from functools import cached_property
from itertools import pairwise, product
from typing import Any

import pyomo.environ as pyo

from .._common.errors import FuzzyError, listing
from .._common.names import member_name, parts_of
from .asides import is_total
from .grid import Unreadable, quote
from .header import words
from .labels import Labels, split_index, text_of
from .tables import Line, Table

FIRST, SECOND = ("from", "origin", "source", "i", "row"), ("to", "destination", "dest", "target", "j", "column")


def params_of(model: Any) -> dict[str, Any]:
    """The Params by their names within the model. A Reference only repeats the entries of others."""
    return {
        param.getname(fully_qualified=True, relative_to=model): param
        for param in model.component_objects(pyo.Param, descend_into=_containers())
        if not param.is_reference()
    }


def _containers() -> tuple[Any, ...]:
    from pyomo.gdp import Disjunct

    return pyo.Block, Disjunct


def indices_of(param: Any) -> Any:
    return param.index_set() if param.index_set().isfinite() else list(param.sparse_keys())


class Entries:
    """The indices of one Param, looked up place by place, so that a product of sets is never listed."""

    def __init__(self, param: Any, name: str = "") -> None:
        self.name = name or param.name
        if not param.is_constructed():
            raise FuzzyError(f"Param '{self.name}' has no entries yet. Build the model with create_instance().")
        self.param = param
        self.factors = list(param.index_set().subsets(expand_all_set_operators=False)) if param.is_indexed() else []
        self._known: Any = param.index_set()
        places: list[dict[Any, None]] = []
        if all(each.isfinite() and isinstance(each.dimen, int) for each in self.factors):
            for each in self.factors:
                places += [
                    dict.fromkeys(parts_of(member)[k] if each.dimen > 1 else member for member in each)
                    for k in range(each.dimen)
                ]
            self.sizes = {len(places)}
        else:
            self._known = dict.fromkeys(indices_of(param))
            members = [parts_of(index) for index in self._known]
            self.sizes = set(map(len, members)) or {1}
            places = [dict.fromkeys(parts[k] for parts in members if k < len(parts)) for k in range(max(self.sizes))]
        self.places = [Labels(place) for place in places]
        self._whole = self.sizes == {len(self.factors)} and self._known is param.index_set()
        self._found: dict[tuple[int, str, int], list[Any]] = {}

    @cached_property
    def _stored(self) -> dict[Any, Any]:
        return {index: self.param[index] for index in self.param.sparse_keys()}

    def present_value(self, index: Any) -> float | None:
        """The number that an entry holds, if any. A default is not stored by asking."""
        try:
            value = self._stored.get(index, self.param.default())
            if value is pyo.Param.NoValue:
                return None
            if callable(value) and not hasattr(value, "is_expression_type"):
                value = value(self.param.parent_block(), *parts_of(index))
            if hasattr(value, "is_expression_type"):
                value = value(exception=False)
            elif isinstance(value, dict):
                value = value[index]
            return None if isinstance(value, str | bool) else float(value)
        except (TypeError, ValueError, LookupError, OverflowError):
            return None

    def columns(self, table: Table, skip: int | None) -> list[int]:
        """The table's index columns, in the Param's order where their headings name its sets."""
        columns = [k for k in table.index if k != skip]
        sets = [stem(each.local_name) for each in self.factors]
        headed = {k: sets.index(heading) for k in columns if (heading := stem(table.header.names[k])) in sets}
        if len(set(sets)) == len(sets) == len(set(headed.values())) == len(headed) > 1:
            ordered = iter(sorted(headed, key=headed.__getitem__))
            return [next(ordered) if k in headed else k for k in columns]
        stems = [stem(table.header.names[k]) for k in columns]
        backwards = any(a in SECOND and b in FIRST for a, b in pairwise(stems))
        if backwards and any(a.label.keys() & b.label.keys() for a, b in pairwise(self.places)):
            raise table.error(
                f"the columns {listing([table.header.names[k] for k in columns])} may be swapped. "
                f"Head them 'index 1', 'index 2' and so on, in the order that '{self.name}' takes them."
            )
        if backwards and len(columns) == len(self.places) == 2:
            fits = [
                all(place.find(text_of(line.cells[k])) for k, place in zip(order, self.places, strict=True))
                for line in table.lines[:1]
                for order in (columns, columns[::-1])
            ]
            return columns[::-1] if fits == [False, True] else columns
        return columns

    def find(self, table: Table, line: Line, columns: list[int]) -> Any:
        used = [k for k in columns if line.cells[k] != ""]
        needed = [k for k in used if k not in table.optional]
        most = max(self.sizes)
        if line.inside is not None:
            if needed:
                raise FuzzyError("the index is given both in brackets and in a column. Give it once.")
            table.pass_over(used)
            return self._match(table, split_index(f"[{line.inside}]") if most > 1 else [line.inside.strip()])
        if len(used) == len(needed) or (len(used) <= most and len(needed) < most and len(needed) != 1):
            return self._match(table, self._texts(line, used))
        if len(needed) >= most:
            table.pass_over([k for k in used if k not in needed])
            return self._match(table, self._texts(line, needed))
        # Columns such as "unit" and "source" may be notes or indices: exactly one choice must name an entry.
        spare = [k for k in used if k in table.optional][:8]
        found: dict[Any, list[int]] = {}
        errors: list[tuple[bool, int, FuzzyError]] = []
        for keep in product((True, False), repeat=len(spare)):
            chosen = [k for k in used if k in needed or (k in spare and keep[spare.index(k)])]
            try:
                found[self._match(table, self._texts(line, chosen))] = chosen
            except FuzzyError as error:
                errors.append((len(chosen) != most, len(errors), error))
        if not found:
            raise min(errors)[2]
        index = self._only(list(found))
        table.pass_over([k for k in used if k not in found[index]])
        return index

    def is_total(self, table: Table, line: Line, error: FuzzyError) -> bool:
        """Whether a row names no entry because it is a total."""
        if isinstance(error, _Unknown):
            return is_total(error.args[1])
        found = [word for word in table.totals(line.cells) if word != line.name]
        return any(not any(place.find(word) for place in self.places) for word in found)

    def _texts(self, line: Line, columns: list[int]) -> list[str]:
        texts: list[str] = []
        for k in columns:
            cell = line.cells[k]
            if isinstance(cell, Unreadable):
                raise FuzzyError(cell.reason)
            texts += map(text_of, cell) if isinstance(cell, tuple) else [text_of(cell)]
        if len(texts) == 1 and max(self.sizes) > 1 and not (1 in self.sizes and self.places[0].find(texts[0])):
            parts = split_index(texts[0])
            return parts if len(parts) > 1 else texts[0].split() if len(texts[0].split()) in self.sizes else texts
        return texts

    def _match(self, table: Table, texts: list[str]) -> Any:
        name = self.name
        if len(texts) not in self.sizes:
            count = " or ".join(map(str, sorted(self.sizes)))
            takes = {"0": "no index", "1": "1 index"}.get(count, f"{count} indices")
            raise FuzzyError(
                f"'{name}' takes {takes}, but the row gives {listing([text[:60] for text in texts]) or 'none'}. "
                "Give one column for each index, and head any other column 'notes'."
            )
        if not texts:
            return None
        options = [self._members(table, k, text) for k, text in enumerate(texts)]
        found = [parts if len(parts) > 1 else parts[0] for parts in product(*options)]
        if not self._whole:
            found = [index for index in found if index in self._known]
        if not found:
            raise FuzzyError(
                f"'{name}' has no entry [{', '.join(texts)}]. Check the index, and the order of its columns."
            )
        return self._only(found)

    def _members(self, table: Table, place: int, text: str) -> list[Any]:
        key = place, text, id(table)
        if key not in self._found:
            labels = self.places[place]
            members = labels.find(text, table.notation.mark, table.grid.code_page)
            if not members:
                raise _Unknown(self.name, text, labels)
            self._found[key] = members
        return self._found[key]

    def _only(self, found: list[Any]) -> Any:
        if len(found) > 1:
            names = [member_name(self.name, index) for index in found]
            raise FuzzyError(f"the row could mean {listing(names)}. Write the index exactly as a template does.")
        return found[0]


class _Unknown(FuzzyError):
    """The nearest names are costly, so they are sought only if the message is shown."""

    def __str__(self) -> str:
        name, text, labels = self.args
        return f"'{name}' has no index {quote(text)}. {labels.hint(text)}"


def stem(name: str) -> str:
    return "".join(words(name)).removesuffix("s")
