"""Building one program out of another."""

from typing import Any

import numpy as np
from scipy import sparse

from .graph import Graph
from .problem import Problem, Sos
from .program import Program
from .terms import Terms


class Builder:
    """Collects columns, rows and terms. Row 0, the objective, exists from the start."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.low, self.high, self.integer = np.zeros(0), np.zeros(0), np.zeros(0, bool)
        self.row_low, self.row_high = np.array([-np.inf]), np.array([np.inf])
        self.sos: list[Sos] = []
        self.zero: np.ndarray | None = None
        self._terms = [Terms.of(graph, [], [])]

    @classmethod
    def like(cls, source: Program | Problem) -> "Builder":
        """A builder with the columns and the rows of the source, and no terms yet."""
        builder = cls(source.pattern.curves.graph)
        builder.columns(len(source.low), source.low, source.high, source.integer)
        builder.rows(len(source.row_low) - 1, source.row_low[1:], source.row_high[1:])
        builder.sos.extend(source.sos)
        builder.zero = source.zero
        return builder

    def columns(self, count: int, low: Any = 0.0, high: Any = np.inf, integer: Any = False) -> np.ndarray:
        self.low, self.high = _extended(self.low, low, count), _extended(self.high, high, count)
        self.integer = _extended(self.integer, integer, count)
        return np.arange(len(self.low) - count, len(self.low))

    def rows(self, count: int, low: Any = -np.inf, high: Any = np.inf) -> np.ndarray:
        self.row_low, self.row_high = (
            _extended(self.row_low, low, count),
            _extended(self.row_high, high, count),
        )
        return np.arange(len(self.row_low) - count, len(self.row_low))

    def add(self, row: Any, weight: Any, i: Any = -1, j: Any = -1, node: Any = -1) -> None:
        """Add ``weight * node * x[i] * x[j]`` to a row. Arrays broadcast."""
        self._terms.append(Terms.of(self.graph, row, weight, i, j, node=node))

    def add_matrix(self, rows: np.ndarray, matrix: sparse.spmatrix, columns: np.ndarray) -> None:
        """Add ``matrix @ x[columns]`` to these rows."""
        entries = matrix.tocoo()
        self.add(rows[entries.row], entries.data, columns[entries.col])

    def extend(self, terms: Terms) -> None:
        self._terms.append(terms)

    def program(self) -> Program:
        terms, sos = Terms.join(self._terms), tuple(self.sos)
        return Program(terms, self.row_low, self.row_high, self.low, self.high, self.integer, sos, zero=self.zero)


def _extended(array: np.ndarray, values: Any, count: int) -> np.ndarray:
    extended = np.empty(len(array) + count, array.dtype)
    extended[: len(array)], extended[len(array) :] = array, values
    return extended
