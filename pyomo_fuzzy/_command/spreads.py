"""The texts of `--spread`, and the components that they name."""

import re
from itertools import islice
from typing import Any, NamedTuple

import pyomo.environ as pyo

from .._common.errors import FuzzyError
from .._common.names import member_name
from .._modeling.request import Request, nearest
from .._modeling.spread import Spread, read_spread
from .._reader.disjunctions import BLOCKS

_KINDS = (pyo.Param, pyo.Constraint, pyo.Objective)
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


def spread_jobs(model: Any, options: list[Option]) -> list[tuple[Any, Request]]:
    """Whole components come first, so that an option for one entry overrides them in any order."""
    components = [each for each in model.component_objects(_KINDS, descend_into=BLOCKS) if not each.is_reference()]
    named = [(_bare(each.name), each) for each in components] if options else []
    jobs: dict[tuple[int, Any], tuple[int, Any, Request]] = {}
    for option in options:
        for rank, component, index in _targets(named, option):
            key = id(component), index
            if key in jobs and jobs[key][0] == rank:
                raise FuzzyError(f"--spread {option.text}: '{option.name}' has a spread already. Give it once.")
            if key not in jobs or jobs[key][0] < rank:
                jobs[key] = rank, component, Request(option.spread if index is None else [(index, option.spread)])
    return [(component, request) for _, component, request in sorted(jobs.values(), key=lambda job: job[0])]


def _bare(name: str) -> str:
    """A name without the quotes and the spaces that people may or may not type."""
    return re.sub(r"\s*([\[\],.])\s*", r"\1", re.sub(r"""['"()]""", "", name))


def _targets(named: list[tuple[str, Any]], option: Option) -> list[tuple[int, Any, Any]]:
    """(how specific the name is, component, index or None) of all that an option names."""
    wanted = _bare(option.name)
    whole: list[tuple[str, str | None]] = [(wanted, None)]
    if match := re.fullmatch(r"(.*)\[([^\[]*)\]", wanted):
        whole.append((match[1], match[2]))
    for name, index in whole:
        found = [(1, each) for own, each in named if own == name]
        # An indexed Block without its index, or with [*], stands for all of its members.
        general = re.sub(r"\[[*:,]*\]", "", name)
        found = found or [(0, each) for own, each in named if re.sub(r"\[.*?\]", "", own) == general]
        if found:
            if index is None or not index.strip("*:,"):
                return [(rank, each, None) for rank, each in found]
            return [(rank + 2, each, _index(each, index, option)) for rank, each in found]
    names = [each.name for _, each in sorted(named, key=lambda pair: pair[1].ctype is not pyo.Param)]
    raise FuzzyError(
        f"--spread {option.text}: the model has no Param, Constraint or Objective '{whole[-1][0]}'. "
        + nearest(whole[-1][0], names)
        + ("" if any(each.ctype is pyo.Param for _, each in named) else f" {_INLINE}")
    )


def _index(component: Any, text: str, option: Option) -> Any:
    for index in component.keys() if component.is_indexed() else ():
        if _bare(member_name("", index)) == f"[{text}]":
            return index
    names = [member_name(component.name, index) for index in islice(component.keys(), 10_000)]
    wrong = f"{component.name}[{text}]"
    raise FuzzyError(f"--spread {option.text}: there is no entry '{wrong}'. {nearest(wrong, names)}")
