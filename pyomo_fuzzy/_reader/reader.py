"""Reading a model's objective, constraints and bounds into a program."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from .._common.errors import FuzzyError
from .._modeling import internals
from .._modeling.fixed import check_replaced
from .._modeling.param import FuzzyParam
from .._program import domains
from .._program.intervals import Box
from .._program.program import Program
from .._program.squares import is_never_negative, is_positive
from .._program.terms import Terms
from .algebra import Packed, Sum, crisp_value
from .bigm import Guarded, switched
from .components import check_built_parts, check_model, the_objective
from .disjunctions import BLOCKS, Scope, scopes
from .ids import ids_of
from .leaves import Leaves
from .links import LinkReader
from .piecewise import check_reach
from .sos import number_sets, ordered_members
from .tightening import check_tightened
from .walker import Walker

_PLAIN = frozenset((type(None), int, float))
_AT_A_TIME = 5000  # terms
Pace = Callable[[int], Any]  # hears how many more terms are read, and may raise to end the reading


class Source(NamedTuple):
    """Where a row comes from."""

    kind: str
    component: Any

    def __str__(self) -> str:
        return f"{self.kind} '{self.component.name}'"


class Reader:
    """Reads the model on construction. The program minimises `sign` times the objective.

    With `quantities`, which are Vars and Expressions, the model needs no objective. Row k of `quantities` has one's
    terms.
    """

    def __init__(self, model: Any, quantities: list[Any] | None = None, pace: Pace | None = None) -> None:
        ctypes = check_model(model)
        self.pieces, parts = check_built_parts(model), scopes(model, ctypes)
        objective = the_objective(model, is_needed=quantities is None)
        self.sign = 1.0 if objective is None or objective.sense == pyo.minimize else -1.0
        self.leaves = Leaves()
        self.sources: list[Source] = []
        self._walker = Walker(self.leaves)
        self._algebra, self.booleans = self._walker.algebra, self._walker.booleans
        self.cases_read = self._walker.cases_read
        self._terms: Sum = []  # of the latest rows, which are not yet in `_packed`
        self._counts: list[int] = []  # of those terms, by row
        self._packed: list[Packed] = []
        self._pace = pace or (lambda _: None)
        self._rows: list[tuple[float, float]] = []
        self._guards: list[tuple[int, tuple[Any, ...]]] = []
        for param in model.component_objects(pyo.Param, descend_into=BLOCKS):
            if isinstance(param, FuzzyParam) and id(param) not in self.leaves.params:
                self.leaves.add_param(param)

        source = Source("objective", model if objective is None else objective)
        terms = [] if objective is None else self._read_row(source, objective)
        self._add_row(source, terms if self.sign > 0 else self._algebra.scaled(terms, -1, -1.0))
        for scope in parts:
            self._add_constraints(scope)
            if pyo.LogicalConstraint in ctypes:
                self._add_logic(scope)
        self._fill_in(model)
        for component, terms in self.booleans.rows:
            kind = "constraint" if component.ctype is pyo.LogicalConstraint else "the logic in"
            self._add_row(Source(kind, component), terms, low=0.0)
        sets = [each for scope in parts if pyo.SOSConstraint in ctypes for each in self._read_sets(scope.block)]
        self._add_choices(parts)
        asked = [self._read(Source("the quantity", each), each) for each in quantities or ()]
        check_replaced(self.leaves.params.values(), self.leaves.fixed)
        for var in list(self.leaves.fixed.values()):
            self._add_fixed(var)
        self.links = LinkReader(model, self.leaves, self._walker)
        self._add_domains()
        before = len(self._rows)
        sos = number_sets(sets, self.leaves)
        low, high, integer = self._read_columns()
        for var in (var for _, members in sets for var in members if var.fixed):
            column = self.leaves.column(var)
            low[column], high[column], integer[column] = var.value, var.value, False

        row_low, row_high = (np.array(column) for column in zip(*self._rows, strict=True))
        self.all_terms = self._algebra.to_arrays(self._all_packed())
        self._check_finite(self.all_terms)
        wanted = Packed.of([term for terms in asked for term in terms], np.arange(len(asked)), list(map(len, asked)))
        self.quantities = self._algebra.to_arrays(wanted)
        live = self.all_terms if self.all_terms.weight.all() else self.all_terms[self.all_terms.weight != 0]
        self.program = Program(live, row_low, row_high, low, high, integer, sos, len(self._rows) - before)
        if self._guards:
            guarded = [Guarded(row, list(map(self.leaves.column, guard))) for row, guard in self._guards]
            self.program = switched(self.program, guarded, self.leaves, self.sources)
        if self.leaves.frozen:
            check_tightened(model, self.leaves.variables)
        check_reach(self.pieces, self.program, self.leaves)
        self._packed = []

    def _pack(self) -> None:
        rows = np.arange(len(self._rows) - len(self._counts), len(self._rows))
        self._packed.append(Packed.of(self._terms, rows, self._counts))
        self._pace(len(self._terms))
        self._terms, self._counts = [], []

    def _all_packed(self) -> Packed:
        self._pack()
        self._packed = [Packed.join(self._packed)]
        return self._packed[0]

    def _fill_in(self, model: Any) -> None:
        """Read the sums that were put off."""

        def read_rest(source: Source, args: list[Any]) -> Sum:
            return self._read(source, args, self._walker.read_sum)

        self._packed = [self._walker.later.filled_in(self._all_packed(), model, read_rest, self._pace)]

    def _add_constraints(self, scope: Scope) -> None:
        for constraint in scope.block.component_data_objects(pyo.Constraint, active=True):
            source = Source("constraint", constraint)
            low, body, high = self._bounded(source)
            if scope.guard:
                self._add_guarded(source, low, self._read_row(source, body), high, scope.guard)
            else:
                self._add_limited(source, low, self._read_row(source, body), high)

    def _add_logic(self, scope: Scope) -> None:
        for constraint in scope.block.component_data_objects(pyo.LogicalConstraint, active=True):
            source = Source("constraint", constraint)
            for terms in self._read(source, constraint.expr, self._walker.read_logic):
                if scope.guard:
                    self._guards.append((len(self._rows), scope.guard))
                self._add_row(source, terms, low=0.0)

    def _add_guarded(self, source: Source, low: Any, body: Sum, high: Any, guard: tuple[Any, ...]) -> None:
        """One row for each limit, since each needs a big-M of its own."""
        start = len(self._rows)
        self._add_limited(source, low, body, None)
        self._add_limited(source, None, body, high)
        self._guards += [(row, guard) for row in range(start, len(self._rows))]

    def _add_choices(self, parts: list[Scope]) -> None:
        """Exactly one disjunct of each disjunction is chosen, or with xor=False at least one."""
        used = set(self.leaves.column_of) if any(disjunctions for _, _, disjunctions in parts) else set()
        for _, guard, disjunctions in parts:
            for disjunction in disjunctions:
                source = Source("disjunction", disjunction)
                binaries = [disjunct.binary_indicator_var for disjunct in disjunction.disjuncts]
                chosen = [term for binary in binaries for term in self._read(source, binary)]
                if not guard:
                    self._add_row(source, chosen, 1.0, 1.0 if disjunction.xor else math.inf)
                    continue
                self._add_guarded(source, 1, chosen, 1 if disjunction.xor else None, guard)
                # Under a disjunct that is not chosen the indicators are free. Those that matter to nothing are 0.
                for binary in (binary for binary in binaries if not binary.fixed and id(binary) not in used):
                    self._add_row(source, self._read(source, binary - guard[-1]), high=0.0)

    def _read_sets(self, block: Any) -> list[tuple[int, list[Any]]]:
        sets = []
        for sos in block.component_data_objects(pyo.SOSConstraint, active=True):
            sets.append((sos.level, ordered_members(sos)))
            for var in sets[-1][1]:
                self._read(Source("SOS constraint", sos), var)
        return sets

    def _read(self, source: Source, expression: Any, read: Callable[[Any], Any] | None = None) -> Any:
        self.leaves.reading = source.component
        try:
            return (read or self._walker.read)(expression)
        except FuzzyError as error:
            raise FuzzyError(f"Cannot read {source}: {error}") from None
        except (ArithmeticError, ValueError) as error:
            raise FuzzyError(
                f"Cannot read {source}: a part of it has no value ({error}). Look for a division by zero, "
                "or for a log or a root of a negative number."
            ) from None

    def _read_row(self, source: Source, body: Any) -> Sum:
        self._walker.later.owner = source
        return self._read(source, body, self._walker.read_row)

    def _bounded(self, source: Source) -> tuple[Any, Any, Any]:
        try:
            return source.component.to_bounded_expression()
        except ValueError as error:
            raise FuzzyError(f"Cannot read {source}: {error} Write it as two inequalities.") from None

    def _add_row(self, source: Source, terms: Sum, low: float = -math.inf, high: float = math.inf) -> None:
        self._terms += terms
        self._counts.append(len(terms))
        self._rows.append((float(low), float(high)))
        self.sources.append(source)
        if len(self._terms) >= _AT_A_TIME:
            self._pack()

    def _add_limited(self, source: Source, low: Any, body: Sum, high: Any) -> None:
        """One row for the crisp limits, and one for each fuzzy limit, which moves into its row."""
        crisp = self._add_fuzzy_limits(source, low, body, high)
        if crisp != (-math.inf, math.inf):
            self._add_row(source, body, *crisp)

    def _add_fuzzy_limits(self, source: Source, low: Any, body: Sum, high: Any) -> tuple[float, float]:
        """Add the rows of the fuzzy limits, and return the crisp ones."""
        crisp = [-math.inf, math.inf]
        for side, limit in enumerate((low, high)):
            if limit is None:
                continue
            terms = self._read(source, limit)
            if (value := crisp_value(terms)) is not None:
                if math.isnan(value) or value == -crisp[side]:
                    raise FuzzyError(f"Cannot read {source}: it has the limit {value}. Give a finite number.")
                crisp[side] = value
                continue
            moved = body + self._algebra.scaled(terms, -1, -1.0)
            if low is high and source.kind == "constraint":
                self._add_row(source, moved, 0.0, 0.0)
                break
            self._add_row(source, moved, *((-math.inf, 0.0) if side else (0.0, math.inf)))
        return crisp[0], crisp[1]

    def _add_fixed(self, var: Any) -> None:
        """A fixed variable must still lie within its bounds."""
        source = Source("the bounds of", var)
        ((low, high, _),) = internals.declared_bounds([var])
        body = self._read(source, var)
        low, high = self._add_fuzzy_limits(source, low, body, high)
        if not low <= body[0][3] <= high:
            self._add_row(source, body, low, high)

    def _add_domains(self) -> None:
        """log(x - p) asks for x >= p. As a row, that shows the analysis how p moves the feasible set."""
        graph, arguments = self._algebra.graph, self._algebra.arguments
        if not any(graph.has_var[node] for node in arguments):
            return
        asked: dict[domains.Condition, Source] = {}
        terms, roots = self._all_packed(), defaultdict(list)
        for row, factor in zip(*(each[terms.factor < -1].tolist() for each in (terms.row, terms.factor)), strict=True):
            roots[row].append(-2 - factor)
        for row in sorted(roots):
            for check in domains.conditions(graph, roots[row]):
                argument = check.argument
                moves = graph.has_var[argument] and graph.has_entry[argument]
                if moves and check.kind != "nonzero" and argument in arguments:
                    asked.setdefault(check, Source(DOMAIN, self.sources[row].component))
        if not asked:
            return
        # A row that the bounds already ensure would only make its entries seem to pull both ways.
        unmet = domains.unmet(graph, list(asked), self._crisp_bounds(), self.leaves.supports())
        by_squares = {"nonnegative": is_never_negative, "positive": is_positive}
        unmet = [check for check in unmet if not by_squares[check.kind](graph, check.argument)]
        for argument, source in {check.argument: asked[check] for check in unmet}.items():
            self._add_row(source, arguments[argument], low=0.0)

    def _crisp_bounds(self) -> Box:
        """The variables' bounds as far as their domains and plain numbers give them."""
        variables = self.leaves.variables
        low, high, _ = np.array([_domain_limits(var) for var in variables], float).T
        declared = [bounds[:2] for bounds in internals.declared_bounds(variables)]
        plain = np.array([[end if type(end) in _PLAIN else None for end in ends] for ends in declared], float)
        return np.fmax(low, plain[:, 0]), np.fmin(high, plain[:, 1])

    def _read_columns(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        variables, (lows, highs, domains) = self.leaves.variables, internals.declared_columns(self.leaves.variables)
        if not _PLAIN.issuperset({*map(type, lows), *map(type, highs)}):
            for column, ends in enumerate(zip(lows, highs, strict=True)):
                if not _PLAIN.issuperset(map(type, ends)):
                    source = Source("the bounds of", variables[column])
                    lows[column], highs[column] = self._add_fuzzy_limits(
                        source, ends[0], [(column, -1, -1, 1.0)], ends[1]
                    )
        _, first, kind = np.unique(ids_of(domains), return_index=True, return_inverse=True)
        table = np.array([_domain_limits(variables[column]) for column in first], float).reshape(-1, 3)[kind]
        low = np.maximum(_limits(lows, -math.inf), table[:, 0])
        high = np.minimum(_limits(highs, math.inf), table[:, 1])
        for column in np.flatnonzero(~(low < math.inf) | ~(high > -math.inf))[:1]:
            raise FuzzyError(f"Var '{variables[column].name}' has a bound that is not a number. Give one, or None.")
        return low, high, table[:, 2] > 0

    def _check_finite(self, terms: Terms) -> None:
        for row in np.sort(terms.row[~np.isfinite(terms.weight)])[:1]:
            raise FuzzyError(f"Cannot read {self.sources[row]}: it holds nan or inf. Give finite data.")


DOMAIN = "the domain of a log or a root in"


def _limits(ends: list[Any], missing: float) -> Any:
    return missing if ends.count(None) == len(ends) else [missing if end is None else end for end in ends]


def _domain_limits(var: Any) -> tuple[float, float, bool]:
    if var.domain.isfinite() and not len(var.domain):
        raise FuzzyError(f"Var '{var.name}' has the domain {var.domain}, which is empty. Give it one that has values.")
    low, high, step = var.domain.get_interval()
    if step not in (0, 1) or (step and low is not None and low != round(low)):
        raise FuzzyError(
            f"Var '{var.name}' has the domain {var.domain}, which is neither a range of reals nor of integers. "
            "Use such a range, with binary variables for the choices."
        )
    return -math.inf if low is None else low, math.inf if high is None else high, bool(step)
