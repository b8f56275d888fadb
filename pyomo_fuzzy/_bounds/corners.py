"""The entries whose worst value is always one of their two ends.

That is so where the optimum is quasi-convex in the entry: a mix of the optimal plans of the two ends is then a plan
for any value between, and no worse than the worse of them. It needs every scenario to count, and no integers.

- If the program is convex in plan and entries together, mixing plans and entries by one share does it. One with a jump
  in an entry is not.
- If it is convex in the plan, and the entry p only multiplies one variable x that keeps its sign (or no variable),
  then a mix of the plans has ``p * x`` for some p between the ends, and each such p is reached by some share.
"""

import numpy as np

from .._program.convexity import is_convex
from .._program.intervals import Box
from .._program.joint import Joint
from .._program.structure import Structure


def decided_at_ends(structure: Structure, plans: Box) -> np.ndarray:
    program = structure.program
    if program.discrete:
        return np.zeros_like(structure.open)
    if not structure.jumps and is_convex(Joint(structure, (program.low, program.high), linearise=False).problem):
        return structure.open
    return structure.signed_in_one_column(plans) & structure.convex
