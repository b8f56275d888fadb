"""Optimisation with fuzzy data in Pyomo.

The names in ``__all__`` are the public interface. Most load on first use, because Pyomo imports this
package on every ``pyomo`` command.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._common.errors import FuzzyError, FuzzyWarning, UnprovenWarning
from ._plugins import guards as _guards  # noqa: F401  (guards Pyomo's own transformations)
from ._plugins import metasolver as _metasolver  # noqa: F401  (registers the solver "fuzzy")
from ._plugins import transformations as _transformations  # noqa: F401  (registers "fuzzy.lower" and so on)

__version__ = "0.1.0"

_HOMES = {
    "FuzzyNumber": "_numbers.base",
    "Interval": "_numbers.linear",
    "Triangular": "_numbers.linear",
    "Trapezoidal": "_numbers.linear",
    "PiecewiseLinear": "_numbers.linear",
    "LR": "_numbers.lr",
    "FuzzyParam": "_modeling.param",
    "fuzzify": "_modeling.fuzzify",
    "fuzzy_like": "_modeling.like",
    "Budget": "_modeling.links",
    "Coupling": "_modeling.links",
    "recourse": "_modeling.recourse",
    "set_cut": "_modeling.cut",
    "read_model": "_files.model",
    "Cut": "_results.end",
    "End": "_results.end",
    "Result": "_results.result",
    "Ranges": "_results.result",
    "ranges": "_api.ranges",
    "explain": "_api.explain",
    "solve": "_api.solve",
    "decide": "_api.decision",
    "evaluate": "_api.decision",
    "price_of_safety": "_api.safety",
    "Decision": "_results.decision",
    "Evaluation": "_results.evaluation",
    "PriceOfSafety": "_results.safety",
    "sensitivity": "_api.sensitivity",
    "Sensitivity": "_results.drivers",
    "feasibility_level": "_api.feasibility",
}

__all__ = [
    "LR",
    "Budget",
    "Coupling",
    "Cut",
    "Decision",
    "End",
    "Evaluation",
    "FuzzyError",
    "FuzzyNumber",
    "FuzzyParam",
    "FuzzyWarning",
    "Interval",
    "PiecewiseLinear",
    "PriceOfSafety",
    "Ranges",
    "Result",
    "Sensitivity",
    "Trapezoidal",
    "Triangular",
    "UnprovenWarning",
    "decide",
    "evaluate",
    "explain",
    "feasibility_level",
    "fuzzify",
    "fuzzy_like",
    "price_of_safety",
    "ranges",
    "read_model",
    "recourse",
    "sensitivity",
    "set_cut",
    "solve",
]

if TYPE_CHECKING:
    from ._api.decision import decide, evaluate
    from ._api.explain import explain
    from ._api.feasibility import feasibility_level
    from ._api.ranges import ranges
    from ._api.safety import price_of_safety
    from ._api.sensitivity import sensitivity
    from ._api.solve import solve
    from ._files.model import read_model
    from ._modeling.cut import set_cut
    from ._modeling.fuzzify import fuzzify
    from ._modeling.like import fuzzy_like
    from ._modeling.links import Budget, Coupling
    from ._modeling.param import FuzzyParam
    from ._modeling.recourse import recourse
    from ._numbers.base import FuzzyNumber
    from ._numbers.linear import Interval, PiecewiseLinear, Trapezoidal, Triangular
    from ._numbers.lr import LR
    from ._results.decision import Decision
    from ._results.drivers import Sensitivity
    from ._results.end import Cut, End
    from ._results.evaluation import Evaluation
    from ._results.result import Ranges, Result
    from ._results.safety import PriceOfSafety
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
