"""The solver "fuzzy", for `pyomo solve --solver=fuzzy`: it solves one cut and loads one end's plan."""

import inspect
from typing import Any

from pyomo.opt import OptSolver, SolverFactory

from .._common.errors import FuzzyError


class _BadInput(SystemExit):
    """`pyomo solve` prints the text of a SystemExit, and exits with its code."""

    def __init__(self, error: FuzzyError) -> None:
        super().__init__(str(error))
        self.code = 2


@SolverFactory.register("fuzzy", doc="Both ends of one (alpha, r)-cut of a model with fuzzy data.")
class FuzzySolver(OptSolver):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{**kwargs, "type": "fuzzy"})

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        from .. import __version__

        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def solve(self, model: Any, **kwargs: Any) -> Any:
        from .legacy import OPTIONS, solve_one_cut

        options = {
            **self.options,
            **self._options_string_to_dict(kwargs.get("options_string") or ""),
            **(kwargs.get("options") or {}),
        }
        options |= {name: kwargs[name] for name in OPTIONS if name in kwargs}
        if limit := options.pop("timelimit", None) or kwargs.get("timelimit"):
            options.setdefault("time_limit", limit)
        runtime = _command_runtime(model)
        try:
            return solve_one_cut(model, options, kwargs.get("load_solutions", True), make_crisp=runtime is not None)
        except FuzzyError as error:
            # When asked to debug, the command turns every SystemExit into success.
            if runtime is None or runtime.catch_errors or runtime.logging == "debug":
                raise
            raise _BadInput(error) from error


def _command_runtime(model: Any) -> Any:
    """The settings of `pyomo solve` if it is that which solves this model. It tells a solver in no other way."""
    frame = inspect.currentframe()
    while frame is not None:
        if (frame.f_globals.get("__name__"), frame.f_code.co_name) == ("pyomo.scripting.util", "apply_optimizer"):
            return frame.f_locals["data"].options.runtime if frame.f_locals["instance"] is model else None
        frame = frame.f_back
    return None
