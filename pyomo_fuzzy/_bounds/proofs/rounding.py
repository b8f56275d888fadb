"""rounding: a relaxed plan that leaves room to be rounded.

Conditions. The end is the worst. The model is linear, with integers and no SOS constraints.

Argument. Take some of the integers, and as many *steps*, whose entries on those integers span exactly the whole
numbers (`lattice.py`). Whatever their relaxed values, a part from 0 to below 1 of each step makes them all whole. A
step may also move continuous variables, so that it keeps the equalities. Now tighten every limit by the most that
such parts can press on it in any scenario, and add the most that they can cost (`steps.py`). Each plan of that program
can be rounded to a plan of the model that costs no more. So a bound on its worst end is one on the model's, and the
other proofs find it.

To buy one pallet more in one week, and one less in the next, is a shorter step than either alone.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..._solvers.clock import Clock
from ..lattice import Prices, shortened, single_steps
from ..proof import Claim, Method
from ..question import Question
from ..remainders import try_great_remainders
from ..robust_method import counts
from ..steps import Outputs

_MOST_NUMBERS = 5_000_000  # integers times outputs: steps are dense
_MOST_SINGLES = 6


class Rounding(Method):
    name = "rounding"
    with_links = True
    brief = False

    def holds(self, question: Question) -> bool:
        program = question.program
        return question.worst and program.is_linear and bool(program.integer.any()) and not program.sos

    def pays(self, question: Question) -> bool:
        """A step of a binary is its whole range, so it is worth taking only if there is no other bound."""
        program = question.program
        small = program.integer.sum() * (program.n_rows + program.n_columns) <= _MOST_NUMBERS
        return not question.depth and bool(small and (counts(question).any() or question.bound == math.inf))

    def share(self, question: Question) -> float:
        return 0.7

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, program, scenarios = question.trials, question.program, question.scenarios
        p = scenarios.middle if trials.found.p is None else scenarios.nearest(trials.found.p)
        relaxed = trials.helper.solve(program.at(p).continuous(), clock)
        if relaxed.x is None or relaxed.weights is None:
            return Claim(math.inf)
        outputs, bound = Outputs(program, scenarios), math.inf
        prices = Prices(outputs, p, relaxed)
        singles = single_steps(outputs, prices, np.flatnonzero(program.integer), clock.share(0.3).strict())
        by_cost = sorted(singles, key=lambda k: prices.of(outputs.middle @ singles[k]))
        for columns in _choices(question, by_cost):
            if question.settled or not clock.left():
                break
            steps = shortened(outputs, prices, np.array([singles[k] for k in columns]), clock.share(0.25))
            roomy = outputs.with_room_for(steps, np.isin(np.arange(program.n_columns), columns))
            if (roomy.low > roomy.high).any() or (roomy.row_low > roomy.row_high).any():
                continue
            search = self.pose(roomy, scenarios, clock, True, restricts=trials)
            search.advance(clock.share(0.6), p)
            if search.found.bound.value < question.bound:
                bound = search.found.bound.value
                self.report(question, bound)
            if len(columns) == len(by_cost) and math.isfinite(search.found.value) and not question.settled:
                try_great_remainders(question, outputs, prices.pressing, steps, clock.share(0.6))
        return Claim(bound)


def _choices(question: Question, by_cost: list[int]) -> Iterator[list[int]]:
    """Which integers to round. The others are left to the proofs that hold them."""
    is_count = counts(question)
    many = [k for k in by_cost if is_count[k]]
    if many:
        yield many
    if len(by_cost) > len(many) and question.bound == math.inf:
        yield by_cost
    program = question.program
    has_range = (np.isfinite(program.row_high - program.row_low) & (program.row_low < program.row_high)).any()
    if len(many) > 1 and (has_range or question.bound == math.inf):  # a narrow range has room for few steps
        yield from ([k] for k in many[:_MOST_SINGLES])
