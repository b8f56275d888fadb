"""policy: plans that follow the scenario by a linear rule.

Conditions. The end is the worst. Near a known plan, the anchor, every row has finite slopes and stays within its
domain, for all the scenarios (`expansion.py`). The model may be of any class: integers keep their anchor's values.

Argument. A rule that gives every scenario a plan bounds the end by that rule's worst objective. The mean value
theorem, with interval slopes, puts a plane above each row and above the objective. One LP picks the rule whose planes
keep the rows within their limits and the objective lowest (`rules.py`).

Where scenarios with no plan are skipped, the rule need serve only those that meet the conditions of `conflicts.py`.
Links are conditions of the same kind.

The bound's error is of second order in the width of the scenarios, so it suits the small parts of a branching.

It is one LP, which can take too long on a model of thousands of variables. A looser bound then stands.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._program import intervals
from ..._program.terms import NOTHING
from ..._program.tolerances import INSIDE
from ..._solvers.clock import Clock
from ..._solvers.engine import Engine, interior_engine
from ..._solvers.outcome import Outcome
from ..conflicts import of_links
from ..proof import Claim, Method
from ..question import Question
from ..rules import Rules

_MOST_ANCHORS = 5
_TURNS, _TURNS_ON_A_PART = 8, 3
_LARGE_LP = 30_000  # coefficients


class Policy(Method):
    name = "policy"
    with_links = True

    def holds(self, question: Question) -> bool:
        """The conditions near each anchor are for `Expansion.around`, which refuses an anchor that fails them."""
        return question.worst

    def pays(self, question: Question) -> bool:
        return question.expansion.affordable(question.scenarios)

    def prove(self, question: Question, clock: Clock) -> Claim:
        """Take turns: a bound points to a scenario, whose plan is the next anchor."""
        trials, scenarios, leads = question.trials, question.scenarios, question.leads
        leads.near = scenarios.nearest(leads.near if question.depth or trials.found.p is None else trials.found.p)
        if not leads.anchors and (x := trials.attempt(leads.near, clock).x) is not None:
            leads.anchors = [x]
        if question.skip and not question.depth:
            _try(question, question.monotony.directions.narrow(scenarios, worst=True).middle, clock)
        bound = math.inf
        for _ in range(_TURNS_ON_A_PART if question.depth else _TURNS):
            rule = _best_rule(question, clock)
            if rule is None:
                leads.near, leads.anchors = scenarios.middle, []
                break
            gap_before = min(bound, question.bound) - trials.found.value
            bound, leads.influence[:] = min(bound, rule.bound), rule.influence
            if trials.settles(bound) or not _follow(rule, question, gap_before, clock) or trials.settles(bound):
                break
        if not (question.whole.structure.easy or trials.settles(bound)):
            _look_across_a_jump(question, clock)
        return Claim(bound)


class _Rule(NamedTuple):
    bound: float  # inf if no rule keeps the rows
    scenario: np.ndarray  # where the bound is reached, or where the rows are breached most
    influence: np.ndarray  # of each entry's width on the bound
    anchors: list[np.ndarray]  # those that the rule uses
    radius: float  # the one to try next
    cramped: bool  # whether a larger radius would have helped


def _follow(rule: _Rule, question: Question, gap_before: float, clock: Clock) -> bool:
    """Solve the rule's scenario and update the leads. Returns whether another turn promises a better rule."""
    trials, leads, expansion = question.trials, question.leads, question.expansion
    x, new_condition = _try(question, rule.scenario, clock)
    others = [y for y in rule.anchors if x is None or not expansion.alike(x, y, leads.radius)]
    is_new = x is not None and len(others) == len(rule.anchors)
    much_smaller = rule.radius < leads.radius / 3
    leads.near, leads.radius = rule.scenario, rule.radius
    leads.anchors = ([] if x is None else [x]) + others[: _MOST_ANCHORS - 1]
    closing_in = expansion.bent.any() and much_smaller and rule.bound - trials.found.value < gap_before / 4
    return bool(is_new or new_condition or closing_in or (rule.cramped and rule.bound == math.inf))


def _try(question: Question, p: np.ndarray, clock: Clock) -> tuple[np.ndarray | None, bool]:
    """(the scenario's plan, whether its lack of one has given a new condition)."""
    outcome = question.trials.attempt(p, clock)
    return outcome.x, question.skip and question.conflicts.learn(p, outcome)


def _look_across_a_jump(question: Question, clock: Clock) -> None:
    """At a jump the bound points to the side on which a better plan still holds, so try the opposite corner."""
    trials, scenarios, near = question.trials, question.scenarios, question.leads.near
    if trials.attempt(near, clock).value < trials.found.value:
        trials.attempt(scenarios.corner(high=near <= scenarios.middle), clock)


@intervals.quiet
def _best_rule(question: Question, clock: Clock) -> _Rule | None:
    """Expand about the corner that is nearest to the most promising scenario, where the bound is then sharpest."""
    expansion, scenarios, leads = question.expansion, question.scenarios, question.leads
    high = leads.near > scenarios.middle
    corner, far = scenarios.corner(high), scenarios.corner(~high)
    arounds = [around for x in leads.anchors if (around := expansion.around(x, scenarios, corner, leads.radius))]
    if not arounds:
        return None
    conditions = [*(question.conflicts.conditions if question.skip else []), *of_links(scenarios, leads.near)]
    planes = [np.append(each.excess(corner), (each.slope * (far - corner))[corner != far]) for each in conditions]
    rules = Rules(expansion, far - corner, arounds, np.array(planes))
    outcome, keeps_the_rows = _solve(rules, len(arounds) > 1, question.trials.helper, clock.strict())
    if outcome.x is None or outcome.weights is None:
        return None

    # The bound is now known. The rest only reads from the LP where to look next.
    weights, way = np.abs(outcome.weights), np.zeros(len(corner))
    way[corner != far] = rules.worst_way(weights, keeps_the_rows)
    used = np.array([around.x for around in arounds])[outcome.x[rules.shares] > 1e-9]
    reach, program = rules.reach(outcome.x), expansion.program
    visited = np.maximum(used.min(axis=0) - reach, program.low), np.minimum(used.max(axis=0) + reach, program.high)
    steepest = np.minimum(intervals.magnitude(program.uses.slopes.ranges(visited, scenarios.hull))[1], 1e30)
    influence = np.bincount(program.uses.entry, rules.pressure(weights)[program.uses.row] * steepest, len(corner))
    needed = float((reach / expansion.size(np.abs(used).min(axis=0)))[expansion.bent].max(initial=0))
    cramped = rules.is_cramped(weights)
    return _Rule(
        bound=outcome.value if keeps_the_rows else math.inf,
        scenario=np.where(way == 1, far, corner + way * (far - corner)),
        influence=influence * scenarios.width,
        anchors=list(used),
        radius=min(3 * leads.radius, 1e3) if cramped else max(min(1.2 * needed, leads.radius), leads.radius / 4, 1e-7),
        cramped=cramped,
    )


def _solve(rules: Rules, several_anchors: bool, engine: Engine, clock: Clock) -> tuple[Outcome, bool]:
    """(the LP's outcome, whether its rule keeps every row). A rule that breaches rows still shows where it fails."""
    problem = rules.builder.program().at(NOTHING)
    engine = interior_engine() if problem.pattern.size > _LARGE_LP else engine
    outcome = engine.solve(problem, clock)
    if not outcome.proven or outcome.x is None:
        return outcome, False
    if outcome.x[rules.breach] <= INSIDE:
        return outcome, True
    if several_anchors:  # the penalty may be too low to make the LP give up an anchor that is cheap but breaches
        high = problem.high.copy()
        high[rules.breach] = 0.0
        strict = engine.solve(replace(problem, high=high), clock)
        if strict.status == "optimal" and strict.weights is not None:
            return strict, True
    return outcome, False
