"""Pyomo's own nodes for operations on data, which hold no variable."""

import operator
from collections.abc import Callable
from typing import Any

from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.expr import numeric_expr as ne
from pyomo.core.expr import relational_expr as re

Operation = Callable[[Any, Any], Any]


def _is(operand: Any, number: int) -> bool:
    return type(operand) in native_numeric_types and operand == number


def add(a: Any, b: Any) -> Any:
    """A sum stays flat, since Pyomo copies and pickles by recursion."""
    if _is(a, 0) or _is(b, 0):
        return b if _is(a, 0) else a
    return a._trunc_append(b) if type(a) is ne.NPV_SumExpression else ne.NPV_SumExpression([a, b])


def negate(a: Any) -> Any:
    return -a if type(a) in native_numeric_types else ne.NPV_NegationExpression((a,))


def subtract(a: Any, b: Any) -> Any:
    return add(a, negate(b))


def multiply(a: Any, b: Any) -> Any:
    if _is(a, 0) or _is(b, 0):
        return 0
    return b if _is(a, 1) else a if _is(b, 1) else ne.NPV_ProductExpression((a, b))


def divide(a: Any, b: Any) -> Any:
    if _is(b, 0):
        raise ZeroDivisionError("division by zero")
    return a if _is(b, 1) else ne.NPV_DivisionExpression((a, b))


def power(a: Any, b: Any) -> Any:
    return 1 if _is(b, 0) else a if _is(b, 1) else ne.NPV_PowExpression((a, b))


def relation(test: Operation, a: Any, b: Any) -> Any:
    if test is operator.eq:
        return re.EqualityExpression((a, b))
    return re.InequalityExpression((a, b), strict=test is operator.lt)


# By Python's name: the node for data, and Pyomo's table of rules by the classes of the operands.
OPERATIONS: dict[str, tuple[Operation, Any]] = {
    "add": (add, ne._add_dispatcher),
    "sub": (subtract, None),
    "mul": (multiply, ne._mul_dispatcher),
    "truediv": (divide, ne._div_dispatcher),
    "pow": (power, ne._pow_dispatcher),
}
TESTS: dict[Operation, Any] = {
    operator.lt: re._lt_dispatcher,
    operator.le: re._le_dispatcher,
    operator.eq: re._eq_dispatcher,
}
