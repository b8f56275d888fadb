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


@dataclass(frozen=True, repr=False)
class PriceOfSafety(Shown):
    """The `decisions` of the method "necessity", by rising level, or by the rising `sizes` of a `budget`.

    A price is the loss against the first.
    """

    objective: str
    sense: str
    decisions: tuple[Decision, ...]
    budget: str = ""
    sizes: tuple[float, ...] = ()

    __module__ = "pyomo_fuzzy"

    def to_frame(self) -> Any:
        """A pandas DataFrame with the columns necessity (or size), objective, price and status."""
        return require("pandas", "to_frame()").DataFrame(self._records(), columns=self._head)

    def plot(self, ax: Any = None) -> Any:
        """Draw the objective against the necessity level or the size, and return the matplotlib Axes."""
        points = [Point(level, value, status) for level, value, _, status in self._records()]
        return plot_price(ax, points, self.objective, self.sense, self.budget)

    @property
    def _head(self) -> list[str]:
        return ["size" if self.budget else "necessity", "objective", "price", "status"]

    def _records(self) -> list[tuple[Any, float, float, str]]:
        first, sign = self.decisions[0].objective, 1 if self.sense == "minimize" else -1
        steps = zip(self.sizes or [each.level for each in self.decisions], self.decisions, strict=True)
        return [(step, each.objective, sign * (each.objective - first), each.status) for step, each in steps]

    def _rows(self, write: Writer) -> list[list[str]]:
        rows = []
        for level, value, price, status in self._records():
            loss = write(price * (abs(price) > 1e-8 * abs(value))) if math.isfinite(price) else ""
            rows.append([f"{level:g}", write(value) + MARKS.get(status, ""), loss, status])
        return rows

    def _title(self) -> str:
        varied = f", by the size of '{self.budget}' at level {self.decisions[0].level:g}" if self.budget else ""
        return printable(f"The price of safety in '{self.objective}' ({self.sense}){varied}")

    def _html(self) -> str:
        return markup.table([name.capitalize() for name in self._head], self._rows(grouped))

    def _picture(self) -> str:
        return picture(self.plot, f"The objective at each {self._head[0]}")

    def _repr_html_(self) -> str:
        return markup.output(self._title(), self._html())

    def __repr__(self) -> str:
        return "\n".join([self._title(), *aligned([self._head, *self._rows(figure)])])
