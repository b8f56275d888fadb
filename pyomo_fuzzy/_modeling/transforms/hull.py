"""Keeping the fuzzy limits that gdp.hull would lose.

It turns ``body >= p`` into ``body >= p * y``, and under an outer disjunct it then takes p as the coefficient of y. It
also asks whether the limit of an equality in one variable is zero. So while it runs, such a row reads ``body >= t``.
The new variable t is bounded by the support of p, and the row ``t >= p`` lies outside all disjuncts. The two rows
allow the same plans as the one did, since t can always be p.

The new variables and rows lie in the Block `fuzzy_limits`.
"""

import operator
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.gdp import Disjunct, Disjunction

from ..traces import fuzzy_entry, variables_in
from .shields import entries_in, reach_of
from .snapshot import members


@contextmanager
def limits_as_variables(model: Any) -> Iterator[list[Any]]:
    """A shield. The new variables and rows stay in the Block `fuzzy_limits`, one member for each row."""
    rows, relied_on = list(_rows(model)), []
    with ExitStack() as tidy:
        if rows:
            home = pyo.Block(pyo.NonNegativeIntegers, dense=False)
            model.add_component(unique_component_name(model, "fuzzy_limits"), home)
            tidy.callback(lambda: len(home) or model.del_component(home))
        for k, row in enumerate(rows):
            _restate(row, home[k], tidy)
            relied_on += entries_in(row.expr)
        yield relied_on


def _rows(model: Any) -> Iterator[Any]:
    """The linear rows whose fuzzy limits have finite supports, and would be lost."""
    for disjunction in (each for each in members(model, Disjunction) if each.active):
        nested = _lies_in_a_disjunct(disjunction)
        for disjunct in (each for each in disjunction.disjuncts if each.active):
            for row in list(disjunct.component_data_objects(pyo.Constraint, active=True)):
                low, body, high = row.to_bounded_expression()
                fuzzy = [limit for limit in (low, high) if fuzzy_entry(limit)]
                if fuzzy and all(map(reach_of, fuzzy)) and not fuzzy_entry(body) and body.polynomial_degree() in (0, 1):
                    free = [var for var in variables_in(body) if not var.fixed]
                    if nested or (row.equality and len(free) <= 1):
                        yield row


def _lies_in_a_disjunct(component: Any) -> bool:
    while (component := component.parent_block()) is not None:
        if component.ctype is Disjunct:
            return True
    return False


def _restate(row: Any, block: Any, tidy: ExitStack) -> None:
    """Put one new row for each limit in the place of the row, until the transformation is over."""
    low, body, high = row.to_bounded_expression()
    sides = [(operator.eq, low)] if row.equality else [(operator.ge, low), (operator.le, high)]
    block.limit, block.rows, stand_ins = pyo.VarList(), pyo.ConstraintList(), pyo.ConstraintList()
    owner = row.parent_block()
    owner.add_component(unique_component_name(owner, f"{row.parent_component().local_name}_{block.index()}"), stand_ins)
    tidy.callback(_put_back, row, stand_ins, block)
    for relation, limit in sides:
        if fuzzy_entry(limit):
            t = block.limit.add()
            t.bounds = tuple(map(float, reach_of(limit) or ()))
            block.rows.add(relation(t, limit))
            stand_ins.add(relation(body - t, 0))
        elif limit is not None:
            stand_ins.add(relation(body, limit))
    row.deactivate()


def _put_back(row: Any, stand_ins: Any, block: Any) -> None:
    """Where the transformation did not reach the new rows, the old one holds again."""
    if all(each.active for each in stand_ins.values()):
        row.activate()
        stand_ins.parent_block().del_component(stand_ins)
        del block.parent_component()[block.index()]
