"""The sections of a result's report, in reading order."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ..._common.errors import FuzzyError
from ..drivers import Sensitivity
from ..end import Cut, End
from ..markup import bullets, cuts_table, drivers_tables, element
from ..membership import diagonal
from ..plots import plot_cuts
from ..plots.saving import picture
from ..range_table import RangeTable
from ..table import is_grid, noise_of
from . import plan, proofs, scenarios, words
from .page import Section

_MOST_CUTS = 101
_MOST_DRIVERS = 10


def sections(
    cuts: Sequence[Cut],
    objective: str,
    cautions: Sequence[str],
    sensitivity: Any,
    decision: Any,
    safety: Any,
    ranges: Any,
) -> list[Section]:
    """The last four are as the user gave them to `to_html`. Each is checked, and may be None."""
    _check(sensitivity, objective, cuts[0].sense)
    leading = [each.name for each in sensitivity.entries[: scenarios.MOST_ROWS]] if sensitivity else []
    return [
        Section("notes", "Read this first", bullets(cautions, "")),
        Section("range", "The range", _range(cuts, objective)),
        Section("ranges", "Which decisions hold", _ranges(ranges)),
        Section("plan", "The plan to run", plan.chosen(decision)),
        Section("safety", "The price of safety", plan.price(safety)),
        Section("curve", "How plausible each value is", _curve(cuts, objective)),
        Section("cuts", "The range at each level", cuts_table(cuts, _MOST_CUTS)),
        Section("drivers", "What drives the range", _drivers(sensitivity) if sensitivity else ""),
        Section("scenarios", "The best and the worst case", scenarios.compare(cuts[0], leading)),
        Section("proofs", "What is proven", proofs.summary(cuts)),
    ]


def sections_of_a_range(cuts: Sequence[Cut], name: str, cautions: Sequence[str]) -> list[Section]:
    return [
        Section("notes", "Read this first", bullets(cautions, "")),
        Section("curve", "How plausible each value is", _curve(cuts, name)),
        Section("cuts", "The range at each level", cuts_table(cuts, _MOST_CUTS)),
    ]


def _ranges(ranges: Any) -> str:
    if ranges is None:
        return ""
    if not isinstance(ranges, RangeTable):
        raise FuzzyError(f"ranges got {type(ranges).__name__}. Give what pf.ranges(model) returns.")
    return ranges._picture() + ranges._html()


def _check(sensitivity: Any, objective: str, sense: str) -> None:
    if sensitivity is None:
        return
    if not isinstance(sensitivity, Sensitivity):
        raise FuzzyError(f"sensitivity got {type(sensitivity).__name__}. Give what pf.sensitivity(model) returns.")
    if (sensitivity.objective, sensitivity.cut.sense) != (objective, sense):
        raise FuzzyError(
            f"The sensitivity is of {sensitivity.objective!r} ({sensitivity.cut.sense}), and the result of "
            f"{objective!r} ({sense}). Give two that come from one model."
        )


def _card(title: str, figure: str, level: str, *ends: End) -> str:
    status = next((end.status for end in ends if end.status != "optimal"), "optimal")
    below = level if all(end.exact for end in ends) else f"{level}, not proven"
    return f'<div class="card {status}">{element("span", title)}{element("b", figure)}{element("small", below)}</div>'


def _range(cuts: Sequence[Cut], objective: str) -> str:
    widest, core, noise = cuts[0], cuts[-1], noise_of(cuts)
    titles = ("Best case", "Worst case") if widest.sense == "minimize" else ("Worst case", "Best case")
    cards = [
        _card(title, words.headline(end, noise), f"at {words.where(widest)}", end)
        for title, end in zip(titles, (widest.lower, widest.upper), strict=True)
    ]
    said = [words.describe(widest, objective, noise)]
    if core is not widest:
        title = "Most plausible" if core.alpha == core.r == 1 else "Narrowest range"
        cards.insert(1, _card(title, words.span(core, noise), f"at {words.where(core)}", core.lower, core.upper))
        said.append(words.describe(core, objective, noise))
    if widest.worst.status == "infeasible":
        safe = next((cut for cut in diagonal(cuts) if cut.worst.status == "optimal"), None)
        said += (
            [f"Of the levels solved, {safe.alpha:g} is the lowest at which every scenario has a plan."] if safe else []
        )
    caveat = (
        "Each figure is the optimum of one scenario, with the plan chosen once its data are known. "
        "A plan that is fixed beforehand can do worse."
    )
    return "\n".join(
        [
            f'<div class="cards">{"".join(cards)}</div>',
            *(element("p", each) for each in said),
            element("p", caveat, "aside"),
        ]
    )


def _curve(cuts: Sequence[Cut], objective: str) -> str:
    text = (
        "Level 0 admits every value that the estimates allow, and level 1 only the most plausible ones. "
        "A level is a degree of plausibility, not a probability."
    )
    if any(cut.alpha != cut.r for cut in cuts):
        text += " Here alpha is the level of the data in the objective, and r that of the data in the constraints."
    plot = partial(plot_cuts, cuts=cuts, objective=objective)
    parts = [element("p", text), picture(partial(plot, kind="membership"), "The range at each level")]
    if is_grid(cuts):
        parts.append(picture(partial(plot, kind="width"), "The width of the range at each alpha and r"))
    return "\n".join(parts)


def _drivers(sensitivity: Sensitivity) -> str:
    text = (
        f"This is how far the range at {words.where(sensitivity.cut)} would narrow if one entry, or one whole Param "
        "(a table of entries), were known to be at its most plausible value. The figures need not add up."
    )
    chart = sensitivity._picture()
    tables = drivers_tables(sensitivity.params, sensitivity.entries, _MOST_DRIVERS)
    return "\n".join([element("p", text), chart, tables])
