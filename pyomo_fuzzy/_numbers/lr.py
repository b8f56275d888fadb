"""Fuzzy numbers with curved sides."""

from collections.abc import Callable
from itertools import pairwise

from .._common.errors import FuzzyError
from .base import FuzzyNumber, Span, last_true
from .linear import corners, show

Side = Callable[[float], float]


class LR(FuzzyNumber):
    """A number with support [a, d], core [b, c] and a function for each side.

    A side maps the distance from the core, as a share of that side's width, to the membership. So it
    falls from 1 at 0 to 0 at 1: ``lambda u: 1 - u**2`` is a parabola. A side not given is straight.
    """

    def __init__(
        self, a: float, b: float, c: float, d: float, *, left: Side | None = None, right: Side | None = None
    ) -> None:
        try:
            self._corners = corners((a, b, c, d))
        except FuzzyError as error:
            raise FuzzyError(f"LR: {error}") from None
        self._sides = _checked(left, "left"), _checked(right, "right")

    def _cut(self, alpha: float) -> Span:
        a, b, c, d = self._corners
        if alpha == 0:
            return a, d
        left, right = (_inverse(side, alpha) for side in self._sides)
        return max(a, b - left * (b - a)), min(d, c + right * (d - c))

    def _membership(self, x: float) -> float:
        a, b, c, d = self._corners
        if b <= x <= c:
            return 1.0
        if not a < x < d:
            return 0.0
        return float(self._sides[0]((b - x) / (b - a)) if x < b else self._sides[1]((x - c) / (d - c)))

    def __repr__(self) -> str:
        return f"LR{show(self._corners)}"


def _straight(distance: float) -> float:
    return 1 - distance


def _inverse(side: Side, level: float) -> float:
    distance = last_true(lambda distance: side(distance) >= level)
    # A smooth side equals 1 in floating point for a short way; only a long way is a wider core.
    return 0.0 if level == 1 and distance < 1 / 64 else distance


def _checked(side: Side | None, name: str) -> Side:
    if side is None:
        return _straight
    remedy = "Give a function that falls from 1 at 0 to 0 at 1, such as lambda u: 1 - u**2."
    try:
        heights = [float(side(step / 64)) for step in range(65)]
    except (ArithmeticError, TypeError, ValueError) as error:
        raise FuzzyError(f"LR: the {name} side fails on [0, 1] ({error}). {remedy}") from error
    falls = all(a >= b for a, b in pairwise(heights))
    if not (falls and abs(heights[0] - 1) < 1e-9 and abs(heights[-1]) < 1e-9):
        raise FuzzyError(f"LR: the {name} side is not a side of a fuzzy number. {remedy}")
    return side
