"""The cut that a model carries for transformations that are given none, as under `pyomo solve`."""

from typing import Any

from pyomo.core.base.block import BlockData

from .._common.errors import FuzzyError
from .._common.kernel import refuse_kernel
from .._numbers.levels import cut_key

_ATTRIBUTE = "_pyomo_fuzzy_cut"


def set_cut(model: BlockData, alpha: float, r: float | None = None) -> None:
    """Store on the model the cut that `fuzzy.lower` and `fuzzy.upper` use when they are given none."""
    refuse_kernel(model)
    if not isinstance(model, BlockData):
        raise FuzzyError(f"set_cut got {type(model).__name__}. Give a Pyomo model.")
    setattr(model, _ATTRIBUTE, cut_key(alpha, r))


def stored_level(model: Any) -> float | None:
    return getattr(model, _ATTRIBUTE, (None,))[0]


def chosen_cut(model: Any, alpha: Any, r: Any) -> tuple[float, float]:
    """The cut given, else the stored one, else level 0. An r given alone goes with the stored alpha."""
    if alpha is not None:
        return cut_key(alpha, r)
    stored_alpha, stored_r = getattr(model, _ATTRIBUTE, (0.0, 0.0))
    return cut_key(stored_alpha, stored_r if r is None else r)
