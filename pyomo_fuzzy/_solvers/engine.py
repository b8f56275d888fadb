"""Solving one crisp problem: choose a solver by its class, check the answer, and fall back."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from .._program.convexity import is_convex, stays_convex
from .._program.problem import Pattern, Problem
from .._program.tolerances import SOLVER_GAP
from . import batch, catalogue, certificates, leaning, limited, local
from .base import Answer, Backend, Kind, resting_point
from .check import Point, hinges_on_tiny_terms
from .clock import Clock
from .conic import solved_as_conic
from .folding import Folded
from .inner import solved_by_inner
from .outcome import Outcome, Tally, is_priced, judge
from .piqp import Piqp
from .prepare import Prepared

_SECOND_OPINION = 1.0  # seconds, where the first one stands if there is no second

_WITHOUT_LIMITS = 0.4  # seconds for a global solve, before limits are sought for the variables that lack them
_LEAST_DESCENT = 0.25  # seconds


class Engine:
    """With no `solver`, each class has its default and its fallbacks. A named solver is used alone.

    With a `gap`, a search may stop once its floor is within that share of its value, and is then unproven.
    """

    def __init__(
        self,
        solver: Any = None,
        options: Mapping[str, Any] | None = None,
        start: Callable | None = None,
        gap: float = 0.0,
    ) -> None:
        self._named = None if solver is None else catalogue.make(solver, options, start)
        self._options, self._gap = options, gap
        self._backends: dict[tuple[str, bool], Backend] = {}
        self._convex: Problem | None = None
        self._starts: dict[Pattern, np.ndarray] = {}  # the last plan of a shape that was slow without limits

    def kind(self, problem: Problem) -> Kind:
        """Convexity is tested in full only if it does not follow from the last problem that was."""
        if problem.is_linear or (self._convex is not None and stays_convex(self._convex, problem)):
            return Kind.of(problem, True)
        if convex := is_convex(problem):
            self._convex = problem
        return Kind.of(problem, convex)

    def prepare(self, problem: Problem) -> None:
        """Get ready for scenarios whose squares are at least this problem's, before any other thread starts."""
        kind = self.kind(Prepared(problem).problem)
        (self._named or self._backend(catalogue.defaults(kind)[0][0], with_options=True)).prepare(problem)

    def takes_batches(self, problem: Problem) -> bool:
        """Whether `solve_batch` can serve scenarios of this shape."""
        pattern = problem.pattern
        small = pattern.n_rows + pattern.n_columns <= batch.MOST_SIZE and not (
            pattern.q_row.any() or len(pattern.curves)
        )
        by_default = (self._named is None or type(self._named) is Piqp) and not self._options
        return small and by_default and len(pattern.q_row) > 0 and not problem.discrete

    def solve_batch(self, shape: Problem, slots: np.ndarray, clock: Clock) -> list[Outcome | None]:
        """An outcome for each row of slot values, or None for one that is left to `solve`."""
        value, floor, x, weights, unit = batch.solve_together(shape, slots, clock, not self.is_default)
        each = zip(value.tolist(), np.minimum(floor, value).tolist(), x, weights, unit.tolist(), strict=True)
        return [None if math.isnan(v) else Outcome("optimal", v, f, x, w, "", "piqp", u) for v, f, x, w, u in each]

    @property
    def is_default(self) -> bool:
        """Whether the user has named no solver and given no options."""
        return self._named is None and not self._options

    def can_prove(self, kind: Kind) -> bool:
        return self._named is None or kind.easy or self._named.searches(kind)

    def why_unproven(self, kind: Kind) -> str:
        """For a class that the named solver cannot prove."""
        assert self._named is not None
        return f"{self._named.name} cannot prove the optimum of this {kind}{self._named.caveat}; the default solver can"

    def solve(self, problem: Problem, clock: Clock) -> Outcome:
        if not all(np.isfinite(data).all() for data in (problem.constant, problem.linear, problem.quadratic)):
            return Outcome("error", message="a coefficient is not finite in this scenario")
        ready = Prepared(problem)
        if len(ready.crossed):
            return Outcome("infeasible", math.inf, math.inf, weights=ready.crossed_weights(), unit=ready.unit)
        outcome = (
            self._solve_folded(ready.problem, clock)
            or self._solve_inner(ready.problem, clock)
            or self._solve_conic(ready.problem, clock)
            or self._solve(ready.problem, clock)
        )
        scale = float(ready.factor[0])
        if outcome.weights is not None:
            reduced = np.zeros(0)
            if problem.bound_rows:
                x = resting_point(ready.problem) if outcome.x is None else outcome.x
                reduced = Point(ready.problem, x).reduced_costs(outcome.weights)
            outcome.weights = ready.weights(outcome.weights, reduced) / scale
        outcome.value, outcome.floor, outcome.unit = outcome.value / scale, outcome.floor / scale, ready.unit
        return outcome

    def plan_near(self, problem: Problem, start: np.ndarray, clock: Clock) -> np.ndarray | None:
        """A locally optimal plan with the integers of `start`, if one is found. Nothing is claimed of its value."""
        x = local.local_optimum(leaning.with_choices_held(problem, start), start, clock)
        return None if x is None else self.mended(problem, x, clock)

    def mended(self, problem: Problem, x: np.ndarray, clock: Clock) -> np.ndarray | None:
        """A point that is nearly a plan, moved inside the rows. None if it stays outside."""
        point = Point(problem, leaning.mended(problem, x, lambda lp: self._solve_tightly(lp, clock)))
        return point.x if point.stands_unpriced() else None

    def _solve_folded(self, problem: Problem, clock: Clock) -> Outcome | None:
        folded = Folded(problem) if problem.nonlinear else None
        if folded is None or folded.problem is None:
            return None
        # Its objective may be far smaller than the original's, so it is scaled anew.
        return folded.unfolded(self.solve(folded.problem, clock))

    def _solve_inner(self, problem: Problem, clock: Clock) -> Outcome | None:
        if not problem.nonlinear or self._named is not None or self._options:
            return None
        return solved_by_inner(problem, lambda inner: self.solve(inner, clock.share(0.5)))

    def _solve_conic(self, problem: Problem, clock: Clock) -> Outcome | None:
        if not problem.nonlinear or self._named is not None or self._options:
            return None
        own = clock.within(max(clock.left() / 2, _LEAST_DESCENT))
        return solved_as_conic(problem, own, lambda x: self.mended(problem, x, clock))

    def _solve(self, problem: Problem, clock: Clock) -> Outcome:
        """Most small problems are proven at once, limits or none. Only the others pay for a local start and limits."""
        if not limited.lacks_limits(problem) or not self.can_prove(kind := self.kind(problem)) or kind.convex:
            return self._solve_as_given(problem, clock)
        first = Outcome("unproven", message="time ran out", stopped=True)
        if problem.pattern in self._starts:
            starts = [self._starts[problem.pattern]]
        else:
            first = self._solve_as_given(problem, clock.within(min(clock.left() / 2, _WITHOUT_LIMITS)))
            if first.proven:
                return first
            # A solver's first plan is often to do nothing, where every product is flat and a descent stays.
            starts = [x for x in (first.x, resting_point(problem, 1.0)) if x is not None]
        for start in starts:
            # A descent is over soon and may give the only plan, so it may overrun the budget.
            x = self.plan_near(problem, start, clock.within(max(clock.left() / 5, _LEAST_DESCENT)))
            first = limited.with_plan(problem, first, x)
        if first.stopped and first.x is not None and not problem.discrete:
            self._starts = {problem.pattern: first.x}
        narrow = None if first.proven else limited.within_limits(problem, first.value, clock.share(0.4))
        if first.proven or (narrow is None and not first.stopped):
            return first
        second = self._solve_as_given(narrow or problem, clock)
        if not second.proven:
            second.floor = max(second.floor, first.floor)
        return limited.with_plan(problem, second, first.x)

    def _solve_as_given(self, problem: Problem, clock: Clock) -> Outcome:
        outcome = self._ask_solvers(problem, clock)
        if outcome.leans_on is None:
            return outcome
        return leaning.branched(problem, outcome, lambda branch: self._ask_solvers(branch, clock), clock)

    def _ask_solvers(self, problem: Problem, clock: Clock) -> Outcome:
        if not len(problem.low):
            point = Point(problem, problem.low)
            if point.is_feasible():
                return Outcome("optimal", point.value, point.value, point.x, np.eye(1, len(problem.constant))[0])
            return self._without_optimum(problem, clock) or Outcome("infeasible", math.inf, math.inf)
        kind = self.kind(problem)
        # SCIP can search for ever, or stop far out, on a form that curves down along a ray.
        if not (kind.convex or kind.nonlinear) and self.can_prove(kind) and self._has_ray(problem, clock, True):
            return self._unbounded_if_feasible(problem, clock)
        tally, examined, first = Tally(), False, catalogue.defaults(kind)[0][0]
        for backend, again in self._attempts(kind):
            if tally.leans_on and not again:  # the next solver has tolerances too
                break
            if not clock.left(searching=not kind.easy):
                tally.stopped = True
                break
            # Solvers divide by the value or by the floor, so they are asked for a gap that serves for either.
            backend.gap = max(SOLVER_GAP, 0.0 if kind.easy else 0.99 * self._gap / (1 + self._gap))
            answer = backend.run(problem, kind, clock, again)
            fallback = self._named is None and backend.name != first
            outcome = judge(problem, kind, backend, self._mended(problem, kind, answer, clock), fallback)
            if outcome.proven or (not kind.easy and outcome.is_within(self._gap)):
                return outcome
            has_optimum = answer.status == "optimal" and outcome.x is not None
            if not (examined or has_optimum or answer.status == "stopped"):
                examined = True
                found = self._without_optimum(problem, clock) or self._claimed(problem, kind, backend, answer, clock)
                if found:
                    return replace(found, solver=backend.name)
            tally.add(outcome, answer, backend, again)
            if kind.integer and answer.status == "optimal" and answer.x is not None and math.isfinite(outcome.floor):
                tally.leans_on = leaning.culprit(problem, answer.x)
            if tally.stopped or (outcome.x is not None and not self.can_prove(kind)):
                break
        return tally.outcome("" if self.can_prove(kind) else self.why_unproven(kind))

    def _mended(self, problem: Problem, kind: Kind, answer: Answer, clock: Clock) -> Answer:
        """The answer with its plan inside the rows, where no multipliers say what a breach is worth."""
        if answer.x is None or is_priced(kind, answer) or answer.status not in ("optimal", "stopped"):
            return answer
        return replace(answer, x=leaning.mended(problem, answer.x, lambda lp: self._solve_tightly(lp, clock)))

    def _attempts(self, kind: Kind) -> Iterator[tuple[Backend, bool]]:
        if self._named is not None and not self._named.takes(kind):
            raise FuzzyError(
                f"Solver '{self._named.name}' cannot solve this model, a {kind}. Leave out solver=, and "
                f"'{catalogue.defaults(kind)[0][0]}' will be used."
            )
        for k, name in enumerate(catalogue.defaults(kind)[0] if self._named is None else [""]):
            backend = self._named or self._backend(name, with_options=k == 0)
            yield backend, False
            yield backend, True

    def _backend(self, name: str, with_options: bool = False) -> Backend:
        key = name, with_options and bool(self._options)
        if key not in self._backends:
            self._backends[key] = catalogue.make(name, self._options if key[1] else None)
        return self._backends[key]

    def _solve_tightly(self, problem: Problem, clock: Clock) -> Answer:
        """An LP that a certificate comes from. The certificate is checked, so this answer need not be."""
        return catalogue.make("highs").solve(problem, Kind.of(problem, True), clock, again=True)

    def _without_optimum(self, problem: Problem, clock: Clock) -> Outcome | None:
        """Look for a certificate that the problem is infeasible or unbounded."""
        elastic = certificates.Elastic(problem, certificates.linear_rows(problem))
        multipliers = self._solve_tightly(elastic.problem, clock).multipliers
        if multipliers is not None and certificates.proves_infeasible(problem, elastic.weights(multipliers)):
            return Outcome("infeasible", math.inf, math.inf, weights=elastic.weights(multipliers))
        if not problem.nonlinear and self._has_ray(problem, clock, False):
            return self._unbounded_if_feasible(problem, clock)
        return None

    def _has_ray(self, problem: Problem, clock: Clock, curved: bool) -> bool:
        if problem.sos or (np.isfinite(problem.low) & np.isfinite(problem.high)).all():
            return False
        cone = certificates.recession(problem, curved)
        if curved:
            answer = self._backend("scip").run(cone, Kind.of(cone, False), clock.share(0.2), again=False)
        else:
            answer = self._solve_tightly(cone, clock)
        return answer.x is not None and certificates.is_ray(cone, answer.x)

    def _unbounded_if_feasible(self, problem: Problem, clock: Clock) -> Outcome:
        outcome = Engine()._solve(problem.without_objective(), clock)
        if outcome.x is not None:
            return Outcome("unbounded", -math.inf, -math.inf)
        return outcome if outcome.proven else replace(outcome, floor=-math.inf)

    def _claimed(self, problem: Problem, kind: Kind, backend: Backend, answer: Answer, clock: Clock) -> Outcome | None:
        """Where no linear certificate can exist, the word of a solver that searches.

        A claim of infeasibility is put to a second solve, free of the user's options: a cutoff makes a false one.
        """
        if not self.can_prove(kind) or (kind.easy and not kind.nonlinear):
            return None
        searches = backend.searches(kind)
        if searches and answer.status == "unbounded" and (kind.nonlinear or kind.sos or not kind.convex):
            return self._unbounded_if_feasible(problem, clock)
        if answer.status not in ("infeasible", "failed"):
            return None
        bare = (
            problem.without_objective() if not problem.curve_weight[problem.pattern.curves.row == 0].any() else problem
        )
        referee = self._backend(catalogue.defaults(kind)[0][0])
        if hinges_on_tiny_terms(bare, referee.least_coefficient):
            return None
        trusted = type(backend) is type(referee) and not backend.options
        again = answer.status == "infeasible" and referee.name == backend.name
        seconds = min(clock.left() / 4, _SECOND_OPINION if trusted and again else math.inf)
        second = referee.run(bare, Kind.of(bare, kind.convex), clock.within(seconds), again)
        if second.x is not None and Point(bare, second.x).stands_unpriced():
            return None
        if second.status == "infeasible" or (trusted and answer.status == "infeasible"):
            return Outcome("infeasible", math.inf, math.inf)
        return None


def interior_engine() -> Engine:
    """For a large LP with many ties, on which the simplex method stalls."""
    return Engine(options={"solver": "ipm"})
