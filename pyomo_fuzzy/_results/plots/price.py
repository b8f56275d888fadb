"""The objective against the necessity level."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..end import EXACT
from ..text import shortened
from . import style


class Point(NamedTuple):
    """The plan at one necessity level, or at one size of a budget."""

    level: float
    objective: float
    status: str


def plot_price(ax: Any, points: Sequence[Point], objective: str, sense: str, budget: str) -> Any:
    ax = style.axes(ax)
    keys: dict[str, Any] = {}
    found = [each for each in points if math.isfinite(each.objective)]
    values = [each.objective for each in found]
    ax.plot([each.level for each in found], values, color=style.BLUE, linewidth=2)
    for exact, look in ((True, {"color": style.BLUE}), (False, {"color": style.AMBER, "markerfacecolor": "white"})):
        if chosen := [(each.level, each.objective) for each in found if (each.status in EXACT) == exact]:
            (dots,) = ax.plot(*zip(*chosen, strict=True), "o", markersize=5, **look)
            keys |= {} if exact else {"not proven": dots}
    for each in points:
        if not math.isfinite(each.objective):
            colour, label = style.INFINITE.get(each.status, (style.GREY, "nothing found"))
            keys[label] = ax.axvline(each.level, color=colour, linewidth=5, alpha=0.35)
    span = max(values, default=1.0) - min(values, default=0.0)
    if not values:
        ax.set_yticks([])
    elif span <= 1e-6 * abs(values[0]):  # a flat line, whose rounding would fill the scale
        span = 0.1 * abs(values[0]) or 1.0
        ax.set_ylim(values[0] - span, values[0] + span)
    ax.yaxis.set_major_formatter(lambda value, _: style.tick(value, span))
    ax.xaxis.set_major_formatter(lambda level, _: style.tick(level, 1))
    if budget:
        most = max(each.level for each in points if math.isfinite(each.level)) or 1.0
        ax.set_xlim(-0.03 * most, 1.03 * most)
        ax.set_xlabel(f"Size of {shortened(budget, 30)} (entries that may deviate in full)", **style.LITERAL)
    else:
        ax.set_xlim(-0.03, 1.03)
        ax.set_xlabel("Necessity that the plan holds (1 = in every scenario)")
    better = "lower" if sense == "minimize" else "higher"
    ax.set_ylabel(f"{shortened(objective, 30)} ({better} is better)", **style.LITERAL)
    ax.grid(color="#e5e7eb")
    style.finish(ax, "The price of safety", keys)
    return ax
