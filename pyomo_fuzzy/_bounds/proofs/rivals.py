"""rivals: a plan is optimal somewhere unless a known plan beats it there.

Conditions. The end is that of a range. The model is linear, and may have integers and SOS constraints.

Argument. A *rival* is a plan that is affine in the entries, with its integers held. In each scenario an optimal plan is
no worse than a rival, or else that rival breaks a row or a limit. So the least value of the quantity over the pairs
that meet this for every rival is a bound. If the pair that reaches it is not optimal, its scenario's optimal plan
becomes a rival, which follows the entries as its basis does.

To break a row is to breach it by 2e-7 of one unit of a variable, as a solver cannot tell less from nothing. Where the
end lies at such an edge it is only approached, and the value comes from a scenario that is clear of it.
"""

import math
from dataclasses import replace

import numpy as np

from ..._program.builder import Builder
from ..._program.conditions import Conditions
from ..._program.envelope import enveloped, is_exact
from ..._program.followers import added_up, substituted
from ..._program.joint import Joint
from ..._program.program import Program
from ..._program.scenarios import Scenarios
from ..._program.structure import Structure
from ..._program.terms import NOTHING, Terms
from ..._program.tolerances import BROKEN, INSIDE, TIE
from ..._solvers.clock import Clock
from ..._solvers.outcome import Outcome
from ..optima.facts import Facts
from ..optima.optima import AmongOptima
from ..proof import Claim
from ..question import Question
from ..range_method import RangeMethod

_CLEAR = (1e-2, 1e-4, 2e-5)  # the breaches at which a scenario is sought for the value
_ZOOM = 2.0**10  # of the rows that a solver must hold more closely than it usually does
_MOST_NUMBERS = 4_000_000  # rows times variables: a rival's slopes come from a dense solve


class Rivals(RangeMethod):
    name = "rivals"
    resumes = True

    def holds(self, question: Question) -> bool:
        return self.parts(question)[0].optima.program.is_linear

    def pays(self, question: Question) -> bool:
        """In an LP it serves where the conditions have no limits."""
        (solved, facts), by_conditions = (
            self.parts(question),
            (each for each in self.others if each.name == "conditions"),
        )
        program = solved.optima.program
        is_needed = facts.face is None and not any(each.has_bounded for each in by_conditions)
        return is_needed and program.n_rows * program.n_columns <= _MOST_NUMBERS

    def prove(self, question: Question, clock: Clock) -> Claim:
        rivals, known = self.parts(question)[1].rivals, -1
        while known < len(rivals):
            floor, stopped = self._alternate(question, BROKEN, clock)
            known = len(rivals)
            for margin in _CLEAR:
                if not (question.settled or stopped):
                    stopped = self._alternate(question, margin, clock)[1]
        doubt = "the optimal plans jump here, or a rival's rule could not be found, so the end is only approached"
        return Claim(floor, stopped, "" if stopped else doubt)

    def _alternate(self, question: Question, margin: float, clock: Clock) -> tuple[float, bool]:
        """(the last floor, whether more time could help)."""
        (solved, facts), trials, floor = self.parts(question), question.trials, -math.inf
        while clock.left() and not question.settled:
            master = _master(solved, facts, margin)
            joint = Joint(Structure(master, question.scenarios), (master.low, master.high), linearise=False)
            problem = enveloped(joint.problem).program().at(NOTHING) if is_exact(joint.problem) else joint.problem
            outcome = trials.helper.solve(problem, clock)
            if margin == BROKEN:
                self.report(question, floor := max(floor, outcome.floor))
            if outcome.x is None or question.settled:
                return floor, outcome.stopped
            p = question.scenarios.nearest(joint.scenario(outcome.x))
            trials.attempt(p, clock, mend=False)
            if not _add_rival(solved, facts, p, outcome, clock):
                return floor, outcome.stopped or not clock.left()
        return floor, not question.settled


def _add_rival(solved: AmongOptima, facts: Facts, p: np.ndarray, proposed: Outcome, clock: Clock) -> bool:
    """Returns whether the proposed plan is beaten in its scenario by a new one."""
    assert proposed.x is not None
    program, best = solved.optima.program, solved.optima.optimum(p, facts.scenarios, clock).x
    problem = program.at(p)
    if best is None:
        return False
    (value, size), least = (each[0] for each in problem.rows(proposed.x[: len(best)])), problem.rows(best)[0][0]
    if value <= least + TIE * size:
        return False
    rival = _following(program, facts.scenarios, p, best)
    alike = (old for old in facts.rivals if np.array_equal((old.row, old.entry), (rival.row, rival.entry)))
    if any(np.allclose(old.weight, rival.weight, rtol=INSIDE, atol=INSIDE) for old in alike):
        return False
    facts.rivals.append(rival)
    return True


def _following(program: Program, scenarios: Scenarios, p: np.ndarray, x: np.ndarray) -> Terms:
    """The plan as terms of the entries, such that its tight rows stay so. Any slopes would keep the bound true."""
    problem, uses, graph = program.at(p), program.uses, program.terms.graph
    value = problem.rows(x)[0]
    tight = np.flatnonzero(np.minimum(problem.row_high - value, value - problem.row_low) <= problem.room(x, INSIDE))
    states = np.flatnonzero(~program.integer & (x > problem.low) & (x < problem.high) & ((x != 0) | (not program.sos)))
    in_entries = np.zeros((program.n_rows, len(p)))
    np.add.at(in_entries, (uses.row, uses.entry), np.nan_to_num(uses.slopes.values(x, p), posinf=0, neginf=0))
    entries = np.flatnonzero(scenarios.open & in_entries[tight].any(axis=0))
    slopes = np.zeros((len(states), len(entries)))
    if slopes.size:
        matrix = problem.matrix()[tight - 1][:, states].toarray()
        slopes = -np.linalg.lstsq(matrix, in_entries[np.ix_(tight, entries)])[0]
        slopes[np.abs(slopes) <= INSIDE * np.abs(slopes).max()] = 0.0
    constant, (state, entry) = x.copy(), np.nonzero(slopes)
    constant[states] -= slopes @ p[entries]
    moves = Terms.of(graph, states[state], slopes[state, entry], entry=entries[entry])
    return Terms.join([Terms.of(graph, np.arange(len(x)), constant), moves])


def _master(solved: AmongOptima, facts: Facts, margin: float) -> Program:
    program, hull = solved.optima.program, facts.scenarios.hull
    builder, objective = facts.builder(program), program.terms.of_row(0, 0)
    builder.extend(solved.objective)
    if _has_fuzzy_rates(program, facts.scenarios):
        _add_conditions(builder, solved.optima.conditions)
    most = min(facts.cutoff, float(objective.sums(objective.row, 1).ranges(facts.limits, hull)[1][0]))
    for rival in list(facts.rivals):
        _add_cut(builder, program, rival, most, margin, facts.scenarios)
    return builder.program()


def _has_fuzzy_rates(program: Program, scenarios: Scenarios) -> bool:
    """Whether open entries multiply continuous variables in the objective, and nowhere else."""
    structure = Structure(program, scenarios)
    terms = Terms.join([structure.direct, structure.inner])
    rows = terms.row[np.append(~program.integer, False)[terms.i]]
    return len(rows) > 0 and not rows.any() and not program.sos


def _add_conditions(builder: Builder, conditions: Conditions) -> None:
    """With its integers held, an optimal plan is that of an LP. These are linear where the rivals' rows are not."""
    program, size = conditions.program, len(builder.low)
    builder.columns(program.n_columns - size, program.low[size:], program.high[size:])
    rows = np.append(0, builder.rows(program.n_rows - 1, program.row_low[1:], program.row_high[1:]))
    builder.extend(replace(program.terms, row=rows[program.terms.row]))
    builder.sos.extend(conditions.sets())


def _add_cut(
    builder: Builder, program: Program, rival: Terms, most: float, margin: float, scenarios: Scenarios
) -> None:
    """Either the objective, which is at most `most`, is no worse than the rival's, or the rival breaches a limit."""
    count, hull = program.n_rows + program.n_columns, scenarios.hull
    rows = substituted(program.terms, rival, np.arange(program.n_columns))
    outputs = added_up(Terms.join([rows, replace(rival, row=program.n_rows + rival.row)]))
    low, high = outputs.sums(outputs.row, count).ranges((NOTHING, NOTHING), hull)
    unit = np.append(program.at(scenarios.middle).row_scale, np.ones(program.n_columns))
    sides = []  # (outputs that the rival may breach, the sign of that side, its limits, the least that they can be)
    for sign, limit, far, near in (
        (1.0, np.append(program.row_high, program.high), high, low),
        (-1.0, np.append(program.row_low, program.low), low, high),
    ):
        at = np.flatnonzero(sign * (far - limit) >= margin * unit)
        sides.append((at, sign, sign * limit[at] + margin * unit[at], sign * near[at]))
    big_m, has_escape = most - low[0], any(len(at) for at, *_ in sides)
    if has_escape and not math.isfinite(big_m + sum(least.sum() for *_, least in sides)):
        return
    (no_worse,) = builder.rows(1, high=0.0)
    builder.extend(program.terms.of_row(0, no_worse))
    builder.extend(outputs.of_row(0, 0).with_objective_turned().of_row(0, no_worse))
    for at, sign, breach, least in sides:
        breached, new = builder.columns(len(at), 0.0, 1.0, True), np.full(count, -1)
        builder.add(no_worse, -max(big_m, 0.0), breached)
        new[at] = builder.rows(len(at), low=_ZOOM * least)
        builder.extend(
            replace(outputs, row=new[outputs.row], weight=sign * _ZOOM * outputs.weight)[new[outputs.row] >= 0]
        )
        builder.add(new[at], -_ZOOM * (breach - least), breached)
