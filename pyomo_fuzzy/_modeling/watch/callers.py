"""Who asked for a Param's number, read from the call stack."""

import linecache
from pathlib import Path
from types import FrameType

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
_OUR_READERS = ("pyomo_fuzzy._reader.", "pyomo_fuzzy._solvers.", "pyomo_fuzzy._api.crisp", "pyomo_fuzzy._results.")
_WATCH = __name__.rpartition(".")[0]


def _module(frame: FrameType) -> str:
    return frame.f_globals.get("__name__") or ""


def is_users(frame: FrameType) -> bool:
    return _module(frame).partition(".")[0] not in ("pyomo", "pyomo_fuzzy", "copy")


def user_asks(frame: FrameType | None) -> bool:
    """Whether the number goes straight to the user's code, as from value(p), p.value or p()."""
    while frame and (
        (frame.f_code.co_name in _RELAYS and _module(frame) in _RELAY_MODULES)
        or (frame.f_code.co_name == "__call__" and _module(frame).startswith(_WATCH))
    ):
        frame = frame.f_back
    return frame is not None and is_users(frame)


def place(frame: FrameType | None, known: dict) -> str | None:
    """Words for the code that runs, or None if it only solves, prints or checks the model."""
    while frame and not is_users(frame):
        if frame.f_code.co_name in _OUTPUT or _module(frame).startswith(_SOLVERS + _OUR_READERS):
            return None
        if name := _building(frame):
            return f"The declaration of '{name}'"
        frame = frame.f_back
    if frame is None:
        return "Pyomo"
    key = frame.f_code, frame.f_lineno
    if key not in known:
        known[key] = _users_line(frame)
    return known[key]


def _users_line(frame: FrameType) -> str | None:
    file, number = frame.f_code.co_filename, frame.f_lineno
    if linecache.getline(file, number).lstrip().startswith(("assert ", "assert(", "print(")):
        return None
    line = f"{Path(file).name}, line {number}"
    outer: FrameType | None = frame
    while outer:
        if name := _building(outer):
            return f"The rule of '{name}' ({line})"
        outer = outer.f_back
    return f"The code at {line}"


def _building(frame: FrameType) -> str | None:
    component = frame.f_locals.get("self") if frame.f_code.co_name == "construct" else None
    return component.name if isinstance(component, Component) else None
