"""Making the entries of a built Param fuzzy, in place."""

from contextlib import AbstractContextManager, ExitStack, suppress
from itertools import islice
from numbers import Real
from typing import Any

from pyomo.core import Param, value

from .._common.errors import FuzzyError
from .._common.names import member_name
from . import internals
from .param import FuzzyParam, IndexedFuzzyParam, ScalarFuzzyParam
from .peak import Peak
from .request import Request, is_finite, nearest, resolved
from .signs import check_sign
from .spread import Spread
from .watch import params
from .watch.record import silence
from .watch.session import plain_numbers
from .watch.symbols import STOCK


class Change:
    """One all-or-nothing change to a model: how to undo it, and what to say if it stands."""

    def __init__(self, undo: ExitStack) -> None:
        self.undo = undo
        self.notes: list[tuple[Any, str]] = []  # (block, note)
        self.cut_loose: list[tuple[Any, list[Any]]] = []  # Params that had formulas, and those formulas
        self.widened: list[Any] = []  # data outside a model, whose earlier branches must be judged again


def fuzzify_param(target: Any, request: Request, change: Change) -> None:
    param = target.parent_component()
    if param.is_reference():
        raise FuzzyError(f"'{param.name}' is a Reference. Give the Param that it refers to.")
    if request.part is not None:
        raise FuzzyError(f"'{param.name}' is a Param, and `part` is for a Constraint. Leave it out.")
    if not param.mutable:
        raise FuzzyError(
            f"Param '{param.name}' is immutable, so its numbers are already folded into the model's expressions. "
            "Declare it with mutable=True, call fuzzify on the abstract model, or use `pyomo fuzzy --spread`."
        )
    if not isinstance(param, FuzzyParam) and params.stock_of(param) not in STOCK:
        raise FuzzyError(f"'{param.name}' is a {type(param).__name__}. Declare it as a Param or a FuzzyParam.")
    with _running_rules(param):
        params.keep_members(param, change.undo)
        if request.table is not None:
            numbers = request.table.for_param(param)
            if target is not param and set(numbers) != {target.index()}:
                raise FuzzyError(f"'{target.name}' is one entry, and the table has others. Give '{param.name}'.")
        else:
            numbers = _numbers(target, request.given)
        before = {} if isinstance(request.given, Spread) else {index: present(param, index) for index in numbers}
        _store(param, numbers, request.table, change)
        _check_signs(param, before, request.table)
    if getattr(param, "settled", None):
        change.widened.append(param)
    if isinstance(request.given, Spread) and not numbers and any(side.size for side in request.given):
        change.notes.append((param, nothing_to_spread(target.name)))


def _running_rules(param: Any) -> AbstractContextManager[None]:
    return plain_numbers(param) if params.has_rule(param) else silence()


def nothing_to_spread(name: str) -> str:
    return f"The spread leaves '{name}' crisp, as it has no finite number but 0. Give an absolute spread or values."


def _numbers(target: Any, given: Any) -> dict[Any, Any]:
    param = target.parent_component()
    if isinstance(given, list) and target is param:
        pairs = [(_index(param, key), each) for key, each in given]
        return {index: resolved(each, present(param, index), member_name(param.name, index)) for index, each in pairs}
    if not target.is_indexed():
        index = target.index()
        number = resolved(given, present(param, index), target.name)
        return {} if isinstance(given, Spread) and _stays(param, index, number) else {index: number}
    stored, finite = internals.stored(param), param.index_set().isfinite()
    every = finite and (param.default() is not Param.NoValue or not stored)
    indices = list(param.index_set() if every else stored)
    if not isinstance(given, Spread):
        return dict.fromkeys(param.index_set() if finite else indices, given)
    found = ((index, present(param, index)) for index in indices)
    numbers = ((index, given.around(float(now))) for index, now in found if is_finite(now))
    return {index: number for index, number in numbers if not _stays(param, index, number)}


def _stays(param: Any, index: Any, number: tuple) -> bool:
    """Whether a crisp entry is given no width."""
    data = internals.stored(param).get(index)
    return number[0] == number[2] and (data is None or type(params.held(data)) is not Peak)


def _index(param: Any, key: Any) -> Any:
    with suppress(TypeError):
        if key in param.index_set():
            return key[0] if isinstance(key, tuple) and len(key) == 1 else key
    names = [member_name(param.name, index) for index in islice(param.keys(), 10_000)]
    raise FuzzyError(f"Param '{param.name}' has no index {key!r}. {nearest(f'{param.name}[{key}]', names)}")


def present(param: Any, index: Any) -> Any:
    """An entry's value, or None."""
    data = internals.stored(param).get(index)
    if data is None:
        default = param.default()
        if default is Param.NoValue or isinstance(default, Real):
            return None if default is Param.NoValue else default
        try:
            data = param[index]
        except (LookupError, ArithmeticError, ValueError):  # a rule need not cover the unused indices
            return None
    content = params.held(data)
    return None if content is Param.NoValue else value(content) if hasattr(content, "is_expression_type") else content


def _store(param: Any, numbers: dict[Any, Any], table: Any, change: Change) -> None:
    if not numbers:
        return
    if not isinstance(param, FuzzyParam):
        _convert(param, change)
    stored = internals.stored(param)
    params.keep_values([stored[index] for index in numbers if index in stored], change.undo)
    with _running_rules(param):  # anew, as the Param may have changed its class
        for index, number in numbers.items():
            try:
                param[index] = number[0] if type(number) is tuple and len(number) == 1 else number
            except FuzzyError as error:
                if table is None:
                    raise
                raise FuzzyError(f"{table.where(param, index)}: {error}") from None


def _check_signs(param: Any, before: dict[Any, Any], table: Any) -> None:
    """Compare each entry, now in the Param's units, with the number that it held."""
    stored = internals.stored(param)
    for index, old in before.items():
        new = params.held(stored[index])
        if is_finite(old) and old * new <= 0:
            where = "" if table is None else f"{table.where(param, index)}: "
            what = f"{where}Param '{member_name(param.name, index)}'"
            check_sign(getattr(new, "shape", None) or new, old, what, "change the model's number first")


def _convert(param: Any, change: Change) -> None:
    default = param.default()
    if default is not Param.NoValue and not is_finite(default) and param.index_set().isfinite():
        for index in param.index_set():  # a FuzzyParam would refuse a default such as inf
            with suppress(LookupError, ArithmeticError, ValueError):
                param[index]
    formulas = params.recast(param, IndexedFuzzyParam if param.is_indexed() else ScalarFuzzyParam, change.undo)
    change.cut_loose.append((param, formulas))
    if params.tag_of(param):
        return
    # No one watched this model being built, so only the initializers of the Params around it can tell.
    block = param.parent_block()
    others = list(block.component_objects(Param))
    while (block := block.parent_block()) is not None:
        others += block.component_objects(Param, descend_into=False)
    for other in others:
        if other is not param and not isinstance(other, FuzzyParam) and params.was_computed_from(other, param):
            note = (
                f"Param '{other.name}' was computed from '{param.name}' as a plain number, so the fuzziness does not "
                "reach there. Make it an Expression, or use `pyomo fuzzy --spread`, which follows it."
            )
            change.notes.append((param.parent_block(), note))
