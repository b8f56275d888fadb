"""The entries or the variables that a user names in one argument: a component, a member, or any nesting of those."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from pyomo.core import Param
from pyomo.core.base.component import ComponentBase
from pyomo.core.expr.numeric_expr import NumericValue

from .._common.errors import FuzzyError
from .watch.symbols import Formula


def leaves_of(given: Any) -> Iterator[Any]:
    """Components stay whole, so that those of an abstract model can be named."""
    pandas = sys.modules.get("pandas")
    if isinstance(given, Formula):
        yield given.as_operand()
    elif isinstance(given, ComponentBase | NumericValue | str | bytes) or not isinstance(given, Iterable):
        yield given
    else:
        is_table = isinstance(given, np.ndarray) or (pandas and isinstance(given, pandas.Series | pandas.DataFrame))
        parts = np.asarray(given, object).flat if is_table else given.values() if isinstance(given, Mapping) else given
        for part in parts:
            yield from leaves_of(part)


def named_entries(given: Any, where: str) -> list[Any]:
    """Params, their entries and formulas in them. Numbers and text, which `fuzzy_like` leaves, are passed over."""
    leaves = list(leaves_of(given))
    for leaf in leaves:
        if isinstance(leaf, ComponentBase):
            is_wrong = leaf.ctype is not Param
        else:
            is_wrong = leaf.is_potentially_variable() if isinstance(leaf, NumericValue) else leaf is given
        if is_wrong or all(isinstance(each, str) for each in leaves):
            what = f"the {leaf.ctype.__name__} '{leaf.name}'" if isinstance(leaf, ComponentBase) else f"{leaf!r:.60}"
            raise FuzzyError(
                f"{where} got {what}. Give a Param such as m.demand, data from fuzzy_like, or a list of those and of "
                "single entries."
            )
    return [leaf for leaf in leaves if isinstance(leaf, ComponentBase | NumericValue)]
