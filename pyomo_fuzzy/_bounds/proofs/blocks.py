"""blocks: parts of the model that share nothing are solved apart, and their ends are added.

Conditions. The rows and the objective's terms fall into blocks, no two of which share a variable, an open entry or a
link (`_program/blocks.py`).

Argument. A scenario's optimum is then the sum of its blocks' optima, and each block's entries move on their own. So
the end is the sum of the blocks' ends, and the sum of their bounds is a bound. A scenario has a plan exactly if each
block has one, so the same holds where the others are skipped. A sum of inf and -inf gives no bound.

Each block is solved to a share of its own value. Where the values cancel, that may be far more than the same share of
their sum, so what the solvers have left open is counted.
"""

import math
from dataclasses import replace

import numpy as np

from ..._program import blocks
from ..._program.tolerances import EXACT, SOLVER_GAP, agree
from ..._solvers.clock import Clock
from ..found import NO_BOUND, Found
from ..proof import Claim, Inquiry, Method
from ..question import Question
from ..robust_method import few_solves_settle

_LEAST_TURN = 0.2  # seconds: in less, a block would start every proof and finish none
_ROUNDS = 3  # later ones share out what is left, first among the blocks that lack a value or a bound


class Blocks(Method):
    name = "blocks"
    with_links = True
    resumes = explores = True
    _labels: blocks.Labels | None = None
    _searches: dict[int, Inquiry] | None = None

    def holds(self, question: Question) -> bool:
        return not question.scenarios.is_point and self._labels_of(question).n_blocks > 1

    def pays(self, question: Question) -> bool:
        if question.depth:
            return False
        if question.worst:
            return not few_solves_settle(question)
        others = (each for each in self.others if each is not self and each.of_optimum)
        return not any(each.holds(question) and each.comes_first(question) for each in others)

    def comes_first(self, question: Question) -> bool:
        return True

    def share(self, question: Question) -> float:
        """Until a best end has a bound, time is left for "joint", which gives a loose one at once."""
        return 0.8 if question.bound == -math.inf else 1.0

    def prove(self, question: Question, clock: Clock) -> Claim:
        count = self._labels_of(question).n_blocks
        searches = self._searches = self._searches or {}
        for _ in range(_ROUNDS):
            todo = [k for k in range(count) if k not in searches or searches[k].unfinished]
            todo = [k for k in todo if k not in searches or searches[k].found.gap == math.inf] or todo
            for done, k in enumerate(todo):
                if clock.left() and not question.settled:
                    seconds = max(clock.left() / (len(todo) - done), min(clock.left(), _LEAST_TURN))
                    self._advance(question, searches, k, clock.within(seconds))
            if len(searches) < count:
                return Claim(NO_BOUND[question.worst].value, stopped=True)
            ends = [searches[k].found for k in range(count)]
            error = self._error_of_the_sum(question, ends, clock)
            self._put_together(question, ends, error, clock)
            self.report(question, bound := sum(end.bound.value for end in ends) + error)
        doubt = next((end.message for end in ends if not (end.exact or end.stopped)), "")
        return Claim(bound, any(search.unfinished for search in searches.values()), doubt)

    def _labels_of(self, question: Question) -> blocks.Labels:
        """Those of the whole question, which hold for every part of it."""
        self._labels = self._labels or blocks.labels(question.trials.program, question.whole.scenarios)
        return self._labels

    def _advance(self, question: Question, searches: dict[int, Inquiry], k: int, clock: Clock) -> None:
        """Skipping is the harder question, so a block is asked it only once it has met a scenario with no plan."""
        trials, labels, scenarios = question.trials, self._labels_of(question), question.scenarios
        must_skip = k in searches and question.skip and searches[k].found.value == math.inf
        if must_skip or k not in searches:
            program = blocks.block(trials.program, labels, k)
            own = scenarios.holding(labels.entry != k, scenarios.middle)
            searches[k] = self.pose(program, own, clock, question.worst, must_skip, trials.gap)
        searches[k].advance(clock, trials.found.p)
        if question.skip and searches[k].found.value == math.inf and not must_skip:
            self._advance(question, searches, k, clock)

    def _error_of_the_sum(self, question: Question, ends: list[Found], clock: Clock) -> float:
        """How far the sum of the blocks' values may be from the optimum at their scenarios, or 0 if it is exact.

        A best end needs none: its value is that of a plan, and its bound is a sum of floors.
        """
        trials, total, error = question.trials, sum(end.value for end in ends), 0.0
        if not (question.worst and math.isfinite(total)):
            return 0.0
        unit = float(trials.program.at(question.scenarios.middle).row_scale[0])
        if agree(total, total + SOLVER_GAP * sum(abs(end.value) for end in ends), unit):
            return 0.0
        for k, end in enumerate(ends):
            assert end.p is not None
            problem = blocks.block(trials.program, self._labels_of(question), k).at(end.p)
            floor = trials.helper.solve(problem, clock.share(1 / (len(ends) - k))).floor
            error += min(abs(end.value - floor), EXACT * max(abs(end.value), end.unit))
        return 0.0 if agree(total, total + error, unit) else error

    def _put_together(self, question: Question, ends: list[Found], error: float, clock: Clock) -> None:
        """The blocks' scenarios and plans, side by side. A solver may need far longer for them all at once."""
        trials, labels = question.trials, self._labels_of(question)
        if fault := next((end.fault for end in ends if end.fault), ""):
            trials.found = trials.found.refuted(fault)
        p, x = question.scenarios.middle.copy(), np.zeros(len(labels.column))
        weights = np.eye(1, len(labels.row))[0]
        for k, end in enumerate(ends):
            if end.p is not None:
                p[labels.entry == k] = end.p[labels.entry == k]
            if end.x is not None:
                x[labels.column == k] = end.x
            if end.weights is not None:
                weights[labels.row == k] = end.weights[1:]
        if not (trials.engine.is_default and all(end.sure and end.x is not None for end in ends)):
            trials.attempt(p, clock)
            return
        priced = all(end.weights is not None for end in ends)
        whole = replace(
            ends[0],
            value=sum(end.value for end in ends) - error,
            p=p,
            x=x,
            weights=weights if priced else None,
            unit=float(trials.program.at(p).row_scale[0]),
        )
        trials.found = trials.found.with_scenario_of(whole)
        if error:
            trials.attempt(p, clock)
