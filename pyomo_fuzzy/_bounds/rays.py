"""Sides of rows whose multipliers are zero throughout the dual polyhedron.

By Farkas' lemma that is so exactly when the plan can move without end, at no cost, in a direction that
mends a breach of that side and presses on no other.
"""

import numpy as np

from .._program.builder import Builder
from .._program.directions import Sides
from .._program.habits import Moves
from .._program.program import Program
from .._solvers.certificates import is_ray
from .._solvers.clock import Clock
from .._solvers.engine import Engine

_MOST_FAILURES = 8  # in a row
_MOST_WORK = 3_000_000  # solves times slopes


def without_mended_sides(program: Program, moves: Moves, sides: Sides, rows: np.ndarray, clock: Clock) -> Sides:
    """Try each side of these rows, with one LP each."""
    straight = moves.movable & (np.bincount(moves.column, moves.bent, program.n_columns) == 0)
    ways = [straight & np.isinf(bound) for bound in moves.bounds]
    held, engine, failures = (sides.above.copy(), sides.below.copy()), Engine(), 0
    for row in rows[: _MOST_WORK // (len(moves.row) + 3000)]:
        own = moves.column[moves.row == row]
        if failures == _MOST_FAILURES or not clock.left():
            break
        for sign, side in zip((1, -1), held, strict=True):
            if side[row] and (ways[0] | ways[1])[own].any():
                cone = _cone(program, moves, ways, held, row, sign).at(np.zeros(0))
                direction = engine.solve(cone, clock).x
                side[row] = direction is None or not is_ray(cone, direction)
        failures = failures + 1 if held[0][row] and held[1][row] else 0
    return Sides(*held)


def _cone(program: Program, moves: Moves, ways: list, held: tuple, target: int, target_sign: int) -> Program:
    """Lower one side's row as fast as can be. Each coefficient is taken at its least helpful."""
    builder = Builder(program.terms.graph)
    down, up = (builder.columns(program.n_columns, 0.0, way) for way in ways)
    for sign, side in zip((1, -1), held, strict=True):
        new = builder.rows(program.n_rows, high=0.0)
        chosen = side[moves.row] & ((moves.row != target) | (sign == target_sign))
        new[target] = 0
        least, most = (moves.low, moves.high) if sign > 0 else (-moves.high, -moves.low)
        for columns, way, slope in ((up, ways[1], most), (down, ways[0], -least)):
            at = chosen & way[moves.column]
            builder.add(new[moves.row[at]], slope[at], columns[moves.column[at]])
    return builder.program()
