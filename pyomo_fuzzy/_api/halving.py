"""Finding the drivers that multipliers miss: solve for a whole group, and halve it if it matters.

Knowing a group narrows the cut at least as far as knowing any member, so one that cannot reach the first 15 is dropped.
"""

import heapq
from collections.abc import Callable
from itertools import count

import numpy as np

from .._results.plots.tornado import MOST_BARS
from .._solvers.clock import Clock
from .candidates import Candidates, Ends

_FEWEST_TURNS = 10  # one solve gets this part of the time, since most searches end long before their last solve


def halve(candidates: Candidates, solve: Callable[[np.ndarray, Clock], Ends], solves: int, clock: Clock) -> None:
    """Search `candidates.rest` with at most so many solves. `solve` gives the cut that is left if entries are known.

    The group that narrows the cut most for its size is split next, which leads straight down to a great driver among
    many small ones. A group is dropped once it cannot hold any of the drivers that are shown.
    """
    groups: list[
        tuple[float, int, float, np.ndarray]
    ] = []  # a heap of (-narrowing a member, arrival, narrowing, group)
    parts, arrivals = [candidates.rest], count()
    while parts:
        for part in parts:
            if not (solves and clock.left()):
                return
            ends = solve(candidates.entries_of(part), clock.share(1 / min(solves, _FEWEST_TURNS)))
            narrowing, solves = candidates.learn(part, ends), solves - 1
            if len(part) > 1 and narrowing > 0:
                heapq.heappush(groups, (-narrowing / len(part), next(arrivals), narrowing, part))
        to_beat = candidates.to_beat(MOST_BARS)
        groups = sorted(each for each in groups if each[2] > to_beat)
        if not groups:
            return
        # Halving can take two solves a member, so once there is one for each, they are solved singly.
        singly = sum(len(each[3]) for each in groups) <= solves
        group = heapq.heappop(groups)[3]
        parts = np.array_split(group, len(group) if singly else 2)
