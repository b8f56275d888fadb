"""Listing the vertices of a set of scenarios. The list may hold other scenarios of the set too."""

import math
from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from .polytope import Polytope
from .scenarios import Scenarios
from .tolerances import LINKED

_MOST_TRIED = 3_000_000  # points that are tested for one group of links


def vertices(scenarios: Scenarios, harmful: np.ndarray, most: int) -> tuple[int, Iterator[np.ndarray]] | None:
    """(how many, the vertices), or None if there are more than `most`.

    Moving a `harmful` entry away from its base can only harm. So a budget of such entries is listed only where it is
    spent in full.
    """
    polytope, free = scenarios.polytope, np.flatnonzero(scenarios.open & ~scenarios.linked)
    links, count, groups = polytope.links, 2 ** min(len(free), 64), []
    for component in np.unique(links.component):
        own = np.flatnonzero(links.component == component)
        parts = np.flatnonzero(links.marking(np.isin(links.link, own))[polytope.entry])
        if polytope.even[own[0]]:
            listed = _of_even_budget(polytope, own[0], parts, bool(harmful[polytope.entry[parts]].all()), most // count)
        else:
            listed = _of_any_links(polytope, own, parts)
        if listed is None or not len(listed) or (count := count * len(listed)) > most:
            return None
        groups.append((parts, listed))

    def listing() -> Iterator[np.ndarray]:
        z = np.zeros(len(polytope))
        for others in scenarios.corners(free):
            for choice in product(*(listed for _, listed in groups)):
                for (parts, _), values in zip(groups, choice, strict=True):
                    z[parts] = values
                yield polytope.scenario(z, others)

    return count, listing()


def _of_even_budget(polytope: Polytope, link: int, parts: np.ndarray, spent: bool, most: int) -> np.ndarray | None:
    """[vertex, part]. The parts across a core are not charged, and are 0 or 1 whatever the others are."""
    is_charged = np.isin(parts, polytope.part[polytope.link == link])
    charged, free = np.flatnonzero(is_charged), np.flatnonzero(~is_charged)
    whole, rest = min(int(polytope.allowance[0][link]), len(charged)), float(polytope.allowance[1][link])
    # Each kind of vertex has so many parts at 1, and perhaps one at the rest.
    kinds = [(ones, False) for ones in range(whole + 1)] + [(whole, True)] * (rest > 0 and whole < len(charged))
    kinds = kinds[-1:] if spent else kinds
    sizes = (math.comb(len(charged), ones) * (len(charged) - ones if more else 1) for ones, more in kinds)
    if sum(sizes) * 2 ** len(free) > most:
        return None
    listed = []
    for ones, more in kinds:
        for full in combinations(charged.tolist(), ones):
            for last in sorted({*charged.tolist()} - {*full}) if more else [None]:
                z = np.zeros(len(parts))
                z[list(full)] = 1.0
                z[[] if last is None else [last]] = rest
                if len(np.unique(polytope.entry[parts[z > 0]])) == np.count_nonzero(z):  # none is both up and down
                    listed.append(z)
    across = np.zeros((2 ** len(free), len(parts)))
    across[:, free] = _cube(len(free))
    return (np.array(listed)[:, None] + across).reshape(-1, len(parts))


def _of_any_links(polytope: Polytope, own: np.ndarray, parts: np.ndarray) -> np.ndarray | None:
    """At a vertex some t links are at a limit, and fix as many parts. All other parts are 0 or 1."""
    size, count = len(parts), len(own)
    if sum(math.comb(count, t) * math.comb(size, t) * 2**size for t in range(min(size, count) + 1)) > _MOST_TRIED:
        return None
    matrix, at = np.zeros((count, size)), np.isin(polytope.link, own)
    matrix[np.searchsorted(own, polytope.link[at]), np.searchsorted(parts, polytope.part[at])] = polytope.value[at]
    low, high, found = polytope.low[own], polytope.high[own], []
    for t in range(min(size, count) + 1):
        cube = _cube(size - t)
        for tight, fixed in product(map(list, combinations(range(count), t)), map(list, combinations(range(size), t))):
            square, others = matrix[np.ix_(tight, fixed)], np.setdiff1d(np.arange(size), fixed)
            if t and np.linalg.matrix_rank(square) < t:
                continue
            for limits in product(*({low[k], high[k]} - {-np.inf, np.inf} for k in tight)):
                z = np.zeros((len(cube), size))
                z[:, others] = cube
                if t:
                    z[:, fixed] = np.linalg.solve(square, (np.array(limits) - z @ matrix[tight].T).T).T
                total = z @ matrix.T
                inside = (np.abs(z - 0.5) <= 0.5 + LINKED).all(axis=1)
                found.append(z[inside & ((total >= low - LINKED) & (total <= high + LINKED)).all(axis=1)])
    listed = np.clip(np.concatenate(found), 0.0, 1.0)
    return listed[np.unique(np.round(listed, 10), axis=0, return_index=True)[1]]


def _cube(size: int) -> np.ndarray:
    """[corner, axis]"""
    return 1.0 * (np.arange(2**size)[:, None] >> np.arange(size) & 1)
