"""Solvers by name, and the default for each class of problem."""

from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from .base import Backend, Kind
from .quiet import quiet_pyomo

# name: (the package that it needs, our module, its class)
_DIRECT = {
    "highs": ("highspy", "sifting", "Sifting"),
    "piqp": ("piqp", "piqp", "Piqp"),
    "scip": ("pyscipopt", "scip", "Scip"),
    "cyipopt": ("cyipopt", "ipopt", "Ipopt"),
}
# name: (its package, its program), of which Pyomo needs one
_COMMON = {
    "glpk": ("", "glpsol"),
    "cbc": ("", "cbc"),
    "ipopt": ("", "ipopt"),
    "gurobi": ("gurobipy", "gurobi.sh"),
    "cplex": ("cplex", "cplex"),
    "xpress": ("xpress", ""),
    "mosek": ("mosek", ""),
    "baron": ("", "baron"),
}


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
    return _foreign(solver, options, start)


def _foreign(solver: Any, options: Mapping[str, Any] | None, start: Any) -> Backend:
    from .foreign import Foreign
    from .interfaces import interface_to

    found = _by_name(solver) if isinstance(solver, str) else solver
    if found is None:
        raise _missing(solver, "Install it, or choose another.")
    name = solver if isinstance(solver, str) else _name_of(solver)
    if getattr(found, "name", None) == "fuzzy":
        raise FuzzyError("solver='fuzzy' is this package itself. Name a crisp solver, or leave it out.")
    if (interface := interface_to(found)) is None:
        raise FuzzyError(f"solver={solver!r} is not a Pyomo solver. Give a name, or what SolverFactory returns.")
    if not _available(found):
        raise _missing(name, "Install it, or choose another.")
    return Foreign(interface, options, np.asarray(start()), name)


def _name_of(solver: Any) -> str:
    """Pyomo's APPSI solvers have no name, and their own class hides behind two wrappers."""
    own = next((each for each in type(solver).__mro__ if not each.__name__.startswith("Legacy")), type(solver))
    return str(getattr(solver, "name", None) or own.__name__.lower())


def _by_name(name: str) -> Any:
    from pyomo.environ import SolverFactory

    with quiet_pyomo():
        solver = SolverFactory(name)
    if name == "cplex" and not _available(solver):  # pip brings the library without the program
        return _by_name("cplex_direct")
    return None if type(solver).__name__ == "UnknownSolver" else solver


def _available(solver: Any) -> bool:
    try:
        with quiet_pyomo():
            return bool(solver.available())
    except Exception:  # each interface has its own way to say no
        return False


def _missing(name: Any, remedy: str) -> FuzzyError:
    """The list starts no solver: that would take a licence, and print its banner."""
    from pyomo.common import Executable

    installed = [key for key, (package, _, _) in _DIRECT.items() if find_spec(package)]
    for key, (package, program) in _COMMON.items():
        if (package and find_spec(package)) or (program and Executable(program).available()):
            installed.append(key)
    others = ", ".join(key for key in installed if key != name)
    return FuzzyError(f"Solver '{name}' is not available. {remedy} Installed: {others}.")
