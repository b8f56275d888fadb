"""The loops that large models spend their time in. Each reads the usual terms of a sum, and returns the others."""

from collections.abc import Sequence
from itertools import repeat
from operator import attrgetter
from typing import Any

from pyomo.core.base.var import ScalarVar, VarData
from pyomo.core.expr import numeric_expr as ne

from .algebra import Algebra, Sum
from .leaves import Leaves

_MONOMIAL, _PRODUCT, _POWER = ne.MonomialTermExpression, ne.ProductExpression, ne.PowExpression
_VARIABLES, _NUMBERS = frozenset((VarData, ScalarVar)), frozenset((int, float))
_LONG = 16  # terms, from which whole-list operations beat a loop
_FIXED = attrgetter("fixed")


class Bulk:
    def __init__(self, leaves: Leaves, algebra: Algebra) -> None:
        self._leaves, self._times = leaves, algebra.times

    def linear(self, args: Sequence[Any], factor: int, weight: float, out: Sum) -> list[Any]:
        if len(args) >= _LONG and self._all_alike(args, factor, weight, out):
            return []
        leaves, rest = self._leaves, []
        column_of, entry_of, term_of = leaves.column_of.get, leaves.entry_of.get, leaves.term
        for arg in args:
            coefficient, variable = arg.args if type(arg) is _MONOMIAL else (1.0, arg)
            column = column_of(id(variable))
            if column is None:
                term = term_of(variable)
                column = term[0] if term else -1
            if column < 0:
                rest.append(arg)
            elif type(coefficient) is float or type(coefficient) is int:
                out.append((column, -1, factor, coefficient * weight))
            elif (entry := entry_of(id(coefficient))) is not None:
                out.append((column, -1, entry if factor == -1 else self._times(entry, factor), weight))
            elif (term := term_of(coefficient)) is not None:
                out.append((column, -1, self._times(term[2], factor), term[3] * weight))
            else:
                rest.append(arg)
        return rest

    def quadratic(self, args: Sequence[Any], factor: int, weight: float, out: Sum) -> list[Any]:
        """Takes c * x, c * x * y, c * (x * y) and c * x**2, where c is a number, a Param, or missing."""
        leaves, rest, term_of = self._leaves, [], self._leaves.term
        column_of, entry_of = leaves.column_of.get, leaves.entry_of.get
        x: Any
        y: Any
        for arg in args:
            kind, coefficient, x, y = type(arg), 1.0, None, None
            if kind is _PRODUCT:
                x, y = arg.args
                if type(x) is _MONOMIAL:
                    coefficient, x = x.args
                elif type(y) is _POWER or type(y) is _PRODUCT:
                    coefficient, kind, (x, y) = x, type(y), y.args
            elif kind is _MONOMIAL:
                coefficient, x = arg.args
            elif kind is _POWER:
                x, y = arg.args
            if kind is _POWER:
                x = y = x if type(y) in _NUMBERS and y == 2 else None
            i, j = column_of(id(x)), -1 if kind is _MONOMIAL else column_of(id(y))
            if i is None and type(x) in _VARIABLES and not x.fixed:
                i = leaves.column(x)
            if j is None and type(y) in _VARIABLES and not y.fixed:
                j = leaves.column(y)
            if i is None or j is None:
                rest.append(arg)
                continue
            if 0 <= j < i:
                i, j = j, i
            if type(coefficient) is float or type(coefficient) is int:
                out.append((i, j, factor, coefficient * weight))
            elif (entry := entry_of(id(coefficient))) is not None:
                out.append((i, j, entry if factor == -1 else self._times(entry, factor), weight))
            elif (term := term_of(coefficient)) is not None and term[0] < 0:
                out.append((i, j, self._times(term[2], factor), term[3] * weight))
            else:
                rest.append(arg)
        return rest

    def _all_alike(self, args: Sequence[Any], factor: int, weight: float, out: Sum) -> bool:
        """Read at once a sum of free variables whose coefficients are all missing, all numbers, or all entries."""
        leaves, kinds = self._leaves, set(map(type, args))
        factors: Any = repeat(factor)
        weights: Any = repeat(weight)
        if kinds == {_MONOMIAL}:
            coefficients, args = zip(*[arg.args for arg in args], strict=True)
            if _NUMBERS.issuperset(map(type, coefficients)):
                weights = coefficients if weight == 1 else [each * weight for each in coefficients]
            elif factor != -1 or None in (factors := list(map(leaves.entry_of.get, map(id, coefficients)))):
                return False
        elif not kinds <= _VARIABLES:
            return False
        columns = list(map(leaves.column_of.get, map(id, args)))
        if None in columns:
            new = {id(var): var for var, column in zip(args, columns, strict=True) if column is None}
            if not _VARIABLES.issuperset(map(type, new.values())) or any(map(_FIXED, new.values())):
                return False
            leaves.column_of.update(
                zip(new, range(len(leaves.variables), len(leaves.variables) + len(new)), strict=True)
            )
            leaves.variables += new.values()
            columns = list(map(leaves.column_of.get, map(id, args)))
        out += zip(columns, repeat(-1), factors, weights, strict=False)  # type: ignore[arg-type]
        return True
