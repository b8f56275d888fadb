"""Cuts as text."""

import math
from collections.abc import Callable, Sequence

from .end import Cut, End, falls_short
from .text import printable

_WIDTH = 110
_MOST_REMARKS = 12
MARKS = {"unproven": "?", "error": "!"}

Writer = Callable[[float], str]  # `figure` for a terminal, and `grouped` for a page or a plot


def figure(value: float) -> str:
    """Six significant digits, and no exponent on the sums that people plan with."""
    return f"{value:.0f}" if 1e6 <= abs(value) < 1e15 else f"{value + 0.0:.6g}"


def grouped(value: float) -> str:
    """A figure for a page or a plot, with its thousands set apart."""
    if not math.isfinite(value):
        return "no value" if math.isnan(value) else "∞" if value > 0 else "-∞"
    return f"{float(figure(value)):,.15g}"


def is_grid(cuts: Sequence[Cut]) -> bool:
    """Whether the cuts pair each of several alphas with each of several rs."""
    alphas, rs = len({cut.alpha for cut in cuts}), len({cut.r for cut in cuts})
    return alphas > 1 and rs > 1 and len(cuts) == alphas * rs


def marked(end: End, noise: float = 0.0, write: Writer = figure) -> str:
    """An end's value, with a mark unless it is exact. A value within `noise` of zero shows as zero."""
    return write(0.0 if abs(end.value) <= noise else end.value) + MARKS.get(end.status, "")


def noise_of(cuts: Sequence[Cut]) -> float:
    values = (abs(end.value) for cut in cuts for end in (cut.lower, cut.upper))
    return 1e-8 * min(max((value for value in values if math.isfinite(value)), default=0.0), 1.0)


def aligned(rows: Sequence[Sequence[str]], left: int = 0) -> list[str]:
    """Rows as lines, with the first `left` columns set left and the others right."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if k < left else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def remarks(cuts: Sequence[Cut], write: Writer) -> list[str]:
    """What there is to say of the ends that are not plain numbers."""
    found: dict[tuple[int, str, str, str], list[Cut]] = {}  # ends with the same remark share a line
    for cut in cuts:
        for side, end in (("lower", cut.lower), ("upper", cut.upper)):
            if end.status != "optimal":
                bound = "" if end.exact else f", bound {write(end.bound)}"
                remark = f"{end.status}{bound}{'; ' if end.message else ''}{end.message}"
                rank = 0 if falls_short(end) else 1 if end.exact else 2  # the many that are good enough hide no other
                found.setdefault((rank, MARKS.get(end.status, "-"), side, remark), []).append(cut)
    groups = sorted(found.items(), key=lambda item: item[0][0])
    lines = [
        printable(f"{mark} {side} end at {_where(same)}: {remark}")
        for (_, mark, side, remark), same in groups[:_MOST_REMARKS]
    ]
    rest = sum(len(same) for _, same in groups[_MOST_REMARKS:])
    return lines + ([f"... and {rest:,} more such ends"] if rest else [])


def _where(cuts: Sequence[Cut]) -> str:
    first = f"alpha = {cuts[0].alpha:g}, r = {cuts[0].r:g}"
    if len(cuts) == 1:
        return first
    if len(cuts) <= _MOST_REMARKS and all(cut.alpha == cut.r for cut in cuts):
        return "alpha = r = " + ", ".join(f"{cut.alpha:g}" for cut in cuts)
    return f"{first} and at {len(cuts) - 1:,} more cut{'s' * (len(cuts) > 2)}"


def table(cuts: Sequence[Cut]) -> list[str]:
    """A grid has a row for each alpha and a column for each r. Other cuts are listed."""
    noise, alphas, rs = noise_of(cuts), sorted({cut.alpha for cut in cuts}), sorted({cut.r for cut in cuts})
    if not is_grid(cuts):
        rows = [[f"{c.alpha:g}", f"{c.r:g}", marked(c.lower, noise), marked(c.upper, noise)] for c in cuts]
        return aligned([["alpha", "r", "lower", "upper"], *rows])
    cells = [f"[{marked(cut.lower, noise)}, {marked(cut.upper, noise)}]" for cut in cuts]
    across = max((_WIDTH - 8) // (max(map(len, cells)) + 2), 1)
    lines: list[str] = []
    for start in range(0, len(rs), across):
        head = ["alpha", *(f"r = {r:g}" for r in rs[start : start + across])]
        rows = [[f"{alpha:g}", *cells[k * len(rs) :][start : len(rs)][:across]] for k, alpha in enumerate(alphas)]
        lines += [*([""] if lines else []), *aligned([head, *rows])]
    return lines
