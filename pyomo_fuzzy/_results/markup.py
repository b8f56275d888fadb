"""Results as HTML, for a notebook and for the report. Every function takes plain text and escapes it."""

import math
import re
from collections.abc import Iterable, Sequence

from .end import Cut, End
from .ranking import Driver, caution
from .table import grouped, is_grid, marked, noise_of, remarks
from .text import escaped

_INFINITE = {"infeasible": " (no plan)", "unbounded": " (no limit)"}
_CASES = {"minimize": (" (best)", " (worst)"), "maximize": (" (worst)", " (best)")}
_MOST_ACROSS = 11
_FIGURE = re.compile(r"(?:≈ )?-?[\d,]+((?:\.\d+)?[?!]?)")


def element(tag: str, text: str, kind: str = "") -> str:
    return f'<{tag} class="{kind}">{escaped(text)}</{tag}>' if kind else f"<{tag}>{escaped(text)}</{tag}>"


def bullets(lines: Iterable[str], kind: str = "aside") -> str:
    items = "".join(element("li", line) for line in lines)
    return f'<ul class="{kind}">{items}</ul>' if items else ""


def table(head: Sequence[str], rows: Iterable[Sequence[Sequence[str]]], kind: str = "") -> str:
    """A cell marked as unproven or as an estimate gets the class "doubt". A tuple is a cell's lines.

    A figure with few decimals gets `data-pad`, which the report sets invisibly after it to line up the points.
    """
    rows = list(rows)
    longest = [max((_tail(text) or "" for text in column), key=len) for column in zip(*rows, strict=True)]

    def cell(k: int, text: Sequence[str]) -> str:
        content = "<br>".join(map(escaped, [text] if isinstance(text, str) else text))
        if k == 0:
            return f"<td>{content}</td>"
        doubt = ' class="doubt"' if set(content) & set("?!≈") else ""
        tail = _tail(text)
        pad = "" if tail is None else longest[k][len(tail) :]
        return f'<td{doubt} data-pad="{pad}">{content}</td>' if pad else f"<td{doubt}>{content}</td>"

    body = "\n".join(f"<tr>{''.join(cell(k, text) for k, text in enumerate(row))}</tr>" for row in rows)
    top = "".join(element("th", text) for text in head)
    return f'<div class="table {kind}"><table><thead><tr>{top}</tr></thead><tbody>\n{body}\n</tbody></table></div>'


def _tail(text: Sequence[str]) -> str | None:
    """What follows the whole part of a figure, or None if the cell is not one figure."""
    found = _FIGURE.fullmatch(text) if isinstance(text, str) else None
    return found[1] if found else None


def output(title: str, body: str) -> str:
    """A notebook's output. The classes keep MathJax from reading a name with `$` as a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{element("strong", title)}</p>\n{body}</div>'


def shown(end: End, noise: float = 0.0) -> str:
    return marked(end, noise, grouped) + _INFINITE.get(end.status, "")


def cuts_table(cuts: Sequence[Cut], most: int) -> str:
    """A small grid as a matrix. Other cuts are listed, at most `most` of them, evenly spaced."""
    noise, rs = noise_of(cuts), sorted({cut.r for cut in cuts})
    said = remarks(cuts, grouped)
    if is_grid(cuts) and len(rs) <= _MOST_ACROSS and len(cuts) <= most * len(rs):
        cells = [(shown(cut.lower, noise), shown(cut.upper, noise)) for cut in cuts]
        matrix = [(f"{cuts[k].alpha:g}", *cells[k : k + len(rs)]) for k in range(0, len(cuts), len(rs))]
        said = ["Each cell has the lower end, then the upper end.", *said]
        return table(["alpha", *(f"r = {r:g}" for r in rs)], matrix, "grid") + bullets(said)
    if len(cuts) > most:
        said = [f"This shows {most} of {len(cuts):,} cuts, evenly spaced. to_csv() gives them all.", *said]
        cuts = [cuts[round(k * (len(cuts) - 1) / (most - 1))] for k in range(most)]
    cases = _CASES.get(cuts[0].sense if cuts else "", ("", ""))
    joint = all(cut.alpha == cut.r for cut in cuts)
    head = [*(["Level"] if joint else ["alpha", "r"]), f"Lower end{cases[0]}", f"Upper end{cases[1]}"]
    rows = [
        [f"{cut.alpha:g}", *([] if joint else [f"{cut.r:g}"]), shown(cut.lower, noise), shown(cut.upper, noise)]
        for cut in cuts
    ]
    return table(head, rows) + bullets(said)


def narrowing(driver: Driver) -> str:
    """In small type, a tilde would pass for a minus sign."""
    return "not known" if math.isnan(driver.narrowing) else "≈ " * driver.estimate + grouped(driver.narrowing)


def drivers_tables(params: Sequence[Driver], entries: Sequence[Driver], most: int) -> str:
    parts, estimates = [], False
    for title, drivers in (("Param", params), ("Entry", entries)):
        top = drivers[:most]
        estimates |= any(each.estimate for each in top)
        rows = [
            [each.name, narrowing(each), *("≈ " * each.estimate + grouped(end) for end in (each.lower, each.upper))]
            for each in top
        ]
        if rows:
            parts.append(table([f"{title} known exactly", "Narrows by", "Lower end", "Upper end"], rows, "named"))
        if len(drivers) > most:
            parts.append(element("p", f"The first {most} of {len(drivers):,}.", "aside"))
        if said := caution(drivers, most):
            parts.append(element("p", said))
    return "\n".join([*parts, element("p", "≈ marks an estimate.", "aside") if estimates else ""])
