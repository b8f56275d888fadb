"""Reading a model's Budgets and Couplings."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from pyomo.core.expr import relational_expr as re
from pyomo.gdp import Disjunct

from .._common.errors import FuzzyError
from .._modeling.links import Budget, check_size, entries_of, lies_in, links_of, relation_of
from .._numbers.table import Shapes
from .._program.links import Links
from .._program.polynomials import as_terms
from .._program.tolerances import LINKED
from .algebra import Sum, Term, crisp_value, merged
from .leaves import Leaves
from .walker import Walker

_FORMS = "Give a linear equality or inequality between entries, such as m.a + m.b == 1, or (low, sum, high)."


class LinkReader:
    """`components` and `descriptions` are by link. `notes` name the links that have no effect."""

    def __init__(self, model: Any, leaves: Leaves, walker: Walker) -> None:
        self._model, self._leaves, self._walker = model, leaves, walker
        self._links: list[tuple[dict[int, float], float, float]] = []  # (weights by entry, low, high)
        self.components: list[Any] = []
        self.descriptions: list[str] = []
        self.notes: list[str] = []
        found = list(links_of(model))
        for link in sorted(found, key=lambda link: isinstance(link, Budget)):  # a Coupling may bring in other entries
            leaves.reading, name = link, f"{'Budget' if isinstance(link, Budget) else 'Coupling'} '{link.name}'"
            try:
                _check_place(link)
                self._add_budget(link, name) if isinstance(link, Budget) else self._add_coupling(link, name)
            except FuzzyError as error:
                raise FuzzyError(f"Cannot read {name}: {error}") from None

    def links(self, shapes: Shapes) -> Links | None:
        """In the cut at level 0."""
        if not self._links:
            return None
        weights, low, high = zip(*self._links, strict=True)
        link = np.repeat(np.arange(len(weights)), [len(each) for each in weights])
        entry, weight = np.array([pair for each in weights for pair in each.items()]).T
        is_budget = np.array([isinstance(each, Budget) for each in self.components])
        cut, core = (shapes.cut(level) for level in (0.0, 1.0))
        links = Links(link, entry.astype(int), weight, is_budget, np.array(low), np.array(high), core, cut)
        at_peaks = links.total(links.parts(shapes.peaks()))
        for k in np.flatnonzero(~links.hold_at(shapes.peaks()))[:1]:
            miss = max(links.low[k] - at_peaks[k], at_peaks[k] - links.high[k])
            raise FuzzyError(
                f"The peaks miss Coupling '{self.components[k].name}' by {miss:.6g}, so the cut at level 1 could be "
                "empty. Change the peaks or the Coupling, so that the most plausible values meet it."
            )
        for m in np.flatnonzero(links.in_budget & (links.room[0] + links.room[1] == 0))[:1]:
            self.notes.append(
                f"Budget '{self.components[links.link[m]].name}' cannot limit an interval, which is all core and so "
                "never deviates. Give such entries a peak: (low, likely, high)."
            )
        is_equality = links.low == links.high  # what rounding leaves of a miss is taken into the limits
        links.low = np.where(is_equality, at_peaks, np.minimum(links.low, at_peaks))
        links.high = np.where(is_equality, at_peaks, np.maximum(links.high, at_peaks))
        return links

    def _add_budget(self, budget: Budget, name: str) -> None:
        size = crisp_value(self._walker.read(budget.size))
        if size is None:
            raise FuzzyError("its size is fuzzy. Give a crisp number.")
        entries = self._leaves.entries_among(entries_of(budget))
        if entries:
            self._add(budget, dict.fromkeys(entries, 1.0), -math.inf, min(check_size(size), len(entries)))
            self.descriptions.append(
                f"{name} keeps the scenarios in which at most {size:g} of its {len(entries):,} entries deviate in full."
            )
        elif lies_in(budget, self._model):
            self.notes.append(
                f"{name} has no fuzzy entry of this model, so it has no effect. Name a FuzzyParam, or remove it."
            )

    def _add_coupling(self, coupling: Any, name: str) -> None:
        for relation in relation_of(coupling):
            sides = _sides(relation)
            differences = [self._linear(low, high) for low, high in sides]
            if isinstance(relation, re.EqualityExpression) or (type(relation) is tuple and len(relation) == 2):
                limits = [(weights, -constant, -constant) for weights, constant in differences]
            else:
                limits = [(weights, -math.inf, -constant) for weights, constant in differences]
            for weights, low, high in limits:
                if weights:
                    self._add(coupling, weights, low, high)
                elif not low - LINKED <= 0 <= high + LINKED:
                    raise FuzzyError("it has no fuzzy entry, and its numbers do not meet it. Correct it, or remove it.")
            said = f"Coupling '{coupling.parent_component().name}' keeps the scenarios that meet it."
            if not any(weights for weights, _, _ in limits):
                self.notes.append(
                    f"Coupling '{coupling.parent_component().name}' has a relation with no fuzzy entry, which has no "
                    "effect. Compare the entries inside the Coupling's own arguments or rule, or remove it."
                )
            elif said not in self.descriptions:
                self.descriptions.append(said)

    def _linear(self, left: Any, right: Any) -> tuple[dict[int, float], float]:
        """(the weight of each entry, the constant) of `left` less `right`."""
        read, scaled = self._walker.read, self._walker.algebra.scaled
        terms: Sum = [term for term in merged(read(left) + scaled(read(right), -1, -1.0)) if term[3]]
        for column, *_ in (term for term in terms if term[0] >= 0):
            variable = self._leaves.variables[column].name
            raise FuzzyError(f"it holds the variable '{variable}', and may hold only data. Make it a Constraint.")
        terms = merged([part for term in terms for part in self._multiplied_out(term)])
        if any(factor < -1 for _, _, factor, _ in terms):
            raise FuzzyError(f"it is not linear in the entries. {_FORMS}")
        if any(math.isnan(weight) or (factor >= 0 and math.isinf(weight)) for _, _, factor, weight in terms):
            raise FuzzyError("it holds nan or inf. Give finite data.")
        weights = {factor: weight for _, _, factor, weight in terms if weight}
        return weights, weights.pop(-1, 0.0)

    def _multiplied_out(self, term: Term) -> Sum:
        """The reader keeps a sum that is a factor, as in (a + b) / 2, as one node."""
        _, _, factor, weight = term
        if factor >= -1:
            return [term]
        parts = as_terms(self._walker.algebra.graph, -2 - factor, 0)
        if (parts.node >= 0).any():
            return [term]
        return [(-1, -1, k, weight * w) for k, w in zip(parts.entry.tolist(), parts.weight.tolist(), strict=True)]

    def _add(self, component: Any, weights: dict[int, float], low: float, high: float) -> None:
        self._links.append((weights, low, high))
        self.components.append(component)


def _sides(relation: Any) -> list[tuple[Any, Any]]:
    """The pairs (lesser, greater) of an inequality, or the two sides of an equality."""
    if isinstance(relation, bool | np.bool_):  # Python has compared plain numbers
        return [(0.0 if relation else 1.0, 0.0)]
    is_relation = isinstance(relation, re.EqualityExpression | re.InequalityExpression | re.RangedExpression)
    if not (is_relation or (type(relation) is tuple and len(relation) in (2, 3))):
        raise FuzzyError(f"it is no relation. {_FORMS}")
    if np.any(getattr(relation, "strict", False)):
        raise FuzzyError("it is a strict inequality. Use <= or >=.")
    args = relation.args if is_relation else relation
    return [(a, b) for a, b in pairwise(args) if a is not None and b is not None]


def _check_place(link: Any) -> None:
    block = link.parent_block()
    while block is not None:
        if block.ctype is Disjunct:
            raise FuzzyError(f"it lies in the Disjunct '{block.name}', but no choice can change the data. Move it out.")
        block = block.parent_block()
