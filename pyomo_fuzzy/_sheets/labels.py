"""Names as text, and the way back from text as people type it."""

import datetime
import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any

from .._common.errors import listing
from .encoding import readings
from .numbers import label_number

FORMULA_STARTS = ("=", "+", "-", "@")
_PART = re.compile(r"""\s*('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^,;]*?)\s*(?:[,;]|$)""", re.DOTALL)
_BRACKETS = re.compile(r"""\[(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\]])*\]""")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\xad"))


def text_of(value: Any) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return value if isinstance(value, str) else str(value)


@lru_cache(maxsize=1024)
def split_entry(text: str) -> tuple[str, str | None]:
    """Part 'b[1].cost[a,b]' into 'b[1].cost' and 'a,b'."""
    if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) and text.count("'") % 2:
        text = text[1:]
    if text.endswith("]"):
        for match in _BRACKETS.finditer(text):
            if match.end() == len(text) and match.start():
                return text[: match.start()].strip(), match[0][1:-1]
    return text, None


def split_index(text: str) -> list[str]:
    """Part 'a,b' or "('a', 'b')" into its members."""
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1]
    return [part for part in _PART.findall(text) if part]


class Labels:
    """Some members, each with a text of its own. An exact text wins, and a loose one must fit one member only."""

    def __init__(self, members: Iterable[Any]) -> None:
        texts = {member: text_of(member) for member in members}
        counts = Counter(texts.values())
        self.label = {member: _label(member, text, counts[text] > 1) for member, text in texts.items()}
        self._exact = {label: member for member, label in self.label.items()}

    @cached_property
    def _loose(self) -> dict[Any, list[Any]]:
        found: dict[Any, list[Any]] = {}
        for member in self.label:
            found.setdefault(_key(text_of(member), "."), []).append(member)
        return found

    def find(self, text: str, mark: str | None = None, code_page: bool = False) -> list[Any]:
        """The members that a text may mean."""
        if text in self._exact and (not code_page or text.isascii()):
            return [self._exact[text]]
        texts = sorted(readings(text)) if code_page else [text]
        for forms in (texts, [_unquoted(each) for each in texts]):
            if found := [self._exact[form] for form in dict.fromkeys(forms) if form in self._exact]:
                return found
        keys = dict.fromkeys(_key(form, mark) for each in texts for form in (each, _unquoted(each)))
        return [member for key in keys for member in self._loose.get(key, ())]

    def hint(self, text: str) -> str:
        labels = {label.casefold(): label for label in islice(self._exact, 20_000)}
        if near := difflib.get_close_matches(text[:100].casefold(), labels, 3):
            return f"Did you mean {' or '.join(repr(labels[each]) for each in near)}?"
        return f"Use one of {listing(list(islice(self._exact, 5)), len(self._exact))}." if labels else "There are none."


def _label(member: Any, text: str, shared: bool) -> str:
    if not isinstance(member, str):
        return f"({text})" if shared else text
    plain = text and text == text.strip() and text.isprintable() and not text.startswith(("'", '"'))
    return text if plain and not shared else repr(text)


def _unquoted(text: str) -> str:
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1]
    return text.removeprefix("'")


def _key(text: str, mark: str | None) -> Any:
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_INVISIBLE).casefold().split())
    number = label_number(text.replace("\u2212", "-"), mark)
    return text if number is None else number
