"""Bounds that a tightener such as fbbt worked out from constraints, at the peaks of their entries."""

from typing import Any

import pyomo.environ as pyo

from .._common.errors import FuzzyError
from .._modeling import internals
from .._modeling.peak import Peak
from .._modeling.traces import fuzzy_entry, leaves_of
from .disjunctions import BLOCKS


def check_tightened(model: Any, variables: list[Any]) -> None:
    """Refuse a bound made from the peak of an entry that shares a constraint, active or not, with its variable."""
    made: dict[int, list[Peak]] = {}
    for var, bounds in zip(variables, internals.declared_bounds(variables), strict=True):
        if peaks := [bound for bound in bounds[:2] if type(bound) is Peak]:
            made[id(var)] = peaks
    for constraint in model.component_data_objects(pyo.Constraint, descend_into=BLOCKS) if made else ():
        leaves = list(leaves_of(constraint.expr))
        entries = {(leaf.origin, leaf.index) for leaf in leaves if type(leaf) is Peak}
        for var in leaves:
            for peak in made.get(id(var), ()):
                if (peak.origin, peak.index) in entries:
                    raise FuzzyError(
                        f"Var '{var.name}' has a bound worked out at the peak of {fuzzy_entry(peak)} of constraint "
                        f"'{constraint.name}', so it does not hold in other scenarios. Tighten bounds on the crisp "
                        "model only, or use float() to keep this bound."
                    )
