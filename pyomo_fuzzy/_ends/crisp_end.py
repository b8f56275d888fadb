"""The end of a monotone cut: one crisp solve."""

import numpy as np

from .._bounds.found import Found
from .._program.program import Program
from .._solvers.clock import Clock
from .._solvers.engine import Engine, Outcome

Solved = dict[int, tuple[np.ndarray, Outcome]]
_BATCH = 2000
_REMEMBERED = 4_000_000  # numbers held for scenarios already solved


def _key(p: np.ndarray) -> int:
    return hash(p[:: len(p) // 512 + 1].tobytes())


def solve_ahead(program: Program, scenarios: list[np.ndarray], engine: Engine, solved: Solved, clock: Clock) -> None:
    """Solve in batches what can be, so that the ends find their outcomes waiting."""
    new = list({_key(p): p for p in scenarios}.values())
    for start in range(0, len(new), _BATCH):
        part = new[start : start + _BATCH]
        outcomes = engine.solve_batch(program.at(part[0]), program.slots(np.array(part)), clock)
        solved.update((_key(p), (p, outcome)) for p, outcome in zip(part, outcomes, strict=True) if outcome)


class CrispEnd:
    """`solved` is shared among ends, so that equal scenarios are solved once."""

    def __init__(self, program: Program, p: np.ndarray, worst: bool, engine: Engine, solved: Solved) -> None:
        self._program, self._p, self._engine, self._solved = program, p, engine, solved
        self.found, self._allowed = Found.nothing(worst), 0.0

    def adopt(self, known: Found) -> None:
        self.found = self.found.adopting(known)

    def explore(self, clock: Clock, hint: np.ndarray | None) -> None:
        p, known, self._allowed = self._p, self.found, clock.left()
        key = _key(p)
        if (solved := self._solved.get(key)) and np.array_equal(solved[0], p):
            outcome = solved[1]
        elif not (outcome := self._engine.solve(self._program.at(p), clock)).stopped:
            if len(self._solved) * (len(p) + self._program.n_columns) > _REMEMBERED:
                self._solved.clear()
            self._solved[key] = p, outcome
        self.found = Found.at(known.worst, p, outcome, is_end=True)
        if not self.found.exact:
            self.adopt(known)
            self.found.stopped, self.found.message = outcome.stopped, outcome.message

    def prove(self, clock: Clock) -> None:
        """A solver starts afresh, so a second try is worth it only with much more time."""
        if clock.left() > 1.5 * self._allowed:
            self.explore(clock, None)
