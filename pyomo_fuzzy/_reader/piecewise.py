"""Piecewise functions, whose points Pyomo turns into plain numbers as it builds them."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from .._common.errors import FuzzyError
from .._modeling import internals
from .._modeling.traces import fuzzy_entry
from .._program.program import Program
from .._program.propagation import implied_bounds
from .leaves import Leaves

# The forms that keep the argument between the breakpoints only if its bounds, when built, did not.
_OPEN_ENDED = ("single_line_segment", "simplified_piecewise_constraint", "BIGM_constraint1")


def check_points(block: Any) -> None:
    """Refuse a Piecewise or a PiecewiseLinearFunction that was built from the peaks of fuzzy entries."""
    core = isinstance(block.parent_component(), pyo.Piecewise)
    numbers, calls = internals.piecewise_data(block) if core else internals.piecewise_function_data(block)
    if entry := fuzzy_entry(*numbers, *(_called(*call) for call in calls)):
        raise FuzzyError(
            f"{'Piecewise' if core else 'PiecewiseLinearFunction'} '{block.name}' takes its points from {entry}, and "
            "Pyomo keeps only the peak. Keep the points crisp and apply the entry to the result, as in p * y; or "
            "write the points into constraints on weights that form an SOSConstraint of type 2."
        )


def check_reach(blocks: list[Any], program: Program, leaves: Leaves) -> None:
    """Refuse a Piecewise whose argument can pass the outer breakpoints, because a bound on it is fuzzy."""
    reach = None
    for block in blocks:
        if not any(name.endswith(_OPEN_ENDED) for name in block.component_map()):  # core.scale_model adds a prefix
            continue
        var, points = internals.piecewise_argument(block)
        points = sorted(point * internals.scaling_factor(var) for point in points)
        (bounds,), column = internals.declared_bounds([var]), leaves.column_of.get(id(var))
        for side, (sign, point) in enumerate(((-1, points[0]), (1, points[-1]))):
            if column is None or not (entry := fuzzy_entry(bounds[side])):
                continue
            reach = reach or implied_bounds(program, leaves.supports())
            if sign * (reach[side][column] - point) > 1e-9 * max(1.0, abs(point)):
                raise FuzzyError(
                    f"Piecewise '{block.name}' ends at {point:g}, and {entry} in the bounds of '{var.name}' lets it "
                    f"go beyond. Extend the breakpoints, or add the constraint {var.name} {'<=' if side else '>='} "
                    f"{point:.15g}."
                )


def _called(rule: Callable[..., Any], arguments: tuple) -> Any:
    """A rule shows the entries that its stored values have lost. One that no longer runs shows nothing."""
    try:
        return rule(*arguments)
    except Exception:
        return None
