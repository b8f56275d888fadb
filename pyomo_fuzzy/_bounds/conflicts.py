"""Linear conditions that every scenario with a plan meets, such as that supply covers demand.

Weigh each row, by a positive number against its upper limit or by a negative one against its lower limit. Every plan
then has ``sum(weight * (row - limit)) <= 0``. That stays true if all its terms with variables are put at their least.
Any weights will do, and those that show why one scenario has no plan give a condition that this scenario breaks.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._program.intervals import Box, quiet
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.tolerances import CERTIFICATE
from .._solvers.outcome import Outcome

_MOST_KEPT = 6
_MOST_LINKS = 30


class Condition(NamedTuple):
    """``constant + slope @ p <= 0``"""

    constant: float
    slope: np.ndarray

    def excess(self, p: np.ndarray) -> float:
        return self.constant + float(self.slope @ p)


@quiet
def of_links(scenarios: Scenarios, near: np.ndarray) -> list[Condition]:
    """Conditions that the links imply. A deviation is never less than the line that it follows on either side.

    An entry with room on both sides of its core takes the side of `near`, or else all such entries take the same.
    """
    if (links := scenarios.links) is None:
        return []
    k, (down, up), conditions = links.entry, links.room, []
    rises, falls = (scenarios.high > links.core[1])[k], (scenarios.low < links.core[0])[k]
    for choice in (near[k] >= links.core[1][k], True, False) if (rises & falls & links.in_budget).any() else (True,):
        is_up = rises & (choice | ~falls)
        slope = np.where(links.in_budget, np.where(is_up, 1 / up, np.where(falls, -1 / down, 0.0)), links.weight)
        start = links.total(slope * links.in_budget * np.where(is_up, links.core[1][k], links.core[0][k]))
        for link in range(min(len(links), _MOST_LINKS)):
            plane = np.bincount(k, slope * (links.link == link), len(near))
            size = np.abs(plane) @ scenarios.width
            for sign, limit in ((1.0, links.high[link]), (-1.0, links.low[link])):
                if np.isfinite(limit) and size:
                    conditions.append(Condition(-sign * (limit + start[link]) / size, sign * plane / size))
    return list({(each.constant, each.slope.tobytes()): each for each in conditions}.values())


class Conflicts:
    """`plans` are limits that every plan of these scenarios keeps."""

    def __init__(self, program: Program, scenarios: Scenarios, plans: Box) -> None:
        self._program, self._scenarios, self._plans = program, scenarios, plans
        self.conditions: list[Condition] = []

    def learn(self, p: np.ndarray, outcome: Outcome) -> bool:
        """From the solve of one scenario. Returns whether that gave a new condition."""
        if outcome.status != "infeasible" or outcome.weights is None:
            return False
        new = self._condition(outcome.weights)
        if not 0 < new.excess(p) < np.inf or not (size := np.abs(new.slope) @ self._scenarios.width):
            return False
        new = Condition(new.constant / size, new.slope / size)
        if any(np.allclose(new.slope, old.slope, atol=0) and old.excess(p) > 0 for old in self.conditions):
            return False
        self.conditions = [new, *self.conditions[: _MOST_KEPT - 1]]
        return True

    @quiet
    def _condition(self, weights: np.ndarray) -> Condition:
        program, count = self._program, len(self._scenarios.low)
        limit = np.where(weights > 0, program.row_high, program.row_low)
        weights = np.where(np.isfinite(limit), weights, 0.0)  # the objective has no limit
        terms = replace(program.terms, weight=program.terms.weight * weights[program.terms.row])
        terms = terms[terms.weight != 0]
        of_entries = (terms.entry >= 0) & (terms.i < 0)
        slope = np.bincount(terms.entry[of_entries], terms.weight[of_entries], count)
        # What rounding leaves of a slope that cancels must not meet an infinite limit.
        plain = (terms.i >= 0) & (terms.j < 0) & (terms.entry < 0) & (terms.node < 0)
        net, gross = (
            np.bincount(terms.i[plain], w[plain], program.n_columns) for w in (terms.weight, abs(terms.weight))
        )
        cancels = np.append(np.abs(net) <= CERTIFICATE * gross, False)[terms.i]
        rest = terms[~of_entries & ~(plain & cancels)]
        least = rest.sums(np.zeros(len(rest), int), 1).ranges(self._plans, self._scenarios.hull)[0][0]
        return Condition(float(least - weights[weights != 0] @ limit[weights != 0]), slope)
