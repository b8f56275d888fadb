"""All that is learnt from one reading of a model."""

import copy
import math
import time
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from .._common.deferred import Deferred
from .._common.errors import FuzzyError, listing, warn
from .._common.names import Names, Values
from .._common.progress import progress
from .._modeling import internals, outside
from .._modeling.notes import notes_of
from .._modeling.watch.record import silence
from .._numbers.table import Family, Shapes
from .._program import domains
from .._program.blur import CurveBlur
from .._program.followers import substituted
from .._program.intervals import Box
from .._program.links import Links
from .._program.origins import lost_in_squares
from .._program.program import Program
from .._program.propagation import implied_bounds
from .._program.scenarios import Scenarios
from .._program.stages import Stages
from .._program.tape import Tape
from .._program.terms import Terms
from .._program.tolerances import EPSILON
from .._program.units import Units, rescaled
from .components import members_of, own_variables
from .disjunctions import BLOCKS
from .ids import IdTable, ids_of
from .reader import DOMAIN, Reader, Source
from .stages import read_stages

_LARGE = 1e3  # the products of smaller variables keep their digits


class TooSlowToRead(Exception):
    """The time limit has passed while the model was read. No FuzzyError, which the reader takes for a row's fault."""


class Analysis:
    """A model's program, the shape and the level of each entry, and the way back to the user's names and units.

    `program` is in the `units` that suit it. It minimises `sign` times a multiple of the objective.
    """

    def __init__(
        self, model: Any, with_stages: bool = False, quantities: list[Any] | None = None, limit: float = math.inf
    ) -> None:
        """Only a decision asks which variables follow the data. `quantities` are as for `Reader`.

        Reading that takes longer than `limit` seconds ends in `TooSlowToRead`.
        """
        deadline = time.monotonic() + limit

        def pace(terms: int) -> None:
            tick(terms)
            if time.monotonic() > deadline:
                raise TooSlowToRead

        # A collection would walk the whole model, again and again.
        with progress(None, " terms read") as tick, PauseGC(), silence():
            reader = Reader(model, quantities, pace)
            self.stages, doubts = read_stages(reader) if with_stages else (Stages({}, {}), [])
        self._model, self.variables = model, reader.leaves.variables
        self._written, self.sign, self.sources = reader.program, reader.sign, reader.sources
        self.booleans, self.cases_read = reader.booleans, reader.cases_read
        self.params = list(reader.leaves.params.values())
        self.entries = Names(list(zip((param.name for param in self.params), reader.leaves.indices, strict=True)))
        self.shapes = Shapes(reader.leaves.shapes)
        self.fuzzy = np.zeros(len(self.entries), bool)
        self.fuzzy[reader.leaves.fuzzy_entries()[1]] = True
        in_constraint = np.array([source.kind != DOMAIN for source in self.sources])
        in_constraint[0] = False
        self.in_objective = self._entries_in(reader.all_terms, reader.all_terms.row == 0)
        self.in_rows = self._entries_in(reader.all_terms, in_constraint[reader.all_terms.row])
        self._quantities = reader.quantities
        if quantities:  # an entry that only they use is cut as one of the objective is
            self.in_objective |= self._entries_in(reader.quantities, reader.quantities.row >= 0) & ~self.in_rows
        self.links, self.link_sources = reader.links.links(self.shapes), reader.links.components
        self.link_notes = reader.links.descriptions
        reader.leaves.finish()
        self.program, self.units = rescaled(self._written, self.shapes.cut(0.0))
        if self.links is not None:
            self._share_levels(self.links)
        self.family = Family(self.shapes, self.in_objective, self.in_rows)
        data = [param for param in self.params if outside.is_outside(param)]
        outside.check_names(data, self.params)
        self.notes = list(dict.fromkeys(note for holder in (model, *data) for note in notes_of(holder)))
        self.notes += reader.leaves.frozen_notes() + list(dict.fromkeys(reader.links.notes)) + doubts
        unused = np.flatnonzero(self.fuzzy & ~self.in_objective & ~self.in_rows)
        if len(unused):
            self.notes.append(
                f"No active component uses the fuzzy {self.entry_listing(unused)}, so the fuzziness there has "
                "no effect. Use it in the objective, a constraint or a bound, or make it crisp."
            )

    def _share_levels(self, links: Links) -> None:
        """An entry that only Couplings use is cut as those are with which it is coupled."""
        only_coupled = links.marking(~links.in_budget) & ~self.in_objective & ~self.in_rows
        for place in (self.in_objective, self.in_rows):
            place |= only_coupled & links.couplings.reach(place)

    @cached_property
    def quantities(self) -> Terms:
        """In the user's units, as terms of the program's columns."""
        terms, (origin, unit) = self._quantities, (self.units.origin, self.units.unit)
        moved = np.flatnonzero((origin != 0) | (unit != 1))
        values = Terms.join(
            [Terms.of(terms.graph, moved, unit[moved], moved), Terms.of(terms.graph, moved, origin[moved])]
        )
        return substituted(terms, values, moved)

    def with_program(self, program: Program, sources: list[Source]) -> "Analysis":
        """For a program that is derived from this one, and has its columns first."""
        derived = copy.copy(self)
        derived.program, derived.sources = program, sources
        return derived

    def with_stages(self, stages: Stages) -> "Analysis":
        derived = copy.copy(self)
        derived.stages = stages
        return derived

    def with_budget(self, link: int, size: float) -> "Analysis":
        assert self.links is not None
        derived, high = copy.copy(self), self.links.high.copy()
        high[link] = min(size, np.count_nonzero(self.links.link == link))
        derived.links = replace(self.links, high=high)
        return derived

    def scenarios(self, alpha: float, r: float) -> Scenarios:
        return Scenarios.of_cut(self.family.box(alpha, r), self.links)

    def as_written(self) -> "Analysis":
        """The same analysis with the program in the user's own units, for one that is written back to the model."""
        plain = copy.copy(self)
        plain.program, plain.units = self._written, Units.as_written(self._written)
        return plain

    @property
    def worth(self) -> float:
        """What one unit of the program's objective is in the user's."""
        return self.sign / float(self.units.factor[0])

    def blur(self, p: np.ndarray, x: np.ndarray) -> float:
        """How far rounding may have moved the objective of a plan, in the program's units.

        Squares lose digits when they are multiplied out, and again where their terms cancel at the plan.
        """
        lost = 0.0 if self._squares is None else lost_in_squares(self._squares, np.asarray(p)) / abs(self.worth)
        if len(products := self._products) and (x := np.asarray(x)).dot(x) > _LARGE**2:
            lost += EPSILON * float(np.abs(products.values(x, np.asarray(p))).sum())
        return lost if self._curves is None else lost + self._curves.at(np.asarray(x), np.asarray(p))

    @cached_property
    def _curves(self) -> CurveBlur | None:
        curves = self.program.pattern.curves
        return CurveBlur(curves[curves.row == 0]) if (curves.row == 0).any() else None

    @cached_property
    def _products(self) -> Terms:
        terms = self.program.terms
        return terms[(terms.row == 0) & (terms.j >= 0)]

    @cached_property
    def _squares(self) -> Terms | None:
        """The objective's constants as written, if it has both constants and squares."""
        terms = self._written.terms
        own = terms.row == 0
        constants = own & (terms.i < 0) & ~terms.curved
        return terms[constants] if constants.any() and (own & (terms.j >= 0)).any() else None

    def warn(self) -> None:
        for note in self.notes:
            warn(note)

    def entry_listing(self, entries: Any) -> str:
        names = listing([self.entries.name(k) for k in entries[:5]], len(entries))
        return f"entry {names}" if len(entries) == 1 else f"entries {names}"

    def widest_scenarios(self, cuts: list[tuple[float, float]]) -> Scenarios:
        """A set that holds the scenarios of all the cuts. Refuses one in which a coefficient has no value."""
        alpha, r = (min(levels) for levels in zip(*cuts, strict=True))
        box, terms = self.family.box(alpha, r), self.program.terms
        roots = np.unique(terms.node[terms.node >= 0]).tolist()
        checks = [check for check in domains.conditions(terms.graph, roots) if terms.graph.has_entry[check.argument]]
        fixed = [check for check in checks if not terms.graph.has_var[check.argument]]
        broken = domains.first_broken(terms.graph, fixed, box) if fixed else None
        broken = broken or domains.first_vanishing(terms.graph, checks, (self.program.low, self.program.high), box)
        if broken:
            what = (
                "a divisor whose cut holds zero"
                if broken.kind == "nonzero"
                else f"a log or a power whose argument is not always {broken.kind}"
            )
            entries = domains.entries_under(terms.graph, broken.argument)
            raise FuzzyError(
                f"At alpha = {alpha:g}, r = {r:g}, {self._source_of(broken.argument)} has {what}"
                f"{', from the ' + self.entry_listing(entries) if entries else ''}. "
                "Narrow the fuzzy number, or ask for higher levels only."
            )
        self._check_powers(roots, box)
        return Scenarios.of_cut(box, self.links)

    def _check_powers(self, roots: list[int], box: Box) -> None:
        """With x < 0, x**p has a value at whole p only, so the feasible set jumps inside the cut."""
        graph = self.program.terms.graph
        limits = self.program.low, self.program.high
        if (power := domains.first_power_of_zero(graph, roots, limits, self.program.integer, box)) is not None:
            raise FuzzyError(
                f"A power in {self._source_of(power)} has a base that may be 0, where it jumps or has no value unless "
                "its exponent is above 0, or whole and at least 0. Give the exponent such bounds, or narrow the "
                f"{self.entry_listing(domains.entries_under(graph, power))}."
            )
        powers = domains.open_powers(graph, roots)
        if not powers:
            return
        arguments = np.array([graph.nodes[power].args for power in powers]).ravel()
        low, high = Tape(graph, arguments).ranges(implied_bounds(self.program, box), box)
        jumps = (low[::2] < 0) & (low[1::2] < high[1::2]) & (np.ceil(low[1::2]) <= high[1::2])
        for k in np.flatnonzero(jumps)[:1]:
            raise FuzzyError(
                f"The {self.entry_listing(domains.entries_under(graph, powers[k]))} is the exponent of a base that "
                f"may be negative, in {self._source_of(powers[k])}. Make the base a variable with a lower bound of 0."
            )

    def _source_of(self, node: int) -> Source:
        terms = self.program.terms
        at = next(t for t in np.flatnonzero(terms.node >= 0) if node in terms.graph.below([terms.node[t]]))
        return self.sources[terms.row[at]]

    def start(self) -> np.ndarray:
        """The variables' present values, or nan, for a local solver to start from."""
        return self.units.columns(np.array([var.value for var in self.variables], float))

    @cached_property
    def plan_layout(self) -> tuple[Names, np.ndarray, np.ndarray]:
        """(names, column, value) of every variable. One that the program lacks has column -1 and a value."""
        components = {id(var): var for var in own_variables(self._model)}
        table = IdTable(ids_of(self.variables), np.arange(len(self.variables)))
        own = self.booleans.without_stand_ins(self.variables)
        while True:
            members = members_of(components.values())
            columns = table.find(ids_of(members))
            if np.count_nonzero(columns >= 0) == len(own):
                break
            more = {id(var): var for var in (data.parent_component() for data in own)}
            if id(None) in more or more.keys() <= components.keys():
                raise FuzzyError(
                    "A constraint or the objective uses a variable that was deleted from its Var. Fix that variable "
                    "in place of deleting it, or build those components again."
                )
            components |= more
        booleans = self.booleans.named(self._model.component_data_objects(pyo.BooleanVar, descend_into=BLOCKS))
        members += [binary for _, binary in booleans]
        columns = np.append(columns, np.array([self.booleans.column(binary) for _, binary in booleans], int))
        values = np.zeros(len(members))
        for k in np.flatnonzero(columns < 0):
            values[k] = idle_value(members[k])
        names = [(var.name, list(internals.stored(var))) for var in components.values()]
        return Names(names + [(boolean.name, [None]) for boolean, _ in booleans]), columns, values

    def scenario(self, p: np.ndarray) -> Values:
        return Values(self.entries, p)

    def plan(self, x: np.ndarray) -> Values:
        """The value of every variable of the model, from those of the program's columns."""
        return named_plan(self.plan_layout, self.units, x)

    def idle_variables(self) -> list[Any]:
        """The variables that no active component uses."""
        variables = self._model.component_data_objects(pyo.Var, descend_into=BLOCKS)
        used = set(map(id, self.variables))
        return [var for var in variables if id(var) not in used]

    def _entries_in(self, terms: Any, chosen: np.ndarray) -> np.ndarray:
        found = np.zeros(len(self.entries) + 1, bool)
        found[terms.entry[chosen]] = True
        nodes = np.unique(terms.node[chosen & (terms.node >= 0)]).tolist()
        below = (terms.graph.nodes[number] for number in terms.graph.below(nodes))
        found[[node.data for node in below if node.op == "entry"]] = True
        return found[:-1]


def named_plan(layout: tuple[Names, np.ndarray, np.ndarray], units: Units, x: np.ndarray) -> Values:
    names, columns, idle = layout
    return Values(names, Deferred(lambda: np.where(columns >= 0, np.append(units.plan(x), 0.0)[columns], idle)))


def idle_value(var: Any) -> float:
    """A value for a variable that is fixed or unused: its own, or else the one nearest zero."""
    if var.value is not None:
        return float(var.value)
    low, high = (pyo.value(bound, exception=False) for bound in (var.lower, var.upper))
    return float(min(max(0.0, 0.0 if low is None else low), np.inf if high is None else high))
