"""Finding scenarios that the links keep. Budgets that share no entry need no solver, and all else one LP."""

import numpy as np

from .._program.builder import Builder
from .._program.graph import Graph
from .._program.polytope import Polytope
from .._program.scenarios import Scenarios
from .._program.terms import NOTHING
from .._solvers.clock import Clock
from .._solvers.engine import Engine

_CORRECTIONS = 5
_ZOOM = 2.0**10  # parts are magnified, so that a solver's tolerance stays within that of a link


def furthest(scenarios: Scenarios, slope: np.ndarray, others: np.ndarray) -> np.ndarray | None:
    """`others`, with the linked entries where ``slope @ p`` is greatest. None if the solver fails."""
    if scenarios.links is None:
        return others
    polytope = scenarios.polytope
    z = furthest_shares(polytope, np.nan_to_num(slope)[polytope.entry] * polytope.step)
    return None if z is None else polytope.scenario(z, others)


def furthest_shares(polytope: Polytope, gain: np.ndarray) -> np.ndarray | None:
    """The z with the greatest ``gain @ z``."""
    if polytope.alone.all():
        return polytope.filled(gain)
    # Each group of links has its own optimum, which must not be lost in the tolerance of a larger one.
    links = polytope.links
    component, largest = np.zeros(len(polytope.base), int), np.zeros(len(links))
    component[links.entry] = links.component[links.link]
    np.maximum.at(largest, own := component[polytope.entry], np.abs(gain))
    builder, z = _builder(polytope)
    builder.add(0, -_ZOOM * gain / np.where(largest > 0, largest, 1.0)[own], z)
    return _solved(builder, polytope)


def strictly_inside(scenarios: Scenarios, p: np.ndarray) -> np.ndarray | None:
    """As `inside`, to the last digits. Beside a jump, a breach within the tolerance could be worth the whole jump."""
    found, links = inside(scenarios, p), scenarios.links
    if found is None or links is None:
        return found
    for _ in range(_CORRECTIONS):
        if not (excess := links.excess(found)).any():
            return found
        member = np.flatnonzero(excess[links.link])
        slope = links.slopes(found)[member]
        falls, entry = slope * excess[links.link[member]] > 0, links.entry[member]
        is_free = np.where(falls, (found > scenarios.low)[entry], (found < scenarios.high)[entry])
        matrix = np.zeros((len(links), len(found)))
        matrix[links.link[member], entry] = slope * is_free
        found = scenarios.nearest(found - np.linalg.lstsq(matrix, excess)[0])
    return None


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
        shares = _solved(builder, polytope)
        found = None if shares is None else polytope.scenario(shares, p)
    return found if found is not None and links.hold_at(found).all() else None


def _builder(polytope: Polytope) -> tuple[Builder, np.ndarray]:
    builder = Builder(Graph())
    z, rows = builder.columns(len(polytope), 0.0, _ZOOM), builder.rows(len(polytope.low), polytope.low, polytope.high)
    builder.row_low[rows] *= _ZOOM
    builder.row_high[rows] *= _ZOOM
    builder.add(rows[polytope.link], polytope.value, z[polytope.part])
    return builder, z


def _solved(builder: Builder, polytope: Polytope) -> np.ndarray | None:
    outcome = Engine().solve(builder.program().at(NOTHING), Clock())
    return None if outcome.x is None else outcome.x[: len(polytope)] / _ZOOM
