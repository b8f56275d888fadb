"""The binary columns of a model's logic. The model is left as it is, so each new one is a Var outside any model.

A BooleanVar has the column of its associated binary, or else a *stand-in* with its name. A *gate* is a binary z that
is 1 just where a whole sum s is at least k. If s lies in [least, most], that takes two rows:

    s >= least + (k - least) * z        s <= k - 1 + (most - k + 1) * z

They can be met at any s, so they hold outside all disjuncts, and a plan's other variables settle every gate.
"""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.var import ScalarVar

from .._common.errors import FuzzyError
from .._modeling import internals
from .._program.tolerances import WHOLE_LIMIT
from .algebra import Sum, merged, number
from .leaves import Leaves


class Gate(NamedTuple):
    column: int
    terms: Sum  # s
    k: int


class _StandIn(ScalarVar):
    def getname(self, *args: Any, **kwargs: Any) -> str:
        """Pyomo would put a name such as y[1] in quotes."""
        return str(self.doc)


class Booleans:
    """`rows` are (component, a sum that is at least 0), for the reader to add."""

    def __init__(self, leaves: Leaves) -> None:
        self._leaves = leaves
        self._binaries: dict[int, tuple[Any, Any]] = {}  # (BooleanVar, its binary), by id
        self._gates: dict[tuple, Gate] = {}
        self._stand_ins: set[int] = set()  # the ids of the Vars made here, gates included
        self.rows: list[tuple[Any, Sum]] = []

    def truth(self, boolean: Any) -> Sum:
        if not boolean.fixed:
            return self._terms(self._binary(boolean))
        if boolean.value is None:
            raise FuzzyError(f"it uses '{boolean.name}', which is fixed with no value. Fix it True or False.")
        is_new, binary = id(boolean) not in self._binaries, self._binary(boolean)
        if is_new and id(binary) not in self._stand_ins and not (binary.fixed and binary.value == boolean.value):
            sign = 1.0 if boolean.value else -1.0  # the user's own binary must follow
            own = [(i, j, factor, sign * weight) for i, j, factor, weight in self._terms(binary)]
            self.rows.append((self._leaves.reading, own + number(-float(boolean.value))))
        return number(float(boolean.value))

    def gate(self, terms: Sum) -> Sum:
        """1 where a sum with variables is at least 0, and else 0."""
        terms = sorted(term for term in merged(terms) if term[3])
        k = math.ceil(-sum(term[3] for term in terms if term[:3] == (-1, -1, -1)) - WHOLE_LIMIT)
        terms = [term for term in terms if term[:3] != (-1, -1, -1)]
        spans = [self._span(*term) for term in terms]
        least, most = sum(map(min, spans)), sum(map(max, spans))
        if not least < k <= most:
            return number(float(least >= k))
        if most - least == 1:
            return terms + number(-least)
        if (key := (k, *terms)) not in self._gates:
            z = self._leaves.column(self._stand_in("a part of a logical expression"))
            self._gates[key] = Gate(z, terms, k)
            turned = [(i, j, factor, -weight) for i, j, factor, weight in terms]
            self.rows.append((self._leaves.reading, [*terms, (z, -1, -1, least - k), *number(-least)]))
            self.rows.append((self._leaves.reading, [*turned, (z, -1, -1, most - k + 1), *number(k - 1)]))
        return [(self._gates[key].column, -1, -1, 1.0)]

    @property
    def gates(self) -> list[int]:
        return [gate.column for gate in self._gates.values()]

    @property
    def inputs(self) -> dict[int, list[int]]:
        """The columns that each gate reads."""
        return {gate.column: [term[0] for term in gate.terms] for gate in self._gates.values()}

    def settle(self, x: np.ndarray) -> None:
        """Give each gate of a plan its value. One that is read by another comes first."""
        for column, terms, k in self._gates.values():
            x[column] = sum(weight * x[i] for i, _, _, weight in terms) >= k - 0.5

    def named(self, booleans: Any) -> list[tuple[Any, Any]]:
        """(BooleanVar, its binary) for those that were read and for these, or none if the model has no logic."""
        for boolean in booleans if self._binaries else ():
            self._binary(boolean)
        return list(self._binaries.values())

    def column(self, binary: Any) -> int:
        """Once reading is over."""
        return self._columns.get(id(binary), -1)

    @cached_property
    def _columns(self) -> dict[int, int]:
        return {id(var): column for column, var in enumerate(self._leaves.variables)}

    def without_stand_ins(self, variables: list[Any]) -> list[Any]:
        return [var for var in variables if id(var) not in self._stand_ins] if self._stand_ins else variables

    def _binary(self, boolean: Any) -> Any:
        if id(boolean) not in self._binaries:
            binary = internals.associated_binary(boolean)
            if binary is None:
                binary = self._stand_in(boolean.name)
                binary.value = None if boolean.value is None else int(boolean.value)
            self._binaries[id(boolean)] = boolean, binary
        return self._binaries[id(boolean)][1]

    def _terms(self, binary: Any) -> Sum:
        term = self._leaves.term(binary)
        return [term] if term else []

    def _span(self, i: int, j: int, factor: int, weight: float) -> tuple[float, float]:
        """The two ends of a term that takes only whole values."""
        if factor != -1 or j >= 0:
            raise FuzzyError(
                "a nested count or comparison in it has a fuzzy entry or a nonlinear term beside its variables. Write "
                "that part as a Constraint in a Disjunct, and use the Disjunct's indicator_var."
            )
        var = self._leaves.variables[i]
        ((low, high, domain),) = internals.declared_bounds([var])
        low, high = (end if type(end) in (int, float) else None for end in (low, high))
        least = max((end for end in (low, domain.bounds()[0]) if end is not None), default=-math.inf)
        most = min((end for end in (high, domain.bounds()[1]) if end is not None), default=math.inf)
        if not (var.is_integer() and float(weight).is_integer() and math.isfinite(most - least)):
            raise FuzzyError(
                f"it tests '{var.name}', which is not an integer with crisp bounds and a whole coefficient. Write the "
                "comparison as a Constraint in a Disjunct, and use the Disjunct's indicator_var."
            )
        return weight * math.floor(least), weight * math.ceil(most)

    def _stand_in(self, name: str) -> Any:
        var = _StandIn(domain=pyo.Binary, doc=name)
        var.construct()
        self._stand_ins.add(id(var))
        return var
