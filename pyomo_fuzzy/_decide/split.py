"""A program in which no two rows share an entry, for methods that judge each row on its own."""

from dataclasses import replace

import numpy as np

from .._program.builder import Builder
from .._program.domains import entries_under
from .._program.intervals import Box
from .._program.links import Links
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.terms import Terms, group


class Split:
    """Entry k of `program` stands for `entry[k]` of the original, in the row `row[k]`, or -1 if none uses it.

    An entry's first use keeps its number. With `one_sided`, a fuzzy row with two limits becomes two rows.
    Row r stands for the original's `origin[r]`. Each row has `links` of its own, which may need entries that it does
    not use.
    """

    def __init__(self, original: Program, fuzzy: np.ndarray, one_sided: bool, links: Links | None) -> None:
        builder, terms = Builder.like(original), original.terms
        self.origin = np.arange(original.n_rows)
        if one_sided:
            two = np.isfinite(original.row_low) & np.isfinite(original.row_high)
            rows = np.intersect1d(np.flatnonzero(two), _pairs(terms)[0])
            twin = np.full(original.n_rows, -1)
            twin[rows], builder.row_low[rows] = builder.rows(len(rows), low=original.row_low[rows]), -np.inf
            terms = Terms.join([terms, replace(terms, row=twin[terms.row])[twin[terms.row] >= 0]])
            self.origin = np.append(self.origin, rows)
        row, entry = _pairs(terms)
        later = np.ones(len(row), bool)
        later[np.unique(entry, return_index=True)[1]] = False
        number = np.where(later, len(fuzzy) + np.cumsum(later) - 1, entry)
        self.entry = np.append(np.arange(len(fuzzy)), entry[later])
        self.row = np.full(len(self.entry), -1)
        self.row[number] = row
        self.links = None if links is None else self._own_links(links, row, entry, number)

        plain, graph = terms.entry >= 0, terms.graph
        terms = replace(terms, entry=terms.entry.copy(), node=terms.node.copy())
        terms.entry[plain] = number[
            np.searchsorted(row * len(fuzzy) + entry, (terms.row * len(fuzzy) + terms.entry)[plain])
        ]
        noded = np.flatnonzero((terms.node >= 0) & np.isin(terms.row, row[later]))
        for t, at in zip(noded.tolist(), terms.row[noded].tolist(), strict=True):
            node, span = int(terms.node[t]), slice(*np.searchsorted(row, (at, at + 1)))
            own = entries_under(graph, node)
            new = number[span][np.searchsorted(entry[span], own)].tolist()
            leaves = {graph.add("entry", (), k): graph.add("entry", (), n) for k, n in zip(own, new, strict=True)}
            terms.node[t] = graph.substitute([node], leaves)[node]
        builder.extend(terms)
        self.program = builder.program()

    def scenarios(self, box: Box) -> Scenarios:
        return Scenarios.of_cut(box, self.links)

    def _own_links(self, links: Links, row: np.ndarray, entry: np.ndarray, number: np.ndarray) -> Links | None:
        own, rows, entries = links.for_rows(row, entry)
        number = np.append(number, len(self.entry) + np.arange(len(rows) - len(row)))
        self.entry, self.row = np.append(self.entry, entries[len(row) :]), np.append(self.row, rows[len(row) :])
        core, cut = ((low[self.entry], high[self.entry]) for low, high in (links.core, links.cut))
        return replace(own, entry=number[own.entry], core=core, cut=cut) if len(own) else None


def _pairs(terms: Terms) -> tuple[np.ndarray, np.ndarray]:
    """Each (row, entry) that occurs, sorted."""
    noded = terms[terms.node >= 0]
    under = {node: entries_under(terms.graph, node) for node in set(noded.node.tolist())}
    inner = [(row, k) for row, node in zip(noded.row.tolist(), noded.node.tolist(), strict=True) for k in under[node]]
    row, entry = np.hstack(
        (np.stack((terms.row, terms.entry))[:, terms.entry >= 0], np.array(inner, int).reshape(-1, 2).T)
    )
    first, _ = group(row, entry)
    return row[first], entry[first]
