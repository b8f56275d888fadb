"""What `solve` returns, and `ranges`. Each may hold the other."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from .._common import files
from .._common.errors import FuzzyError, listing, warn
from .._common.extras import require
from .._numbers.levels import cut_key
from .._numbers.linear import PiecewiseLinear
from . import jsonfile, jsonreader, markup, membership, plots, records, table, targets
from .decision import Decision
from .drivers import Sensitivity
from .end import RANGE, Cut
from .notebook import Shown
from .plots.saving import picture
from .range_table import RangeTable
from .report.page import page
from .report.sections import sections, sections_of_a_range
from .safety import PriceOfSafety
from .text import printable

_MOST_NOTEBOOK_ROWS = 41


class Result(Shown):
    """The cuts of the optimal value, by rising alpha, then r. It holds no model and no solver.

    `objective` is the objective's name and `sense` is "minimize" or "maximize". `notes` repeats the
    warnings about the model. `interrupted` says that Ctrl-C stopped the work early. `decision` is the plan
    that `pyomo fuzzy --decide` chose, and `ranges` what `--ranges` found, or None.

    `ranges` gives one for each quantity. `objective` is then its name, and `sense` is "range".
    """

    __module__ = "pyomo_fuzzy"
    ranges: "Ranges | None" = None

    def __init__(
        self,
        cuts: Iterable[Cut],
        *,
        objective: str,
        sense: str,
        notes: Iterable[str] = (),
        interrupted: bool = False,
        decision: Decision | None = None,
    ) -> None:
        self.decision = decision
        self._by_key = {cut_key(cut.alpha, cut.r): cut for cut in sorted(cuts, key=lambda cut: (cut.alpha, cut.r))}
        self.cuts = tuple(self._by_key.values())
        self.objective, self.sense, self.notes, self.interrupted = objective, sense, tuple(notes), interrupted

    @property
    def exact(self) -> bool:
        """Whether every end is proven."""
        return all(cut.lower.exact and cut.upper.exact for cut in self.cuts)

    @property
    def curve_error(self) -> float | None:
        """The proven greatest distance between an end of `fuzzy_value()` and the true end, at any level.

        It is a share of the widest cut, and None unless the cuts with r = alpha include levels 0 and 1.
        """
        return membership.curve_error(self.cuts)

    def cut(self, alpha: float, r: float | None = None) -> Cut:
        """The cut at these levels. No r means r = alpha."""
        key = cut_key(alpha, r)
        if key not in self._by_key:
            known = ", ".join(f"({cut.alpha:g}, {cut.r:g})" for cut in self.cuts[:12])
            raise FuzzyError(
                f"The result has no cut at alpha = {key[0]:g}, r = {key[1]:g}. It has {known}"
                f"{', ...' if len(self.cuts) > 12 else ''}. Ask for one of those, or solve for these levels."
            )
        return self._by_key[key]

    def fuzzy_value(self) -> PiecewiseLinear:
        """The optimal value as a fuzzy number: the cuts at r = alpha, and straight lines between them."""
        return membership.fuzzy_value(self.cuts)

    def possibility(self, target: float) -> targets.Degree:
        """From 0 to 1: the greatest level at which some scenario's optimum meets the target.

        To meet it is to be at most `target` when minimising, and at least `target` when maximising. This and
        `necessity` are read from `fuzzy_value()`, and the true degree is proven to be within
        the number's attribute `error`.
        """
        self._warn_of_sense()
        return targets.possibility(self.cuts, target)

    def necessity(self, target: float) -> targets.Degree:
        """From 0 to 1: one less the greatest level at which some scenario's optimum misses the target.

        A scenario with no plan misses every target.
        """
        self._warn_of_sense()
        return targets.necessity(self.cuts, target)

    def plot(self, ax: Any = None, kind: str | None = None) -> Any:
        """Draw on a matplotlib Axes, or on a new figure, and return the Axes.

        `kind` is "membership" for the curve, or "lower", "upper" or "width" for a map over alpha and r. The
        default is "width" for a grid, and else "membership".

        The curve is of the cuts at r = alpha, or else of those at the one alpha or the least r, as its axis says. A map
        marks unproven cells in amber.
        """
        return plots.plot_cuts(ax, self.cuts, self.objective, kind)

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each cut. `exact` is False where an end is not proven."""
        pandas = require("pandas", "to_frame()")
        return pandas.DataFrame(list(records.records(self.cuts, self.objective)), columns=list(records.COLUMNS))

    def to_csv(self, path: files.FilePath | None = None) -> str:
        """The table of `to_frame()` as CSV, which is also written to `path` if one is given. It needs no pandas."""
        text = records.csv_text(self.cuts, self.objective)
        if path is not None:
            files.write(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))  # Excel needs the mark
        return text

    def to_html(
        self,
        path: files.FilePath | None = None,
        sensitivity: Sensitivity | None = None,
        decision: Decision | None = None,
        safety: PriceOfSafety | None = None,
        ranges: "Ranges | None" = None,
    ) -> str:
        """A report as one self-contained page, which is also written to `path` if one is given.

        With the `sensitivity` of the same model, it also shows what drives the range. With a `decision`
        it shows that plan, and with `safety` what `price_of_safety` found, and with `ranges` which decisions hold.

        The table has at most 101 rows, and a large scenario or plan shows its 15 most telling ones. A number has six
        significant digits, or is whole if it is longer.
        """
        require("matplotlib", "The report")
        if self.sense == RANGE:
            text = page(self._title(), sections_of_a_range(self.cuts, self.objective, self._cautions()))
        else:
            order = "best case to worst" if self.sense == "minimize" else "worst case to best"
            extras = sensitivity, decision or self.decision, safety, self.ranges if ranges is None else ranges
            text = page(
                f"The optimal {self.objective}, from {order}",
                sections(self.cuts, self.objective, self._cautions(), *extras),
            )
        if path is not None:
            files.write(path, text)
        return text

    @classmethod
    def from_json(cls, path_or_text: files.FilePath | bytes) -> "Result":
        """The result that `to_json` saved, from a file or from the text itself, of at most 1 GB."""
        cuts, fields = jsonreader.load(path_or_text)
        saved = fields.pop("ranges")
        result = cls(cuts, **fields)
        result.ranges = None if saved is None else Ranges(*saved)
        return result

    def to_json(self, path: files.FilePath | None = None) -> str:
        """The whole result as strict JSON, which is also written to `path` if one is given."""
        text = jsonfile.dumps(self.cuts, self.decision, self.ranges._saved() if self.ranges else None, **self._fields())
        if path is not None:
            files.write(path, text)
        return text

    def _warn_of_sense(self) -> None:
        if jsonreader.NO_SENSE in self.notes:
            warn(jsonreader.NO_SENSE)

    def _cautions(self) -> list[str]:
        said = list(self.notes)
        if self.interrupted:
            said.append("The run was interrupted before it had finished.")
        if unproven := sum(not end.exact for cut in self.cuts for end in (cut.lower, cut.upper)):
            said.append(
                f"Not proven: {unproven:,} of the {2 * len(self):,} ends. They are marked ?, or ! where the solver "
                "failed. The true range may be wider than the values found."
            )
        return said

    def _title(self) -> str:
        if self.sense == RANGE:
            return f"Range of '{printable(self.objective)}' over the optimal plans"
        return f"Optimal value of '{printable(self.objective)}' ({self.sense})"

    def _fields(self) -> dict[str, Any]:
        return {
            "objective": self.objective,
            "sense": self.sense,
            "notes": self.notes,
            "interrupted": self.interrupted,
        }

    def __iter__(self) -> Iterator[Cut]:
        return iter(self.cuts)

    def __len__(self) -> int:
        return len(self.cuts)

    def _picture(self) -> str:
        return picture(self.plot, "The range at each level") if len(self.cuts) > 1 else ""

    def _repr_html_(self) -> str:
        body = markup.bullets(self._cautions()) + markup.cuts_table(self.cuts, _MOST_NOTEBOOK_ROWS)
        return markup.output(self._title(), body)

    def __repr__(self) -> str:
        lines = [self._title(), *table.table(self.cuts)]
        return "\n".join([*lines, *table.remarks(self.cuts, table.figure)])


class _UnknownQuantity(FuzzyError, KeyError):
    __str__ = Exception.__str__


class Ranges(RangeTable, Mapping[Any, Result]):
    """A `Result` for each quantity, by name or by component. It holds no model and no solver.

    `firm`, `bounded` and `open` name the quantities by their verdict in the widest cut. `notes` and `interrupted` are
    as for a Result.
    """

    __module__ = "pyomo_fuzzy"

    def __getitem__(self, key: Any) -> Result:
        name = key if isinstance(key, str) else getattr(key, "name", key)
        if not isinstance(name, str) or name not in self._cuts:
            raise _UnknownQuantity(f"There is no range of {name!r:.60}. Give one of {listing(list(self._cuts))}.")
        if name not in self._results:
            self._results[name] = Result(
                self._cuts[name], objective=name, sense=RANGE, notes=self.notes, interrupted=self.interrupted
            )
        return self._results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._cuts)

    def __len__(self) -> int:
        return len(self._cuts)

    @classmethod
    def from_json(cls, path_or_text: files.FilePath | bytes) -> "Ranges":
        """The ranges that `to_json` saved, or those in the file of a Result."""
        return cls(*jsonreader.load_ranges(path_or_text))

    @cached_property
    def _results(self) -> dict[str, Result]:
        return {}
