"""How a symbol answers where Python wants a plain number."""

import math
import operator
import sys
from functools import partial
from typing import Any

import numpy as np
from pyomo.core.expr.numeric_expr import NumericValue
from pyomo.core.expr.relational_expr import EqualityExpression, InequalityExpression

from . import callers
from .record import BUILD, SILENT, number_of
from .taking import take

_NO_HASH = ("pyomo.common.collections", "pyomo.common.numeric_types")  # they would take equal numbers for one object
_NUMBER_TESTS = ("isscalar", "is_number")  # of NumPy and pandas
_SAME_EVERYWHERE = (np.isnan, np.isinf, np.isfinite)


class Numberlike:
    """Each conversion gives the present number, and is noted."""

    __slots__ = ()

    def was_plain(self) -> bool:
        """Whether the code would have a plain number here, if nothing were fuzzy."""
        raise NotImplementedError

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`isinstance` asks for this when the true class does not fit. The user's code hears that of the number."""
        frame = sys._getframe(1)
        if frame.f_code.co_name == "__instancecheck__" and frame.f_back:
            frame = frame.f_back
        if frame.f_code.co_name in _NUMBER_TESTS and frame.f_back and not callers.is_library(frame.f_back):
            is_users = True
        else:
            is_users = "isinstance" in frame.f_code.co_names and not callers.is_library(frame)
        if not is_users or SILENT.get() or not self.was_plain():
            return type(self)
        return int if type(number_of(self)) is int else float

    def __bool__(self) -> bool:
        return callers.builds_expression(sys._getframe(1)) or bool(take(self, bool))

    def __float__(self) -> float:
        return float(take(self))

    def __int__(self) -> int:
        return int(take(self, int))

    def __index__(self) -> int:
        if (number := number_of(self)) != int(number):
            raise TypeError(f"{number} cannot be interpreted as an integer")
        return int(take(self))

    def __round__(self, digits: int | None = None) -> Any:
        return take(self, partial(round, ndigits=digits))

    def __trunc__(self) -> Any:
        return take(self, math.trunc)

    def __floor__(self) -> Any:
        return take(self, math.floor)

    def __ceil__(self) -> Any:
        return take(self, math.ceil)

    def __floordiv__(self, other: Any) -> Any:
        return take(self) // _plain(other)

    def __rfloordiv__(self, other: Any) -> Any:
        return other // take(self)

    def __mod__(self, other: Any) -> Any:
        return take(self) % _plain(other)

    def __rmod__(self, other: Any) -> Any:
        return other % take(self)

    def __divmod__(self, other: Any) -> Any:
        return divmod(take(self), _plain(other))

    def __rdivmod__(self, other: Any) -> Any:
        return divmod(other, take(self))

    def __format__(self, spec: str) -> str:
        return format(take(self), spec) if spec or callers.is_users(sys._getframe(1)) else str(self)

    def __hash__(self) -> int:
        frame = sys._getframe(1)
        if callers.builds_expression(frame):
            return id(self)
        if callers.module_of(frame).startswith(_NO_HASH):
            raise TypeError(f"unhashable type: '{type(self).__name__}'")
        if frame.f_code.co_name == "is_hashable":  # pandas only asks whether it could
            return hash(number_of(self))
        if (record := BUILD.get()) is not None:
            record.nodes.pop(id(self), None)  # a key must keep its hash
        return int(take(self, hash))

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy treats a symbol as any object, and calls its operators or its method of the function's name."""
        if ufunc in _SAME_EVERYWHERE:
            return ufunc(number_of(self))
        if any(isinstance(each, NumericValue) and not isinstance(each, Numberlike) for each in inputs):
            return NumericValue.__array_ufunc__(self, ufunc, method, *inputs, **options)
        if method == "__call__" and ufunc.nin == 2 and hasattr(self, ufunc.__name__):  # a float has no such method
            return np.frompyfunc(getattr(type(self), ufunc.__name__), 2, 1)(*map(_boxed, inputs), **options)
        return getattr(ufunc, method)(*map(_boxed, inputs), **options)

    def rint(self) -> Any:
        return take(self, np.rint)

    def conjugate(self) -> Any:
        return self

    # The methods of a float, and of a number that is read from an array or a DataFrame.

    def item(self) -> Any:
        return self

    def is_integer(self) -> bool:
        return float(take(self)).is_integer()

    def round(self, decimals: int = 0, out: None = None) -> Any:
        return take(self, partial(np.round, decimals=decimals))

    def astype(self, kind: Any) -> Any:
        return self if np.dtype(kind) == float else np.float64(take(self)).astype(kind)


def on_numbers(function: Any) -> Any:
    """The method that NumPy calls for one of its functions, where no formula can stand for that."""
    return lambda *operands: function(*map(_plain, operands))


def _plain(operand: Any) -> Any:
    return take(operand) if isinstance(operand, Numberlike) else operand


def _boxed(operand: Any) -> Any:
    if not isinstance(operand, Numberlike):
        return operand
    box = np.empty((), object)
    box[()] = operand
    return box


class _Truth:
    """A comparison of mutable Params. It is a relation in a model, and counts as 0 or 1 in the code."""

    __slots__ = ()

    def __bool__(self) -> bool:
        return bool(take(self, bool))

    def __int__(self) -> int:
        return int(bool(self))

    def __add__(self, other: Any) -> Any:
        return operator.add(int(self), other)

    def __mul__(self, other: Any) -> Any:
        return operator.mul(int(self), other)

    __radd__, __rmul__ = __add__, __mul__


class Equality(_Truth, EqualityExpression):
    __slots__ = ()
    stock = EqualityExpression


class Inequality(_Truth, InequalityExpression):
    __slots__ = ()
    stock = InequalityExpression
