"""The plot that suits a result."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..._common.errors import FuzzyError
from ..table import is_grid
from . import curve, grid, style

if TYPE_CHECKING:
    from ..result import Result

KINDS = ("membership", "lower", "upper", "width")


def plot_result(result: Result, ax: Any = None, kind: str | None = None) -> Any:
    if kind is None:
        kind = "width" if is_grid(result.cuts) else "membership"
    if not isinstance(kind, str) or kind not in KINDS:
        raise FuzzyError(f"kind = {kind!r} is not a plot. Give 'membership', 'lower', 'upper' or 'width'.")
    ax = style.axes(ax)
    if kind == "membership":
        curve.draw(ax, result.cuts, result.objective)
    else:
        grid.draw(ax, result.cuts, result.objective, kind)
    return ax
