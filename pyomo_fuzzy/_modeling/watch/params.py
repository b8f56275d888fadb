"""What a built Param holds, and changing its kind in place: given to computed, stock to fuzzy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from contextvars import ContextVar
from typing import Any

from pyomo.common.numeric_types import native_types, value
from pyomo.core.base.param import Param, ParamData, ScalarParam

from .. import internals
from .record import number_of


class Tag:
    """Marks a Param whose entries are, or once were, symbols. Its clones share it."""

    outside = False  # it is in no model: `fuzzy_like` made it
    named = False  # it may be made fuzzy when the build is over

    def __init__(self, thawed: bool = False, outside: bool = False) -> None:
        self.thawed, self.outside = thawed, outside  # `thawed` if it was declared immutable
        self.defaulted: set[Any] = set()  # the indices that an immutable Param would not have stored

    def __deepcopy__(self, memo: dict) -> Tag:
        return self


class ComputedData(ParamData):
    """An entry that holds a formula in other Params, and whose value follows theirs."""

    __slots__ = ()

    def __call__(self, exception: Any = True) -> Any:
        return evaluate(self)


class ScalarComputed(ScalarParam):
    def __call__(self, exception: Any = True) -> Any:
        return evaluate(self)


_KNOWN: ContextVar[dict[int, Any] | None] = ContextVar("known", default=None)
set_class = vars(object)["__class__"].__set__  # a symbol has a `__class__` of its own


def evaluate(root: Any) -> Any:
    """Formulas may form a long chain, as discount factors do, so each is worked out once and without recursion."""
    known = _KNOWN.get()
    if known is not None and id(root) in known:
        return known[id(root)]
    known, pending = {}, [(root, False)]
    token = _KNOWN.set(known)
    try:
        while pending:
            data, ready = pending.pop()
            if ready:
                known[id(data)] = value(data._value)
            elif id(data) not in known:
                pending.append((data, True))
                pending += [(node, False) for node in nodes_of(data._value) if is_computed(node)]
    finally:
        _KNOWN.reset(token)
    return known[id(root)]


def tag_of(param: Any) -> Any:
    return getattr(param, "_pyomo_fuzzy_tag", None)


def stock_of(given: Any) -> type:
    """The class that a Param or an entry has while it is no symbol."""
    return getattr(type(given), "stock", type(given))


def held(data: Any) -> Any:
    """An entry's number or formula, or Param.NoValue."""
    return data._value


def is_computed(node: Any) -> bool:
    return isinstance(node, ParamData) and hasattr(node._value, "is_expression_type")


def is_watched(node: Any) -> bool:
    return isinstance(node, ParamData) and tag_of(node.parent_component()) is not None


def is_formula(expression: Any) -> bool:
    """Whether this is a watched entry, or an expression in one that has no variable."""
    if type(expression) in native_types:
        return False
    found = False
    for node in nodes_of(expression):
        if not node.is_expression_type():
            if node.is_potentially_variable():
                return False
            found = found or is_watched(node)
    return found


def release(param: Any) -> None:
    """Let a Param's entries be symbols no longer. Their formulas stay."""
    set_class(param, stock_of(param))
    if param.is_indexed():
        for data in param._data.values():
            set_class(data, ComputedData if is_computed(data) else stock_of(data))
    elif type(param) is ScalarParam and is_computed(param):
        set_class(param, ScalarComputed)


def nodes_of(expression: Any, through_formulas: bool = False) -> Iterator[Any]:
    """The nodes of an expression, without its plain numbers."""
    pending, seen = [expression], set()
    while pending:
        node = pending.pop()
        if type(node) in native_types or id(node) in seen or not hasattr(node, "is_expression_type"):
            continue
        seen.add(id(node))
        yield node
        if node.is_expression_type():
            pending += node.args
        elif through_formulas and is_computed(node):
            pending.append(node._value)


def recast(param: Any, kind: type, undo: ExitStack) -> list[Any]:
    """Give a mutable Param another class. Its formulas become numbers, and are returned."""
    release(param)
    formulas = []
    for data in param._data.values():
        if is_computed(data):
            formulas.append(data._value)
            undo.callback(_restore, data, type(data), data._value)
            _restore(data, ScalarParam if data is param else ParamData, float(number_of(data._value)))
    undo.callback(set_class, param, type(param))
    undo.callback(vars(param).pop, "_origin", None)
    set_class(param, kind)
    return formulas


def settle_formulas(params: Iterable[Any]) -> None:
    """Turn every computed entry into a stock one that holds its present value."""
    for param in filter(tag_of, params):  # in order of declaration, so each formula finds numbers below it
        release(param)
        for data in filter(is_computed, param._data.values()):
            _restore(data, ScalarParam if isinstance(data, Param) else ParamData, float(number_of(data)))


def _restore(data: Any, kind: type, content: Any) -> None:
    set_class(data, kind)
    data._value = content


def keep_members(param: Any, undo: ExitStack) -> None:
    """On undoing, drop the entries that came to exist from now on, as defaults do when they are read."""
    stored, count = param._data, len(param._data)

    def drop() -> None:
        while len(stored) > count:
            stored.popitem()

    undo.callback(drop)


def keep_values(members: list[Any], undo: ExitStack) -> None:
    values = [data._value for data in members]

    def put_back() -> None:
        for data, old in zip(members, values, strict=True):
            data._value = old

    undo.callback(put_back)


def has_rule(param: Any) -> bool:
    """Whether reading or setting an entry may run the user's code."""
    return param._validate is not None or (callable(param.default()) and param.default() is not Param.NoValue)


def was_computed_from(param: Any, source: Any) -> bool:
    """Whether a built Param's initializer names another Param. The initializer is not run."""
    rule = param._rule
    given = getattr(rule, "_dict", None)
    if given is source:
        return True
    code = getattr(getattr(rule, "_fcn", None), "__code__", None)
    codes = [code] if code else []
    for each in codes:
        if source.local_name in each.co_names:
            return True
        codes += [inner for inner in each.co_consts if hasattr(inner, "co_names")]
    parts = given.values() if isinstance(given, dict) else [getattr(rule, "val", None)]
    nodes = (node for part in parts if type(part) not in native_types for node in nodes_of(part))
    return any(isinstance(node, ParamData) and node.parent_component() is source for node in nodes)


internals.teach_scip(ScalarComputed)
internals.teach_scip(ComputedData)
