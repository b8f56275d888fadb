"""The variables, entries and numbers at the leaves of a model's expressions."""

from contextlib import suppress
from itertools import count
from numbers import Real
from typing import Any

import numpy as np
from pyomo.core import Param, value
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData

from .._common.errors import FuzzyError
from .._common.names import member_name
from .._modeling import internals
from .._modeling.param import FuzzyParam
from .._modeling.peak import Peak
from .._modeling.request import is_finite
from .._modeling.watch.params import held, is_computed, nodes_of
from .._numbers.base import FuzzyNumber
from .._numbers.table import Shape, Shapes
from .._program.intervals import Box
from .algebra import Term
from .ids import ids_of

_NO_ENTRIES = ids_of(()), np.zeros(0, int)


class Leaves:
    """Numbers variables as they are met, and entries Param by Param.

    The dicts that find them one by one are filled only when that is asked for. A large model may never need them.
    """

    def __init__(self) -> None:
        self.variables: list[Any] = []
        self._column_of: dict[int, int] = {}
        self.fixed: dict[int, Any] = {}
        self.params: dict[int, Any] = {}
        self.shapes: list[Shape] = []  # of every entry, crisp ones too
        self.listed_entries: dict[int, int] = {}  # by id: the fuzzy entries of the Params that `entry` has met
        self._fuzzy: dict[int, tuple[np.ndarray, np.ndarray]] = {}  # by Param: the ids and numbers of those entries
        self.indices: list[list[Any]] = []
        self.reading: Any = None  # the component in hand
        self.frozen: dict[tuple[str, Any], tuple[Peak, Any]] = {}  # peaks used as plain numbers, and where

    def add_param(self, param: Any) -> None:
        default = param.default()
        if default is not Param.NoValue and not isinstance(default, Real) and param.index_set().isfinite():
            for index in param.index_set():
                # A default comes to exist when it is asked for. A rule need not cover the unused indices.
                with suppress(LookupError, ArithmeticError, ValueError):
                    param[index]
        self.params[id(param)] = param
        shapes, origin = self.shapes, param._origin
        stored, peaks = internals.stored(param), internals.stored_values(param)
        found = [peak.shape if type(peak) is Peak and peak.origin is origin else None for peak in peaks]
        if None not in found:  # the usual case, at the speed of whole lists
            self._fuzzy[id(param)] = ids_of(stored.values()), len(shapes) + np.arange(len(found))
            shapes += found  # type: ignore[arg-type]
            self.indices.append(list(stored))
            return
        indices, fuzzy, numbers = [], [], []
        for (index, data), peak, shape in zip(stored.items(), peaks, found, strict=True):
            if shape is not None:
                fuzzy.append(data)
                numbers.append(len(shapes))
            elif not is_finite(peak):
                continue  # a Param that was made fuzzy may hold inf, or text, in its other entries
            shapes.append((peak, peak, peak, peak) if shape is None else shape)
            indices.append(index)
        self._fuzzy[id(param)] = ids_of(fuzzy), np.array(numbers, int)
        self.indices.append(indices)

    def fuzzy_entries(self) -> tuple[np.ndarray, np.ndarray]:
        """(id, number) of each."""
        ids, numbers = zip(_NO_ENTRIES, *self._fuzzy.values(), strict=True)
        return np.concatenate(ids), np.concatenate(numbers)

    def entry(self, node: Any) -> int | None:
        """The number of a fuzzy entry, or None for anything else."""
        listed = self.listed_entries
        if id(node) not in listed and isinstance(node, ParamData) and type(held(node)) is Peak:
            ids, numbers = self._fuzzy.get(id(node.parent_component()), _NO_ENTRIES)
            if len(ids) and int(ids[0]) not in listed:
                listed.update(zip(ids.tolist(), numbers.tolist(), strict=True))
        return listed.get(id(node))

    def term(self, node: Any) -> Term | None:
        """A leaf as one term. None for an expression, or for a Param that holds one."""
        kind = type(node)
        if kind is float or kind is int:
            return -1, -1, -1, node
        if isinstance(node, VarData):
            return self._variable(node)
        if isinstance(node, ParamData):
            return self._parameter(node)
        if hasattr(node, "is_expression_type") and node.is_expression_type():
            return None
        if hasattr(node, "is_potentially_variable") and node.is_potentially_variable():
            raise FuzzyError(f"it uses '{node}', a {kind.__name__}. Use a Var of pyomo.environ.")
        return -1, -1, -1, self._number(node if isinstance(node, FuzzyNumber) else value(node), self.reading)

    @property
    def column_of(self) -> dict[int, int]:
        """By a variable's id."""
        if (listed := len(self._column_of)) < len(self.variables):
            self._column_of.update(zip(map(id, self.variables[listed:]), count(listed), strict=False))
        return self._column_of

    def column(self, var: Any) -> int:
        """A variable's column. Ask for that of a fixed one only after all expressions are read."""
        column = self.column_of.setdefault(id(var), len(self.variables))
        if column == len(self.variables):
            self.variables.append(var)
        return column

    def free_column(self, node: Any) -> int | None:
        """None for a fixed variable, and for what is no variable."""
        return self.column(node) if isinstance(node, VarData) and not node.fixed else None

    def finish(self) -> None:
        """Free the tables that only reading needs, which take up to a hundred bytes for each variable and entry."""
        self._column_of, self.listed_entries, self._fuzzy = {}, {}, {}

    def entries_among(self, named: list[Any]) -> list[int]:
        """The fuzzy entries of this model that some Params and entries stand for."""
        found: dict[int, None] = {}
        for each in named:
            is_mutable = not each.is_indexed() or each.is_reference() or each.mutable
            for data in each.values() if each.is_indexed() and is_mutable else [each] * is_mutable:
                nodes = [data] if self.entry(data) is not None else nodes_of(data, through_formulas=True)
                fuzzy = [node for node in nodes if isinstance(node, ParamData) and type(held(node)) is Peak]
                fuzzy = [node for node in fuzzy if held(node).shape is not None]
                if len(fuzzy) > 1:
                    raise FuzzyError(f"'{data}' is computed from several entries. Name those entries themselves.")
                found |= {entry: None for entry in map(self.entry, fuzzy) if entry is not None}
        return list(found)

    def supports(self) -> Box:
        return Shapes(self.shapes).cut(0.0)

    def content(self, param: Any) -> Any:
        return param() if held(param) is Param.NoValue else held(param)

    def _variable(self, var: Any) -> Term:
        if var.fixed:
            self.fixed[id(var)] = var
            return -1, -1, -1, self._number(var.value, var)
        return self.column(var), -1, -1, 1.0

    def _parameter(self, data: Any) -> Term | None:
        if (entry := self.entry(data)) is not None:
            return -1, -1, entry, 1.0
        if is_computed(data):
            return self._parameter(held(data)) if self.entry(held(data)) is not None else None
        content = data(exception=False)
        if type(content) is float or type(content) is int:
            return -1, -1, -1, content
        param = data.parent_component()
        if isinstance(param, FuzzyParam) and id(param) not in self.params:  # outside the Block being read
            self.add_param(param)
            return self._parameter(data)
        return None if hasattr(content, "is_expression_type") else (-1, -1, -1, self._number(content, data))

    def _number(self, number: Any, holder: Any) -> float:
        if type(number) is Peak:
            self.frozen.setdefault((number.origin.name, number.index), (number, holder))
        elif number is None:
            raise FuzzyError(f"it uses '{holder.name}', which has no value. Give it one.")
        try:
            return float(number)
        except (TypeError, ValueError):
            raise FuzzyError(f"'{holder.name}' holds {number!r}. Give it a number, or use a FuzzyParam.") from None

    def frozen_notes(self) -> list[str]:
        """One message for each FuzzyParam whose peaks were taken as plain numbers."""
        notes: dict[str, str] = {}
        for (name, index), (_, holder) in self.frozen.items():
            if name not in notes:
                fixed = isinstance(holder, VarData) and holder.fixed
                remedy = (
                    "Use an equality constraint in place of fix()" if fixed else
                    "Make it an Expression, not a Param" if isinstance(holder, ParamData) else
                    "Use the entry itself: not value(p), x.lb or x.ub, and an Expression for a computed Param"
                )  # fmt: skip
                notes[name] = (
                    f"'{holder.name}' holds a plain number taken from the peak of '{member_name(name, index)}'"
                    f", so the fuzziness does not reach there. {remedy}; or use float() to keep the peak."
                )
        return list(notes.values())
