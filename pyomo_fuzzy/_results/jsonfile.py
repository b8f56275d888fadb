"""The JSON form of a result. Every later release must read what this one writes."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from .._common.names import as_dict
from .decision import Decision
from .end import Cut, End
from .membership import curve_error
from .verdicts import Verdict

FORMAT = 1


def number(value: float) -> float | str:
    """Strict JSON has no inf and no nan."""
    return float(value) if math.isfinite(value) else str(float(value))


def dumps(cuts: Sequence[Cut], decision: Decision | None, ranges: dict[str, Any] | None, **fields: Any) -> str:
    listed = [_cut(cut) for cut in cuts]
    error = curve_error(cuts) if any(cut._between for cut in cuts) else None  # for other readers
    fields |= {} if error is None else {"curve_error": number(error)}
    fields |= {"decision": _decision(decision)} if decision else {}
    return dumps_of(**fields, **_given(ranges=ranges), cuts=listed)


def dumps_of(**fields: Any) -> str:
    return json.dumps({"format": FORMAT, **fields}, allow_nan=False) + "\n"


def ranges_object(
    cuts: Mapping[str, Sequence[Cut]],
    limits: Mapping[str, tuple[float, float]],
    verdicts: Sequence[Verdict],
    notes: Sequence[str],
    interrupted: bool,
) -> dict[str, Any]:
    """Many ends share a scenario and its plan, so those are listed once, and an end has their number."""
    place: dict[tuple[int, int], int] = {}
    plans: list[dict[str, Any]] = []

    def brief(end: End) -> dict[str, Any]:
        if (key := (id(end.scenario), id(end.solution))) not in place:
            place[key] = len(plans)
            plans.append(_plan(end))
        return _figures(end) | {"plan": place[key]}

    quantities = [
        {
            "name": name,
            "verdict": kind,
            "firm_from": firm_from,
            "limits": dict(zip(("lower", "upper"), map(number, limits[name]), strict=True)),
            "cuts": [
                {"alpha": c.alpha, "r": c.r, "lower": brief(c.lower), "upper": brief(c.upper)} for c in cuts[name]
            ],
        }
        for name, kind, _, _, firm_from in verdicts
    ]
    return {"notes": notes, "interrupted": interrupted, "quantities": quantities, "plans": plans}


def _cut(cut: Cut) -> dict[str, Any]:
    saved = {"alpha": cut.alpha, "r": cut.r, "lower": _end(cut.lower), "upper": _end(cut.upper)}
    if cut._between is None:
        return saved
    level, *sides = cut._between
    lower, upper = ({"below": number(below), "above": number(above)} for below, above in sides)
    return saved | {"between": {"level": level, "lower": lower, "upper": upper}}


def _end(end: End) -> dict[str, Any]:
    return _figures(end) | _plan(end)


def _figures(end: End) -> dict[str, Any]:
    return {
        "value": number(end.value),
        "bound": number(end.bound),
        "exact": end.exact,
        "status": end.status,
        "message": end.message,
        "solver": end.solver,
        "proof": end.proof,
    }


def _plan(end: End) -> dict[str, Any]:
    return {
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
