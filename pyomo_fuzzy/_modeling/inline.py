"""Making the numbers written in a constraint or an objective fuzzy. They move into a new FuzzyParam beside it.

For coefficients, the row's named Expressions are expanded. The new Param has the units of the number, or of the row for
a limit that is written without units. Numbers in further units go into `demand_limit_2` and so on.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.core.base.param import ParamData
from pyomo.core.expr.relational_expr import EqualityExpression, InequalityExpression, RangedExpression
from pyomo.repn import generate_standard_repn

from .._common.errors import FuzzyError
from .._common.names import index_of, parts_of
from .entries import Change, fuzzify_param, nothing_to_spread
from .param import FuzzyParam
from .peak import Peak
from .request import Request, is_finite, nearest, resolved
from .signs import check_sign, corners_of, shown
from .spread import Spread
from .transforms.marks import check_rows
from .units import has_units, units_of, without_zeros
from .values import Points, read_value
from .watch.params import held, keep_members, nodes_of

PARTS = ("limit", "lower", "upper", "coefficients")


class Slot(NamedTuple):
    """One number as it was written: ``terms[at]`` is ``[number, what it multiplies]``."""

    row: Any
    label: str  # the variable, or which limit of two, or nothing
    terms: list[list[Any]]
    at: int
    rival: float = 0.0  # another constant of the row, which could be taken for its limit
    where: str = ""  # the row of the sheet that gives its estimate

    @property
    def name(self) -> str:
        return f"{self.row.name}: {self.label}" if self.label else self.row.name

    @property
    def number(self) -> Any:
        return self.terms[self.at][0]

    @property
    def key(self) -> tuple:
        key = parts_of(self.row.index())
        return (*key, self.label) if self.label else key


def slots_of(target: Any, part: str | None = None) -> list[Slot]:
    return _read(target, part)[2]


def _read(target: Any, part: str | None) -> tuple[str, dict[int, list[Any]], list[Slot]]:
    """The part that is meant, the sides of each row by its id, and the slots in those sides."""
    owner = target.parent_component()
    part = part or ("coefficients" if owner.ctype is pyo.Objective else "limit")
    if part not in PARTS or (owner.ctype is pyo.Objective and part != "coefficients"):
        parts = PARTS[-1:] if owner.ctype is pyo.Objective else PARTS
        raise FuzzyError(f"'{owner.name}' has no part {part!r}. {nearest(str(part), parts)}")
    rows = list(target.values()) if target.is_indexed() else [target]
    sides = {id(row): [[[1, side]] for side in _sides(row)] for row in rows}
    find = _coefficients if part == "coefficients" else _limits
    return part, sides, [slot for row in rows for slot in find(row, sides[id(row)], part)]


def fuzzify_inline(target: Any, request: Request, change: Change) -> None:
    owner = target.parent_component()
    part, sides, slots = _read(target, request.part)
    if not slots:
        raise FuzzyError(f"'{target.name}' has no {part if part in PARTS[::3] else part + ' limit'} to make fuzzy.")
    given, slots = (request.given, slots) if request.table is None else _from_table(request.table, owner, slots)
    chosen = {slot.key: (slot, each) for slot, each in _chosen(target, slots, given, part == "coefficients")}
    rewritten = _replace(owner, part, list(chosen.values()), change)
    check_rows(rewritten)
    for row in rewritten:
        change.undo.callback(row.set_value, row.expr)
        row.set_value(_joined(row, [sum(a * b for a, b in terms) for terms in sides[id(row)]]))
    wide = any(isinstance(each, Spread) and any(side.size for side in each) for _, each in chosen.values())
    if wide and not rewritten and not any(_is_fuzzy(slot.number) for slot, _ in chosen.values()):
        change.notes.append((owner.parent_block(), nothing_to_spread(target.name)))


def _sides(row: Any) -> tuple:
    if row.ctype is pyo.Objective:
        return (row.expr,)
    if not isinstance(row.expr, EqualityExpression | InequalityExpression | RangedExpression):
        return ()
    return tuple(row.expr.args)


def _joined(row: Any, sides: list[Any]) -> Any:
    return sides[0] if row.ctype is pyo.Objective else row.expr.create_node_with_local_data(tuple(sides))


def _variables(expression: Any) -> list[Any]:
    return [node for node in nodes_of(expression) if node.is_variable_type()]


def _expanded(expression: Any) -> list[list[Any]]:
    """[number, factor] of each term: the constant, the nonlinear rest, then the variables and their pairs."""
    fixed = [var for var in _variables(expression) if var.fixed]
    try:
        for var in fixed:
            var.unfix()
        form = generate_standard_repn(expression, compute_values=False)
    finally:
        for var in fixed:
            var.fix()
    terms = [[form.constant, 1], [1, 0 if form.nonlinear_expr is None else form.nonlinear_expr]]
    terms += [[a, x] for a, x in zip(form.linear_coefs, form.linear_vars, strict=True)]
    terms += [[a, x * y] for a, (x, y) in zip(form.quadratic_coefs, form.quadratic_vars, strict=True)]
    if has_units(expression):
        return [[without_zeros(number), without_zeros(factor)] for number, factor in terms]
    return terms


def _coefficients(row: Any, sides: list[Any], part: str) -> Iterator[Slot]:
    """Each side is read apart, so that a coefficient has the sign that it was written with."""
    seen = set()
    for terms in sides:
        if _variables(terms[0][1]):
            terms[:] = _expanded(terms[0][1])
            for at in range(2, len(terms)):
                factor = terms[at][1]
                label = factor.name if factor.is_variable_type() else "*".join(var.name for var in factor.args)
                yield Slot(row, f"{label} again" if label in seen else label, terms, at)
                seen.add(label)


def _limits(row: Any, sides: list[Any], part: str) -> Iterator[Slot]:
    """A side with no variable. If both sides have some, the constant term of one."""
    ends = [("lower", sides[0]), ("upper", sides[-1])] if sides else []
    plain = [(name, terms) for name, terms in ends if not _variables(terms[0][1])]
    for _, terms in plain:
        terms[0].reverse()
    rival = 0.0
    if ends and not plain:
        expanded = [_expanded(terms[0][1]) for _, terms in ends]
        k = 0 if pyo.value(expanded[0][0][0]) and not pyo.value(expanded[1][0][0]) else 1
        ends[k][1][:] = expanded[k]
        plain, rival = [ends[k]], pyo.value(expanded[1 - k][0][0])
    elif len(sides) == 2 and len(plain) == 1 and pyo.value(plain[0][1][0][0], exception=False) == 0:
        body = next(terms for terms in sides if terms is not plain[0][1])
        rival = pyo.value(_expanded(body[0][1])[0][0], exception=False) or 0.0
    plain = [(name, terms) for name, terms in plain if is_finite(pyo.value(terms[0][0], exception=False))]
    if part != "limit" and row.equality:
        raise FuzzyError(f"'{row.name}' is an equality, with one limit. Leave out `part`.")
    if len(plain) == 2 and len(sides) == 2:
        plain = plain[1:]
    for name, terms in plain:
        if part in ("limit", name):
            yield Slot(row, name if len(plain) == 2 else "", terms, 0, rival)


def _chosen(target: Any, slots: list[Slot], given: Any, by_variable: bool) -> Iterator[tuple[Slot, Any]]:
    """The slots that `given` names, each with its number or spread."""
    if not isinstance(given, list):
        ranged = next((a for a, b in pairwise(slots) if a.row is b.row), None)
        if ranged and not by_variable and not isinstance(given, Spread):
            raise FuzzyError(f"'{ranged.row.name}' has two limits. Choose one with part='lower' or part='upper'.")
        yield from ((slot, given) for slot in slots)
        return
    groups = _groups(slots, by_variable, target.is_indexed())
    for key, each in given:
        parts = key if isinstance(key, tuple) else (key,)
        found = groups.get(tuple(getattr(part, "name", part) for part in parts))
        if not found:
            names = [",".join(map(str, each)) for each in groups]
            what = "variable or index" if by_variable else "limit at the index"
            wrong = ",".join(map(str, parts))
            raise FuzzyError(f"'{target.name}' has no {what} '{wrong}'. {nearest(wrong, names)}")
        if isinstance(each, list):
            yield from _chosen(found[0].row, found, each, by_variable)
        else:
            yield from _chosen(target, found, each, by_variable)


def _groups(slots: list[Slot], by_variable: bool, indexed: bool) -> dict[tuple, list[Slot]]:
    """The slots by each key that names them: an index, a variable's name, or both."""
    groups: dict[tuple, list[Slot]] = {}
    variables = [slot.terms[slot.at][1] for slot in slots] if by_variable else []
    owners = {id(var.parent_component()) if var.is_variable_type() else None for var in variables}
    for slot in slots:
        index = slot.key[:-1] if slot.label else slot.key
        names = [(slot.label,)] if slot.label else []
        if by_variable and (var := slot.terms[slot.at][1]).is_variable_type():
            names.append((var.parent_component().name,))
            if not indexed and len(owners) == 1:
                names.append(var.index() if isinstance(var.index(), tuple) else (var.index(),))
        for key in {index or (None,), *names, *((*index, *name) for name in names)}:
            groups.setdefault(key, []).append(slot)
    return groups


def stand_in(owner: Any, slots: list[Slot]) -> Any:
    """Sheets are matched to Params, so they are shown one with an entry for each slot."""
    keys = [slot.key for slot in slots]
    labels = (
        [pyo.Set(initialize=keys, dimen=None if len(set(map(len, keys))) > 1 else len(keys[0]))] if any(keys) else []
    )
    now = {index_of(slot.key): float(pyo.value(slot.number, exception=False) or 0) for slot in slots}
    param = pyo.Param(*labels, mutable=True, initialize=now, name=owner.local_name)
    for component in (*labels, param):
        component.construct()
    return param


def _from_table(table: Any, owner: Any, slots: list[Slot]) -> tuple[list[tuple[Any, Any]], list[Slot]]:
    param = stand_in(owner, slots)
    given = [(key, points[0] if len(points) == 1 else points) for key, points in table.for_param(param).items()]
    return given, [slot._replace(where=f"{table.where(param, index_of(slot.key))}: ") for slot in slots]


def _is_fuzzy(number: Any) -> bool:
    entries = (node for node in nodes_of(number, through_formulas=True) if isinstance(node, ParamData))
    return any(type(held(data)) is Peak and held(data).shape is not None for data in entries)


def _replace(owner: Any, part: str, chosen: list[tuple[Slot, Any]], change: Change) -> list[Any]:
    """Put an entry in each slot, and return the rows that must be written anew."""
    params: dict[str, Any] = {}  # by units, of which a Param has but one
    rows = {}
    for slot, given in chosen:
        old = slot.number
        ours = isinstance(old, ParamData) and getattr(old.parent_component(), "stands_for", None) is owner
        if not ours and _is_fuzzy(old):
            raise FuzzyError(
                f"The number at '{slot.name}' is '{old}', which is fuzzy already. Change that Param instead."
            )
        now, unit = pyo.value(old, exception=False), _units(slot, given)
        number = resolved(given, now, slot.name)
        if now is None:
            raise FuzzyError(
                f"The number at '{slot.name}' is '{old}', which has no value. Make that Param fuzzy instead."
            )
        if not isinstance(given, Spread):
            _check_meaning(slot, number, now, unit, "coefficient" if part == "coefficients" else "limit")
        if ours:
            fuzzify_param(old, Request(given), change)
            continue
        if isinstance(given, Spread) and number[0] == number[2]:
            continue
        if str(unit) not in params:
            name = "coefficient" if part == "coefficients" else part
            params[str(unit)] = _new_param(owner, name, bool(slot.key), unit, change)
        param, index = params[str(unit)], index_of(slot.key)
        param[index] = number
        # A mutable Param in the old number keeps its effect, should it be set again.
        tied = any(isinstance(node, ParamData) for node in nodes_of(old))
        shift = old - (now if unit is None else now * unit) if tied else 0
        slot.terms[slot.at][0] = param[index] + shift
        rows[id(slot.row)] = slot.row
    return list(rows.values())


def _check_meaning(slot: Slot, number: Any, now: Any, unit: Any, kind: str) -> None:
    """Refuse an estimate that is plainly one of another number than the slot's."""
    what = f"{slot.where}The {kind} at '{slot.name}'"
    try:
        shape = read_value(number, unit)
    except FuzzyError as error:
        raise FuzzyError(f"{what}: {error}") from None
    low, *_, high = corners = corners_of(shape)
    holds_own, holds_rival = (low <= number <= high or low <= -number <= high for number in (now, slot.rival))
    if slot.rival and holds_rival and not holds_own:
        raise FuzzyError(
            f"{what} is {now:g}, and the estimate {shown(corners)} seems to be of the constant {slot.rival:g} on the "
            "other side, with or without its sign. Write the row with that constant alone on one side, or make it a "
            "Param."
        )
    check_sign(shape, now, f"{what}, with its sign,", "write the row with that sign first")


def _units(slot: Slot, given: Any) -> Any:
    """The units of a number, or None. A limit written with none has its row's, if it is 0 or its estimate has some."""
    points = given.points if isinstance(given, Points) else given
    measured = isinstance(points, tuple) and any(map(has_units, points))
    by_row = slot.at == 0 and (measured or pyo.value(slot.number, exception=False) == 0)
    found = map(units_of, (slot.number, *(_sides(slot.row) if by_row else ())))
    return next((each for each in found if each is not None), None)


def _new_param(owner: Any, part: str, indexed: bool, unit: Any, change: Change) -> Any:
    """The Param for the numbers of one component that have these units: 'row_limit', then 'row_limit_2' and so on."""
    block, stem = owner.parent_block(), f"{owner.getname()}_{part}"
    name, count = stem, 1
    while hasattr(block, name):
        param = block.component(name)
        if getattr(param, "stands_for", None) is owner and indexed and str(param.get_units()) == str(unit):
            keep_members(param, change.undo)
            return param
        count += 1
        name = f"{stem}_{count}"
    param = FuzzyParam(pyo.Any, units=unit) if indexed else FuzzyParam(units=unit)
    block.add_component(name, param)
    change.undo.callback(block.del_component, param)
    param.stands_for = owner
    return param
