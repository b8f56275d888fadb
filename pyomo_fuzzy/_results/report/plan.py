"""The sections on a chosen plan and on the price of safety."""

from typing import Any

from ..._common.errors import FuzzyError
from ..decision import Decision
from ..markup import element
from ..safety import PriceOfSafety
from ..table import grouped


def chosen(decision: Any) -> str:
    if decision is None:
        return ""
    if not isinstance(decision, Decision):
        raise FuzzyError(f"decision got {type(decision).__name__}. Give what pf.decide(model, ...) returns.")
    text = "The first part of this plan" if decision.waits else "This one plan"
    text += (
        " is fixed before the data are known. Possibility says whether a constraint can hold, and "
        "necessity whether it must: at a necessity of 1 it holds in every scenario."
    )
    if decision.evaluation and decision.evaluation.necessity < 1 and not decision.evaluation.notes:
        text += " The range of the objective includes the scenarios in which the plan breaks a constraint."
    title = element("p", decision._title(grouped) + ".", "" if decision.status == "optimal" else "doubt")
    return "\n".join([title, decision._html(), element("p", text, "aside") if decision.evaluation else ""])


def price(safety: Any) -> str:
    if safety is None:
        return ""
    if not isinstance(safety, PriceOfSafety):
        raise FuzzyError(f"safety got {type(safety).__name__}. Give what pf.price_of_safety(model) returns.")
    text = "A plan that must hold in more scenarios has a worse objective. The price is the loss against the first row."
    return "\n".join([element("p", text), safety._picture(), safety._html()])
