"""A scenario in which rounding costs much: each demand, say, is a hair more than a whole number of pallets."""

from dataclasses import replace

import numpy as np

from .._program.builder import Builder
from .._program.joint import Joint
from .._program.structure import Structure
from .._program.terms import Terms
from .._solvers.clock import Clock
from .question import Question
from .steps import Outputs

_NEARLY_ALL = 1 - 1e-3  # of a step: the whole of it would let a better plan in


def try_great_remainders(
    question: Question, outputs: Outputs, pressing: np.ndarray, steps: np.ndarray, clock: Clock
) -> None:
    """Try the scenario with the dearest plan that is a relaxed optimum, rounded by the steps.

    A relaxed plan is taken for optimal if the outputs that are `pressing` lie at their limits.
    """
    program, trials = question.program, question.trials
    joint = Joint(Structure(program, question.scenarios), question.plans)
    if not joint.problem.is_linear or joint.problem.sos:
        return
    builder, columns = Builder.like(joint.program), np.arange(program.n_columns)
    builder.extend(joint.program.terms.with_objective_turned())
    parts, held = builder.columns(len(steps), 0.0, _NEARLY_ALL), np.flatnonzero(pressing)
    limit, copy = np.where(pressing > 0, outputs.high, outputs.low)[held], np.full(len(pressing), -1)
    copy[held] = builder.rows(len(held), limit, limit)
    rows = joint.program.terms[joint.program.terms.row < program.n_rows]
    terms = Terms.join([rows, Terms.of(builder.graph, program.n_rows + columns, 1.0, columns)])
    builder.extend(replace(terms, row=copy[terms.row])[copy[terms.row] >= 0])
    change = outputs.middle[held] @ steps.T
    row, step = np.nonzero(change)
    builder.add(copy[held[row]], -change[row, step], parts[step])
    x = trials.helper.solve(builder.program().at(joint.problem.p), clock.share(0.6)).x
    if x is not None:
        trials.attempt(joint.scenario(x), clock)
