"""Dubois and Prade's four indices of how far one fuzzy number exceeds another."""

from collections.abc import Callable

from .._common.errors import FuzzyError

Cuts = Callable[[float], tuple[float, float]]


def holds_at(a: Cuts, relation: str, b: Cuts, surely: bool) -> Callable[[float], bool]:
    """A test of a level, which passes up to the index and fails above it. "<" is ">" between the negatives."""
    if relation not in (">=", ">", "<=", "<"):
        raise FuzzyError(f"{relation!r} is not a comparison. Give '>=', '>', '<=' or '<'.")
    sign, strict = 1 if relation[0] == ">" else -1, len(relation) == 1

    def end(cuts: Cuts, level: float, far: bool) -> float:
        return sorted(sign * each for each in cuts(level))[far]

    def holds(level: float) -> bool:
        ours = end(a, 1 - level, False) if surely else end(a, level, True)
        return ours > end(b, 1 - level, True) if strict else ours >= end(b, level, False)

    return holds
