"""Any other Pyomo solver, given a plain model that is built from the arrays."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from .._program.problem import Problem
from . import plain_model
from .base import ONE_AT_A_TIME, Answer, Backend, Kind
from .clock import Clock
from .families import family_of
from .harmless import caveat
from .interfaces import HARMLESS_SETTINGS, Interface, Reply
from .polish import polished
from .quiet import quiet_pyomo

_STATUS: dict[str, Any] = {
    **dict.fromkeys(("optimal", "globallyOptimal", "locallyOptimal", "convergenceCriteriaSatisfied"), "optimal"),
    **dict.fromkeys(("infeasible", "provenInfeasible"), "infeasible"),
    **dict.fromkeys(("maxTimeLimit", "maxIterations", "maxEvaluations", "iterationLimit", "feasible"), "stopped"),
    "interrupted": "stopped",
    "unbounded": "unbounded",
}
_INFINITY = 1e20  # solvers write a missing bound as a number at least this large


class Foreign(Backend):
    turn = ONE_AT_A_TIME

    def __init__(self, interface: Interface, options: Mapping[str, Any] | None, start: np.ndarray, name: str) -> None:
        super().__init__(options)
        self.name, self._interface, self._start = name, interface, start
        self._family = family = family_of(interface.solver)
        self._given, self._settings = {**interface.own_options(), **self.options}, interface.settings()
        if family.proves != "none":
            self.caveat = caveat(family.harmless.others(self._given) + HARMLESS_SETTINGS.others(self._settings))
        self._last = Answer("failed")

    def takes(self, kind: Kind) -> bool:
        if self._family.linear_only and kind.quadratic:
            return False
        return not kind.sos or self._family.takes_sos or self._interface.declares_sos()

    def searches(self, kind: Kind) -> bool:
        """For a convex continuous problem, multipliers are the better proof, and only SCIP has none."""
        if self.caveat or self._family.proves == "none":
            return False
        if self._family.proves == "all":
            return True
        return not kind.easy and (kind.convex if self._family.proves == "convex" else not kind.quadratic)

    def solve(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        """A second try follows only a plan that was called optimal, and sharpens it."""
        ours = {**self._family.options, **({} if kind.easy else self._family.searching)}
        if not again:
            self._last = self._solve(problem, kind, clock, ours)
            return self._last
        if self._last.status != "optimal" or self._last.x is None or problem.curve_weight.any():
            return Answer("failed")
        if kind.easy and kind.quadratic:
            return polished(problem, self._last.x, clock)
        if self._family.tighter:
            return self._solve(problem, kind, clock, {**ours, **self._family.tighter})
        return Answer("failed")

    def _solve(self, problem: Problem, kind: Kind, clock: Clock, ours: Mapping[str, Any]) -> Answer:
        # Gurobi can fail over the multipliers of quadratic rows, and CPLEX gives none. Polishing finds them.
        by_polish = self._family.proves == "convex" and kind.nonlinear and not problem.curve_weight.any()
        duals = kind.easy and not self.searches(kind) and not by_polish
        model = plain_model.build(problem, self._start, duals)
        options, seconds = self._options(ours, clock.left(searching=not kind.easy))
        try:
            with quiet_pyomo() as log:
                reply = self._interface.solve(model, options, seconds)
                answer = self._claim(reply, problem)
        except Exception as error:  # a solver interface may raise anything
            return self._failure(error, log.getvalue(), model)
        if reply.has_plan:
            answer.x = plain_model.plan(model, problem)
        if duals:
            answer.multipliers = plain_model.multipliers(model, problem)
        return answer

    def _options(self, ours: Mapping[str, Any], seconds: float) -> tuple[dict[str, Any], float | None]:
        """Our options, unless the user has set them under any name. Of the time limits, the shortest holds."""
        family = self._family
        taken = {_plain(family.synonyms.get(name, name)) for name in (*self._given, *self._settings)}
        options = {name: value for name, value in ours.items() if _plain(name) not in taken} | self._given
        seconds = min(seconds, self._settings.get("time_limit", math.inf))
        limits = [name for name in self._given if _plain(family.synonyms.get(name, name)) == _plain(family.time_limit)]
        for name in limits:
            with suppress(TypeError, ValueError):  # the solver will say what is wrong with it
                seconds = options[name] = min(seconds, float(options[name]))
        if seconds > 1e9:
            return options, None
        seconds = max(seconds, 0.01)  # to some solvers, zero is no limit
        if family.time_limit and not limits:
            options[family.time_limit] = seconds
        return options, seconds

    def _claim(self, reply: Reply, problem: Problem) -> Answer:
        """The status and the bound that the reply supports."""
        family, bound = self._family, reply.bound
        answer = Answer(_STATUS.get(reply.condition, "failed"), message=reply.condition)
        if answer.status == "unbounded" and problem.discrete and family.proves != "all":
            # These solvers say so of a model that only its integers or its SOS constraints keep bounded.
            return Answer("failed", message="the model is unbounded without its integers and SOS constraints")
        if answer.status in ("infeasible", "unbounded"):
            return answer
        if family.search is not None and (search := family.search(self._interface.solver)):
            bound, answer.status = search.bound, "stopped" if search.stopped else answer.status
        if not family.reports_bound:
            bound = reply.value if answer.status == "optimal" else None
        # Beyond quadratic terms, some interfaces solve locally, and one leaves the terms out.
        holds = answer.status != "failed" and (family.proves == "all" or not problem.curve_weight.any())
        if holds and isinstance(bound, int | float) and abs(bound) < _INFINITY:
            answer.bound = float(bound + problem.constant[0])
        return answer

    def _failure(self, error: Exception, log: str, model: Any) -> Answer:
        if self._family.too_large and re.search(self._family.too_large, f"{error} {log}"):
            raise FuzzyError(
                f"Solver '{self.name}' has a size-limited licence, which does not cover this model of "
                f"{len(model.x):,} variables and {len(model.rows):,} constraints. Get a full licence, or leave out "
                "solver=: the default solvers have no limit."
            ) from error
        said = " ".join(log.split())[-200:]
        return Answer("failed", message=f"{type(error).__name__}: {error}" + (f" ({said})" if said else ""))


def _plain(name: Any) -> str:
    """Gurobi and Xpress take names in any case, and Gurobi ignores underscores."""
    return str(name).lower().replace("_", "")
