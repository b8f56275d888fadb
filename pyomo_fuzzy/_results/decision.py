"""What `decide` returns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from .._common.errors import FuzzyError
from .._common.names import as_dict
from . import markup
from .end import EXACT, End, load_plan
from .evaluation import Evaluation
from .notebook import Shown
from .table import Writer, aligned, figure, grouped
from .text import printable

_SHOWN = 20


@dataclass(frozen=True, repr=False)
class Decision(Shown):
    """One plan, chosen by `method`. `objective` is the optimum of the method's crisp model, or the greatest regret.

    `level` is the one that was asked for, or that a max-min method reached; None for "rank", or if no level
    will do. `status` and `message` are as for an End. Without a plan, `evaluation` and `worst` are None, and
    `highest_level` is the highest that was found to have one.

    No plan of the method and the `rule` does better than `bound`. `worst` is the End at which the plan fares worst.
    `waiting_worth` is what the objective would lose if no variable could wait, or None if that is not known.

    `worst` is sought in the cut for which the plan is made, or at level 0 if the method promises none. In `solution`,
    variables that wait or are defined have their values at the peaks. `notes` has the budgets and couplings, and the
    method's own warnings.
    """

    method: str
    status: str
    level: float | None
    objective: float
    message: str
    solution: Mapping[Any, float] = field(hash=False)
    evaluation: Evaluation | None
    bound: float = math.nan
    rule: str = ""
    worst: End | None = None
    waiting_worth: float | None = None
    highest_level: float | None = None
    notes: tuple[str, ...] = ()
    _response: Callable[[Any], Mapping[Any, float]] | None = field(default=None, compare=False)

    __module__ = "pyomo_fuzzy"

    @property
    def exact(self) -> bool:
        """Whether the status is proven."""
        return self.status in EXACT

    @property
    def waits(self) -> tuple[str, ...]:
        """The variables that are chosen as the data become known."""
        return self.evaluation.waits if self.evaluation else ()

    @property
    def follows(self) -> tuple[str, ...]:
        """The variables that an equality defines."""
        return self.evaluation.follows if self.evaluation else ()

    def at(self, scenario: Mapping[Any, float]) -> Mapping[Any, float]:
        """Every variable's value in a scenario. Entries go by name or component; the others are at their peaks."""
        self._check_plan()
        if self._response is not None:
            return self._response(scenario)
        if self.waits or self.follows:
            raise FuzzyError("A saved decision does not hold its model, so it cannot follow the data. Decide again.")
        return self.solution

    def load(self, model: Any) -> None:
        """Put the plan into the model's variables."""
        self._check_plan()
        load_plan(self.solution, model)

    def _check_plan(self) -> None:
        if self.evaluation is None:
            raise FuzzyError(f"This decision is {self.status} and has no plan. Try another level or method.")

    def _title(self, write: Writer) -> str:
        level = "" if self.level is None else f" at level {self.level:g}"
        level += f", with the {self.rule} rule" if self.rule and self.waits else ""
        name = "greatest regret" if self.method == "regret" else "objective"
        value = "" if self.evaluation is None else f", {name} {write(self.objective)}"
        value += f", bound {write(self.bound)}" if not self.exact and math.isfinite(self.bound) else ""
        return printable(
            f"Plan by {self.method}{level}: {self.status}{value}" + f"; {self.message}" * bool(self.message)
        )

    def _parts(self, write: Writer) -> list[tuple[str, list[list[str]], list[str]]]:
        """(heading, rows, remarks): of the whole plan, or of what is fixed and of what waits."""
        plan, later = as_dict(self.solution), {*self.waits, *self.follows}
        noise = 1e-9 * max(map(abs, plan.values()), default=0.0)
        if not self.waits:
            return [("", *_rows(plan, noise, write))]
        parts = (
            ("Fixed now", {name: value for name, value in plan.items() if name not in later}),
            ("Left for later, here at the most plausible data", {name: plan[name] for name in plan if name in later}),
        )
        return [(heading, *_rows(part, noise, write)) for heading, part in parts if part]

    def _remarks(self, write: Writer) -> list[str]:
        if self.waiting_worth is None:
            return list(self.notes)
        if self.waiting_worth == math.inf:
            return ["With every variable fixed now, no plan would hold at this level.", *self.notes]
        worth = write(self.waiting_worth * (self.waiting_worth > 1e-6 * abs(self.objective)))
        return [f"Waiting is worth {worth}: the best plan with every variable fixed now is worse by that.", *self.notes]

    def _html(self) -> str:
        if self.evaluation is None:
            return markup.bullets(self.notes)
        parts = (
            markup.element("h3", heading) * bool(heading)
            + markup.table(["Variable", "Value"], rows, "named") * bool(rows)
            + markup.bullets(more)
            for heading, rows, more in self._parts(grouped)
        )
        remarks = "".join(markup.element("p", each) for each in self._remarks(grouped))
        return "".join(parts) + remarks + self.evaluation._html()

    def _picture(self) -> str:
        return self.evaluation._picture() if self.evaluation else ""

    def _repr_html_(self) -> str:
        return markup.output(self._title(grouped), self._html())

    def __repr__(self) -> str:
        lines = [self._title(figure)]
        for heading, rows, more in self._parts(figure) if self.evaluation else ():
            lines += [*[f"{heading}:"] * bool(heading), *aligned(rows, left=1), *more]
        lines += map(printable, self._remarks(figure))
        return "\n".join([*lines, "", repr(self.evaluation)] if self.evaluation else lines)


def _rows(plan: dict[str, float], noise: float, write: Writer) -> tuple[list[list[str]], list[str]]:
    shown = ((name, value) for name, value in plan.items() if abs(value) > noise or len(plan) <= _SHOWN)
    rows = [[name, write(value * (abs(value) > noise))] for name, value in islice(shown, _SHOWN)]
    rest = sum(abs(value) > noise for value in plan.values()) - len(rows)
    more = [f"... and {rest:,} more that are not zero"] if rest > 0 else ["The other variables are zero."]
    return rows, more if len(rows) < len(plan) else []
