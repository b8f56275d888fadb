"""Sending the calls of Pyomo's transformations through their guard, which loads on first use.

Pyomo has no hook for this. So `apply_to` and `create_using` are wrapped: those of the base class, and those of each
registered class that has its own.
"""

from collections.abc import Callable
from functools import partial, wraps
from types import FunctionType
from typing import Any

from pyomo.core import Transformation, TransformationFactory

_MARK = "_pyomo_fuzzy_guarded"


def _guarded(method: Callable[..., Any], in_place: bool) -> Callable[..., Any]:
    @wraps(method)
    def call(self: Any, /, *args: Any, **options: Any) -> Any:
        from .._modeling.transforms import guard

        if not args and "model" in options:
            args = (options.pop("model"),)
        if not args:
            return method(self, **options)
        return (guard.in_place if in_place else guard.on_a_copy)(self, partial(method, self), *args, **options)

    setattr(call, _MARK, call)
    return call


def _guard_class(kind: Any) -> Any:
    for owner in getattr(kind, "__mro__", ()):
        if owner.__module__.partition(".")[0] == "pyomo_fuzzy":
            continue
        for name in ("apply_to", "create_using"):
            method = vars(owner).get(name)
            if isinstance(method, FunctionType) and getattr(method, _MARK, None) is not method:
                setattr(owner, name, _guarded(method, name == "apply_to"))
    return kind


def _guard_all() -> None:
    register = TransformationFactory.register

    @wraps(register)
    def register_guarded(*args: Any, **kwargs: Any) -> Any:
        add = register(*args, **kwargs)
        return lambda kind: add(_guard_class(kind))

    for kind in (Transformation, *map(TransformationFactory.get_class, TransformationFactory)):
        _guard_class(kind)
    TransformationFactory.register = register_guarded


_guard_all()
