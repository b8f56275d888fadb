"""Marking the variables that wait for the data. A mark lies on its Var, so it goes wherever the model is copied."""

from typing import Any

from pyomo.core import Block, BooleanVar, Var
from pyomo.core.base.component import ComponentBase
from pyomo.gdp import Disjunct

from .._common.errors import FuzzyError
from . import internals
from .members import leaves_of, named_entries

_ATTRIBUTE = "_pyomo_fuzzy_sees"
Sees = list[Any] | None  # Params and entries, or None for all


def recourse(variables: Any, sees: Any = None) -> None:
    """Mark variables as chosen once the data are known. `decide` and `evaluate` then let them adjust.

    `variables` is a Var, one member, a Block for all its variables, or a list of those. `sees` names the entries that
    are known by then, as for a Budget. The default is all of them, and ``sees=[]`` holds a variable fixed, even one
    that an equality defines. A later mark replaces an earlier one.

    The result and the inner variables of a Piecewise or of a logical expression wait if its argument follows the data.
    """
    seen = None if sees is None else named_entries(sees, "sees=")
    for each in [var for leaf in leaves_of(variables) for var in _variables(leaf)]:
        component = each.parent_component()
        if each is component:
            setattr(component, _ATTRIBUTE, {None: seen})
        else:
            vars(component).setdefault(_ATTRIBUTE, {})[each.index()] = seen


def _variables(given: Any) -> list[Any]:
    kind = given.ctype if isinstance(given, ComponentBase) else None
    if kind in (Block, Disjunct):
        blocks = given.values() if given.is_indexed() else [given]
        found = (block.component_objects((Var, BooleanVar), descend_into=(Block, Disjunct)) for block in blocks)
        return [var for components in found for component in components for var in _variables(component)]
    if kind not in (Var, BooleanVar):
        what = f"{given!r:.60}" if kind is None else f"the {kind.__name__} '{given.name}'"
        raise FuzzyError(f"recourse got {what}. Give a Var such as m.ship, one of its members, or a list of those.")
    members = list(given.values()) if given.is_indexed() else [given]
    binaries = map(internals.associated_binary, members) if kind is BooleanVar else ()
    return [*(members if given.is_reference() else [given]), *(binary for binary in binaries if binary is not None)]


def marks_of(component: Any) -> dict[Any, Sees]:
    """By index. The index None stands for all the members that have no mark of their own."""
    return vars(component).get(_ATTRIBUTE, {})
