"""The `values` or the `spread` of a call, checked as far as they can be without the model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np

from .._common.errors import FuzzyError, listing
from .._numbers.base import FuzzyNumber
from .spread import Spread, read_spread
from .values import Points, parse, read_value

_REALS = (float, int, Real)  # the first two are quick to test


@dataclass(frozen=True)
class Request:
    """`given` is one Spread or fuzzy number for all entries, a list of (key, one of these three), or a `table`."""

    given: Any
    part: str | None = None
    table: Any = None

    def __deepcopy__(self, memo: dict) -> Request:
        return self


def read_request(values: Any, spread: Any, absolute: bool, part: str | None) -> Request:
    if (values is None) == (spread is None):
        raise FuzzyError("Give fuzzify either values, such as (low, peak, high), or a spread, such as spread=0.1.")
    if not isinstance(absolute, bool | np.bool_) or (absolute and spread is None):
        raise FuzzyError("`absolute` is True or False, and goes with a spread. Write spread=2, absolute=True.")
    if spread is not None:
        return Request(_each(spread, lambda one: _spread(one, absolute)), part)
    if isinstance(values, Real) or (isinstance(values, str) and values.rstrip().endswith("%")):
        raise FuzzyError(f"{values!r} is not a fuzzy number. Write spread={values!r}, or give (low, peak, high).")
    if not isinstance(values, tuple | Mapping | FuzzyNumber) and not _is_points(values):
        from .._sheets.estimates import Estimates, is_table

        if is_table(values):
            return Request(None, part, Estimates(values))
    return Request(_each(values, _number), part)


def _each(given: Any, read: Any) -> Any:
    if not isinstance(given, Mapping) and not (hasattr(given, "items") and hasattr(given, "index")):
        return read(given)
    if not len(given):
        raise FuzzyError("fuzzify got an empty dict. Give at least one entry.")
    pairs = []
    for key, each in given.items():
        try:
            pairs.append((key, _each(each, read)))
        except FuzzyError as error:
            raise FuzzyError(f"At '{key}': {error}") from None
    return pairs


def _spread(given: Any, absolute: bool) -> Spread:
    if absolute and "%" in str(given):
        raise FuzzyError(f"The spread {given!r} is relative. Leave out either the % or absolute=True.")
    return read_spread(given, absolute)


def _is_points(given: Any) -> bool:
    """Whether this is the text of a number, such as "1 2 3", and no path."""
    if not isinstance(given, str):
        return False
    try:
        read_value(given)
    except FuzzyError:
        return False
    return True


def _number(given: Any) -> Any:
    read_value(given)
    return (
        Points(given)
        if isinstance(given, list | np.ndarray) and np.ndim(given)
        else parse(given)
        if isinstance(given, str)
        else given
    )


def is_finite(number: Any) -> bool:
    return isinstance(number, _REALS) and isfinite(number)


def resolved(given: Any, now: Any, name: str) -> Any:
    """The fuzzy number that `given` asks for at an entry whose value is `now`."""
    if isinstance(given, list):
        raise FuzzyError(f"'{name}' is one entry, and was given a dict. Give it one number or one spread.")
    if not isinstance(given, Spread):
        return given
    if not is_finite(now):
        raise FuzzyError(f"'{name}' has no finite value to spread around. Give it (low, peak, high), or leave it out.")
    return given.around(float(now))


def nearest(name: str, names: Sequence[str]) -> str:
    """A sentence that offers the names most like a wrong one."""
    by_case = {each.lower(): each for each in names}
    close = [each for each in names if each.lower().rpartition(".")[2] == name.lower()]
    close += [by_case[each] for each in get_close_matches(name.lower(), by_case, 3, 0.5)]
    if close:
        return f"Did you mean {listing(list(dict.fromkeys(close)))}?"
    return f"Choose from {listing(names, most=12)}." if names else "There is none to choose from."
