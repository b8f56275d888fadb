"""PIQP: convex QP, by an interior point method."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import piqp
from scipy import sparse

from .._program.problem import Pattern, Problem
from .._program.tolerances import CERTIFICATE
from .base import Answer, Backend, Kind, is_quick, is_small
from .child import Child
from .clock import Clock

_STATUS: dict[str, Any] = {
    "PIQP_SOLVED": "optimal",
    "PIQP_PRIMAL_INFEASIBLE": "infeasible",
    "PIQP_DUAL_INFEASIBLE": "unbounded",
}
_USUAL = {"eps_abs": 1e-9, "eps_rel": 1e-10}
_AGAIN = {
    "eps_abs": 1e-11,
    "eps_rel": 1e-13,
    "eps_duality_gap_abs": 1e-10,
    "eps_duality_gap_rel": 1e-13,
    "iterative_refinement_always_enabled": True,
    "preconditioner_scale_cost": True,
    "max_iter": 500,
}


class Piqp(Backend):
    name = "piqp"
    multiplier_noise = 10 * CERTIFICATE

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(options)
        for key, value in self.options.items():
            try:
                setattr(piqp.SparseSolver().settings, key, value)
            except (AttributeError, TypeError):
                raise self.bad_option(key) from None
        self._here, self._child = _Server(), Child(_Server().solve)
        self._last: tuple[Pattern, np.ndarray, tuple] | None = None

    def prepare(self, problem: Problem) -> None:
        if not is_quick(problem.pattern):
            self._child.start()

    def takes(self, kind: Kind) -> bool:
        return not (kind.nonlinear or kind.sos or kind.integer)

    def solve(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        low, high = problem.limits()
        layout = np.append(low == high, np.isfinite(np.concatenate((low, high, problem.low, problem.high))))
        last, self._last = self._last, None
        same = not again and last is not None and last[0] is problem.pattern and np.array_equal(last[1], layout)
        session = None if same else _Session(problem, {**(_AGAIN if again else _USUAL), **self.options}, again)
        data = problem.quadratic, problem.linear, low, high, problem.low, problem.high
        arguments: tuple = (
            session,
            *(map(_change, data, last[2]) if last and same else ((slice(None), each) for each in data)),
        )
        try:
            answer = self._here.solve(*arguments) if is_quick(problem.pattern) else self._child.call(clock, *arguments)
        except (EOFError, OSError):
            return Answer("failed", message="its process ended without an answer")
        self._last = (problem.pattern, layout, data) if answer and not again else None
        return answer or Answer("stopped")


def _change(new: np.ndarray, old: np.ndarray) -> tuple[Any, np.ndarray]:
    """(places, values), which is less to send than a large array that is mostly crisp."""
    at = np.flatnonzero(new != old) if len(new) > 1000 else None
    return (slice(None), new) if at is None or 2 * len(at) > len(new) else (at, new[at])


def _cells(matrix: sparse.csc_matrix) -> np.ndarray:
    """Where each of its values lies in a dense array that runs by columns."""
    rows, columns = matrix.shape
    return rows * np.repeat(np.arange(columns), np.diff(matrix.indptr)) + matrix.indices


class _Server:
    """Keeps the last session that it was given, and its data."""

    def solve(self, session: "_Session | None", *changes: tuple[Any, np.ndarray]) -> Answer:
        if session is not None:
            self._session, self._data = session, [np.empty(len(values)) for _, values in changes]
        for array, (at, values) in zip(self._data, changes, strict=True):
            array[at] = values
        return self._session.solve(*self._data)


class _Session:
    """One solver for all the problems of one layout, which keeps its ordering and its memory."""

    def __init__(self, problem: Problem, settings: dict[str, Any], always_sparse: bool) -> None:
        pattern, (low, high) = problem.pattern, problem.limits()
        self._equal = low == high
        self._ranged = ~self._equal & (np.isfinite(low) | np.isfinite(high))
        self._dense = not always_sparse and pattern.is_dense
        # To scale a large problem anew for each scenario would take a sixth of the time.
        self._settings = {"preconditioner_reuse_on_update": not is_small(problem), **settings}
        self._solver: Any = None
        self._costs, self._size = pattern.column[: pattern.starts[1]], pattern.n_columns
        # Matrices of the places that their values come from, counted from 1.
        places = replace(problem, linear=np.arange(1.0, len(problem.linear) + 1))
        matrix, own = places.matrix(), np.flatnonzero(pattern.q_row == 0)
        upper = sparse.csc_matrix((own + 1.0, (pattern.q_i[own], pattern.q_j[own])), shape=(self._size,) * 2)
        self._matrices = [upper, matrix[self._equal].tocsc(), matrix[self._ranged].tocsc()]
        self._places = [each.data.astype(np.int64) - 1 for each in self._matrices]
        # To make a dense array from a sparse one would take a third as long as the solve. So the arrays are kept.
        self._cells = [_cells(each) for each in self._matrices if self._dense]
        self._doubling = np.where(pattern.q_i == pattern.q_j, 2.0, 1.0)

    def solve(
        self, quadratic: np.ndarray, linear: np.ndarray, low: np.ndarray, high: np.ndarray, *bounds: Any
    ) -> Answer:
        if not (ready := self._solver is not None):
            self._arrays = [np.zeros(each.shape, order="F") for each in self._matrices if self._dense]
            self._solver = piqp.DenseSolver() if self._dense else piqp.SparseSolver()
            for key, value in self._settings.items():
                setattr(self._solver.settings, key, value)
        solver, equal, ranged, cost = self._solver, self._equal, self._ranged, np.zeros(self._size)
        cost[self._costs] = linear[: len(self._costs)]
        for k, values in enumerate((quadratic * self._doubling, linear, linear)):
            if self._dense:
                self._arrays[k].ravel("F")[self._cells[k]] = values.take(self._places[k])
            else:
                self._matrices[k].data = values.take(self._places[k])
        hessian, a, g = self._arrays if self._dense else self._matrices
        (solver.update if ready else solver.setup)(hessian, cost, a, low[equal], g, low[ranged], high[ranged], *bounds)
        solver.solve()
        result, multipliers = solver.result, np.append(1.0, np.zeros(len(low)))
        multipliers[1:][equal], multipliers[1:][ranged] = result.y, result.z_u - result.z_l
        status = result.info.status.name
        message = status.removeprefix("PIQP_").replace("_", " ").lower()
        return Answer(_STATUS.get(status, "failed"), np.array(result.x), multipliers, message=message)
