"""Which options leave a solver's word good. An option that is not listed is taken to void its proofs."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .._common.errors import listing


@dataclass(frozen=True)
class Harmless:
    """An allow-list. Its keys are regular expressions for whole names, in any case.

    The options in `names` are harmless at any value, and those in `ranges` from the least value to the greatest.
    """

    names: tuple[str, ...] = ()
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def allows(self, name: Any, value: Any) -> bool:
        def matches(pattern: str) -> bool:
            return re.fullmatch(pattern, str(name), re.IGNORECASE) is not None

        if any(matches(pattern) for pattern in self.names):
            return True
        try:
            return any(matches(pattern) and low <= float(value) <= high for pattern, (low, high) in self.ranges.items())
        except (TypeError, ValueError):
            return False

    def others(self, options: Mapping[str, Any]) -> list[str]:
        """The names of the options that are not known to be harmless."""
        return [str(name) for name, value in options.items() if not self.allows(name, value)]


def caveat(names: Iterable[str]) -> str:
    """The words that follow a solver's name where these options void its proofs. Empty if there are none."""
    quoted = listing(list(names))
    return f" with the option {quoted}, which is not known to be harmless" if quoted else ""
