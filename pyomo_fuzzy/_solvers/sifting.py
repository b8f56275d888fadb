"""HiGHS on an LP with far more columns than rows, of which a plan uses few.

The solver sees a working set of columns, and the others stay at 0. Its multipliers price those others, and the ones
that would pay join the set, until none would. The set serves the next scenario too, so most take one or two small
solves. Nothing rests on this: the answer is checked against the whole problem, as any other is.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._program.problem import Pattern, Problem
from .base import Answer, Kind
from .clock import Clock
from .highs import Highs

_LEAST_COLUMNS, _LEAST_A_ROW = 5000, 20
_AT_FIRST, _A_ROUND = 6, 2  # columns for each row
_WORTH_A_ROUND = 300  # columns, which may join however few the rows are
_MOST_SHARE = 0.4  # of the columns: a larger working set saves too little
_MOST_ROUNDS = 40  # for one scenario
_PAYS = 1e-11  # of a column's cost, or of 1: the least reduced cost that is not rounding


class Sifting(Highs):
    """A problem that sifting does not suit is solved whole, and so is each later one of its shape."""

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(options)
        self._working: _WorkingSet | None = None
        self._unsuited: Pattern | None = None

    def solve(self, problem: Problem, kind: Kind, clock: Clock, again: bool) -> Answer:
        pattern = problem.pattern
        is_lp = not (len(pattern.q_row) or len(pattern.curves) or problem.discrete)
        has_rows = pattern.starts[1] < len(pattern.row)
        is_wide = has_rows and pattern.n_columns >= max(_LEAST_COLUMNS, _LEAST_A_ROW * pattern.n_rows)
        is_free_to = not (again or self.options or self.starts_inside or pattern is self._unsuited)
        if is_lp and is_wide and is_free_to and (answer := self._sifted(problem, kind, clock)):
            return answer
        if is_wide:
            self._working, self._unsuited = None, pattern
        return super().solve(problem, kind, clock, again)

    def _sifted(self, problem: Problem, kind: Kind, clock: Clock) -> Answer | None:
        cost, new = problem.cost(), np.flatnonzero(problem.low != 0)
        if self._working is None or self._working.whole is not problem.pattern:
            self._working = _WorkingSet(problem.pattern)
            new = np.append(new, self._working.cheapest(cost, _AT_FIRST))
        working, at_random = self._working, _AT_FIRST
        for _ in range(_MOST_ROUNDS):
            working.add(new)
            if not 0 < len(working.columns) <= _MOST_SHARE * len(cost):
                return None
            answer = self._solve_part(working, working.part_of(problem), kind, clock)
            if answer.status == "infeasible":  # the cheap columns may all lean on the same few rows
                new, at_random = working.cheapest(np.zeros(len(cost)), at_random), 3 * at_random
                if working.has[new].all():
                    return None
            elif answer.status == "optimal" and answer.multipliers is not None:
                if not len(new := working.paying(problem, cost, answer.multipliers)):
                    return working.for_the_whole(answer)
            else:
                return working.for_the_whole(answer) if answer.status == "stopped" else None
        return None

    def _solve_part(self, working: "_WorkingSet", part: Problem, kind: Kind, clock: Clock) -> Answer:
        if self._last is not None and self._last.pattern is working.solved:
            self._add_columns(self._last, part)
        working.solved = part.pattern
        return super().solve(part, kind, clock, again=False)

    def _add_columns(self, last: Problem, part: Problem) -> None:
        """Give the solver the columns that have joined, so that it keeps its basis."""
        if (known := len(last.low)) == len(part.low):
            return
        new, bounds = part.matrix()[:, known:].tocsc(), (part.low[known:], part.high[known:])
        self._highs.addCols(new.shape[1], part.cost()[known:], *bounds, new.nnz, new.indptr, new.indices, new.data)
        linear = part.linear.copy()  # both have their terms in the order of the whole problem's
        linear[part.pattern.column < known] = last.linear
        low, high = np.append(last.low, bounds[0]), np.append(last.high, bounds[1])
        self._last = replace(last, pattern=part.pattern, linear=linear, low=low, high=high)


class _WorkingSet:
    """`columns` are in the order in which they joined, and `pattern` is that of the problem that has only those."""

    def __init__(self, whole: Pattern) -> None:
        self.whole = self.pattern = whole
        self.solved: Pattern | None = None  # the last that the solver was given
        self.columns, self.has = np.zeros(0, int), np.zeros(whole.n_columns, bool)
        self._random = np.random.default_rng(0)
        self._terms = np.zeros(0, int)  # the places of their coefficients among the whole problem's

    def add(self, columns: np.ndarray) -> None:
        new, whole = np.unique(columns[~self.has[columns]]), self.whole
        if not len(new):
            return
        self.columns, self.has[new] = np.append(self.columns, new), True
        self._terms = np.flatnonzero(self.has.take(whole.column))
        order = np.argsort(self.columns)
        column = order[np.searchsorted(self.columns[order], whole.column[self._terms])]
        row, none = whole.row[self._terms], np.full(len(column), -1)
        self.pattern = Pattern(whole.n_rows, len(self.columns), row, column, none, whole.curves)

    def paying(self, problem: Problem, cost: np.ndarray, multipliers: np.ndarray) -> np.ndarray:
        """Columns outside the set whose reduced cost is negative: some, if there are any."""
        reduced = problem.weighted_columns(multipliers)
        new = np.flatnonzero(reduced < 0)
        new = new[~self.has[new] & (reduced[new] < -_PAYS * (1 + np.abs(cost[new]))) & (problem.high[new] > 0)]
        if len(new) <= max(_A_ROUND * self.whole.n_rows, _WORTH_A_ROUND):
            return new
        offers = np.full(len(cost), np.inf)
        offers[new] = reduced[new]
        best = new[np.argpartition(reduced[new], _WORTH_A_ROUND - 1)[:_WORTH_A_ROUND]]
        return np.append(best, self.cheapest(offers, _A_ROUND))  # the best of all may crowd into a few rows

    def cheapest(self, cost: np.ndarray, each_row: int) -> np.ndarray:
        """The cheapest column in each of so many stretches of each constraint. An infinite cost leaves one out."""
        starts, each_row = self.whole.starts[1:], each_row * max(1, _WORTH_A_ROUND // (_A_ROUND * self.whole.n_rows))
        column, lengths = self.whole.column[starts[0] :], np.diff(starts)
        cuts = np.unique(starts[:-1, None] - starts[0] + lengths[:, None] * np.arange(each_row) // each_row)
        cuts = cuts[cuts < len(column)]
        # Among equal costs each row would choose its first columns, and those may have no plan between them.
        jitter = self._random.random(len(cost))
        costs = (cost + 1e-9 * jitter * (1 + np.abs(cost))).take(column)
        least = np.minimum.reduceat(costs, cuts)
        least[np.isinf(least)] = np.nan
        return column[costs == np.repeat(least, np.diff(cuts, append=len(column)))]

    def part_of(self, problem: Problem) -> Problem:
        low, high, integer = (each[self.columns] for each in (problem.low, problem.high, problem.integer))
        linear = problem.linear[self._terms]
        return replace(problem, pattern=self.pattern, linear=linear, low=low, high=high, integer=integer, zero=None)

    def for_the_whole(self, answer: Answer) -> Answer:
        if answer.x is None:
            return answer
        x = np.zeros(self.whole.n_columns)
        x[self.columns] = answer.x
        return replace(answer, x=x)
