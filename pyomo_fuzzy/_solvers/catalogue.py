"""Solvers by name, and the default for each class of problem."""

import logging
from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from .base import Backend, Kind

# name: (the package that it needs, our module, its class)
_DIRECT = {
    "highs": ("highspy", "highs", "Highs"),
    "piqp": ("piqp", "piqp", "Piqp"),
    "scip": ("pyscipopt", "scip", "Scip"),
    "cyipopt": ("cyipopt", "ipopt", "Ipopt"),
}
_COMMON = ("glpk", "cbc", "ipopt", "gurobi", "cplex", "xpress", "mosek", "baron")


def defaults(kind: Kind) -> tuple[tuple[str, ...], str]:
    """The solvers to try for a class, in order, and why the first comes first."""
    if not kind.quadratic and not kind.sos:
        why = "it proves linear models, and starts each LP from the basis of the last"
        return ("highs", "scip") if kind.integer else ("highs", "piqp", "scip"), why
    if kind.easy and not kind.nonlinear:
        return ("piqp", "highs", "scip"), "the objective is convex, so its multipliers prove the optimum"
    return ("scip",), "only a global solver can prove the optimum of this class"


def make(solver: Any, options: Mapping[str, Any] | None = None, start: Any = None) -> Backend:
    """The backend for a name or a Pyomo solver. `start` gives the plan that a local solver starts from."""
    if isinstance(solver, str) and solver in _DIRECT:
        package, module, name = _DIRECT[solver]
        try:
            backend = getattr(import_module(f"{__package__}.{module}"), name)
        except ImportError as error:
            if error.name != package:
                raise _missing(solver, f"Importing it fails ({error}). Reinstall {package}.") from error
            extra = " It builds against Ipopt (coinor-libipopt-dev on Debian)." if solver == "cyipopt" else ""
            raise _missing(solver, f"Run 'pip install {package}'.{extra}") from error
        return backend(options, np.asarray(start())) if solver == "cyipopt" else backend(options)
    from .foreign import Foreign, SolverBase

    found = _pyomo_solver(solver) if isinstance(solver, str) else solver
    if getattr(found, "name", None) == "fuzzy":
        raise FuzzyError("solver='fuzzy' is this package itself. Name a crisp solver, or leave it out.")
    if found is not None and not (isinstance(found, SolverBase) or hasattr(found, "options")):
        raise FuzzyError(f"solver={solver!r} is not a Pyomo solver. Give a name, or what SolverFactory returns.")
    if found is None or not _available(found):
        raise _missing(getattr(solver, "name", solver), "Install it, or choose another.")
    return Foreign(found, options, np.asarray(start()), solver if isinstance(solver, str) else None)


def _pyomo_solver(name: str) -> Any:
    from pyomo.common.log import LoggingIntercept
    from pyomo.environ import SolverFactory

    with LoggingIntercept(module="pyomo", level=logging.ERROR):
        solver = SolverFactory(name)
    return None if type(solver).__name__ == "UnknownSolver" else solver


def _available(solver: Any) -> bool:
    from pyomo.common.log import LoggingIntercept

    try:
        with LoggingIntercept(module="pyomo", level=logging.ERROR):
            return bool(solver.available())
    except Exception:  # each interface has its own way to say no
        return False


def _missing(name: Any, remedy: str) -> FuzzyError:
    installed = [key for key, (package, _, _) in _DIRECT.items() if key != name and find_spec(package)]
    installed += [key for key in _COMMON if _available(_pyomo_solver(key))]
    return FuzzyError(f"Solver '{name}' is not available. {remedy} Installed: {', '.join(installed)}.")
