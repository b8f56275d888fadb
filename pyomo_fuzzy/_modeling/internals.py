"""Every use of Pyomo's private parts, but for those in `watch`. A new Pyomo release can break only these."""

import math
import sys
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.common.modeling import NOTSET
from pyomo.common.numeric_types import check_if_numeric_type
from pyomo.core.base.global_set import UnindexedComponent_index
from pyomo.core.base.param import IndexedParam, Param, ParamData, ScalarParam
from pyomo.core.base.range import NumericRange
from pyomo.core.base.transformation import TransformationData
from pyomo.core.base.units_container import PintUnitExtractionVisitor, _PyomoUnit
from pyomo.core.base.var import VarData
from pyomo.core.expr.numeric_expr import NPV_ProductExpression
from pyomo.opt import Solution

from .._common.names import parts_of

_SCIP_MODULES = [f"pyomo.contrib.solver.solvers.{name}" for name in ("scip.base", "scip.scip_direct", "scip_direct")]
_NUMBERS = frozenset((int, float, np.float64, np.int64))


class HookedParam(Param):
    """A mutable Param that passes every value through `_accept`, however it is set."""

    def _accept(self, index: Any, value: Any) -> float:
        raise NotImplementedError

    def _describe(self, value: Any) -> str:
        raise NotImplementedError

    def _setitem_when_not_present(self, index: Any, value: Any, _check_domain: bool = True) -> Any:
        # A validate rule may read the entry that it checks, so the entry exists before the check.
        data = self._data[index] = self if isinstance(self, ParamData) else self._ComponentDataClass(self)
        data._index = index
        try:
            return self._setitem_impl(index, data, value)
        except BaseException:
            del self._data[index]
            raise

    def _setitem_impl(self, index: Any, obj: Any, value: Any) -> Any:
        old = obj._value
        obj._value = self._accept(index, value)
        if self._validate:
            try:
                self._check_rule(index, obj._value)
            except BaseException:
                obj._value = old
                raise
        return obj

    def _validate_value(self, index: Any, value: Any, validate_domain: bool = True, data: Any = None) -> None:
        """ParamData calls this after ``p[i].value = ...``, and undoes the change if it raises."""
        self._setitem_impl(data.index() if index is NOTSET else index, data, value)

    def _check_rule(self, index: Any, value: float) -> None:
        raise NotImplementedError

    def _passes_rule(self, index: Any, value: float) -> bool:
        return bool(self._validate(self.parent_block(), value, *parts_of(index)))

    def _pprint(self) -> tuple:
        headers, items, _, _ = super()._pprint()
        return headers, items, ("Peak", "Number"), lambda _, data: [data._value, self._describe(data._value)]


def stored(component: Any) -> dict[Any, Any]:
    """The members that a Var or a Param holds now, by index, without a walk over its index set."""
    return component._data


def stored_values(param: Any) -> list[Any]:
    """The values of `stored(param)`, with Param.NoValue where one is missing."""
    return [data._value for data in param._data.values()]


def declared_bounds(variables: list[Any]) -> Iterator[tuple[Any, Any, Any]]:
    """Each variable's bounds as they were written, and its domain."""
    return zip(*declared_columns(variables), strict=True)


def declared_columns(variables: list[Any]) -> tuple[list[Any], list[Any], list[Any]]:
    """The same as three lists."""
    return [var._lb for var in variables], [var._ub for var in variables], [var._domain for var in variables]


def are_fixed(variables: list[Any]) -> list[bool]:
    return [var._fixed for var in variables]


def plain_numbers(nodes: Sequence[Any]) -> np.ndarray:
    """The value of each that is a number, or a member of a Param that holds one. Else nan, as for a fuzzy peak."""
    if set(map(type, nodes)) - _NUMBERS:
        held = [node._value if type(node) is ParamData else node for node in nodes]
        nodes = [each if type(each) in _NUMBERS else math.nan for each in held]
    try:
        return np.fromiter(nodes, float, len(nodes))
    except OverflowError:
        return np.full(len(nodes), math.nan)


def declare_bound(var: Any, side: int, bound: Any) -> None:
    """Set the lower (0) or the upper (1) bound as it is given, with no conversion of units."""
    setattr(var, "_ub" if side else "_lb", bound)


def associated_binary(boolean: Any) -> Any:
    """A BooleanVar's binary, or None. After core.logical_to_linear, Pyomo's own method may add one to the model."""
    link = boolean._associated_binary
    return link() if isinstance(link, weakref.ref) else None


def has_units(node: Any) -> bool:
    """Whether a node of an expression is a unit, or a Var or a Param that was declared with one."""
    if isinstance(node, _PyomoUnit):
        return True
    return isinstance(node, ParamData | VarData) and node.get_units() is not None


def make_stock(param: Any, values: list[Any]) -> None:
    """Turn a Param subclass into a stock mutable Param, in place, with these `stored_values`."""
    for data, value in zip(param._data.values(), values, strict=True):
        data._value = value
    if type(param.default()) not in (int, float):
        if hasattr(param, "_default_val"):  # Pyomo 6.10
            param._default_val = Param.NoValue
        else:
            param._default = None
    for name in ("_origin", "_inside"):
        vars(param).pop(name, None)
    param._rule = None
    param.__class__ = IndexedParam if param.is_indexed() else ScalarParam


def make_scalar(block: Any) -> None:
    """Let a Block of our own class be its only member."""
    block._data[None], block._index = block, UnindexedComponent_index


def empty_solution() -> Solution:
    """A solution with no values, which names its variables by their labels."""
    solution = Solution()
    solution._cuid = False
    return solution


def dat_values_in_hand() -> list[Any]:
    """The values of the `param` statement that the .dat reader holds, if it called our caller.

    The reader keeps the first value of a scalar and drops the rest. Its one call into the Param is
    `dim()`, so that is the only place from which the others can be seen.
    """
    frame = sys._getframe(2)
    return list(frame.f_locals.get("cmd", ())) if frame.f_code.co_name == "_process_param" else []


def teach_scip(scalar_class: type) -> None:
    """Pyomo's SCIP interface looks up a scalar Param by its exact class."""
    for name in _SCIP_MODULES:
        with suppress(AttributeError, KeyError):
            handlers = sys.modules[name]._operator_map
            handlers[scalar_class] = handlers[ScalarParam]


def teach_product(kind: type) -> None:
    """It does the same with the nodes of an expression, and so does the check of units."""
    tables = [PintUnitExtractionVisitor.node_type_method_map]
    for name in _SCIP_MODULES:
        with suppress(AttributeError, KeyError):
            tables.append(sys.modules[name]._operator_map)
    for table in tables:
        if NPV_ProductExpression in table:
            table[kind] = table[NPV_ProductExpression]


def teach_ranges(kind: type) -> None:
    """Let a domain or a RangeSet test a member of this class by comparing."""
    NumericRange._types_comparable_to_int.add(kind)


def is_new_number(given: Any) -> bool:
    """Whether this is a number, such as one of NumPy's, of a class that Pyomo has not met yet."""
    return isinstance(given, Real) and bool(check_if_numeric_type(given))


def teach_decomposition() -> None:
    """So does the walker of contrib.piecewise.univariate_nonlinear_decomposition, which is loaded late."""
    with suppress(AttributeError, KeyError):
        handlers = sys.modules["pyomo.contrib.piecewise.transform.factorable"].handlers
        for kind in (*ScalarParam.__subclasses__(), *ParamData.__subclasses__()):
            if kind.__module__.startswith("pyomo_fuzzy."):
                handlers[kind] = handlers[ScalarParam]


def piecewise_argument(block: Any) -> tuple[Any, list[float]]:
    """The domain variable and the breakpoints of one member of a Piecewise."""
    var = block.parent_component()._domain_var
    return var[block.index()] if var.is_indexed() else var, block._domain_pts


def piecewise_result(block: Any) -> Any:
    """Its range variable."""
    var = block.parent_component()._range_var
    return var[block.index()] if var.is_indexed() else var


def scaling_factor(var: Any) -> float:
    """What core.scale_model has multiplied a variable by."""
    factor, block = 1.0, var.parent_block()
    while block is not None:
        factor *= vars(block).get("component_scaling_factor_map", ComponentMap()).get(var, 1.0)
        block = block.parent_block()
    return factor


def piecewise_data(block: Any) -> tuple[list[Any], list[tuple[Any, tuple]]]:
    """One member of a Piecewise: its points as given and as stored, and the (rule, arguments) behind its values."""
    owner, index = block.parent_component(), block.index()
    given, rule = owner._domain_points, owner._f_rule
    numbers = [*block._domain_pts, *block._range_pts, *given.get(index, given.get(None, ()))]
    if not callable(rule):
        return [*numbers, *(rule.get(index, ()) if isinstance(rule, dict) else rule)], []
    return numbers, [(rule, (owner.parent_block(), *parts_of(index), point)) for point in block._domain_pts]


def piecewise_function_data(block: Any) -> tuple[list[Any], list[tuple[Any, tuple]]]:
    """The same for one member of a contrib PiecewiseLinearFunction."""
    owner, points = block.parent_component(), [tuple(point) for point in block._points]
    calls = [(piece, point) for piece in block._linear_functions for point in points[:1]]
    if getattr(block, "_func", None) is not None:
        calls += [(block._func, point) for point in points]
    table = getattr(owner, "_tabular_data", None) or {}
    return [*(each for point in points for each in point), *table.values()], calls


def keep_records(block: Any, records: tuple) -> None:
    """Set what we keep among Pyomo's own records of the transformations of a block."""
    if "_transformation_data" not in vars(block):
        block._transformation_data = TransformationData()
    block._transformation_data["entries used"].records = records


def kept_records(block: Any) -> tuple:
    data = vars(block).get("_transformation_data")
    return () if data is None else getattr(data._data.get("entries used"), "records", ())


def revert_attribute(name: str) -> str:
    """Where a transformation run with `tmp=True` keeps its changes, if its `revert` undoes them in full."""
    return {
        "contrib.deactivate_trivial_constraints": "_tmp_trivial_deactivated_constrs",
        "contrib.detect_fixed_vars": "_xfrm_detect_fixed_vars_old_values",
        "contrib.propagate_fixed_vars": "_tmp_propagate_fixed",
    }.get(name, "")


@contextmanager
def in_place_step_wrapped(transformation: Any, wrapper: Callable[..., Any]) -> Iterator[None]:
    """For a while, let one transformation call `wrapper(step, model, ...)` in place of its step `_apply_to`."""
    step, own = getattr(transformation, "_apply_to", None), getattr(transformation, "__dict__", {})
    if step is None or "_apply_to" in own:
        yield
        return
    own["_apply_to"] = partial(wrapper, step)
    try:
        yield
    finally:
        del own["_apply_to"]


def aggregated_variables(model: Any) -> dict[int, Any]:
    """By the id of each variable that contrib.aggregate_vars replaced, the one that took its place."""
    return {id(var): new for var, new in model._var_aggregator_info.var_to_z.items()}


def complementarity_labeller(condition: Any) -> str | None:
    """The transformation that left this member of a Complementarity as a label on its row, if one did."""
    labels = {"_complementarity": "mpec.nl", "_complementarity_type": "mpec.standard_form"}
    parts = condition.component_map().values()
    return next((name for part in parts for label, name in labels.items() if label in vars(part)), None)


def set_arguments(expression: Any, arguments: tuple) -> None:
    """Change an operation in place, and so in every row, bound and formula that holds it."""
    expression.__setstate__(expression.create_node_with_local_data(arguments).__getstate__())
