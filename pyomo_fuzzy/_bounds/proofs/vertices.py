"""vertices: solve every vertex of the linked scenarios.

Conditions. The end is the worst, and every scenario counts. The model is convex in plan and entries together, with no
integers, no SOS constraints and no jumps. An LP whose open entries are only in its limits is such a model.

Argument. Every scenario is a mix of vertices. The same mix of their optimal plans is a plan for it, and no worse than
the worst of them. So the greatest optimum of any vertex is the end.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..._program.vertices import vertices
from ..._solvers.clock import Clock
from ..proof import Claim, Method
from ..question import Question

_FEW, _SOME, _MOST = 100, 5000, 200_000


class Vertices(Method):
    name = "vertices"
    with_links = resumes = True

    _is_listed = False
    _count, _greatest = 0, -math.inf
    _rest: Iterator[np.ndarray] = iter(())
    _next: np.ndarray | None = None

    def holds(self, question: Question) -> bool:
        return question.worst and not question.skip and question.is_jointly_convex

    def pays(self, question: Question) -> bool:
        """Where "dual" can work, it is faster on all but a few vertices."""
        if question.depth or question.scenarios.links is None:
            return False
        if not self._is_listed:
            self._is_listed = True
            if listed := vertices(question.scenarios, _harmful(question), _MOST):
                self._count, self._rest = listed
                self._next = next(self._rest)
        by_dual = any(each.name == "dual" and each.has_bounded for each in self.others)
        return 0 < self._count <= (_FEW if by_dual else _MOST)

    def share(self, question: Question) -> float:
        return 1.0 if self._count <= _SOME else 0.3

    def prove(self, question: Question, clock: Clock) -> Claim:
        while self._next is not None:
            if question.settled or not clock.left():
                return Claim(math.inf, stopped=True)
            outcome = question.trials.attempt(self._next, clock)
            if outcome.stopped:
                return Claim(math.inf, stopped=True)
            self._greatest = max(self._greatest, math.inf if math.isnan(outcome.value) else outcome.value)
            self._next = next(self._rest, None)
        return Claim(self._greatest)


def _harmful(question: Question) -> np.ndarray:
    """The monotone entries that have one part left, which leads the harmful way."""
    polytope, directions = question.scenarios.polytope, question.monotony.directions
    helps = np.where(polytope.step > 0, directions.helps[polytope.entry], directions.harms[polytope.entry])
    return np.bincount(polytope.entry, helps, len(polytope.base)) == 0
