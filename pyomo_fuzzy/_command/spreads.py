"""The texts of `--spread`, and the entries that they name."""

import re
from typing import Any, NamedTuple

import pyomo.environ as pyo

from .._common.errors import FuzzyError
from .._modeling.entries import present
from .._modeling.inline import slots_of
from .._modeling.request import Request, is_finite, nearest
from .._modeling.spread import Spread, read_spread
from .patterns import Target, bare, members_named, sharpness, split_index, targets_named

_INLINE = "Plain Python numbers are reached through a Constraint, for its limit, or an Objective, for its coefficients."


class Option(NamedTuple):
    text: str
    name: str
    spread: Spread


def read_option(text: str) -> Option:
    name, _, size = text.rpartition("=")
    if not name.strip():
        raise FuzzyError(f"--spread {text}: give a name and a size, such as cost=5%, cost=2 or cost=-5%,+10%.")
    if re.search(r"=[^\]]*$", name):
        raise FuzzyError(f"--spread {text}: give one name at a time, as in --spread cost=5% --spread demand=10%.")
    try:
        return Option(text, name.strip(), read_spread(size, absolute=True))
    except FuzzyError as error:
        raise FuzzyError(f"--spread {text}: {error}") from None


def spread_jobs(components: list[Any], options: list[Option], variables: list[str]) -> list[tuple[Any, Request]]:
    """Whole components come first, so that an option for some entries overrides them in any order.

    `variables` are the file's, for the message about a wrong name.
    """
    chosen: dict[tuple[bool, int, str | None], tuple[Any, dict[Any, tuple[int, Spread]]]] = {}
    for option in options:
        rank = sharpness(option.name)
        for target in targets_named(components, option.name) or _refuse(components, option, variables):
            group = target.labels is not None, id(target.component), target.part
            _, spreads = chosen.setdefault(group, (target.component, {}))
            for key in [None] if target.labels is None else _keys(target, option):
                if key in spreads and spreads[key][0] == rank:
                    raise FuzzyError(f"--spread {option.text}: '{option.name}' has a spread already. Give it once.")
                if key not in spreads or spreads[key][0] < rank:
                    spreads[key] = rank, option.spread
    jobs = []
    for (by_key, _, part), (component, spreads) in sorted(chosen.items(), key=lambda pair: pair[0][0]):
        given = [(key, spread) for key, (_, spread) in spreads.items()]
        jobs.append((component, Request(given if by_key else given[0][1], part)))
    return jobs


def _refuse(components: list[Any], option: Option, variables: list[str]) -> list[Target]:
    name, start = split_index(bare(option.name))[0], f"--spread {option.text}:"
    if name in variables:
        raise FuzzyError(
            f"{start} the file's '{name}' holds no number. Name a number, a dict, a list, an array, a Series or a "
            "DataFrame, or a component of the model."
        )
    names = [each.name for each in sorted(components, key=lambda each: each.ctype is not pyo.Param)]
    has_params = any(each.ctype is pyo.Param for each in components)
    raise FuzzyError(
        f"{start} the model has no Param, Constraint or Objective '{name}', and the file no such top-level data. "
        + nearest(name, [*names, *variables])
        + ("" if has_params else f" {_INLINE}")
    )


def _keys(target: Target, option: Option) -> list[Any]:
    component, is_param = target.component, target.component.ctype is pyo.Param
    indices = component.keys() if is_param else (slot.key for slot in slots_of(component, target.part))

    def is_number(index: Any) -> bool:
        return not is_param or is_finite(present(component, index))

    return members_named(component.name, indices, str(target.labels), f"--spread {option.text}", is_number)
