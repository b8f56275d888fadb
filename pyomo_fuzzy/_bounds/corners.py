"""The entries whose worst value is always one of their two ends.

That is so where the optimum is quasi-convex in the entry: a mix of the optimal plans of the two ends is then a plan
for any value between, and no worse than the worse of them. It needs every scenario to count, and no integers.

- If the program is convex in plan and entries together, mixing plans and entries by one share does it. One with a jump
  in an entry is not.
- If it is convex in the plan, and the entry p only multiplies one variable x that keeps its sign (or no variable),
  then a mix of the plans has ``p * x`` for some p between the ends, and each such p is reached by some share.

A linked entry cannot go to its ends on its own. But in the first case the worst scenario is a vertex, and in a budget
of a whole size whose entries each have one full part, a vertex has them all at their ends.
"""

import numpy as np

from .._program.convexity import is_convex
from .._program.intervals import Box
from .._program.joint import Joint
from .._program.structure import Structure


def is_jointly_convex(structure: Structure) -> bool:
    program = structure.program
    if program.discrete or structure.jumps:
        return False
    return is_convex(Joint(structure, (program.low, program.high), linearise=False).problem)


def decided_at_ends(structure: Structure, plans: Box, jointly_convex: bool) -> np.ndarray:
    scenarios = structure.scenarios
    if not jointly_convex:
        if structure.program.discrete:
            return np.zeros_like(structure.open)
        return structure.signed_in_one_column(plans) & structure.convex & ~scenarios.linked
    if (links := scenarios.links) is None:
        return structure.open
    polytope = scenarios.polytope
    has_one_part = np.bincount(polytope.entry, minlength=len(structure.open)) == 1
    is_whole = polytope.even & (polytope.allowance[1] == 0) & (links.total(~has_one_part[links.entry]) == 0)
    return structure.open & ~links.marking(~is_whole[links.link])
