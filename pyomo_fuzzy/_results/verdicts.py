"""Sorting decisions into firm, bounded and open. Only bounds count, so each verdict is proven."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .._program.tolerances import ROUNDING, agree
from .end import Cut, End
from .table import MARKS, Writer, figure

_WIDEST_FIRM = 0.01  # between its bounds
KINDS = ("firm", "bounded", "open")
HEAD = ["Decision", "Verdict", "Lower", "Upper", "Firm from level"]


class Verdict(NamedTuple):
    """Of one quantity, in the widest cut. `firm_from` is the least level solved from which it is firm, or None."""

    name: str
    kind: str
    lower: End
    upper: End
    firm_from: float | None


def verdict(name: str, cuts: Sequence[Cut], limits: tuple[float, float]) -> Verdict:
    """`limits` are the quantity's own. A range that may fill them is open, as is an infinite one."""
    widest, firm = cuts[0], [max(cut.alpha, cut.r) for cut in cuts if is_firm(cut)]
    low, high = widest.lower.bound, widest.upper.bound
    says_more = math.isfinite(high - low) and not (agree(low, limits[0]) and agree(high, limits[1]))
    kind = "firm" if is_firm(widest) else "bounded" if says_more else "open"
    return Verdict(name, kind, widest.lower, widest.upper, min(firm, default=None))


def is_firm(cut: Cut) -> bool:
    """The ends must be one value. Far from zero, what is exact to a relative tolerance may still differ by units."""
    if not cut.lower.status == cut.upper.status == "optimal":
        return False
    room = _WIDEST_FIRM + 100 * ROUNDING * abs(cut.lower.value)
    return cut.lower.value == cut.upper.value and cut.upper.bound - cut.lower.bound <= room


def summary(verdicts: Sequence[Verdict], cut: Cut) -> str:
    counts = [sum(each.kind == kind for each in verdicts) for kind in KINDS]
    level = f"level {cut.alpha:g}" if cut.alpha == cut.r else f"alpha = {cut.alpha:g}, r = {cut.r:g}"
    return f"At {level}: {counts[0]:,} firm, {counts[1]:,} bounded and {counts[2]:,} open."


def most_telling(verdicts: Sequence[Verdict], most: int) -> list[Verdict]:
    """By verdict, and else in their own order. Of too many, those that are always zero go, and then the narrow."""

    def interest(each: Verdict) -> tuple[bool, float]:
        low, high = each.lower.value, each.upper.value
        return not (each.kind == "firm" and low == 0), 0.0 if math.isnan(high - low) else high - low or abs(low)

    shown = verdicts if len(verdicts) <= most else sorted(verdicts, key=interest, reverse=True)[:most]
    names = {each.name for each in shown}
    return sorted((each for each in verdicts if each.name in names), key=lambda each: KINDS.index(each.kind))


def table_rows(verdicts: Sequence[Verdict], most: int, write: Writer = figure) -> tuple[list[list[str]], list[str]]:
    """(the rows under `HEAD`, remarks). An unproven end shows its bound, since that is what holds."""
    shown = most_telling(verdicts, most)
    rows = [
        [
            each.name,
            each.kind,
            _cell(each.lower, write),
            _cell(each.upper, write),
            "" if each.firm_from is None else f"{each.firm_from:g}",
        ]
        for each in shown
    ]
    remarks = [f"This shows {len(shown)} of {len(verdicts):,}. to_frame() and the JSON have them all."] * (
        len(shown) < len(verdicts)
    )
    if any(not end.exact for each in shown for end in (each.lower, each.upper)):
        remarks.append("? marks a proven bound that no plan is known to reach, so the true range may be narrower.")
    return rows, remarks


def _cell(end: End, write: Writer) -> str:
    return (
        "no plan"
        if end.status == "infeasible"
        else write(end.value if end.exact else end.bound) + MARKS.get(end.status, "")
    )
