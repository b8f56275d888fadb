"""The LP that picks plans which follow the scenario through a box.

A scenario is ``corner + s * width`` with s in [0, 1]^d, and the plan is ``anchor + u[0] + sum(s[k] * u[k])``.
Each row, and the objective, is bounded by a plane in s. A product s[k] * s[l] is charged to either factor.

An equality that such a rule cannot hold exactly gets one rule for each side: by the Poincaré-Miranda
theorem some blend of them meets it. Several anchors enter with shares that sum to 1, since a mix of their
planes bounds the least of them.
"""

from itertools import product

import numpy as np

from .._program import intervals
from .._program.builder import Builder
from .._program.terms import Terms, group
from .expansion import Around, Expansion

_MOST_SPLIT = 3  # equalities that get a rule for each side
_PENALTY = 1e4


class Rules:
    """The LP's value is a bound only if `breach` is zero. The lists name its rows and columns by their roles."""

    def __init__(self, expansion: Expansion, width: np.ndarray, anchors: list[Around]) -> None:
        self._expansion, self._width, self._program = expansion, width, expansion.program
        self._count, self._slot = int(np.count_nonzero(width)), np.cumsum(width != 0) * (width != 0)
        self.builder = builder = Builder(self._program.terms.graph)
        self.breach, self.shares = builder.columns(1), builder.columns(len(anchors))
        steepest = np.abs(np.nan_to_num(anchors[0].in_variables[1][expansion.row == 0], posinf=0, neginf=0))
        builder.add(0, _PENALTY * steepest.max(initial=1), self.breach)
        builder.add(builder.rows(1, 1.0, 1.0), 1.0, self.shares)
        self.summit, top = builder.rows(self._count, high=0.0), builder.columns(self._count)
        builder.add(0, 1.0, top)
        builder.add(self.summit, -1.0, top)
        self.sides: list[tuple[np.ndarray, np.ndarray]] = []  # (rows of the program, a row of the LP for each s)
        self.moves: list[tuple[int, np.ndarray, np.ndarray]] = []  # (share, columns of the program, u+ and u-)
        self.fences: list[np.ndarray] = []  # the rows that keep a plan near its anchor
        for share, around in zip(self.shares, anchors, strict=True):
            plane = builder.columns(self._count + 1, -np.inf)
            builder.add(np.append(0, self.summit), 1.0, plane)
            self._add_anchor(around, share, plane)

    def _add_anchor(self, around: Around, share: int, plane: np.ndarray) -> None:
        program, expansion, uses = self._program, self._expansion, self._program.uses
        moving = around.near[0] < around.near[1]
        bilinear = expansion.bilinear[moving[expansion.bilinear.i] & (self._slot[expansion.bilinear.entry] > 0)]
        inexact = np.zeros(program.n_rows, bool)
        inexact[bilinear.row] = True
        inexact[expansion.row[moving[expansion.column] & np.not_equal(*around.in_variables)]] = True
        inexact[uses.row[(self._slot[uses.entry] > 0) & np.not_equal(*around.in_entries)]] = True
        split = np.flatnonzero(inexact & (program.row_low == program.row_high))
        split = split if len(split) <= _MOST_SPLIT else split[:0]
        columns, place = np.flatnonzero(moving), np.cumsum(moving) - 1
        for choice in product((1.0, -1.0), repeat=len(split)):
            u = self.builder.columns(2 * (self._count + 1) * len(columns)).reshape(2, self._count + 1, len(columns))
            self.moves.append((share, columns, u))
            for sign, limit in ((1.0, program.row_high), (-1.0, program.row_low)):
                held = np.isfinite(limit)
                held[split[np.array(choice) != sign]], held[0] = False, sign > 0
                rows = self._add_planes(np.flatnonzero(held), sign * (around.value - limit), share, plane)
                if sign > 0:
                    self.builder.add(rows[0, 0], around.value[0], share)
                self._add_slopes(around, rows, sign, share, u, moving, place)
                self._add_products(bilinear[held[bilinear.row]], rows, sign, u, place)
                self._add_fences(around, sign, share, u, columns)

    def _add_planes(self, held: np.ndarray, excess: np.ndarray, share: int, plane: np.ndarray) -> np.ndarray:
        """For each held side, one row for its plane's height at the corner and one for its rise along each s."""
        builder, count = self.builder, self._count
        rows = np.full((self._program.n_rows, count + 1), -1)
        rows[held] = builder.rows(len(held) * (count + 1), high=0.0).reshape(-1, count + 1)
        if len(held) and held[0] == 0:
            builder.add(rows[0], -1.0, plane)
        held = held[held > 0]
        rise = builder.columns(len(held) * count).reshape(len(held), count)
        builder.add(rows[held, 1:], -1.0, rise)
        builder.add(rows[held, :1], 1.0, rise)
        builder.add(rows[held, 0], -1.0, self.breach)
        builder.add(rows[held, 0], excess[held], share)
        self.sides.append((held, rows[held]))
        return rows

    def _add_slopes(
        self,
        around: Around,
        rows: np.ndarray,
        sign: float,
        share: int,
        u: np.ndarray,
        moving: np.ndarray,
        place: np.ndarray,
    ) -> None:
        expansion, uses = self._expansion, self._program.uses
        at = (rows[uses.row, 0] >= 0) & (self._slot[uses.entry] > 0)
        most = intervals.scale(sign * self._width[uses.entry], around.in_entries)[1]
        self.builder.add(rows[uses.row[at], self._slot[uses.entry[at]]], most[at], share)
        at = (rows[expansion.row, 0] >= 0) & moving[expansion.column]
        least, most = intervals.scale(np.array(sign), around.in_variables)
        for part, slope in zip(u, (most, -least), strict=True):
            self.builder.add(rows[expansion.row[at]].T, slope[at], part[:, place[expansion.column[at]]])

    def _add_products(self, terms: Terms, rows: np.ndarray, sign: float, u: np.ndarray, place: np.ndarray) -> None:
        """s[k] times a move: exact for u[0], and for u[l] shared out between s[k] and s[l]."""
        if not len(terms):
            return
        builder, slot, count = self.builder, self._slot[terms.entry], self._count
        first, member = group(terms.row, slot)
        own = rows[terms.row[first], slot[first]][:, None]
        cover = builder.rows(len(first) * count, high=0.0).reshape(-1, count)
        for charged in (own, rows[terms.row[first], 1:]):
            part = builder.columns(cover.size).reshape(cover.shape)
            builder.add(cover, -1.0, part)
            builder.add(charged, 1.0, part)
        weight = sign * terms.weight * self._width[terms.entry]
        for part, turn in zip(u, (1.0, -1.0), strict=True):
            builder.add(np.hstack((own, cover))[member].T, turn * weight, part[:, place[terms.i]])

    def _add_fences(self, around: Around, sign: float, share: int, u: np.ndarray, columns: np.ndarray) -> None:
        edge, bound = (ends[sign > 0][columns] for ends in (around.near, (self._program.low, self._program.high)))
        at, (towards, away) = np.isfinite(edge), u if sign > 0 else u[::-1]
        rows = self.builder.rows(int(at.sum()), high=0.0)
        self.builder.add(rows, 1.0, towards[:, at])
        self.builder.add(rows, -1.0, away[0, at])
        self.builder.add(rows, -sign * (edge - around.x[columns])[at], share)
        self.fences.append(rows[(edge != bound)[at]])
