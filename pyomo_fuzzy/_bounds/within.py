"""Finding scenarios that the links keep. Budgets that share no entry need no solver, and all else one LP."""

import numpy as np

from .._program.builder import Builder
from .._program.graph import Graph
from .._program.polytope import Polytope
from .._program.scenarios import Scenarios
from .._program.terms import NOTHING
from .._solvers.clock import Clock
from .._solvers.engine import Engine

_ZOOM = 2.0**10  # parts are magnified, so that a solver's tolerance stays within that of a link


def furthest(scenarios: Scenarios, slope: np.ndarray, others: np.ndarray) -> np.ndarray | None:
    """`others`, with the linked entries where ``slope @ p`` is greatest. None if the solver fails."""
    if scenarios.links is None:
        return others
    polytope, links = scenarios.polytope, scenarios.links
    gain = np.nan_to_num(slope)[polytope.entry] * polytope.step
    if polytope.alone.all():
        return polytope.scenario(polytope.filled(gain), others)
    # Each group of links has its own optimum, which must not be lost in the tolerance of a larger one.
    component, largest = np.zeros(len(others), int), np.zeros(len(links))
    component[links.entry] = links.component[links.link]
    np.maximum.at(largest, own := component[polytope.entry], np.abs(gain))
    builder, z = _builder(polytope)
    builder.add(0, -_ZOOM * gain / np.where(largest > 0, largest, 1.0)[own], z)
    return _solved(builder, polytope, others)


def inside(scenarios: Scenarios, p: np.ndarray) -> np.ndarray | None:
    """The scenario itself if it lies in the set, and else one near it that does. None if there is none."""
    p, links = scenarios.nearest(p), scenarios.links
    if links is None or links.hold_at(p).all():
        return p
    polytope = scenarios.polytope
    if links.is_budget.all():
        calm, share = np.clip(np.clip(p, *links.core), *scenarios.hull), np.ones(len(p))
        least, now = (links.total(links.parts(each)) for each in (calm, p))
        np.minimum.at(
            share, links.entry, (np.maximum(links.high - least, 0) / np.maximum(now - least, 1e-300))[links.link]
        )
        found: np.ndarray | None = np.where(share < 1, calm + share * (p - calm), p)
    else:
        (builder, z), (entries, place) = _builder(polytope), np.unique(polytope.entry, return_inverse=True)
        wanted = _ZOOM * (p - polytope.base)[entries] / scenarios.width[entries]
        rows = builder.rows(len(entries), wanted, wanted)
        builder.add(rows[place], polytope.step / scenarios.width[polytope.entry], z)
        for sign in (1.0, -1.0):
            builder.add(rows, sign, miss := builder.columns(len(rows)))
            builder.add(0, 1.0, miss)
        found = _solved(builder, polytope, p)
    return found if found is not None and links.hold_at(found).all() else None


def _builder(polytope: Polytope) -> tuple[Builder, np.ndarray]:
    builder = Builder(Graph())
    z, rows = builder.columns(len(polytope), 0.0, _ZOOM), builder.rows(len(polytope.low), polytope.low, polytope.high)
    builder.row_low[rows] *= _ZOOM
    builder.row_high[rows] *= _ZOOM
    builder.add(rows[polytope.link], polytope.value, z[polytope.part])
    return builder, z


def _solved(builder: Builder, polytope: Polytope, others: np.ndarray) -> np.ndarray | None:
    outcome = Engine().solve(builder.program().at(NOTHING), Clock())
    return None if outcome.x is None else polytope.scenario(outcome.x[: len(polytope)] / _ZOOM, others)
