"""The objective of one fixed plan, as a membership function."""

from typing import Any

import numpy as np

from ..._numbers.base import FuzzyNumber
from . import style

_LEVELS = np.linspace(0, 1, 41)


def plot_outcome(ax: Any, objective: FuzzyNumber) -> None:
    lower, upper = zip(*(objective.cut(level) for level in _LEVELS), strict=True)
    ax.fill_betweenx(_LEVELS, lower, upper, color=style.BLUE, alpha=0.16, linewidth=0)
    ax.plot([*lower, *upper[::-1]], [*_LEVELS, *_LEVELS[::-1]], color=style.BLUE, linewidth=2)
    expected = ax.axvline(objective.expected_value(), color=style.GREY, linewidth=1.2, linestyle="--")
    ax.xaxis.set_major_formatter(lambda value, _: style.tick(value, upper[0] - lower[0]))
    ax.yaxis.set_major_formatter(lambda level, _: style.tick(level, 1))
    ax.set(xlabel="Objective", ylabel="Level (1 = most plausible)", ylim=(-0.04, 1.05))
    ax.grid(color="#e5e7eb", linewidth=0.8)
    style.finish(ax, "The objective at this plan", {"expected value": expected})
