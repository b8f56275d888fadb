"""The plot that suits a result's cuts."""

from collections.abc import Sequence
from typing import Any

from ..._common.errors import FuzzyError
from ..end import Cut
from ..table import is_grid
from . import curve, grid, style

KINDS = ("membership", "lower", "upper", "width")


def plot_cuts(ax: Any, cuts: Sequence[Cut], objective: str, kind: str | None) -> Any:
    if kind is None:
        kind = "width" if is_grid(cuts) else "membership"
    if not isinstance(kind, str) or kind not in KINDS:
        raise FuzzyError(f"kind = {kind!r} is not a plot. Give 'membership', 'lower', 'upper' or 'width'.")
    ax = style.axes(ax)
    if kind == "membership":
        curve.draw(ax, cuts, objective)
    else:
        grid.draw(ax, cuts, objective, kind)
    return ax
