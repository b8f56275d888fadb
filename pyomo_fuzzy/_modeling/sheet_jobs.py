"""From the rows of a sheet to what they name: Params, data outside the model, and the numbers written in rows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pyomo.core import Block, Constraint, Objective
from pyomo.gdp import Disjunct

from . import outside
from .inline import PARTS, slots_of, stand_in
from .request import Request


def matched(model: Any, table: Any, data: Sequence[Any] = ()) -> dict[str, Any]:
    """What a table may name, by name. A Param goes before `data` and the model's own, and those before a row."""
    from .._sheets.estimates import params_of

    named = params_of(model)
    known = {name.lower() for name in named}
    if wanted := {name.lower() for name in table.parameters} - known:
        named = {param.name: param for param in (*outside.used_by(model), *data)} | named
        wanted -= {name.lower() for name in named}
    for owner in model.component_objects((Constraint, Objective), descend_into=(Block, Disjunct)) if wanted else ():
        own = owner.getname(fully_qualified=True, relative_to=model)
        for name, part in ((own, None), *((f"{own}.{part}", part) for part in PARTS)):
            if name.lower() in wanted and (slots := slots_of(owner, part)):
                named[name] = stand_in(owner, slots)
                named[name].stands_in_for = owner, part
    return named


def sheet_jobs(named: Mapping[str, Any], table: Any, others: bool = False) -> Iterator[tuple[Any, Request]]:
    """With `others`, rows for other names are left out."""
    for param, numbers in table.for_params(named, others):
        target, part = getattr(param, "stands_in_for", (param, None))
        yield target, Request(None, part, _Rows(table, param, numbers))


class _Rows:
    """The rows of a table that belong to one Param."""

    def __init__(self, table: Any, param: Any, numbers: dict[Any, Any]) -> None:
        self._table, self._param, self._numbers = table, param, numbers

    def for_param(self, param: Any) -> dict[Any, Any]:
        return self._numbers

    def where(self, param: Any, index: Any) -> str:
        return str(self._table.where(self._param, index))
