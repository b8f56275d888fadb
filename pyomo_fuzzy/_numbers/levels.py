"""Levels as users give them."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

from .._common.errors import FuzzyError

DEFAULT_LEVELS = tuple(step / 10 for step in range(11))
MOST_CUTS = 100_000
LEVEL_DIGITS = 12  # so that 0.1 + 0.2 and 0.3 name one level


def check_level(level: Any, name: str = "alpha") -> float:
    """Return the level as a float, or refuse it."""
    is_real = type(level) is float or (isinstance(level, Real) and not isinstance(level, bool))
    if not (is_real and 0 <= float(level) <= 1):
        raise FuzzyError(f"{name} = {level!r} is not a level. Give a number from 0 to 1.")
    return float(level) + 0.0


def cut_key(alpha: Any, r: Any = None) -> tuple[float, float]:
    """The (alpha, r) pair that names a cut. No r means r = alpha."""
    first = round(check_level(alpha), LEVEL_DIGITS)
    return first, first if r is None else round(check_level(r, "r"), LEVEL_DIGITS)


def cut_keys(alpha: Any, r: Any) -> list[tuple[float, float]]:
    """The cuts that `alpha` and `r` ask for, by rising alpha, then r."""
    alphas = _levels(DEFAULT_LEVELS if alpha is None else alpha, "alpha")
    if r is None:
        return [(level, level) for level in alphas]
    rs = _levels(r, "r")
    _check_count(len(alphas) * len(rs))
    return [(first, second) for first in alphas for second in rs]


def parse_levels(text: Any, name: str) -> Any:
    """Read '0,0.5,1' as levels. Anything but text passes through."""
    if not isinstance(text, str):
        return text
    try:
        return [float(part) for part in text.strip("[]() ").split(",")]
    except ValueError:
        raise FuzzyError(
            f"{name} = {text!r} is not a list of levels. Give numbers from 0 to 1, such as 0,0.5,1."
        ) from None


def _levels(given: Any, name: str) -> list[float]:
    if getattr(given, "ndim", None) == 0:
        given = given.item()
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    levels = set()
    for count, level in enumerate(given, 1):
        _check_count(count)
        levels.add(round(check_level(level, name), LEVEL_DIGITS))
    if not levels:
        raise FuzzyError(f"{name} is empty. Give at least one level from 0 to 1.")
    return sorted(levels)


def _check_count(count: int) -> None:
    if count > MOST_CUTS:
        raise FuzzyError(f"alpha and r ask for more than {MOST_CUTS:,} cuts. Give fewer levels.")
