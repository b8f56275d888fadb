"""What `sensitivity` returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import Any

from .._common.errors import FuzzyError
from .._common.extras import require
from . import markup
from .end import Cut
from .notebook import Shown
from .plots.saving import picture
from .plots.tornado import plot_drivers, size_for
from .ranking import Driver, caution
from .table import Writer, aligned, figure, grouped, marked
from .text import printable

_SHOWN = 10


@dataclass(frozen=True, repr=False)
class Sensitivity(Shown):
    """What drives the width of `cut`. `entries` and `params` are ranked, the greatest narrowing first."""

    objective: str
    cut: Cut
    entries: Sequence[Driver]
    params: Sequence[Driver]

    __module__ = "pyomo_fuzzy"

    def to_frame(self) -> Any:
        """A pandas DataFrame: the Params, then the entries, each ranked. `kind` is "param" or "entry"."""
        pandas = require("pandas", "to_frame()")
        groups = (("param", self.params), ("entry", self.entries))
        rows = [(kind, *each) for kind, drivers in groups for each in drivers[:]]
        return pandas.DataFrame(rows, columns=["kind", *Driver._fields])

    def plot(self, ax: Any = None, by: str = "entries") -> Any:
        """Draw the tornado chart of the first 15 "entries" or "params", and return the matplotlib Axes.

        A bar's left part is how far the lower end would rise, and its right part how far the upper end would
        fall. Estimates are hatched.
        """
        if not isinstance(by, str) or by not in ("entries", "params"):
            raise FuzzyError(f"by = {by!r} is not a choice. Give 'entries' or 'params'.")
        return plot_drivers(ax, getattr(self, by), by, self.cut, self.objective)

    def _title(self, write: Writer) -> str:
        cut = self.cut
        low, high = marked(cut.lower, write=write), marked(cut.upper, write=write)
        return (
            f"What drives the range [{low}, {high}] of '{printable(self.objective)}' "
            f"at alpha = {cut.alpha:g}, r = {cut.r:g}"
        )

    def _picture(self) -> str:
        return picture(self.plot, "The entries that drive the range", size_for(len(self.entries)))

    def _repr_html_(self) -> str:
        return markup.output(self._title(grouped), markup.drivers_tables(self.params, self.entries, _SHOWN))

    def __repr__(self) -> str:
        lines = [self._title(figure)]
        for title, drivers in (("Param known", self.params), ("Entry known", self.entries)):
            rows = [
                [each.name, "~" * each.estimate + figure(each.narrowing), figure(each.lower), figure(each.upper)]
                for each in drivers[:_SHOWN]
            ]
            lines += ["", *aligned([[title, "narrows by", "lower", "upper"], *rows], left=1)]
            lines += [f"... and {len(drivers) - _SHOWN:,} more"] if len(drivers) > _SHOWN else []
            lines += wrap(caution(drivers, _SHOWN), 100)
        if any(each.estimate for drivers in (self.params, self.entries) for each in drivers[:_SHOWN]):
            lines += ["", "~ an estimate"]
        return "\n".join(lines)
