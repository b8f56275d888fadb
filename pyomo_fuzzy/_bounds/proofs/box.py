"""box: the same end without the budgets and the couplings.

Conditions. The entries are linked. Without the links, those of the proof that is then used.

Argument. Links only take scenarios away, so a bound on the end of the whole box is one on this end. It is the end if
the links keep a scenario that is as extreme.
"""

import numpy as np

from ..._solvers.clock import Clock
from ..proof import Claim, Inquiry, Method
from ..question import Question


class WholeBox(Method):
    name = "box"
    with_links = resumes = True

    _search: Inquiry | None = None

    def holds(self, question: Question) -> bool:
        return question.scenarios.links is not None

    def pays(self, question: Question) -> bool:
        """On a part it is worth one crisp solve, and no search."""
        return not question.depth or _only_corner(question) is not None

    def share(self, question: Question) -> float:
        return 0.25

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials = question.trials
        if question.depth:
            corner = _only_corner(question)
            assert corner is not None
            return Claim(trials.outside(corner, clock).value)
        if self._search is None:
            box = question.scenarios.without_links
            self._search = self.pose(trials.program, box, clock, question.worst, question.skip, trials.gap)
        self._search.advance(clock, trials.found.p)
        found = self._search.found
        trials.learn_from(found, clock)
        # Once the box has a value beyond the bound in hand, more work on it can gain nothing.
        is_useless = found.sure and not found.beyond(question.bound, found.value)
        return Claim(found.bound.value, self._search.unfinished and not is_useless)


def _only_corner(question: Question) -> np.ndarray | None:
    """The worst scenario of the box, if every entry is monotone."""
    narrow = question.monotony.directions.narrow(question.scenarios.without_links, worst=True)
    return narrow.low if narrow.is_point and not question.skip else None
