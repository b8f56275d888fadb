"""Making the numbers of an existing model fuzzy."""

from numbers import Real
from typing import Any

from pyomo.core import Constraint, Objective, Param, Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ComponentBase

from .._common.errors import FuzzyError
from .._common.kernel import refuse_kernel
from .abstract import defer
from .changes import apply
from .outside import is_outside
from .request import read_request
from .watch.symbols import Formula


def fuzzify(
    target: Any, values: Any = None, *, spread: Any = None, absolute: bool = False, part: str | None = None
) -> None:
    """Make some numbers of a model fuzzy, in place. On an error the model is left as it was.

    `target` is a mutable Param or one entry of it, a Constraint, an Objective, or a model if `values` is a table
    with a parameter column. On an abstract model any Param will do, and the call takes effect in each instance.
    A fixed Var `v`, or one member of it, becomes data: a new FuzzyParam `v_value` takes its place in every row.

    `values` is a tuple or a FuzzyNumber for all entries, a dict by index, or a table: a DataFrame, a Series, a
    2-D array or the path of a sheet. Coefficients go by variable.

    `spread` gives a triangle around each present value: 0.1 or "10%" of its size, or with `absolute` in its own
    units. A pair is (below, above), and a dict by index chooses some entries.

    `part` is for a Constraint: "limit" (the default), "lower" or "upper" for one limit of two, or "coefficients".

    Of an integer domain only the limits count. A support that leaves the domain or fails the Param's validate rule
    is refused, and never clipped.
    """
    refuse_kernel(target)
    if isinstance(target, Formula):
        target = target.as_operand()
    if isinstance(target, Real):
        raise FuzzyError(
            f"fuzzify got the plain number {target}, as an entry of an immutable Param is. Declare the Param with "
            "mutable=True, call fuzzify on the abstract model, or use `pyomo fuzzy --spread`."
        )
    is_model = isinstance(target, BlockData)
    if not is_model and not (isinstance(target, ComponentBase) and target.ctype in (Param, Var, Constraint, Objective)):
        raise FuzzyError(
            f"fuzzify got {type(target).__name__}. Give a Param, a Constraint or an Objective, a fixed Var, "
            "or a model and a table."
        )
    request = read_request(values, spread, absolute, part)
    if is_model and (request.table is None or part is not None):
        raise FuzzyError("A whole model takes only a table with a parameter column. Give one, or name a Param.")
    if target.parent_component().is_constructed():
        if target.model() is None and not (is_model or is_outside(target.parent_component())):
            raise FuzzyError(f"'{target.name}' is in no model. Add it to one first.")
        apply([(target, request)])
    else:
        defer(target, request)
