"""The loops over the usual terms of a sum. Each reads those, and returns the others to the walker."""

from collections.abc import Iterable, Sequence
from typing import Any

from pyomo.core.base.var import ScalarVar, VarData
from pyomo.core.expr import numeric_expr as ne

from .algebra import Algebra, Sum
from .leaves import Leaves

_MONOMIAL, _PRODUCT, _POWER = ne.MonomialTermExpression, ne.ProductExpression, ne.PowExpression
_VARIABLES, _NUMBERS = frozenset((VarData, ScalarVar)), frozenset((int, float))
# To call the getter of `.args` takes half as long as to read that property.
_monomial_args, _product_args = (kind.args.fget for kind in (_MONOMIAL, _PRODUCT))  # type: ignore[attr-defined]
Product = tuple[Any, Any, Any, Any]  # (the expression, its coefficient, a variable, another variable or None)


def linear_parts(args: Sequence[Any]) -> tuple[list[Any], Sequence[Any]]:
    """The coefficient and the variable of each argument of a LinearExpression. A constant stands as its variable."""
    if _MONOMIAL not in map(type, args):
        return [1.0] * len(args), args
    parts: list[Any] = []
    for arg in args:
        parts += _monomial_args(arg) if type(arg) is _MONOMIAL else (1.0, arg)
    return parts[::2], parts[1::2]


def split_products(args: Sequence[Any]) -> tuple[list[Product], list[Any]]:
    """The arguments of the forms c * x, c * x * y, c * (x * y) and c * x**2, where c may be missing; and the others."""
    products, others = [], []
    x: Any
    y: Any
    for arg in args:
        kind, coefficient, x, y = type(arg), 1.0, None, None
        if kind is _PRODUCT:
            x, y = _product_args(arg)
            if type(x) is _MONOMIAL:
                coefficient, x = _monomial_args(x)
            elif type(y) is _POWER or type(y) is _PRODUCT:
                coefficient, kind, (x, y) = x, type(y), y.args
        elif kind is _MONOMIAL:
            coefficient, x = _monomial_args(arg)
        elif kind is _POWER:
            x, y = arg.args
        if kind is _POWER:
            x = y = x if type(y) in _NUMBERS and y == 2 else None
        if type(x) in _VARIABLES and (type(y) in _VARIABLES or kind is _MONOMIAL):
            products.append((arg, coefficient, x, y))
        else:
            others.append(arg)
    return products, others


class Bulk:
    def __init__(self, leaves: Leaves, algebra: Algebra) -> None:
        self._leaves, self._times = leaves, algebra.times

    def linear(self, args: Sequence[Any], factor: int, weight: float, out: Sum) -> list[Any]:
        """For the arguments of a LinearExpression."""
        return self.products(zip(args, *linear_parts(args), [None] * len(args), strict=True), factor, weight, out)

    def products(self, products: Iterable[Product], factor: int, weight: float, out: Sum) -> list[Any]:
        leaves, rest = self._leaves, []
        column_of, entry_of = leaves.column_of.get, leaves.listed_entries.get
        for arg, coefficient, x, y in products:
            i, j = column_of(id(x)), -1 if y is None else column_of(id(y))
            i = leaves.free_column(x) if i is None else i
            j = leaves.free_column(y) if j is None else j
            if i is None or j is None:
                rest.append(arg)
                continue
            if 0 <= j < i:
                i, j = j, i
            if type(coefficient) is float or type(coefficient) is int:
                out.append((i, j, factor, coefficient * weight))
            elif (entry := entry_of(id(coefficient))) is not None:
                out.append((i, j, entry if factor == -1 else self._times(entry, factor), weight))
            elif (term := leaves.term(coefficient)) is not None and term[0] < 0:
                out.append((i, j, self._times(term[2], factor), term[3] * weight))
            else:
                rest.append(arg)
        return rest
