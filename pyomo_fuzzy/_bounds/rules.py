"""The LP that picks a rule by which plans follow the scenario.

With d open entries, a scenario is ``corner + way * width``, where each way[k] runs from 0 to 1. Its plan is

    anchor + move[0] + way[1] * move[1] + ... + way[d] * move[d]

and the LP chooses the moves, each as ``up - down``. One side of one row, less its limit, is then at most a *plane*

    height + way[1] * rise[1] + ... + way[d] * rise[d]

where `height` is its excess at the anchor and the corner, plus the most that move[0] can add, and rise[k] is the most
that entry k and move[k] can add. The plane is highest where each way with a positive rise is 1, so the side holds
throughout if the height and the positive rises sum to at most zero. The same sum for the objective is the bound.

Four refinements:

- An entry times a move is ``way[k] * way[l] * t``. That is at most ``a * way[k] + b * way[l]`` for any a, b >= 0 with
  a + b >= t, so the LP shares t out between the two rises.
- An equality that no linear rule can meet exactly gets one rule for each of its sides. By the Poincaré-Miranda
  theorem some blend of these rules meets it, and the other planes hold for every blend.
- Several anchors enter with shares that sum to 1, and all the columns of an anchor are multiplied by its share. In
  each scenario the best anchor is no worse than their mix.
- Where only some scenarios count, they meet known *conditions*, each a plane that is at most zero. Taking any
  multiple of one off another plane does not lower it for them, so the LP chooses such a multiple for each plane.

Arrays of LP rows and columns are indexed by *slot*: 0 for the height, and k for the rise of the k-th open entry.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from .._program import intervals
from .._program.builder import Builder
from .._program.terms import Terms, group
from .expansion import Around, Expansion

_MOST_SPLIT = 3  # equalities that get a rule for each side
_PENALTY = 1e4  # for a breach, against the objective's steepest slope


class _Rule(NamedTuple):
    """The LP's columns for one rule of one anchor."""

    around: Around
    share: int
    variables: np.ndarray  # the columns of the program that may move
    place: np.ndarray  # of each column of the program among those, or -1
    up: np.ndarray  # [slot, place]
    down: np.ndarray


class Rules:
    """The LP's value is a bound if its column `breach` is zero. With a breach it is always feasible."""

    def __init__(self, expansion: Expansion, width: np.ndarray, anchors: list[Around], conditions: np.ndarray) -> None:
        """`conditions` are planes, by slot."""
        self._conditions = conditions
        self._expansion, self._program, self._width = expansion, expansion.program, width
        self._d = int(np.count_nonzero(width))
        self._slot = np.cumsum(width != 0) * (width != 0)  # of each entry; 0 if it is not open
        self._rules: list[_Rule] = []
        self._planes: list[tuple[np.ndarray, np.ndarray]] = []  # (rows of the program, their LP rows by slot)
        self._fences: list[np.ndarray] = []  # the LP rows that keep a plan near its anchor

        self.builder = builder = Builder(self._program.terms.graph)
        self.breach, self.shares = int(builder.columns(1)[0]), builder.columns(len(anchors))
        steepest = np.abs(np.nan_to_num(anchors[0].in_variables[1][expansion.row == 0], posinf=0, neginf=0))
        builder.add(0, _PENALTY * steepest.max(initial=1), self.breach)
        builder.add(builder.rows(1, 1.0, 1.0), 1.0, self.shares)
        # Minimise the objective's height plus its positive rises, where each is summed over the anchors.
        self._summit, positive_rise = builder.rows(self._d, high=0.0), builder.columns(self._d)
        builder.add(0, 1.0, positive_rise)
        builder.add(self._summit, -1.0, positive_rise)
        self._add_conditions(np.append(0, self._summit)[None])
        for share, around in zip(self.shares.tolist(), anchors, strict=True):
            objective_plane = builder.columns(self._d + 1, -np.inf)
            builder.add(np.append(0, self._summit), 1.0, objective_plane)
            self._add_anchor(around, share, objective_plane)

    def _add_anchor(self, around: Around, share: int, objective_plane: np.ndarray) -> None:
        program, bilinear = self._program, self._expansion.bilinear
        moves = around.near[0] < around.near[1]
        variables, place = np.flatnonzero(moves), np.where(moves, np.cumsum(moves) - 1, -1)
        products = bilinear[moves[bilinear.i] & (self._slot[bilinear.entry] > 0)]
        split = self._equalities_to_split(around, moves, products)
        for sides in product((1.0, -1.0), repeat=len(split)):
            up, down = self.builder.columns(2 * (self._d + 1) * len(variables)).reshape(2, self._d + 1, len(variables))
            rule = _Rule(around, share, variables, place, up, down)
            self._rules.append(rule)
            for sign, limit in ((1.0, program.row_high), (-1.0, program.row_low)):
                held = np.isfinite(limit)
                held[split[np.array(sides) != sign]] = False
                rows = self._add_planes(rule, np.flatnonzero(held), sign * (around.value - limit))
                if sign > 0:  # the objective's plane is at most `objective_plane`, slot by slot
                    rows[0] = self.builder.rows(self._d + 1, high=0.0)
                    self.builder.add(rows[0], -1.0, objective_plane)
                    self.builder.add(rows[0, 0], around.value[0], share)
                self._add_entry_slopes(rule, rows, sign)
                self._add_move_slopes(rule, rows, sign)
                self._add_products(rule, rows, sign, products[rows[products.row, 0] >= 0])
                self._add_fences(rule, sign)

    def _equalities_to_split(self, around: Around, moves: np.ndarray, products: Terms) -> np.ndarray:
        """Those whose planes are not exact, if they are few. Each doubles the number of rules."""
        program, expansion, uses = self._program, self._expansion, self._program.uses
        inexact = np.zeros(program.n_rows, bool)
        inexact[products.row] = True
        inexact[expansion.row[moves[expansion.column] & np.not_equal(*around.in_variables)]] = True
        inexact[uses.row[(self._slot[uses.entry] > 0) & np.not_equal(*around.in_entries)]] = True
        split = np.flatnonzero(inexact & (program.row_low == program.row_high))
        return split if len(split) <= _MOST_SPLIT else split[:0]

    def _add_planes(self, rule: _Rule, held: np.ndarray, excess: np.ndarray) -> np.ndarray:
        """The LP rows [row of the program, slot] for these sides, or -1. The slopes are added to them later.

        Slot k reads ``rise[k] <= positive[k]``, and slot 0 reads ``height + sum(positive) <= breach``.
        """
        builder, d = self.builder, self._d
        rows = np.full((self._program.n_rows, d + 1), -1)
        rows[held] = builder.rows(len(held) * (d + 1), high=0.0).reshape(-1, d + 1)
        positive = builder.columns(len(held) * d).reshape(len(held), d)
        builder.add(rows[held, 1:], -1.0, positive)
        builder.add(rows[held, :1], 1.0, positive)
        builder.add(rows[held, 0], -1.0, self.breach)
        builder.add(rows[held, 0], excess[held], rule.share)
        self._add_conditions(rows[held])
        self._planes.append((held, rows[held]))
        return rows

    def _add_conditions(self, planes: np.ndarray) -> None:
        """`planes` are LP rows, by slot."""
        for condition in self._conditions:
            at = condition != 0
            self.builder.add(planes[:, at], -condition[at], self.builder.columns(len(planes))[:, None])

    def _add_entry_slopes(self, rule: _Rule, rows: np.ndarray, sign: float) -> None:
        """Each rise gains the most that its entry adds to the row, at the anchor, over its whole width."""
        uses = self._program.uses
        at = (rows[uses.row, 0] >= 0) & (self._slot[uses.entry] > 0)
        most = intervals.scale(sign * self._width[uses.entry], rule.around.in_entries)[1]
        self.builder.add(rows[uses.row[at], self._slot[uses.entry[at]]], most[at], rule.share)

    def _add_move_slopes(self, rule: _Rule, rows: np.ndarray, sign: float) -> None:
        """Each slot gains its move up times the greatest slope, less its move down times the least."""
        row, place = self._expansion.row, rule.place[self._expansion.column]
        at = (rows[row, 0] >= 0) & (place >= 0)
        least, most = intervals.scale(np.array(sign), rule.around.in_variables)
        by_slot = rows[row[at]].T
        self.builder.add(by_slot, most[at], rule.up[:, place[at]])
        self.builder.add(by_slot, -least[at], rule.down[:, place[at]])

    def _add_products(self, rule: _Rule, rows: np.ndarray, sign: float, terms: Terms) -> None:
        """Entry k times move[0] belongs to rise k. Entry k times move[l] is shared between the rises k and l."""
        if not len(terms):
            return
        builder, slot = self.builder, self._slot[terms.entry]
        first, use = group(terms.row, slot)
        rise_k, rise_l = rows[terms.row[first], slot[first]][:, None], rows[terms.row[first], 1:]
        cover = builder.rows(len(first) * self._d, high=0.0).reshape(-1, self._d)  # [use, l]: t <= a + b
        for rise in (rise_k, rise_l):
            portion = builder.columns(cover.size).reshape(cover.shape)
            builder.add(cover, -1.0, portion)
            builder.add(rise, 1.0, portion)
        by_slot, weight = np.hstack((rise_k, cover))[use].T, sign * terms.weight * self._width[terms.entry]
        builder.add(by_slot, weight, rule.up[:, rule.place[terms.i]])
        builder.add(by_slot, -weight, rule.down[:, rule.place[terms.i]])

    def _add_fences(self, rule: _Rule, sign: float) -> None:
        """On one side, each variable stays where the slopes hold, even if all its moves go that way at once."""
        side, variables = int(sign > 0), rule.variables
        edge, limit = rule.around.near[side][variables], (self._program.low, self._program.high)[side][variables]
        towards, away = (rule.up, rule.down) if sign > 0 else (rule.down, rule.up)
        at = np.isfinite(edge)
        rows = self.builder.rows(int(at.sum()), high=0.0)
        self.builder.add(rows, 1.0, towards[:, at])
        self.builder.add(rows, -1.0, away[0, at])
        self.builder.add(rows, -sign * (edge - rule.around.x[variables])[at], rule.share)
        self._fences.append(rows[(edge != limit)[at]])

    # Reading the LP's answer, for hints only. `weights` are the sizes of its multipliers.

    def pressure(self, weights: np.ndarray) -> np.ndarray:
        """How much each row of the program weighs on the bound."""
        sources, rows = map(np.concatenate, zip(*self._planes, strict=True))
        pressure = np.bincount(sources, weights[rows[:, 0]], self._program.n_rows).astype(float)
        pressure[0] = 1.0
        return pressure

    def worst_way(self, weights: np.ndarray, keeps_the_rows: bool) -> np.ndarray:
        """The way of each open entry at which the objective is highest, or else the breach."""
        rows = np.concatenate([rows for _, rows in self._planes])
        way = weights[self._summit] if keeps_the_rows else weights[rows[:, 1:]].sum(axis=0) / weights[rows[:, 0]].sum()
        return np.clip(np.round(np.nan_to_num(way, nan=0.5), 9), 0, 1)

    def reach(self, solution: np.ndarray) -> np.ndarray:
        """How far each variable moves from an anchor, at most."""
        reach = np.zeros(self._program.n_columns)
        for rule in self._rules:
            moved = np.abs(solution[rule.up] - solution[rule.down]).sum(axis=0) / max(solution[rule.share], 1e-6)
            reach[rule.variables] = np.maximum(reach[rule.variables], moved)
        return reach

    def is_cramped(self, weights: np.ndarray) -> bool:
        return bool(weights[np.concatenate(self._fences)].max(initial=0) > 1e-9)
