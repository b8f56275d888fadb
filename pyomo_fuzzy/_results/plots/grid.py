"""A map of the (alpha, r) grid: one cell a cut."""

import math
from collections.abc import Sequence
from typing import Any

from ..end import Cut
from ..table import grouped, noise_of
from ..text import shortened
from . import style

_MOST_LABELLED = 11
_TITLES = {"lower": "Lower end", "upper": "Upper end", "width": "Width of the range"}
_BLANKS = {
    "infeasible": ("#f3c5bf", "no plan"),
    "unbounded": ("#dccbec", "no limit"),
    "infinite": ("#f8e3bd", "∞"),
    "missing": ("#e5e7eb", "none"),
}


def _cell(cut: Cut, kind: str) -> tuple[float, str, bool]:
    """The number, the reason if it is not finite, and whether it is unproven."""
    ends = [cut.lower, cut.upper] if kind == "width" else [getattr(cut, kind)]
    doubt = not all(end.exact for end in ends)
    for status in style.INFINITE:
        if any(end.status == status for end in ends):
            return math.nan, status, doubt
    if not all(math.isfinite(end.value) for end in ends):
        return math.nan, "missing" if any(math.isnan(end.value) for end in ends) else "infinite", doubt
    if kind != "width":
        return ends[0].value, "", doubt
    width = cut.upper.value - cut.lower.value
    return width if abs(width) > 1e-9 * abs(cut.upper.value) else 0.0, "", doubt


def draw(ax: Any, cuts: Sequence[Cut], objective: str, kind: str) -> None:
    polygons, patch = style.library("collections").PolyCollection, style.library("patches").Patch
    columns = {r: k for k, r in enumerate(sorted({cut.r for cut in cuts}))}
    rows = {alpha: k for k, alpha in enumerate(sorted({cut.alpha for cut in cuts}))}
    small, noise = max(len(rows), len(columns)) <= _MOST_LABELLED, noise_of(cuts)
    cells = [(columns[cut.r], rows[cut.alpha], *_cell(cut, kind)) for cut in cuts]

    def paint(chosen: list[Any], **looks: Any) -> Any:
        squares = [
            [(x - 0.5, y - 0.5), (x + 0.5, y - 0.5), (x + 0.5, y + 0.5), (x - 0.5, y + 0.5)] for x, y, *_ in chosen
        ]
        looks = {"edgecolor": "white", "linewidth": float(small), "antialiased": small, **looks}
        return ax.add_collection(polygons(squares, rasterized=len(cuts) > 2000, **looks))

    keys = {}
    finite = [(x, y, 0.0 if abs(value) <= noise else value, doubt) for x, y, value, blank, doubt in cells if not blank]
    if finite:
        values = [cell[2] for cell in finite]
        low, high = min(values), max(values)
        if high - low <= 1e-8 * abs(high):
            low, high = low - (0.05 * abs(low) or 0.0), high + (0.05 * abs(high) or 1.0)
        shades = style.library("colors").LinearSegmentedColormap.from_list("", ["#eaf2fa", style.PALE, "#124a7c"])
        bar = ax.figure.colorbar(paint(finite, array=values, cmap=shades, clim=(low, high), gid=kind), ax=ax, pad=0.02)
        bar.ax.yaxis.set_major_formatter(lambda value, _: style.tick(value, high - low))
        bar.ax.tick_params(labelsize=9, color=style.GREY)
        bar.outline.set_visible(False)
        labels = _labels(values, high - low)
        size = min(9.0, 600 / (len(columns) * (max(map(len, labels)) + 2)))
        for (x, y, value, doubt), label in zip(finite, labels, strict=True) if small and size > 5 else ():
            ink = "white" if value - low > 0.68 * (high - low) else style.INK
            ax.text(x, y, label + "?" * doubt, ha="center", va="center", fontsize=size, color=ink)
    for reason, (colour, words) in _BLANKS.items():
        if chosen := [cell for cell in cells if cell[3] == reason]:
            paint(chosen, facecolor=colour, gid=reason)
            keys["no value found" if reason == "missing" else f"{reason}: {words}"] = patch(facecolor=colour)
            for x, y, *_ in chosen if small else ():
                ax.text(x, y, words, ha="center", va="center", fontsize=min(9, 72 / len(columns)), color=style.INK)
    if doubted := [cell for cell in cells if cell[4] and cell[3] != "missing"]:
        marks = {"linewidth": 1.8} if small else {"hatch": "///", "linewidth": 0}  # hatching would hide labels
        paint(doubted, gid="unproven", facecolor="none", edgecolor="#f0a020", **marks)
        keys["unproven"] = patch(facecolor="none", edgecolor="#f0a020", **marks)
    for axis, levels in ((ax.xaxis, columns), (ax.yaxis, rows)):
        ticks = list(levels)[:: math.ceil((len(levels) - 1) / 10) or 1]
        axis.set_ticks([levels[level] for level in ticks], [f"{level:.4g}" for level in ticks])
    ax.set(xlim=(-0.5, len(columns) - 0.5), ylim=(-0.5, len(rows) - 0.5))
    ax.set(xlabel="r: level of the constraints' data", ylabel="alpha: level of the objective's data")
    style.finish(ax, f"{_TITLES[kind]} of the optimal {shortened(objective, 28)}", keys)


def _labels(values: list[float], span: float) -> list[str]:
    """Enough digits to tell the cells apart."""
    decimals = max(2 - math.floor(math.log10(span)), 0)
    return [grouped(round(value, decimals)) for value in values]
