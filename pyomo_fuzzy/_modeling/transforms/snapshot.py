"""What a model says, taken before a transformation to see what it changed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from operator import is_
from typing import Any

from pyomo.common.gc_manager import PauseGC
from pyomo.common.numeric_types import native_types
from pyomo.core import Block, BooleanVar, Expression, Param, Var
from pyomo.core.base.indexed_component import ActiveIndexedComponent
from pyomo.core.base.param import ParamData

from .. import internals
from ..watch.params import held

# Merely reading one of these can give it a new member, as a default does. That is no change.
_PARTS = (Var, BooleanVar, Param, Expression)


def components(model: Any, kinds: Any) -> Iterator[Any]:
    """The components of these classes in blocks of every kind, active or not."""
    pending = [model]
    for block in pending:
        for component in block.component_map().values():
            if isinstance(component, kinds) and not component.is_reference():
                yield component
            if isinstance(component, Block) and not component.is_reference():
                pending += internals.stored(component).values()


def members(model: Any, kinds: Any) -> Iterator[Any]:
    return (data for component in components(model, kinds) for data in internals.stored(component).values())


class Snapshot:
    def __init__(self, model: Any) -> None:
        self._model = model
        self._before = self._states()
        self._parts = {id(component): component for component in components(model, _PARTS)}

    def changed(self) -> bool:
        after = self._states()
        new = (data.parent_component() for key, (data, _) in after.items() if key not in self._before)
        return any(id(component) not in self._parts for component in new) or any(True for _ in self._changes(after))

    def lost(self) -> set[int]:
        """The ids of the entries that some row or variable holds less often than it did."""
        lost: set[int] = set()
        for data, old, new in self._changes(self._states()):
            dropped = data.fixed if data.ctype is Var else not getattr(data, "active", True)
            lost.update(_occurrences(old) - _occurrences(() if dropped else new))
        return lost

    def held_outside(self, skipped: set[int]) -> set[int]:
        """The ids of the entries that any part of the model held, but for the rows with these ids."""
        return set(_occurrences(part for key, (_, old) in self._before.items() if key not in skipped for part in old))

    def _states(self) -> dict[int, tuple[Any, tuple]]:
        states: dict[int, tuple[Any, tuple]] = {}
        with PauseGC():  # a collection would walk the whole model, again and again
            for component in components(self._model, (*_PARTS, ActiveIndexedComponent)):
                if isinstance(component, Param) and not component.mutable:  # it stores bare values
                    states[id(component)] = component, ()
                    continue
                each = list(internals.stored(component).values())
                states.update(zip(map(id, each), zip(each, _states_of(component, each), strict=True), strict=True))
        return states

    def _changes(self, after: dict[int, tuple[Any, tuple]]) -> Iterator[tuple[Any, tuple, tuple]]:
        for key, (data, old) in self._before.items():
            new = after[key][1] if key in after else ()
            if len(old) != len(new) or not (all(map(is_, old, new)) or all(map(_is_same, old, new))):
                yield data, old, new


def _states_of(component: Any, members: list[Any]) -> list[tuple]:
    if isinstance(component, Param):
        return [(held(data),) for data in members]
    if isinstance(component, Var | BooleanVar):
        bounds = internals.declared_bounds(members) if isinstance(component, Var) else [()] * len(members)
        return [(*each, var.fixed, var.value if var.fixed else None) for var, each in zip(members, bounds, strict=True)]
    if isinstance(component, Block):
        return [(data.active,) for data in members]
    return [(data.active, getattr(data, "expr", None), getattr(data, "sense", None)) for data in members]


def _is_same(old: Any, new: Any) -> bool:
    return old is new or (type(old) in (int, float) and type(new) in (int, float) and old == new)


def _occurrences(state: Iterable[Any]) -> Counter[int]:
    count: Counter[int] = Counter()
    pending = list(state)
    while pending:
        node = pending.pop()
        if isinstance(node, ParamData):
            count[id(node)] += 1
            pending.append(held(node))
        elif type(node) not in native_types and hasattr(node, "is_expression_type") and node.is_expression_type():
            pending += node.args
    return count
