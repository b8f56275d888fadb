"""nesting: the bound of a wider cut.

Conditions. Another cut has levels that are both no higher, and a bound on the same side.

Argument. Cuts nest, so every scenario of this cut is one of that cut. For the same reason an inner cut lends its
scenario to an outer one, and an inner scenario that passes an outer bound refutes that bound.
"""

import numpy as np

from ..found import Bound, Found
from ..proof import Inference, Key


class Nesting(Inference):
    name = "nesting"
    with_links = True

    @staticmethod
    def infer(keys: list[Key], ends: list[Found], skip: bool) -> None:
        if len(ends) == 1:
            return
        # With these signs, greater is more extreme. A scenario that is skipped has nothing to lend.
        levels, sign = np.array(keys), 1.0 if ends[0].worst else -1.0
        values = sign * np.array([end.value if end.sure else np.nan for end in ends])
        values[np.isnan(values) | (skip & (sign * values == np.inf))] = -np.inf
        bounds = sign * np.array([end.bound.value for end in ends])
        for outer, inner in _neighbours_that_disagree(levels, values, bounds):
            ends[outer] = ends[outer].with_scenario_of(ends[inner])
        if fault := next((end.fault for end in ends if end.fault), ""):
            ends[:] = [end.refuted(fault) if end.bound.proof == Nesting.name else end for end in ends]
            bounds = sign * np.array([end.bound.value for end in ends])

        lenders, given = np.flatnonzero((values > -np.inf) | (bounds < np.inf)), list(ends)
        levels, values, bounds = levels[lenders], values[lenders], bounds[lenders]
        for k in (k for k, end in enumerate(given) if len(lenders) and not end.exact):
            inside = np.flatnonzero((levels >= keys[k]).all(axis=1) & (values > -np.inf))
            if len(inside):
                ends[k] = ends[k].with_scenario_of(given[lenders[inside[values[inside].argmax()]]])
            tightest = float(bounds[(levels <= keys[k]).all(axis=1)].min(initial=np.inf))
            ends[k] = ends[k].with_bound(Bound(sign * tightest, Nesting.name))


def _neighbours_that_disagree(levels: np.ndarray, values: np.ndarray, bounds: np.ndarray) -> list[tuple[int, int]]:
    """The pairs (outer, inner), next to each other along alpha or along r, whose inner value passes the outer bound."""
    pairs: list[tuple[int, int]] = []
    for order in (np.lexsort(levels.T), np.lexsort(levels.T[::-1])):
        outer, inner = order[:-1], order[1:]
        passes = (levels[outer] <= levels[inner]).all(axis=1) & (values[inner] > bounds[outer])
        pairs += zip(outer[passes].tolist(), inner[passes].tolist(), strict=True)
    return pairs
