"""Which variables of a plan follow the data, and which are fixed before those are known."""

from typing import NamedTuple

import numpy as np


class Stages(NamedTuple):
    """`sees` has the columns that are marked as waiting, each with the entries that it knows, or None for all.

    `definitions` has the defined columns, each with its row, and each after those on which it depends. `circular` are
    the defined columns that depend on themselves, or on one that does.
    """

    sees: dict[int, np.ndarray | None]
    definitions: dict[int, int]
    circular: tuple[int, ...] = ()

    @property
    def defined(self) -> list[int]:
        return [*self.definitions, *self.circular]

    @property
    def is_static(self) -> bool:
        return not (self.sees or self.definitions or self.circular)

    @property
    def needs_a_rule(self) -> bool:
        """Whether more has to be settled than substitution can."""
        return bool(self.sees or self.circular)

    @property
    def is_two_stage(self) -> bool:
        return all(entries is None for entries in self.sees.values())

    def following(self, count: int) -> np.ndarray:
        """By column: whether it waits or is defined."""
        return np.isin(np.arange(count), [*self.sees, *self.defined])
