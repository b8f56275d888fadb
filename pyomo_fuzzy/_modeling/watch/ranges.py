"""Whether a branch or a rounding comes out the same in every scenario, by interval arithmetic."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from pyomo.common.numeric_types import native_types
from pyomo.core.base.param import ParamData
from pyomo.core.expr import numeric_expr as ne
from pyomo.core.expr import relational_expr as re

from ..peak import Peak
from .params import held, is_computed
from .record import Use, number_of

Range = tuple[float, float]
Supports = Callable[[Any], Range | None]  # of an entry, or None if it kept its number
_RISING = {"exp", "log", "log10", "sqrt", "ceil", "floor", "atan"}


def support_of(data: Any) -> Range | None:
    """Of an entry that holds a fuzzy number."""
    number = held(data)
    if type(number) is not Peak or number.shape is None:
        return None
    return (number.shape[0], number.shape[3]) if isinstance(number.shape, tuple) else number.shape.cut(0)


def is_settled(use: Use, supports: Supports) -> bool:
    """True only if that is proven."""
    try:
        if use.step is bool:
            return _truth(use.expression, supports) is use.outcome
        ends = range_of(use.expression, supports)
        return all((use.step(end) if use.step else end) == use.outcome for end in ends)
    except (ArithmeticError, ValueError, TypeError, RecursionError):
        return False


def _truth(node: Any, supports: Supports) -> bool | None:
    if isinstance(node, re.InequalityExpression | re.RangedExpression):
        sides = [range_of(arg, supports) for arg in node.args]
        strict = node.strict if isinstance(node.strict, tuple) else (node.strict,)
        pairs = list(zip(pairwise(sides), strict, strict=True))
        if all(a[1] < b[0] if sharp else a[1] <= b[0] for (a, b), sharp in pairs):
            return True
        return False if any(a[0] >= b[1] if sharp else a[0] > b[1] for (a, b), sharp in pairs) else None
    a, b = (range_of(arg, supports) for arg in (node.args if isinstance(node, re.RelationalExpression) else (node, 0)))
    equal = False if a[1] < b[0] or b[1] < a[0] else True if a[0] == a[1] == b[0] == b[1] else None
    return equal if equal is None or isinstance(node, re.EqualityExpression) else not equal


def range_of(node: Any, supports: Supports) -> Range:
    """Bounds on an expression in Params. Raises ValueError if none are known."""
    if type(node) in native_types:
        return node, node
    if isinstance(node, ParamData) and (support := supports(node)):
        return support
    if is_computed(node):
        return range_of(held(node), supports)
    if not node.is_expression_type():
        return number_of(node), number_of(node)
    args = [range_of(arg, supports) for arg in node.args]
    if isinstance(node, ne.SumExpression) or node.is_named_expression_type():
        return sum(low for low, _ in args), sum(high for _, high in args)
    if isinstance(node, ne.NegationExpression):
        return -args[0][1], -args[0][0]
    (low, high), (least, most) = args[0], args[-1]
    if isinstance(node, ne.AbsExpression):
        return max(low, -high, 0), max(-low, high)
    if isinstance(node, ne.ProductExpression):
        corners = [a * b for a in args[0] for b in args[1]]
    elif isinstance(node, ne.DivisionExpression) and (least > 0 or most < 0):
        corners = [a / b for a in args[0] for b in args[1]]
    elif isinstance(node, ne.PowExpression) and (low >= 0 or (high < 0 and least == most)):
        corners = [math.pow(a, b) for a in args[0] for b in args[1]]
    elif isinstance(node, ne.UnaryFunctionExpression) and node.getname() in _RISING:
        corners = [getattr(math, node.getname())(end) for end in args[0]]
    else:
        raise ValueError("no bound is known")
    if any(map(math.isnan, corners)):
        raise ValueError("no bound is known")
    return min(corners), max(corners)
