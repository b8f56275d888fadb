"""Budget and Coupling: the components that make entries move together.

Each is an empty Block that carries its data as attributes. So it clones, pickles and deactivates as a Block does, and
every crisp solver takes a model that holds one.

Cuts still nest under links, and none is empty. A link on a model also counts when only one of its Blocks is solved.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from numbers import Real
from typing import Any

from pyomo.core import Block, Constraint, Param
from pyomo.core.base.block import BlockData, ScalarBlock
from pyomo.core.base.component import ModelComponentFactory
from pyomo.core.base.global_set import UnindexedComponent_set
from pyomo.core.base.indexed_component import IndexedComponent
from pyomo.gdp import Disjunct

from .._common.errors import FuzzyError
from .._common.names import parts_of
from .internals import make_scalar
from .members import named_entries
from .watch.callers import comparing_symbols


@ModelComponentFactory.register("A limit on how many fuzzy entries deviate at once.")
class Budget(ScalarBlock):
    """Keeps the scenarios in which the deviations of `entries` sum to at most `size`.

    An entry's deviation is its distance from its cut at level 1, as a share of the room that its present cut has on
    that side. `entries` is a Param, data from `fuzzy_like`, or a list of those and of single entries. `size` is a
    number from 0 up, or a crisp Param, and may be set again.
    """

    __module__ = "pyomo_fuzzy"

    def __init__(self, entries: Any, size: Any, **options: Any) -> None:
        super().__init__(**options)
        self._entries, self.size = named_entries(entries, "Budget"), size

    @property
    def size(self) -> Any:
        return self._size[0]

    @size.setter
    def size(self, size: Any) -> None:
        is_param = getattr(size, "ctype", None) is Param and not size.is_indexed()
        self._size = [size if is_param else check_size(size)]  # in a list, or the Block would take a Param as its own

    def __setattr__(self, name: str, value: Any) -> None:
        (object.__setattr__ if name == "size" else ScalarBlock.__setattr__)(self, name, value)


def check_size(size: Any) -> float:
    if isinstance(size, bool) or not isinstance(size, Real) or not 0 <= float(size) <= math.inf:
        raise FuzzyError(f"size = {size!r} is not a budget. Give how many entries may deviate in full, from 0 up.")
    return float(size)


class CouplingData(BlockData):
    """`_relation` is empty for a member whose rule skips it."""

    _relation: tuple = ()


@ModelComponentFactory.register("A linear relation that the fuzzy entries of every scenario meet.")
class Coupling(Block):
    """Keeps the scenarios that meet a linear relation between entries, which their peaks must meet too.

    It is declared as a Constraint is: with `expr=`, or with index sets and `rule=`.
    """

    __module__ = "pyomo_fuzzy"
    _ComponentDataClass = CouplingData
    Skip = Constraint.Skip

    def __new__(cls, *args: Any, **options: Any) -> Any:
        if cls is not Coupling:
            return IndexedComponent.__new__(cls)
        scalar = not args or (len(args) == 1 and args[0] is UnindexedComponent_set)
        return IndexedComponent.__new__(ScalarCoupling if scalar else IndexedCoupling)

    def __init__(self, *index: Any, expr: Any = None, rule: Any = None, **options: Any) -> None:
        if (expr is None) == (rule is None) or (index and rule is None):
            raise FuzzyError("A Coupling needs one relation. Give expr=, or index sets and rule=.")
        Block.__init__(self, *index, rule=None if rule is None else partial(_follow_rule, rule), **options)
        if rule is None:
            self._relation = (expr,)


class ScalarCoupling(CouplingData, Coupling):
    def __init__(self, *args: Any, **options: Any) -> None:
        BlockData.__init__(self, component=self)
        Coupling.__init__(self, *args, **options)
        make_scalar(self)

    display = Block.display


class IndexedCoupling(Coupling):
    pass


def _follow_rule(rule: Callable[..., Any], block: Any, *_: Any) -> None:
    with comparing_symbols():
        relation = rule(block.parent_block(), *parts_of(block.index()))
    if relation is None:
        raise FuzzyError(f"The rule of Coupling '{block.name}' returned None. Return a relation, or Coupling.Skip.")
    block._relation = () if relation is Constraint.Skip or relation is Constraint.Feasible else (relation,)


def links_of(model: Any, around: bool = True) -> Iterator[Any]:
    """The active Budgets and members of Couplings. They speak of the data, so those around a Block count for it too."""
    root = model
    while around and root.parent_block() is not None:
        root = root.parent_block()
    for top in (root,) if root is model else (model, root):
        for component in top.component_objects(Block, active=True, descend_into=(Block, Disjunct)):
            if isinstance(component, Budget | Coupling) and (top is model or not lies_in(component, model)):
                yield from (member for member in component.values() if member.active)


def lies_in(component: Any, block: Any) -> bool:
    while component is not None and component is not block:
        component = component.parent_block()
    return component is block


def entries_of(budget: Budget) -> list[Any]:
    return budget._entries


def relation_of(coupling: CouplingData) -> tuple:
    """It holds the relation, or nothing."""
    return coupling._relation
