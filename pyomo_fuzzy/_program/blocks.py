"""Splitting a program into blocks that share no variable, no open entry and no link."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .problem import Sos
from .program import Program
from .scenarios import Scenarios

_MOST_BLOCKS = 64  # more are put together in groups, since each has a search of its own
_LEAST_CRISP = 50  # columns with no open entry that are worth a block, where there is only one other


class Labels(NamedTuple):
    """The block of each term, row, column and entry. It is -1 for the objective, and for an entry that is not open."""

    term: np.ndarray
    row: np.ndarray
    column: np.ndarray
    entry: np.ndarray

    @property
    def n_blocks(self) -> int:
        return int(self.column.max(initial=0)) + 1


def labels(program: Program, scenarios: Scenarios) -> Labels:
    """Each block has a column. A term of the objective ties its own factors together, and a row those of all its terms.

    All that no open entry reaches is one block. What has no column joins the first.
    """
    n_terms, n_rows, n_columns = len(program.terms), program.n_rows, program.n_columns
    columns, entries = n_terms + n_rows, n_terms + n_rows + n_columns  # where they begin among the graph's vertices
    count, piece = connected_components(_ties(program, scenarios), directed=False)
    has_column = np.bincount(piece[columns:entries], minlength=count) > 0
    has_entry = np.bincount(piece[entries:][scenarios.open], minlength=count) > 0
    fuzzy, crisp, block = has_column & has_entry, has_column & ~has_entry, np.zeros(count, int)
    block[fuzzy] = np.arange(fuzzy.sum()) % _MOST_BLOCKS
    if fuzzy.sum() > 1 or (fuzzy.any() and crisp[piece[columns:entries]].sum() >= _LEAST_CRISP):
        block[crisp] = block.max() + 1
    term, row, column, entry = np.split(block[piece], [n_terms, columns, entries])
    row[0] = -1
    return Labels(term, row, column, np.where(scenarios.open, entry, -1))


def _ties(program: Program, scenarios: Scenarios) -> sparse.coo_matrix:
    """A graph over the terms, the rows, the columns and the entries, in that order."""
    terms, graph, number = program.terms, program.terms.graph, np.arange(len(program.terms))
    columns = len(terms) + program.n_rows
    entries = columns + program.n_columns
    is_open = np.append(scenarios.open, False)[terms.entry]
    ties = [
        (number[terms.row > 0], len(terms) + terms.row[terms.row > 0]),
        (number[terms.i >= 0], columns + terms.i[terms.i >= 0]),
        (number[terms.j >= 0], columns + terms.j[terms.j >= 0]),
        (number[is_open], entries + terms.entry[is_open]),
    ]
    for t in np.flatnonzero(terms.node >= 0).tolist():
        leaves = [graph.nodes[node] for node in graph.below([int(terms.node[t])])]
        inside = [columns + leaf.data for leaf in leaves if leaf.op == "var"]
        inside += [entries + leaf.data for leaf in leaves if leaf.op == "entry" and scenarios.open[leaf.data]]
        ties.append((np.full(len(inside), t), np.array(inside, int)))
    for sos in program.sos:
        members = columns + np.array(sos.columns, int)
        ties.append((members[:-1], members[1:]))
    if (links := scenarios.links) is not None:
        leader = np.zeros(len(links), int)
        leader[links.link] = links.entry
        ties.append((entries + links.entry, entries + leader[links.link]))
    first, second = map(np.concatenate, zip(*ties, strict=True))
    size = entries + len(scenarios.low)
    return sparse.coo_matrix((np.ones(len(first), bool), (first, second)), (size, size))


def block(program: Program, labels: Labels, k: int) -> Program:
    """The rows and columns of one block in their order, with its terms of the objective. Entries keep their numbers."""
    rows, columns = labels.row == k, labels.column == k
    bound_rows = int(rows[program.n_rows - program.bound_rows :].sum())
    rows[0] = True
    new_row, new_column = np.cumsum(rows) - 1, np.cumsum(columns) - 1
    terms = program.terms[labels.term == k].with_columns(new_column)
    sos = [each for each in program.sos if each.columns and columns[each.columns[0]]]
    return Program(
        replace(terms, row=new_row[terms.row]),
        program.row_low[rows],
        program.row_high[rows],
        program.low[columns],
        program.high[columns],
        program.integer[columns],
        tuple(Sos(each.order, tuple(new_column[list(each.columns)].tolist())) for each in sos),
        bound_rows,
        None if program.zero is None else program.zero[columns[: len(program.zero)]],
    )
