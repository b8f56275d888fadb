"""What each column holds, by its heading."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from .._common.errors import FuzzyError, listing
from .grid import quote

_WORDS = {
    "low": "low lo lower lowest min minimum left lb l",
    "high": "high hi higher highest max maximum right upper ub u h",
    "good": "optimistic best",
    "bad": "pessimistic worst",
    "peak": "peak likely likeliest probable possible core plateau mode modal ml m mid middle medium center centre "
    "central base baseline nominal typical expected realistic mean average median guess value estimate",
    "parameter": "parameter parameters param params parametername paramname",
    "name": "name entry",
    "note": "note notes comment comments remark remarks description explanation",
    "aside": "unit units uom currency source sources reference owner author date updated status label id no row",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_ENDS = ("low", "high", "good", "bad")
_FILLERS = frozenset(("value", "values", "estimate", "est", "case", "bound", "limit", "end", "most", "the"))
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_SCALED = re.compile(r"%|\b(?:percent|pct|000s?|x ?1000|thousands?|millions?|delta|deviation|spread|change)\b")
_NUMBERED = re.compile(r"(?:point|pt|p|a|x)([1-4])")
_SPREAD = re.compile(
    r"(?:[a-z%]+[ _]?)?[(']?(?:±|\+ ?/? ?[-\u2212]|plus[ _/-]?(?:or )?minus|spread)\)?"
    r"(?:[ _]*(?:in )?(?:[a-z]+|[%$€£¥₹]))?(?: *[(\[].*[)\]])?",
    re.IGNORECASE,
)
_INDEX = re.compile(r"(?:index|indices|idx|key)\d*")


@dataclass
class Header:
    """Column numbers by use."""

    names: list[str]
    points: list[int]
    parameter: int | None
    others: list[int]  # index columns and notes, which only a Param can tell apart
    numbered: bool  # the points go by position, so a row may have fewer than there are columns
    either_way: bool  # the ends are "best" and "worst", so either may be the lower


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    text = unicodedata.normalize("NFKC", heading)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", text).casefold()
    return tuple(re.findall(r"[^\W\d_]+|\d+", _BRACKETS.sub(" ", text))) or tuple(re.findall(r"\w+", text))


@lru_cache(maxsize=4096)
def role(heading: str) -> str:
    """The use of a column. A role ends with "?" if it is only part of the heading, as in "low cost"."""
    parts = words(heading)
    parts = tuple(part for part in parts if part not in _FILLERS) or parts[:1]
    whole = "".join(parts)
    if not whole or parts[0] == "unnamed":
        return "blank"
    if _INDEX.fullmatch(whole):
        return "index"
    if whole in _ROLES or whole in ("bestguess", "mostlikely"):
        best_estimate = whole == "best" and "estimate" in words(heading)
        return "peak" if best_estimate else _ROLES.get(whole, "peak")
    found = {_ROLES[part] for part in parts if part in _ROLES and len(part) > 1}
    if len(parts) == 2 and _ROLES.get(parts[0]) == "peak" and parts[1] in ("1", "2"):
        return "core low" if parts[1] == "1" else "core high"
    if len(parts) == 2 and found in ({"peak", "low"}, {"peak", "high"}):
        return "core low" if "low" in found else "core high"
    if "note" in found:
        return "note"
    found &= {*_ENDS, "peak"}
    return f"{found.pop()}?" if len(found) == 1 and len(parts) <= 3 else ""


def is_header(cells: list[Any], named: bool = False) -> bool:
    names = [cell if isinstance(cell, str) and len(cell) < 200 else "" for cell in cells]
    return _ends(names) is not None or (not named and bool(_numbered(names)))


def is_spread(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) < 60 and bool(_SPREAD.fullmatch(cell))


def is_spread_header(cells: list[Any]) -> bool:
    return len(cells) - cells.count("") > 1 and any(map(is_spread, cells))


def read_header(cells: list[Any], textual: set[int]) -> Header:
    """Assign the columns. `textual` are those with words and no numbers, such as a transport model's "mode"."""
    names = [str(cell) for cell in cells]
    roles = [role(name) for name in names]
    ends = _ends(names)
    points = _named_points(names, roles, ends, textual) if ends else _numbered(names)
    for k in points:
        if _SCALED.search(names[k].casefold().replace("_", " ")):
            raise FuzzyError(f"the column {quote(names[k])} is relative or scaled. Give the values themselves.")
    either_way = ends is not None and roles[points[0]].startswith(("good", "bad"))
    return make_header(names, points, numbered=not ends, either_way=either_way)


def make_header(names: list[str], points: list[int], numbered: bool, either_way: bool) -> Header:
    roles = [role(name) for name in names]
    parameter = only(names, [k for k, each in enumerate(roles) if each == "parameter"], "parameter")
    others = [k for k in range(len(names)) if k not in points and k != parameter and roles[k] != "note"]
    return Header(names, points, parameter, others, numbered, either_way)


def _ends(names: list[str]) -> tuple[list[int], list[int]] | None:
    roles = [role(name) for name in names]
    for first, last in (("low", "high"), ("good", "bad")):
        low, high = (_having(roles, end) for end in (first, last))
        if low and high:
            return low, high
    return None


def _having(roles: list[str], wanted: str) -> list[int]:
    return [k for k, each in enumerate(roles) if each == wanted] or [
        k for k, each in enumerate(roles) if each == wanted + "?"
    ]


def _numbered(names: list[str]) -> list[int]:
    keys = ["".join(words(name)) for name in names]
    found = sorted((int(match[1]), k) for k, key in enumerate(keys) if (match := _NUMBERED.fullmatch(key)))
    if len(found) < 2:
        found = sorted(("abcd".index(key) + 1, k) for k, key in enumerate(keys) if key in ("a", "b", "c", "d"))
    return [k for _, k in found] if len(found) > 1 and all(n == at for at, (n, _) in enumerate(found, 1)) else []


def _named_points(
    names: list[str], roles: list[str], ends: tuple[list[int], list[int]], textual: set[int]
) -> list[int]:
    low, high = ends[0][0], ends[1][0]
    for columns, what in zip(ends, ("low", "high"), strict=True):  # "l" and "h" may also name indices
        only(names, [k for k in columns if len(names[k]) > 1] or columns, what)
    low, high = (max(columns, key=lambda k: len(names[k])) for columns in ends)
    between = range(min(low, high) + 1, max(low, high))
    peaks = [k for k, each in enumerate(roles) if each in ("peak", "peak?") and (k in between or k not in textual)]
    if len(names[low]) > 1:
        peaks = [k for k in peaks if k in between or len(names[k]) > 1]
    core = [only(names, _having(roles, side), side) for side in ("core low", "core high")]
    if core[0] is not None and core[1] is not None:
        middle = [core[0], core[1]]
    elif core[1] is not None and (inner := [k for k in peaks if k in between]):
        middle = [inner[0], core[1]]
    else:
        named = [k for k in peaks if {"peak", "likely"} & set(words(names[k])) and roles[k] == "peak"]
        peak = only(names, named or [k for k in peaks if k in between] or peaks, "peak")
        middle = [] if peak is None else [peak]
    return [low, *middle, high]


def only(names: list[str], columns: list[int], what: str) -> int | None:
    if len(columns) > 1:
        raise FuzzyError(f"the columns {listing([names[k] for k in columns])} all mean '{what}'. Keep one of them.")
    return columns[0] if columns else None
