"""What a fixed plan is worth, and how surely it meets each constraint."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from .._bounds.found import NO_BOUND, Bound, Found
from .._common.errors import FuzzyError
from .._numbers.linear import PiecewiseLinear, from_corners
from .._program.intervals import quiet
from .._program.jumps import changes, nodes_under
from .._program.problem import Problem
from .._program.scenarios import Scenarios
from .._program.tape import Tape
from .._program.terms import NOTHING
from .._program.tolerances import FEASIBLE, INTEGER, OF_FUZZY_RANGE, UNPRICED
from .._reader.analysis import Analysis
from .._reader.reader import Source
from .._results.evaluation import Check, Evaluation
from .._solvers.clock import Clock
from .extremes import Extremes
from .split import Split

_HALVINGS = 22
_MOST_JUMPS = 60  # of the objective's cut. With more, it is sampled as a curve is
_CURVE_LEVELS = [step / 40 for step in range(41)]


def ranked(
    sources: list[Source],
    possibility: np.ndarray,
    necessity: np.ndarray,
    broken: list[str],
    first: np.ndarray | None = None,
) -> tuple[Check, ...]:
    """One check for each constraint, from the degrees of its rows: worst first, and then those of the rows `first`."""
    checks: dict[str, Check] = {}
    order = range(1, len(sources)) if first is None else np.argsort(~first[1:], kind="stable") + 1
    rows = list(zip(possibility.tolist(), necessity.tolist(), strict=True))
    for source, degrees in ((sources[row], rows[row]) for row in order):
        name = source.component.name if source.kind in ("constraint", "disjunction") else str(source)
        checks[name] = Check(name, *map(min, degrees, checks[name][1:])) if name in checks else Check(name, *degrees)
    checks |= {name: Check(name, 0.0, 0.0) for name in broken}
    return tuple(sorted(checks.values(), key=lambda check: (check.necessity, check.possibility)))


class Judge:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._split = analysis, Split(analysis.program, analysis.fuzzy, False, analysis.links)
        self._shapes = analysis.shapes.take(self._split.entry)

    def evaluate(self, x: np.ndarray, clock: Clock) -> Evaluation:
        possibility, necessity, broken, proven = self.degrees(x, clock)
        extremes = self._extremes(self._rounded(x), clock)
        objective = self._objective(extremes)
        checks = ranked(self._analysis.sources, possibility, necessity, broken)
        return Evaluation(objective, checks, proven and extremes.proven)

    def degrees(self, x: np.ndarray, clock: Clock) -> tuple[np.ndarray, np.ndarray, list[str], bool]:
        """(the possibility and the necessity of each row, the crisp parts that are broken, whether that is proven)."""
        extremes = self._extremes(x := self._rounded(x), clock)
        return *self._degrees(extremes, x), self._broken(x), extremes.proven

    def worst(self, x: np.ndarray, level: float, clock: Clock) -> Found:
        """The scenario of a cut in which the objective is worst. Entries that it does not use are at their peaks."""
        split, extremes, cut = self._split, self._extremes(x := self._rounded(x), clock), self._objective_cut(level)
        own, p = extremes.scenario(cut, np.ones(split.program.n_rows)), self._analysis.shapes.peaks()
        p[split.entry[split.row == 0]] = own[split.row == 0]
        value, proof = float(extremes.values(own)[0]), "joint" if extremes.searched else "monotone"
        bound = Bound(value, proof) if extremes.proven else NO_BOUND[True]
        return Found(True, value, bound, p, sure=True, message="" if extremes.proven else "time ran out")

    def _rounded(self, x: np.ndarray) -> np.ndarray:
        """An integer that a solver left 1e-7 off would move a row with a big-M by whole units."""
        return np.where(self._split.program.integer & (np.abs(x - np.round(x)) <= INTEGER), np.round(x), x)

    def _extremes(self, x: np.ndarray, clock: Clock) -> Extremes:
        return Extremes(self._split.program, x, Scenarios(*self._shapes.cut(0.0)), clock)

    def _objective_cut(self, level: float) -> Scenarios:
        """The entries of the other rows are at their peaks."""
        own, peaks = self._split.row == 0, self._shapes.peaks()
        low, high = (np.where(own, end, peaks) for end in self._shapes.cut(level))
        return self._split.scenarios((low, high))

    @cached_property
    @quiet
    def _sizes(self) -> Problem:
        """Each coefficient at its largest, since a row whose coefficients vanish at the peaks has no size there."""
        scenarios = self._shapes.peaks(), *self._shapes.cut(0.0)
        problems = [self._split.program.at(p) for p in scenarios]
        linear = np.abs([each.linear for each in problems]).max(axis=0)
        quadratic = np.abs([each.quadratic for each in problems]).max(axis=0)
        return replace(problems[0], linear=linear, quadratic=quadratic)

    def _scenarios(self, levels: np.ndarray) -> Scenarios:
        """Each row's entries at that row's own level."""
        return self._split.scenarios(self._shapes.cut(np.append(levels, 1.0)[self._split.row]))

    def _objective(self, extremes: Extremes) -> PiecewiseLinear:
        program, worth = self._split.program, self._analysis.worth
        own, links, cut = self._split.row == 0, self._split.links, self._objective_cut
        # The ends are straight under budgets of straight numbers, but a coupling can bend them.
        bending = links is not None and own[links.entry[~links.in_budget | (not self._shapes.are_straight)]].any()
        levels = _CURVE_LEVELS if bending or program.terms.nested[program.terms.row == 0].any() else [0.0, 1.0]
        levels = sorted({*levels, *self._shapes.knots(np.flatnonzero(own), _CURVE_LEVELS)})
        if len(jumps := nodes_under(program.terms[program.terms.row == 0])):  # a straight line would bridge them
            tape = Tape(program.terms.graph, jumps)
            breaks = (
                changes(lambda level: np.array(tape.ranges((NOTHING, NOTHING), cut(level).hull)), _MOST_JUMPS) or []
            )
            levels = sorted({*levels, *(level for pair in breaks for level in pair)})
        cuts = np.sort(worth * np.array([[end[0] for end in extremes.cut(cut(level))] for level in levels]), axis=1)
        if not np.isfinite(cuts).all():
            raise FuzzyError(
                f"The {self._analysis.sources[0]} has no value at this plan. Keep its logs and divisors positive."
            )
        lower, upper = np.minimum.accumulate(cuts[::-1, 0])[::-1], np.maximum.accumulate(cuts[::-1, 1])[::-1]
        return from_corners(*lower, *upper[::-1]) if len(levels) == 2 else PiecewiseLinear(levels, lower, upper)

    @quiet
    def _degrees(self, extremes: Extremes, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A solver's tolerance counts at levels 0 and 1 only, so that it does not shift the levels between.

        Far from zero that tolerance can be wider than all that the entries do to a row, so their range caps it.
        """
        program, size = self._split.program, self._split.program.n_rows
        least, most = extremes.cut(self._scenarios(np.zeros(size)))
        unavoidable = self._sizes.room(x, 0.0) + FEASIBLE * self._sizes.row_scale
        cap = np.where(most > least, OF_FUZZY_RANGE * (most - least) + unavoidable, np.inf)
        slack = np.fmin(self._sizes.room(x), cap)
        hair = np.fmin(self._sizes.room(x, UNPRICED), cap * UNPRICED / FEASIBLE)

        def breach(levels: np.ndarray, surely: bool) -> np.ndarray:
            low, high = extremes.cut(self._scenarios(levels if not surely else 1 - levels))[:: -1 if surely else 1]
            return np.maximum(low - program.row_high, program.row_low - high)

        def degree(surely: bool) -> np.ndarray:
            full = breach(np.ones(size), surely) <= slack
            low, high = np.zeros(size), np.where(full | ~(breach(np.zeros(size), surely) <= slack), 0.0, 1.0)
            for _ in range(_HALVINGS if high[1:].any() else 0):
                holds = breach(middle := (low + high) / 2, surely) <= hair
                low, high = np.where(holds, middle, low), np.where(holds, high, middle)
            return np.where(full, 1.0, np.round((low + high) / 2, 6))

        return degree(surely=False), degree(surely=True)

    def _broken(self, x: np.ndarray) -> list[str]:
        """The crisp bounds, domains and SOS constraints that the plan breaks."""
        program, variables = self._analysis.program, self._analysis.variables
        unit = np.ones(len(x))
        unit[: len(variables)] = np.maximum(
            self._analysis.units.unit, 1.0
        )  # the tolerance is never wider than in the user's units
        slack = FEASIBLE * (np.abs(x) + 1 / unit)
        outside = np.flatnonzero((x < program.low - slack) | (x > program.high + slack))
        fractional = np.flatnonzero(program.integer & (x != np.round(x)))
        names = [f"the bounds of '{variables[k].name}'" for k in outside]
        names += [f"the integrality of '{variables[k].name}'" for k in fractional]
        breaches = (sos.breach(x * unit, FEASIBLE) for sos in program.sos)
        return names + [f"the SOS constraint on '{variables[k].name}'" for k in breaches if k is not None]
