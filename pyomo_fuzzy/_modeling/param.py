"""FuzzyParam: a mutable Param whose entries are fuzzy numbers and whose values are their peaks."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise
from math import inf
from numbers import Real
from typing import Any

import numpy as np
from pyomo.core.base.component import ModelComponentFactory
from pyomo.core.base.global_set import UnindexedComponent_set
from pyomo.core.base.param import IndexedParam, ScalarParam

from .._common.errors import FuzzyError, warn
from .._common.names import member_name
from .._numbers.base import FuzzyNumber
from .._numbers.linear import show
from .._numbers.table import Shape
from . import internals
from .peak import Origin, Peak, make_peak
from .values import Points, allows, as_number, parse, read_value, surely_inside

_PLAIN = frozenset((int, float))


@ModelComponentFactory.register("Parameter data given as fuzzy numbers.")
class FuzzyParam(internals.HookedParam):
    """A Param whose entries may be imprecise. It takes the arguments of Param, and is always mutable.

    An entry is a FuzzyNumber, a crisp number, or a tuple of 2, 3 or 4 numbers for an interval, a triangle
    or a trapezoid. Pyomo and its solvers see the peak: the middle of the cut at level 1.
    """

    _inside: tuple[Any, float, float] = (None, 0.0, 0.0)  # a domain, and an open interval that it allows

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        if cls is not FuzzyParam:
            return super().__new__(cls)
        scalar = not args or (len(args) == 1 and args[0] is UnindexedComponent_set)
        return super().__new__(ScalarFuzzyParam if scalar else IndexedFuzzyParam)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **self._arguments(kwargs))

    def _arguments(self, kwargs: dict[str, Any]) -> dict[str, Any]:
        if not kwargs.setdefault("mutable", True):
            raise FuzzyError("A FuzzyParam is always mutable. Leave out mutable=False.")
        for key in ("initialize", "rule", "default"):
            if key in kwargs:
                kwargs[key] = self._one_value(kwargs[key])
        return kwargs

    def number(self, index: Any = None) -> FuzzyNumber:
        """The fuzzy number of one entry. A crisp entry gives a triangle of no width."""
        peak = self[index].value
        return as_number(self._shape(peak) or (peak, peak, peak, peak))

    def construct(self, data: Any = None) -> None:
        if self.is_constructed():
            return
        try:
            default = self.default()
            if isinstance(default, Points | FuzzyNumber | Real):
                self._accept(None, default)
            super().construct()
            if data is not None:
                self._load(data)
        except FuzzyError:
            if self.parent_block() is not None:
                self.parent_block().del_component(self)
            raise

    def set_default(self, val: Any) -> None:
        super().set_default(self._one_value(val))

    def store_values(self, new_values: Any, check: bool = True) -> None:
        super().store_values(self._one_value(new_values))

    def _one_value(self, given: Any) -> Any:
        """Keep a tuple of numbers, or its text, from being read by position."""
        if isinstance(given, str):
            return parse(given)
        if isinstance(given, np.ndarray) and given.ndim == 0:
            return given.item()
        if not isinstance(given, tuple | list | np.ndarray) or np.ndim(given[:1]) > 1:
            return given
        if any(isinstance(item, FuzzyNumber | tuple | list) for item in given):
            return given
        if isinstance(given, tuple) or isinstance(self, ScalarParam):
            return Points(given)
        if 2 <= len(given) <= 4:
            raise FuzzyError(
                f"FuzzyParam: {given!r} could be one fuzzy number or {len(given)} crisp ones. "
                "Give a tuple for one number that every entry takes, or a dict by index."
            )
        return given

    def _load(self, data: Any) -> None:
        if not isinstance(data, Mapping):
            raise FuzzyError(f"FuzzyParam '{self.name}': the data are {data!r}. Give a dict by index.")
        for index, given in data.items():
            try:
                self[index] = given
            except KeyError:
                raise FuzzyError(
                    f"FuzzyParam '{self.name}': the data have the unknown index {index!r}. Check the "
                    "index, and write each fuzzy number as one value, such as (1,2,3)."
                ) from None
        if data and all(_swallows_points(index, given) for index, given in data.items()):
            warn(
                f"FuzzyParam '{self.name}' is crisp, and its indices, such as {next(iter(data))}, seem to "
                'hold the low and peak columns. Write each fuzzy number as one value, such as "1 2 3".'
            )

    @cached_property
    def _origin(self) -> Origin:
        return Origin(self.name)

    def _shape(self, value: Any) -> Shape | None:
        return value.shape if type(value) is Peak and value.origin is self._origin else None

    def _accept(self, index: Any, value: Any) -> float:
        shape: Shape | float
        if type(value) is tuple and len(value) == 3 and _PLAIN.issuperset(map(type, value)):
            low, peak, high = value
            if -inf < low <= peak <= high < inf and low < high:  # the common case, kept short for speed
                self._check_domain(index, low, high)
                return make_peak(peak, self._origin, index, (low, peak, peak, high))
        if self._shape(value) is not None and value.index == index:
            return value
        peaks: list[Peak] = []
        try:
            shape = read_value(value, self.get_units(), peaks)
        except FuzzyError as error:
            raise self._error(index, str(error)) from None
        for name in {each.origin.name for each in peaks if (each.origin, each.index) != (self._origin, index)}:
            warn(
                f"FuzzyParam '{self.name}' takes points from a peak of '{name}', and will vary independently of it. "
                "Use an Expression to tie the two together, or float(value(...)) to keep the peak."
            )
        if isinstance(shape, float):
            self._check_domain(index, shape, shape)
            return make_peak(shape, shape.origin, shape.index, None) if isinstance(shape, Peak) else shape
        if isinstance(shape, tuple):
            low, peak, high = shape[0], (shape[1] + shape[2]) / 2, shape[3]
        else:
            (low, high), peak = shape.cut(0), sum(shape.cut(1)) / 2
        self._check_domain(index, low, high)
        return make_peak(peak, self._origin, index, shape)

    def _check_domain(self, index: Any, low: float, high: float) -> None:
        if self._inside[0] is not self.domain:
            self._inside = self.domain, *surely_inside(self.domain)
        if not self._inside[1] < low <= high < self._inside[2] and not allows(self.domain, low, high):
            what = f"the support {show((low, high))}" if low < high else f"{low:g}"
            raise self._error(
                index, f"{what} is outside the domain {self.domain}. Narrow the number, or widen the domain."
            )

    def _check_rule(self, index: Any, value: float) -> None:
        shape = self._shape(value)
        for point in (float(value), *(as_number(shape).cut(0) if shape else ())):
            if not self._passes_rule(index, point):
                raise self._error(index, f"{point:g} fails the validate rule. Narrow the number, or change the rule.")

    def _describe(self, value: Any) -> str:
        shape = self._shape(value)
        return repr(as_number(shape)) if shape else "crisp"

    def _error(self, index: Any, message: str) -> FuzzyError:
        return FuzzyError(f"FuzzyParam '{member_name(self.name, index)}': {message}")


class ScalarFuzzyParam(ScalarParam, FuzzyParam):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **self._arguments(kwargs))  # ScalarParam calls Param's __init__, not ours

    def set_value(self, value: Any, index: Any = None) -> None:
        self[None] = value

    def dim(self) -> int:
        values = internals.dat_values_in_hand()
        if len(values) > 1:
            joined = ",".join(map(str, values))
            raise self._error(None, f"the data give {len(values)} separate values. Write them as ({joined}).")
        return 0


class IndexedFuzzyParam(FuzzyParam, IndexedParam):
    pass


def _swallows_points(index: Any, value: Any) -> bool:
    """Whether a row of data looks like (..., low, peak): high."""
    if not isinstance(index, tuple) or len(index) < 3:
        return False
    points = (*index[-2:], value)
    return all(isinstance(point, Real) for point in points) and all(a <= b for a, b in pairwise(points))


internals.teach_scip(ScalarFuzzyParam)
