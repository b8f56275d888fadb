"""Cuts nest: a scenario of an inner cut is one of an outer cut, and an outer bound holds inside."""

import numpy as np

from .._bounds.found import Found

Key = tuple[float, float]


def tighten(keys: list[Key], ends: list[Found], skip: bool) -> None:
    """Improve each unproven end of one side by its neighbours, in place. With `skip`, no plan means no scenario."""
    unproven = [k for k, end in enumerate(ends) if not end.exact]
    if not unproven or len(ends) == 1:
        return
    levels, sign = np.array(keys), 1.0 if ends[0].worst else -1.0
    sure = np.array([end.sure and not (skip and end.value == np.inf) for end in ends])
    values, bounds = (sign * np.array([getattr(end, name) for end in ends]) for name in ("value", "bound"))
    known = np.flatnonzero(sure | (bounds < np.inf))
    if not len(known):
        return
    levels, sure, values, bounds, given = (
        levels[known],
        sure[known],
        values[known],
        bounds[known],
        [ends[k] for k in known],
    )
    for k in unproven:
        inner = np.flatnonzero(sure & (levels >= keys[k]).all(axis=1))
        if len(inner):
            ends[k] = ends[k].with_scenario_of(given[inner[values[inner].argmax()]])
        ends[k] = ends[k].with_bound(sign * float(bounds[(levels <= keys[k]).all(axis=1)].min(initial=np.inf)))
