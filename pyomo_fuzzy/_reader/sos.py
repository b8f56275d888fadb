"""Special ordered sets.

Members are ordered by weight, and a fixed member keeps its place.
"""

from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from .._common.errors import FuzzyError
from .._modeling.traces import fuzzy_entry
from .._program.problem import Sos
from .leaves import Leaves


def ordered_members(sos: Any) -> list[Any]:
    """The variables of a set, by rising weight."""
    members, weights = [var for var, _ in sos.get_items()], [weight for _, weight in sos.get_items()]
    if sos.level > 2:
        raise FuzzyError(f"SOSConstraint '{sos.name}' is of type {sos.level}. Use type 1 or 2, or binary variables.")
    if len({id(var) for var in members}) < len(members):
        raise FuzzyError(f"SOSConstraint '{sos.name}' lists a variable twice. List each one once.")
    if sos.level == 1 or len(members) <= 2:
        return members
    if entry := fuzzy_entry(*weights):
        raise FuzzyError(f"SOSConstraint '{sos.name}' is ordered by {entry}. Give it crisp weights.")
    ranked = sorted((pyo.value(weight), k) for k, weight in enumerate(weights))
    if any(a[0] == b[0] for a, b in pairwise(ranked)):
        raise FuzzyError(f"SOSConstraint '{sos.name}' has equal weights, so it has no order. Give distinct weights.")
    return [members[k] for _, k in ranked]


def number_sets(sets: list[tuple[int, list[Any]]], leaves: Leaves) -> tuple[Sos, ...]:
    """The sets by column. A fixed member gets a column too, since it keeps its neighbours apart."""
    numbered = (Sos(order, tuple(map(leaves.column, members))) for order, members in sets)
    return tuple(sos for sos in numbered if len(sos.columns) > sos.order)
