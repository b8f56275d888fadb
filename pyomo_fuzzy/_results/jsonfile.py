"""The JSON form of a result. Every later release must read what this one writes."""

import json
import math
from collections.abc import Sequence
from typing import Any

from .._common.names import as_dict
from .decision import Decision
from .end import Cut, End

FORMAT = 1


def number(value: float) -> float | str:
    """Strict JSON has no inf and no nan."""
    return float(value) if math.isfinite(value) else str(float(value))


def dumps(cuts: Sequence[Cut], decision: Decision | None, **fields: Any) -> str:
    listed = [{"alpha": cut.alpha, "r": cut.r, "lower": _end(cut.lower), "upper": _end(cut.upper)} for cut in cuts]
    fields |= {"decision": _decision(decision)} if decision else {}
    return json.dumps({"format": FORMAT, **fields, "cuts": listed}, allow_nan=False) + "\n"


def _end(end: End) -> dict[str, Any]:
    return {
        "value": number(end.value),
        "bound": number(end.bound),
        "exact": end.exact,
        "status": end.status,
        "message": end.message,
        "solver": end.solver,
        "proof": end.proof,
        "scenario": {name: number(value) for name, value in as_dict(end.scenario).items()},
        "solution": {name: number(value) for name, value in as_dict(end.solution).items()},
    }


def _decision(decision: Decision) -> dict[str, Any]:
    judged, worth = decision.evaluation, decision.waiting_worth
    return {
        "method": decision.method,
        "status": decision.status,
        "level": decision.level,
        "objective": number(decision.objective),
        "message": decision.message,
        "solution": as_dict(decision.solution),
        **_given(
            bound=None if decision.exact and decision.bound == decision.objective else number(decision.bound),
            rule=decision.rule,
            worst=decision.worst and _end(decision.worst),
            waiting_worth=None if worth is None else number(worth),
            highest_level=decision.highest_level,
            notes=decision.notes,
        ),
        "evaluation": judged
        and {
            "objective": dict(zip(("levels", "lower", "upper"), judged.objective._key(), strict=True)),
            "constraints": [check._asdict() for check in judged.constraints],
            "exact": judged.exact,
            **_given(waits=judged.waits, follows=judged.follows, notes=judged.notes),
        },
    }


def _given(**fields: Any) -> dict[str, Any]:
    """The keys that a file may lack are left out where they have nothing to say."""
    return {key: value for key, value in fields.items() if value not in (None, "", ())}
