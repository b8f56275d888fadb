"""Finding the moves of `flips.py` by column generation. No bound rests on this file: each rule is checked there.

A master problem mixes the known moves, and its multipliers put a price on each guard. One LP of the model's own size
then finds the cheapest move for a row. That stays sparse where one LP for all moves would be the square of that size.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from .._program.builder import Builder
from .._program.terms import NOTHING
from .._program.tolerances import EXACT, ROUNDING
from .._solvers.clock import Clock
from .._solvers.engine import Engine
from .._solvers.hints import Hints
from .flips import Guards, Rule

_ZOOM = 1e3  # moves are magnified, so that the solver's tolerance leaves little in them
_TIGHT = 1e-4  # of a guard's terms: the slack that one with none is taken to have
_THRIFT = 1e-3  # of the gap: what moves pay for slack that has no price yet
_PROGRESS = 0.03  # of the gap: a round that gains less has stalled
_MOST_STALLED = 2
_DEARER = 1e3  # times the penalty, where rounds stall on a rule that leaves a side short


def rules(guards: Guards, first: np.ndarray, engine: Engine, clock: Clock) -> Iterator[Rule | None]:
    """Ever better rules, and None after each LP on the way.

    `first` is the optimum with the first sides alone, below which no rule can go.
    """
    floor = float(guards.problem.rows(first)[0][0])
    worth = max(abs(floor), guards.problem.row_scale[0])
    slack, least = guards.limit - guards.matrix @ first, _TIGHT * (abs(guards.matrix) @ (np.abs(first) + 1) + 1e-9)
    slack[0], least[0] = 0.0, _TIGHT * worth
    scarcity = 1 / (np.maximum(slack, 0.0) + least)
    master, pricing = _Master(guards, worth / np.maximum(-slack, least)[guards.flipped]), _Pricing(guards)
    prices, wanted, gap, stalled = scarcity, slack[guards.flipped] < 0, math.inf, 0
    while stalled < _MOST_STALLED:
        moves = {}
        for k in np.flatnonzero(wanted).tolist():
            if (move := pricing.cheapest(k, prices, clock)) is not None:
                moves[k] = move
            yield None
        master.renew(moves)
        if not clock.left() or (rule := master.solve(engine, clock)) is None:
            return
        yield rule
        before, gap = gap, master.value - floor
        if gap <= EXACT / 10 * worth:
            return
        stalled = stalled + 1 if gap > (1 - _PROGRESS) * before else 0
        if stalled and master.is_short and not master.is_strict:
            master.make_strict()
            gap, stalled = math.inf, 0
        prices = rule.prices + _THRIFT * (master.value - floor) / len(wanted) * scarcity
        wanted = rule.prices[guards.flipped] > 0


class _Master:
    """Mixes the known moves. A flipped side may be left short, at a penalty, so that there is always a solution."""

    def __init__(self, guards: Guards, penalty: np.ndarray) -> None:
        self._guards, self._penalty = guards, penalty
        self._moves, self._owner = sparse.csr_matrix((0, len(guards.still))), np.zeros(0, int)
        self._idle = np.zeros(0, int)  # rounds since each move was last used
        self.value, self.is_short, self.is_strict = math.inf, True, False

    def renew(self, moves: dict[int, np.ndarray]) -> None:
        """Add a move for each of some rows, and drop those that have long been of no use."""
        kept, new = self._idle < 3, np.reshape(list(moves.values()), (len(moves), self._moves.shape[1]))
        self._moves = sparse.vstack([self._moves[kept], sparse.csr_matrix(new)], format="csr")
        self._owner = np.append(self._owner[kept], np.array(list(moves), int))
        self._idle = np.append(self._idle[kept], np.zeros(len(moves), int))

    def make_strict(self) -> None:
        self._penalty, self.is_strict = _DEARER * self._penalty, True

    def solve(self, engine: Engine, clock: Clock) -> Rule | None:
        guards, count = self._guards, len(self._penalty)
        builder, base, rows = guards.builder()
        amounts, short = builder.columns(len(self._owner)), builder.columns(count)
        builder.add_matrix(rows, guards.loads(self._moves, self._owner).T, amounts)
        builder.add(rows[guards.flipped], -1.0, short)
        builder.add(0, self._penalty, short)
        outcome = engine.solve(builder.program().at(NOTHING), clock)
        if outcome.x is None or outcome.weights is None:
            return None
        self.value, self.is_short = outcome.value, bool(outcome.x[short].any())
        self._idle = np.where(outcome.x[amounts] > 0, 0, self._idle + 1)
        mix = sparse.csr_matrix((outcome.x[amounts], (self._owner, np.arange(len(amounts)))), (count, len(amounts)))
        return Rule(outcome.x[base], mix @ self._moves, np.maximum(outcome.weights[rows], 0.0))


class _Pricing:
    """The cheapest move that relieves a flipped side by 1. All rows share one matrix, so each solve starts warm."""

    def __init__(self, guards: Guards) -> None:
        self._guards, self._solver, builder = guards, Hints(), Builder(guards.problem.pattern.curves.graph)
        most = np.where(guards.still, 0.0, np.inf)
        self._up, self._down = (builder.columns(len(most), 0.0, most) for _ in range(2))
        self._load, rows = builder.columns(guards.n_rows), builder.rows(guards.n_rows, high=0.0)
        builder.add(0, 1.0, np.arange(len(builder.low)))  # places for the prices
        builder.add(rows, -1.0, self._load)
        kept = builder.rows(len(guards.equal_to), 0.0, 0.0)
        for columns, sign in ((self._up, 1.0), (self._down, -1.0)):
            builder.add_matrix(rows, sign * guards.matrix[: guards.n_rows], columns)
            builder.add_matrix(kept, sign * guards.equalities, columns)
        self._problem = builder.program().at(NOTHING)

    def cheapest(self, k: int, prices: np.ndarray, clock: Clock) -> np.ndarray | None:
        guards, problem, relieved = self._guards, self._problem, self._load[self._guards.flipped[k]]
        if not clock.left():
            return None
        cost = np.zeros(len(problem.low))
        cost[np.r_[self._load, self._up[guards.capped], self._down[guards.floored]]] = prices
        cost = np.minimum(cost / np.median(prices), 1e8)
        cost[[self._load[guards.first[k]], relieved]] = 0.0
        low, high = problem.low.copy(), problem.high.copy()
        low[relieved] = high[relieved] = -_ZOOM
        linear = np.append(cost, problem.linear[len(cost) :])
        if (x := self._solver.plan(replace(problem, linear=linear, low=low, high=high), clock)) is None:
            return None
        move = np.where(guards.still, 0.0, x[self._up] - x[self._down]) / _ZOOM
        return np.where(np.abs(move) > ROUNDING * np.abs(move).max(), move, 0.0)
