"""Keeping a crisp model on the side of each jump on which its scenario was solved.

An argument within rounding of a jump lies on it (`_program/jumps.py`), but Pyomo takes the digits as they fall, and
makes ``ceil(1.1 * 50)`` 56. Where the two differ, the operation gets numbers for arguments.
"""

from typing import Any

import numpy as np
from pyomo.common.numeric_types import value
from pyomo.core.expr import relational_expr as re

from .._modeling import internals, outside
from .._modeling.watch.params import nodes_of
from .._program.tape import Tape
from .._program.terms import NOTHING
from .._reader.analysis import Analysis


def pin_ties(analysis: Analysis, p: np.ndarray) -> None:
    """The model's Params hold the scenario already."""
    if not analysis.cases_read:
        return
    expressions, nodes = zip(*analysis.cases_read, strict=True)
    results = Tape(analysis.as_written().program.terms.graph, np.array(nodes)).values(NOTHING, p)
    foreign = {id(data) for param in filter(outside.is_outside, analysis.params) for data in param.values()}
    for expression, result in zip(expressions, results.tolist(), strict=True):
        if foreign and not foreign.isdisjoint(map(id, nodes_of(expression))):
            continue  # other models may hold it too
        if np.isfinite(result) and _as_pyomo_has_it(expression) not in (result, None):
            internals.set_arguments(expression, _giving(expression, result))


def _as_pyomo_has_it(expression: Any) -> float | None:
    try:
        found = value(expression, exception=False)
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
