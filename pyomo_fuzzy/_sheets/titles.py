"""What the title or the corner cell of a block says, as in 'cost low (EUR) from/to'."""

import re
from functools import lru_cache
from typing import NamedTuple

from .header import role

_POINT = (
    r"(?P<point>(?:peak[ _](?:low|high)|low(?:er|est)?|min(?:imum)?|high(?:er|est)?|upper|max(?:imum)?|peak|mode"
    r"|(?:most[ _])?likely|base|nominal|optimistic|pessimistic|best|worst)(?:[ _](?:case|estimate|value|bound))?)s?"
)
_GAP = r"[\s_:,.\-\u2013\u2014]+"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (rf"(?:(?P<name>.*?){_GAP})??{_POINT}:?", rf"{_POINT}{_GAP}(?P<name>.*)")
]
_POINT_IN_BRACKETS = re.compile(rf"[(\[]{_POINT}[)\]]", re.IGNORECASE)
_REMARK = re.compile(r"\(.*?\)|\s\[.*?\]")
_AXES = re.compile(r"(index \d|\w+) ?[\\/] ?(index \d|\w+)", re.IGNORECASE)


class Title(NamedTuple):
    name: str = ""  # of the Param
    point: str = ""  # a role, such as "low"
    axes: tuple[str, ...] = ()  # what the rows are, and what the columns


@lru_cache(maxsize=4096)
def read_title(text: str) -> Title:
    if len(text) > 200:
        return Title()
    text = " ".join(text.split())
    axes = [match.groups() for match in _AXES.finditer(text)]
    text = _AXES.sub("", _REMARK.sub("", _POINT_IN_BRACKETS.sub(r" \g<point>", text))).strip(" ,:")
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    name, point = (match["name"] or "", role(match["point"].lower())) if match else (text, "")
    return Title(name, point, axes[-1] if axes else ())
