"""HiGHS: LP and MILP, warm from the last solve. Its QP solver serves as a fallback."""

import math
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from .._program.problem import Pattern, Problem
from .._program.tolerances import CERTIFICATE, SOLVER_GAP
from .base import Answer, Backend, Kind, is_small
from .clock import Clock
from .families import HIGHS
from .harmless import caveat

_STATUS: dict[str, Any] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kTimeLimit": "stopped",
    "kIterationLimit": "stopped",
    "kSolutionLimit": "stopped",
    "kInterrupt": "stopped",
}
_USUAL = {
    "output_flag": False,
    "mip_rel_gap": SOLVER_GAP,
    "mip_abs_gap": SOLVER_GAP / 16,
    "mip_feasibility_tolerance": 1e-7,
    "small_matrix_value": 1e-12,
}
_AGAIN = {
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "mip_feasibility_tolerance": 1e-10,
    "qp_regularization_value": 0.0,
    "presolve": "off",
}
# The slope that HiGHS takes for none. A search's presolve fixes such a variable, and no multipliers show the loss.
_FLAT, _FLAT_IN_A_SEARCH = 1e-7, 1e-10


class Highs(Backend):
    name = "highs"
    least_coefficient = 1e-12
    multiplier_noise = CERTIFICATE

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(options)
        self.caveat = caveat(HIGHS.harmless.others(self.options))
        self._highs = self._new()
        self._last: Problem | None = None
        self._plan: tuple[Pattern, np.ndarray] | None = None

    def takes(self, kind: Kind) -> bool:
        return not (kind.nonlinear or kind.sos or (kind.integer and kind.quadratic))

    def searches(self, kind: Kind) -> bool:
        return kind.integer and not self.caveat

    def solve(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        highs, last, self._last = self._new(_AGAIN) if again else self._highs, self._last, None
        same = last is not None and last.pattern is problem.pattern and not (again or kind.quadratic or kind.integer)
        if last is None or not same:
            _load(highs, problem, kind)
        elif not _update(highs, problem, last):
            basis = highs.getBasis()
            _load(highs, problem, kind)
            if basis.valid:
                highs.setBasis(basis)
        # Most optima that fail their check have only gathered rounding, which a fresh factorisation of the basis ends.
        if again and last is problem and self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            highs.setBasis(self._highs.getBasis())
            self._last = last
        if kind.integer and not again and self._plan and self._plan[0] is problem.pattern:
            highs.setSolution(len(problem.low), np.arange(len(problem.low), dtype=np.int32), self._plan[1])
        if not (again or "dual_feasibility_tolerance" in self.options):
            highs.setOptionValue("dual_feasibility_tolerance", _FLAT_IN_A_SEARCH if kind.integer else _FLAT)
        if self.starts_inside:
            highs.setOptionValue("solver", "choose" if kind.integer or kind.quadratic or same else "ipm")
        if kind.integer and "mip_rel_gap" not in self.options:
            highs.setOptionValue("mip_rel_gap", self.gap)
        # The QP solver can cycle, so it counts as a search.
        seconds = clock.left(searching=kind.integer or kind.quadratic)
        seconds = min(seconds, float(self.options.get("time_limit", math.inf)))
        # An LP's limit counts all the runs of this instance, and a search's counts its own.
        highs.setOptionValue("time_limit", seconds + (0 if kind.integer else highs.getRunTime()))

        def run() -> None:
            if "threads" in self.options:  # HiGHS refuses to run with another count than its first
                highs.resetGlobalScheduler(True)
            highs.run()

        if is_small(problem) and not (kind.integer or kind.quadratic):
            run()
        elif not clock.wait(run, lambda: self._cancel(highs)):
            return Answer("stopped")
        if highs is self._highs and not (kind.integer or kind.quadratic):
            self._last = problem
        answer = _answer(highs, kind)
        if kind.integer and answer.x is not None:
            self._plan = problem.pattern, answer.x
        return answer

    def _cancel(self, highs: Any) -> None:
        """The simplex reads its time limit as it runs, which is cheaper than a callback per iteration."""
        highs.setOptionValue("time_limit", 0.0)
        highs.cancelSolve()
        self._highs = self._new()

    def _new(self, settings: Mapping[str, Any] | None = None) -> Any:
        highs = highspy.Highs()
        for key, value in {**_USUAL, **(settings or {})}.items():
            highs.setOptionValue(key, value)
        for key, value in self.options.items():
            text = str(value).lower() if isinstance(value, bool) else str(value)
            if not _is_of_type(highs, key, text) or highs.setOptionValue(key, text) == highspy.HighsStatus.kError:
                raise self.bad_option(key)
        return highs


def _is_of_type(highs: Any, key: Any, text: str) -> bool:
    """HiGHS reads text that is no number as zero."""
    try:
        if highs.getOptionType(key)[1] == highspy.HighsOptionType.kDouble:
            return not math.isnan(float(text))
    except (TypeError, ValueError):
        return False
    return True


def _load(highs: Any, problem: Problem, kind: Kind) -> None:
    pattern, first = problem.pattern, problem.pattern.starts[1]
    index = np.int32
    hessian: tuple = np.zeros(0, index), np.zeros(0, index), np.zeros(0)
    if kind.quadratic:
        upper = problem.hessian()  # by rows, which is the lower triangle by columns
        hessian = upper.indptr.astype(index), upper.indices.astype(index), upper.data
    highs.passModel(
        pattern.n_columns, pattern.n_rows - 1, len(problem.linear) - first, len(hessian[2]),
        int(highspy.MatrixFormat.kRowwise), int(highspy.HessianFormat.kTriangular), int(highspy.ObjSense.kMinimize),
        problem.constant[0], problem.cost(), problem.low, problem.high, *problem.limits(),
        (pattern.starts[1:] - first).astype(index), pattern.column[first:].astype(index), problem.linear[first:],
        *hessian, problem.integer.astype(index),
    )  # fmt: skip
    if highs.HandleUserInterrupt != kind.integer:
        highs.HandleUserInterrupt = kind.integer


def _update(highs: Any, problem: Problem, last: Problem) -> bool:
    """Pass on what differs from the last problem. Returns False if that includes the matrix."""
    first = problem.pattern.starts[1]
    if not np.array_equal(problem.linear[first:], last.linear[first:]):
        return False
    if len(at := np.flatnonzero(problem.linear[:first] != last.linear[:first])):
        highs.changeColsCost(len(at), problem.pattern.column[at].astype(np.int32), problem.linear[at])
    for change, (low, high), (old_low, old_high) in (
        (highs.changeColsBounds, (problem.low, problem.high), (last.low, last.high)),
        (highs.changeRowsBounds, problem.limits(), last.limits()),
    ):
        if len(at := np.flatnonzero((low != old_low) | (high != old_high))):
            change(len(at), at.astype(np.int32), low[at], high[at])
    return True


def _answer(highs: Any, kind: Kind) -> Answer:
    status, solution = highs.getModelStatus(), highs.getSolution()
    answer = Answer(_STATUS.get(status.name, "failed"), message=highs.modelStatusToString(status).lower())
    if solution.value_valid:
        answer.x = np.fromiter(solution.col_value, float)
    if kind.integer:
        info = highs.getInfo()
        if answer.status in ("optimal", "stopped") and info.mip_node_count >= 0:  # with no search, the bound reads 0
            answer.bound = info.mip_dual_bound
    elif solution.dual_valid:
        answer.multipliers = np.append(1.0, np.negative(solution.row_dual))
    return answer
