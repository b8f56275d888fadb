"""Users' names as text, whatever shows them."""

import html
import re
from collections.abc import Sequence

_UNSEEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Spell out the characters that would move a cursor, reorder a line or break XML."""
    return _UNSEEN.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def escaped(text: str) -> str:
    """For HTML, inside an element or an attribute."""
    return html.escape(printable(text))


def inert(text: str) -> str:
    """For a spreadsheet, which runs a cell that looks like a formula."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(tuple("=+-@\uff1d\uff0b\uff0d\uff20")) else text


def shortened(text: str, most: int) -> str:
    """For a plot label. The middle goes, as indices differ at the end."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"


def by_component(names: Sequence[str], most: int = 8) -> str:
    """A few names in full, and many as 'ship (225), stock (12)'."""
    if len(names) <= most / 2:
        return printable(", ".join(names))
    members: dict[str, list[str]] = {}
    for name in names:
        members.setdefault(name.partition("[")[0], []).append(name)
    shown = [own[0] if len(own) == 1 else f"{stem} ({len(own):,})" for stem, own in members.items()]
    return printable(", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else ""))
