"""The package's errors and warnings."""

import sys
import warnings
from collections.abc import Sequence


class FuzzyError(Exception):
    """Bad input, or a model that cannot be answered. The message gives the cause and the remedy."""

    __module__ = "pyomo_fuzzy"


class FuzzyWarning(UserWarning):
    """The result stands, but it may not cover all the fuzziness that the user meant.

    It may also say that a proof failed its check.
    """

    __module__ = "pyomo_fuzzy"


class UnprovenWarning(FuzzyWarning):
    """Some ends are not proven, so the true cuts may differ from the values shown."""

    __module__ = "pyomo_fuzzy"


def warn(message: str, category: type[FuzzyWarning] = FuzzyWarning) -> None:
    """Warn at the first caller outside this package and Pyomo."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in ("pyomo_fuzzy", "pyomo"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def listing(names: Sequence[str], total: int | None = None, most: int = 5) -> str:
    """Quote the first few names and count the rest."""
    shown = ", ".join(f"'{name}'" for name in names[:most])
    rest = (len(names) if total is None else total) - min(len(names), most)
    return f"{shown} and {rest:,} more" if rest > 0 else shown
