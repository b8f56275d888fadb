"""joint: the best end is one minimum, over plans and scenarios together.

Conditions. None, but that the end is the best.

Argument. The least optimum over all scenarios is the least objective over all pairs of a scenario and one of its
plans. `_program/joint.py` writes that as one problem, and any lower bound on that problem bounds the end.
"""

import math

from ..._program.joint import Joint
from ..._solvers.clock import Clock
from ..proof import Claim, Method
from ..question import Question

_FAR = (1e3, 1e6)


class JointMinimum(Method):
    name = "joint"
    _joint: Joint | None = None

    def holds(self, question: Question) -> bool:
        return not question.worst

    def comes_first(self, question: Question) -> bool:
        return question.trials.helper.kind(self._joint_of(question).problem).easy

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, joint, floor = question.trials, self._joint_of(question), -math.inf
        problem = joint.problem
        if problem.discrete and not problem.nonlinear and trials.helper.kind(problem).convex:
            floor = trials.helper.solve(problem.continuous(), clock).floor
        outcome = trials.helper.solve(problem, clock.share(0.85))
        floor = max(floor, outcome.floor)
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

    def _seek_unbounded(self, question: Question, clock: Clock) -> None:
        """A plan far out points to a scenario that is unbounded, if any is."""
        trials, joint = question.trials, self._joint_of(question)
        for far in _FAR:
            if question.settled or not clock.left():
                return
            if (x := trials.helper.solve(joint.problem.boxed(far), clock.share(0.4)).x) is not None:
                trials.attempt(joint.scenario(x), clock)
