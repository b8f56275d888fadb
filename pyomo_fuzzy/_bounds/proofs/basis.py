"""basis: the same rows and limits are tight in every optimal plan (Hladik, 2014).

Conditions. The end is that of a range. Every scenario is an LP or a convex QP, and has a plan and multipliers that meet
the optimality conditions with one and the same choice for each pair, in which the multipliers of the tight sides stay
above zero. That is the worst end of a program with no objective, and the other proofs show it (`optima/study.py`).

Argument. Any optimal plan meets the conditions with those multipliers too, so it keeps the same sides tight. In an LP
every plan that does so is optimal. The range is then the best end of that *face*, which the other proofs find. In a QP
the face has the conditions themselves as its rows.
"""

from dataclasses import replace

from ..._program.terms import Terms
from ..._solvers.clock import Clock
from ..._solvers.outcome import Outcome
from ..proof import Claim, Inquiry
from ..question import Question
from ..range_method import RangeMethod, has_face


class Basis(RangeMethod):
    name = "basis"
    resumes = True

    _search: Inquiry | None = None

    def holds(self, question: Question) -> bool:
        return has_face(question)

    def prove(self, question: Question, clock: Clock) -> Claim:
        (solved, facts), trials = self.parts(question), question.trials
        assert facts.face is not None
        if self._search is None:
            program = replace(facts.face, terms=Terms.join([solved.objective, facts.face.terms]))
            self._search = self.pose(program, question.scenarios, clock, False, gap=trials.gap)
        self._search.advance(clock, trials.found.p)
        found = self._search.found
        if found.fault:
            trials.found = trials.found.refuted(found.fault)
        elif found.p is not None and found.sure:
            solved.optima.keep(found.p, Outcome("optimal", x=found.x, solver=found.solver))
            x = None if found.x is None else found.x[: solved.program.n_columns]
            trials.found = trials.found.with_scenario_of(replace(found, x=x, weights=None))
        return Claim(found.bound.value, self._search.unfinished, "" if found.exact or found.stopped else found.message)
