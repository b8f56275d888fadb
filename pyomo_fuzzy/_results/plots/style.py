"""What the plots have in common."""

from typing import Any

from ..._common.errors import FuzzyError
from ..._common.extras import require

BLUE, PALE, AMBER, RED, PURPLE, GREY, INK = "#1f6fb2", "#7fb2dc", "#c77700", "#c0392b", "#7a4fa3", "#6b7280", "#1f2937"
SIZE = (7.2, 4.2)
LITERAL = {"parse_math": False, "usetex": False}  # for any text that holds a user's name
INFINITE = {"infeasible": (RED, "no plan"), "unbounded": (PURPLE, "no limit")}


def library(module: str) -> Any:
    return require(f"matplotlib.{module}", "A plot")


def axes(ax: Any, size: tuple[float, float] = SIZE) -> Any:
    """The user's Axes, or those of a new pyplot figure."""
    if ax is None:
        return library("pyplot").subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, library("axes").Axes):
        raise FuzzyError(f"ax = {ax!r:.60} is not a matplotlib Axes. Give one, or None for a new figure.")
    return ax


def finish(ax: Any, title: str, keys: dict[str, Any], across: int = 3) -> None:
    """A title, a light frame, and a legend in a strip of its own between the title and the data."""
    rows = (len(keys) + across - 1) // across
    ax.set_title(title, loc="left", fontsize=12, fontweight="bold", pad=10 + 16 * rows, **LITERAL)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelsize=9)
    ax.set_axisbelow(True)
    if keys:
        ax.legend(
            list(keys.values()), list(keys), loc="lower left", bbox_to_anchor=(0, 1), ncols=across,
            frameon=False, fontsize=9, borderaxespad=0.2, borderpad=0.2, columnspacing=1.4,
        )  # fmt: skip


def tick(value: float, span: float) -> str:
    """The whole number, with no offset or factor that a reader could miss."""
    return "0" if abs(value) < 1e-9 * span else f"{value:,.12g}"
