"""What a model carries about the transformations that built on its entries' numbers.

A mark holds only text, numbers and the model's own entries and rows. So it follows a clone, and the pickle of a model
with no fuzzy data needs nothing of this package.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..._common.errors import FuzzyError
from .. import internals
from ..peak import Peak
from ..traces import fuzzy_entry
from ..watch.params import held


class Mark(NamedTuple):
    name: str  # of the transformation
    frozen: str | None = None  # words for a fuzzy entry whose peak it built on
    entries: tuple = ()  # (entry, what it held): the result is right as long as each is crisp or still holds that
    rows: tuple = ()  # those whose written numbers it built on
    lasts_with: str = ""  # the attribute of the block that `revert` deletes, if that undoes it all

    def changed_entry(self) -> str | None:
        """Words for an entry that has been given a fuzzy number since."""
        for data, old in self.entries:
            if type(held(data)) is Peak and held(data) is not old:
                return fuzzy_entry(data)
        return None


def add_mark(
    block: Any,
    name: str,
    harmed: Iterable[Any] = (),
    relied_on: Iterable[Any] = (),
    rows: Iterable[Any] = (),
    lasts_with: str = "",
) -> None:
    """Note the entries whose numbers a transformation built on, those whose supports it did, and the rows.

    A transformation that is run again adds to its mark, so that a loop does not make the model grow.
    """
    harmed = list(harmed)
    frozen = fuzzy_entry(*reversed(harmed))
    marks = {(mark.name, mark.frozen, mark.lasts_with): mark for mark in _stored_marks(block)}
    old = marks.get((name, frozen, lasts_with), Mark(name, frozen))
    pairs = [*old.entries, *((data, held(data)) for data in (() if frozen else (*harmed, *relied_on)))]
    entries = {(id(data), type(number) is Peak and id(number)): (data, number) for data, number in pairs}
    rows = {id(row): row for row in (*old.rows, *rows)}.values()
    marks[name, frozen, lasts_with] = Mark(name, frozen, tuple(entries.values()), tuple(rows), lasts_with)
    internals.keep_records(block, tuple(map(tuple, marks.values())))


def marks_of(block: Any) -> list[Mark]:
    return [mark for mark in _stored_marks(block) if not mark.lasts_with or hasattr(block, mark.lasts_with)]


def check_rows(rows: list[Any]) -> None:
    """Refuse to replace the numbers in these rows if a transformation has built on them."""
    wanted, blocks = set(map(id, rows)), {}
    for block in rows:
        while (block := block.parent_block()) is not None and id(block) not in blocks:
            blocks[id(block)] = block
    for mark in (mark for block in blocks.values() for mark in marks_of(block)):
        for row in mark.rows:
            if id(row) in wanted:
                raise FuzzyError(
                    f"The transformation {mark.name} has built on the numbers in '{row.name}', so an estimate would "
                    "not reach all that they stand for. Call fuzzify first, and then transform. For `pyomo fuzzy "
                    "--spread`, put the number in a Param and name that."
                )


def _stored_marks(block: Any) -> list[Mark]:
    return [Mark(*record) for record in internals.kept_records(block)]
