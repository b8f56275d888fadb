"""Telling a model of `pyomo.kernel` from one of `pyomo.environ`."""

from typing import Any

from .errors import FuzzyError


def refuse_kernel(given: Any) -> None:
    """Raise if this is a block or any other object of the kernel API."""
    if any(kind.__module__ == "pyomo.core.kernel.base" for kind in type(given).__mro__):
        raise FuzzyError(
            f"Got a {type(given).__name__} of the kernel API, pyomo.kernel, which pyomo_fuzzy does not read. "
            "Build the model with pyomo.environ, as a ConcreteModel with Var, Param and Constraint."
        )
