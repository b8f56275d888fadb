"""SCIP: global solutions of non-convex, nonlinear and integer problems."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyscipopt

from .._program.convexity import norms
from .._program.problem import Problem
from .._program.tolerances import SOLVER_GAP, VAST_ROW
from .base import ONE_AT_A_TIME, Answer, Backend, Kind
from .clock import Clock
from .expressions import row_expressions
from .families import SCIP
from .harmless import caveat
from .scip_noise import hushed

_STATUS: dict[str, Any] = {
    "optimal": "optimal",
    "gaplimit": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "failed",
}
_USUAL = {
    "limits/gap": SOLVER_GAP,
    "limits/absgap": SOLVER_GAP / 16,
    "misc/catchctrlc": False,
    "misc/usesymmetry": 0,  # its detection can crash on a nonlinear problem
    # With either of these, SCIP has cut off the optimum of small non-convex problems.
    "misc/allowstrongdualreds": False,
    "presolving/maxrestarts": 0,
    "numerics/feastol": 1e-7,  # any tighter, and the LP solver is now and then asked for more than it can do
    "constraints/nonlinear/tightenlpfeastol": False,  # the LP solver cannot follow, and says so on stderr
}
# With a binary in a product, as in the unfolding of ``Expr_if(p > 1, 1 - p, 3)``, this presolver has lost the optimum.
_VARIABLE_BOUNDS = "constraints/varbound/maxprerounds"
_AGAIN = {"numerics/feastol": 1e-8, "presolving/maxrounds": 0}
_LOADING_SECONDS = 2e-5  # for each coefficient; loading cannot be stopped
_HUGE = 1e15  # SCIP's infinity is 1e20, and it reports an optimum near that where there is none


class Scip(Backend):
    name = "scip"
    turn = ONE_AT_A_TIME

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(options)
        self.caveat = caveat(SCIP.harmless.others(self.options))
        if self.options:
            with hushed():
                self._new(False)

    def takes(self, kind: Kind) -> bool:
        return True

    def searches(self, kind: Kind) -> bool:
        return not self.caveat

    def solve(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        with hushed():
            return self._solve(problem, kind, clock, again)

    def _solve(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        if clock.left() < _LOADING_SECONDS * (problem.pattern.size + len(problem.low)):
            return Answer("stopped")
        scip, factor = self._new(again), np.ones(problem.pattern.n_rows) if self.options else _factors(problem)
        # Either of these spares SCIP thousands of nodes on the last digits of a smooth optimum.
        if kind.nonlinear and not again and not self.options:
            smooth = kind.easy and not norms(problem)  # near its apex, a tangent to a norm is noise
            scip.setParam(f"constraints/nonlinear/{'assumeconvex' if smooth else 'tightenlpfeastol'}", True)
        if kind.integer and kind.quadratic and _VARIABLE_BOUNDS not in self.options:
            scip.setParam(_VARIABLE_BOUNDS, 0)
        try:
            x = _load(scip, problem.scaled(factor))
            scip.setParam("limits/time", min(clock.left(), scip.getParam("limits/time")))
            optimize = hushed()(scip.optimizeNogil)  # it may outlast our wait for it
            # interruptSolve is refused, noisily, in some stages. A new time limit never is.
            if not clock.wait(optimize, lambda: scip.setParam("limits/time", 0.0)):
                return Answer("stopped")
        except Exception as error:  # PySCIPOpt raises plain Exceptions
            return Answer("failed", message=str(error))
        answer = Answer(_STATUS.get(scip.getStatus(), "stopped"), message=scip.getStatus())
        if scip.getNSols():
            best = scip.getBestSol()
            answer.x = np.array([best[var] for var in x])
        if answer.status in ("optimal", "stopped") and abs(scip.getDualbound()) < VAST_ROW:
            answer.bound = scip.getDualbound() / float(factor[0])
        if answer.status == "optimal" and answer.x is not None and np.abs(answer.x).max(initial=0) > _HUGE:
            return Answer("failed", answer.x, message="the plan runs off to infinity")
        return answer

    def _new(self, again: bool) -> Any:
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.setParams({**_USUAL, "limits/gap": self.gap, **(_AGAIN if again else {})})
        for key, value in self.options.items():
            try:
                scip.setParam(key, value)
            except (LookupError, TypeError, ValueError, OverflowError):
                raise self.bad_option(key) from None
        return scip


def _factors(problem: Problem) -> np.ndarray:
    """SCIP holds nonlinear rows to an absolute tolerance, so their coefficients must be neither small nor all large."""
    pattern, least = problem.pattern, np.full(problem.pattern.n_rows, np.inf)
    for row, values in (
        (pattern.row, problem.linear),
        (pattern.q_row, problem.quadratic),
        (pattern.curves.row, problem.curve_weight),
    ):
        np.minimum.at(least, row[values != 0], np.abs(values[values != 0]))
    factor = 16.0 ** -np.floor(np.log2(np.maximum(np.where(np.isfinite(least), least, 1.0) / 16, 1.0)) / 4)
    factor[0] *= 16.0 if problem.row_scale[0] < 1 else 1.0
    return factor


def _function(name: str, argument: Any) -> Any:
    if name != "abs" and not hasattr(pyscipopt, name):
        raise ValueError(f"SCIP has no function '{name}'; solver='cyipopt' has")
    return abs(argument) if name == "abs" else getattr(pyscipopt, name)(argument)


def _finite(limit: float) -> float | None:
    return limit if math.isfinite(limit) else None


def _load(scip: Any, problem: Problem) -> list[Any]:
    columns = zip(problem.low.tolist(), problem.high.tolist(), problem.integer.tolist(), strict=True)
    x = [scip.addVar(vtype="I" if whole else "C", lb=_finite(low), ub=_finite(high)) for low, high, whole in columns]
    rows = row_expressions(problem, x, _function, pyscipopt.quicksum)
    for (linear, curved), low, high in zip(rows[1:], problem.row_low[1:], problem.row_high[1:], strict=True):
        if math.isfinite(low) or math.isfinite(high):
            body = linear if curved is None else linear + curved
            scip.addCons(pyscipopt.scip.ExprCons(body, _finite(float(low)), _finite(float(high))))
    linear, curved = rows[0]
    if curved is not None:
        epigraph = scip.addVar(lb=None)
        scip.addCons(curved - epigraph <= 0)
        linear = linear + epigraph
    scip.setObjective(linear)
    for order, members in problem.sos:
        add = scip.addConsSOS1 if order == 1 else scip.addConsSOS2
        add([x[column] for column in members], list(range(1, len(members) + 1)))
    return x
