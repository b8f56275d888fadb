"""One end of a cut, and the cut."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._common.errors import FuzzyError, listing
from .._common.kernel import refuse_kernel
from .._common.names import NO_VALUES, as_dict

EXACT = ("optimal", "infeasible", "unbounded")
STATUSES = (*EXACT, "unproven", "error")
RANGE = "range"  # the sense of a quantity that is not optimised
GOOD_ENOUGH = "good enough: its bound is within the gap that was asked for"  # the message of such an end


@dataclass(frozen=True)
class End:
    """The least or the greatest optimal value over the scenarios of a cut.

    `value` is the optimal value at `scenario`, and `solution` the plan that reaches it. No scenario's
    optimal value lies beyond `bound`. `status` is "optimal", "infeasible" or "unbounded" where the two
    agree, and else "unproven" or "error", with the cause in `message`. `proof` is the short name of the
    argument behind `bound`, or "" if there is none.
    """

    value: float
    bound: float
    status: str
    message: str = ""
    scenario: Mapping[Any, float] = field(default_factory=lambda: NO_VALUES, repr=False, hash=False)
    solution: Mapping[Any, float] = field(default_factory=lambda: NO_VALUES, repr=False, hash=False)
    solver: str = field(default="", repr=False)
    proof: str = field(default="", repr=False)

    __module__ = "pyomo_fuzzy"

    @property
    def exact(self) -> bool:
        """Whether `value` is proven to be the end, to a relative tolerance of 1e-6."""
        return self.status in EXACT

    def load(self, model: Any) -> None:
        """Put the plan into the model's variables."""
        if not self.solution and self.status != "optimal":
            raise FuzzyError(f"This end is {self.status} and has no plan. Load an end that has a solution.")
        load_plan(self.solution, model)


class Between(NamedTuple):
    """From one cut up to `level`, each end is at most these distances (below, above) off the straight line."""

    level: float
    lower: tuple[float, float]
    upper: tuple[float, float]


@dataclass(frozen=True)
class Cut:
    """An (alpha, r)-cut. `sense` is "minimize" or "maximize", or "range" for that of `ranges`."""

    alpha: float
    r: float
    lower: End
    upper: End
    sense: str = field(repr=False)
    _between: Between | None = field(default=None, repr=False, compare=False)

    __module__ = "pyomo_fuzzy"

    @property
    def best(self) -> End:
        """The lower end, or the upper when maximising."""
        return self.upper if self.sense == "maximize" else self.lower

    @property
    def worst(self) -> End:
        """The upper end, or the lower when maximising."""
        return self.lower if self.sense == "maximize" else self.upper


def falls_short(end: End) -> bool:
    """Whether an end is less sure than the user asked for."""
    return not end.exact and end.message != GOOD_ENOUGH


def load_plan(solution: Mapping[Any, float], model: Any) -> None:
    """Set every variable that the plan names and that is not fixed, or none if a name is unknown."""
    from pyomo.core import Var
    from pyomo.core.base.block import BlockData
    from pyomo.core.base.boolean_var import BooleanVarData
    from pyomo.core.base.var import VarData

    refuse_kernel(model)
    if not isinstance(model, BlockData):
        raise FuzzyError(f"load got {type(model).__name__}. Give the Pyomo model that was solved.")
    plan, known = as_dict(solution), {var.name: var for var in model.component_data_objects(Var)}
    for name in plan.keys() - known.keys():
        if isinstance(found := model.model().find_component(name), VarData | BooleanVarData):
            known[name] = found
    if unknown := [name for name in plan if name not in known]:
        raise FuzzyError(f"Model '{model.name}' has no variable {listing(unknown)}. Give the model that was solved.")
    for name, value in plan.items():
        if not known[name].fixed:
            known[name].set_value(
                value > 0.5 if isinstance(known[name], BooleanVarData) else value, skip_validation=True
            )
