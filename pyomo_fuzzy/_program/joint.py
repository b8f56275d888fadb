"""One problem over plans and scenarios together."""

from dataclasses import replace

import numpy as np

from . import intervals
from .builder import Builder
from .intervals import Box
from .problem import Sos
from .structure import Structure, times
from .terms import Terms, group
from .units import frame_of_ranges

_LARGEST_BIG_M = 1e4


class Joint:
    """Each open entry p becomes a variable, ``p = origin + unit * x[column]``, unless its product can be kept linear.

    An entry p that multiplies a single form h is replaced by u = p * h, which may be anything within
    ``|u - middle * h| <= radius * |h|``. That is linear where h has a sign, and takes a choice where not.
    """

    def __init__(self, structure: Structure, plans: Box, linearise: bool = True) -> None:
        self._structure, direct, (low, high) = structure, structure.direct, structure.scenarios.hull
        self._origin, self.unit = frame_of_ranges(low, high)
        low, high = (low - self._origin) / self.unit, (high - self._origin) / self.unit
        self.builder = builder = Builder.like(structure.program)
        builder.low[:], builder.high[:] = plans
        builder.extend(structure.fixed)
        multiplies = np.bincount(direct.entry, direct.i >= 0, len(low)) > 0
        replaced = (structure.in_one_row | structure.in_one_column) & multiplies & linearise
        self._free, self._replaced = np.flatnonzero(structure.open & ~replaced), np.flatnonzero(replaced)
        self.column = np.full(len(low), -1)
        self.column[self._free] = builder.columns(len(self._free), low[self._free], high[self._free])
        plain = direct[~replaced[direct.entry]]
        crisp, origin = replace(plain, entry=np.full(len(plain), -1)), self._origin[plain.entry]
        builder.extend(times(replace(crisp, weight=plain.weight * self.unit[plain.entry]), self.column[plain.entry]))
        builder.extend(replace(crisp, weight=plain.weight * origin)[origin != 0])
        self._add_inner(structure.inner)
        self._form = self._add_replaced(direct[replaced[direct.entry]], plans)
        self.program = builder.program()
        self.problem = self.program.at(structure.scenarios.middle)

    def scenario(self, x: np.ndarray) -> np.ndarray:
        scenarios, free, replaced, form = self._structure.scenarios, self._free, self._replaced, x[self._form]
        p, (low, high) = scenarios.middle.copy(), scenarios.hull
        p[free] = self._origin[free] + self.unit[free] * x[self.column[free]]
        p[replaced] += self.unit[replaced] * x[self.column[replaced]] / np.where(form == 0, np.inf, form)
        near = 1e-9 * (high - low)
        return np.where(p <= low + near, low, np.where(p >= high - near, high, p))

    def _add_inner(self, terms: Terms) -> None:
        """A product of two entries stays a quadratic term, so that a convex square is seen as one."""
        graph = terms.graph
        leaves = {
            graph.add("entry", (), k): graph.affine(int(self.column[k]), float(self.unit[k]), float(self._origin[k]))
            for k in self._free.tolist()
        }
        new = graph.substitute(np.unique(terms.node).tolist(), leaves)
        node, pair = np.array([new[number] for number in terms.node.tolist()], int), np.full((2, len(terms)), -1)
        for t in np.flatnonzero(terms.i < 0):
            op, args, _ = graph.nodes[node[t]]
            factors = args if op == "mul" else args[:1] * 2 if op == "pow" and graph.value_of(args[1]) == 2 else ()
            if factors and all(graph.nodes[factor].op == "var" for factor in factors):
                node[t], pair[:, t] = -1, [graph.nodes[factor].data for factor in factors]
        i, j = np.maximum(terms.i, pair[0]), np.maximum(terms.j, pair[1])
        self.builder.extend(times(Terms.of(graph, terms.row, terms.weight, i, j, node=node), np.full(len(terms), -1)))

    def _add_replaced(self, terms: Terms, plans: Box) -> np.ndarray:
        """Add middle * h + unit * e in place of p * h, with e as the entry's column. Returns the column of each h.

        Both are in units of the largest weight in h: SCIP misses optima where such columns run into millions.
        """
        builder, entries, width = self.builder, self._replaced, self._structure.scenarios.width
        first, member = group(terms.entry)
        builder.extend(terms)
        self.column[entries] = error = builder.columns(len(entries), -np.inf, np.inf)
        form, summed = terms.i[first], ~self._structure.in_one_column[entries]
        single = ~summed[member]
        builder.add(terms.row[single], (terms.weight * self.unit[terms.entry])[single], error[member[single]])
        largest = np.zeros(len(entries))
        np.maximum.at(largest, member, np.abs(terms.weight) * (terms.i >= 0))
        largest[largest == 0] = 1.0
        weight = terms.weight / largest[member]
        builder.add(terms.row[first][summed], (largest * self.unit[entries])[summed], error[summed])
        span = intervals.total(member, intervals.scale(weight, intervals.take(plans, terms.i)), len(entries))
        form[summed] = builder.columns(int(summed.sum()), span[0][summed], span[1][summed])
        defining = np.full(len(entries), -1)
        defining[summed] = builder.rows(int(summed.sum()), 0.0, 0.0)
        builder.add(defining[summed], -1.0, form[summed])
        builder.add(defining[member[~single]], weight[~single], terms.i[~single])

        size, sign = self._sizes(form)
        for side in (1.0, -1.0):
            rows = builder.rows(len(entries), high=0.0)
            builder.add(rows, side, error)
            builder.add(rows, -sign * (width / self.unit)[entries] / 2, size)
        return form

    def _sizes(self, forms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(column, sign) such that sign * x[column] is the absolute value of each form."""
        builder, size = self.builder, np.arange(len(self.builder.low))
        sign = np.where((builder.high[forms] <= 0) & (builder.low[forms] < 0), -1.0, 1.0)
        free = np.unique(forms[(builder.low[forms] < 0) & (builder.high[forms] > 0)])
        most, least = builder.high[free], -builder.low[free]
        plus, minus = builder.columns(len(free), 0.0, most), builder.columns(len(free), 0.0, least)
        size[free] = builder.columns(len(free), 0.0, np.maximum(most, least))
        for total, turn in ((free, -1.0), (size[free], 1.0)):
            rows = builder.rows(len(free), 0.0, 0.0)
            builder.add(rows[:, None], [-1.0, 1.0, turn], np.stack((total, plus, minus), axis=1))
        small = np.maximum(most, least) <= _LARGEST_BIG_M
        either(builder, plus[small], minus[small])
        builder.sos.extend(Sos(1, pair) for pair in zip(plus[~small].tolist(), minus[~small].tolist(), strict=True))
        return size[forms], sign


def either(builder: Builder, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Let one of each two bounded, non-negative columns be zero. Returns the binaries, 1 for the first."""
    choice, most = builder.columns(len(first), 0.0, 1.0, True), builder.high[second]
    rows = builder.rows(len(first), high=0.0)
    builder.add(rows, 1.0, first)
    builder.add(rows, -builder.high[first], choice)
    rows = builder.rows(len(first), high=most)
    builder.add(rows, 1.0, second)
    builder.add(rows, most, choice)
    return choice
