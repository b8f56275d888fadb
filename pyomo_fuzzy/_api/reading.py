"""Reading a model within the time limit, and what is left to say if that passes first."""

import math
from typing import Any

from .._common.errors import FuzzyError, UnprovenWarning, warn
from .._common.names import NO_VALUES
from .._reader.analysis import Analysis, TooSlowToRead
from .._reader.components import the_objective
from .._results.decision import Decision
from .._results.end import Cut, End
from .._solvers.clock import Clock

_LEAST_READING = 1.0  # seconds, so that even the shortest time limit lets a faulty model get its error
_CAUSE = "time ran out while the model was read; give a longer time_limit"
UNREAD = f"Nothing is known: {_CAUSE}."


def read(model: Any, clock: Clock, with_stages: bool = False, quantities: list[Any] | None = None) -> Analysis | None:
    """None if time ran out."""
    try:
        return Analysis(model, with_stages, quantities, max(clock.left(searching=False), _LEAST_READING))
    except TooSlowToRead:
        return None


def read_or_refuse(model: Any, clock: Clock) -> Analysis:
    """For a question that has no unproven answer."""
    if (analysis := read(model, clock)) is None:
        raise FuzzyError(f"Time ran out while model '{model.name}' was read. Give a longer time_limit.")
    return analysis


def name_and_sense(model: Any) -> tuple[str, str]:
    objective = the_objective(model)
    return objective.name, "minimize" if objective.is_minimizing() else "maximize"


def unread_cuts(keys: list[tuple[float, float]], sense: str) -> list[Cut]:
    lower, upper = (End(math.nan, bound, "unproven", _CAUSE) for bound in (-math.inf, math.inf))
    return [Cut(*key, lower, upper, sense) for key in keys]


def unread_decisions(model: Any, method: str, levels: list[float | None]) -> list[Decision]:
    warn(f"The plan is not proven ({_CAUSE}).", UnprovenWarning)
    bound = 0.0 if method == "regret" else -math.inf if name_and_sense(model)[1] == "minimize" else math.inf
    return [Decision(method, "unproven", level, math.nan, _CAUSE, NO_VALUES, None, bound) for level in levels]
