"""The scenarios of one program that are solved already, so that no end solves one again."""

from dataclasses import replace

import numpy as np

from .._program.problem import Problem
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.tolerances import JUMP
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .._solvers.outcome import Outcome
from .found import Found
from .reuse import Reuse
from .tangent import lagrangian_slope

_BATCH = 2000
_REMEMBERED = 4_000_000  # numbers


def _key(p: np.ndarray) -> int:
    """A sample of a long scenario is enough, as a match is confirmed."""
    return hash(p[:: len(p) // 4096 + 1].tobytes())


class Solved:
    """Two threads may share it: each step on the dict is atomic, and at worst both solve one scenario."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.reuse: dict[Engine, Reuse] = {}  # what spares an engine some of its solves
        self._outcomes: dict[int, tuple[np.ndarray, Outcome]] = {}

    def solve(self, p: np.ndarray, engine: Engine, clock: Clock) -> Outcome:
        key, program = _key(p), self.program
        if (known := self._outcomes.get(key)) and (known[0] == p).all():
            return known[1]
        problem, reuse = program.at(p), self.reuse.get(engine)
        if reuse is None or (outcome := reuse.optimum(problem, clock)) is None:
            outcome = engine.solve(problem, clock)
            if reuse is not None:
                reuse.add(problem, outcome)
        if not outcome.stopped:
            if len(self._outcomes) * (len(p) + program.n_columns + program.n_rows) > _REMEMBERED:
                self._outcomes.clear()
            self._outcomes[key] = p, outcome
        return outcome

    def within(self, scenarios: Scenarios, p: np.ndarray, engine: Engine, clock: Clock) -> Outcome:
        """The value of a scenario that lies in this set."""
        return self.solve(p, engine, clock)

    def slope(self, found: Found, p: np.ndarray, outcome: Outcome, engine: Engine, clock: Clock) -> np.ndarray:
        """Which way each entry moves a scenario's value. `found` is what is known of the end."""
        return lagrangian_slope(self.program, p, outcome.x, outcome.weights, engine, clock)

    def known(self, scenarios: Scenarios) -> Found | None:
        """What the work on other ends has shown of the best end of this set."""
        return None

    def solve_together(self, scenarios: np.ndarray, engine: Engine, clock: Clock) -> list[Outcome | None]:
        """The optimum of each row, or None where a batch does not prove it. Equal scenarios get the same."""
        program, places = self.program, dict[bytes, int]()
        place = [places.setdefault(p.tobytes(), len(places)) for p in scenarios]
        distinct, outcomes = scenarios[np.unique(place, return_index=True)[1]], []
        for start in range(0, len(distinct), _BATCH):
            part = distinct[start : start + _BATCH]
            outcomes += engine.solve_batch(program.at(part[0]), program.slots(part), clock)
        return [outcomes[k] for k in place]


def is_at_jump(problem: Problem, outcome: Outcome, engine: Engine, clock: Clock) -> bool:
    """Whether a much better plan misses this scenario only by a tolerance, so that solvers would disagree."""
    if outcome.x is not None and engine.kind(problem).easy:
        return False
    x = np.clip(1.0, problem.low, problem.high) if outcome.x is None else outcome.x
    slack = 1.5 * np.nan_to_num(problem.room(x), posinf=0.0)
    loose = replace(problem, row_low=problem.row_low - slack, row_high=problem.row_high + slack)
    size = np.nan_to_num(problem.rows(x)[1][0], posinf=0.0)
    return engine.solve(loose, clock).value < outcome.value - JUMP * (size + outcome.unit)
