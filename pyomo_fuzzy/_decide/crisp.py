"""From a recipe to one crisp problem, and its solution."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._bounds.monotony import Monotony
from .._common.errors import FuzzyError
from .._program.builder import Builder
from .._program.directions import Sides
from .._program.domains import entries_under
from .._program.joint import Joint
from .._program.problem import Problem
from .._program.program import Program
from .._program.robust import Robust
from .._program.scenarios import Scenarios
from .._program.structure import Structure
from .._program.tolerances import EXACT, FEASIBLE
from .._reader.analysis import Analysis
from .._solvers.clock import Clock
from .._solvers.engine import Engine, Outcome
from .expected import with_expected_objective
from .extremes import Extremes
from .recipe import Reading, Recipe, cut_at
from .split import Split, baked

_MOST_ROUNDS = 60
_FAR = 1e4


@dataclass
class Crisp:
    """`problem` starts with the columns and the rows of the split program.

    `scenarios` hold each entry's value, or its range if it is open. `hard` marks the rows that must hold for all
    values of an open entry inside a node. Those are imposed at some scenarios only, so more may be needed.
    """

    problem: Problem
    program: Program
    scenarios: Scenarios
    hard: np.ndarray


class Workbench:
    """Builds and solves the crisp models of one analysis. `notes` gathers what the user should know."""

    def __init__(self, analysis: Analysis, engine: Engine, clock: Clock) -> None:
        self.analysis, self.engine, self.clock = analysis, engine, clock
        analysis.widest_scenarios([(0.0, 0.0)])  # a plan is judged at every level
        self.split, self.notes = Split(analysis.program, analysis.fuzzy, one_sided=True), list(analysis.notes)
        program, self._origin = analysis.program, self.split.origin[self.split.row]
        self._in_equality = (self.split.row > 0) & (program.row_low == program.row_high)[self._origin]
        self._defining = _defining_rows(program)

    def solve(self, recipe: Recipe, clock: Clock) -> tuple[Outcome, Crisp]:
        imposed: list[tuple[np.ndarray, np.ndarray]] = []
        for _ in range(_MOST_ROUNDS):
            crisp = self.build(recipe, imposed)
            outcome = self.engine.solve(crisp.problem, clock)
            if not crisp.hard.any() or outcome.status == "infeasible":
                return outcome, crisp
            if unbounded := outcome.status == "unbounded":  # a plan far out shows which scenario is missing
                outcome = self.engine.solve(crisp.problem.boxed(_FAR), clock)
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
        message = outcome.message or "the plan is not shown to hold in every scenario"
        return replace(outcome, status="unproven", message=message), crisp

    def build(self, recipe: Recipe, imposed: list[tuple[np.ndarray, np.ndarray]]) -> Crisp:
        """`imposed` are (rows, p) at which hard rows must hold, besides the lowest and the highest scenario."""
        program = self.split.program if recipe.objective else self._expected
        scenarios, worst = self._read(recipe)
        monotony = Monotony(program, scenarios)
        harsh, kind = (monotony.directions.narrow(scenarios, side).low for side in (True, False))
        scenarios = scenarios.holding(~monotony.directions.open, np.where(worst, harsh, kind))
        hard, middle, built = np.zeros(program.n_rows, bool), scenarios.middle, program
        if (worst & scenarios.open).any():
            hard[self.split.row[worst & scenarios.open & ~Structure(program, scenarios).affine]] = True
            built = _imposed(program, hard, [(hard, scenarios.low), (hard, scenarios.high), *imposed])
            built = Robust(Structure(built, scenarios.holding(~worst, middle))).program
        if (~worst & scenarios.open).any():
            extra = slice(program.n_columns, None)
            plans = np.append(monotony.plans[0], built.low[extra]), np.append(monotony.plans[1], built.high[extra])
            joint = Joint(Structure(built, scenarios.holding(worst, middle)), plans)
            self._refuse_jumps(list(joint.jumps))
            built = joint.program
        return Crisp(built.at(middle), program, scenarios, hard)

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
        readings = recipe.objective or self._at_expected_values, recipe.rows, recipe.equalities or recipe.rows
        which = np.where(split.row > 0, 1 + self._in_equality, 0)
        low, high = (np.array([each.box[end] for each in readings])[which, split.entry] for end in (0, 1))
        high = np.where(split.row < 0, low, high)
        for k in np.flatnonzero(self._in_equality & (low < high) & (recipe.equalities is None))[:1]:
            raise FuzzyError(
                f"No plan can be sure to meet {analysis.sources[self._origin[k]]}, an equality with the fuzzy "
                f"{analysis.entry_listing([split.entry[k]])}. Write it as an inequality or as a range, make a variable "
                "that it defines an Expression, or use the method 'possibility', 'jimenez' or 'rank'."
            )
        if len(self._defining) and (low < high)[self._origin == self._defining[0]].any():
            source, self._defining = analysis.sources[self._defining[0]], self._defining[:0]
            self.notes.append(
                f"The objective is a variable that {source} defines, so its entries are taken at their kindest, like "
                "those of any row. Make it an Expression to optimise the expected objective."
            )
        return Scenarios(low, high), np.array([each.worst for each in readings])[which]

    @cached_property
    def _at_expected_values(self) -> Reading:
        expected = np.mean(self.analysis.shapes.mean_cut(), axis=0)
        return Reading((expected, expected))

    @cached_property
    def _expected(self) -> Program:
        analysis, entry = self.analysis, self.split.entry
        low, high = cut_at(analysis, 0.0)
        program, unsure, resolved = with_expected_objective(
            self.split.program, analysis.shapes.take(entry), Scenarios(low[entry], high[entry])
        )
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
