"""Ipopt through cyipopt, with exact sparse derivatives. It is local, so it proves convex problems only."""

from collections.abc import Mapping
from typing import Any

import cyipopt
import numpy as np

from .._program.problem import Pattern, Problem
from .._program.terms import Terms
from .base import ONE_AT_A_TIME, Answer, Backend, Kind, resting_point, starting_point
from .clock import Clock
from .expressions import second_derivatives

_STATUS: dict[int, Any] = {0: "optimal", 1: "optimal", 2: "infeasible", 4: "unbounded", 5: "stopped"}
_USUAL = {"print_level": 0, "sb": "yes", "tol": 1e-10, "bound_relax_factor": 0.0}
_AGAIN = {"mu_strategy": "adaptive", "nlp_scaling_method": "none"}


class Ipopt(Backend):
    name = "cyipopt"
    turn = ONE_AT_A_TIME

    def __init__(self, options: Mapping[str, Any] | None, start: np.ndarray) -> None:
        super().__init__(options)
        self._start = start
        self._second: tuple[Pattern, np.ndarray, np.ndarray, Terms] | None = None

    def takes(self, kind: Kind) -> bool:
        return not (kind.integer or kind.sos)

    def solve(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        if self._second is None or self._second[0] is not problem.pattern:
            self._second = problem.pattern, *second_derivatives(problem.pattern)
        callbacks = _Callbacks(problem, clock, *self._second[1:])
        # Row 0 goes in as a free constraint too, so that Ipopt's rows are ours and there is always one.
        limits = problem.row_low, problem.row_high
        ipopt = cyipopt.Problem(len(problem.low), len(limits[0]), callbacks, problem.low, problem.high, *limits)
        for key, value in {**_USUAL, **(_AGAIN if again else {}), **self.options}.items():
            try:
                ipopt.add_option(key, value)
            except TypeError:
                raise self.bad_option(key) from None
        x, info = ipopt.solve(
            resting_point(problem, np.nan_to_num(starting_point(problem, self._start), nan=float(again)))
        )
        multipliers = np.append(1.0, info["mult_g"][1:])
        return Answer(_STATUS.get(info["status"], "failed"), x, multipliers, message=info["status_msg"].decode())


class _Callbacks:
    """The methods that cyipopt calls. Ipopt adds up values that share a place."""

    def __init__(self, problem: Problem, clock: Clock, row: np.ndarray, column: np.ndarray, terms: Terms) -> None:
        self._problem, self._pattern, self._clock, self._curves = problem, problem.pattern, clock, terms
        self._hessian_places = np.append(self._pattern.q_j, row), np.append(self._pattern.q_i, column)
        self._in_rows = self._pattern.jacobian[0] > 0

    def objective(self, x: np.ndarray) -> float:
        return self._problem.rows(x)[0][0]

    def gradient(self, x: np.ndarray) -> np.ndarray:
        own = ~self._in_rows
        return np.bincount(self._pattern.jacobian[1][own], self._problem.jacobian(x)[own], len(x)).astype(float)

    def constraints(self, x: np.ndarray) -> np.ndarray:
        return np.append(0.0, self._problem.rows(x)[0][1:])

    def jacobianstructure(self) -> tuple[np.ndarray, np.ndarray]:
        return _padded(self._pattern.jacobian[0]), _padded(self._pattern.jacobian[1])

    def jacobian(self, x: np.ndarray) -> np.ndarray:
        return _padded(np.where(self._in_rows, self._problem.jacobian(x), 0.0))

    def hessianstructure(self) -> tuple[np.ndarray, np.ndarray]:
        return _padded(self._hessian_places[0]), _padded(self._hessian_places[1])

    def hessian(self, x: np.ndarray, multipliers: np.ndarray, objective_factor: float) -> np.ndarray:
        problem, pattern, weight = self._problem, self._pattern, np.append(objective_factor, multipliers[1:])
        quadratic = weight[pattern.q_row] * problem.quadratic * np.where(pattern.q_i == pattern.q_j, 2, 1)
        curve_weight = (weight[pattern.curves.row] * problem.curve_weight)[self._curves.row]
        return _padded(np.append(quadratic, curve_weight * self._curves.values(x, problem.p)))

    def intermediate(self, *progress: Any) -> bool:
        return self._clock.left(searching=False) > 0


def _padded(array: np.ndarray) -> np.ndarray:
    """One more place, which holds zero: cyipopt takes an empty structure for a dense one."""
    return np.append(array, 0)
