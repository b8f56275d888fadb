"""Finding fuzzy entries, and numbers made from their peaks, in parts of a model that are not read."""

from collections.abc import Iterator
from typing import Any

from pyomo.core.base.param import Param, ParamData
from pyomo.core.base.var import VarData

from .._common.names import member_name
from . import internals
from .peak import Peak
from .watch.params import held, nodes_of


def leaves_of(*expressions: Any) -> Iterator[Any]:
    """The variables and numbers of some expressions, with each Param replaced by what it holds."""
    pending, seen = list(expressions), set()
    while pending:
        node = pending.pop()
        if isinstance(node, ParamData):
            pending.append(node(exception=False) if held(node) is Param.NoValue else held(node))
        elif not (hasattr(node, "is_expression_type") and node.is_expression_type()):
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            pending += node.args


def variables_in(*expressions: Any) -> list[Any]:
    return list({id(leaf): leaf for leaf in leaves_of(*expressions) if isinstance(leaf, VarData)}.values())


def fuzzy_entry(*expressions: Any) -> str | None:
    """Words for one fuzzy entry that the expressions depend on, or None if they are crisp."""
    peak = next((leaf for leaf in leaves_of(*expressions) if type(leaf) is Peak), None)
    return None if peak is None else f"the fuzzy entry '{member_name(peak.origin.name, peak.index)}'"


def written_peaks(expression: Any) -> list[Peak]:
    """The numbers made from peaks that stand in an expression in place of their entries."""
    nodes = (node for node in nodes_of(expression) if node.is_expression_type())
    return [arg for node in nodes for arg in node.args if type(arg) is Peak]


def fuzzy_bound(*expressions: Any) -> str | None:
    """Words for one fuzzy bound of a variable in the expressions, or None if all are crisp."""
    variables = variables_in(*expressions)
    for var, (low, high, _) in zip(variables, internals.declared_bounds(variables), strict=True):
        if entry := fuzzy_entry(low, high):
            return f"{entry} in the bounds of '{var.name}'"
    return None
