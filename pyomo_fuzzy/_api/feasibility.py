"""The level from which every scenario has a plan."""

from typing import Any

from .._bounds.found import Found
from .._bounds.monotony import Monotony
from .._common.errors import FuzzyError, UnprovenWarning, warn
from .._ends.job import Job
from .._ends.sweep import Sweep
from .._program.feasibility import without_objective
from .._reader.analysis import Analysis
from .._solvers.clock import Clock
from .session import make_clock, make_end

_STEPS = 10**6  # levels are found to six decimals
_SOLVES = 22


def feasibility_level(model: Any, *, time_limit: float | None = None) -> float:
    """The least level from which every scenario has a plan, to 1e-6 and on the safe side.

    It is 0 if all scenarios have one. If some scenario has none even at level 1, the error names the conflict.
    """
    clock, analysis = make_clock(time_limit, _SOLVES), Analysis(model)
    analysis.warn()
    program = without_objective(analysis.program)

    def worst(step: int, clock: Clock) -> Found:
        key = step / _STEPS, step / _STEPS
        sweep = Sweep(Job(Monotony(program, analysis.widest_scenarios([key]), clock), analysis.family), [key], (True,))
        sweep.run(clock, name_conflicts=step == _STEPS)
        return sweep.ends[True][0]

    core = worst(_STEPS, clock.share(0.3))
    if core.status == "infeasible":
        raise FuzzyError(f"No level will do. Even at level 1, {make_end(analysis, core).message}. Loosen one of them.")
    if not core.exact:
        raise FuzzyError(f"Even level 1 is not shown to be feasible ({core.message}). Give a longer time_limit.")
    unsafe, safe, known_unsafe, step = -1, _STEPS, -1, 0
    while safe - unsafe > 1 and clock.left(searching=False):
        found = worst(step, clock.share(0.25))
        unsafe, safe = (unsafe, step) if found.status == "optimal" else (step, safe)
        known_unsafe = step if found.status == "infeasible" else known_unsafe
        step = (unsafe + safe) // 2
    if safe - known_unsafe > 10:
        warn(
            f"Every scenario has a plan from level {safe / _STEPS:g}, but the least such level may be as low as "
            f"{max(known_unsafe, 0) / _STEPS:g}. Give a longer time_limit.",
            UnprovenWarning,
        )
    return safe / _STEPS
