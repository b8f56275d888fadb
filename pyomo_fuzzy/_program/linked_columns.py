"""Links inside a joint problem: the parts of `polytope.py` become columns, and the links rows.

Where only the vertices of an even budget matter, its parts are binaries. Their products with variables that have
limits are then linear, by McCormick's four rows, which are exact for a binary factor.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .builder import Builder
from .intervals import Box
from .polytope import Polytope
from .structure import Structure
from .terms import Terms, group, matches


class Parts(NamedTuple):
    """Each column adds its `step` times its value to its `entry`."""

    entry: np.ndarray
    step: np.ndarray
    column: np.ndarray


def add_parts(builder: Builder, polytope: Polytope, at_vertices: np.ndarray | None = None) -> Parts:
    """`at_vertices` marks even budgets. One with a fractional size gets a second binary a part, for the rest."""
    at_vertices = np.zeros(len(polytope.links), bool) if at_vertices is None else at_vertices
    (whole, rest), binary = polytope.allowance, polytope.links.marking(at_vertices[polytope.links.link])
    z = builder.columns(len(polytope), 0.0, 1.0, binary[polytope.entry])
    rows = builder.rows(len(at_vertices), polytope.low, np.where(at_vertices, whole, polytope.high))
    builder.add(rows[polytope.link], polytope.value, z[polytope.part])

    twice = (at_vertices & (rest > 0))[polytope.link]
    link, part = polytope.link[twice], polytope.part[twice]
    second, (links, place) = builder.columns(len(part), 0.0, 1.0, True), np.unique(link, return_inverse=True)
    builder.add(builder.rows(len(links), high=1.0)[place], 1.0, second)
    builder.add(builder.rows(len(part), high=1.0), 1.0, np.array([z[part], second]))
    step = np.append(polytope.step, rest[link] * polytope.step[part])
    return Parts(np.append(polytope.entry, polytope.entry[part]), step, np.append(z, second))


def tie_to_entries(
    builder: Builder, polytope: Polytope, parts: Parts, column: np.ndarray, origin: np.ndarray, unit: np.ndarray
) -> None:
    """Make each linked entry, which is ``origin + unit * x[column]``, its base plus its parts."""
    entries, place = np.unique(parts.entry, return_inverse=True)
    start = (polytope.base - origin)[entries] / unit[entries]
    rows = builder.rows(len(entries), start, start)
    builder.add(rows, 1.0, column[entries])
    builder.add(rows[place], -parts.step / unit[parts.entry], parts.column)


def decided_at_vertices(structure: Structure, polytope: Polytope) -> np.ndarray:
    """By link: the even budgets whose entries multiply variables, and all lie in one and the same one-sided row.

    At any plan that row is linear in them, so its least and its greatest value are both at vertices.
    """
    links, direct, program = polytope.links, structure.direct, structure.program
    term, member = matches(direct.entry, links.entry)
    link, row = links.link[member], direct.row[term]
    two_sided = np.isfinite(program.row_low[row]) & np.isfinite(program.row_high[row])
    rows, multiplies, spoilt = (
        np.bincount(link, count, len(links)) for count in (_firsts(link, row), direct.i[term] >= 0, two_sided)
    )
    is_plain = links.total(~structure.linear[links.entry]) == 0
    return polytope.even & is_plain & (rows == 1) & (multiplies > 0) & (spoilt == 0)


def _firsts(*keys: np.ndarray) -> np.ndarray:
    return np.bincount(group(*keys)[0], minlength=len(keys[0]))


def add_products(builder: Builder, terms: Terms, base: np.ndarray, parts: Parts, plans: Box) -> None:
    """Add terms of an entry times one variable, where the entry's parts are binaries and the variable has limits."""
    builder.extend(replace(terms, entry=np.full(len(terms), -1), weight=terms.weight * base[terms.entry]))
    term, part = matches(terms.entry, parts.entry)
    first, pair = group(part, terms.i[term])
    z, x = parts.column[part[first]], terms.i[term[first]]
    low, high = plans[0][x], plans[1][x]
    product = builder.columns(len(z), np.minimum(low, 0.0), np.maximum(high, 0.0))
    builder.add(terms.row[term], terms.weight[term] * parts.step[part], product[pair])
    for sign, near, far in ((1.0, high, low), (-1.0, low, high)):
        if_off = builder.rows(len(z), high=0.0)  # product <= high * z, and product >= low * z
        builder.add(if_off, sign, product)
        builder.add(if_off, -sign * near, z)
        if_on = builder.rows(len(z), high=-sign * far)  # product <= x - low * (1 - z), and likewise from below
        builder.add(if_on, sign, product)
        builder.add(if_on, -sign, x)
        builder.add(if_on, -sign * far, z)
