"""One cut, as the SolverResults that Pyomo's solver interface returns."""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.opt import SolutionStatus, SolverResults, SolverStatus, TerminationCondition
from pyomo.opt.results.solution import SolutionSet

from .._api import crisp
from .._api.solve import solve
from .._common.errors import FuzzyError
from .._common.names import as_dict
from .._modeling.cut import chosen_cut
from .._modeling.internals import empty_solution
from .._reader.analysis import BLOCKS, Analysis
from .._results.end import GOOD_ENOUGH

OPTIONS = ("alpha", "r", "side", "subsolver", "time_limit", "gap")
_SIDES = ("lower", "upper", "best", "worst")
_CONDITIONS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "good enough": (SolverStatus.ok, TerminationCondition.feasible),
    "unproven": (SolverStatus.warning, TerminationCondition.other),
    "error": (SolverStatus.warning, TerminationCondition.error),
}


class _EndSolutions(SolutionSet):
    """`model.solutions.store_to(results)` values the plan at the peaks. This puts the end's value back."""

    _objective: tuple[str, float] | None = None

    def insert(self, solution: Any) -> None:
        if self._objective and self._objective[0] in solution.objective:
            solution.objective[self._objective[0]]["Value"] = self._objective[1]
        super().insert(solution)


def solve_one_cut(model: Any, options: dict[str, Any], load: bool, make_crisp: bool = False) -> Any:
    """`make_crisp` leaves the model at the end's scenario, for a caller that goes on to display it."""
    if options.get("solver") == "fuzzy":
        del options["solver"]
    for name in options.keys() - {*OPTIONS, "solver"}:
        raise FuzzyError(f"Solver 'fuzzy' has no option '{name}'. It takes {', '.join(OPTIONS)}.")
    side = options.get("side", "lower")
    if side not in _SIDES:
        raise FuzzyError(f"side = {side!r} is not an end. Give one of {', '.join(_SIDES)}.")
    alpha, r, time_limit, gap = (_number(options.get(name)) for name in ("alpha", "r", "time_limit", "gap"))
    alpha, r = chosen_cut(model, alpha, r)
    result = solve(model, alpha, r, options.get("subsolver", options.get("solver")), time_limit=time_limit, gap=gap)
    cut = result.cut(alpha, r)
    end, results = getattr(cut, side), SolverResults()
    results.problem.name = model.name
    results.problem.sense = pyo.minimize if result.sense == "minimize" else pyo.maximize
    reached = (math.inf if end is cut.lower else -math.inf) if math.isnan(end.value) else end.value
    results.problem.lower_bound, results.problem.upper_bound = sorted((reached, end.bound))
    report = results.solver
    condition = _CONDITIONS["good enough" if end.message == GOOD_ENOUGH else end.status]
    report.name, (report.status, report.termination_condition) = "fuzzy", condition
    report.message = f"{side} end: {end.status}" + (f"; {end.message}" if end.message else "")
    report.alpha, report.r, report.side = alpha, r, side
    for name, each in (("lower", cut.lower), ("upper", cut.upper)):
        for field in ("value", "bound", "exact", "status"):
            setattr(report, f"{name}_{field}", getattr(each, field))
    if make_crisp and end.scenario:
        crisp.make_crisp(Analysis(model), model, np.array(list(as_dict(end.scenario).values())))
    # Pyomo's results have no place for a BooleanVar.
    booleans = {var.name for var in model.component_data_objects(pyo.BooleanVar, descend_into=BLOCKS)}
    if (load or make_crisp) and not booleans.isdisjoint(end.solution if booleans else ()):
        end.load(model)
    if math.isfinite(end.value):
        solution = empty_solution()
        solution.status = SolutionStatus.optimal if end.exact else SolutionStatus.feasible
        solution.gap = abs(end.value - end.bound)
        solution.objective[result.objective] = {"Value": end.value}
        plan = as_dict(end.solution)
        solution.variable.update({name: {"Value": value} for name, value in plan.items() if name not in booleans})
        solutions = _EndSolutions()
        solutions._objective = result.objective, end.value
        solutions.insert(solution)
        results.solution = solutions
    if load:
        if hasattr(model, "solutions"):
            model.solutions.clear()
            if len(results.solution):
                model.solutions.load_from(results)
        elif end.solution:
            end.load(model)
        results.solution.clear()
    return results


def _number(given: Any) -> Any:
    """Options from a YAML file arrive as text."""
    try:
        return float(given) if isinstance(given, str) else given
    except ValueError:
        return given
