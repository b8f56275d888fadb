"""The ranges of many quantities as one table, plot and file."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from .._common import files
from .._common.extras import require
from . import jsonfile, markup, verdicts
from .end import Cut
from .notebook import Shown
from .plots.saving import picture
from .plots.spans import MOST_BARS, plot_spans, size_for
from .table import aligned, grouped
from .text import printable

_MOST_ROWS = 40
_TITLE = "Ranges over the optimal plans"
_COLUMNS = ("name", "alpha", "r", "lower", "upper", "exact", "lower_bound", "upper_bound", "verdict", "firm_from")
_LEGEND = (
    "A firm decision is the same in every optimal plan of every scenario. A bounded one stays within the range shown. "
    "An open one may lie anywhere that its own limits allow, or has no finite bound."
)


class RangeTable(Shown):
    def __init__(
        self,
        cuts: Mapping[str, Sequence[Cut]],
        limits: Mapping[str, tuple[float, float]],
        notes: Iterable[str] = (),
        interrupted: bool = False,
    ) -> None:
        """`limits` are each quantity's own."""
        self._cuts, self._limits = dict(cuts), dict(limits)
        self.notes, self.interrupted = tuple(notes), interrupted

    @property
    def exact(self) -> bool:
        """Whether every end is proven."""
        return all(cut.lower.exact and cut.upper.exact for cuts in self._cuts.values() for cut in cuts)

    @property
    def firm(self) -> tuple[str, ...]:
        """Those that are proven to have one value in every optimal plan."""
        return self._named("firm")

    @property
    def bounded(self) -> tuple[str, ...]:
        """Those that are proven to stay in a finite range, narrower than their own limits."""
        return self._named("bounded")

    @property
    def open(self) -> tuple[str, ...]:
        """The others."""
        return self._named("open")

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each quantity and cut. `verdict` is that of the row's own cut."""
        rows = [
            (
                name, cut.alpha, cut.r, cut.lower.value, cut.upper.value, cut.lower.exact and cut.upper.exact,
                cut.lower.bound, cut.upper.bound, verdicts.verdict(name, [cut], self._limits[name]).kind, firm_from,
            )
            for name, _, _, _, firm_from in self._verdicts
            for cut in self._cuts[name]
        ]  # fmt: skip
        return require("pandas", "to_frame()").DataFrame(rows, columns=list(_COLUMNS)).astype({"firm_from": float})

    def plot(self, ax: Any = None) -> Any:
        """Draw the most telling ranges, and return the matplotlib Axes. Each quantity's Result has a plot too."""
        return plot_spans(ax, verdicts.most_telling(self._verdicts, MOST_BARS), self._cuts, len(self._cuts))

    def to_json(self, path: files.FilePath | None = None) -> str:
        """All the ranges as strict JSON, which is also written to `path` if one is given."""
        text = jsonfile.dumps_of(ranges=self._saved())
        if path is not None:
            files.write(path, text)
        return text

    def _saved(self) -> dict[str, Any]:
        return jsonfile.ranges_object(self._cuts, self._limits, self._verdicts, self.notes, self.interrupted)

    @cached_property
    def _verdicts(self) -> list[verdicts.Verdict]:
        return [verdicts.verdict(name, cuts, self._limits[name]) for name, cuts in self._cuts.items()]

    def _named(self, kind: str) -> tuple[str, ...]:
        return tuple(each.name for each in self._verdicts if each.kind == kind)

    def _summary(self) -> str:
        return verdicts.summary(self._verdicts, next(iter(self._cuts.values()))[0])

    def _html(self) -> str:
        rows, remarks = verdicts.table_rows(self._verdicts, _MOST_ROWS, grouped)
        return (
            markup.element("p", self._summary())
            + markup.table(verdicts.HEAD, rows, "named")
            + markup.bullets([*remarks, _LEGEND])
        )

    def _picture(self) -> str:
        return picture(self.plot, "The range of each decision", size_for(len(self._cuts)))

    def _repr_html_(self) -> str:
        return markup.output(_TITLE, markup.bullets(self.notes) + self._html())

    def __repr__(self) -> str:
        rows, remarks = verdicts.table_rows(self._verdicts, _MOST_ROWS)
        return "\n".join(
            [f"{_TITLE}. {self._summary()}", *aligned([verdicts.HEAD, *rows], left=2), *map(printable, remarks)]
        )
