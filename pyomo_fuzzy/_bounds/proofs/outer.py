"""outer function: the objective is a monotone function of a simpler one, as a distance is the root of a sum of squares.

Conditions. The objective is ``c + w * g(h)``, with crisp c and w. The function g is exp, atan, log or a crisp power.
For a log or a power, h is shown never to be negative; and never to be zero, where g has no value there
(`_program/outer.py`). Every scenario counts.

Argument. The objective then rises with h, or with -h, and has a value wherever that has. So each scenario has the
same optimal plans with that inner objective, and the same scenario is the end. The other proofs bound the end of the
inner model, and the function carries their bound over.
"""

from ..._program.outer import Outer, inner_program, outer_function
from ..._program.tolerances import SHORT_SUM
from ..._solvers.clock import Clock
from ..proof import Claim, Inquiry, Method
from ..question import Question


class OuterFunction(Method):
    name = "outer function"
    with_links = True
    resumes = True
    _inner: Inquiry | None = None

    def holds(self, question: Question) -> bool:
        return not question.skip and _outer(question) is not None

    def pays(self, question: Question) -> bool:
        return not question.depth

    def share(self, question: Question) -> float:
        return 0.6

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, outer = question.trials, _outer(question)
        assert outer is not None
        program = inner_program(trials.program, outer)
        # It gets no gap, since one of the inner objective is another of the outer one.
        self._inner = self._inner or self.pose(program, question.scenarios, clock, question.worst)
        self._inner.advance(clock.share(0.85), trials.found.p)
        inner = self._inner.found
        if inner.fault:
            trials.found = trials.found.refuted(inner.fault)
        elif inner.p is not None:
            trials.attempt(inner.p, clock)
        # A steep function magnifies what rounding leaves of the inner terms.
        size = 0.0 if inner.p is None or inner.x is None else float(program.at(inner.p).rows(inner.x)[1][0])
        noise = SHORT_SUM * size * (1 if question.worst else -1)
        return Claim(outer.of(inner.bound.value + noise), self._inner.unfinished)


def _outer(question: Question) -> Outer | None:
    return outer_function(question.trials.program, question.plans, question.scenarios.hull)
