"""The message of an end that is not proven: what stopped it, and what would help."""

import math
from functools import cached_property

import numpy as np

from .._bounds.found import Found
from .._common.errors import listing
from .._ends.job import Job
from .._program.structure import Structure
from .._program.terms import Terms
from .._reader.analysis import Analysis
from .._results.end import GOOD_ENOUGH
from .._solvers.base import Kind

INTERRUPTED = "interrupted"
_MOST_NAMES = 5


class Advice:
    """For all the ends of one job. It looks at the model only when an end needs that."""

    def __init__(self, analysis: Analysis, job: Job) -> None:
        self._analysis, self._job = analysis, job

    def message(self, found: Found) -> str:
        if found.is_within(self._job.gap):
            return GOOD_ENOUGH
        if found.fault or found.message == INTERRUPTED:
            return found.fault or found.message
        remedies = self._remedies(found)
        return f"{found.message}; it may help to {', or to '.join(remedies)}" if remedies else found.message

    def _remedies(self, found: Found) -> list[str]:
        remedies = []
        if found.p is not None and self._limits:
            remedies.append(self._limits)
        if found.stopped:
            remedies.append("give a longer time_limit")
        if found.gap < 0.99:
            remedies.append(f"accept this bound with gap={_rounded_up(found.gap):g}")
        if self._may_lack_a_plan(found):
            remedies.append("give the fuzzy constraints a slack at a price, so that every scenario clearly has a plan")
        return remedies

    def _may_lack_a_plan(self, found: Found) -> bool:
        """A worst end's bound is a plan for each scenario, and none has been found."""
        if not (found.worst and found.sure and found.bound.value == math.inf) or self._job.skip:
            return False
        uses, is_open = self._job.monotony.program.uses, self._job.monotony.directions.open
        return bool(uses.row[is_open[uses.entry]].any()) and self._kind.convex and self._is_provable

    @cached_property
    def _kind(self) -> Kind:
        monotony = self._job.monotony
        return self._job.engine().kind(monotony.program.at(monotony.scenarios.middle))

    @cached_property
    def _is_provable(self) -> bool:
        """If the user's solver cannot prove this class, the message says so, and no change to the model would help."""
        return self._job.solver is None or self._job.engine().can_prove(self._kind)

    @cached_property
    def _limits(self) -> str:
        """The remedy that names the variables whose lack of limits keeps a global search from closing, if any do."""
        monotony = self._job.monotony
        terms = monotony.program.terms
        bent = terms[(terms.j >= 0) | terms.curved]
        if not (len(bent) or len(monotony.open)) or not self._is_provable:
            return ""
        if len(bent) and not self._kind.convex and (names := self._without_limits(bent)):
            return f"give finite limits to {names} in the non-convex terms"
        structure = Structure(monotony.program, monotony.directions.narrow(monotony.scenarios, worst=True))
        if names := self._without_limits(terms[structure.is_direct | structure.is_inner]):
            return f"give finite limits to {names} in the terms with open entries"
        return ""

    def _without_limits(self, terms: Terms) -> str:
        """The variables of these terms that neither their own limits nor the rows confine."""
        graph, variables = terms.graph, self._analysis.variables
        nodes = (graph.nodes[number] for number in graph.below(np.unique(terms.node[terms.curved]).tolist()))
        inner = np.array([node.data for node in nodes if node.op == "var"], int)
        columns = np.unique(np.concatenate((terms.i, terms.j, inner)))
        columns = columns[(columns >= 0) & (columns < len(variables))]
        if not len(columns):
            return ""
        low, high = self._job.monotony.plans
        columns = columns[np.isinf(low[columns]) | np.isinf(high[columns])]
        return listing([variables[k].name for k in columns[:_MOST_NAMES]], len(columns), _MOST_NAMES)


def _rounded_up(gap: float) -> float:
    """To two digits."""
    step = 10.0 ** (math.floor(math.log10(gap)) - 1)
    return (math.floor(gap / step) + 1) * step
