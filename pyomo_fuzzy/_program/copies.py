"""Several copies of a program in one problem, which share some of their columns."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .builder import Builder
from .problem import Sos
from .program import Program
from .terms import Terms


class Copy(NamedTuple):
    """Where each column and each row went, or -1 for a row that was left out. `objective` has its terms in row 0."""

    columns: np.ndarray
    rows: np.ndarray
    objective: Terms


def add_copy(
    builder: Builder, program: Program, p: np.ndarray, shared: np.ndarray, wanted: np.ndarray | None = None
) -> Copy:
    """Add the program's constraints in one scenario, or those that are `wanted`.

    `shared` has a column of the builder, or -1, for each of the program's first columns. The others are new.
    """
    columns = np.append(shared, np.full(program.n_columns - len(shared), -1))
    old, new = columns[columns >= 0], columns < 0
    builder.low[old] = np.maximum(builder.low[old], program.low[~new])
    builder.high[old] = np.minimum(builder.high[old], program.high[~new])
    columns[new] = builder.columns(int(new.sum()), program.low[new], program.high[new], program.integer[new])
    for order, members in program.sos:
        if (sos := Sos(order, tuple(columns[list(members)].tolist()))) not in builder.sos:
            builder.sos.append(sos)

    rows, kept = np.full(program.n_rows, -1), (np.arange(program.n_rows) > 0) & (True if wanted is None else wanted)
    rows[kept] = builder.rows(int(kept.sum()), program.row_low[kept], program.row_high[kept])
    terms = baked(program.terms, p).with_columns(columns)
    builder.extend(replace(terms, row=rows[terms.row])[kept[terms.row]])
    return Copy(columns, rows, terms[terms.row == 0])


def add_ceiling(builder: Builder, objective: Terms, ceiling: int, less: float = 0.0) -> None:
    """Keep a column at or above an objective, less a number."""
    (row,) = builder.rows(1, high=less)
    builder.extend(objective.of_row(0, row))
    builder.add(row, -1.0, ceiling)


def baked(terms: Terms, p: np.ndarray) -> Terms:
    """The terms of one scenario, with numbers in place of entries."""
    graph, plain, curved = terms.graph, terms[~terms.curved], terms[terms.curved]
    below = (number for number in graph.below(curved.node.tolist()) if graph.nodes[number].op == "entry")
    new = graph.substitute(
        curved.node.tolist(), {leaf: graph.constant(float(p[graph.nodes[leaf].data])) for leaf in below}
    )
    nodes = np.array([new[node] for node in curved.node.tolist()], int)
    return Terms.join(
        [Terms.of(graph, plain.row, plain.coefficients(p), plain.i, plain.j), replace(curved, node=nodes)]
    )
