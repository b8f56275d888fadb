"""One problem over plans and scenarios together."""

from dataclasses import replace

import numpy as np

from . import intervals
from .builder import Builder
from .intervals import Box
from .jumps import on_their_sides
from .linked_columns import add_parts, add_products, decided_at_vertices, tie_to_entries
from .problem import Sos
from .structure import Structure, times
from .terms import Terms, group
from .unfolding import unfold
from .units import frame_of_ranges

_LARGEST_BIG_M = 1e4


class Joint:
    """Each open entry p becomes a variable, ``p = origin + unit * x[column]``, unless its product can be kept linear.

    An entry p that multiplies a single form h is replaced by u = p * h, which may be anything within
    ``|u - middle * h| <= radius * |h|``. That is linear where h has a sign, and takes a choice where not. The entries
    that lie in one row alone share one *error* ``u - middle * h``, which is at most the sum of their own.
    A linked entry is never replaced; see `linked_columns.py`.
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
        replaced &= ~structure.scenarios.linked
        self._free, self._replaced = np.flatnonzero(structure.open & ~replaced), np.flatnonzero(replaced)
        self.column = np.full(len(low), -1)
        self.column[self._free] = builder.columns(len(self._free), low[self._free], high[self._free])
        plain = direct[~replaced[direct.entry]]
        if structure.scenarios.links is not None:
            plain = self._add_links(plain, plans, linearise)
        crisp, origin = replace(plain, entry=np.full(len(plain), -1)), self._origin[plain.entry]
        builder.extend(times(replace(crisp, weight=plain.weight * self.unit[plain.entry]), self.column[plain.entry]))
        builder.extend(replace(crisp, weight=plain.weight * origin)[origin != 0])
        self._add_inner(structure.inner, plans)
        self._add_replaced(direct[replaced[direct.entry]], plans)
        self.program = builder.program()
        self.problem = self.program.at(structure.scenarios.middle)

    def scenario(self, x: np.ndarray) -> np.ndarray:
        scenarios, free, replaced, form = self._structure.scenarios, self._free, self._replaced, x[self._form]
        p, (low, high), error = scenarios.middle.copy(), scenarios.hull, self.column[replaced]
        p[free] = self._origin[free] + self.unit[free] * x[self.column[free]]
        most = np.bincount(error, np.abs(self._reach * form))[error]
        share = x[error] / np.where(most == 0, np.inf, most)
        p[replaced] += share * np.sign(self._reach * form) * scenarios.width[replaced] / 2
        near = 1e-9 * (high - low)
        p = np.where(p <= low + near, low, np.where(p >= high - near, high, p))
        wanted = {node: float(np.round(x[column])) for node, column in self.jumps.items()}
        moved = on_their_sides(self.builder.graph, wanted, p, scenarios) if wanted else None
        return p if moved is None else moved

    def _add_links(self, terms: Terms, plans: Box, linearise: bool) -> Terms:
        """Returns the terms that are still to be added."""
        builder, polytope = self.builder, self._structure.scenarios.polytope
        at_vertices = decided_at_vertices(self._structure, polytope) & linearise
        parts = add_parts(builder, polytope, at_vertices)
        tie_to_entries(builder, polytope, parts, self.column, self._origin, self.unit)
        limited = np.append(np.maximum(-plans[0], plans[1]) <= _LARGEST_BIG_M, False)
        linear = polytope.links.marking(at_vertices[polytope.links.link])[terms.entry] & limited[terms.i]
        add_products(builder, terms[linear], polytope.base, parts, plans)
        return terms[~linear]

    def _add_inner(self, terms: Terms, plans: Box) -> None:
        """A product of two entries stays a quadratic term, so that a convex square is seen as one."""
        graph = terms.graph
        leaves = {
            graph.add("entry", (), k): graph.affine(int(self.column[k]), float(self.unit[k]), float(self._origin[k]))
            for k in self._free.tolist()
        }
        self.jumps = unfold(self.builder, terms, leaves, plans, self._structure.scenarios.hull)  # columns, by node
        new = graph.substitute(np.unique(terms.node).tolist(), leaves)
        node, pair = np.array([new[number] for number in terms.node.tolist()], int), np.full((2, len(terms)), -1)
        for t in np.flatnonzero(terms.i < 0):
            op, args, _ = graph.nodes[node[t]]
            factors = args if op == "mul" else args[:1] * 2 if op == "pow" and graph.value_of(args[1]) == 2 else ()
            if factors and all(graph.nodes[factor].op == "var" for factor in factors):
                node[t], pair[:, t] = -1, [graph.nodes[factor].data for factor in factors]
        i, j = np.maximum(terms.i, pair[0]), np.maximum(terms.j, pair[1])
        self.builder.extend(times(Terms.of(graph, terms.row, terms.weight, i, j, node=node), np.full(len(terms), -1)))

    def _add_replaced(self, terms: Terms, plans: Box) -> None:
        """Add middle * h + unit * e in place of p * h, with the error e as the entry's column.

        An entry can make e as large as its reach times h. Both are in units of the largest weight that they stand
        for: SCIP misses optima where such columns run into millions.
        """
        builder, structure, entries = self.builder, self._structure, self._replaced
        first, member = group(terms.entry)
        builder.extend(terms)
        self._form, factor = self._add_forms(terms, plans)
        in_one_row, row = structure.in_one_row[entries], terms.row[first]
        leader, shared = group(np.where(in_one_row, row, -1), np.where(in_one_row, -1, entries))
        errors = builder.columns(len(leader), -np.inf, np.inf)
        self.column[entries] = errors[shared]
        factor, unit = np.where(in_one_row, factor, 1.0), np.zeros(len(leader))
        np.maximum.at(unit, shared, np.abs(factor) * self.unit[entries])
        unit[unit == 0] = 1.0
        self._reach = factor * structure.scenarios.width[entries] / 2 / unit[shared]

        pooled, apart = in_one_row[leader], ~in_one_row[member]
        builder.add(row[leader][pooled], unit[pooled], errors[pooled])
        builder.add(terms.row[apart], (terms.weight * self.unit[terms.entry])[apart], self.column[terms.entry[apart]])
        size, sign = self._sizes(self._form)
        for side in (1.0, -1.0):
            rows = builder.rows(len(errors), high=0.0)
            builder.add(rows, side, errors)
            builder.add(rows[shared], -sign * np.abs(self._reach), size)

    def _add_forms(self, terms: Terms, plans: Box) -> tuple[np.ndarray, np.ndarray]:
        """(column, factor): an entry that lies in one row multiplies ``factor * x[column]`` there."""
        builder, count = self.builder, len(self._replaced)
        first, member = group(terms.entry)
        form, summed = terms.i[first], ~self._structure.in_one_column[self._replaced]
        largest = np.zeros(count)
        np.maximum.at(largest, member, np.abs(terms.weight) * (terms.i >= 0))
        largest[largest == 0] = 1.0
        weight, in_a_sum = terms.weight / largest[member], summed[member]
        span = intervals.total(member, intervals.scale(weight, intervals.take(plans, terms.i)), count)
        form[summed] = builder.columns(int(summed.sum()), span[0][summed], span[1][summed])
        defining = np.full(count, -1)
        defining[summed] = builder.rows(int(summed.sum()), 0.0, 0.0)
        builder.add(defining[summed], -1.0, form[summed])
        builder.add(defining[member[in_a_sum]], weight[in_a_sum], terms.i[in_a_sum])
        return form, np.where(summed, largest, np.bincount(member, terms.weight, count))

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
