"""What a plan does in one scenario. It holds arrays and names, and no model."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from .._common.errors import FuzzyError, listing, warn
from .._common.names import Values
from .._program.program import Program
from .._reader.analysis import Analysis, named_plan
from .._solvers.check import Point
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .view import View

_SECONDS = 30.0


class Response:
    """`x` has the columns of `view`, if there is one. With a `second` stage, that is solved in each scenario."""

    def __init__(
        self, analysis: Analysis, x: np.ndarray, view: View | None = None, second: Program | None = None
    ) -> None:
        self._entries, self._peaks = analysis.entries, analysis.shapes.peaks()
        self._layout, self._units = analysis.plan_layout, analysis.units
        self._support = analysis.shapes.cut(0.0)
        self.x, self._second = x, second
        self._followers, self.sees = view and view.followers, view.sees if view else {}
        self._program = analysis.program if view else None

    def __call__(self, scenario: Mapping[Any, Any]) -> Values:
        p = self._scenario(scenario)
        x = self.columns_at(p, Clock(budget=_SECONDS))
        if x is None:
            raise FuzzyError(
                "In this scenario the waiting variables cannot meet the constraints. Give a scenario of the cut for "
                "which the plan was made, or make one for a higher level."
            )
        if self.sees and self._program and not _is_plan(self._program, x, p):
            warn("In this scenario the rules of the plan break a constraint or a bound.")
        return named_plan(self._layout, self._units, x)

    def columns_at(self, p: np.ndarray, clock: Clock) -> np.ndarray | None:
        if self._second is not None:
            return Engine().solve(self._second.at(p), clock).x
        return self.x if self._followers is None else self._followers.plan_at(self.x, p)

    def has_rules_for(self, analysis: Analysis) -> bool:
        """Whether its affine rules mean the same in that analysis: it has the same names, numbers and marks."""
        (names, columns, _), marks = analysis.plan_layout, analysis.stages
        ours = (self._layout[1], self._peaks, *self._support, self._units.origin, self._units.unit)
        support = analysis.shapes.cut(0.0)
        theirs = (columns, analysis.shapes.peaks(), *support, analysis.units.origin, analysis.units.unit)
        if not (
            self.sees and names.components == self._layout[0].components and all(map(np.array_equal, ours, theirs))
        ):
            return False
        allowed = marks.sees | dict.fromkeys(marks.circular)
        return self._entries.components == analysis.entries.components and all(
            k in allowed and (allowed[k] is None or np.isin(seen, allowed[k]).all())  # type: ignore[arg-type]
            for k, seen in self.sees.items()
        )

    def _scenario(self, given: Any) -> np.ndarray:
        if not isinstance(given, Mapping):
            raise FuzzyError(f"at got {given!r:.60}. Give a dict of entries and values, such as {{'demand[1]': 120}}.")
        p, place = self._peaks.copy(), self._entries.position
        named = {key if isinstance(key, str) else str(getattr(key, "name", key)): each for key, each in given.items()}
        if unknown := [name for name in named if name not in place]:
            raise FuzzyError(f"The model has no entry {listing(unknown)}. Name each one as in 'demand[1]'.")
        for name, value in named.items():
            if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
                raise FuzzyError(f"The scenario has {value!r:.40} for '{name}'. Give a finite number.")
            low, high = (end[place[name]] for end in self._support)
            if low == high != value:
                raise FuzzyError(f"'{name}' is crisp, so it can only be {low:g}. Make it fuzzy, and decide again.")
            p[place[name]] = value
        return p


def _is_plan(program: Program, x: np.ndarray, p: np.ndarray) -> bool:
    point = Point(program.at(p), x.copy())
    return point.is_feasible() and bool(np.allclose(point.x, x, rtol=1e-6, atol=1e-6))
