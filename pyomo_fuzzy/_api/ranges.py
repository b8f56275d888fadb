"""Which decisions hold: the range of a quantity over all the optimal plans of all scenarios."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.core import Expression, Var
from pyomo.core.base.component import ComponentBase

from .._bounds.found import Found
from .._common.errors import FuzzyError, UnprovenWarning, warn
from .._common.names import NO_VALUES, Values
from .._common.progress import progress
from .._ends import remote
from .._ends.ranging import RangeJob, Ranging
from .._modeling.members import leaves_of
from .._numbers.levels import cut_keys
from .._program.tolerances import EXACT, ROUNDING
from .._reader.analysis import Analysis
from .._reader.components import check_model, own_variables
from .._results.end import GOOD_ENOUGH, RANGE, Cut, End, falls_short
from .._results.result import Ranges
from .advice import INTERRUPTED
from .reading import UNREAD, read, unread_cuts
from .session import Levels, check_workers, make_clock, make_job, pool_of


def ranges(
    model: Any,
    quantities: Any = None,
    alpha: Levels = None,
    r: Levels = None,
    *,
    solver: Any = None,
    solver_options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    workers: int | None = None,
    executor: Any = None,
) -> Ranges:
    """The least and the greatest value of each quantity, over all optimal plans of all scenarios that have one.

    `quantities` are Vars and named Expressions, members of those, or their names. The default is every Var. If two
    plans are optimal, both count. In a model with no objective every feasible plan does. The other options mean what
    they do for `solve`.
    """
    keys = cut_keys(alpha, r)
    check_workers(workers, executor)
    members = _members(model, quantities)
    clock = make_clock(time_limit, 2 * len(keys) * len(members))
    if (analysis := read(model, clock, quantities=members)) is None:
        return _unread([member.name for member in members], keys)
    job = make_job(analysis, keys, clock, solver, solver_options, one_core=workers == 1, gap=gap)
    ranging = Ranging(RangeJob(job, analysis.quantities, len(members)), keys, list(range(len(members))))
    analysis.warn()
    interrupted = False
    try:
        with progress(2 * len(members), "end") as tick, pool_of(workers, executor, len(members)) as (pool, width):
            ranging.run(clock, tick) if pool is None else remote.range_on(pool, width, ranging, clock, tick)
    except KeyboardInterrupt:
        clock.stop.set()
        interrupted = True

    make_end, cuts = _end_maker(analysis, job.gap, interrupted), {}
    for k, member in enumerate(members):
        pairs = zip(ranging.ends((k, False)), ranging.ends((k, True)), strict=True)
        ends = (
            _as_one(make_end(lower, 1.0), make_end(upper, -1.0), min(lower.unit, upper.unit)) for lower, upper in pairs
        )
        cuts[member.name] = [Cut(*key, *pair, RANGE) for key, pair in zip(keys, ends, strict=True)]
    program, terms = analysis.program, analysis.quantities
    limits = terms.sums(terms.row, len(members)).ranges((program.low, program.high), job.monotony.scenarios.hull)
    own = dict(zip(cuts, zip(*(end.tolist() for end in limits), strict=True), strict=True))
    found = Ranges(cuts, own, [*analysis.notes, *analysis.link_notes], interrupted)
    _warn_if_unproven([end for each in cuts.values() for cut in each for end in (cut.lower, cut.upper)])
    return found


def _unread(names: list[str], keys: list[tuple[float, float]]) -> Ranges:
    cuts = unread_cuts(keys, RANGE)
    _warn_if_unproven([end for cut in cuts for end in (cut.lower, cut.upper)] * len(names))
    return Ranges(dict.fromkeys(names, cuts), dict.fromkeys(names, (-math.inf, math.inf)), [UNREAD])


def _members(model: Any, quantities: Any) -> list[Any]:
    check_model(model)
    if quantities is None:
        quantities = own_variables(model)
    found: dict[int, Any] = {}
    for given in leaves_of(quantities):
        each = model.find_component(given) if isinstance(given, str) else given
        if not (isinstance(each, ComponentBase) and each.ctype in (Var, Expression)):
            what = f"the {each.ctype.__name__} '{each.name}'" if isinstance(each, ComponentBase) else f"{given!s:.60}"
            raise FuzzyError(
                f"ranges got {what}. Give Vars and named Expressions of the model, such as [m.make, m.total]."
            )
        if each.model() is not model.model():
            raise FuzzyError(f"'{each.name}' belongs to another model than '{model.name}'. Give that model's own.")
        found |= {id(member): member for member in (each.values() if each.is_indexed() else [each])}
    if not found:
        raise FuzzyError("There is nothing to find the range of. Give a Var or a named Expression that has members.")
    return list(found.values())


def _end_maker(analysis: Analysis, gap: float, interrupted: bool) -> Callable[[Found, float], End]:
    """Many ends share one plan, and then its names too. An upper end is found as the least of the negative."""
    named: dict[int, tuple[Any, Values, Values]] = {}

    def make_end(found: Found, sign: float) -> End:
        if id(found.x) not in named or found.x is None:
            scenario = NO_VALUES if found.p is None else analysis.scenario(found.p)
            named[id(found.x)] = found.x, scenario, NO_VALUES if found.x is None else analysis.plan(np.asarray(found.x))
        proof = found.bound.proof or ("witness" if found.exact else "")
        numbers = sign * found.value + 0.0, sign * found.bound.value + 0.0
        return End(
            *numbers, found.status, _message(found, gap, interrupted), *named[id(found.x)][1:], found.solver, proof
        )

    return make_end


def _message(found: Found, gap: float, interrupted: bool) -> str:
    if found.exact:
        said = {
            math.inf: "no scenario has an optimal plan",
            -math.inf: "it has no limit among the optimal plans of this scenario",
        }
        return said.get(found.value, "")
    if found.is_within(gap):
        return GOOD_ENOUGH
    if found.fault or not found.stopped:
        return found.fault or found.message
    return INTERRUPTED if interrupted else "time ran out; it may help to give a longer time_limit, or fewer quantities"


def _as_one(lower: End, upper: End, unit: float) -> tuple[End, End]:
    """Two proven ends that differ by less than the quantity's tolerance get the same value."""
    tolerance = EXACT * unit + 100 * ROUNDING * abs(lower.value)
    if not (lower.status == upper.status == "optimal") or abs(upper.value - lower.value) > tolerance:
        return lower, upper
    value = min(lower.value, upper.value, key=abs)
    return replace(lower, value=value), replace(upper, value=value)


def _warn_if_unproven(ends: list[End]) -> None:
    unproven = [end for end in ends if falls_short(end)]
    for fault in sorted({end.message for end in unproven if end.message.startswith("a scenario passes")}):
        warn(f"A proof failed its check: {fault}. It is marked as unproven. Please report this model.")
    if unproven:
        warn(
            f"{len(unproven):,} of {len(ends):,} ends are not proven ({unproven[0].message}). Each true end lies "
            "within its bound.",
            UnprovenWarning,
        )
