"""From what a user writes for an entry to its shape."""

from contextlib import suppress
from math import inf
from numbers import Real
from typing import Any

import numpy as np
from pyomo.core import Any as Anything
from pyomo.core import NonNegativeReals, PositiveIntegers, PositiveReals, Reals, value
from pyomo.core.base.set import NegativeIntegers
from pyomo.core.base.units_container import UnitsError, units
from pyomo.core.expr.numvalue import NumericValue

from .._common.errors import FuzzyError
from .._numbers.base import FuzzyNumber
from .._numbers.linear import Interval, Trapezoidal, Triangular, corners, finite, from_corners
from .._numbers.table import Shape
from .peak import Peak


class Points:
    """A tuple that Pyomo must take as one value, and not as values by position."""

    def __init__(self, points: Any) -> None:
        self.points = tuple(points)

    def __repr__(self) -> str:
        return repr(self.points)


def read_value(given: Any, to_units: Any = None, peaks: list[Peak] | None = None) -> Shape | float:
    """Four corners, a number of another shape, or a float where the value is crisp.

    Points that were taken from the peak of some entry are added to `peaks`.
    """
    if isinstance(given, np.ndarray):
        given = given.tolist()
    elif isinstance(given, str):
        given = parse(given)
    if isinstance(given, Points):
        given = given.points
    elif isinstance(given, Interval | Triangular | Trapezoidal):
        given = (given.cut(0)[0], *given.cut(1), given.cut(0)[1])
    if isinstance(given, FuzzyNumber):
        finite(given.cut(0))
        return given
    if isinstance(given, tuple | list):
        points = [_number(point, to_units) for point in given]
        shape = corners(points)
        if peaks is not None:
            peaks += [point for point in points if isinstance(point, Peak)]
        return shape if shape[0] < shape[3] else shape[0]
    number = _number(given, to_units)
    if not isinstance(number, Real):
        raise FuzzyError(f"{given!r} is not a fuzzy number. Give a number, or (low, peak, high).")
    (crisp,) = finite([number])
    return number if isinstance(number, Peak) else crisp


def as_number(shape: Shape) -> FuzzyNumber:
    return from_corners(*shape) if isinstance(shape, tuple) else shape


def surely_inside(domain: Any) -> tuple[float, float]:
    """An open interval of supports that need no test against the domain, since Pyomo's test is slow."""
    if domain == Anything or domain is Reals:
        return -inf, inf
    if domain is NonNegativeReals or domain is PositiveReals:
        return 0.0, inf
    return 0.0, 0.0


def allows(domain: Any, low: float, high: float) -> bool:
    """Whether a support fits a domain. For a wide one, only the limits of an integer domain count."""
    if low in domain and high in domain:
        return True
    if low == high:
        return False
    if domain is PositiveIntegers or domain is NegativeIntegers:
        return low > 0 if domain is PositiveIntegers else high < 0
    if domain is Reals or not domain.isdiscrete():
        return False
    least, most = domain.bounds()
    return (-inf if least is None else least) <= low and high <= (inf if most is None else most)


def _number(given: Any, to_units: Any) -> Any:
    if not isinstance(given, NumericValue):
        return given
    try:
        if to_units is not None and str(units.get_units(given)) != "dimensionless":
            given = units.convert(given, to_units=to_units)
        return value(given)
    except (UnitsError, ValueError) as error:
        raise FuzzyError(f"'{given}' has no value here ({error}). Give a number.") from None


def parse(text: str) -> Any:
    """A .dat file may hold a number as the text "1, 2, 3" or "(1 2 3)"."""
    parts = text.strip("()[] ").replace(",", " ").split()
    if len(parts) == 1:
        with suppress(ValueError):
            return float(parts[0])
    return Points(parts)
