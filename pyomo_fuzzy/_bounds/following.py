"""States that follow the scenario while all other variables, the controls, are held.

Some rows are *kept* at one of their limits, and as many variables, the *states*, are left to meet them. Write that as
F(x, p) = 0. Suppose that for a box X of states and all the scenarios:

1. every row is defined and has finite slopes, and every matrix within the interval slopes of F in x is regular;
2. no solution lies on the edge of X;
3. one scenario has a solution in X.

By 1 a solution goes on as the scenario moves (the implicit function theorem), and no scenario has two. By 2 it cannot
leave X. So by 3 every scenario has exactly one solution x(p) in X, and its slopes are ``-Fx^-1 Fp``.

Condition 2 is shown by narrowing X, with steps that lose no solution, until it lies strictly inside itself. The steps
are propagation and Krawczyk's: with C near the inverse of Fx, a solution lies in ``c - C F(c, p) + (I - C Fx)(X - c)``.
Condition 1 holds if the spectral radius of ``|I - C Fx|`` is below 1.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._program import domains
from .._program.intervals import Box, quiet
from .._program.program import Program
from .._program.propagation import Propagation
from .._program.scenarios import Scenarios
from .._program.terms import group
from .._program.tolerances import CLEARANCE, FEASIBLE, ROUNDING
from .._solvers.clock import Clock

_NEWTON_STEPS = 20
_GROWTHS, _GROWTH = 10, 1.7  # of a box that is too small to hold the states
_NARROWINGS = 6


class Ball(NamedTuple):
    """An interval matrix, as its middle and its radius."""

    middle: np.ndarray
    radius: np.ndarray

    @property
    def size(self) -> np.ndarray:
        return np.abs(self.middle) + self.radius

    def rows(self, chosen: np.ndarray) -> Ball:
        return Ball(self.middle[chosen], self.radius[chosen])

    def less(self, factor: np.ndarray, other: Ball) -> Ball:
        """This matrix less ``factor @ other``."""
        return Ball(self.middle - factor @ other.middle, self.radius + np.abs(factor) @ other.radius)


class Enclosure(NamedTuple):
    """What is proven of x(p) over some scenarios.

    The *outputs* are the program's rows, and after them the states themselves.
    """

    scenarios: Scenarios
    plans: Box  # holds x(p) for all of them
    centre: np.ndarray  # x(p) in the middle scenario
    value: np.ndarray  # of each output there
    ranges: Box  # of each output, by plain intervals
    slopes: Ball  # [output, open entry], with the states following


class Following:
    """The plans x(p) that have the controls of `anchor`, and keep the rows `kept` at the limits nearest to it."""

    def __init__(
        self, program: Program, anchor: np.ndarray, p: np.ndarray, kept: np.ndarray, states: np.ndarray
    ) -> None:
        self.program, self.anchor, self.kept, self.states = program, anchor, kept, states
        terms, (value, size) = program.terms, program.at(p).rows(anchor)
        nearer_high = np.abs(program.row_high - value) <= np.abs(program.row_low - value)
        self._target = np.where(nearer_high, program.row_high, program.row_low)[kept]
        low, high = np.full(program.n_rows, -np.inf), np.full(program.n_rows, np.inf)
        low[kept], high[kept] = self._target - ROUNDING * size[kept], self._target + ROUNDING * size[kept]
        equations = replace(program, terms=terms[np.isin(terms.row, kept)], row_low=low, row_high=high)
        self._propagation, self._rows = Propagation(equations), terms.sums(terms.row, program.n_rows)

        column, slopes = terms.derivative("var")
        of_states = np.isin(column, states)
        place, slopes = np.searchsorted(states, column[of_states]), slopes[of_states]
        first, member = group(slopes.row, place)
        self._places, self._in_states = (slopes.row[first], place[first]), slopes.sums(member, len(first))
        self._checks = list(domains.conditions(terms.graph, np.unique(terms.node[terms.curved]).tolist()))

    @quiet
    def enclose(self, scenarios: Scenarios, clock: Clock) -> Enclosure | None:
        """Show the three conditions, on a box that grows from a linear estimate. None if that fails."""
        centre = self._solved(self.anchor, scenarios.middle)
        estimate = None if centre is None else self._enclosure(scenarios, (centre, centre), centre)
        if centre is None or estimate is None:
            return None
        program, margin, reach = self.program, np.zeros(len(centre)), np.zeros(len(centre))
        margin[self.states] = CLEARANCE * (1 + np.abs(centre[self.states]))
        reach[self.states] = estimate.slopes.size[program.n_rows :] @ scenarios.width[scenarios.open] / 2
        reach = _GROWTH * reach + margin * FEASIBLE / CLEARANCE
        # A box that stops just past the variables' own limits keeps their signs, so that is tried first.
        rooms = np.maximum([centre - program.low, program.high - centre], 0.0) + 3 * margin
        reaches = np.minimum(reach, rooms)
        for _ in range(_GROWTHS):
            box = centre - reaches[0], centre + reaches[1]
            low, high = self._narrowed(box, centre, scenarios)
            on_edge = np.array([low - box[0], box[1] - high]) < 2 * margin
            if not on_edge.any():
                return self._enclosure(scenarios, (low - margin, high + margin), centre)
            if not clock.left():
                break
            wider = np.maximum(_GROWTH * reaches, reach)
            reaches = np.where(on_edge, np.where(reaches < rooms, np.minimum(wider, rooms), wider), reaches)
        return None

    @quiet
    def within(self, outer: Enclosure, scenarios: Scenarios) -> Enclosure | None:
        """A tighter enclosure for a subset of the scenarios. The conditions hold there already."""
        centre = self._solved(outer.centre, scenarios.middle)
        if centre is None:
            return None
        margin = CLEARANCE * (1 + np.abs(centre))
        if (centre < outer.plans[0] - margin).any() or (centre > outer.plans[1] + margin).any():
            return None  # another solution than x(p)
        plans = (centre, centre) if scenarios.is_point else self._narrowed(outer.plans, centre, scenarios)
        return self._enclosure(scenarios, plans, centre)

    def _solved(self, start: np.ndarray, p: np.ndarray) -> np.ndarray | None:
        """The states of one scenario, by Newton's method, until only rounding is left."""
        x, problem = start.copy(), self.program.at(p)
        for _ in range(_NEWTON_STEPS):
            value, size = (each[self.kept] for each in problem.rows(x))
            matrix = np.zeros((self.program.n_rows, len(self.states)))
            matrix[self._places] = self._in_states.values(x, p)
            if (inverse := _inverse(matrix[self.kept])) is None or not np.isfinite(value).all():
                return None
            step = inverse @ (value - self._target)
            x[self.states] -= step
            if (np.abs(step) <= ROUNDING * (np.abs(inverse) @ size + 1)).all():
                return x
        return None

    def _narrowed(self, box: Box, centre: np.ndarray, scenarios: Scenarios) -> Box:
        """A box within this one that holds the centre and all the same solutions."""
        states, radius = self.states, scenarios.width[scenarios.open] / 2
        in_entries = self._slopes_in_entries((centre, centre), scenarios).rows(self.kept)
        for _ in range(_NARROWINGS if len(states) else 0):
            before = (box[1] - box[0])[states]
            low, high = self._propagation.narrowed(box, scenarios.hull)[0]
            box = low, high = np.minimum(low, centre), np.maximum(high, centre)
            if self._is_defined(box, scenarios) and (found := self._inverted(self._slopes_in_states(box, scenarios))):
                inverse, residual = found
                moved = Ball(inverse @ in_entries.middle, np.abs(inverse) @ in_entries.radius).size @ radius
                reach = moved + residual @ np.maximum(centre - low, high - centre)[states]
                reach += ROUNDING * (1 + np.abs(centre[states]))
                low[states] = np.fmax(low[states], centre[states] - reach)
                high[states] = np.fmin(high[states], centre[states] + reach)
            if ((high - low)[states] >= 0.9 * before).all():
                break
        return box

    def _enclosure(self, scenarios: Scenarios, plans: Box, centre: np.ndarray) -> Enclosure | None:
        """None unless condition 1 holds within `plans`."""
        in_states, in_entries = self._slopes_in_states(plans, scenarios), self._slopes_in_entries(plans, scenarios)
        found = self._inverted(in_states)
        if found is None or not (self._is_defined(plans, scenarios) and np.isfinite(in_entries.size).all()):
            return None
        inverse, residual = found
        # The spectral radius of a matrix R >= 0 is below 1 if some v > 0 has R v < v.
        series = _inverse(np.eye(len(residual)) - residual)
        if series is None or not ((v := series.sum(axis=1)) > 0).all() or not (residual @ v < v).all():
            return None
        # The slopes D of the states solve D = -C Fp + (I - C Fx) D.
        of_kept = in_entries.rows(self.kept)
        middle = -inverse @ of_kept.middle
        moves = Ball(middle, np.abs(series) @ (np.abs(inverse) @ of_kept.radius + residual @ np.abs(middle)))
        # Taking multiples of the kept rows off an output changes no value, and leaves little slope in the states.
        multiples = in_states.middle @ inverse
        direct, left = in_entries.less(multiples, of_kept), in_states.less(multiples, in_states.rows(self.kept))
        slopes = Ball(direct.middle, direct.radius + left.size @ moves.size)
        value = np.append(self._rows.values(centre, scenarios.middle), centre[self.states])
        if not (np.isfinite(value).all() and np.isfinite(slopes.size).all()):
            return None
        low, high = self._rows.ranges(plans, scenarios.hull)
        ranges = np.append(low, plans[0][self.states]), np.append(high, plans[1][self.states])
        return Enclosure(scenarios, plans, centre, value, ranges, slopes)

    def _inverted(self, in_states: Ball) -> tuple[np.ndarray, np.ndarray] | None:
        """(C, the greatest size of I - C Fx)."""
        matrix = in_states.rows(self.kept)
        if not np.isfinite(in_states.size).all() or (inverse := _inverse(matrix.middle)) is None:
            return None
        identity = np.eye(len(inverse))
        # Without what rounding can hide, a matrix that is just singular could pass for regular.
        hidden = ROUNDING * np.abs(inverse) @ matrix.size
        return inverse, Ball(identity, hidden).less(inverse, matrix).size

    def _is_defined(self, plans: Box, scenarios: Scenarios) -> bool:
        return not (self._checks and domains.unmet(self.program.terms.graph, self._checks, plans, scenarios.hull))

    def _slopes_in_states(self, plans: Box, scenarios: Scenarios) -> Ball:
        """[output, state]"""
        slopes = self._spread(self._places, self._in_states.ranges(plans, scenarios.hull), len(self.states))
        slopes.middle[self.program.n_rows :] = np.eye(len(self.states))
        return slopes

    def _slopes_in_entries(self, plans: Box, scenarios: Scenarios) -> Ball:
        """[output, open entry], with the states held."""
        uses = self.program.uses
        at, (low, high) = scenarios.open[uses.entry], uses.slopes.ranges(plans, scenarios.hull)
        place = (np.cumsum(scenarios.open) - 1)[uses.entry[at]]
        return self._spread((uses.row[at], place), (low[at], high[at]), scenarios.n_open)

    def _spread(self, places: tuple[np.ndarray, np.ndarray], ranges: Box, width: int) -> Ball:
        middle, radius = np.zeros((2, self.program.n_rows + len(self.states), width))
        middle[places], radius[places] = (ranges[1] + ranges[0]) / 2, (ranges[1] - ranges[0]) / 2
        return Ball(middle, radius)


def _inverse(matrix: np.ndarray) -> np.ndarray | None:
    try:
        inverse = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return None
    return inverse if np.isfinite(inverse).all() else None
