"""Taking the number of a symbol, with the use noted."""

import sys
from collections.abc import Callable
from typing import Any

from pyomo.core.base.param import ParamData
from pyomo.core.expr.numeric_expr import NPV_ProductExpression
from pyomo.core.expr.visitor import replace_expressions

from ..peak import Peak
from . import callers, verdict
from .params import held, is_watched, nodes_of, tag_of
from .record import BUILD, SILENT, Use, number_of


def take(expression: Any, step: Callable[[Any], Any] | None = None) -> Any:
    """The plain number of an expression, or `step` of it."""
    number = number_of(expression)
    number = float(number) if type(number) is Peak else number
    outcome = step(number) if step else number
    if not SILENT.get() and (place := callers.place(sys._getframe(1))):
        use, record = Use(place, expression, step, outcome), BUILD.get()
        if record is not None:
            record.uses.append(use)
        verdict.judge_now(use)
    return outcome


def snapshot(expression: Any) -> Any:
    """An expression that stands for the present value, whatever Params are set later.

    An entry that may yet be made fuzzy stays in it, until `before_setting` is told that it changes.
    """
    record, settable, now = BUILD.get(), [], {}
    for data in (node for node in nodes_of(expression) if isinstance(node, ParamData)):
        tag = tag_of(data.parent_component())
        if tag and (tag.thawed or tag.outside):
            continue
        if tag and tag.named and record is not None:
            settable.append(data)
        elif type(held(data)) is not Peak:
            now[id(data)] = data() if tag is None else held(data)
    if now:
        expression = replace_expressions(expression, now)
    if record is not None:
        record.followed = True
        expression = NPV_ProductExpression((1, expression)) if settable else expression
        for data in settable:
            record.snapshots.setdefault(id(data), []).append(expression)
    return expression


def before_setting(data: Any) -> None:
    """The snapshots of an entry turn into numbers."""
    record = BUILD.get()
    for node in record.snapshots.pop(id(data), ()) if record else ():
        for other in nodes_of(node):
            if other is not data and is_watched(other):
                take(other)
        node.__init__((1, number_of(node)))
