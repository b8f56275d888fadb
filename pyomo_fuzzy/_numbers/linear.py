"""Fuzzy numbers whose sides are straight between corners."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

from .._common.errors import FuzzyError
from .base import FuzzyNumber, Operation, Span, cut_of
from .levels import check_level

Corners = tuple[float, float, float, float]
_FORMS = {2: "(low, high)", 3: "(low, peak, high)", 4: "(low, core low, core high, high)"}


def show(points: Iterable[float]) -> str:
    """Points as a user would type them."""
    return "(" + ", ".join(f"{point:.12g}" for point in points) + ")"


def finite(points: Iterable[Any]) -> tuple[float, ...]:
    """The points as floats, or an error that says which one is not a finite number."""
    values = []
    for point in points:
        try:
            values.append(float(point))
        except (TypeError, ValueError, OverflowError):
            raise FuzzyError(f"{point!r} is not a number. Give a number for every point.") from None
        if not math.isfinite(values[-1]):
            raise FuzzyError(f"{point} is not finite. Give a finite number for every point.")
    return tuple(values)


def corners(points: Sequence[Any]) -> Corners:
    """The four corners of an interval, a triangle or a trapezoid."""
    values = finite(points)
    if len(values) not in _FORMS:
        raise FuzzyError(f"{show(values)} has {len(values)} points. Give {' or '.join(_FORMS.values())}.")
    if any(a > b for a, b in pairwise(values)):
        raise FuzzyError(f"{show(values)} is not in rising order. Give {_FORMS[len(values)]}.")
    return values[0], values[(len(values) - 1) // 2], values[len(values) // 2], values[-1]


def from_corners(a: float, b: float, c: float, d: float) -> PiecewiseLinear:
    """The simplest kind of number that has these corners."""
    if b == c:
        return Triangular(a, b, d)
    return Interval(a, d) if (a, d) == (b, c) else Trapezoidal(a, b, c, d)


class PiecewiseLinear(FuzzyNumber):
    """A number given by its cuts: ``[lower[k], upper[k]]`` at ``levels[k]``, and linear between them.

    The levels rise from 0 to 1, and each cut lies inside the one before.
    """

    def __init__(self, levels: Iterable[float], lower: Iterable[float], upper: Iterable[float]) -> None:
        if not all(isinstance(each, Iterable) for each in (levels, lower, upper)):
            raise FuzzyError("PiecewiseLinear: got a single value. Give sequences of levels, lower and upper ends.")
        self._levels = tuple(check_level(level, "level") for level in levels)
        self._lower, self._upper = finite(lower), finite(upper)
        if not len(self._levels) == len(self._lower) == len(self._upper):
            raise FuzzyError("PiecewiseLinear: the lengths differ. Give a lower and an upper end per level.")
        rising = all(a < b for a, b in pairwise(self._levels))
        if not rising or self._levels[:1] != (0,) or self._levels[-1] != 1:
            raise FuzzyError(f"PiecewiseLinear: levels are {show(self._levels)}. Let them rise from 0 to 1.")
        if any(a > b for a, b in pairwise(self._lower + self._upper[::-1])):
            raise FuzzyError(
                f"PiecewiseLinear: the cuts from {show(self._lower)} to {show(self._upper)} do not nest. "
                "Let the lower ends rise and the upper ends fall, without crossing."
            )

    @staticmethod
    def _of_cuts(levels: Iterable[float], lower: Iterable[float], upper: Iterable[float]) -> PiecewiseLinear:
        """From cuts that are known to nest. Their ends may be infinite, as those of an optimal value are."""
        number = PiecewiseLinear.__new__(PiecewiseLinear)
        number._levels, number._lower, number._upper = tuple(levels), tuple(lower), tuple(upper)
        return number

    def _cut(self, alpha: float) -> Span:
        k = bisect_right(self._levels, alpha) - 1
        if alpha == self._levels[k]:
            return self._lower[k], self._upper[k]
        share = (alpha - self._levels[k]) / (self._levels[k + 1] - self._levels[k])
        low, high = (_between(side[k], side[k + 1], share) for side in (self._lower, self._upper))
        return low, high

    def _membership(self, x: float) -> float:
        rising, falling = _reach(self._levels, self._lower, x), _reach(self._levels, _minus(self._upper), -x)
        return min(rising, falling)

    def _mean(self, of_cut: Callable[[float, float], float]) -> float:
        """Simpson's rule on each piece, which is exact for the quadratics that are averaged."""
        total = 0.0
        for start, stop in pairwise(self._levels):
            first, middle, last = (of_cut(*self._cut(at)) for at in (start, (start + stop) / 2, stop))
            total += (stop - start) * (first + 4 * middle + last) / 6
        return total

    def _combine(self, other: FuzzyNumber | float, operation: Operation) -> FuzzyNumber:
        if not isinstance(other, PiecewiseLinear | float):
            return super()._combine(other, operation)
        levels = sorted({*self._levels, *getattr(other, "_levels", ())})
        lower, upper = zip(*(operation(self._cut(at), cut_of(other, at)) for at in levels), strict=True)
        if len(levels) == 2:
            return from_corners(*lower, *upper[::-1])
        return PiecewiseLinear(levels, lower, upper)

    def _key(self) -> tuple[tuple[float, ...], ...]:
        return self._levels, self._lower, self._upper

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, PiecewiseLinear) else self._unsupported(other)

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"PiecewiseLinear({', '.join(map(show, self._key()))})"


class _Cornered(PiecewiseLinear):
    def __init__(self, *points: float) -> None:
        try:
            a, b, c, d = corners(points)
        except FuzzyError as error:
            raise FuzzyError(f"{type(self).__name__}: {error}") from None
        self._points = finite(points)
        self._levels, self._lower, self._upper = (0.0, 1.0), (a, b), (d, c)

    def __repr__(self) -> str:
        return type(self).__name__ + show(self._points)


class Interval(_Cornered):
    """Any value from `a` to `b`, at every level."""

    def __init__(self, a: float, b: float) -> None:
        super().__init__(a, b)


class Triangular(_Cornered):
    """At least `a`, most likely `b`, at most `c`."""

    def __init__(self, a: float, b: float, c: float) -> None:
        super().__init__(a, b, c)


class Trapezoidal(_Cornered):
    """At least `a`, most likely from `b` to `c`, at most `d`."""

    def __init__(self, a: float, b: float, c: float, d: float) -> None:
        super().__init__(a, b, c, d)


def _between(outer: float, inner: float, share: float) -> float:
    """Move from the outer corner towards the inner one, never past it, whatever the rounding."""
    if math.isinf(outer) or math.isinf(inner):
        return outer
    point = outer + share * (inner - outer)
    return min(point, inner) if outer <= inner else max(point, inner)


def _minus(side: Sequence[float]) -> list[float]:
    return [-end for end in side]


def _reach(levels: Sequence[float], side: Sequence[float], x: float) -> float:
    """The greatest level at which a rising side is at most `x`."""
    k = bisect_right(side, x)
    if k == 0 or k == len(side):
        return float(k > 0)
    if math.isinf(side[k - 1]) or math.isinf(side[k]):
        return levels[k]
    return levels[k - 1] + (levels[k] - levels[k - 1]) * (x - side[k - 1]) / (side[k] - side[k - 1])
