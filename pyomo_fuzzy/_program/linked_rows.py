"""Rows at their worst over linked entries, by the dual of the inner LP (Bertsimas and Sim, 2004).

The linked entries add ``sum(p[k] * h[k])`` to a row, where each h is a form in the variables. Over `polytope.py` that
is its value at the base, plus at most

    max  sum(step[j] * h[j] * z[j])   with  low <= M z <= high  and  0 <= z <= 1
  = min  high'u - low'v + sum(t)      with  t + M'(u - v) >= step * h  and  t, u, v >= 0.

So the row holds in every scenario exactly if it holds with some such t, u and v, which become columns.
"""

import numpy as np

from .builder import Builder
from .intervals import quiet
from .polytope import Polytope
from .scenarios import Scenarios
from .terms import Terms, group, matches


class LinkedRows:
    """Adds `terms`, each of which has a linked entry as a factor. `side` is 1 for a row that is held from above."""

    def __init__(self, builder: Builder, terms: Terms, side: np.ndarray, scenarios: Scenarios) -> None:
        assert scenarios.links is not None
        first, copy = group(terms.row, terms.entry)
        links, self._row, self._entry = scenarios.links.for_rows(terms.row[first], terms.entry[first])
        self._polytope = polytope = Polytope(links, (scenarios.low[self._entry], scenarios.high[self._entry]))
        builder.add(terms.row, terms.weight * polytope.base[copy], terms.i, terms.j)

        # The new columns of a row are in units of its largest step.
        term, part = matches(copy, polytope.entry)
        gain, self._unit = side[terms.row[term]] * terms.weight[term] * polytope.step[part], np.zeros(len(side))
        np.maximum.at(self._unit, terms.row[term], np.abs(gain))
        self._unit[self._unit == 0] = 1.0
        self._covers = builder.rows(len(polytope), high=0.0)
        builder.add(self._covers[part], gain / self._unit[terms.row[term]], terms.i[term], terms.j[term])

        t, row = builder.columns(len(polytope)), self._row[polytope.entry]
        builder.add(self._covers, -1.0, t)
        builder.add(row, (side * self._unit)[row], t)
        row = np.zeros(len(links), int)
        row[links.link] = self._row[links.entry]
        for sign, limit in ((1.0, polytope.high), (-1.0, polytope.low)):
            held, price = np.isfinite(limit), np.full(len(links), -1)
            price[held], at = builder.columns(int(held.sum())), held[polytope.link]
            builder.add(self._covers[polytope.part[at]], -sign * polytope.value[at], price[polytope.link[at]])
            builder.add(row[held], sign * (side * self._unit)[row[held]] * limit[held], price[held])

    @quiet
    def scenario(self, weights: np.ndarray, others: np.ndarray) -> np.ndarray:
        """The scenario that multipliers point to: the mean of the rows' own, by how hard each presses."""
        polytope, pull = self._polytope, np.abs(weights[self._row]) * self._unit[self._row]
        z = np.clip(np.nan_to_num(weights[self._covers] / pull[polytope.entry]), 0.0, 1.0)
        own, pull = polytope.scenario(z, polytope.base), pull + 1e-12 * pull.max() + 1e-300
        total, weight = (np.bincount(self._entry, each, len(others)) for each in (pull * own, pull))
        return np.where(weight > 0, total / weight, others)
