"""Every tolerance that a proof rests on."""

EXACT = 1e-6  # how near a value and its bound must be, relative to their size
SOLVER_GAP = EXACT / 5  # what solvers are asked for, which leaves room for their rounding
