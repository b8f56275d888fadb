"""Reading most terms of a large model with array operations, many rows at a time.

The walker puts a sum off, and leaves a marker in its row. Once all rows are walked, the terms of those sums are looked
up together, and take the places of the markers. What is not plain, such as a fixed variable or a coefficient that is a
formula, goes back to the walker.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, compress, islice
from typing import Any

import numpy as np

from .._modeling import internals
from .algebra import Packed, Sum, Term
from .bulk import linear_parts
from .components import members_of, own_variables
from .ids import IdTable, ids_of
from .leaves import Leaves

_MARKER = -2  # in place of a column. The term's factor is the number of the sum
_FEW = 2000  # terms, up to which loops are faster than the tables of a look-up
_AT_A_TIME = 8192  # terms, whose objects stay in the processor's cache from one pass to the next
ReadRest = Callable[[Any, list[Any]], Sum]  # (the owner of a sum, some of its arguments)


def _coefficients(nodes: Sequence[Any], entries: IdTable) -> tuple[np.ndarray | int, np.ndarray]:
    """(factor, weight) of each. The weight is nan for one that is neither a fuzzy entry nor a plain number."""
    if type(nodes[0]) is float and set(map(type, nodes)) == {float}:
        return -1, np.fromiter(nodes, float, len(nodes))
    factor, weight = entries.find(ids_of(nodes)), np.ones(len(nodes))
    if (crisp := factor < 0).any():
        weight[crisp] = internals.plain_numbers(list(compress(nodes, crisp.tolist())))
    return factor, weight


class Later:
    """`owner` is set by the reader. It is noted with each sum, so that an error can name the row."""

    def __init__(self, leaves: Leaves) -> None:
        self._leaves, self._met = leaves, 0
        self.owner: Any = None
        self._sums: list[Sequence[Any]] = []
        self._owners: list[Any] = []
        self._are_linear: list[bool] = []

    @property
    def has_begun(self) -> bool:
        return self._met > _FEW

    def takes(self, count: int) -> bool:
        """Whether a sum of so many terms is to be put off."""
        self._met += count
        return self.has_begun and count > 0

    def put_off(self, terms: Sequence[Any], is_linear: bool, weight: float) -> Term:
        """The marker for the arguments of a LinearExpression, or for products that are split already."""
        self._sums.append(terms)
        self._owners.append(self.owner)
        self._are_linear.append(is_linear)
        return _MARKER, -1, len(self._sums) - 1, weight

    def filled_in(self, marked: Packed, model: Any, read_rest: ReadRest, pace: Callable[[int], Any]) -> Packed:
        """The terms with each marker replaced by its sum."""
        if not self._sums:
            return marked
        found = self._read(members_of(own_variables(model)), read_rest, pace)
        markers, parts = marked.where(marked.i == _MARKER), []
        # A sum has two markers where its constraint has two rows, and none where that has no limit.
        while len(markers.row):
            sums, first = np.unique(markers.factor, return_index=True)
            row, weight = np.full(len(self._sums), -1), np.zeros(len(self._sums))
            row[sums], weight[sums] = markers.row[first], markers.weight[first]
            own = found if len(sums) == len(self._sums) else found.where(row[found.row] >= 0)
            parts.append(own._replace(row=row[own.row], weight=own.weight * weight[own.row]))
            markers = markers.where(np.delete(np.arange(len(markers.row)), first))
        self._sums, self._owners, self._are_linear = [], [], []
        return Packed.join([*parts, marked.where(marked.i != _MARKER)])

    def _read(self, variables: list[Any], read_rest: ReadRest, pace: Callable[[int], Any]) -> Packed:
        """The terms of all sums, with the number of the sum for their row."""
        leaves = self._leaves
        free = np.flatnonzero(~np.array(internals.are_fixed(variables), bool))
        places, entries = IdTable(ids_of(variables)[free], free), IdTable(*leaves.fuzzy_entries())
        count, start, others = sum(map(len, self._sums)), 0, []
        row, i, j, factor = (np.full(count, -1) for _ in range(4))
        plain, is_plain = Packed(row, i, j, factor, np.ones(count)), np.ones(count, bool)
        for numbers, args, coefficients, xs, ys in self._slices():
            here, start = slice(start, start + len(args)), start + len(args)
            row[here], i[here] = numbers, places.find(ids_of(xs))
            factor[here], plain.weight[here] = _coefficients(coefficients, entries)
            odd = np.isnan(plain.weight[here]) | (i[here] < 0)
            if ys is not None:
                j[here] = places.find(ids := ids_of(ys))
                odd |= (j[here] < 0) & (ids != id(None))
            if odd.any():
                is_plain[here] = ~odd
                others.append(self._read_others(numbers[odd], list(compress(args, odd.tolist())), read_rest))
            pace(len(args))
        plain = plain.where(is_plain) if others else plain
        return Packed.join([self._with_columns(plain, variables, places), *others])

    def _slices(self) -> Iterator[tuple[Any, ...]]:
        """For some terms at a time: (the number of the sum, the argument, its coefficient, its two variables)."""
        for is_linear in (True, False):
            chosen = np.flatnonzero(np.equal(self._are_linear, is_linear))
            sums = [self._sums[k] for k in chosen.tolist()]
            numbers, terms = np.repeat(chosen, np.fromiter(map(len, sums), int)), chain.from_iterable(sums)
            for start in range(0, len(numbers), _AT_A_TIME):
                part, own = list(islice(terms, _AT_A_TIME)), numbers[start : start + _AT_A_TIME]
                yield (own, part, *linear_parts(part), None) if is_linear else (own, *zip(*part, strict=True))

    def _read_others(self, numbers: np.ndarray, args: list[Any], read_rest: ReadRest) -> Packed:
        sums, starts = np.unique(numbers, return_index=True)
        spans = zip(sums.tolist(), starts.tolist(), [*starts[1:].tolist(), len(args)], strict=False)
        read = [read_rest(self._owners[k], args[start:stop]) for k, start, stop in spans]
        return Packed.of(list(chain.from_iterable(read)), sums, list(map(len, read)))

    def _with_columns(self, terms: Packed, variables: list[Any], places: IdTable) -> Packed:
        """Turn places in `variables` into columns. Variables that have none yet get theirs in the model's order."""
        leaves, is_used, pairs = self._leaves, np.zeros(len(variables) + 1, bool), np.flatnonzero(terms.j >= 0)
        is_used[terms.i] = is_used[terms.j[pairs]] = True
        column = np.full(len(variables) + 1, -1)  # its last member is for the variables of other models
        column[places.find(ids_of(leaves.variables))] = np.arange(len(leaves.variables))
        is_new = is_used & (column < 0)
        column[is_new] = len(leaves.variables) + np.arange(np.count_nonzero(is_new))
        leaves.variables += compress(variables, is_new.tolist())
        i, second = column[terms.i], column[terms.j[pairs]]
        i[pairs], terms.j[pairs] = np.minimum(i[pairs], second), np.maximum(i[pairs], second)
        return terms._replace(i=i)
