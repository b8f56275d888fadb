"""Symbols: Pyomo expressions that also act as numbers.

Arithmetic on data gives a `Formula`. With a variable it gives Pyomo's own nodes, so a model holds few of ours. A Param
that is given a symbol keeps it, and its entries become symbols in turn. None of this replaces anything of Pyomo's: the
classes are only entered in its tables, beside the other types that it knows.
"""

import math
import operator
import sys
from collections.abc import Callable
from functools import cache, partial
from types import FrameType
from typing import Any

import numpy as np
from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.base.param import IndexedParam, Param, ParamData, ScalarParam
from pyomo.core.expr import numeric_expr as ne

from .. import internals
from ..peak import Peak, make_peak
from . import arithmetic, callers
from .numberlike import Equality, Inequality, Numberlike, on_numbers
from .owners import Owner
from .params import ScalarComputed, Tag, evaluate, held, is_computed, is_formula, nodes_of, set_class, stock_of, tag_of
from .record import BUILD, SILENT, made, number_of, silence
from .taking import before_setting, snapshot, take

FUNCTIONS = ("exp", "log", "log10", "sqrt", "sin", "cos")
STOCK = (IndexedParam, ScalarParam, ScalarComputed)
_REWRITTEN: dict[str, Callable[..., Any]] = {  # NumPy's functions that those can express
    "fabs": lambda a: abs(a),
    "hypot": lambda a, b: ne.sqrt(a**2 + b**2),
    "log1p": lambda a: ne.log(1 + a),
    "log2": lambda a: ne.log(a) / math.log(2),
    "expm1": lambda a: ne.exp(a) - 1,
    "exp2": lambda a: 2**a,
    **dict.fromkeys(("radians", "deg2rad"), lambda a: a * (math.pi / 180)),
    **dict.fromkeys(("degrees", "rad2deg"), lambda a: a * (180 / math.pi)),
}
_NOT_FOLLOWED = ("tan", "arcsin", "arccos", "arctan", "arctan2", "sinh", "cosh", "tanh", "cbrt", "fmod")
_COMPARED: list[type] = [int, float, np.int64, np.float64, Peak]  # and each class of symbols, once it is entered


class Symbol(Numberlike):
    __slots__ = ()
    __hash__ = Numberlike.__hash__

    def as_operand(self) -> Any:
        return self

    def __neg__(self) -> Any:
        return _result(arithmetic.negate(self.as_operand()), self.was_plain(), sys._getframe(1))

    def __abs__(self) -> Any:
        return _result(ne.NPV_AbsExpression((self.as_operand(),)), self.was_plain(), sys._getframe(1))

    def __lt__(self, other: Any) -> Any:
        return _compare(operator.lt, self, other)

    def __le__(self, other: Any) -> Any:
        return _compare(operator.le, self, other)

    def __gt__(self, other: Any) -> Any:
        return _compare(operator.lt, other, self)

    def __ge__(self, other: Any) -> Any:
        return _compare(operator.le, other, self)

    def __eq__(self, other: Any) -> Any:
        return False if callers.builds_expression(sys._getframe(1)) else _compare(operator.eq, self, other)


class Formula(Symbol, ne.NPV_ProductExpression):
    """One times an expression in entries, where the code would have had a plain number."""

    __slots__ = ()
    stock = ne.NPV_ProductExpression

    def was_plain(self) -> bool:
        return True

    def as_operand(self) -> Any:
        return self.args[1]

    as_numeric = as_operand  # by this Pyomo takes the expression out

    def __call__(self, exception: Any = True) -> Any:
        return answer(self, sys._getframe(1), lambda: number_of(self.as_operand()))

    def getname(self, *args: Any, **options: Any) -> str:
        inner = self.as_operand()
        return str(inner.getname(*args, **options) if isinstance(inner, ParamData) else super().getname())

    def __repr__(self) -> str:
        return f"fuzzy({number_of(self):.12g})" if self.was_plain() else str(self.as_operand())

    __str__ = __repr__

    def create_node_with_local_data(self, args: Any, classtype: Any = None) -> Any:
        return self.stock(self.args).create_node_with_local_data(args)

    def potentially_variable_base_class(self) -> type:
        return type(self)

    def __deepcopy__(self, memo: dict) -> Any:
        return made(super().__deepcopy__(memo))

    def __reduce_ex__(self, protocol: Any) -> tuple:
        return type(self), (self.args,)


class Term(Formula):
    """The same, where the code would have had an expression in mutable Params."""

    __slots__ = ()

    def was_plain(self) -> bool:
        return False


class Entry(Symbol):
    """An entry of a marked Param. It holds a number, or a formula in other entries."""

    __slots__ = ()

    def was_plain(self: Any) -> bool:
        return bool(tag_of(self.parent_component()).thawed)

    def __call__(self: Any, *args: Any, **options: Any) -> Any:
        content = super().__call__(*args, **options)  # type: ignore[misc]
        if is_computed(self):
            return answer(self, sys._getframe(1), lambda: evaluate(self))
        return answer(self, sys._getframe(1), lambda: content) if type(content) in native_numeric_types else content

    def set_value(self: Any, given: Any, *args: Any, **options: Any) -> None:
        param = self.parent_component()
        if is_formula(given) and not isinstance(param, internals.HookedParam):
            given = _stored(param, given) if param.get_units() is None else given
        before_setting(self)
        super().set_value(given, *args, **options)  # type: ignore[misc]

    def __copy__(self: Any) -> Any:
        if self.was_plain():
            return self
        take(self)
        twin = object.__new__(type(self))
        twin.__setstate__(self.__getstate__())
        return twin

    def __deepcopy__(self: Any, memo: dict) -> Any:
        """A copy made apart from its Block would never become fuzzy."""
        if memo.keys().isdisjoint(("__block_scope__", id(self.parent_component()), id(self.parent_block()))):
            if self.was_plain():
                return self
            take(self)
        return super().__deepcopy__(memo)  # type: ignore[misc]


def answer(expression: Any, frame: FrameType, number: Callable[[], Any]) -> Any:
    """What a call of a symbol gives. The user's code gets a formula, so that every later use is followed or seen."""
    if SILENT.get():
        return number()
    asker, record = callers.asker(frame), BUILD.get()
    if callers.is_users(asker):
        return take(expression) if record and not record.follow else _result(snapshot(_operand(expression)), True)
    param, is_old = callers.param_being_set(asker)
    if param is not None:
        return _stored(param, expression) if param.mutable or not is_old else take(expression)
    if (var := callers.var_being_set(asker)) is not None and record is not None:
        record.starts.append((var, expression, number_of(expression)))
    if record is not None or callers.builds_set(asker):
        return take(expression)
    with silence():
        return _traceable(number(), expression)


def _traceable(number: Any, expression: Any) -> Any:
    """A number that remembers an entry, as the value of a FuzzyParam does. It is reported if it reaches a model."""
    contents = (held(node) for node in nodes_of(expression, through_formulas=True) if isinstance(node, ParamData))
    peak = None if type(number) is Peak else next((each for each in contents if type(each) is Peak), None)
    return number if peak is None else make_peak(number, peak.origin, peak.index, None)


def _stored(param: Any, expression: Any) -> Any:
    """The number for a Param to check and store. `Owner` then puts the formula in its place."""
    record = BUILD.get()
    if stock_of(param) not in STOCK or (record and not record.follow):
        return take(expression)
    mark(param)
    number = number_of(expression)
    vars(param)["_coming_formula"] = snapshot(_operand(expression))
    return float(number) if type(number) is Peak else number


def mark(param: Any, named: bool = False) -> None:
    """Turn a Param's entries into symbols, and make it mutable. If it is not, no expression may have used it yet."""
    if tag_of(param) is None:
        param._pyomo_fuzzy_tag = Tag(thawed=not param.mutable)
        for index, number in param._data.items() if param.is_indexed() and not param.mutable else ():
            data = param._data[index] = ParamData(param)
            data._index, data._value = index, number
        param._mutable = True
    tag_of(param).named |= named
    if not isinstance(param, Owner):
        set_class(param, _marked_class(stock_of(param)))
        for data in param._data.values() if param.is_indexed() else ():
            set_class(data, param.entry_class)
        if (record := BUILD.get()) is not None:
            record.params.append(param)


@cache
def _marked_class(stock: type) -> type:
    def reduce(self: Any, protocol: Any) -> tuple:
        return _blank, (stock,), self.__getstate__()

    mixins = [mixin for mixin, base in ((Entry, ParamData), (Owner, Param)) if issubclass(stock, base)]
    body = {"__slots__": (), "__module__": __name__, "__reduce_ex__": reduce, "stock": stock}
    if Owner in mixins:
        body["entry_class"] = _marked_class(ParamData)
    kind = type(stock)(stock.__name__, (*mixins, stock), body)  # type: ignore[misc]
    if Entry in mixins:
        _enter(kind)
        internals.teach_scip(kind)
    return kind  # type: ignore[no-any-return]


def _blank(stock: type) -> Any:
    return object.__new__(_marked_class(stock))


def _operand(given: Any) -> Any:
    return given.as_operand() if isinstance(given, Symbol) else given


def _as_data(given: Any) -> tuple[Any, bool] | None:
    """An operand that holds no variable, and whether it would have been a plain number. None for any other."""
    if type(given) in native_numeric_types:
        return given, True
    if isinstance(given, bool | np.bool_):
        return int(given), True
    if isinstance(given, Symbol):
        return given.as_operand(), given.was_plain()
    if not isinstance(given, ne.NumericValue):
        return (given, True) if internals.is_new_number(given) else None
    if given.is_potentially_variable() or given.is_indexed():
        return None
    return _as_data(given()) if given.is_constant() else (given, False)


def _result(expression: Any, plain: bool, frame: FrameType | None = None) -> Any:
    if type(expression) in native_numeric_types or (frame is not None and callers.builds_expression(frame)):
        return expression
    return made((Formula if plain else Term)((1, expression)))


def _combine(name: str, a: Any, b: Any) -> Any:
    first, second = _as_data(a), _as_data(b)
    if first and second:
        node = arithmetic.OPERATIONS[name][0](first[0], second[0])
        return _result(node, first[1] and second[1], sys._getframe(2))
    if not isinstance(b if first else a, ne.NumericValue):
        return NotImplemented
    a, b = _operand(a), _operand(b)
    if name == "sub":
        name, b = "add", arithmetic.negate(b) if second else -b
    return arithmetic.OPERATIONS[name][1][type(a), type(b)](a, b)


def _compare(test: arithmetic.Operation, a: Any, b: Any) -> Any:
    first, second = _as_data(a), _as_data(b)
    if not (first and second):
        if not isinstance(b if first else a, ne.NumericValue):
            return NotImplemented
        a, b = _operand(a), _operand(b)
        return arithmetic.TESTS[test][type(a), type(b)](a, b)
    relation = arithmetic.relation(test, first[0], second[0])
    if callers.writes_coupling(sys._getframe(2)):  # it has no truth, so that Python cannot drop half of a <= b <= c
        return relation
    if first[1] and second[1]:
        return test is not operator.lt if first[0] is second[0] else take(relation, bool)
    if BUILD.get() is not None or SILENT.get():
        set_class(made(relation), Equality if test is operator.eq else Inequality)
    return relation


def apply_function(symbol: Any, name: str, function: Callable[[Any], Any]) -> Any:
    """A function that the analysis cannot read gets the number."""
    if name in (*FUNCTIONS, "ceil", "floor"):
        return _result(ne.NPV_UnaryFunctionExpression((symbol.as_operand(),), name, function), symbol.was_plain())
    return function(take(symbol))


def _add_to_sum(total: Any, symbol: Any) -> Any:
    """One step of `quicksum`. A sum of plain numbers would have been one."""
    parts = [_as_data(arg) for arg in total.args[:2]]
    if len(parts) < 2 and symbol.was_plain() and all(part and part[1] for part in parts):
        return _combine("add", total.arg(0) if parts else 0, symbol)
    return ne._iadd_mutablenpvsum_npv(total, symbol.as_operand())


def _enter(kind: type) -> None:
    """Enter a class in Pyomo's tables. Without that, a stock Param on the left of a symbol would give a stock node."""
    ne._fcn_dispatcher[kind] = apply_function
    ne._iadd_mutablenpvsum_dispatcher[kind] = _add_to_sum
    for left in (ScalarParam, ParamData):
        for name, (_, table) in arithmetic.OPERATIONS.items():
            if table is not None:
                table[left, kind] = partial(_from_the_right, name)
    _COMPARED.append(kind)
    for other in (ScalarParam, ParamData, *_COMPARED):  # `inequality` reads the tables, and calls no operator
        for test, table in arithmetic.TESTS.items():
            table[other, kind] = table[kind, other] = partial(_compare, test)
    internals.teach_ranges(kind)


def _from_the_right(name: str, a: Any, b: Any) -> Any:
    """`_combine` looks at its caller's caller, so this stands in for the frame of an operator."""
    return _combine(name, a, b)


def _add_operators() -> None:
    for name in arithmetic.OPERATIONS:
        for prefix in ("", "i"):
            setattr(Symbol, f"__{prefix}{name}__", lambda self, other, name=name: _combine(name, self, other))
        setattr(Symbol, f"__r{name}__", lambda self, other, name=name: _combine(name, other, self))
    for name in FUNCTIONS:  # NumPy calls a method of this name
        setattr(Symbol, name, getattr(ne, name))
    for name, function in _REWRITTEN.items():
        setattr(Symbol, name, function)
    for name in _NOT_FOLLOWED:
        setattr(Symbol, name, on_numbers(getattr(np, name)))


_add_operators()
for _kind in (Formula, Term):
    ne.register_arg_type(_kind, ne.ARG_TYPE.ASNUMERIC)
    internals.teach_product(_kind)
    _enter(_kind)
