"""What every fuzzy number can do, worked out from its cuts alone."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any

from .._common.errors import FuzzyError
from .comparison import holds_at
from .levels import check_level

Span = tuple[float, float]
Operation = Callable[[Span, Span], Span]


class FuzzyNumber(ABC):
    """An imprecise number: a family of nested intervals, one for each level from 0 to 1.

    Sums, differences and crisp multiples are exact. A product of piecewise linear numbers, or a division by
    one, is an approximation, as in Mahajan & Gupta's section II: it is exact at their corners and linear
    between them. Arithmetic treats its operands as independent, so ``a - a`` is not zero.

    `solve` never uses the approximate product or quotient.
    """

    __array_ufunc__ = None  # so that a NumPy scalar on the left defers to the operators below

    @abstractmethod
    def _cut(self, alpha: float) -> Span: ...

    def cut(self, alpha: float) -> Span:
        """The least and the greatest value of membership at least `alpha`. Level 0 is the closed support."""
        return self._cut(check_level(alpha))

    def membership(self, x: float) -> float:
        """The greatest level whose cut holds `x`, or 0 outside the support."""
        if not isinstance(x, Real) or math.isnan(x):
            raise FuzzyError(f"{x!r} has no membership in {self!r}. Give a number.")
        return self._membership(float(x))

    def expected_interval(self) -> Span:
        """The mean lower end and the mean upper end over all levels."""
        return self._mean(lambda low, high: low), self._mean(lambda low, high: high)

    def expected_value(self) -> float:
        """The middle of the expected interval."""
        return sum(self.expected_interval()) / 2

    def centroid(self) -> float:
        """The centre of gravity of the area under the membership function."""
        centre = sum(self._cut(1.0)) / 2  # moments about the core lose no digits on a narrow number
        area = self._mean(lambda low, high: high - low)
        if area == 0:
            return centre
        return centre + self._mean(lambda low, high: ((high - centre) ** 2 - (low - centre) ** 2) / 2) / area

    def possibility(self, relation: str, other: FuzzyNumber | float) -> float:
        """Dubois and Prade's possibility that this number is ">=", ">", "<=" or "<" the other.

        ">=" asks whether its high values reach the other's low ones, and ">" whether they pass its high ones.
        """
        return self._compared(relation, other, surely=False)

    def necessity(self, relation: str, other: FuzzyNumber | float) -> float:
        """Dubois and Prade's necessity that this number is ">=", ">", "<=" or "<" the other.

        ">=" asks whether its low values reach the other's low ones, and ">" whether they pass its high ones.
        """
        return self._compared(relation, other, surely=True)

    def _compared(self, relation: str, other: Any, surely: bool) -> float:
        if not isinstance(other, FuzzyNumber) and (not isinstance(other, Real) or math.isnan(other)):
            raise FuzzyError(f"{self!r} cannot be compared with {other!r}. Give a fuzzy or a crisp number.")
        cuts = partial(cut_of, other if isinstance(other, FuzzyNumber) else float(other))
        return round(last_true(holds_at(self._cut, relation, cuts, surely)), 12)

    def _membership(self, x: float) -> float:
        def holds(level: float) -> bool:
            low, high = self._cut(level)
            return low <= x <= high

        return last_true(holds)

    def _mean(self, of_cut: Callable[[float, float], float]) -> float:
        from scipy.integrate import quad

        return quad(lambda level: of_cut(*self._cut(level)), 0, 1, epsabs=0, full_output=True)[0]

    def _combine(self, other: FuzzyNumber | float, operation: Operation) -> FuzzyNumber:
        return _Combined(self, other, operation)

    def _apply(self, other: Any, operation: Operation) -> FuzzyNumber:
        if isinstance(other, FuzzyNumber):
            return self._combine(other, operation)
        if not isinstance(other, Real):
            return self._unsupported(other)
        if not math.isfinite(other):
            raise FuzzyError(f"{self!r} cannot be combined with {other}. Give a finite number.")
        return self._combine(float(other), operation)

    def _unsupported(self, other: Any) -> Any:
        if hasattr(other, "is_potentially_variable"):
            raise FuzzyError(
                f"{self!r} cannot stand in a Pyomo expression with '{other}'. "
                "Declare it as FuzzyParam(initialize=...) and use that."
            )
        return NotImplemented

    def __eq__(self, other: object) -> bool:
        return self._unsupported(other)

    def __hash__(self) -> int:
        return object.__hash__(self)

    def __add__(self, other: FuzzyNumber | float) -> FuzzyNumber:
        return self._apply(other, _add)

    def __sub__(self, other: FuzzyNumber | float) -> FuzzyNumber:
        return self._apply(other, _subtract)

    def __rsub__(self, other: float) -> FuzzyNumber:
        return (-self)._apply(other, _add)

    def __mul__(self, other: FuzzyNumber | float) -> FuzzyNumber:
        return self._apply(other, _multiply)

    def __truediv__(self, other: FuzzyNumber | float) -> FuzzyNumber:
        if isinstance(other, FuzzyNumber | int | float):
            _check_divisor(cut_of(other, 0.0))
        return self._apply(other, _divide)

    def __rtruediv__(self, other: float) -> FuzzyNumber:
        _check_divisor(self._cut(0.0))
        return self._apply(other, _divide_into)

    def __neg__(self) -> FuzzyNumber:
        return self._apply(-1, _multiply)

    __radd__ = __add__
    __rmul__ = __mul__
    __pow__ = __rpow__ = __le__ = __ge__ = __lt__ = __gt__ = _unsupported


class _Combined(FuzzyNumber):
    """The exact result of arithmetic on numbers with curved sides."""

    def __init__(self, left: FuzzyNumber, right: FuzzyNumber | float, operation: Operation) -> None:
        self._operands, self._operation = (left, right), operation

    def _cut(self, alpha: float) -> Span:
        """A stack stands in for recursion, since a sum of n numbers is n deep."""
        cuts: dict[int, Span] = {}
        stack = [self]
        while stack:
            operands, operation = stack[-1]._operands, stack[-1]._operation
            waiting = [each for each in operands if isinstance(each, _Combined) and id(each) not in cuts]
            if waiting:
                stack += waiting
                continue
            for each in operands:
                if id(each) not in cuts:
                    cuts[id(each)] = cut_of(each, alpha)
            cuts[id(stack.pop())] = operation(*(cuts[id(each)] for each in operands))
        return cuts[id(self)]

    def __repr__(self) -> str:
        return f"FuzzyNumber(support={self._cut(0.0)}, core={self._cut(1.0)})"


def cut_of(number: FuzzyNumber | float, alpha: float) -> Span:
    """The cut of a fuzzy or a crisp number."""
    return number._cut(alpha) if isinstance(number, FuzzyNumber) else (number, number)


def last_true(holds: Callable[[float], bool]) -> float:
    """The point of [0, 1] at which a condition stops holding, by bisection."""
    if holds(1.0):
        return 1.0
    low, high = 0.0, 1.0
    for _ in range(53):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def _check_divisor(support: Span) -> None:
    if support[0] <= 0 <= support[1]:
        raise FuzzyError(f"The divisor's support {support} holds zero. Give a divisor of one sign.")


def _add(a: Span, b: Span) -> Span:
    return a[0] + b[0], a[1] + b[1]


def _subtract(a: Span, b: Span) -> Span:
    return a[0] - b[1], a[1] - b[0]


def _multiply(a: Span, b: Span) -> Span:
    products = [x * y + 0.0 if x and y else 0.0 for x in a for y in b]
    return min(products), max(products)


def _divide(a: Span, b: Span) -> Span:
    _check_divisor(b)
    quotients = [x / y for x in a for y in b]
    return min(quotients), max(quotients)


def _divide_into(a: Span, b: Span) -> Span:
    return _divide(b, a)
