"""Any other Pyomo solver, given a plain model that is built from the arrays."""

import logging
import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.base import LegacySolverWrapper, SolverBase

from .._common.errors import listing
from .._program.problem import Problem
from .._program.tolerances import SOLVER_GAP
from .base import ONE_AT_A_TIME, Answer, Backend, Kind, resting_point, starting_point
from .clock import Clock
from .expressions import pyomo_rows


class _Family(NamedTuple):
    """What a solver is known to do. `bounds` says for which integer problems its bound can be trusted."""

    bounds: str = "none"  # or "linear", "convex", "all"
    linear_only: bool = False
    options: Mapping[str, Any] = {}
    harmless: str | None = None  # where its bound is just its plan's value: the options that keep that true


_FAMILIES = {
    "glpk": _Family("linear", linear_only=True, harmless="tmlim|memlim|seed|cuts|(no)?presol|(no)?scale"),
    "cbc": _Family(
        "linear",
        linear_only=True,
        options={"increment": SOLVER_GAP / 16},
        harmless="sec(onds)?|threads?|s?log(level)?|random(cbc)?seed|timemode|cuts|presolve",
    ),
    "highs": _Family("linear", options={"mip_rel_gap": SOLVER_GAP, "mip_abs_gap": SOLVER_GAP / 16}),
    "scip": _Family("all", options={"numerics/feastol": 1e-8, "constraints/nonlinear/tightenlpfeastol": False}),
    "gurobi": _Family("convex", options={"MIPGap": SOLVER_GAP}),
    "cplex": _Family("convex"),
    "xpress": _Family("convex"),
    "mosek": _Family("convex"),
    "baron": _Family("all"),
}
_STATUS: dict[str, Any] = {
    **dict.fromkeys(("optimal", "globallyOptimal", "locallyOptimal", "convergenceCriteriaSatisfied"), "optimal"),
    **dict.fromkeys(("infeasible", "provenInfeasible"), "infeasible"),
    **dict.fromkeys(("maxTimeLimit", "maxIterations", "iterationLimit", "feasible"), "stopped"),
    "unbounded": "unbounded",
}


class Foreign(Backend):
    turn = ONE_AT_A_TIME

    def __init__(
        self, solver: Any, options: Mapping[str, Any] | None, start: np.ndarray, name: str | None = None
    ) -> None:
        super().__init__(options)
        self._solver, self._start = solver, start
        # Pyomo's APPSI solvers have no name, and their own class hides behind two wrappers.
        own = next((each for each in type(solver).__mro__ if not each.__name__.startswith("Legacy")), type(solver))
        self.name = str(name or getattr(solver, "name", None) or own.__name__.lower())
        words = re.split(r"[^a-z]+", f"{self.name} {own.__module__}".lower())
        self._family = next((family for word, family in _FAMILIES.items() if word in words), _Family())
        if harmless := self._family.harmless:
            given = {**getattr(solver, "options", {}), **self.options}
            if risky := [str(key) for key in given if not re.fullmatch(harmless, str(key), re.IGNORECASE)]:
                self._family, self.caveat = self._family._replace(bounds="none"), f" with the option {listing(risky)}"

    def takes(self, kind: Kind) -> bool:
        return not (kind.quadratic and self._family.linear_only)

    def searches(self, kind: Kind) -> bool:
        trusted = {"none": False, "linear": not kind.quadratic, "convex": kind.convex, "all": True}
        return trusted[self._family.bounds] and (not kind.easy or self._family.bounds == "all")

    def solve(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        if again:
            return Answer("failed")
        model = _build(problem, self._start, duals=kind.easy and not self.searches(kind))
        own = getattr(self._solver, "options", None) or {}
        options = {key: value for key, value in self._family.options.items() if key not in own} | self.options
        seconds = clock.left(searching=not kind.easy)
        modern = isinstance(self._solver, SolverBase) and not isinstance(self._solver, LegacySolverWrapper)
        try:
            with LoggingIntercept(module="pyomo", level=logging.ERROR) as log:
                solve = self._solve_modern if modern else self._solve_legacy
                condition, found, bound = solve(model, options, math.ceil(seconds) if seconds < 1e9 else None)
        except Exception as error:  # a solver interface may raise anything
            said = " ".join(log.getvalue().split())[-200:]
            return Answer("failed", message=f"{type(error).__name__}: {error}" + (f" ({said})" if said else ""))
        answer = Answer(_STATUS.get(condition, "failed"), message=condition)
        if found:
            values = np.array([var.value for var in model.x.values()], float)
            answer.x = np.where(np.isnan(values), resting_point(problem), values)
        if isinstance(bound, int | float) and math.isfinite(bound) and answer.status in ("optimal", "stopped"):
            answer.bound = float(bound + problem.constant[0])
        if hasattr(model, "dual"):
            answer.multipliers = np.zeros(len(problem.row_low))
            answer.multipliers[0] = 1.0
            for (row, _), constraint in model.rows.items():
                answer.multipliers[row] -= model.dual.get(constraint, 0.0)
        return answer

    def _solve_modern(self, model: Any, options: dict, seconds: int | None) -> tuple[str, bool, Any]:
        results = self._solver.solve(
            model, load_solutions=False, raise_exception_on_nonoptimal_result=False,
            solver_options=options, time_limit=seconds,
        )  # fmt: skip
        found = results.solution_status.name in ("optimal", "feasible")
        if found:
            results.solution_loader.load_vars()
            if hasattr(model, "dual"):
                model.dual.update(results.solution_loader.get_duals())
        return results.termination_condition.name, found, results.objective_bound

    def _solve_legacy(self, model: Any, options: dict, seconds: int | None) -> tuple[str, bool, Any]:
        solver, saved = self._solver, dict(self._solver.options)
        limit = getattr(getattr(solver, "config", None), "time_limit", None)
        try:
            solver.options.update(options)
            if hasattr(solver, "has_instance"):  # a persistent solver of the old interface
                solver.set_instance(model)
            results = solver.solve(model, load_solutions=False, **({"timelimit": seconds} if seconds else {}))
        finally:  # an instance is the user's, and some interfaces keep what they are given
            for key in options:
                del solver.options[key]
            solver.options.update(saved)
            if hasattr(getattr(solver, "config", None), "time_limit"):
                solver.config.time_limit = limit
        found = len(results.solution) > 0
        if found:
            results.solver.status = pyo.SolverStatus.ok
            model.solutions.load_from(results)
        return str(results.solver.termination_condition), found, results.problem.lower_bound


def _build(problem: Problem, start: np.ndarray, duals: bool) -> Any:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(problem.low)))
    x = list(model.x.values())
    begin = np.minimum(np.maximum(starting_point(problem, start), problem.low), problem.high)
    for var, low, high, whole, value in zip(x, problem.low, problem.high, problem.integer, begin, strict=True):
        var.domain, var.bounds = pyo.Integers if whole else pyo.Reals, (float(low), float(high))
        var.set_value(None if np.isnan(value) else float(value), skip_validation=True)
    bodies = pyomo_rows(problem, x)
    model.objective = pyo.Objective(expr=bodies[0] - float(problem.constant[0]))
    model.rows = pyo.Constraint(pyo.Any)
    for row, (body, low, high) in enumerate(
        zip(bodies, problem.row_low.tolist(), problem.row_high.tolist(), strict=True)
    ):
        if isinstance(body, float):
            continue
        if low == high:
            model.rows[row, "equal"] = body == low
            continue
        # One side a row: Pyomo's SCIP interface misplaces the constant of a ranged one.
        if math.isfinite(low):
            model.rows[row, "low"] = body >= low
        if math.isfinite(high):
            model.rows[row, "high"] = body <= high
    for k, (order, members) in enumerate(problem.sos):
        rule = lambda _, members=members: [x[column] for column in members]  # noqa: E731
        model.add_component(f"sos{k}", pyo.SOSConstraint(rule=rule, sos=order))
    if duals:
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model
