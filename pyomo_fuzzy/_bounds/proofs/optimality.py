"""optimality: the worst of the optimal plans, found over the optimality conditions.

Conditions. The end is the worst, and scenarios with no plan are skipped. Every scenario is an LP or a convex QP.
A variable that an open entry multiplies in a row has limits, and not wide ones.

Argument. In such a problem a plan is optimal exactly if some multipliers meet the Karush-Kuhn-Tucker conditions with
it. So the end is the greatest objective over all triples of a scenario, a plan and such multipliers. That is one
problem, with an SOS constraint for each pair of a slack and its multiplier.

The last condition is for the solver's sake. In ``p * x >= 1`` the plan runs off to infinity as p falls to 0. A solver
cannot follow it there, or even to a limit of a million, and would report the last value that it saw as a bound.
"""

from dataclasses import replace

import numpy as np

from ..._program.builder import Builder
from ..._program.joint import Joint
from ..._program.problem import Problem, Sos
from ..._program.program import Program
from ..._program.structure import Structure, times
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
        linear_rows = not (terms.curved | ((terms.j >= 0) & (terms.row > 0))).any()
        fuzzy = (structure.is_direct | structure.is_inner) & (terms.row > 0) & (terms.i >= 0)
        limited = (np.maximum(*map(np.abs, question.plans)) <= WIDE_IN_A_PRODUCT)[terms.i[fuzzy]].all()
        return linear_rows and bool(limited) and structure.easy

    def pays(self, question: Question) -> bool:
        return not question.depth

    def share(self, question: Question) -> float:
        return 0.7

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials = question.trials
        joint = Joint(Structure(trials.program, question.scenarios), question.plans, linearise=False)
        outcome = trials.helper.solve(_greatest_optimum(joint, trials.program), clock)
        if outcome.x is not None:
            trials.confirm(joint.scenario(outcome.x), outcome.x, clock)
        return Claim(-outcome.floor, outcome.stopped)


def _greatest_optimum(joint: Joint, program: Program) -> Problem:
    """Minimise the negative objective over the optimality conditions of `program`, whose entries `joint` has freed."""
    size, builder = program.n_columns, Builder.like(joint.program)
    builder.extend(joint.program.terms.with_objective_turned())
    # The variables' own limits have multipliers too, so they count as rows.
    limits = Terms.of(builder.graph, builder.rows(size, program.low, program.high), 1.0, np.arange(size))
    builder.extend(limits)
    terms, low, high = Terms.join([joint.program.terms, limits]), builder.row_low.copy(), builder.row_high.copy()

    # For each variable: the objective's slope, plus each row's slope times its multiplier, is zero.
    column, slopes = terms.derivative("var")
    column, slopes = column[column < size], slopes[column < size]
    balance = replace(slopes, row=builder.rows(size, 0.0, 0.0)[column])
    builder.extend(balance[slopes.row == 0])
    equal = low == high
    for sign, limit, has_side in ((1.0, high, np.isfinite(high)), (-1.0, low, np.isfinite(low) & ~equal)):
        multiplier = np.full(len(limit), -1)
        multiplier[has_side] = builder.columns(int(has_side.sum()), np.where(equal, -np.inf, 0.0)[has_side])
        own = has_side[slopes.row]
        builder.extend(times(replace(balance, weight=sign * balance.weight)[own], multiplier[slopes.row[own]]))
        _add_complementarity(builder, terms, has_side & ~equal, sign, limit, multiplier)
    return builder.program().at(joint.problem.p)


def _add_complementarity(
    builder: Builder, terms: Terms, chosen: np.ndarray, sign: float, limit: np.ndarray, multiplier: np.ndarray
) -> None:
    """``row + sign * slack == limit`` for each chosen row, and either its slack or its multiplier is zero."""
    count, copy = int(chosen.sum()), np.full(len(limit), -1)
    slack, copy[chosen] = builder.columns(count), builder.rows(count, limit[chosen], limit[chosen])
    builder.extend(replace(terms, row=copy[terms.row])[chosen[terms.row]])
    builder.add(copy[chosen], sign, slack)
    builder.sos.extend(Sos(1, pair) for pair in zip(slack.tolist(), multiplier[chosen].tolist(), strict=True))
