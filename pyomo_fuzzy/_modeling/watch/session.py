"""Watching a build. For that long, two methods of Pyomo and some functions of `math` are wrapped.

In any other thread the wrappers do what the originals do.
"""

import math
import pkgutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from fnmatch import fnmatchcase
from typing import Any

from pyomo.core import Block, Param
from pyomo.core.expr import numeric_expr
from pyomo.core.expr.base import ExpressionBase
from pyomo.core.expr.relational_expr import RelationalExpression
from pyomo.gdp import Disjunct

from ..internals import stored_values
from . import callers
from .owners import Owner
from .params import is_formula, nodes_of, release, set_class, tag_of
from .passing import PassingPatch
from .record import BUILD, SILENT, Record, number_of, silence
from .symbols import FUNCTIONS, STOCK, Symbol, answer, mark
from .taking import take

_TESTS = ("isinf", "isnan", "isfinite")  # the same in every scenario


@contextmanager
def watching(names: Iterable[str], follow: bool) -> Iterator[Record]:
    """Watch each Param that is built under one of these local names. A nested call shares the outer record."""
    with ExitStack() as undo:
        if (record := BUILD.get()) is None:
            record = Record(follow)
            undo.callback(_finish, record)
            undo.callback(BUILD.reset, BUILD.set(record))
            for patch in _PATCHES:
                undo.enter_context(patch.applied(record))
        record.names.update(name.lower() for name in names)
        yield record


def gather(model: Any, record: Record) -> None:
    """Find the model's Params that are clones of marked ones, or that were set to a symbol by `set_value`."""
    for param in _params(model):
        if type(param) in STOCK and param.mutable and any(isinstance(each, Symbol) for each in stored_values(param)):
            mark(param)
        elif isinstance(param, Owner):
            record.params.append(param)


def _finish(record: Record) -> None:
    for node in record.nodes.values():
        set_class(node, type(node).stock)
    for param in record.params:
        release(param)


@contextmanager
def plain_numbers(param: Any) -> Iterator[None]:
    """Let the rules of a Param, which may have been written for immutable ones, run after the build."""
    model = param.model()
    asleep = [] if model is None else [each for each in _params(model) if tag_of(each) and not isinstance(each, Owner)]
    try:
        for each in asleep:
            mark(each)
        with silence():
            yield
    finally:
        for each in asleep:
            release(each)


def _params(model: Any) -> list[Any]:
    return [each for each in model.component_objects(Param, descend_into=(Block, Disjunct)) if not each.is_reference()]


def _finding() -> dict[str, Any]:
    stock = Param.construct

    def construct(self: Any, data: Any = None) -> None:
        record, is_new = BUILD.get(), not self._constructed
        stock(self, data)
        if record is None or not is_new or self.parent_block() is None or self.is_reference():
            return
        if not self.is_indexed() and not self._data and self.default() is not Param.NoValue:
            with suppress(ValueError):  # a default that is a formula must be known before the Param is folded away
                if is_formula(self[None]) and not self.mutable:
                    mark(self)
                    self[None]
        if any(fnmatchcase(self.local_name.lower(), name) or self.local_name.lower() == name for name in record.names):
            mark(self, named=True)

    return {"construct": construct}


def _evaluating() -> dict[str, Any]:
    stock = ExpressionBase.__call__

    def __call__(self: Any, *args: Any, **options: Any) -> Any:  # `callers` knows a relay by this name
        if BUILD.get() is None or SILENT.get():
            return stock(self, *args, **options)
        asker = callers.asker(sys._getframe(1))
        is_set = callers.param_being_set(asker)[0] is not None or callers.var_being_set(asker) is not None
        if not (is_set or callers.is_users(asker)):
            return stock(self, *args, **options)
        if is_formula(self):
            return take(self, bool) if isinstance(self, RelationalExpression) else answer(self, asker, self)
        if any(node.is_variable_type() and not node.fixed for node in nodes_of(self)):
            with silence():  # the value at a plan is a result, and no datum of the model
                return stock(self, *args, **options)
        return stock(self, *args, **options)

    return {"__call__": __call__}


class _MathFunction:
    """A function of `math` that keeps a formula. Code that imports it during the build may hold it for good."""

    def __init__(self, name: str) -> None:
        self.__name__, self._plain = name, getattr(math, name)

    def __call__(self, number: Any, *more: Any) -> Any:
        record = BUILD.get()
        if record is None or more or not isinstance(number, Symbol):
            return self._plain(number, *more)
        if self.__name__ in _TESTS:
            return self._plain(number_of(number))
        if SILENT.get() or not record.follow:
            return self._plain(number)
        record.followed = True
        return getattr(numeric_expr, self.__name__)(number)

    def __reduce__(self) -> tuple:
        return pkgutil.resolve_name, (f"math:{self.__name__}",)


_PATCHES = (
    PassingPatch(Param, _finding),
    PassingPatch(ExpressionBase, _evaluating),
    PassingPatch(math, lambda: {name: _MathFunction(name) for name in (*FUNCTIONS, *_TESTS)}),
)
