"""How far an entry may lie below and above its value."""

import re
from math import inf
from numbers import Real
from typing import Any, NamedTuple

from .._common.errors import FuzzyError

_SIDE = re.compile(r"(±|\+/?-|[-+])?\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(%?)", re.IGNORECASE)


class Side(NamedTuple):
    sign: str  # "-", "+", or "" for none
    size: float
    relative: bool


class Spread(NamedTuple):
    below: Side
    above: Side

    def around(self, value: float) -> tuple[float, float, float]:
        below, above = (side.size * abs(value) if side.relative else side.size for side in self)
        return value - below, value, value + above


def read_spread(given: Any, absolute: bool) -> Spread:
    """From 0.1, "10%", a pair (below, above), or the text "-5%,+10%". A bare number is a fraction unless `absolute`."""
    parts = given.split(",") if isinstance(given, str) else given if isinstance(given, tuple | list) else [given]
    sides = [_side(part, absolute) for part in parts]
    if not 1 <= len(sides) <= 2 or None in sides:
        raise FuzzyError(f"{given!r} is not a spread. Give one size, such as 5%, or two, such as -5%,+10%.")
    first, last = (side for side in (sides[0], sides[-1]) if side)
    if len(sides) == 1 and first.sign:
        raise FuzzyError(
            f"The spread {given!r} has a sign. Leave it out for both sides, or give the two, such as -5%,+0 or -0,+5%."
        )
    if isinstance(given, str) and len(sides) == 2 and not (first.sign or last.sign or "%" in parts[0]):
        raise FuzzyError(f"The spread {given!r} could be one size or two. Use a decimal point, or signs as in -1,+2.")
    if (first.sign, last.sign) == ("+", "-"):
        first, last = last, first
    if (first.sign == "+" and first.size) or (last.sign == "-" and last.size):
        raise FuzzyError(f"The spread {given!r} leaves out the value itself. Give (below, above), such as -5%,+10%.")
    return Spread(first, last)


def _side(given: Any, absolute: bool) -> Side | None:
    if isinstance(given, str) and (match := _SIDE.fullmatch(given.strip())):
        sign, size, percent = match.groups()
        side = Side(
            sign if sign in ("+", "-") else "", float(size) / (100 if percent else 1), bool(percent) or not absolute
        )
    elif isinstance(given, Real) and not isinstance(given, bool):
        side = Side("-" if given < 0 else "", abs(float(given)), not absolute)
    else:
        return None
    return side if side.size < inf else None
