"""duality: multipliers that follow the scenario.

Conditions. The end is the best. The model is linear. Integers and SOS constraints are relaxed.

Argument. By weak duality, no plan of a scenario costs less than the value of any solution of that scenario's dual.
The dual is a program in the same entries, which minimises the negative of that value. If its worst end is at most B,
every scenario has multipliers that are worth at least -B, so no optimum is below -B. The proofs of worst ends find B.

A variable of either sign is an equality of the dual. So this needs no limits on it, where "joint" does.

A breach of a row of the dual is a slope of the model, and along a variable with no limit it can be worth any amount.
So the objective is magnified, until a solver's tolerance on those rows hides no slope that it would see in the model.
"""

from dataclasses import replace

import numpy as np

from ..._program.builder import Builder
from ..._program.program import Program
from ..._program.scenarios import Scenarios
from ..._program.terms import NOTHING, Terms
from ..._solvers.clock import Clock
from ..proof import Claim, Inquiry, Method
from ..question import Question

_LARGEST_COST = 2.0**12


class Duality(Method):
    name = "duality"
    resumes = True
    _dual: Inquiry | None = None

    def holds(self, question: Question) -> bool:
        return not question.worst and question.program.is_linear

    def pays(self, question: Question) -> bool:
        """Its bound is the end at best of an LP, but any bound is better than none."""
        return not question.program.discrete or question.bound == -np.inf

    def share(self, question: Question) -> float:
        return 0.95

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, program, scenarios = question.trials, question.program, question.scenarios
        zoom = _zoom(program, scenarios)
        if self._dual is None:
            terms = replace(program.terms, weight=program.terms.weight * np.where(program.terms.row == 0, zoom, 1.0))
            self._dual = self.pose(dual_of(replace(program, terms=terms)), scenarios, clock, True, gap=trials.gap)
        self._dual.advance(clock, trials.found.p)
        dual = self._dual.found
        if dual.fault:
            trials.found = trials.found.refuted(dual.fault)
        elif dual.p is not None:
            trials.attempt(dual.p, clock)
        return Claim(-dual.bound.value / zoom, self._dual.unfinished)


def _zoom(program: Program, scenarios: Scenarios) -> float:
    """A power of 2, so that no digit is lost."""
    costs = program.terms[(program.terms.row == 0) & (program.terms.i >= 0)]
    largest = np.abs(costs.coefficient_ranges((NOTHING, NOTHING), scenarios.hull)).max(initial=0.0)
    return float(2 ** np.floor(np.log2(_LARGEST_COST / largest))) if 0 < largest < _LARGEST_COST else 1.0


def dual_of(program: Program) -> Program:
    """The Lagrangian is ``objective + sum(y * (row - limit))``, where y has the sign of its limit's side.

    Its slope in each variable must be zero, and then its constant is the dual's value. A variable's limits count as
    rows, but a limit of zero needs no multiplier: it only lets the slope have a sign.
    """
    builder, columns = Builder(program.terms.graph), np.arange(program.n_columns)
    floored, capped = program.low == 0, program.high == 0
    slopes = builder.rows(len(columns), np.where(capped, -np.inf, 0.0), np.where(floored, np.inf, 0.0))
    terms = Terms.join([program.terms, Terms.of(builder.graph, program.n_rows + columns, 1.0, columns)])
    low = np.r_[program.row_low, np.where(floored, -np.inf, program.low)]
    high = np.r_[program.row_high, np.where(capped, np.inf, program.high)]

    def add(part: Terms, multiplier: np.ndarray) -> None:
        """The constants go to the objective, with their sign turned."""
        row, weight = np.append(slopes, 0)[part.i], np.where(part.i < 0, -part.weight, part.weight)
        builder.extend(replace(part, row=row, weight=weight, i=multiplier[part.row]))

    add(terms[terms.row == 0], np.array([-1]))
    equal = low == high
    for limit, has_side, signs in (
        (high, equal, (-np.inf, np.inf)),
        (high, np.isfinite(high) & ~equal, (0.0, np.inf)),
        (low, np.isfinite(low) & ~equal, (-np.inf, 0.0)),
    ):
        multiplier = np.full(len(limit), -1)
        multiplier[has_side] = builder.columns(int(has_side.sum()), *signs)
        add(terms[has_side[terms.row]], multiplier)
        builder.add(0, limit[has_side], multiplier[has_side])
    return builder.program()
