"""How each of Pyomo's three generations of solver interface is called. The user's instance is left as it was."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.common.config import ConfigDict
from pyomo.contrib.appsi.base import LegacySolverInterface, Solver
from pyomo.contrib.solver.common.base import LegacySolverWrapper, SolverBase

from .harmless import Harmless

# Pyomo's own settings, which mean the same for every solver.
HARMLESS_SETTINGS = Harmless(
    (
        "time_limit|threads|rel_gap|abs_gap|mip_gap|warmstart(_discrete_vars)?|pool_solutions",
        "tee|stream_solver|logfile|log_level|solver_output_logger|report_timing|timer",
        "load_solutions?|raise_exception_on_nonoptimal_result",
        "symbolic_solver_labels|executable|working_dir|filename|keepfiles",
    )
)


class Reply(NamedTuple):
    """What an interface reports. A plan is loaded into the model, and its multipliers too if the model asks."""

    condition: str
    has_plan: bool
    value: float | None
    bound: float | None


class Interface(ABC):
    def __init__(self, solver: Any) -> None:
        self.solver = solver

    @abstractmethod
    def own_options(self) -> Any:
        """The mapping in which the instance keeps the options that go straight to the solver."""

    @abstractmethod
    def solve(self, model: Any, options: Mapping[str, Any], seconds: float | None) -> Reply:
        """`options` include the instance's own."""

    def settings(self) -> dict[str, Any]:
        """What else is set on the instance: a callback, and each value of its `config` that has been turned on."""
        changed: dict[str, Any] = {"callback": True} if getattr(self.solver, "_callback", None) else {}
        config = getattr(self.solver, "config", None)
        if isinstance(config, ConfigDict):
            touched = {item.name() for item in config.user_values()}
            for name, value in config.items():
                if name in touched and not (value is None or value is False or isinstance(value, ConfigDict)):
                    changed[name] = value
        return changed

    def declares_sos(self) -> bool:
        return False

    @contextmanager
    def _using(self, options: Mapping[str, Any]) -> Iterator[None]:
        saved = dict(self.own_options())
        try:
            self.own_options().update(options)
            yield
        finally:
            for key in set(options) - set(saved):
                del self.own_options()[key]
            self.own_options().update(saved)


class Legacy(Interface):
    """`OptSolver`: the programs that read a file, and the first direct and persistent interfaces."""

    def own_options(self) -> Any:
        return self.solver.options

    def declares_sos(self) -> bool:
        return bool(self.solver.has_capability("sos1"))

    def solve(self, model: Any, options: Mapping[str, Any], seconds: float | None) -> Reply:
        limit = {} if seconds is None else {"timelimit": math.ceil(seconds)}
        with self._using(options):
            if hasattr(self.solver, "has_instance"):
                self.solver.set_instance(model)
            results = self.solver.solve(model, load_solutions=False, **limit)
        has_plan = len(results.solution) > 0
        if has_plan:
            results.solver.status = pyo.SolverStatus.ok
            model.solutions.load_from(results)
        condition = str(results.solver.termination_condition)
        return Reply(condition, has_plan, results.problem.upper_bound, results.problem.lower_bound)


class Appsi(Interface):
    """`pyomo.contrib.appsi`, bare or as `SolverFactory` wraps it."""

    def own_options(self) -> Any:
        name = next(name for name in dir(type(self.solver)) if name.endswith("_options") and name[0] != "_")
        return getattr(self.solver, name)

    def solve(self, model: Any, options: Mapping[str, Any], seconds: float | None) -> Reply:
        solver, config = self.solver, self.solver.config
        bare: Any = super(LegacySolverInterface, solver) if isinstance(solver, LegacySolverInterface) else solver
        try:
            solver.config = config({"load_solution": False, "time_limit": seconds})
            with self._using(options):
                results = bare.solve(model)
        finally:
            solver.config = config
        has_plan = results.best_feasible_objective is not None
        if has_plan:
            _load(model, results.solution_loader)
        condition = results.termination_condition.name
        return Reply(condition, has_plan, results.best_feasible_objective, results.best_objective_bound)


class Modern(Interface):
    """`pyomo.contrib.solver`, bare or as `SolverFactory` wraps it."""

    def own_options(self) -> Any:
        return self.solver.config.solver_options

    def solve(self, model: Any, options: Mapping[str, Any], seconds: float | None) -> Reply:
        solver = self.solver
        bare: Any = super(LegacySolverWrapper, solver) if isinstance(solver, LegacySolverWrapper) else solver
        results = bare.solve(
            model,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            solver_options=dict(options),
            time_limit=seconds,
        )
        has_plan = results.solution_status.name in ("optimal", "feasible")
        if has_plan:
            _load(model, results.solution_loader)
        return Reply(results.termination_condition.name, has_plan, results.incumbent_objective, results.objective_bound)


def interface_to(solver: Any) -> Interface | None:
    """None for an object that is no Pyomo solver."""
    if isinstance(solver, SolverBase):
        return Modern(solver)
    if isinstance(solver, Solver):
        return Appsi(solver)
    return Legacy(solver) if hasattr(solver, "options") else None


def _load(model: Any, loader: Any) -> None:
    loader.load_vars()
    if hasattr(model, "dual"):
        with suppress(Exception):  # each solver has its own way to say that it has none, and the plan still counts
            model.dual.update(loader.get_duals())
