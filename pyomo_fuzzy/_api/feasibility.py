"""The level from which every scenario has a plan."""

from typing import Any

from .._bounds.monotony import Monotony
from .._common.errors import FuzzyError, UnprovenWarning, warn
from .._ends.job import Job
from .._ends.safe_level import NEAR, STEPS, safe_level
from .._ends.sweep import Sweep
from .._program.feasibility import without_objective
from .._solvers.clock import Clock
from .reading import read_or_refuse
from .session import make_clock, make_end

_SOLVES = 22


def feasibility_level(model: Any, *, time_limit: float | None = None) -> float:
    """The least level from which every scenario has a plan, to 1e-6 and on the safe side.

    It is 0 if all scenarios have one. If some scenario has none even at level 1, the error names the conflict.
    """
    clock = make_clock(time_limit, _SOLVES)
    analysis = read_or_refuse(model, clock)
    analysis.warn()
    program = without_objective(analysis.program)

    def sweep_at(level: float, clock: Clock) -> Sweep:
        monotony = Monotony(program, analysis.widest_scenarios([(level, level)]), clock)
        return Sweep(Job(monotony, analysis.family, links=analysis.links), [(level, level)], (True,))

    sweep = sweep_at(1.0, share := clock.share(0.3))
    sweep.run(share)
    (core,) = sweep.ends[True]
    if core.status == "infeasible":
        raise FuzzyError(f"No level will do. Even at level 1, {make_end(analysis, core).message}. Loosen one of them.")
    if not core.exact:
        raise FuzzyError(f"Even level 1 is not shown to be feasible ({core.message}). Give a longer time_limit.")
    safe, unsafe, _ = safe_level(sweep_at, STEPS, clock)
    if safe - unsafe > NEAR:
        warn(
            f"Every scenario has a plan from level {safe / STEPS:g}, but the least such level may be as low as "
            f"{max(unsafe, 0) / STEPS:g}. Give a longer time_limit.",
            UnprovenWarning,
        )
    return safe / STEPS
