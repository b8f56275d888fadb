"""A linear relaxation of a problem, by McCormick's envelopes. It is exact for a product with a binary factor."""

from dataclasses import replace

import numpy as np

from . import intervals
from .builder import Builder
from .problem import Problem
from .terms import group

_WIDEST = 1e7  # a limit beyond this would only spoil a solver's digits


def enveloped(problem: Problem) -> Builder:
    """Each product becomes a new column. A row with a curve is dropped, and the objective must have none."""
    builder, terms = Builder.like(problem), problem.terms()
    curved = np.unique(terms.row[terms.node >= 0])
    builder.row_low[curved], builder.row_high[curved] = -np.inf, np.inf
    terms = terms[~np.isin(terms.row, curved)]
    products = terms[terms.j >= 0]
    first, member = group(products.i, products.j)
    i, j = products.i[first], products.j[first]
    w = builder.columns(len(i), *intervals.monomials((problem.low, problem.high), i, j))
    builder.extend(terms[terms.j < 0])
    builder.extend(replace(products, i=w[member], j=np.full(len(member), -1)))
    # (x[i] - a) * (x[j] - b) has a known sign wherever a and b are limits.
    for a, a_sign in ((problem.low[i], 1.0), (problem.high[i], -1.0)):
        for b, b_sign in ((problem.low[j], 1.0), (problem.high[j], -1.0)):
            at, sign = np.maximum(np.abs(a), np.abs(b)) <= _WIDEST, a_sign * b_sign
            rows = builder.rows(int(at.sum()), low=-sign * a[at] * b[at])
            builder.add(rows, sign * np.array([np.ones(len(rows)), -b[at], -a[at]]), np.array([w[at], i[at], j[at]]))
    return builder


def is_exact(problem: Problem) -> bool:
    """Whether the envelopes lose nothing."""
    pattern, live = problem.pattern, problem.quadratic != 0
    binary = problem.integer & (problem.high - problem.low <= 1)
    still, limited = problem.low == problem.high, np.maximum(-problem.low, problem.high) <= _WIDEST
    i, j = pattern.q_i[live], pattern.q_j[live]
    return not problem.curve_weight.any() and bool(
        ((binary | still)[[i, j]].any(axis=0) & limited[i] & limited[j]).all()
    )
