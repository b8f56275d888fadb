"""Who asked a symbol for its number, read from the call stack."""

import ast
import dis
import linecache
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from itertools import takewhile
from pathlib import Path
from types import FrameType
from typing import Any

from pyomo.core import BuildCheck, RangeSet, Set
from pyomo.core.base.component import Component

_RELAY_MODULES = {
    "pyomo.common.numeric_types",
    "pyomo.core.base.param",
    "pyomo.core.base.expression",
    "pyomo.core.expr.base",
}
_RELAYS = {"value", "__call__", "extract_values", "extract_values_sparse", "<dictcomp>"}
_SOLVERS = ("pyomo.opt.", "pyomo.solvers.", "pyomo.contrib.solver.", "pyomo.contrib.appsi.")
_OUTPUT = {"pprint", "display", "write", "to_string", "__str__"}
_SHOWING = ("matplotlib.", "mpl_toolkits.", "pandas.plotting.", "logging")
_SHOWS = ("assert ", "assert(", "print(", "display(")
_OUR_READERS = ("pyomo_fuzzy._reader.", "pyomo_fuzzy._solvers.", "pyomo_fuzzy._api.crisp", "pyomo_fuzzy._results.")
_WATCH = __name__.rpartition(".")[0]
_OURS = frozenset(("pyomo", "pyomo_fuzzy", "copy"))
_LIBRARIES = _OURS | sys.stdlib_module_names | {"numpy", "pandas", "scipy", "matplotlib", "_pytest"}
_IN_A_COUPLING = ContextVar("in a coupling", default=False)
_MOST_PLACES = 10_000
_PLACES: dict[tuple, str | None] = {}


def module_of(frame: FrameType) -> str:
    return frame.f_globals.get("__name__") or ""


def is_users(frame: FrameType) -> bool:
    return module_of(frame).partition(".")[0] not in _OURS


def is_library(frame: FrameType) -> bool:
    return module_of(frame).partition(".")[0] in _LIBRARIES


def builds_expression(frame: FrameType) -> bool:
    """Whether this is one of Pyomo's rules for putting two operands together. They drop a factor of 0 or 1."""
    name = frame.f_code.co_name
    return module_of(frame) == "pyomo.core.expr.numeric_expr" and name[1] != "_" and name != "_apply_operation"


@contextmanager
def comparing_symbols() -> Iterator[None]:
    """For the rule of a Coupling."""
    token = _IN_A_COUPLING.set(True)
    try:
        yield
    finally:
        _IN_A_COUPLING.reset(token)


def writes_coupling(frame: FrameType) -> bool:
    """Whether a comparison is wanted as a relation: in the rule of a Coupling, or among the arguments of one."""
    if _IN_A_COUPLING.get() or "Coupling" not in frame.f_code.co_names:
        return _IN_A_COUPLING.get()
    is_open = False
    for step in takewhile(lambda step: step.offset < frame.f_lasti, dis.get_instructions(frame.f_code)):
        ends_statement = step.opname.startswith(("STORE_", "POP_TOP", "RETURN_")) and "FAST" not in step.opname
        is_open = (step.argval == "Coupling" and step.opname != "LOAD_CONST") or (is_open and not ends_statement)
    return is_open


def asker(frame: FrameType) -> FrameType:
    """The code that gets the number, past value(p), p.value and p()."""
    while frame.f_back and (
        (frame.f_code.co_name in _RELAYS and module_of(frame) in _RELAY_MODULES)
        or (frame.f_code.co_name == "__call__" and module_of(frame).startswith(_WATCH))
    ):
        frame = frame.f_back
    return frame


def param_being_set(frame: FrameType) -> tuple[Any, bool]:
    """The Param that is about to store the number, or None; and whether it has that entry already."""
    name = frame.f_code.co_name
    if name in ("_setitem_impl", "_setitem_when_not_present") and module_of(frame) == "pyomo.core.base.param":
        return frame.f_locals["self"], name == "_setitem_impl"
    return None, False


def var_being_set(frame: FrameType) -> Any:
    is_setter = frame.f_code.co_name == "set_value" and module_of(frame) == "pyomo.core.base.var"
    return frame.f_locals["self"] if is_setter else None


def builds_set(frame: FrameType | None) -> bool:
    while frame and module_of(frame) == "pyomo.core.base.set":
        if isinstance(_building(frame), Set | RangeSet):
            return True
        frame = frame.f_back
    return False


def place(frame: FrameType | None) -> str | None:
    """Words for the code that runs, or None if it only solves, prints, plots or checks the model."""
    while frame and is_library(frame):
        name = frame.f_code.co_name
        if name in _OUTPUT or name == "_validate_value" or module_of(frame).startswith(_SOLVERS + _OUR_READERS):
            return None
        if var_being_set(frame) is not None or module_of(frame).startswith(_SHOWING):
            return None
        if (component := _building(frame)) is not None:
            return None if isinstance(component, BuildCheck) else f"The declaration of '{component.name}'"
        frame = frame.f_back
    if frame is None:
        return "Pyomo"
    key = frame.f_code, frame.f_code.co_filename, frame.f_lineno, frame.f_back and frame.f_back.f_code
    if key not in _PLACES:
        if len(_PLACES) > _MOST_PLACES:
            _PLACES.clear()
        _PLACES[key] = _users_line(frame)
    return _PLACES.get(key)


def _users_line(frame: FrameType) -> str | None:
    file, number = frame.f_code.co_filename, frame.f_lineno
    if linecache.getline(file, number).lstrip().startswith(_SHOWS) or number in _showing(
        "".join(linecache.getlines(file))
    ):
        return None
    line = f"{Path(file).name}, line {number}"
    outer: FrameType | None = frame
    while outer:
        if outer.f_code.co_name == "_validate_value" or isinstance(component := _building(outer), BuildCheck):
            return None
        if component is not None:
            return f"The rule of '{component.name}' ({line})"
        outer = outer.f_back
    return f"The code at {line}"


@lru_cache(maxsize=16)
def _showing(source: str) -> set[int]:
    """All the lines of the statements that print or assert."""
    try:
        nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Expr | ast.Assert)]
    except (SyntaxError, ValueError, RecursionError):
        return set()
    shown = (node for node in nodes if ast.unparse(node).startswith(_SHOWS))
    return {line for node in shown for line in range(node.lineno, (node.end_lineno or 0) + 1)}


def _building(frame: FrameType) -> Any:
    component = frame.f_locals.get("self") if frame.f_code.co_name == "construct" else None
    return component if isinstance(component, Component) else None
