"""Keeping a crisp model on the side of each jump on which its scenario was solved.

An argument within rounding of a jump lies on it (`_program/jumps.py`), but Pyomo takes the digits as they fall, and
makes ``ceil(1.1 * 50)`` 56. Where the two differ, the operation gets numbers for arguments.

That is not done where the arguments hold data from outside the model.
"""

from typing import Any

import numpy as np
from pyomo.common.numeric_types import value
from pyomo.core.expr import relational_expr as re
from pyomo.core.expr.visitor import replace_expressions

from .._modeling import internals, outside
from .._modeling.watch.params import held, is_computed, nodes_of
from .._program.tape import Tape
from .._program.terms import NOTHING
from .._reader.analysis import Analysis


def pin_ties(analysis: Analysis, p: np.ndarray) -> dict[int, Any]:
    """Call it before the Params take the scenario.

    A node with entries from outside the model may stand in other models too. It is not changed: its pinned copy is
    returned, by the id of the node.
    """
    if not analysis.cases_read:
        return {}
    expressions, nodes = zip(*analysis.cases_read, strict=True)
    results = Tape(analysis.as_written().program.terms.graph, np.array(nodes)).values(NOTHING, p)
    indices = (own for _, own in analysis.entries.components)
    entries = (internals.stored(param)[k] for param, own in zip(analysis.params, indices, strict=True) for k in own)
    numbers, copies = dict(zip(map(id, entries), p.tolist(), strict=False)), {}
    for expression, result in zip(expressions, results.tolist(), strict=True):
        if np.isfinite(result) and _as_pyomo_has_it(expression, numbers) not in (result, None):
            if any(map(outside.is_entry, nodes_of(expression))):
                copies[id(expression)] = expression.create_node_with_local_data(_giving(expression, result))
            else:
                internals.set_arguments(expression, _giving(expression, result))
    return copies


def _as_pyomo_has_it(expression: Any, numbers: dict[int, Any]) -> float | None:
    """`numbers` has the entries' values by id. It gains those of the computed Params that are met."""
    computed = [node for node in nodes_of(expression, through_formulas=True) if is_computed(node)]
    try:
        while computed := [data for data in computed if id(data) not in numbers]:
            for data in reversed(computed):
                if all(id(node) in numbers for node in nodes_of(held(data)) if is_computed(node)):
                    numbers[id(data)] = value(replace_expressions(held(data), numbers))
        found = value(replace_expressions(expression, numbers), exception=False)
    except (ArithmeticError, ValueError):
        return None
    return None if found is None else float(found)


def _giving(expression: Any, result: float) -> tuple[float, ...]:
    """Arguments for which a floor, a ceil or a comparison has this result."""
    if isinstance(expression, re.EqualityExpression | re.NotEqualExpression):
        return 1.0, result if isinstance(expression, re.EqualityExpression) else 1 - result
    if isinstance(expression, re.RelationalExpression):
        return tuple(float(k if result else -k) for k in range(expression.nargs()))
    return (result,)
