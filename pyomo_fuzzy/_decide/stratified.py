"""Stratified costs (Rommelfanger, Hanuscheck and Wolf, 1989), at one level, as FuzzyLP computes them.

A plan has a worst and a best objective over the cut. One plan is optimal for each, and shows how poor the other
objective may need to be. The compromise takes both objectives the greatest equal share of the way from there to their
optima. Where several plans are optimal for one objective, the one that is best for the other counts.
"""

from dataclasses import replace

import numpy as np

from .._common.errors import FuzzyError
from .._numbers.levels import check_level
from .._program.builder import Builder
from .._program.copies import add_ceiling, add_copy
from .._program.tolerances import EXACT, UNPRICED
from .._solvers.engine import Outcome
from .crisp import Workbench
from .rank import rank
from .recipe import Reading, cut_at


def stratified(bench: Workbench, level: float) -> tuple[Outcome, float]:
    """The constraints take their entries at their expected values. The value is the mean of the two objectives."""
    level, builder, size = (
        check_level(level, "level"),
        Builder(bench.analysis.program.terms.graph),
        bench.analysis.program.n_columns,
    )
    shared, ends = np.zeros(0, int), list[int]()
    for worst in (True, False):
        crisp = bench.build(rank(bench.analysis)._replace(objective=Reading(cut_at(bench.analysis, level), worst)), [])
        if crisp.hard.any():
            raise FuzzyError(
                "The method 'stratified' needs an objective that is linear or monotone in each entry. Use 'necessity' "
                "with objective='pessimistic', or 'rank'."
            )
        copy = add_copy(builder, crisp.built, crisp.problem.p, shared)
        shared, ends = copy.columns[:size], [*ends, int(builder.columns(1, -np.inf)[0])]
        add_ceiling(builder, copy.objective, ends[-1])
    program, steps = builder.program(), []

    def least(weights: list[float], most: np.ndarray) -> Outcome:
        """Of a weighted sum of the two objectives, which may be at most `most`."""
        problem = Builder.like(program)
        problem.extend(program.terms)
        problem.add(0, weights, ends)
        problem.high[ends] = most + UNPRICED * np.abs(most)
        steps.append(bench.engine.solve(problem.program().at(crisp.problem.p), bench.clock.share(0.3)))
        return steps[-1]

    best, poor = np.zeros(2), np.zeros(2)
    for own, weights in enumerate(([1.0, 0.0], [0.0, 1.0])):
        if (first := least(weights, np.full(2, np.inf))).x is None:
            return replace(first, weights=None), level
        if (second := least(weights[::-1], np.where(weights, first.value, np.inf))).x is None:
            return replace(first, status="unproven", message=second.message), level
        best[own], poor[1 - own] = first.value, second.value

    span = np.where(poor - best > EXACT * np.abs(best), poor - best, 0.0)
    (shortfall,) = builder.columns(1)
    builder.add(0, 1.0, shortfall)
    rows = builder.rows(2, high=best + UNPRICED * np.abs(best) + (span == 0) * np.maximum(poor - best, 0.0))
    builder.add(rows, 1.0, ends)
    builder.add(rows, -span, shortfall)
    steps.append(fair := bench.engine.solve(builder.program().at(crisp.problem.p), bench.clock.share(0.5)))
    # Of the plans that go as far, one that no other beats in both objectives.
    last = fair if fair.x is None else least([0.5, 0.5], np.maximum(fair.x[ends], best + span * fair.value))
    doubt = next((each for each in steps if each.status != "optimal"), None)
    return last if doubt is None else replace(last, status="unproven", message=doubt.message, weights=None), level
