"""Rows that cannot all hold, where no multipliers say which: integer and nonlinear conflicts."""

import numpy as np

from .._program.problem import Problem
from .._solvers.clock import Clock
from .._solvers.engine import Engine


def conflicting_rows(problem: Problem, clock: Clock) -> np.ndarray:
    """Drop runs of rows, ever shorter, while the rest has no plan. It is a conflict whenever time runs out."""
    kept, engine = np.arange(problem.pattern.n_rows) > 0, Engine()
    length = len(kept)
    while length > 1:
        length, rows = (length + 1) // 2, np.flatnonzero(kept)
        for start in range(0, len(rows), length):
            if not clock.left():
                return kept
            fewer = kept.copy()
            fewer[rows[start : start + length]] = False
            if engine.solve(problem.scaled(fewer * 1.0), clock.share(0.5)).status == "infeasible":
                kept = fewer
    return kept
