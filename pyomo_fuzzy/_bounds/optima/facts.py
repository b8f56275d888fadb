"""What is proven of all the optimal plans of one cut. The proofs of ranges read it, and `study.py` adds to it."""

import math
from dataclasses import dataclass, field

import numpy as np

from ..._program.builder import Builder
from ..._program.intervals import Box
from ..._program.program import Program
from ..._program.scenarios import Scenarios
from ..._program.terms import Terms


@dataclass
class Facts:
    """Every optimal plan keeps the `limits`, by the argument that is named `proof`, and is worth at most `cutoff`.

    `face` is a program whose plans are just the optimal ones, in every scenario. `pairs` are limits on the columns of
    the model's `Conditions`. `rivals` are plans as terms of the entries, each with its column as their row.
    """

    scenarios: Scenarios
    limits: Box
    proof: str = "cutoff"
    cutoff: float = math.inf
    face: Program | None = None
    pairs: Box | None = None
    rivals: list[Terms] = field(default_factory=list)

    def narrow(self, limits: Box, proof: str) -> None:
        size = len(self.limits[0])
        low, high = np.maximum(self.limits[0], limits[0][:size]), np.minimum(self.limits[1], limits[1][:size])
        self.limits, self.proof = (np.minimum(low, high), high), proof

    def builder(self, program: Program) -> Builder:
        """The plans of the program that keep the limits and the cutoff. There is no objective yet."""
        builder, terms = Builder.like(program), program.terms
        builder.low[:], builder.high[:] = self.limits
        builder.extend(terms[terms.row > 0])
        if self.cutoff < math.inf:
            builder.extend(terms.of_row(0, int(builder.rows(1, high=self.cutoff)[0])))
        return builder
