"""The least level from which every scenario has a plan. Cuts nest, so halving finds it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .._bounds.found import Found
from .._solvers.clock import Clock
from .sweep import Sweep

STEPS = 10**6  # levels are found to six decimals
NEAR = 10  # steps within which a solver's tolerance may decide

SweepAt = Callable[[float, Clock], Sweep]  # of the worst end at one level, in a program with no objective


class SafeLevel(NamedTuple):
    """In steps. `failure` is a scenario with no plan at the step `unsafe`, unless that is -1."""

    safe: int
    unsafe: int
    failure: Found | None


def safe_level(sweep_at: SweepAt, safe: int, clock: Clock, precision: int = 1) -> SafeLevel:
    """`safe` is a step that is known to be so.

    A search finds a failure far sooner than a proof shows that there is none. So the first halving only searches, and
    one proof confirms where it ends. If that fails, a second halving proves every step.
    """
    known = SafeLevel(safe, -1, None)

    def is_safe(step: int, prove: bool) -> bool:
        nonlocal known
        sweep = sweep_at(step / STEPS, share := clock.share(0.5 if prove else 0.1))
        sweep.run(share, name_conflicts=False, prove=prove)
        (found,) = sweep.ends[True]
        if found.status == "optimal":
            known = known._replace(safe=step)
        elif found.status == "infeasible":
            known = known._replace(unsafe=step, failure=found)
        return found.status == "optimal" if prove else found.value < math.inf

    def halve(prove: bool) -> int:
        low, high = known.unsafe, known.safe
        while high - low > (precision if prove else 1) and clock.left(searching=False):
            step = 0 if low < 0 else (low + high) // 2
            low, high = (low, step) if is_safe(step, prove) else (step, high)
        return high

    guess = halve(prove=False)
    guess += precision - 1 if guess else 0  # clear of the steps at which a tolerance decides
    if guess < known.safe - (precision - 1) * bool(guess) and not is_safe(guess, prove=True):
        halve(prove=True)
    return known
