"""A program with the variables that follow the data written out, so that all of its columns are fixed beforehand.

A *defined* variable gives way to the other side of its equality. A *ruled* one becomes

    x[k] + sum(slope[k, e] * (p[e] - centre[e]) / width[e])     over the entries e that it sees,

where its own column now holds its value at the centre, and each slope is a new column (Ben-Tal, Goryashko, Guslitzer
and Nemirovski, 2004). The limits of both kinds become rows, since they must hold in every scenario.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from .builder import Builder
from .copies import baked
from .program import Program
from .structure import times
from .terms import Terms, group, matches
from .tolerances import ROUNDING


class Followers:
    """`values` has the terms of each such variable, with its column as their row.

    `program` has the rows of the original, and then one for each column in `limited`. `touched` marks the rows that
    differ from the original's. A defined column is left idle, unless it `keeps` its equality at the centre.
    """

    def __init__(
        self,
        original: Program,
        definitions: dict[int, int],
        sees: dict[int, np.ndarray],
        centre: np.ndarray,
        width: np.ndarray,
        keeps: bool = False,
    ) -> None:
        builder, terms = Builder.like(original), original.terms
        self.columns = np.array([*sees, *definitions], int)
        defining = np.array(list(definitions.values()), int)
        self.values = _with_definitions(_rules(builder, sees, centre, width), original, definitions)

        is_defining = np.isin(terms.row, defining)
        builder.extend(substituted(terms[~is_defining], self.values, self.columns))
        self.limited = self.columns[np.isfinite(original.low[self.columns]) | np.isfinite(original.high[self.columns])]
        row_of = np.full(original.n_columns, -1)
        row_of[self.limited] = builder.rows(len(self.limited), original.low[self.limited], original.high[self.limited])
        builder.extend(replace(self.values, row=row_of[self.values.row])[row_of[self.values.row] >= 0])
        builder.low[self.columns], builder.high[self.columns] = -np.inf, np.inf
        if keeps:
            builder.extend(baked(terms[is_defining], centre))
        else:
            builder.row_low[defining], builder.row_high[defining] = -np.inf, np.inf
        self.program = builder.program()
        column, slopes = terms.derivative("var")
        self.touched = np.arange(self.program.n_rows) >= original.n_rows
        self.touched[slopes.row[np.isin(column, self.columns)]] = True
        self._n_columns = original.n_columns

    def plan_at(self, x: np.ndarray, p: np.ndarray) -> np.ndarray:
        """The original's columns in one scenario."""
        plan = x[: self._n_columns].copy()
        plan[self.columns] = np.bincount(self.values.row, self.values.values(x, p), self._n_columns)[self.columns]
        return plan

    def affine_in_slopes(self, columns: list[int]) -> dict[int, np.ndarray]:
        """Those of the columns whose value holds a slope and is affine in the entries, each with its entries."""
        values = self.values
        bent, has_slope = values.row[(values.node >= 0) | (values.j >= 0)], values.row[values.i >= self._n_columns]
        plain = values[
            np.isin(values.row, np.setdiff1d(np.intersect1d(columns, has_slope), bent)) & (values.entry >= 0)
        ]
        return {k: np.unique(terms.entry) for k, terms in _by_row(plain).items()}


def with_slopes_matched(
    program: Program, rows: np.ndarray, moving: np.ndarray, centre: np.ndarray
) -> tuple[Program, np.ndarray]:
    """(the program with each marked equality as several crisp ones, the row that each new one comes from).

    An equality that is affine in the entries holds throughout a set of full dimension exactly if it holds at the
    centre, and has no slope in any entry that is `moving`. All other entries stay at the centre.
    """
    builder, terms = Builder.like(program), program.terms
    own = terms[rows[terms.row]]
    sloped = own[np.append(moving, False)[own.entry]]
    first, pair = group(sloped.row, sloped.entry)
    largest = np.zeros(len(first))
    np.maximum.at(largest, pair, np.abs(sloped.weight) * (sloped.i >= 0))
    largest[largest == 0] = np.abs(sloped.weight[first])[largest == 0]
    builder.add(builder.rows(len(first), 0.0, 0.0)[pair], sloped.weight / largest[pair], sloped.i, sloped.j)
    builder.extend(Terms.join([terms[~rows[terms.row]], added_up(baked(own, centre))]))
    return builder.program(), sloped.row[first]


def _rules(builder: Builder, sees: dict[int, np.ndarray], centre: np.ndarray, width: np.ndarray) -> Terms:
    columns = np.array(list(sees), int)
    owner = np.repeat(columns, [len(entries) for entries in sees.values()])
    entry = np.concatenate([np.zeros(0, int), *sees.values()])
    slope = builder.columns(len(entry), -np.inf)
    return Terms.join(
        [
            Terms.of(builder.graph, columns, 1.0, columns),
            Terms.of(builder.graph, owner, 1 / width[entry], slope, entry=entry),
            Terms.of(builder.graph, owner, -centre[entry] * (1 / width[entry]), slope),
        ]
    )


def _with_definitions(rules: Terms, program: Program, definitions: dict[int, int]) -> Terms:
    """Those that depend on equally long chains of others are worked out together."""
    terms, graph, owner = program.terms, program.terms.graph, np.full(program.n_rows, -1)
    owner[list(definitions.values())] = list(definitions)
    terms = replace(terms, row=owner[terms.row])[owner[terms.row] >= 0]
    is_own = terms.i == terms.row
    factor = np.bincount(terms.row[is_own], terms.weight[is_own], program.n_columns)
    limits = Terms.of(graph, owner[owner >= 0], -program.row_high[owner >= 0])
    others = Terms.join([terms[~is_own], limits])
    sides = _by_row(replace(others, weight=-others.weight / factor[others.row]))

    column, slopes = others.derivative("var")
    needs, depth, batches = defaultdict(set), dict[int, int](), defaultdict(list)
    for row, k in zip(slopes.row.tolist(), column.tolist(), strict=True):
        needs[row].add(k)
    for k in definitions:
        depth[k] = 1 + max((depth.get(other, 0) for other in needs[k]), default=0)
        batches[depth[k]].append(k)
    values, nothing = _by_row(rules), rules[np.zeros(0, int)]
    for batch in (batches[key] for key in sorted(batches)):
        known = sorted({other for k in batch for other in needs[k] if other in values})
        given = Terms.join([nothing, *(values[k] for k in known)])
        found = substituted(Terms.join([sides[k] for k in batch]), given, np.array(known, int))
        values |= dict.fromkeys(batch, nothing) | _by_row(_with_nodes_added_up(found))
    return Terms.join([nothing, *values.values()])


def _by_row(terms: Terms) -> dict[int, Terms]:
    order = np.argsort(terms.row, kind="stable")
    rows, starts = np.unique(terms.row[order], return_index=True)
    return {row: terms[part] for row, part in zip(rows.tolist(), np.split(order, starts[1:]), strict=False)}


def substituted(terms: Terms, values: Terms, columns: np.ndarray) -> Terms:
    """The terms with the `values` of these columns in their place, and like terms added up."""
    graph = terms.graph
    below = (graph.nodes[number] for number in graph.below(np.unique(terms.node[terms.curved]).tolist()))
    if inner := {node.data for node in below if node.op == "var"} & {*columns.tolist()}:
        nodes = {k: _as_node(values[values.row == k]) for k in inner}
        terms = terms.with_leaves(lambda k: nodes[k] if k in nodes else graph.add("var", (), k))

    has_one = np.isin(terms.i, columns) | np.isin(terms.j, columns)
    old, place = terms[has_one], np.arange(np.count_nonzero(has_one))
    others = np.setdiff1d(np.append(old.i, old.j), columns)  # each stands for itself, and -1 for the number 1
    values, new = (
        Terms.join([values, Terms.of(graph, others, 1.0, others)]),
        replace(old, i=place * 0 - 1, j=place * 0 - 1),
    )
    for factor in (old.i, old.j):
        own, value = matches(factor[place], values.row)
        new, place = _product(new[own], values[value]), place[own]
    return added_up(Terms.join([terms[~has_one], new]))


def _factor(terms: Terms, t: int) -> int:
    """The node of a term's entry or of its node."""
    return int(terms.node[t]) if terms.node[t] >= 0 else terms.graph.add("entry", (), int(terms.entry[t]))


def _product(a: Terms, b: Terms) -> Terms:
    """Term by term, in the rows of the first."""
    entry, node = np.maximum(a.entry, b.entry), np.maximum(a.node, b.node)
    for t in np.flatnonzero((np.maximum(a.entry, a.node) >= 0) & (np.maximum(b.entry, b.node) >= 0)).tolist():
        entry[t], node[t] = -1, a.graph.mul(_factor(a, t), _factor(b, t))
    return times(times(Terms.of(a.graph, a.row, a.weight * b.weight, a.i, a.j, entry, node), b.i), b.j)


def _as_node(terms: Terms) -> int:
    graph, parts = terms.graph, []
    for t in range(len(terms)):
        node = _factor(terms, t) if max(terms.entry[t], terms.node[t]) >= 0 else graph.constant(1.0)
        for column in (k for k in (int(terms.i[t]), int(terms.j[t])) if k >= 0):
            node = graph.mul(node, graph.add("var", (), column))
        parts.append((float(terms.weight[t]), node))
    return graph.sum(parts)


def added_up(terms: Terms) -> Terms:
    """What rounding leaves of terms that cancel is dropped, or an entry would seem to stay in a row."""
    first, member = group(terms.row, terms.i, terms.j, terms.entry, terms.node)
    net, gross = (np.bincount(member, each, len(first)) for each in (terms.weight, np.abs(terms.weight)))
    return replace(terms[first], weight=net)[np.abs(net) > ROUNDING * gross]


def _with_nodes_added_up(terms: Terms) -> Terms:
    """One node of entries for each product of variables. Compound interest would else double them at each step."""
    has_node = (terms.node >= 0) & ~terms.curved
    noded = terms[has_node]
    first, member = group(noded.row, noded.i, noded.j)
    parts = defaultdict(list)
    for k, weight, node in zip(member.tolist(), noded.weight.tolist(), noded.node.tolist(), strict=True):
        parts[k].append((weight, node))
    nodes = np.array([terms.graph.sum(parts[k]) for k in range(len(first))], int)
    return Terms.join([terms[~has_node], replace(noded[first], node=nodes, weight=np.ones(len(first)))])
