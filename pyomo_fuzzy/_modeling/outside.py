"""FuzzyParams that lie in no model. They hold the entries of `fuzzy_like`, which any number of models may share."""

from collections.abc import Iterable, Iterator
from typing import Any
from weakref import WeakSet

from pyomo.common.modeling import unique_component_name
from pyomo.core import Block, Constraint, Expression, Objective, Param, Set, Var
from pyomo.core.base.param import ParamData
from pyomo.core.expr.visitor import replace_expressions
from pyomo.gdp import Disjunct

from .._common.errors import FuzzyError
from .._common.names import member_name
from . import internals
from .param import FuzzyParam, IndexedFuzzyParam, ScalarFuzzyParam
from .watch.params import Tag, held, is_computed, nodes_of
from .watch.symbols import mark


class _Life:
    """Lives as long as its Param does. A scalar Param cannot be in a set itself."""

    def __init__(self) -> None:
        ALIVE.add(self)

    def __reduce__(self) -> tuple:
        return _Life, ()


ALIVE: WeakSet[_Life] = WeakSet()  # while it is empty, a model without mutable Params has no fuzzy data


class _Shared:
    """A copy of a model, or of the user's data, has the same entries."""

    __slots__ = ()

    def __deepcopy__(self, memo: dict) -> Any:
        return self


class _Datum(_Shared, ParamData):
    """Keeps its Param alive, as no model does."""

    __slots__ = ("owner",)

    def __init__(self, component: Any) -> None:
        super().__init__(component)
        self.owner = component


class _Outside(_Shared):
    __slots__ = ()

    def getname(self: Any, *args: Any, **options: Any) -> str:
        return str(self._name)


class _ScalarOutside(_Outside, ScalarFuzzyParam):
    pass


class _IndexedOutside(_Outside, IndexedFuzzyParam):
    _ComponentDataClass = _Datum


def new_param(name: str, numbers: dict[Any, Any]) -> Any:
    """With these crisp numbers. The index of a scalar is None."""
    if list(numbers) == [None]:
        param = _ScalarOutside(name=name)
    else:
        sizes = {len(index) if type(index) is tuple else 1 for index in numbers}
        labels = Set(initialize=list(numbers), dimen=sizes.pop() if len(sizes) == 1 else None)
        labels.construct()
        param = _IndexedOutside(labels, name=name)
    param.construct()
    param._pyomo_fuzzy_tag, param._life = Tag(outside=True), _Life()
    param.told, param.settled = set(), []  # the places that were warned of, and the uses that needed no warning
    for index, number in numbers.items():
        param[index] = number
    return param


def is_outside(param: Any) -> bool:
    return isinstance(param, _Outside)


def is_entry(node: Any) -> bool:
    return isinstance(node, _Shared)


def entries_in(model: Any, through_params: bool = True) -> list[Any]:
    """The outside entries that stand in a model's expressions and bounds, and perhaps in its Params."""
    kinds = (Constraint, Objective, Expression, Var, *([Param] if through_params else [])) if ALIVE else ()
    return [
        node for each in _members(model, kinds) for part in _parts(each) for node in nodes_of(part) if is_entry(node)
    ]


def used_by(model: Any) -> list[Any]:
    return list({id(param): param for param in (data.parent_component() for data in entries_in(model))}.values())


def check_names(data: list[Any], params: list[Any]) -> None:
    """Results go by name, so no two entries may share one."""
    for param in data:
        for other in (each for each in params if each is not param and each.name == param.name):
            for index in internals.stored(param).keys() & internals.stored(other).keys():
                raise FuzzyError(
                    f"The model has two different entries named '{member_name(param.name, index)}'. Give each call of "
                    "fuzzy_like a name of its own, or build the whole model from the data of one call."
                )


def copied_into(model: Any, params: list[Any], nodes: dict[int, Any]) -> list[Any]:
    """The same list, with a copy in the model for each outside Param.

    The model then uses the copies, and `nodes` in place of the expressions with those ids.
    """
    copies = {id(param): _copy(model, param) for param in params if is_outside(param)}
    new = nodes | {
        id(data): copies[id(param)][index]
        for param in filter(is_outside, params)
        for index, data in internals.stored(param).items()
    }
    for member in _members(model, (Expression, Constraint, Objective, Var, Param)) if new else ():
        for side, part in enumerate(_parts(member)):
            if any(id(node) in new for node in nodes_of(part)):
                _replace(member, side, replace_expressions(part, new, False, False))
    return [copies.get(id(param), param) for param in params]


def _copy(model: Any, param: Any) -> Any:
    stored = internals.stored(param)
    copy = FuzzyParam(Set(initialize=list(stored), dimen=None)) if param.is_indexed() else FuzzyParam()
    model.add_component(unique_component_name(model, param.name), copy)
    for index, data in stored.items():
        copy[index] = float(held(data))
    return copy


def _members(model: Any, kinds: Iterable[type]) -> Iterator[Any]:
    for kind in kinds:
        for component in model.component_objects(kind, descend_into=(Block, Disjunct)):
            if not component.is_reference():
                is_lone_param = kind is Param and not component.is_indexed()
                yield from [component] if is_lone_param else list(internals.stored(component).values())


def _parts(member: Any) -> tuple:
    """The expressions that one member of a component holds."""
    if getattr(member, "ctype", Param) is Param:
        if isinstance(member, ParamData) and held(member) is Param.NoValue and not member.parent_component().mutable:
            return (member.default(),) if hasattr(member.default(), "is_expression_type") else ()
        return (held(member),) if is_computed(member) else ()
    return next(internals.declared_bounds([member]))[:2] if member.ctype is Var else (member.expr,)


def _replace(member: Any, side: int, expression: Any) -> None:
    if member.ctype is Var:
        internals.declare_bound(member, side, expression)
    elif member.ctype is Param:
        mark(member.parent_component())
        member.parent_component()[member.index()]._value = expression
    else:
        member.set_value(expression)


internals.teach_scip(_Datum)
internals.teach_scip(_ScalarOutside)
