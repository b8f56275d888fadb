"""Which index of a Param runs down a matrix, and which across."""

from .._common.errors import warn
from .asides import is_total
from .entries import FIRST, SECOND, Entries, stem
from .matrices import Matrix


def columns_of(matrix: Matrix, entries: Entries) -> list[int]:
    """The matrix's two index columns, in the Param's order. The labels decide, or else the corner does."""
    if entries.sizes != {2}:
        raise matrix.error(f"a matrix is for a Param with two indices, which '{entries.name}' is not. Give a row each.")
    straight, turned = _misfits(matrix, entries, (0, 1)), _misfits(matrix, entries, (1, 0))
    if straight != turned:
        return [0, 1] if straight < turned else [1, 0]
    sets = [stem(each.local_name) for each in entries.factors]
    for down, across in (map(stem, pair) for pair in matrix.axes):
        for first, second, order in ((down, across, [0, 1]), (across, down, [1, 0])):
            if first != second and [first, second] in (sets, ["index1", "index2"]):
                return order
        for first, second, order in ((down, across, [0, 1]), (across, down, [1, 0])):
            if first in FIRST and second in SECOND:
                return order
    points = {tuple(line.cells[:2]): line.points for line in matrix.lines}
    if any(points.get(key[::-1]) != each for key, each in points.items()):
        doubt = matrix.error(
            f"the labels fit '{entries.name}' either way round, and the rows are read as its first index. "
            "Write 'from/to' in the corner if that is right, and 'to/from' if it is not."
        )
        warn(str(doubt))
    return [0, 1]


def _misfits(matrix: Matrix, entries: Entries, order: tuple[int, int]) -> int:
    """How many labels are no member of the index that this order gives them."""
    lines = matrix.lines or matrix.unfilled
    return sum(
        not place.find(text, matrix.notation.mark, matrix.grid.code_page)
        for k, place in zip(order, entries.places, strict=True)
        for text in {line.cells[k] for line in lines}
        if not is_total(text)
    )
