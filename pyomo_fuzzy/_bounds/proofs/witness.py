"""witness: a scenario that is as extreme as can be.

Conditions. The end is the worst and a scenario of the cut is proven to have no plan, or it is the best and one is
proven to be unbounded.

Argument. Nothing lies beyond infinity.
"""

from dataclasses import replace

from ..found import Bound, Found
from ..proof import Inference, Key


class Witness(Inference):
    name = "witness"
    with_links = True

    @staticmethod
    def infer(keys: list[Key], ends: list[Found], skip: bool) -> None:
        for k, end in enumerate(ends):
            if not end.bound.proof and end.exact:
                ends[k] = replace(end, bound=Bound(end.value, Witness.name))
