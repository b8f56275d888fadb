"""The scenarios behind the two ends of a cut, and their plans."""

import heapq
from collections.abc import Callable, Sequence

from ..._common.names import as_dict
from ..end import Cut, End
from ..markup import element, table
from . import words

MOST_ROWS = 15


def compare(cut: Cut, leading: Sequence[str]) -> str:
    """`leading` names the entries that matter most, if that is known."""
    ends = {"best": cut.best, "worst": cut.worst}
    if not any(end.scenario or end.solution for end in ends.values()):
        return ""
    heads = [f"{name.title()} case{'' if end.exact else ' found (unproven)'}" for name, end in ends.items()]
    rank = {name: len(leading) - k for k, name in enumerate(leading)}

    def telling_entry(name: str, values: list[float]) -> tuple[float, ...]:
        return rank.get(name, 0), (max(values) - min(values)) / (max(map(abs, values)) or 1.0)

    def telling_variable(_: str, values: list[float]) -> tuple[float, ...]:
        return max(values) - min(values), max(map(abs, values))

    data, plans = [as_dict(end.scenario) for end in ends.values()], [as_dict(end.solution) for end in ends.values()]
    noise = 1e-7 * min(max((abs(value) for plan in plans for value in plan.values()), default=0.0), 1.0)
    chosen = "variables that differ most" if all(plans) else "largest variables"
    order = (
        "that drive the range most" if leading else "that differ most, in proportion" if all(data) else "listed first"
    )
    parts = [
        element("p", f"These are the data behind the two ends at {words.where(cut)}, and the optimal plan for each."),
        *(element("p", _no_plan(name, end)) for name, end in ends.items() if not end.solution),
        _rows("The data", ["Entry", *heads], data, telling_entry, f"entries {order}"),
        _rows("The plans", ["Variable", *heads], plans, telling_variable, chosen, noise),
    ]
    if any(plans):
        caution = (
            "The two plans are not a range for the variables: in another scenario, the best value of a variable may "
            "lie outside them. Each plan suits its own scenario, and may break constraints in others. The true "
            "ranges come from pf.ranges, or --ranges."
        )
        parts.append(f"<p>{element('strong', caution)}</p>")
    return "\n".join(parts)


def _no_plan(name: str, end: End) -> str:
    return f"The {name} case has no plan to show ({end.message or end.status})."


def _rows(
    title: str,
    head: list[str],
    columns: list[dict[str, float]],
    telling: Callable[[str, list[float]], tuple[float, ...]],
    kept: str,
    noise: float = 0.0,
) -> str:
    """`kept` describes the rows that `telling` ranks first. A value within `noise` of zero shows as zero."""
    names = everything = list({**columns[0], **columns[1]})
    if not names:
        return ""
    said = ""
    if len(names) > MOST_ROWS:
        scores = {name: telling(name, [each[name] for each in columns if name in each]) for name in names}
        first = heapq.nlargest(MOST_ROWS, names, key=scores.__getitem__)
        nonzero = [name for name in first if any(abs(each.get(name, 0)) > noise for each in columns)]
        names = [name for name in nonzero if any(scores[name])] or nonzero or first
        said = f"This shows {len(names)} of {len(everything):,}: the {kept}. The result saved as JSON has them all."
    rows = [[name, *(words.amount(each[name], noise) if name in each else "—" for each in columns)] for name in names]
    return element("h3", title) + table(head, rows, "named") + (element("p", said, "aside") if said else "")
