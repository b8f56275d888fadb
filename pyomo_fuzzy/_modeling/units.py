"""The units of the numbers written in a row. Pint is optional, so it is asked only where there are units."""

from typing import Any

from pyomo.common.numeric_types import native_types
from pyomo.core.base.units_container import UnitsError, units
from pyomo.core.expr import numeric_expr as ne

from . import internals
from .watch.params import nodes_of


def has_units(expression: Any) -> bool:
    return any(map(internals.has_units, nodes_of(expression)))


def units_of(expression: Any) -> Any:
    """Its units, or None."""
    if not has_units(expression):
        return None
    try:
        found = units.get_units(expression)
    except (UnitsError, TypeError):  # the model's units were not consistent to begin with
        return None
    return None if str(found) == "dimensionless" else found


def without_zeros(node: Any) -> Any:
    """Drop terms such as ``1/kW * 0``. Pyomo leaves them when it multiplies out, and their units are wrong."""
    if not isinstance(node, ne.SumExpression | ne.ProductExpression | ne.NegationExpression | ne.DivisionExpression):
        return node
    args = [without_zeros(arg) for arg in node.args]
    kept = [arg for arg in args if type(arg) not in native_types or arg != 0]
    if isinstance(node, ne.SumExpression):
        return sum(kept)
    return node.create_node_with_local_data(tuple(args)) if len(kept) == len(args) else 0
