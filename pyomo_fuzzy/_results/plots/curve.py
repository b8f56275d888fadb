"""The membership function. Ends that are not finite numbers stand in a margin beside the scale."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..bands import Bands, have_values
from ..end import RANGE, Cut, End
from ..markup import shown
from ..membership import diagonal
from ..text import shortened
from . import style

_MOST_DOTS = 41
_LEAST_SHADED = 1e-3  # of the scale
_FARTHEST_BOUND = 2  # in widths of the curve: a looser bound would squeeze it flat


class _Scale(NamedTuple):
    """The stretch of the axis that holds numbers. Anything beyond it is drawn in a margin."""

    low: float
    high: float

    @property
    def margin(self) -> float:
        return 0.11 * (self.high - self.low)

    def place(self, value: float) -> float:
        return (
            self.low - self.margin / 2
            if value < self.low
            else self.high + self.margin / 2
            if value > self.high
            else value
        )


def section(cuts: Sequence[Cut]) -> tuple[list[Cut], list[float], str]:
    """Nested cuts to draw, their levels, and the name of the level: r = alpha if it can be, else one r or alpha."""
    chosen = diagonal(cuts)
    if len(chosen) > 1 or len(chosen) == len(cuts):
        return chosen, [cut.alpha for cut in chosen], "Level (1 = most plausible)"
    if len(cuts) > 1 and cuts[0].alpha == cuts[-1].alpha:
        return list(cuts), [cut.r for cut in cuts], f"Level r, at alpha = {cuts[0].alpha:g}"
    r = min(cut.r for cut in cuts)
    chosen = [cut for cut in cuts if cut.r == r]
    return chosen, [cut.alpha for cut in chosen], f"Level alpha, at r = {r:g}"


def draw(ax: Any, cuts: Sequence[Cut], objective: str) -> None:
    cuts, levels, level_name = section(cuts)
    sides = {-1: [cut.lower for cut in cuts], 1: [cut.upper for cut in cuts]}
    scale = _scale(ax, sides[-1] + sides[1])
    colour = style.BLUE if not ax.has_data() else f"C{1 + sum(line.get_gid() == 'lower' for line in ax.lines)}"
    _fill(ax, cuts, levels, scale, colour)
    keys: dict[str, Any] = {}
    margins: dict[int, str] = {}
    _shade(ax, cuts, levels, scale, keys)
    for way, ends in sides.items():
        _side(ax, ends, levels, colour, "lower" if way < 0 else "upper")
        _doubts(ax, ends, levels, way, scale, keys, margins)
    _axis(
        ax, scale, margins, any(math.isfinite(x) for ends in sides.values() for e in ends for x in (e.value, e.bound))
    )
    ax.set_ylim(-0.04, 1.05)
    ax.yaxis.set_major_formatter(lambda level, _: style.tick(level, 1))
    ax.set_ylabel(level_name)
    better = "higher" if cuts and cuts[0].sense == "maximize" else "lower"
    is_range = bool(cuts) and cuts[0].sense == RANGE
    ax.set_xlabel("Value in an optimal plan" if is_range else f"Optimal value ({better} is better)")
    ax.grid(color="#e5e7eb", linewidth=0.8)
    style.finish(ax, f"Range of the optimal {shortened(objective, 40)}", keys)


def _scale(ax: Any, ends: list[End]) -> _Scale:
    values = [end.value for end in ends if math.isfinite(end.value)]
    bounds = [end.bound for end in ends if not end.exact and math.isfinite(end.bound)]
    if values:
        reach = _FARTHEST_BOUND * (max(values) - min(values) or abs(values[0]) or math.inf)
        bounds = [bound for bound in bounds if min(values) - reach <= bound <= max(values) + reach]
    drawn = [x for x in ax.dataLim.intervalx if math.isfinite(x)] if ax.has_data() else []
    low, high = min(values + bounds + drawn, default=0.0), max(values + bounds + drawn, default=0.0)
    size = max(abs(low), abs(high))
    pad = 0.06 * (high - low) if high - low > 1e-8 * size else 0.05 * size or 1.0
    return _Scale(low - pad, high + pad)


def _fill(ax: Any, cuts: list[Cut], levels: list[float], scale: _Scale, colour: str) -> None:
    """Beside an infinite end the outer cut holds up to the next level, as in the fuzzy value."""
    rows = [(level, cut.lower.value, cut.upper.value) for level, cut in zip(levels, cuts, strict=True)]
    outline: list[tuple[float, ...]] = []
    for (y0, *outer), (y1, *inner) in pairwise(rows):
        if any(map(math.isnan, outer + inner)):
            outline.append((math.nan,) * 3)
            continue
        top = [b if math.isfinite(a + b) else a for a, b in zip(outer, inner, strict=True)]
        outline += [(y0, *map(scale.place, outer)), (y1, *map(scale.place, top))]
    if outline:
        ax.fill_betweenx(*zip(*outline, strict=True), color=colour, alpha=0.16, linewidth=0)
    whole = [row for row in rows if not math.isnan(row[1]) and not math.isnan(row[2])]
    for row in whole if len(rows) <= _MOST_DOTS else whole[-1:]:
        top_row = row is rows[-1]
        span = [scale.place(row[1]), scale.place(row[2])]
        ax.plot(span, [row[0]] * 2, color=colour, linewidth=2 if top_row else 0.6, alpha=1 if top_row else 0.4)
    if len(rows) == 1:
        rise = 9 if levels[0] < 0.5 else -17
        labels = {shown(end): (end.value, way) for end, way in ((cuts[0].lower, "left"), (cuts[0].upper, "right"))}
        for label, (value, way) in labels.items():
            if math.isfinite(value):
                ax.annotate(label, (value, levels[0]), (0, rise), textcoords="offset points", ha=way)


def _shade(ax: Any, cuts: list[Cut], levels: list[float], scale: _Scale, keys: dict[str, Any]) -> None:
    """Where a true end may lie between two levels, if that is wide enough to see."""
    if len(cuts) < 2 or not have_values(cuts):
        return
    bands, shares, label = Bands(cuts, levels), np.linspace(0, 1, 9), "not proven between levels"
    for band in (bands.lower, bands.upper):
        outline = []
        for k in np.flatnonzero(band.distance > _LEAST_SHADED * (scale.high - scale.low)).tolist():
            low, high = np.clip(band.limits(k, shares), scale.low, scale.high)
            outline += [*zip(levels[k] + shares * (levels[k + 1] - levels[k]), low, high, strict=True), (math.nan,) * 3]
        if outline:
            keys[label] = ax.fill_betweenx(
                *zip(*outline, strict=True), color=style.GREY, alpha=0.22, linewidth=0, gid=label
            )


def _side(ax: Any, ends: list[End], levels: list[float], colour: str, name: str) -> None:
    """Solid between proven ends, and dashed where it rests on an unproven one."""
    proven = [end.value if end.status == "optimal" else math.nan for end in ends]
    if not all(end.exact for end in ends):
        found = [end.value if math.isfinite(end.value) else math.nan for end in ends]
        ax.plot(found, levels, color=style.AMBER, linewidth=1.4, linestyle="--")
    marker = "o" if len(ends) <= _MOST_DOTS else ""
    ax.plot(proven, levels, color=colour, linewidth=2, marker=marker, markersize=4.5, gid=name, zorder=3)


def _doubts(
    ax: Any,
    ends: list[End],
    levels: list[float],
    way: int,
    scale: _Scale,
    keys: dict[str, Any],
    margins: dict[int, str],
) -> None:
    """Mark every end of one side that is not a proven number. `margins` gathers the labels of the margins used."""
    marks: dict[tuple[str, str, str], list[tuple[float, float]]] = {}
    gaps = []

    def mark(label: str, colour: str, marker: str, x: float, level: float) -> None:
        marks.setdefault((label, colour, marker), []).append((scale.place(x), level))
        if not scale.low <= x <= scale.high:
            margins.setdefault(1 if x > scale.high else -1, "")

    for end, level in zip(ends, levels, strict=True):
        outward = ">" if way > 0 else "<"
        if math.isinf(end.value):
            margins[1 if end.value > 0 else -1] = "+∞" if end.value > 0 else "-∞"
        if end.status in style.INFINITE:
            colour, words = style.INFINITE[end.status]
            mark(f"{end.status}: {words}", colour, ">" if end.value > 0 else "<", end.value, level)
        elif math.isnan(end.value):
            mark("no value found", style.GREY, "x", way * math.inf, level)
        elif not end.exact:
            mark("unproven: value found", style.AMBER, "o", end.value, level)
            gaps.append(
                (level, scale.place(end.value), scale.place(way * math.inf if math.isnan(end.bound) else end.bound))
            )
        if not end.exact and scale.low <= end.bound <= scale.high:
            mark("proven bound", style.AMBER, "|", end.bound, level)
        elif not end.exact and not math.isnan(end.value):
            label = "bound off the scale" if math.isfinite(end.bound) else "no bound proven"
            mark(
                label,
                style.AMBER,
                outward if math.isfinite(end.bound) else "4" if way > 0 else "3",
                way * math.inf,
                level,
            )
    if gaps:
        ax.hlines(*zip(*gaps, strict=True), color=style.AMBER, linewidth=1.2, alpha=0.7)
    for (label, colour, marker), points in marks.items():
        (keys[label],) = ax.plot(
            *zip(*points, strict=True), linestyle="", marker=marker, color=colour, markeredgewidth=1.5, zorder=4,
            markersize=10 if marker in "|34" else 6.5, markerfacecolor="white" if colour == style.AMBER else colour,
            gid=label,
        )  # fmt: skip


def _axis(ax: Any, scale: _Scale, margins: dict[int, str], numbers: bool) -> None:
    ticker, span = style.library("ticker"), scale.high - scale.low
    ax.set_xlim(scale.low - scale.margin * (-1 in margins), scale.high + scale.margin * (1 in margins))
    locator = ticker.MaxNLocator(7 if max(-scale.low, scale.high) < 1e7 else 4, steps=[1, 2, 2.5, 5, 10])
    if not margins:
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(lambda value, _: style.tick(value, span))
        return
    ticks = {x: style.tick(x, span) for x in locator.tick_values(*scale) if numbers and scale.low <= x <= scale.high}
    for way, label in margins.items():
        edge = scale.high if way > 0 else scale.low
        ax.axvspan(edge, edge + way * scale.margin, color="#f1f2f4", zorder=0, linewidth=0)
        ax.axvline(edge, color=style.GREY, linewidth=0.8, linestyle=":")
        if label:
            ticks[scale.place(way * math.inf)] = label
    ax.set_xticks(list(ticks), list(ticks.values()))
