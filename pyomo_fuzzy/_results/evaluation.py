"""What `evaluate` returns."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from .._common.extras import require
from .._numbers.linear import PiecewiseLinear
from . import markup
from .notebook import Shown
from .plots.outcome import plot_outcome
from .plots.saving import picture
from .table import Writer, aligned, figure, grouped
from .text import by_component

_SHOWN = 15
_SIZE = (7.2, 3.2)


class Check(NamedTuple):
    """The possibility and the necessity that a constraint holds."""

    name: str
    possibility: float
    necessity: float


@dataclass(frozen=True, repr=False)
class Evaluation(Shown):
    """A plan's fuzzy `objective`, and its `constraints`, worst first.

    `exact` is False if some range could not be proven. `waits` names the variables that adjust to each scenario as
    they are marked, and `follows` those that an equality defines. `notes` says what the figures leave out.

    A broken crisp bound or integrality is listed among the `constraints` too. Only those at risk are printed.
    """

    objective: PiecewiseLinear
    constraints: tuple[Check, ...]
    exact: bool = True
    waits: tuple[str, ...] = ()
    follows: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    __module__ = "pyomo_fuzzy"

    @property
    def necessity(self) -> float:
        """The necessity that all the constraints hold at once."""
        return self.constraints[0].necessity if self.constraints else 1.0

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each constraint."""
        return require("pandas", "to_frame()").DataFrame(list(self.constraints), columns=list(Check._fields))

    def _summary(self, write: Writer) -> str:
        (low, high), core = self.objective.cut(0), " to ".join(dict.fromkeys(map(write, self.objective.cut(1))))
        doubt = "" if self.exact else " This is not proven."
        if low == high:
            return f"At this plan the objective is {write(low)} in every scenario.{doubt}"
        return (
            f"At this plan the objective runs from {write(low)} to {write(high)}. It is most plausibly {core}, "
            f"and its expected value is {write(self.objective.expected_value())}.{doubt}"
        )

    def _rows(self) -> tuple[list[str], list[list[str]], list[str]]:
        """The head, the rows and the remarks of the table of the constraints that are at risk."""
        at_risk = [check for check in self.constraints if check.necessity < 1]
        rows = [[name, f"{possibility:g}", f"{necessity:g}"] for name, possibility, necessity in at_risk[:_SHOWN]]
        rest, safe = at_risk[_SHOWN:], len(self.constraints) - len(at_risk)
        more = [f"... and {len(rest):,} more, each with a necessity of at least {rest[0].necessity:g}"] if rest else []
        if safe:
            more.append(f"{'Every other' if at_risk else 'Every'} constraint holds in every scenario.")
        if self.waits:
            more.append(f"Chosen as the data become known: {by_component(self.waits)}.")
        if self.follows:
            more.append(f"Defined by an equality, so following the data: {by_component(self.follows)}.")
        return ["At risk", "Possibility", "Necessity"], rows, [*more, *self.notes]

    def _html(self) -> str:
        head, rows, more = self._rows()
        return (
            markup.element("p", self._summary(grouped))
            + (markup.table(head, rows, "named") if rows else "")
            + markup.bullets(more)
        )

    def _picture(self) -> str:
        low, high = self.objective.cut(0)
        draw = partial(plot_outcome, objective=self.objective)
        return picture(draw, "The objective at this plan", _SIZE) if 0 < high - low < math.inf else ""

    def _repr_html_(self) -> str:
        return markup.output("Evaluation", self._html())

    def __repr__(self) -> str:
        head, rows, more = self._rows()
        return "\n".join([self._summary(figure), *(aligned([head, *rows], left=1) if rows else []), *more])
