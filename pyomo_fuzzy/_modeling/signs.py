"""Whether an estimate is one of the model's number, or of its negative.

In ``late >= done - 30`` people think of 30, and the model holds -30. Which was meant cannot be known, so it is refused.

Of the number -5, the estimate (-1, 5, 6) is refused: its peak is on the other side of 0, and it holds 5 but not -5.
(-6, 1, 2) is taken, and so is either sign for a Param of 0. In ``done - late - 30 <= 0`` the limit is 0, and
(28, 30, 32) is refused because it fits the constant on the other side.
"""

from typing import Any

from .._common.errors import FuzzyError
from .._numbers.linear import show
from .._numbers.table import Shape
from .request import is_finite


def corners_of(shape: Shape | float) -> tuple[float, ...]:
    """The low end, the two ends of the cut at level 1, and the high end."""
    if isinstance(shape, tuple):
        return shape
    if isinstance(shape, int | float):
        return (float(shape),) * 4
    return shape.cut(0)[0], *shape.cut(1), shape.cut(0)[1]


def contradicts(corners: tuple[float, ...], now: Any) -> bool:
    """True if the estimate lies on the other side of 0, or has its peak there and holds -now but not now."""
    if not is_finite(now) or now == 0:
        return False
    low, _, peak, high = corners if now > 0 else [-point for point in reversed(corners)]
    if high <= 0:
        return low < 0
    return peak < 0 and low <= -abs(now) and high < abs(now)


def check_sign(shape: Shape | float, now: Any, what: str, remedy: str) -> None:
    corners = corners_of(shape)
    if contradicts(corners, now):
        turned = tuple(0.0 - point for point in reversed(corners))
        raise FuzzyError(
            f"{what} is {now:g}, and the estimate {shown(corners)} has the other sign. Give the estimate with the "
            f"model's sign, as in {shown(turned)}. If the sign is meant to change, {remedy}."
        )


def shown(corners: tuple[float, ...]) -> str:
    low, left, right, high = corners
    if low == high:
        return f"{low:g}"
    return show((low, high) if (low, high) == (left, right) else (low, left, high) if left == right else corners)
