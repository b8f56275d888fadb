"""What a build did with the watched Params, besides putting them into expressions. Each thread has its own."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from pyomo.common.numeric_types import value


class Use(NamedTuple):
    """A place where the code went on with `outcome` in place of `expression`.

    `step` is bool for a branch, a monotone function such as int for a rounding, and None for the number itself.
    """

    place: str
    expression: Any
    step: Callable[[Any], Any] | None
    outcome: Any


class Record:
    def __init__(self, follow: bool) -> None:
        self.names: set[str] = set()  # of the Params to watch: local, and in lower case. They may have wildcards
        self.follow = follow  # whether value(p) and computed Params stay formulas
        self.followed = False
        self.uses: list[Use] = []
        self.starts: list[tuple[Any, Any, Any]] = []  # (variable, expression, number) of each value given
        self.snapshots: dict[int, list[Any]] = {}  # by the id of an entry, the formulas that stand for its value
        self.params: list[Any] = []  # all that were marked
        self.nodes: dict[int, Any] = {}  # by id, those that become stock expressions when the build is over


BUILD: ContextVar[Record | None] = ContextVar("build", default=None)
SILENT: ContextVar[bool] = ContextVar("silent", default=False)


@contextmanager
def silence() -> Iterator[None]:
    """Symbols give their numbers to anyone, and nothing is recorded."""
    token = SILENT.set(True)
    try:
        yield
    finally:
        SILENT.reset(token)


def number_of(expression: Any) -> Any:
    token = SILENT.set(True)
    try:
        return value(expression)
    finally:
        SILENT.reset(token)


def made(node: Any) -> Any:
    if (record := BUILD.get()) is not None:
        record.nodes[id(node)] = node
    return node
