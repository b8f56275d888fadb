"""Hearing which entries of mutable Params are asked for their numbers."""

import sys
from contextlib import AbstractContextManager
from types import FrameType
from typing import Any

from pyomo.core import value
from pyomo.core.base.param import ParamData
from pyomo.core.expr.numeric_expr import ProductExpression
from pyomo.core.expr.numvalue import is_fixed

from .passing import PassingPatch

_RELAYS = ("pyomo.core.", "pyomo.common.", "pyomo_fuzzy._modeling.")


def listening(asked: dict[int, Any]) -> AbstractContextManager[None]:
    """Put each entry that is evaluated into `asked`, by its id."""
    return _PATCH.applied(asked)


def _methods() -> dict[str, Any]:
    stock = ParamData.__call__

    def __call__(self: Any, *args: Any, **kwargs: Any) -> Any:  # `callers` knows a relay by this name
        number, asked = stock(self, *args, **kwargs), _PATCH.state()
        if asked is None or id(self) in asked or hasattr(number, "is_expression_type"):
            return number
        if getattr(self.parent_component(), "mutable", False) and not _is_idle(sys._getframe(1)):
            asked[id(self)] = self
        return number

    return {"__call__": __call__}


def _is_idle(frame: FrameType | None) -> bool:
    """Whether the number only serves one of Pyomo's tests, and the outcome is safe in every scenario.

    That a limit is finite holds in all of them. That a factor is not 0 only makes Pyomo keep a term.
    """
    while frame and frame.f_globals.get("__name__", "").startswith(_RELAYS):
        if frame.f_code.co_name in ("has_lb", "has_ub"):
            return True
        if frame.f_code.co_name in ("_compute_polynomial_degree", "_is_fixed"):
            node = frame.f_locals.get("self")
            with _PATCH.applied(None):
                return isinstance(node, ProductExpression) and all(map(_is_kept, node.args))
        frame = frame.f_back
    return False


def _is_kept(factor: Any) -> bool:
    return not is_fixed(factor) or bool(value(factor, exception=False))


_PATCH = PassingPatch(ParamData, _methods)
