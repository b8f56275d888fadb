"""states: the controls are held, and the states follow the scenario.

Conditions. The end is the worst. With the controls of a known plan held, the rows that are kept at their limits have
one solution for the states in every scenario (`following.py`). That solution meets the other rows and the states' own
limits in every scenario (`summit.py`). The model may be of any class: integers are controls.

Argument. Every scenario then has a plan, so no optimum is above the highest objective of those plans. Links are
left aside, which only adds scenarios.

If the known plan is the optimum of the worst scenario, and its objective is highest there too, the bound is the end.
If it breaches a row in some scenario, a plan is sought that stays back from that row by as much, and tried in turn.
"""

import math
from dataclasses import replace

import numpy as np

from ..._program.problem import Problem
from ..._program.tolerances import FEASIBLE, INSIDE, SETTLED, agree
from ..._solvers.clock import Clock
from ..controls import choices
from ..following import Enclosure, Following
from ..proof import Claim, Method
from ..question import Question
from ..summit import Climb, Summit

_MOST_SIZE = 600  # rows, variables or open entries: the matrices are dense
_RETREATS = 4
_FURTHER = 1.1  # times a breach: how far back the next plan stays
_STEPS_FOR_A_ROW, _STEPS_FOR_THE_OBJECTIVE = 8, 40


class States(Method):
    name = "states"
    with_links = True
    _misses = 0  # parts in a row whose bound it has not lowered

    def holds(self, question: Question) -> bool:
        """The conditions on each plan are for `Following.enclose` and `_breaches`, which refuse one that fails them."""
        return question.worst

    def pays(self, question: Question) -> bool:
        """Over linear rows a policy is exact. On parts it goes on while it helps, or while there is no bound."""
        program = question.trials.program
        if not (program.pattern.q_row.any() or len(program.pattern.curves)) or question.whole.structure.easy:
            return False
        small = max(program.n_rows, program.n_columns, question.scenarios.n_open) <= _MOST_SIZE
        return small and (not question.depth or self._misses < (12 if question.bound == math.inf else 3))

    def share(self, question: Question) -> float:
        return 0.5

    def prove(self, question: Question, clock: Clock) -> Claim:
        trials, scenarios, before = question.trials, question.scenarios, question.bound
        p, x = trials.found.p, trials.found.x
        if p is None or x is None or not np.array_equal(p, scenarios.nearest(p)):
            p = scenarios.nearest(question.leads.near if p is None else p)
            x = trials.attempt(p, clock.share(0.4)).x
        best = None if x is None else self._best_summit(question, p, x, clock)
        bound = math.inf if best is None else best.bound
        self._misses = 0 if bound < before else self._misses + 1
        if best is not None and not trials.settles(bound) and clock.left():
            trials.attempt(best.p, clock)
        return Claim(bound)

    def _best_summit(self, question: Question, p: np.ndarray, x: np.ndarray, clock: Clock) -> Summit | None:
        """Of the objective, over the choices of controls. A choice that breaches a row waits for its next plan."""
        trials, best = question.trials, None
        problem = trials.program.at(p)
        x = _onto_limits(problem, x, question, clock)
        waiting = [(problem, x, *choice) for choice in choices(problem, x)]
        for turn in range(1 + _RETREATS):
            trying, waiting = waiting, []
            for problem, start, kept, states in trying:
                if not clock.left() or (best is not None and trials.settles(best.bound)):
                    return best
                plan = trials.helper.plan_near(problem, start, clock) if turn else start
                # A plan's own objective is the least that its summit can be.
                if plan is None or problem.rows(plan)[0][0] >= question.bound:
                    continue
                following = Following(trials.program, plan, p, kept, states)
                if (whole := following.enclose(question.scenarios.without_links, clock)) is None:
                    continue
                breaches = _breaches(following, whole, problem.room(plan, INSIDE), clock)
                if breaches.any():
                    waiting.append((_stayed_back(problem, following, breaches), plan, kept, states))
                    continue
                summit = _highest_objective(following, whole, question, clock)
                self.report(question, summit.bound)
                best = summit if best is None or summit.bound < best.bound else best
        return best


def _onto_limits(problem: Problem, x: np.ndarray, question: Question, clock: Clock) -> np.ndarray:
    """The plan with what is nearly at a limit put there. A flow of 1e-9 would let entries into an idle unit's rows."""
    near = np.where(problem.integer, 0.0, FEASIBLE * (1 + np.abs(x)))
    moved = np.where(x - problem.low <= near, problem.low, np.where(problem.high - x <= near, problem.high, x))
    held = (moved == problem.low) | (moved == problem.high)
    narrow = replace(problem, low=np.where(held, moved, problem.low), high=np.where(held, moved, problem.high))
    mended = question.trials.helper.mended(narrow, moved, clock)
    return x if mended is None else mended


def _breaches(following: Following, whole: Enclosure, room: np.ndarray, clock: Clock) -> np.ndarray:
    """[lower or upper side, output]: by how much it may pass its limit, or 0 where it is shown not to."""
    program, states = following.program, following.states
    limits = np.array(
        [-np.append(program.row_low, program.low[states]), np.append(program.row_high, program.high[states])]
    )
    limits[:, following.kept] = np.inf
    room = np.append(room, INSIDE * (1 + np.abs(whole.centre[states])))
    breaches = np.zeros(limits.shape)
    for side, output in np.argwhere(np.isfinite(limits)).tolist():
        climb, limit = Climb(following, whole, output, 1.0 if side else -1.0), limits[side, output]
        for _ in range(_STEPS_FOR_A_ROW):
            bound, value, _p = climb.summit
            # A breach that is known to within a fifth is known well enough to stay back from.
            if bound <= limit + room[output] or bound - value < (value - limit) / 5 or not climb.step(clock):
                break
        if not climb.summit.bound <= limit + room[output]:
            breaches[side, output] = climb.summit.bound - limit
    return breaches


def _stayed_back(problem: Problem, following: Following, breaches: np.ndarray) -> Problem:
    """The problem whose limits lie further in than the last plan, by its breaches and a little more."""
    states, count, x = following.states, len(problem.row_low), following.anchor
    value, (below, above) = np.append(problem.rows(x)[0], x[states]), breaches
    least = np.where(below > 0, value + _FURTHER * below, -np.inf)
    most = np.where(above > 0, value - _FURTHER * above, np.inf)
    low, high = problem.low.copy(), problem.high.copy()
    low[states], high[states] = np.maximum(low[states], least[count:]), np.minimum(high[states], most[count:])
    row_low, row_high = np.maximum(problem.row_low, least[:count]), np.minimum(problem.row_high, most[:count])
    return replace(problem, low=low, high=high, row_low=row_low, row_high=row_high)


def _highest_objective(following: Following, whole: Enclosure, question: Question, clock: Clock) -> Summit:
    """Climb until the summit is known, or known to be of no use."""
    climb, trials = Climb(following, whole, 0, 1.0), question.trials
    for _ in range(_STEPS_FOR_THE_OBJECTIVE):
        bound, value, _p = climb.summit
        known = trials.settles(bound) or agree(bound, value, trials.found.unit, SETTLED / 4)
        if known or value >= question.bound or not climb.step(clock):
            break
    return climb.summit
