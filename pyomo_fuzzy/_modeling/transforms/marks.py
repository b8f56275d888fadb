"""What a model carries about the transformations that built on its entries' numbers.

A mark holds only text, numbers and the model's own entries. So it follows a clone, and the pickle of a model with no
fuzzy data needs nothing of this package.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from .. import internals
from ..peak import Peak
from ..traces import fuzzy_entry
from ..watch.params import held


class Mark(NamedTuple):
    name: str  # of the transformation
    frozen: str | None = None  # words for a fuzzy entry whose peak it built on
    entries: tuple = ()  # those that it was right for, as long as each is crisp or holds what it did then
    held_then: tuple = ()

    def changed_entry(self) -> str | None:
        """Words for an entry that has been given a fuzzy number since."""
        for data, old in zip(self.entries, self.held_then, strict=True):
            if type(held(data)) is Peak and held(data) is not old:
                return fuzzy_entry(data)
        return None


def add_mark(block: Any, name: str, harmed: Iterable[Any] = (), relied_on: Iterable[Any] = ()) -> None:
    """Note the entries whose numbers a transformation built on, and those whose supports it did, or its name."""
    harmed = list(harmed)
    frozen = fuzzy_entry(*reversed(harmed))
    entries = () if frozen else (*harmed, *relied_on)
    if entries or all(mark[:2] != (name, frozen) for mark in marks_of(block)):
        internals.keep_record(block, tuple(Mark(name, frozen, entries, tuple(map(held, entries)))))


def marks_of(block: Any) -> list[Mark]:
    return [Mark(*record) for record in internals.kept_records(block)]
