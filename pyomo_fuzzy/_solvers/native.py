"""How a search ended, read from the solver's own model.

With SOS constraints and no integer variable, several of Pyomo's interfaces give the value of the plan as the bound.
Those to CPLEX and Xpress also report a search that a limit has stopped as an error. This is the only file that reads
their private attributes. Each function returns None where the problem took no search, or where the interface is one
whose report is right. It raises if a private attribute has gone, so that no false bound can come back unseen.
"""

from typing import Any, NamedTuple

# The limits on iterations, nodes, time, plans, work and memory, and an interruption.
_GUROBI_STOPPED = {7, 8, 9, 10, 11, 16, 17}
_CPLEX_STOPPED = {104, 105, 106, 107, 108, 111, 112, 113, 114, 131, 132}
_XPRESS_STOPPED = 1


class Search(NamedTuple):
    bound: float
    stopped: bool  # by a limit


def gurobi(solver: Any) -> Search | None:
    from pyomo.solvers.plugins.solvers.gurobi_direct import GurobiDirect

    if not isinstance(solver, GurobiDirect) or not solver._solver_model.IsMIP:
        return None
    model = solver._solver_model
    return Search(getattr(model, "ObjBound", float("-inf")), model.Status in _GUROBI_STOPPED)


def cplex(solver: Any) -> Search | None:
    from pyomo.contrib.appsi.solvers import Cplex

    model = solver._cplex_model if isinstance(solver, Cplex) else solver._solver_model
    if model.problem_type[model.get_problem_type()] not in ("MILP", "MIQP", "MIQCP"):
        return None
    return Search(model.solution.MIP.get_best_objective(), model.solution.get_status() in _CPLEX_STOPPED)


def xpress(solver: Any) -> Search | None:
    from pyomo.solvers.plugins.solvers.xpress_direct import XpressDirect

    if not isinstance(solver, XpressDirect):
        return None
    attributes = solver._solver_model.attributes
    if not (attributes.originalmipents or attributes.originalsets):
        return None
    return Search(attributes.bestbound, attributes.solvestatus == _XPRESS_STOPPED)
