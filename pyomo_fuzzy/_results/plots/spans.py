"""The range of each decision as a bar, darker towards the higher levels."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..end import Cut
from ..table import grouped
from ..text import shortened
from ..verdicts import Verdict
from . import style
from .curve import section

MOST_BARS = 25
_GREEN = "#2e7d4f"
_MOST_SHADES = 5


def size_for(bars: int) -> tuple[float, float]:
    return style.SIZE[0], 1.7 + 0.28 * min(max(bars, 2), MOST_BARS)


def plot_spans(ax: Any, shown: Sequence[Verdict], cuts: Mapping[str, Sequence[Cut]], total: int) -> Any:
    """Quantities have units of their own, so each bar is drawn as a share of its own greatest size."""
    ax, keys, patch = style.axes(ax, size_for(len(shown))), {}, style.library("patches").Patch
    for row, verdict in enumerate(shown):
        own, low, high = section(cuts[verdict.name])[0], verdict.lower, verdict.upper
        finite = [x for end in (low, high) for x in (end.value, end.bound) if math.isfinite(x)]
        size, colour = (
            max(map(abs, finite), default=0.0) or 1.0,
            style.BLUE if verdict.kind == "bounded" else style.PURPLE,
        )

        def place(value: float, size: float = size) -> float:
            return min(max(value / size, -1.08), 1.08)

        for end in (end for end in (low, high) if not end.exact and not math.isnan(end.value)):
            (keys["not ruled out"],) = ax.plot(
                [place(end.value), place(end.bound)], [row] * 2, color=style.AMBER, linewidth=2
            )
        if verdict.kind == "firm":
            (keys["firm"],) = ax.plot(place(low.value), row, "D", color=_GREEN, markersize=6, zorder=4, clip_on=False)
        for cut in own[:: -(-len(own) // _MOST_SHADES)] if verdict.kind != "firm" else ():
            if cut.lower.value <= cut.upper.value:
                start, stop = place(cut.lower.value), place(cut.upper.value)
                ax.barh(row, stop - start, 0.62, start, color=colour, alpha=0.3, linewidth=0, zorder=3)
                keys[verdict.kind] = patch(facecolor=colour, alpha=0.5)
        if verdict.kind != "firm" and len(own) > 1 and own[-1].lower.value <= own[-1].upper.value:
            ends = [place(own[-1].lower.value), place(own[-1].upper.value)]
            (keys[f"at level {own[-1].alpha:g}"],) = ax.plot(
                ends, [row] * 2, "|", color=style.INK, markersize=11, zorder=4
            )
        figures = dict.fromkeys(
            grouped(end.value if end.exact else end.bound) + "?" * (not end.exact) for end in (low, high)
        )
        ax.annotate(
            "no plan" if low.status == "infeasible" else " to ".join(figures), (1, row), (6, 0),
            xycoords=("axes fraction", "data"), textcoords="offset points", va="center", fontsize=9,
        )  # fmt: skip
    is_signed = any(end.bound < 0 for each in shown for end in [each.lower])
    ax.set(xlim=(-1.1 if is_signed else -0.03, 1.1), ylim=(max(len(shown), 1) - 0.4, -0.6))
    ax.set_yticks(range(len(shown)), [shortened(each.name, 32) for each in shown], **style.LITERAL)
    ax.set_xticks([x for x in (-1, -0.5, 0, 0.5, 1) if is_signed or x >= 0])
    ax.xaxis.set_major_formatter(lambda share, _: f"{share:.0%}")
    more = f"\n{len(shown)} of {total:,} decisions" if total > len(shown) else ""
    ax.set_xlabel(f"Share of each decision's own greatest size. Darker is more plausible{more}")
    ax.grid(axis="x", color="#e5e7eb", linewidth=0.8)
    style.finish(ax, "Which decisions hold", keys, across=5)
    ax.spines["left"].set_visible(False)
    ax.tick_params(axis="y", length=0)
    return ax
