"""A checked copy of a model file, for HiGHS to read.

HiGHS passes over much that it does not understand, and takes some names for keywords. So it never sees the user's
file. In the copy, variable k is called xk and row k is called rk, and each line has been checked.
"""

import re
from math import copysign, inf

from .._common.errors import FuzzyError

TINY = 1e-12  # HiGHS drops a coefficient of this size or less, whatever its options
HUGE = 1e20  # and takes a number of this size or more for infinity
_NUMBER = re.compile(r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)


class Copy:
    suffix = ""

    def __init__(self, source: str) -> None:
        self.source = source
        self.line = 0  # of the user's file, where the check now is
        self.lines: list[str] = []
        self.variables: dict[str, int] = {}
        self.rows: dict[str, int] = {}
        self.lower_limits: dict[int, float] = {}  # of rows with two limits, where the copy can state only one
        self.maximise = False
        self.notes: list[str] = []

    def error(self, message: str) -> FuzzyError:
        return FuzzyError(f"{self.source}, line {self.line}: {message}")

    def unsupported(self, what: str) -> FuzzyError:
        return self.error(f"{what} cannot be kept. Write the model without it, or build the model in Pyomo.")

    def cut_off(self, mark: str) -> FuzzyError:
        return FuzzyError(f"{self.source} does not end with {mark}, so it may be cut off. Write or copy it again.")

    def add_row(self, name: str) -> int:
        if name in self.rows:
            raise self.error(f"two rows are called {quote(name)}. Rename one.")
        return self.rows.setdefault(name, len(self.rows))

    def number(self, text: str) -> float:
        if not _NUMBER.fullmatch(text):
            raise self.error(f"{quote(text)} is not a number. Write it as in 12.5 or 1e-3.")
        return float(text.lower().replace("d", "e"))

    def coefficient(self, value: float, name: str, may_be_tiny: bool = False) -> float:
        if not abs(value) < HUGE or (0 < abs(value) <= TINY and not may_be_tiny):
            raise self.error(
                f"the number {value:g} at {quote(name)} cannot be kept. "
                f"Rescale the model, so that its size is above {TINY:g} and below {HUGE:g}, or make it 0."
            )
        return value

    def limit(self, value: float, name: str, lower: bool, upper: bool) -> float:
        """A limit, with the usual ways to write "none" as an infinity."""
        if abs(value) < HUGE:
            return value
        usual = abs(value) in (1e20, 1e21) or abs(value) >= 1e30
        if not usual or (lower if value > 0 else upper):
            raise self.error(
                f"the limit {value:g} of {quote(name)} would count as infinite. "
                f"Rescale the model, so that its size is below {HUGE:g}, or leave the limit out."
            )
        return copysign(inf, value)


def written(value: float) -> str:
    """A number with its sign and all its digits."""
    return f"{max(-1e30, min(value, 1e30)):+}"


def quote(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")
