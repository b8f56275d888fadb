"""The section on what is proven: a sentence for a manager, then the names of the proofs for an analyst."""

import math
from collections.abc import Sequence

from ..end import Cut, End
from ..markup import element, table
from . import words

_MOST_LEVELS = 11


def summary(cuts: Sequence[Cut]) -> str:
    """Empty if no end names a proof, as in a file that was saved without them."""
    ends = [end for cut in cuts for end in (cut.best, cut.worst)]
    if not any(end.proof for end in ends):
        return ""
    proven = sum(end.exact for end in ends)
    count = f"All {proven:,}" if proven == len(ends) else f"{proven:,} of the {len(ends):,}"
    text = (
        f"{count} best and worst cases {'is' if proven == 1 else 'are'} proven. Given the model and the estimates, "
        "no scenario at the same level has an optimum beyond a proven case."
    )
    rows = [*_rows("Best case", cuts, ends[::2]), *_rows("Worst case", cuts, ends[1::2])]
    aside = "For the analyst: the Method page of the pyomo_fuzzy manual explains each proof under this name."
    return "\n".join(
        [element("p", text), table(["End", "Where", "Proof"], rows, "prose"), element("p", aside, "aside")]
    )


def _rows(case: str, cuts: Sequence[Cut], ends: Sequence[End]) -> list[list[str]]:
    """`ends` has one end of each cut. Those with the same proof share a row."""
    groups: dict[str, list[Cut]] = {}
    for cut, end in zip(cuts, ends, strict=True):
        groups.setdefault(_proof(end), []).append(cut)
    return [[case, _where(same, len(cuts)), proof] for proof, same in groups.items()]


def _proof(end: End) -> str:
    if end.exact:
        return end.proof or "not recorded"
    if end.proof:
        return f"not proven; bound by {end.proof}"
    return "not proven" if math.isfinite(end.bound) else "not proven; no bound"


def _where(cuts: Sequence[Cut], total: int) -> str:
    if len(cuts) == 1:
        return words.where(cuts[0])
    if len(cuts) == total:
        return "every level"
    if len(cuts) <= _MOST_LEVELS and all(cut.alpha == cut.r for cut in cuts):
        return "levels " + ", ".join(f"{cut.alpha:g}" for cut in cuts)
    return f"{words.where(cuts[0])} and {len(cuts) - 1:,} more"
