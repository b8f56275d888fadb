"""The words of an LP file."""

import io
import re
from collections.abc import Container, Iterator
from typing import NamedTuple

_SECTIONS = {
    "objectives": r"m(?:ax|in)\w*\s+multi-objectives?",
    "max": r"max(?:imi[sz]e|imum)?",
    "min": r"min(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?",
    "limits": r"bounds?",
    "general": r"gen(?:eral)?\s+con(?:s|strs?|straints?)|gencons|g\.c\.",
    "integers": r"gen(?:erals?)?|integers?",
    "binaries": r"bin(?:ary|aries)?",
    "semi": r"semi(?:s|[- ]continuous|[- ]integers?)?",
    "sos": r"sos[12]?",
    "lazy": r"lazy\s+constraints",
    "cuts": r"user\s+cuts",
    "piecewise": r"pwl(?:obj)?",
    "end": r"end",
}
_SECTION = re.compile(
    rf"\s*(?:{'|'.join(f'(?P<{key}>{words})' for key, words in _SECTIONS.items())})(?!\S)(?!\s*[:<>=])", re.IGNORECASE
)
_LETTER = r"[^\s\[\]:<>=+\-*^]"
_WORDS = (
    r"(?P<number>(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?(?![.,\d])|(?i:inf(?:inity)?)(?![^\s<>=+\-]))"
    r"|(?P<arrow><?->)|(?P<relation><=|=<|>=|=>|==|[<>=])|(?P<sign>[-+])"
    rf"|(?P<name>(?![\d.,;/]){_LETTER}+(?:\[[^\s\[\]]{{0,255}}\]{_LETTER}*)*)|(?P<mark>\S)"
)
_TOKEN = re.compile(_WORDS)
_TOKEN_OR_LABEL = re.compile(r"(?P<label>[^\s:<>=]{1,255})\s*:|" + _WORDS)


class Token(NamedTuple):
    kind: str  # section, label, number, arrow, relation, sign, name or mark; empty after the last
    text: str
    line: int


def tokens(text: str, variables: Container[str]) -> Iterator[Token]:
    """A keyword starts a section at the start of a line, unless it is indented and names a variable."""
    number = 0
    for number, whole in enumerate(io.StringIO(text), 1):
        line, start = whole.partition("\\")[0], 0
        if (match := _SECTION.match(line)) and not (line[0].isspace() and match[0].strip() in variables):
            unsure = match[0] in variables and match.lastgroup != "end"
            yield Token("section", "unsure" if unsure else str(match.lastgroup), number)
            start = match.end()
        for match in (_TOKEN_OR_LABEL if ":" in line else _TOKEN).finditer(line, start):
            kind = str(match.lastgroup)
            yield Token(kind, match[kind], number)
    yield Token("", "", number)
