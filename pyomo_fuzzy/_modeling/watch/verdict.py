"""Which of the recorded uses the fuzziness does not reach, in words."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from pyomo.core import Block, Param
from pyomo.gdp import Disjunct

from ..._common.errors import listing, warn
from ..._common.names import member_name
from .. import internals
from ..notes import add_notes
from .params import Tag, held, is_watched, nodes_of, tag_of
from .ranges import Range, is_settled, support_of
from .record import BUILD, Record, Use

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
        if (reach := support_of(internals.stored(param)[index])) is None and new is old:
            continue
        low, high = reach or (new, new)
        (least, most), _ = moved.get((tag_of(param), index), ((low, high), None))
        moved[tag_of(param), index] = (min(low, least), max(high, most)), param

    def support(data: Any) -> Range | None:
        return moved[_key(data)][0] if _key(data) in moved else support_of(data)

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


def judge_now(use: Use) -> None:
    """The entries of `fuzzy_like` have their numbers already, so a use of them is told at once, and once a place."""
    nodes = (node for node in nodes_of(use.expression, through_formulas=True) if is_watched(node))
    entries = [data for data in nodes if tag_of(data.parent_component()).outside]
    params = {id(param): param for param in (data.parent_component() for data in entries)}.values()
    key = use.place, use.step is bool
    if all(key in param.told for param in params):
        return
    if is_settled(use, support_of):
        for param in params:
            param.settled.append(use)
        return
    note = _note(*key, [data.name for data in entries[:5]], len(entries))
    for param in params:
        param.told.add(key)
        add_notes(param, [note])
    if BUILD.get() is None:  # a build may yet be thrown away
        warn(note)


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
        "true range may differ. Use the entry itself in a constraint or an expression, or leave it crisp."
    )
