"""All the moves of `flips.py` at once, by weighted least squares. No bound rests on this file.

Each move relieves its own flipped side, leaves the other two-sided rows alone, and changes the guards as little as it
can, by the sum of their weighted squares. One factorisation serves all moves, and one LP of the model's own size finds
a base plan with room for them. Guards that then lack room, or whose room is dear, get more weight.

Such moves are spread over the whole model. They seldom prove an end, but they soon give a bound.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .._common.blas import one_blas_thread
from .._program.terms import NOTHING
from .._program.tolerances import FEASIBLE
from .._solvers.clock import Clock
from .._solvers.hints import Hints
from .flips import Guards, Rule

_MOST_NUMBERS = 20_000_000  # moves times guards: they are dense
_MOST_FILL = 5_000_000  # products in the normal equations
_MOST_ROUNDS, _REFINEMENTS = 40, 3
_TIGHT = 1e-4  # of a guard's terms: the slack that one with none is taken to have
# What a round multiplies a guard's weight by, at most. One that is dear while another is short is in that one's way.
_IF_DEAR, _IF_IN_THE_WAY, _IF_SHORT = 3.0, 30.0, 100.0
_OVERSHOOT = 1.25
_GENEROUS = 1.05  # times the amount of a move that seems to be needed


def spread_rules(guards: Guards, first: np.ndarray, other: np.ndarray, clock: Clock) -> Iterator[Rule | None]:
    """One for each round, or None where a guard is short.

    `first` is the optimum with the first sides. `other` is that of a far scenario, and shows what can move.
    """
    squares = _LeastSquares(guards)
    if len(guards.first) * len(guards.limit) > _MOST_NUMBERS or not squares.is_quick:
        return
    near, far = (np.nan_to_num(guards.limit - guards.matrix @ x, posinf=0.0) for x in (first, other))
    size = abs(guards.matrix) @ (np.abs(first) + np.abs(other) + 1) + 1e-9
    weight = (np.maximum(near, 0.0) + np.maximum(far, 0.0) + _TIGHT * size) ** -2.0
    bases = _Bases(guards)
    worth = abs(guards.problem.rows(first)[0][0]) + guards.problem.row_scale[0]
    apart = np.maximum(_apart(guards, near), _apart(guards, far)) + 1e-6 * size[guards.first]
    overshoot = np.full(len(weight), _OVERSHOOT)
    for _ in range(_MOST_ROUNDS):
        with one_blas_thread():
            moves = squares.moves(weight) if clock.left() else None
        if moves is None:
            return
        amount, load = _amounts_and_loads(guards, moves, apart)
        found = bases.with_room_for(load, 10 * worth / np.maximum(np.abs(load), 1e-6 * size), clock)
        if found is None:
            return
        base, prices, short = found
        holds = (short <= FEASIBLE * size).all()
        yield Rule(base, sparse.csr_matrix(amount[:, None] * moves), prices) if holds else None
        cost = prices * np.maximum(load, 0.0)
        dearness = np.minimum(10 * cost / (cost.max() + 1e-300), 1.0)
        # A load falls about as its weight rises. More than is needed would only push it onto the next guard.
        overshoot = np.where(short > 0, np.minimum(overshoot**2, _IF_SHORT), _OVERSHOOT)  # bolder while it stays short
        needed = np.clip(overshoot * load / np.maximum(load - short, 1e-100), overshoot, _IF_SHORT)
        in_the_way = min(needed[short > 0].max() - 1, _IF_IN_THE_WAY) if short.max() > 0 else _IF_DEAR
        weight *= np.where(short > 0, needed, 1 + in_the_way * dearness)
        apart = np.maximum(apart, _GENEROUS * _apart(guards, guards.limit - guards.matrix @ base))


def _apart(guards: Guards, slack: np.ndarray) -> np.ndarray:
    """By how much a plan would breach each flipped side if it just met the first."""
    return np.maximum(-slack[guards.first] - slack[guards.flipped], 0.0)


def _amounts_and_loads(guards: Guards, moves: np.ndarray, apart: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A move must bridge its own two sides, and the loads that the other moves put on both."""
    change, own = guards.matrix @ moves.T, np.arange(len(moves))
    relief, loads = np.maximum(-change[guards.flipped, own], 1e-3), np.maximum(change, 0.0)
    loads[guards.first, own] = loads[guards.flipped, own] = 0.0
    amount, on_both = apart, loads[guards.first] + loads[guards.flipped]
    for _ in range(5):
        amount = (apart + _GENEROUS * on_both @ amount) / relief
    load = loads @ amount
    load[guards.flipped] += change[guards.flipped, own] * amount
    return amount, load


class _LeastSquares:
    """By the normal equations. A *freedom* is an inverse weight, of a variable or of a row's slack."""

    def __init__(self, guards: Guards) -> None:
        self._guards = guards
        self._soft = np.setdiff1d(np.arange(1, guards.n_rows), np.r_[guards.first, guards.flipped])
        middle = (guards.matrix[guards.flipped] - guards.matrix[guards.first]) / 2
        self._rows = sparse.vstack((middle, guards.equalities, guards.matrix[self._soft]), "csr")
        # A factorisation cannot be stopped, and a long column fills it.
        self.is_quick = (np.bincount(self._rows.indices) ** 2).sum() <= _MOST_FILL

    def moves(self, weight: np.ndarray) -> np.ndarray | None:
        """[two-sided row, column]"""
        guards, rows, count = self._guards, self._rows, len(self._guards.first)
        of_columns = np.bincount(np.r_[guards.capped, guards.floored], weight[guards.n_rows :], len(guards.still))
        freedom = ~guards.still / np.where(of_columns > 0, of_columns, np.quantile(weight[1:], 0.1) / 100)
        of_slacks = np.r_[np.zeros(rows.shape[0] - len(self._soft)), 1 / weight[self._soft]]
        back = sparse.diags(freedom) @ rows.T
        normal = rows @ back + sparse.diags(of_slacks)
        normal += sparse.diags(1e-13 * normal.diagonal() + (normal.diagonal() == 0))  # equalities may repeat
        try:
            factors = splu(normal.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        except RuntimeError:  # singular
            return None
        missing, moves = -np.eye(rows.shape[0], count), np.zeros((len(freedom), count))
        for _ in range(_REFINEMENTS):
            pull = factors.solve(missing)
            step = back @ pull
            moves += step
            missing -= rows @ step + of_slacks[:, None] * pull
            if np.abs(missing).max() < 1e-12:
                break
        return moves.T if np.isfinite(moves).all() else None


class _Bases:
    """The best base plan for given loads. A guard may be left short, at a penalty. Each solve starts warm."""

    def __init__(self, guards: Guards) -> None:
        self._guards, self._solver = guards, Hints()
        builder, self._base, self._rows = guards.builder()
        self._short = builder.columns(len(self._rows) - 1)
        builder.add(self._rows[1:], -1.0, self._short)
        builder.add(0, 1.0, self._short)
        self._problem = builder.program().at(NOTHING)

    def with_room_for(self, load: np.ndarray, penalty: np.ndarray, clock: Clock) -> tuple[np.ndarray, ...] | None:
        """(the plan, the guards' prices, by how much each is short)"""
        problem, stop = self._problem, self._problem.pattern.starts[1]
        linear, row_high = problem.linear.copy(), problem.row_high.copy()
        linear[stop - len(self._short) : stop] = np.minimum(penalty[1:], 1e9)
        row_high[self._rows[1:]] -= load[1:]
        problem = replace(problem, linear=linear, row_high=row_high)
        if (found := self._solver.optimum(problem, clock)) is None:  # a warm start can founder on such penalties
            self._solver = Hints()
            found = self._solver.optimum(problem, clock)
        if found is None:
            return None
        x, multipliers = found
        return x[self._base], np.maximum(multipliers[self._rows], 0.0), np.append(0.0, x[self._short])
