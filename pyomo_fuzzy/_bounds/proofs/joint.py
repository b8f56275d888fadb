"""joint: the best end is one minimum, over plans and scenarios together.

Conditions. None, but that the end is the best.

Argument. The least optimum over all scenarios is the least objective over all pairs of a scenario and one of its
plans. `_program/joint.py` writes that as one problem, and any lower bound on that problem bounds the end.

A global solver needs limits on the variables of products and curves. A pair that is worse than a cutoff, just above
the value in hand, cannot be the least. So the problem is solved within limits that all the other pairs keep
(`_program/shaving.py`), and the bound is the lesser of its floor and the cutoff.

The problem stays linear for an entry in one row or on one variable, with a binary for each unknown sign.
"""

import math

from ..._program.joint import Joint
from ..._program.shaving import cutoff_above, shaved
from ..._solvers.clock import Clock
from ..proof import Claim, Method
from ..question import Question

_FAR = (1e3, 1e6)
_LEAST_SHAVING = 0.4  # seconds


class JointMinimum(Method):
    name = "joint"
    with_links = True
    _joint: Joint | None = None

    def holds(self, question: Question) -> bool:
        return not question.worst

    def comes_first(self, question: Question) -> bool:
        return question.trials.helper.kind(self._joint_of(question).problem).easy

    def share(self, question: Question) -> float:
        """An SOS stands for a variable with wide limits or none, where a solver may never find a floor."""
        lacks_limits = len(self._joint_of(question).problem.sos) > len(question.program.sos)
        return 0.15 if lacks_limits and question.program.is_linear and question.bound == -math.inf else 1.0

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, floor = question.trials, -math.inf
        # Limits may give the only finite bound, so the search for them may overrun the budget.
        least = _LEAST_SHAVING if question.bound == -math.inf else 0.0
        joint, cutoff = self._within_cutoff(question, clock.within(max(0.3 * clock.left(), least)))
        problem = joint.problem
        if problem.discrete and not problem.nonlinear and trials.helper.kind(problem).convex:
            floor = trials.helper.solve(problem.continuous(), clock.strict()).floor
        outcome = trials.helper.solve(problem, clock.share(0.85))
        floor = min(max(floor, outcome.floor), cutoff)
        if outcome.x is not None:
            trials.confirm(joint.scenario(outcome.x), outcome.x, clock)
        if max(floor, question.bound) == -math.inf:
            self._seek_unbounded(question, clock)
        if outcome.status == "unbounded":
            doubt = "the optimum improves without limit towards some scenario, but none was found to be unbounded"
        else:
            doubt = outcome.message or "the scenario that reaches the bound was not confirmed"
        return Claim(floor, outcome.stopped, doubt)

    def _joint_of(self, question: Question) -> Joint:
        self._joint = self._joint or Joint(question.structure, question.plans)
        return self._joint

    def _within_cutoff(self, question: Question, clock: Clock) -> tuple[Joint, float]:
        """(the problem to solve, the value up to which it holds all pairs). Its limits give a first bound."""
        joint, found, program = self._joint_of(question), question.trials.found, question.program
        kind = question.trials.helper.kind(joint.problem)
        if kind.convex or not kind.nonlinear:
            return joint, math.inf
        cutoff, entries = cutoff_above(found.value, found.unit), question.scenarios.hull
        limits = shaved(program, entries, question.plans, cutoff, clock.left)
        objective = program.terms[program.terms.row == 0]
        self.report(question, min(float(objective.sums(objective.row, 1).ranges(limits, entries)[0][0]), cutoff))
        return Joint(question.structure, limits), cutoff

    def _seek_unbounded(self, question: Question, clock: Clock) -> None:
        """A plan far out points to a scenario that is unbounded, if any is."""
        trials, joint = question.trials, self._joint_of(question)
        for far in _FAR:
            if question.settled or not clock.left():
                return
            if (x := trials.helper.solve(joint.problem.boxed(far), clock.share(0.4)).x) is not None:
                trials.attempt(joint.scenario(x), clock)
