"""What `price_of_safety` returns."""

import math
from dataclasses import dataclass
from typing import Any

from .._common.extras import require
from . import markup
from .decision import Decision
from .notebook import Shown
from .plots.price import Point, plot_price
from .plots.saving import picture
from .table import MARKS, Writer, aligned, figure, grouped
from .text import printable

_HEAD = ["necessity", "objective", "price", "status"]


@dataclass(frozen=True, repr=False)
class PriceOfSafety(Shown):
    """The `decisions` of the method "necessity", by rising level. A price is the loss against the first."""

    objective: str
    sense: str
    decisions: tuple[Decision, ...]

    __module__ = "pyomo_fuzzy"

    def to_frame(self) -> Any:
        """A pandas DataFrame with the columns necessity, objective, price and status."""
        return require("pandas", "to_frame()").DataFrame(self._records(), columns=_HEAD)

    def plot(self, ax: Any = None) -> Any:
        """Draw the objective against the necessity level, and return the matplotlib Axes."""
        points = [Point(level, value, status) for level, value, _, status in self._records()]
        return plot_price(ax, points, self.objective, self.sense)

    def _records(self) -> list[tuple[Any, float, float, str]]:
        first, sign = self.decisions[0].objective, 1 if self.sense == "minimize" else -1
        return [(each.level, each.objective, sign * (each.objective - first), each.status) for each in self.decisions]

    def _rows(self, write: Writer) -> list[list[str]]:
        rows = []
        for level, value, price, status in self._records():
            loss = write(price * (abs(price) > 1e-8 * abs(value))) if math.isfinite(price) else ""
            rows.append([f"{level:g}", write(value) + MARKS.get(status, ""), loss, status])
        return rows

    def _title(self) -> str:
        return f"The price of safety in '{printable(self.objective)}' ({self.sense})"

    def _html(self) -> str:
        return markup.table([name.capitalize() for name in _HEAD], self._rows(grouped))

    def _picture(self) -> str:
        return picture(self.plot, "The objective at each necessity")

    def _repr_html_(self) -> str:
        return markup.output(self._title(), self._html())

    def __repr__(self) -> str:
        return "\n".join([self._title(), *aligned([_HEAD, *self._rows(figure)])])
