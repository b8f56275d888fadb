"""Disjunctions that Pyomo has already transformed. Whatever it worked out, it did so at the peaks.

So an M that was made from a peak is refused, and these must be crisp: for `gdp.mbigm`, the disjuncts and their
variables' bounds; for `gdp.bound_pretransformation`, the bounds and one-variable constraints that it merged; for
`gdp.partition_disjuncts`, `gdp.between_steps` and `gdp.cuttingplane`, all constraints and their variables' bounds.
"""

import re
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.gdp import Disjunction, GDP_Error

from .._common.errors import FuzzyError
from .._modeling.peak import Peak
from .._modeling.traces import fuzzy_bound, fuzzy_entry, variables_in
from .disjunctions import BLOCKS

_MADE_BY = re.compile(r"_pyomo_gdp_(\w+?)_(?:reformulation|transformation|relaxation)")
_REMEDIES = {
    "bigm": ", or give gdp.bigm a bigM that holds in every scenario",
    "hull": ", or use gdp.bigm with a bigM that holds in every scenario",
}


def made_by(block: Any) -> str | None:
    """The GDP transformation that added this block, if one did."""
    match = _MADE_BY.match(block.parent_component().local_name)
    return match[1] if match else None


def check_reformulations(model: Any, blocks: list[Any]) -> None:
    """Refuse the model if one of these blocks, which transformations added, holds only at the peaks."""
    live = {id(block) for block in blocks}
    for disjunction in model.component_data_objects(Disjunction, descend_into=BLOCKS):
        choice = disjunction.algebraic_constraint
        if choice is None or id(choice.parent_block()) not in live:
            continue
        kind = made_by(choice.parent_block()) or ""
        if kind not in _CAUSES:
            continue
        for disjunct in disjunction.disjuncts:
            for constraint in _constraints(disjunct, BLOCKS if kind == "mbigm" else pyo.Block):
                _refuse(kind, constraint, _CAUSES[kind](constraint, disjunction))
    for block in blocks:
        kind = made_by(block) or ""
        if kind == "hull":  # the bounds of a local variable survive only in these rows
            for constraint in _constraints(block, pyo.Block):
                _refuse(kind, constraint, _frozen(constraint.expr))
        elif kind == "common_constraint_body":
            merged = {id(var) for row in _constraints(block, pyo.Block) for var in variables_in(row.expr)}
            for constraint in _constraints(model, BLOCKS):
                if len(variables := variables_in(constraint.expr)) == 1 and id(variables[0]) in merged:
                    _refuse("bound_pretransformation", constraint, _any_cause(constraint))
        elif kind not in (*_CAUSES, "binary_multiplication"):
            for constraint in _constraints(model, BLOCKS):
                _refuse(kind, constraint, _any_cause(constraint))


def _constraints(block: Any, inside: Any) -> Iterator[Any]:
    return block.component_data_objects(pyo.Constraint, descend_into=inside)


def _refuse(kind: str, constraint: Any, cause: str | None) -> None:
    if cause:
        raise FuzzyError(
            f"gdp.{kind} reformulated constraint '{constraint.name}' at the peak of {cause}, so the result does not "
            f"hold in other scenarios. Pass the model with its disjunctions untransformed{_REMEDIES.get(kind, '')}."
        )


def _frozen(expression: Any) -> str | None:
    """A peak that stands in a row as a plain number."""
    pending = [expression]
    for node in pending:
        if type(node) is Peak:
            return fuzzy_entry(node)
        if hasattr(node, "is_expression_type") and node.is_expression_type() and not node.is_named_expression_type():
            pending += node.args
    return None


def _any_cause(constraint: Any, _: Any = None) -> str | None:
    return fuzzy_entry(constraint.expr) or fuzzy_bound(constraint.expr)


def _bigm_cause(constraint: Any, disjunction: Any) -> str | None:
    """An estimated M is the body's range at the peaks, less the limit, which stays symbolic."""
    try:
        sides = pyo.TransformationFactory("gdp.bigm").get_M_value_src(constraint)
    except (KeyError, GDP_Error):  # it was not active, so it was left alone
        return None
    for (size, source, _), limit in zip(sides, (constraint.lower, constraint.upper), strict=True):
        if limit is None:
            continue
        if source is not None:
            cause = _frozen(size)
        else:
            # Under nested disjuncts M counts more than once, which is wrong wherever the limit makes it negative.
            nested = any(block.ctype is not pyo.Block for block in _ancestors(disjunction))
            cause = fuzzy_entry(constraint.body, limit if nested else None) or fuzzy_bound(constraint.body)
        if cause:
            return cause
    return None


def _hull_cause(constraint: Any, _: Any) -> str | None:
    """The hull takes the body's coefficients and the variables' bounds as numbers. A linear row keeps its limits."""
    linear = constraint.body.polynomial_degree() in (0, 1)
    return fuzzy_bound(constraint.body) or fuzzy_entry(constraint.body if linear else constraint.expr)


def _ancestors(component: Any) -> Iterator[Any]:
    while (component := component.parent_block()) is not None:
        yield component


_CAUSES = {"bigm": _bigm_cause, "hull": _hull_cause, "mbigm": _any_cause}
