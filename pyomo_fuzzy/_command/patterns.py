"""Names as people type them at the command line, with wildcards."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import pyomo.environ as pyo

from .._common.errors import FuzzyError
from .._common.names import member_name
from .._modeling.inline import PARTS
from .._modeling.request import nearest
from .._reader.disjunctions import BLOCKS

DATA = "data."  # before the name of a top-level variable, where a component has that name too
_KINDS = (pyo.Param, pyo.Constraint, pyo.Objective)


class Target(NamedTuple):
    component: Any
    labels: str | None  # the index as it was typed
    part: str | None


def components_of(model: Any) -> list[Any]:
    return [each for each in model.component_objects(_KINDS, descend_into=BLOCKS) if not each.is_reference()]


def bare(name: str) -> str:
    """A name without the quotes and the spaces that people may or may not type."""
    return re.sub(r"\s*([\[\],.])\s*", r"\1", re.sub(r"""['"()]""", "", name))


@lru_cache(maxsize=256)
def _regex(pattern: str) -> re.Pattern[str]:
    pattern = re.sub(r"(?<![^\[,]):(?![^\],])", "*", pattern)
    return re.compile("".join({"*": ".*", "?": "."}.get(letter) or re.escape(letter) for letter in pattern), re.DOTALL)


def matching(pattern: str, texts: Iterable[str]) -> list[str]:
    """`*` stands for any text, as does a `:` in the place of an index, and `?` for one letter."""
    return list(filter(_regex(pattern).fullmatch, texts))


def split_index(name: str) -> tuple[str, str | None]:
    """'b[1].cost' and 'a,x[2]' from 'b[1].cost[a,x[2]]'."""
    depth = 0
    for k in reversed(range(len(name))) if name.endswith("]") else ():
        depth += (name[k] == "]") - (name[k] == "[")
        if not depth:
            return name[:k], name[k + 1 : -1]
    return name, None


def fits(name: str, variable: str) -> bool:
    return bool(matching(split_index(bare(name))[0], [variable]))


def targets_named(components: list[Any], name: str) -> list[Target]:
    """An indexed Block without its index stands for all its members. A row's name may end in a part of it."""
    wanted = bare(name)
    stem, _, last = wanted.rpartition(".")
    for text, part in [(wanted, None), *([(stem, last)] if last in PARTS else [])]:
        named = {bare(each.name): each for each in components if part is None or each.ctype is not pyo.Param}
        for head, index in ((text, None), split_index(text)):
            general = re.sub(r"\[[*:,]*\]", "", head)
            found = [head] if head in named else [own for own in named if re.sub(r"\[.*?\]", "", own) == general]
            if found := found or matching(head, named):
                return [Target(named[own], index if index and index.strip("*:,") else None, part) for own in found]
    return []


def members_named(
    name: str, indices: Iterable[Any], text: str, option: str, fits_wildcard: Callable[[Any], bool] = lambda _: True
) -> list[Any]:
    """The indices that a text names: one exactly, or by wildcards, or by its first or last labels only."""
    keys: dict[str, list[Any]] = {}
    for index in (index for index in indices if index not in (None, ())):
        keys.setdefault(bare(member_name("", index))[1:-1].removesuffix(","), []).append(index)
    if text in keys:
        return keys[text][:1]
    for pattern in (text, f"{text},*", f"*,{text}", f"*[{text}]"):
        if found := [index for each in matching(pattern, keys) for index in keys[each] if fits_wildcard(index)]:
            return found
    wrong, names = f"{name}[{text}]", [f"{name}[{each}]" for each in islice(keys, 10_000)]
    raise FuzzyError(f"{option}: there is no entry '{wrong}'. {nearest(wrong, names)}")


def sharpness(name: str) -> int:
    """Of two names for one entry, the one that spells out more wins."""
    return len(re.sub(r"[*?:,\[\]]", "", bare(name)))
