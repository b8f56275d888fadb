"""Which components of a model can be read, and the step that makes the others readable."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.block import BlockData
from pyomo.mpec import Complementarity

from .._common.errors import FuzzyError, listing
from .._common.kernel import refuse_kernel
from .._modeling.internals import stored
from .disjunctions import BLOCKS
from .piecewise import check_points
from .reformulations import check_reformulations, made_by
from .transformed import check_complementarity, check_marks, marks_around, naming_marks

_UNDERSTOOD = {
    *("Block", "Constraint", "Expression", "Objective", "Param", "Var"),
    *("Set", "RangeSet", "SetOf", "ContinuousSet", "Suffix", "BuildAction", "BuildCheck"),
    *("BooleanVar", "LogicalConstraint", "Port", "ExternalFunction"),
    *("Disjunct", "Disjunction", "SOSConstraint"),
}
_STEPS = {
    "Arc": "network.expand_arcs",
    "Complementarity": "mpec.simple_nonlinear",
    "DerivativeVar": "dae.finite_difference",
    "Integral": "dae.finite_difference",
    "PiecewiseLinearFunction": "contrib.piecewise.convex_combination",
}


def check_model(model: Any) -> set[Any]:
    """Refuse anything but a built model whose active components are all understood, and return their types."""
    refuse_kernel(model)
    if not isinstance(model, BlockData):
        raise FuzzyError(f"Got {type(model).__name__} in place of a model. Give a Pyomo ConcreteModel or Block.")
    if not model.is_constructed():
        raise FuzzyError(f"Model '{model.name}' is abstract. Give it its data with create_instance() first.")
    ctypes: set[Any] = model.collect_ctypes(active=True, descend_into=BLOCKS)
    for ctype in sorted(ctypes, key=lambda ctype: ctype.__name__):
        kind = ctype.__name__
        if kind in _UNDERSTOOD:
            continue
        found = next(model.component_data_objects(ctype, active=True, descend_into=BLOCKS), None)
        if found is not None:
            remedy = (
                f"Apply TransformationFactory('{_STEPS[kind]}') first."
                if kind in _STEPS
                else "Restate it with variables and constraints, or deactivate it."
            )
            name = found.parent_component().name
            raise FuzzyError(f"'{name}' is a {kind}, which is not an algebraic component. {remedy}")
    return ctypes


def check_built_parts(model: Any) -> list[Any]:
    """Refuse what Pyomo built or changed at the peaks, and return the members of each active Piecewise."""
    functions, pieces, reformulations, pending = [], [], [], [model]
    for parent in pending:
        for block in parent.component_map().values():
            if not isinstance(block, pyo.Block) or block.is_reference():
                continue
            members = [data for data in block.values() if data.active or data.ctype is not pyo.Block]
            if block.ctype.__name__ == "PiecewiseLinearFunction":  # once transformed, it is no longer active
                functions += members
            elif isinstance(block, pyo.Piecewise):
                pieces += members
            elif isinstance(block, Complementarity):
                for data in members:
                    check_complementarity(data)
            elif made_by(block):
                reformulations += members
            # A transformed Disjunct is not active, but its contents live on elsewhere.
            pending += [data for data in members if data.active or _is_transformed(data)]
    marks = marks_around(model, pending)
    try:
        for data in functions + pieces:
            check_points(data)
        if reformulations:
            check_reformulations(model, reformulations)
    except FuzzyError as error:
        raise naming_marks(error, marks) from None
    check_marks(marks)
    return pieces


def _is_transformed(block: Any) -> bool:
    return getattr(block, "transformation_block", None) is not None


def the_objective(model: Any, is_needed: bool = True) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if not objectives and is_needed:
        raise FuzzyError(f"Model '{model.name}' has no active objective. Add an Objective, or activate one.")
    if len(objectives) > 1:
        names = listing([objective.name for objective in objectives])
        raise FuzzyError(f"Model '{model.name}' has several active objectives: {names}. Deactivate all but one.")
    return objectives[0] if objectives else None


def own_variables(model: Any) -> list[Any]:
    """The model's Vars, without the References, so that each variable is a member of one."""
    found = (var for var in model.component_objects(pyo.Var, descend_into=BLOCKS) if not var.is_reference())
    return list({id(var): var for var in found}.values())


def members_of(variables: Iterable[Any]) -> list[Any]:
    return list(chain.from_iterable(stored(var).values() for var in variables))
