"""From a recipe to one crisp problem, and its solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NoReturn

import numpy as np

from .._bounds.monotony import Monotony
from .._bounds.within import inside
from .._common.errors import FuzzyError
from .._program.builder import Builder
from .._program.copies import baked
from .._program.directions import Sides
from .._program.domains import entries_under
from .._program.followers import added_up
from .._program.joint import Joint
from .._program.problem import Problem
from .._program.program import Program
from .._program.robust import Robust
from .._program.scenarios import Scenarios
from .._program.structure import Structure
from .._program.tolerances import EXACT, FEASIBLE
from .._reader.analysis import Analysis
from .._reader.reader import Source
from .._solvers.clock import Clock
from .._solvers.engine import Engine, Outcome, interior_engine
from .expected import expected_scenario, with_expected_objective
from .extremes import Extremes
from .master import FAR
from .recipe import Recipe
from .split import Split

_MOST_ROUNDS = 60
_LARGE_LP = 5000  # coefficients
NOT_SHOWN_TO_HOLD = "the plan is not shown to hold in every scenario"


@dataclass
class Crisp:
    """`problem` starts with the columns and the rows of the split program.

    `scenarios` hold each entry's value, or its range if it is open. `hard` marks the rows that must hold for all
    values of an open entry inside a node. Those are imposed at some scenarios only, so more may be needed.
    """

    problem: Problem
    built: Program  # of the problem
    program: Program
    scenarios: Scenarios
    hard: np.ndarray


class FuzzyEquality(FuzzyError):
    """No fixed plan meets it in every scenario."""


def refuse_equality(analysis: Analysis, row: int, entry: int) -> NoReturn:
    raise FuzzyEquality(
        f"No plan that is fixed beforehand can be sure to meet {analysis.sources[row]}, an equality with the fuzzy "
        f"{analysis.entry_listing([entry])}. Let some of its variables wait for the data with pf.recourse "
        "(--recourse), or write it as an inequality. The methods 'possibility' and 'rank' promise nothing of it."
    )


class Workbench:
    """Builds and solves the crisp models of one analysis. `notes` gathers what the user should know.

    The objective cuts no entry below its level in `floor`. The rows that are marked `free` hold a variable that follows
    the data, so they may be equalities in every scenario.
    """

    def __init__(
        self,
        analysis: Analysis,
        engine: Engine,
        clock: Clock,
        notes: list[str],
        floor: np.ndarray | None = None,
        free: np.ndarray | None = None,
    ) -> None:
        self.analysis, self.engine, self.clock, self.notes = analysis, engine, clock, notes
        self.split = Split(analysis.program, analysis.fuzzy, True, analysis.links)
        program, self._origin = analysis.program, self.split.origin[self.split.row]
        self._floor = np.zeros(len(analysis.entries)) if floor is None else floor
        self._in_equality = (self.split.row > 0) & (program.row_low == program.row_high)[self._origin]
        self._is_free = np.zeros(len(self._origin), bool) if free is None else free[self._origin]
        self._defining = _defining_rows(program) if free is None else np.zeros(0, int)

    def conflict(self, outcome: Outcome) -> list[Source]:
        """The rows that no plan meets, as far as multipliers tell."""
        if outcome.status != "infeasible" or outcome.weights is None:
            return []
        rows = np.flatnonzero(outcome.weights[1 : len(self.split.origin)]) + 1
        return [self.analysis.sources[row] for row in self.split.origin[rows]]

    def solve(
        self, recipe: Recipe, clock: Clock, finish: Callable[[Problem], Problem] = lambda problem: problem
    ) -> tuple[Outcome, Crisp]:
        """`finish` may give the crisp problem another objective, and more rows and columns."""
        imposed: list[tuple[np.ndarray, np.ndarray]] = []
        for _ in range(_MOST_ROUNDS):
            crisp = self.build(recipe, imposed)
            outcome = self._engine_for(problem := finish(crisp.problem)).solve(problem, clock)
            if not crisp.hard.any() or outcome.status == "infeasible":
                return outcome, crisp
            if unbounded := outcome.status == "unbounded":  # a plan far out shows which scenario is missing
                outcome = self.engine.solve(problem.boxed(FAR), clock)
            if outcome.x is None:
                break
            x, program = outcome.x[: crisp.program.n_columns], crisp.program
            extremes, above = Extremes(program, x, crisp.scenarios, clock), Sides.of(program).above
            p = extremes.scenario(crisp.scenarios, np.where(above, 1.0, -1.0))
            value = extremes.values(p)
            excess = np.where(above, value - program.row_high, program.row_low - value)
            excess[0] = value[0] - outcome.value
            room = program.at(p).room(x, FEASIBLE / 2)
            room[0] = EXACT / 2 * max(abs(outcome.value), outcome.unit)
            broken = crisp.hard & ~(excess <= room)
            if not extremes.proven:
                break
            if not broken.any():
                if unbounded:
                    outcome = replace(outcome, status="unproven", message="the objective seems to have no limit")
                return outcome, crisp
            imposed.append((broken, p))
        message = outcome.message if outcome.x is None and outcome.message else NOT_SHOWN_TO_HOLD
        return replace(outcome, status="unproven", message=message), crisp

    def _engine_for(self, problem: Problem) -> Engine:
        """The LP of affine rules has very many ties."""
        is_large_lp = problem.pattern.size > _LARGE_LP and problem.is_linear and not problem.discrete
        return interior_engine() if is_large_lp and self._is_free.any() and self.engine.is_default else self.engine

    def build(self, recipe: Recipe, imposed: list[tuple[np.ndarray, np.ndarray]]) -> Crisp:
        """`imposed` are (rows, p) at which hard rows must hold, besides the lowest and the highest scenario."""
        program = self.split.program if recipe.objective else self._expected
        scenarios, worst = self._read(recipe)
        monotony = Monotony(program, scenarios)
        scenarios = monotony.directions.narrow(scenarios, worst)
        hard, middle, built = np.zeros(program.n_rows, bool), scenarios.middle, program
        if (worst & scenarios.open).any():
            hard[self.split.row[worst & scenarios.open & ~Structure(program, scenarios).affine]] = True
            ends = [(hard, p) for end in scenarios.hull if hard.any() and (p := inside(scenarios, end)) is not None]
            built = _imposed(program, hard, [*ends, *imposed])
            built = Robust(Structure(built, scenarios.holding(~worst, middle))).program
        if (~worst & scenarios.open).any():
            extra = slice(program.n_columns, None)
            plans = np.append(monotony.plans[0], built.low[extra]), np.append(monotony.plans[1], built.high[extra])
            joint = Joint(Structure(built, scenarios.holding(worst, middle)), plans)
            self._refuse_jumps(list(joint.jumps))
            built = joint.program
        if self._is_free.any():  # a rule's centre cancels against the middle of the cut, and must leave no residue
            built = replace(built, terms=added_up(baked(built.terms, middle)))
        return Crisp(built.at(middle), built, program, scenarios, hard)

    def _refuse_jumps(self, nodes: list[int]) -> None:
        """At a jump the joint problem allows both sides, so its plan might hold in no scenario."""
        for node in nodes:
            entries = entries_under(self.split.program.terms.graph, node)
            raise FuzzyError(
                f"This method takes {self.analysis.sources[self._origin[entries[0]]]} at its kindest, but it jumps and "
                f"is not monotone in the {self.analysis.entry_listing(np.unique(self.split.entry[entries]))}. Use "
                "'necessity' or 'rank', or make the Expr_if, ceil or floor a FuzzyParam of its own."
            )

    def _read(self, recipe: Recipe) -> tuple[Scenarios, np.ndarray]:
        """The range of each split entry, and whether it is taken at its worst."""
        analysis, split = self.analysis, self.split
        recipe = recipe.with_floor(analysis, self._floor)
        self.notes += [note for note in recipe.notes if note not in self.notes]
        readings = recipe.objective or recipe.rows, recipe.rows, recipe.equalities or recipe.rows
        which = np.where(split.row > 0, 1 + self._in_equality, 0)
        low, high = (np.array([each.box[end] for each in readings])[which, split.entry] for end in (0, 1))
        if recipe.objective is None:
            low, high = (np.where(which == 0, self._expected_scenario, end) for end in (low, high))
        scenarios = split.scenarios((low, np.where(split.row < 0, low, high)))
        low, high = scenarios.hull
        unmet = self._in_equality & ~self._is_free & scenarios.open & ~scenarios.coupled & (recipe.equalities is None)
        for k in np.flatnonzero(unmet)[:1]:
            refuse_equality(analysis, self._origin[k], split.entry[k])
        if len(self._defining) and (low < high)[self._origin == self._defining[0]].any():
            source, self._defining = analysis.sources[self._defining[0]], self._defining[:0]
            self.notes.append(
                f"The objective is a variable that {source} defines, so its entries are taken at their kindest, like "
                "those of any row. Make it an Expression to optimise the expected objective."
            )
        return scenarios, np.array([each.worst for each in readings])[which]

    @cached_property
    def _expected_scenario(self) -> np.ndarray:
        analysis, entry = self.analysis, self.split.entry
        p, unsure = expected_scenario(self.split, analysis.shapes.take(entry), self._floor[entry])
        if len(unsure):
            self.notes.append(
                f"The expected objective is approximate, since the linked {analysis.entry_listing(entry[unsure])} can "
                "lean to one side. The evaluation has the true one, and objective='likely' or 'pessimistic' is exact."
            )
        return p

    @cached_property
    def _expected(self) -> Program:
        analysis, entry = self.analysis, self.split.entry
        if not self.split.program.terms.nested[self.split.program.terms.row == 0].any():
            return self.split.program
        shapes, floor = analysis.shapes.take(entry), self._floor[entry]
        support = self.split.scenarios(shapes.cut(floor)).without_links
        program, unsure, resolved = with_expected_objective(self.split.program, shapes, support, floor)
        if not resolved:
            self.notes.append("The expected objective is approximate, since it jumps at very many levels.")
        if len(unsure):
            self.notes.append(
                "The expected objective is approximate, since it is not monotone in the "
                f"{analysis.entry_listing(entry[unsure])}: it is averaged over the ends of the cuts. "
                "The evaluation has the true one."
            )
        return program


def _defining_rows(program: Program) -> np.ndarray:
    """The equalities such as ``total == sum(c * x)``, where the objective is that total alone."""
    terms = program.terms
    columns = np.unique(terms.i[(terms.row == 0) & (terms.i >= 0)])
    if len(columns) != 1:
        return columns[:0]
    equal, fuzzy = (program.row_low == program.row_high)[terms.row], (terms.entry >= 0) | (terms.node >= 0)
    own = terms.i == columns[0]
    return np.intersect1d(terms.row[equal & own & ~fuzzy], terms.row[~own & (terms.i >= 0) & fuzzy])


def _imposed(program: Program, hard: np.ndarray, scenarios: list[tuple[np.ndarray, np.ndarray]]) -> Program:
    """The program with copies of its hard rows at some scenarios in place of those rows."""
    builder, terms = Builder.like(program), program.terms
    builder.extend(terms[~hard[terms.row]])
    builder.row_low[hard], builder.row_high[hard] = -np.inf, np.inf
    ceiling = builder.columns(int(hard[0]), -np.inf)
    builder.add(0, 1.0, ceiling)
    for rows, p in scenarios:
        new = np.full(len(hard), -1)
        new[rows] = builder.rows(int(rows.sum()), program.row_low[rows], np.append(0.0, program.row_high[1:])[rows])
        builder.extend(baked(replace(terms, row=new[terms.row])[rows[terms.row]], p))
        builder.add(new[:1][rows[:1]], -1.0, ceiling[: int(rows[0])])
    return builder.program()
