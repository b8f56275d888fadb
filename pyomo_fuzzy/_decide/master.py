"""The master problem of a two-stage plan: one first stage, and a second stage of its own for each known scenario."""

from dataclasses import replace

import numpy as np

from .._program.builder import Builder
from .._program.copies import add_ceiling, add_copy
from .._program.directions import Sides, directions
from .._program.held import rows_with
from .._program.joint import Joint
from .._program.program import Program
from .._program.propagation import implied_bounds
from .._program.scenarios import Scenarios
from .._program.structure import Structure
from .._program.terms import Terms
from .._solvers.clock import Clock
from .._solvers.engine import Engine, Outcome

FAR = 1e4


class Master:
    """Its first columns are those of the program at the peaks. `varies` marks the rows that differ by scenario."""

    def __init__(self, program: Program, waits: np.ndarray, peaks: np.ndarray) -> None:
        self._program, self._peaks, self._builder = program, peaks, Builder(program.terms.graph)
        self._builder.zero, self._shared = program.zero, np.where(waits, -1, np.arange(len(waits)))
        self.varies = rows_with(program, waits) | (np.bincount(program.uses.row, minlength=program.n_rows) > 0)
        first = add_copy(self._builder, program, peaks, np.zeros(0, int))
        self._objectives, self._rows = {peaks.tobytes(): first.objective}, [first.rows]
        self._known: set[tuple[bytes, int | None]] = set()

    def ceiling(self, weight: float) -> int:
        """A new column of the objective, for the worst of some scenarios."""
        (column,) = self._builder.columns(1, -np.inf)
        self._builder.add(0, weight, column)
        return int(column)

    def add_scenario(self, p: np.ndarray, ceiling: int | None, less: float = 0.0) -> bool:
        """It must have a plan, whose objective is at most the ceiling plus `less`. Returns whether that is new."""
        key = p.tobytes()
        if (key, ceiling) in self._known or (ceiling is None and key in self._objectives):
            return False
        self._known.add((key, ceiling))
        if key not in self._objectives:
            copy = add_copy(self._builder, self._program, p, self._shared, self.varies)
            self._objectives[key] = copy.objective
            self._rows.append(copy.rows)
        if ceiling is not None:
            add_ceiling(self._builder, self._objectives[key], ceiling, less)
        return True

    def add_best(self, scenarios: Scenarios, weight: float) -> None:
        """The best of some scenarios is one more minimum, so the master chooses that scenario itself."""
        program = self._program
        plans = implied_bounds(program, scenarios.hull)
        slopes = program.uses.slopes.ranges(plans, scenarios.hull)
        scenarios = directions(program, slopes, Sides.of(program), scenarios).narrow(scenarios, worst=False)
        if scenarios.is_point:
            self.add_scenario(scenarios.low, None)
            objective: Terms = self._objectives[scenarios.low.tobytes()]
        else:
            joint = Joint(Structure(program, scenarios), plans).program
            wanted = np.append(self.varies, np.ones(joint.n_rows - program.n_rows, bool))
            objective = add_copy(self._builder, joint, scenarios.middle, self._shared, wanted).objective
        self._builder.extend(replace(objective, weight=weight * objective.weight))

    def solve(self, engine: Engine, clock: Clock) -> Outcome:
        """The plan has the program's columns, and a conflict its rows."""
        problem = self._builder.program().at(self._peaks)
        outcome = engine.solve(problem, clock)
        if outcome.status == "unbounded":  # a plan far out shows which scenario is missing
            outcome = engine.solve(problem.boxed(FAR), clock)
            outcome = replace(outcome, status="unproven", floor=-np.inf, message="the objective seems to have no limit")
        x = None if outcome.x is None else outcome.x[: self._program.n_columns]
        weights = None if outcome.weights is None else np.abs(np.append(outcome.weights, 0.0))[self._rows].sum(axis=0)
        return replace(outcome, x=x, weights=weights)
