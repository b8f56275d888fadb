"""What a safer plan costs: `price_of_safety`."""

from collections.abc import Iterable, Mapping
from typing import Any

from .._common.errors import FuzzyError, listing
from .._decide.methods import check_method
from .._modeling.links import Budget, check_size
from .._numbers.levels import cut_keys
from .._reader.analysis import Analysis
from .._results.safety import PriceOfSafety
from .._solvers.clock import Clock
from .decision import Decider
from .reading import name_and_sense, read, unread_decisions
from .session import make_clock, sense_of


def price_of_safety(
    model: Any,
    levels: Iterable[float] | None = None,
    *,
    sizes: Iterable[float] | None = None,
    budget: Any = None,
    solver: Any = None,
    solver_options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> PriceOfSafety:
    """The decision of the method "necessity", with its options, at each level: by default 0, 0.1, ..., 1.

    With `sizes` or `budget`, it is the decision at each size of a Budget instead, at one `level`, which is 1 by
    default. `budget` is the Budget or its name, and may be left out if the model has only one. The default sizes run
    from 0 to the number of its entries.
    """
    by_size = sizes is not None or budget is not None
    if "level" in options and not by_size:
        raise FuzzyError("price_of_safety has no option 'level'. Give levels, a list of them.")
    if by_size and levels is not None:
        raise FuzzyError("price_of_safety varies either the level or a Budget. With sizes or budget, give one level=.")
    check_method("necessity", options := {"level": 1, **options})
    steps = [level for level, _ in cut_keys(levels, None)]
    clock = make_clock(time_limit, len(steps))
    # Only the model can say which sizes there are to report on, so for those it is read to the end.
    if (analysis := read(model, Clock() if by_size else clock, with_stages=True)) is None:
        return PriceOfSafety(*name_and_sense(model), tuple(unread_decisions(model, "necessity", list(steps))))
    if by_size:
        link = _link_of(analysis, budget)
        steps = _sizes(analysis, link, sizes)
    if time_limit is None:  # the default budget goes by the number of steps
        clock = make_clock(None, len(steps))
    decisions, deciders = [], list[Decider]()
    for done, step in enumerate(steps):
        if by_size or not deciders:
            own = analysis.with_budget(link, step) if by_size else analysis
            deciders.append(Decider(own, solver, solver_options, clock, time_limit is not None, series=any(steps)))
        share = clock.share(1 / (len(steps) - done))
        decisions.append(deciders[-1].decide("necessity", options if by_size else options | {"level": step}, share))
    deciders[-1].warn(decisions)
    varied = (analysis.link_sources[link].name, tuple(steps)) if by_size else ("", ())
    return PriceOfSafety(analysis.sources[0].component.name, sense_of(analysis), tuple(decisions), *varied)


def _link_of(analysis: Analysis, budget: Any) -> int:
    budgets = {each.name: k for k, each in enumerate(analysis.link_sources) if isinstance(each, Budget)}
    if not budgets:
        raise FuzzyError("The model has no active Budget of fuzzy entries. Add one, or give levels in place of sizes.")
    if budget is None and len(budgets) == 1:
        return next(iter(budgets.values()))
    if (name := getattr(budget, "name", budget)) not in list(budgets):
        said = "Say which Budget is to vary" if budget is None else f"budget = {name!r:.60} is no active Budget"
        raise FuzzyError(f"{said}. Give budget= one of {listing(list(budgets))}.")
    return budgets[name]


def _sizes(analysis: Analysis, link: int, sizes: Any) -> list[float]:
    assert analysis.links is not None
    if sizes is None:
        count = int((analysis.links.link == link).sum())
        return sorted({float(round(count * step / 10)) for step in range(11)})
    found = sorted(
        set(map(check_size, sizes if isinstance(sizes, Iterable) and not isinstance(sizes, str) else [sizes]))
    )
    if not found:
        raise FuzzyError("sizes is empty. Give at least one size, such as [0, 1, 2].")
    return found
