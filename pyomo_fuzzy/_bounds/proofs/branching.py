"""branching: split the scenarios, and bound each part by the other proofs.

Conditions. The end is the worst. Each part meets the conditions of the proof that bounds it.

Argument. Every scenario lies in some part, so the greatest bound of any part is a bound. An entry of which only the
two ends matter (`corners.py`) is split into those two ends, and any other into two ranges. Where a function of
the entry jumps, the ranges end just short of the jump, and its own place is a third part (`_program/pieces.py`).

The part with the greatest bound is split next. The gap closes unless the optimum jumps.
"""

import heapq
import math
from collections.abc import Sequence
from itertools import count

import numpy as np

from ..._program.pieces import pieces
from ..._solvers.clock import Clock
from ..proof import Claim, Method, Pose
from ..question import Question

_NARROWEST = 1e-9  # of an entry's cut


class Branching(Method):
    name = "branching"
    with_links = True
    resumes = True
    brief = False

    def __init__(self, others: Sequence[Method], pose: Pose) -> None:
        super().__init__(others, pose)
        self._waiting: list[tuple[float, int, Question]] = []  # a heap of (-bound, order of arrival, part)
        self._arrivals, self._started = count(), False
        self._closed = -math.inf  # the greatest bound of a part that is not split further

    def holds(self, question: Question) -> bool:
        return question.worst

    def pays(self, question: Question) -> bool:
        return not question.depth and question.bound > -math.inf

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials = question.trials
        if not self._started:
            self._started = True
            self._split(question)
        while self._waiting and clock.left() and not (question.settled or self._is_done(question)):
            part = heapq.heappop(self._waiting)[2]
            for method in self.others:
                method.offer(part, clock)
                if part.scenarios.is_point:  # the first method solves it, and none can add to that
                    break
            if trials.settles(part.bound):
                self._closed = max(self._closed, part.bound)
            elif clock.left():
                self._split(part)
            else:
                self._wait(part)
            self.report(question, max(self._closed, self._greatest_waiting))
        jumps = trials.jump > trials.found.value
        doubt = "the optimum jumps here, so the end is approached but not reached" if jumps else ""
        return Claim(max(self._closed, self._greatest_waiting), doubt=doubt)

    @property
    def _greatest_waiting(self) -> float:
        return -self._waiting[0][0] if self._waiting else -math.inf

    def _is_done(self, question: Question) -> bool:
        """Whether the parts that wait could lower the bound no further, or only into a jump."""
        greatest = self._greatest_waiting
        return question.trials.settles(greatest) or greatest <= max(self._closed, question.trials.jump)

    def _wait(self, part: Question) -> None:
        heapq.heappush(self._waiting, (-part.bound, next(self._arrivals), part))

    def _split(self, part: Question) -> None:
        scenarios, (k, into_ends) = part.scenarios, _entry_to_split(part)
        if k is None:
            self._closed = max(self._closed, part.bound)
            return
        low, high, near = scenarios.low[k], scenarios.high[k], part.leads.near[k]
        # A split at the most promising scenario makes it a corner of both halves, where a policy is sharpest.
        at = near if abs(near - scenarios.middle[k]) < (high - low) / 4 else scenarios.middle[k]
        if scenarios.links is not None and scenarios.links.marking(scenarios.links.in_budget)[k]:
            # Beyond the edges of the core, a budget is linear.
            at = next((edge[k] for edge in scenarios.links.core if low < edge[k] < high), at)
        ranges = pieces(part.program.terms.graph, part.structure.jumps, scenarios, k) or [(low, at), (at, high)]
        for ends in [(low, low), (high, high)] if into_ends else ranges:
            if inner := scenarios.within(scenarios.with_range(k, *ends)):
                self._wait(part.part(inner))


def _entry_to_split(part: Question) -> tuple[int | None, bool]:
    """(the entry that most promises to close the gap, whether its two ends suffice). None if all are too narrow."""
    scenarios, whole, leads = part.scenarios, part.whole, part.leads
    width = np.divide(scenarios.width, whole.scenarios.width, out=np.zeros(len(scenarios.low)), where=scenarios.open)
    gap = part.bound - part.trials.found.value
    influence = leads.influence / max(leads.influence.max(), gap if math.isfinite(gap) else 0.0, 1e-300)
    # Width alone counts too, and decides where no influence accounts for the gap.
    score = (influence + 0.03 * width) * (width > _NARROWEST)
    score *= np.where((scenarios.low < leads.near) & (leads.near < scenarios.high), 3.0, 1.0)
    at_ends, shared = part.at_ends, scenarios.open & ~whole.structure.in_one_row
    if whole.structure.easy and shared.any():  # the counterpart is exact in the entries that are not shared
        at_ends = at_ends & shared
        if not part.expansion.affordable(scenarios):
            score = score * shared
    if at_ends.any():
        return int(np.argmax(np.where(at_ends, score, -1.0))), True
    return (int(np.argmax(score)) if score.any() else None), False
