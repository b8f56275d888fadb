"""What `decide` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from .._common.errors import FuzzyError
from .._common.names import as_dict
from . import markup
from .end import EXACT, load_plan
from .evaluation import Evaluation
from .notebook import Shown
from .table import Writer, aligned, figure, grouped
from .text import printable

_SHOWN = 20


@dataclass(frozen=True, repr=False)
class Decision(Shown):
    """One plan, chosen by `method`. `objective` is the optimum of the method's crisp model.

    `level` is the one that was asked for, or that a max-min method reached; None for "rank", or if no level
    will do. `status` and `message` are as for an End. Without a plan, `evaluation` is None.
    """

    method: str
    status: str
    level: float | None
    objective: float
    message: str
    solution: Mapping[Any, float] = field(hash=False)
    evaluation: Evaluation | None

    __module__ = "pyomo_fuzzy"

    @property
    def exact(self) -> bool:
        """Whether the status is proven."""
        return self.status in EXACT

    def load(self, model: Any) -> None:
        """Put the plan into the model's variables."""
        if self.evaluation is None:
            raise FuzzyError(f"This decision is {self.status} and has no plan. Try another level or method.")
        load_plan(self.solution, model)

    def _title(self, write: Writer) -> str:
        level = "" if self.level is None else f" at level {self.level:g}"
        value = "" if self.evaluation is None else f", objective {write(self.objective)}"
        return printable(
            f"Plan by {self.method}{level}: {self.status}{value}" + f"; {self.message}" * bool(self.message)
        )

    def _rows(self, write: Writer) -> tuple[list[list[str]], list[str]]:
        plan = as_dict(self.solution)
        noise = 1e-9 * max(map(abs, plan.values()), default=0.0)
        shown = ((name, value) for name, value in plan.items() if abs(value) > noise or len(plan) <= _SHOWN)
        rows = [[name, write(value * (abs(value) > noise))] for name, value in islice(shown, _SHOWN)]
        rest = sum(abs(value) > noise for value in plan.values()) - len(rows)
        more = [f"... and {rest:,} more that are not zero"] if rest > 0 else ["The other variables are zero."]
        return rows, more if len(rows) < len(plan) else []

    def _html(self) -> str:
        rows, more = self._rows(grouped)
        if self.evaluation is None:
            return ""
        return markup.table(["Variable", "Value"], rows, "named") + markup.bullets(more) + self.evaluation._html()

    def _picture(self) -> str:
        return self.evaluation._picture() if self.evaluation else ""

    def _repr_html_(self) -> str:
        return markup.output(self._title(grouped), self._html())

    def __repr__(self) -> str:
        rows, more = self._rows(figure)
        body = [*aligned(rows, left=1), *more, "", repr(self.evaluation)] if self.evaluation else []
        return "\n".join([self._title(figure), *body])
