"""`pyomo fuzzy`: results go to stdout, and messages to stderr."""

import sys
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from typing import Any

from pyomo.core import Expression, Var

from .._api.curve import JUMPS
from .._api.decision import decide
from .._api.explain import explain
from .._api.ranges import ranges
from .._api.safety import price_of_safety
from .._api.sensitivity import sensitivity
from .._api.session import check_gap
from .._api.solve import solve
from .._common.errors import FuzzyError, FuzzyWarning, warn
from .._common.extras import require
from .._decide.methods import check_method
from .._numbers.levels import cut_keys, parse_levels
from .._results.drivers import Sensitivity
from .._results.result import Result
from . import outputs
from .loading import load_model
from .marks import add_budgets, add_recourse, read_budget, variables_named
from .options import read_options

SOLVER_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_CHOICES = ("level", "objective", "objective_level", "ranking", "objective_ranking", "goal", "tolerance", "rule")


def run(arguments: Any, rest: Sequence[str] = ()) -> int:
    with warnings.catch_warnings():
        warnings.simplefilter("always", FuzzyWarning)
        say_once = cache(lambda text: print(f"Warning: {text}", file=sys.stderr))
        warnings.showwarning = lambda message, *_, **__: say_once(str(message))
        try:
            arguments.data = [*arguments.data, *map(_data_file, rest)]
            return _run(arguments)
        except FuzzyError as error:
            print(f"Error: {error}", file=sys.stderr)
            return BAD_INPUT
        except KeyboardInterrupt:
            print("Interrupted.", file=sys.stderr)
            return INTERRUPTED


def _data_file(word: str) -> str:
    """A word that no option took. It may be a data file that was given after the options."""
    if word.startswith("-"):
        raise FuzzyError(f"There is no option '{word}'. `pyomo fuzzy --help` lists them.")
    if not Path(word).is_file():
        raise FuzzyError(
            f"'{word}' belongs to no option, and is no data file. Join levels with commas, as in --alpha 0,0.5,1, "
            "and repeat --spread or --fuzzy for each further one."
        )
    return word


def _run(arguments: Any) -> int:
    alpha, r = parse_levels(arguments.alpha, "--alpha"), parse_levels(arguments.r, "--r")
    widest = cut_keys(alpha, r)[0]
    check_gap(arguments.gap)
    outputs.check(arguments)
    choices = _choices(arguments)
    for text in arguments.budget:
        read_budget(text)
    solver = {"solver": arguments.solver, "solver_options": read_options(arguments.solver_options)}
    if arguments.template:
        outputs.write_template(arguments)
        return 0
    model = load_model(arguments.model, arguments.data, arguments.spread, arguments.fuzzy, arguments.model_name)
    add_budgets(model, arguments.budget)
    add_recourse(model, arguments.recourse)
    quantities = variables_named(model, arguments.ranges, "--ranges", (Var, Expression))
    if arguments.explain:
        print(explain(model, *widest))
        return 0
    options = {**solver, "infeasible": arguments.infeasible, "gap": arguments.gap}
    wants_drivers, drivers, safety = arguments.sensitivity or arguments.report, None, None
    share = _sharer(arguments.time_limit)
    decision = decide(model, arguments.decide, time_limit=share(0.3), **solver, **choices) if arguments.decide else None
    with _cluster(arguments.scheduler) as client:
        scale = {"workers": arguments.workers, "executor": client}
        own = share((0.7 if wants_drivers else 1) * (0.4 if quantities else 1))
        result = solve(model, alpha, r, time_limit=own, tol=arguments.tol, **options, **scale)
        result.decision = decision
        print(f"{result}\n\n{decision}" if decision else result, flush=True)
        if arguments.tol is not None:
            proven = f"\nThe curve is proven to within {result.curve_error:.3g} of the widest cut."
            print(proven, *(note for note in result.notes if note.startswith(JUMPS)), sep="\n", flush=True)
        if quantities and not result.interrupted:
            own = share(0.7 if wants_drivers else 1)
            result.ranges = ranges(model, quantities, alpha, r, time_limit=own, gap=arguments.gap, **solver, **scale)
            result.interrupted = result.ranges.interrupted
            print(f"\n{result.ranges}", flush=True)
    if not any(cut.lower.scenario for cut in result) and result.exact:
        warn(f"Nothing in the model is fuzzy. {_how_to_add(arguments)}")
    outputs.write_result(result, arguments)
    try:
        if arguments.report and arguments.decide == "necessity" and not result.interrupted:
            del choices["level"]
            safety = price_of_safety(model, time_limit=share(0.4), **solver, **choices)
        if wants_drivers and not result.interrupted:
            drivers = _drivers(model, result, time_limit=share(1), **options)
        if drivers and arguments.sensitivity:
            print(f"\n{drivers}")
    finally:
        if arguments.report:
            result.to_html(arguments.report, sensitivity=drivers, safety=safety)
    failed = any(end.status == "error" for cut in result for end in (cut.lower, cut.upper))
    failed |= decision is not None and decision.status == "error"
    return INTERRUPTED if result.interrupted else SOLVER_FAILED if failed else 0


def _how_to_add(arguments: Any) -> str:
    if arguments.fuzzy:
        return "Fill in low and high in the sheet."
    if arguments.spread:
        return "Give a spread that has a width."
    return "Give --spread or --fuzzy; --template writes a sheet to fill in."


def _choices(arguments: Any) -> dict[str, Any]:
    """The options of --decide."""
    given = {name: value for name in _CHOICES if (value := getattr(arguments, name)) is not None}
    if arguments.decide is not None:
        check_method(arguments.decide, given)
    elif given or arguments.recourse:
        raise FuzzyError(
            f"--{next(iter(given), 'recourse').replace('_', '-')} is an option of --decide. Give a method too."
        )
    return given


def _sharer(limit: float | None) -> Callable[[float], float | None]:
    """Gives a share of the time that is left. A limit that is no time is passed on, to be refused."""
    start = time.monotonic()
    return lambda share: share * max(limit - time.monotonic() + start, 0.0) if limit and limit > 0 else limit


def _cluster(address: str | None) -> Any:
    if address is None:
        return nullcontext()
    try:
        return require("distributed", "--scheduler").Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FuzzyError(f"No Dask scheduler answers at '{address}' ({error}). Check the address.") from None


def _drivers(model: Any, result: Result, **options: Any) -> Sensitivity | None:
    """The drivers of the widest cut. The result stands without them."""
    try:
        return sensitivity(model, result.cuts[0].alpha, result.cuts[0].r, **options)
    except FuzzyError as error:
        warn(f"The drivers are left out. {error}")
        return None
