"""optimality: the worst of the optimal plans, found over the optimality conditions.

Conditions. The end is the worst, and scenarios with no plan are skipped. Every scenario is an LP or a convex QP.
A variable that an open entry multiplies in a row has limits, and not wide ones.

Argument. In such a problem a plan is optimal exactly if some multipliers meet the Karush-Kuhn-Tucker conditions with
it. So the end is the greatest objective over all triples of a scenario, a plan and such multipliers. That is one
problem, with an SOS constraint for each pair of a slack and its multiplier (`_program/conditions.py`).

The last condition is for the solver's sake. In ``p * x >= 1`` the plan runs off to infinity as p falls to 0. A solver
cannot follow it there, or even to a limit of a million, and would report the last value that it saw as a bound.
"""

from dataclasses import replace

import numpy as np

from ..._program.conditions import Conditions, has_linear_rows
from ..._program.joint import Joint
from ..._program.structure import Structure
from ..._program.terms import Terms
from ..._program.tolerances import WIDE_IN_A_PRODUCT
from ..._solvers.clock import Clock
from ..proof import Claim, Method
from ..question import Question


class Optimality(Method):
    name = "optimality"
    with_links = True

    def holds(self, question: Question) -> bool:
        if not (question.worst and question.skip):
            return False
        structure = Structure(question.trials.program, question.scenarios)
        terms = structure.program.terms
        fuzzy = (structure.is_direct | structure.is_inner) & (terms.row > 0) & (terms.i >= 0)
        limited = (np.maximum(*map(np.abs, question.plans)) <= WIDE_IN_A_PRODUCT)[terms.i[fuzzy]].all()
        return has_linear_rows(structure.program) and bool(limited) and structure.easy

    def pays(self, question: Question) -> bool:
        return not question.depth

    def share(self, question: Question) -> float:
        return 0.7

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials = question.trials
        conditions, objective = Conditions(trials.program), trials.program.terms.of_row(0, 0).with_objective_turned()
        program = replace(
            conditions.program, terms=Terms.join([objective, conditions.program.terms]), sos=conditions.sets()
        )
        own = slice(trials.program.n_columns, None)
        limits = np.append(question.plans[0], program.low[own]), np.append(question.plans[1], program.high[own])
        joint = Joint(Structure(program, question.scenarios), limits, linearise=False)
        outcome = trials.helper.solve(joint.problem, clock)
        if outcome.x is not None:
            trials.confirm(joint.scenario(outcome.x), outcome.x, clock)
        return Claim(-outcome.floor, outcome.stopped)
