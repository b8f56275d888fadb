"""Ways to keep a transformation from needing the number of a fuzzy entry. Each lasts while it runs.

A shield yields the entries whose present supports it relied on. It does nothing to a model with no fuzzy data.
"""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from typing import Any

from pyomo.common.numeric_types import native_types
from pyomo.core import Constraint, Param, Var
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData
from pyomo.core.expr.visitor import replace_expressions

from .. import internals, outside
from ..peak import Peak
from ..request import is_finite
from ..traces import fuzzy_entry
from ..watch.params import held, is_computed, nodes_of, tag_of
from ..watch.passing import PassingPatch
from ..watch.ranges import range_of, support_of
from .snapshot import components, members

Shield = Callable[[Any], AbstractContextManager[list[Any]]]


@contextmanager
def nothing(model: Any) -> Iterator[list[Any]]:
    yield []


@contextmanager
def known_classes(model: Any) -> Iterator[list[Any]]:
    """No shield, but without it the transformation fails on the class of a scalar FuzzyParam."""
    internals.teach_decomposition()
    yield []


@contextmanager
def hidden_rows(model: Any) -> Iterator[list[Any]]:
    """Hide the fuzzy bounds, and the rows that hold an entry or a variable with such a bound.

    What remains is a crisp relaxation of every scenario, so whatever follows from it holds in each.
    """
    with _hiding(model, lambda row: True):
        yield []


@contextmanager
def hidden_from_aggregation(model: Any) -> Iterator[list[Any]]:
    """As `hidden_rows`, and then the hidden rows get the aggregated variables too."""
    with _hiding(model, lambda row: True) as rows:
        yield []
    if new := internals.aggregated_variables(model):
        for row in rows:
            row.set_value(replace_expressions(row.expr, new, remove_named_expressions=False))


@contextmanager
def hidden_inequalities(model: Any) -> Iterator[list[Any]]:
    """Hide only the linear inequalities, where the purpose of the transformation is to rewrite the other rows."""
    with _hiding(model, lambda row: not row.equality and row.body.polynomial_degree() in (0, 1), bounds=False):
        yield []


@contextmanager
def widest_bounds(model: Any) -> Iterator[list[Any]]:
    """Show each fuzzy bound as a whole number that holds in every scenario."""
    relied_on: list[Any] = []
    with ExitStack() as undo:
        for var in members(model, Var):
            for side, bound in enumerate(_declared(var) if var.is_integer() else ()):
                if _is_open(bound) and (reach := reach_of(bound)):
                    _replace_bound(var, side, math.ceil(reach[1]) if side else math.floor(reach[0]), undo)
                    relied_on += entries_in(bound)
        yield relied_on


@contextmanager
def symbolic_bounds(model: Any, smooth: bool = False) -> Iterator[list[Any]]:
    """Let `lb`, `ub` and `bounds` give Pyomo's own code the expression of a fuzzy bound, in place of its number."""
    relied_on: list[Any] = []
    with _BOUNDS.applied(partial(_symbol, smooth=smooth, relied_on=relied_on)):
        yield relied_on


def smooth_bounds(model: Any) -> AbstractContextManager[list[Any]]:
    """The same with no max or min in the expressions, for a transformation that differentiates them."""
    return symbolic_bounds(model, smooth=True)


@contextmanager
def _hiding(model: Any, chosen: Callable[[Any], bool], bounds: bool = True) -> Iterator[list[Any]]:
    whole = model.parent_block() is None
    params = components(model, Param)
    if whole and not (outside.ALIVE or any(isinstance(each, internals.HookedParam) or tag_of(each) for each in params)):
        yield []
        return
    rows = [row for row in model.component_data_objects(Constraint, active=True) if _is_touched(row) and chosen(row)]
    with ExitStack() as undo:
        for row in rows:
            row.deactivate()
            undo.callback(row.activate)
        for var in members(model, Var) if bounds else ():
            for side, bound in enumerate(_declared(var)):
                if _is_open(bound):
                    _replace_bound(var, side, None, undo)
        yield rows


def _declared(var: Any) -> tuple[Any, Any]:
    return next(internals.declared_bounds([var]))[:2]


def _replace_bound(var: Any, side: int, bound: Any, undo: ExitStack) -> None:
    undo.callback(internals.declare_bound, var, side, _declared(var)[side])
    internals.declare_bound(var, side, bound)


def entries_in(expression: Any) -> list[Any]:
    return [node for node in nodes_of(expression, through_formulas=True) if isinstance(node, ParamData)]


def _is_open(expression: Any) -> bool:
    """Whether it is fuzzy, or may become so at the end of a build that `fuzzify` watches."""
    if type(expression) in native_types:
        return type(expression) is Peak
    watched = (data for data in entries_in(expression) if tag_of(data.parent_component()))
    return bool(fuzzy_entry(expression)) or any(is_computed(data) or is_finite(held(data)) for data in watched)


def _is_touched(row: Any) -> bool:
    variables = [node for node in nodes_of(row.expr) if isinstance(node, VarData)]
    numbers = [number for var in variables for number in (*_declared(var), var.value if var.fixed else None)]
    return any(map(_is_open, (row.expr, *numbers)))


def _support(data: Any) -> tuple[float, float] | None:
    number = held(data)
    return support_of(data) or ((number, number) if is_finite(number) else None)


def reach_of(bound: Any) -> tuple[float, float] | None:
    """The least and the greatest value of a bound, if that can be told."""
    try:
        return None if type(bound) is Peak else range_of(bound, _support)
    except (ArithmeticError, ValueError, TypeError):
        return None


def _symbol(var: Any, side: int, smooth: bool, relied_on: list[Any]) -> Any:
    """One bound as an expression, with the limit of the domain in it. None if it is to be given as a number."""
    bound = _declared(var)[side]
    if type(bound) in native_types or not _is_open(bound):
        return None
    limit = var.domain.bounds()[side]
    if limit is None or (var.get_units() is None and not smooth):
        return var.upper if side else var.lower
    # Pyomo has no units and no derivative for the greater of two numbers, so here the domain must never bind.
    reach = reach_of(bound)
    if reach is None or (reach[1] > limit if side else reach[0] < limit):
        return None
    relied_on += entries_in(bound)
    return bound


def _bound_properties() -> dict[str, property]:
    stock = VarData.lb, VarData.ub

    def bound(var: Any, side: int) -> Any:
        symbol_for = _BOUNDS.state()
        if symbol_for is not None and sys._getframe(2).f_globals.get("__name__", "").startswith("pyomo."):
            symbol = symbol_for(var, side)
            if symbol is not None:
                return symbol
        return stock[side].fget(var)

    return {
        "lb": VarData.lb.getter(lambda var: bound(var, 0)),
        "ub": VarData.ub.getter(lambda var: bound(var, 1)),
        "bounds": VarData.bounds.getter(lambda var: (bound(var, 0), bound(var, 1))),
    }


_BOUNDS = PassingPatch(VarData, _bound_properties)
