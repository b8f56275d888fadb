"""The tree of a model's disjunctions, and what must be chosen for each part of it to hold.

Nested, fixed and deactivated disjuncts are read, as are `xor=False` and Vars and FuzzyParams declared in a disjunct. As
with `gdp.bigm`, a nested disjunction binds only when its parent is chosen, and a variable's bounds always hold. A
solution has each `binary_indicator_var`, and loading it sets `indicator_var` too.
"""

from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.gdp import Disjunct, Disjunction

from .._common.errors import FuzzyError

BLOCKS = (pyo.Block, Disjunct)


class Scope(NamedTuple):
    """A block whose constraints and disjunctions hold when all the binaries of `guard` are 1."""

    block: Any
    guard: tuple[Any, ...]
    disjunctions: list[Any]


def scopes(model: Any, ctypes: set[Any]) -> list[Scope]:
    """The model, then each disjunct that can be chosen. Nesting follows where the Disjunction is declared."""
    if ctypes.isdisjoint((Disjunct, Disjunction)):
        return [Scope(model, (), [])]
    found: list[Scope] = []
    owner: dict[int, Any] = {}
    pending: list[tuple[Any, tuple[Any, ...], bool]] = [(model, (), True)]
    for block, guard, possible in pending:
        disjunctions = list(block.component_data_objects(Disjunction, active=True))
        if possible:
            found.append(Scope(block, guard, disjunctions))
            if block is not model:
                _check_contents(block, bool(guard))
        for disjunction in disjunctions:
            if not disjunction.disjuncts:
                raise FuzzyError(f"Disjunction '{disjunction.name}' is empty. Give it disjuncts, or deactivate it.")
            for disjunct in disjunction.disjuncts:
                _check_disjunct(disjunct, disjunction, owner.get(id(disjunct)))
                owner[id(disjunct)] = disjunction
                binary = disjunct.binary_indicator_var
                if disjunct.active:
                    inner = guard if binary.fixed else (*guard, binary)
                    pending.append((disjunct, inner, possible and not (binary.fixed and binary.value == 0)))
    for scope in found:
        for disjunct in scope.block.component_data_objects(Disjunct, active=True):
            if id(disjunct) not in owner:
                raise FuzzyError(
                    f"Disjunct '{disjunct.name}' is in no active Disjunction. Put it in one, or deactivate it."
                )
    return found


def _check_disjunct(disjunct: Any, disjunction: Any, earlier: Any) -> None:
    binary = disjunct.binary_indicator_var
    if earlier is not None:
        raise FuzzyError(
            f"Disjunct '{disjunct.name}' is listed in '{earlier.name}' and again in '{disjunction.name}'. "
            "Give each place a Disjunct of its own, and set their binary_indicator_var equal."
        )
    if binary.fixed and binary.value not in (0, 1):
        raise FuzzyError(f"Disjunct '{disjunct.name}' has its indicator fixed at {binary.value}. Fix it True or False.")
    if not disjunct.active and not (binary.fixed and binary.value == 0):
        raise FuzzyError(
            f"Disjunct '{disjunct.name}' is deactivated, but '{disjunction.name}' can still choose it. "
            "Activate it, or call indicator_var.fix(False)."
        )


def _check_contents(disjunct: Any, optional: bool) -> None:
    for objective in disjunct.component_data_objects(pyo.Objective, active=True):
        raise FuzzyError(f"Objective '{objective.name}' lies in a Disjunct. Move it to the model, or deactivate it.")
    for sos in disjunct.component_data_objects(pyo.SOSConstraint, active=True) if optional else ():
        raise FuzzyError(
            f"SOSConstraint '{sos.name}' lies in a Disjunct. Move it, or the Piecewise that made it, to the model, "
            "on variables of its own, and tie those to the others inside the Disjunct."
        )
