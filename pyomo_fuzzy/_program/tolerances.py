"""Every tolerance that a proof rests on. Each is a share of some size, which its comment names.

None is a share of a number that the package made up, such as a big-M. Constants that only steer a search
stand beside their code: a poor one costs time, and cannot make a bound false.

Integers are rounded before a plan is checked, and their terms do not count towards a row's tolerance. A breach must not
buy a better value: multipliers charge for it where there are some, and elsewhere the plan is moved back inside the row.
`evaluate` has the same tolerance, but allows no more than 1e-4 of the range over which the entries move the row.
"""

import math

# ---- Values and bounds. Of the value, or of the objective's unit where the value is near zero.

EXACT = 1e-6  # how near a value and its bound must be
SOLVER_GAP = EXACT / 5  # what solvers are asked for, which leaves room for their rounding
SETTLED = 0.6 * EXACT  # a bound this near the value in hand needs no more work
CONTRADICTION = 10 * EXACT  # a scenario that passes a bound by more shows that the proof was wrong
JUMP = 1e-4  # a plan that is better by this much, and misses a scenario only by a tolerance, marks a jump
CUTOFF = 1e-3  # how far above a known value a cutoff lies, so that rounding cannot cut off the plan that has it

# ---- Rows. Of the terms that a plan can change smoothly; see `Problem.room`.

FEASIBLE = 1e-6  # the breach that a plan may have, if multipliers put a price on it
UNPRICED = 1e-9  # the breach that it may have if none do
OF_FUZZY_RANGE = 1e-4  # in `evaluate`, the most that a breach may be of the range over which entries move the row
INSIDE = 1e-10  # a plan with no more than this does not lean on a solver's tolerance at all

# ---- Ranges.
TIE = 1e-8  # of the terms of a reduced cost or of an objective: plans that differ by less are equally good
MARGIN = 1e-4  # of a multiplier in one scenario: what must be left of it in all, for its side to count as tight
BROKEN = 2e-7  # of one unit of a variable: the least breach by which a rival plan is out of the running

# ---- Scenarios. Of the range over which a link's entries move it.
LINKED = 1e-9  # the breach that a scenario may have of a budget or a coupling

# ---- Integers. Absolute.

INTEGER = 1e-5  # how far a user's plan may be from a whole number
WHOLE_LIMIT = 1e-9  # a limit of an integer variable that is this near a whole number is that number

# ---- Certificates. Of the terms that should cancel.

CERTIFICATE = 1e-9  # what may be left where a ray, a conflict or a reduced cost should give zero
SLIVER = 1e-8  # of a row's fuzzy range: the edge of a cut that a penalty cannot see into
CLEARANCE = 1e-9  # of a state's size: how far inside a box all solutions must lie, so that none is on its edge
APEX = 1e-8  # a sum of squares below this has lost the digits of its root's slope

# ---- Floating point. Of the terms that were added up.

EPSILON = 2.0**-52  # one operation
SHORT_SUM = 2 * EPSILON  # a square that is multiplied out
AT_A_JUMP = 1e-14  # the argument of a floor or of a comparison that is this near a jump lies on it
ROUNDING = 1e-13  # a long sum
ROUNDED_DATA = 1e-10  # of a unit diagonal: a negative eigenvalue that data with ten digits can leave

# ---- What solvers cannot tell from zero or from infinity. Absolute.

RESIDUE = 1e-15  # a coefficient this small is what rounding leaves of a zero
FAINT = 1e-5  # of its row's largest: a coefficient whose slope is too near to what a solver takes for none
VAST_VARIABLE, VAST_ROW = 1e15, 1e19  # solvers take 1e20 for infinity, and report an optimum on the way there
VAST_IN_A_CURVE = 1 / FEASIBLE  # a variable with no limit, in a non-convex term: its partner is within a tolerance of 0
WIDE_IN_A_PRODUCT = 1e3  # a limit of a variable times an entry, whose multiplier may be that large too


def agree(a: float, b: float, unit: float = 1.0, tolerance: float = EXACT) -> bool:
    """Whether two values are equal to the tolerance: relative, or absolute below `unit`."""
    return a == b or (math.isfinite(a - b) and abs(a - b) <= tolerance * max(abs(a), abs(b), unit))
