"""Which of the recorded uses the fuzziness does not reach, in words."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from pyomo.core import Block, Param
from pyomo.gdp import Disjunct

from ..._common.errors import listing
from ..._common.names import member_name
from .. import internals
from ..peak import Peak
from ..values import as_number
from .params import Tag, held, nodes_of, tag_of
from .ranges import Range, is_settled
from .record import Record, Use, is_watched

Key = tuple[Tag | None, Any]  # names an entry in a model and in its clones


def watched_entries(model: Any) -> list[tuple[Any, Any, Any]]:
    """(param, index, content) of each watched entry, as it is now."""
    params = [param for param in model.component_objects(Param, descend_into=(Block, Disjunct)) if tag_of(param)]
    return [(param, index, held(data)) for param in params for index, data in internals.stored(param).items()]


def unreached(record: Record, before: list[tuple[Any, Any, Any]]) -> list[str]:
    """One note for each place that took a number from an entry that has since been made fuzzy, or moved."""
    if not record.uses and not record.starts:
        return []
    moved: dict[Key, tuple[Range, Any]] = {}
    for param, index, old in before:
        new = held(internals.stored(param)[index])
        if type(new) is Peak and new.shape is not None:
            low, high = (new.shape[0], new.shape[3]) if type(new.shape) is tuple else as_number(new.shape).cut(0)
        elif new is not old:
            low = high = new
        else:
            continue
        (least, most), _ = moved.get((tag_of(param), index), ((low, high), None))
        moved[tag_of(param), index] = (min(low, least), max(high, most)), param

    def support(data: Any) -> Range | None:
        return moved.get(_key(data), (None,))[0]

    found: dict[tuple[str, bool], dict[Key, None]] = {}
    for use in (*record.uses, *_fixings(record)):
        keys = [_key(node) for node in nodes_of(use.expression, through_formulas=True) if is_watched(node)]
        keys = [key for key in keys if key in moved]
        if keys and not is_settled(use, support):
            found.setdefault((use.place, use.step is bool), {}).update(dict.fromkeys(keys))
    return [
        _note(place, branch, [member_name(moved[key][1].name, key[1]) for key in list(keys)[:5]], len(keys))
        for (place, branch), keys in found.items()
    ]


def _key(data: Any) -> Key:
    return tag_of(data.parent_component()), data.index()


def _fixings(record: Record) -> Iterator[Use]:
    """A value given to a variable matters only if it is fixed there. Pyomo copies a shared one to each member."""
    owners = {id(var.parent_component()): var.parent_component() for var, _, _ in record.starts}

    @cache
    def fixed_values(owner: int) -> set[Any]:
        return {var.value for var in owners[owner].values() if var.fixed}

    for var, expression, number in record.starts:
        owner = var.parent_component()
        if owner is not None and number in fixed_values(id(owner)):
            yield Use(f"The fixed value of '{owner.name}'", expression, None, number)


def _note(place: str, branch: bool, names: list[str], total: int) -> str:
    if branch:
        return (
            f"{place} branches on {listing(names, total)}, and may go the other way in some scenarios. The model "
            "keeps the branch of its own data, so the fuzziness does not reach there and the true range may differ. "
            "Narrow the fuzzy number, or state the cases with a binary variable."
        )
    return (
        f"{place} takes a plain number from {listing(names, total)}, so the fuzziness does not reach there and the "
        "true range may differ. Use the Param itself in a constraint or an expression, or leave it crisp."
    )
