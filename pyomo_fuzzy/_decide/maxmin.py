"""The max-min methods: the greatest level at which the rows are possible and the objective is near enough a goal."""

import math
from dataclasses import replace
from numbers import Real
from typing import Any

from .._common.errors import FuzzyError
from .._program.tolerances import EXACT
from .._solvers.engine import Outcome
from .crisp import Workbench
from .possibility import possibility

Choice = tuple[Outcome, float | None]  # with its level


class _Optima:
    """The optimum of the possibility model at each level. It only gets worse as the level rises."""

    def __init__(self, bench: Workbench, objective: str) -> None:
        if objective == "pessimistic":
            raise FuzzyError("A max-min method has no pessimistic objective. Give 'expected' or 'optimistic'.")
        self._bench, self._objective = bench, objective
        self.solved: dict[float, Outcome] = {}

    def at(self, level: float) -> Outcome:
        if level not in self.solved:
            recipe = possibility(self._bench.analysis, level, self._objective)
            self.solved[level] = self._bench.solve(recipe, self._bench.clock.share(0.2))[0]
        return self.solved[level]

    def greatest(self, goal: float, tolerance: float) -> Choice:
        """`goal` is for the program, which minimises."""
        from scipy.optimize import brentq

        slack, vast = EXACT / 10 * max(abs(goal), self.at(0.0).unit), 1e3 * (abs(goal) + tolerance + 1)

        def miss(level: float) -> float:
            distance = self.at(level).value - goal - (1 - level) * tolerance - slack
            return vast if math.isnan(distance) else min(max(distance, -vast), vast)

        if miss(0.0) > 0:
            loosest = self.at(0.0)
            if loosest.status != "optimal":
                return loosest, None
            reach = f"even at level 0 the objective is at best {self._bench.analysis.worth * loosest.value:g}"
            return Outcome("infeasible", math.inf, message=f"the goal is out of reach: {reach}"), None
        if miss(1.0) > 0:
            brentq(miss, 0.0, 1.0, xtol=1e-8, maxiter=200, disp=False)
        level = max(level for level in self.solved if miss(level) <= 0)
        # The slack is for a flat optimum that equals the goal. Where it is not flat, it only overstates the level.
        slack = 0.0
        if 0 < level < 1 and miss(level) > 0 and miss(near := max(level - 1e-3, 0.0)) < -1e-3 * EXACT * abs(goal):
            brentq(miss, near, level, xtol=1e-9, maxiter=200, disp=False)
            level = max(level for level in self.solved if miss(level) <= 0)
        if doubt := next((each for each in self.solved.values() if not each.proven), None):
            return replace(self.at(level), status="unproven", message=doubt.message), level
        return self.at(level), level


def zimmermann(bench: Workbench, goal: float, tolerance: float = 0.0, objective: str = "expected") -> Choice:
    if _number(tolerance, "tolerance") < 0:
        raise FuzzyError(
            f"tolerance = {tolerance!r} is negative. Give how far the objective may fall short of the goal."
        )
    worth = bench.analysis.worth
    return _Optima(bench, objective).greatest(_number(goal, "goal") / worth, float(tolerance) / abs(worth))


def werners(bench: Workbench, objective: str = "expected") -> Choice:
    optima = _Optima(bench, objective)
    loose, strict = optima.at(0.0), optima.at(1.0)
    if not math.isfinite(loose.value) or math.isnan(strict.value):
        return strict if math.isfinite(loose.value) else loose, None
    if math.isinf(strict.value):
        raise FuzzyError("Werners' method needs a plan at level 1, and there is none. Use 'tanaka' or 'zimmermann'.")
    return optima.greatest(loose.value, max(strict.value - loose.value, 0.0))


def tanaka(bench: Workbench, objective: str = "expected") -> Choice:
    optima = _Optima(bench, objective)
    loose = optima.at(0.0)
    return optima.greatest(loose.value, abs(loose.value)) if math.isfinite(loose.value) else (loose, None)


def _number(given: Any, name: str) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not math.isfinite(given):
        raise FuzzyError(f"{name} = {given!r} is not a finite number. Give one in the objective's units.")
    return float(given)
