"""The tornado chart: how far each end of the cut would move in if one thing were known exactly."""

import math
from collections.abc import Sequence
from typing import Any

from ..end import Cut
from ..markup import narrowing
from ..ranking import Driver, is_guess
from ..text import shortened
from . import style

MOST_BARS = 15


def size_for(bars: int) -> tuple[float, float]:
    return style.SIZE[0], 1.7 + 0.28 * min(max(bars, 2), MOST_BARS)


def _move(lesser: float, greater: float) -> float:
    """An infinite end that stays so, or an end with no value, has no bar."""
    return greater - lesser if greater > lesser else 0.0


def plot_drivers(ax: Any, ranked: Sequence[Driver], noun: str, cut: Cut, objective: str) -> Any:
    """`ranked` are the drivers of `cut`, and `noun` says what they are: "entries" or "params"."""
    drivers = list(ranked[:MOST_BARS])
    ax, patch = style.axes(ax, size_for(len(drivers))), style.library("patches").Patch
    moves = {
        -1: [_move(cut.lower.value, each.lower) for each in drivers],
        1: [_move(each.upper, cut.upper.value) for each in drivers],
    }
    longest = max((move for side in moves.values() for move in side if math.isfinite(move)), default=0.0)
    unit = longest or 1.0
    edge = unit * (1.35 if any(math.inf in side for side in moves.values()) else 1.0)
    keys = {}
    for way, side in moves.items():
        worst = (way > 0) == (cut.sense == "minimize")
        colour = style.BLUE if worst else style.PALE
        keys[f"{'worst' if worst else 'best'} case {'falls' if way > 0 else 'rises'}"] = patch(facecolor=colour)
        for k, (move, driver) in enumerate(zip(side, drivers, strict=True)):
            fill, hatch = style.RED if math.isinf(move) else colour, "////" if driver.estimate else None
            ax.barh(k, way * min(move, edge), 0.68, color=fill, hatch=hatch, edgecolor="white", linewidth=0)
            if math.isinf(move):
                ax.plot(way * edge, k, marker=">" if way > 0 else "<", color=style.RED, markersize=13)
    if edge > unit:
        keys["an infinite move"] = patch(facecolor=style.RED)
    if any(each.estimate for each in drivers):
        keys["≈ an estimate"] = patch(facecolor=style.GREY, hatch="////", edgecolor="white", linewidth=0)
    for k, driver in enumerate(drivers):
        ax.annotate(
            narrowing(driver), (1, k), (4, 0), xycoords=("axes fraction", "data"), textcoords="offset points",
            va="center", fontsize=9,
        )  # fmt: skip
    if not drivers:
        ax.text(0.5, 0.5, "Nothing is fuzzy", transform=ax.transAxes, ha="center", backgroundcolor="white")
    ax.axvline(0, color=style.INK, linewidth=0.8)
    ax.set_yticks(range(len(drivers)), [shortened(each.name, 32) for each in drivers], **style.LITERAL)
    ax.set(xlim=(-1.08 * edge, 1.08 * edge), ylim=(max(len(drivers), 1) - 0.4, -0.6))
    locator = style.library("ticker").MaxNLocator(6 if unit < 1e6 else 4, steps=[1, 2, 2.5, 5, 10], symmetric=True)
    ticks = [x for x in locator.tick_values(-unit, unit) if abs(x) <= 1.08 * longest]
    ax.set_xticks(ticks, [style.tick(abs(x), unit) for x in ticks])
    levels = f"level {cut.alpha:g}" if cut.alpha == cut.r else f"alpha = {cut.alpha:g}, r = {cut.r:g}"
    said = [f"Narrowing if known exactly, at {levels}"]
    said += [f"The first {len(drivers)} of {len(ranked):,} {noun}"] if len(ranked) > len(drivers) else []
    ends = {"Best": cut.best, "Worst": cut.worst}
    said += [f"{name} case: {end.status}" for name, end in ends.items() if end.status != "optimal"]
    guess = "This order is a guess: some that have only an estimate may belong higher" * is_guess(ranked, MOST_BARS)
    ax.set_xlabel("\n".join(filter(None, [said[0], ". ".join(said[1:]), guess])))
    ax.grid(axis="x", color="#e5e7eb", linewidth=0.8)
    style.finish(ax, f"What drives the range of {shortened(objective, 22)}", keys, across=2)
    ax.spines["left"].set_visible(False)
    ax.tick_params(axis="y", length=0)
    return ax
