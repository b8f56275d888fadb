"""Proofs that a problem is infeasible or unbounded. Solvers say both of problems that are neither."""

import numpy as np

from .._program.builder import Builder
from .._program.problem import Problem
from .._program.terms import Terms
from .._program.tolerances import CERTIFICATE, ROUNDING


def linear_rows(problem: Problem) -> np.ndarray:
    pattern, linear = problem.pattern, np.arange(problem.pattern.n_rows) > 0
    linear[pattern.q_row[problem.quadratic != 0]] = False
    linear[pattern.curves.row[problem.curve_weight != 0]] = False
    return linear


class Elastic:
    """Minimise the largest violation of the chosen rows. Its row k is a side of the row `source[k]`."""

    def __init__(self, problem: Problem, chosen: np.ndarray, relax: bool = True) -> None:
        builder, terms = Builder(problem.pattern.curves.graph), problem.terms()
        builder.columns(len(problem.low), problem.low, problem.high, False if relax else problem.integer)
        builder.sos.extend(() if relax else problem.sos)
        violation, sources = builder.columns(1), [np.zeros(1, np.int64)]
        builder.add(0, 1.0, violation)
        for sign, limit in ((-1.0, problem.row_high), (1.0, problem.row_low)):
            rows = np.flatnonzero(chosen & np.isfinite(limit))
            new = np.full(len(limit), -1)
            new[rows] = builder.rows(len(rows), **{"high" if sign < 0 else "low": limit[rows]})
            part = terms[new[terms.row] >= 0]
            part.row = new[part.row]
            builder.extend(part)
            builder.add(new[rows], sign, violation)
            sources.append(rows)
        self.source, self._n_rows = np.concatenate(sources), len(chosen)
        self.problem = builder.program().at(problem.p)

    def weights(self, multipliers: np.ndarray) -> np.ndarray:
        """The multipliers, by the rows of the original problem. The objective has none."""
        weights = np.bincount(self.source[1:], multipliers[1:], self._n_rows).astype(float)
        return np.where(np.abs(weights) > ROUNDING * np.abs(weights).max(), weights, 0.0)


def proves_infeasible(problem: Problem, weights: np.ndarray) -> bool:
    """Farkas' lemma: the weighted sum of linear rows cannot meet its limit anywhere within the bounds."""
    pattern, used = problem.pattern, weights != 0
    parts = problem.linear * weights[pattern.row]
    slope, size = (np.bincount(pattern.column, each, pattern.n_columns) for each in (parts, np.abs(parts)))
    moves = np.abs(slope) > CERTIFICATE * size
    least = slope[moves] * np.where(slope > 0, problem.low, problem.high)[moves]
    limit = problem.pressed(weights)[used]
    total = np.concatenate((least, weights[used] * problem.constant[used], -weights[used] * limit))
    return bool(total.sum() > ROUNDING * np.abs(total).sum())


def recession(problem: Problem, curved: bool) -> Problem:
    """Over the directions that no row or bound ever stops: minimise d'Qd, or else c'd where Qd = 0."""
    pattern, builder = problem.pattern, Builder(problem.pattern.curves.graph)
    builder.columns(pattern.n_columns, -1.0 * np.isinf(problem.low), 1.0 * np.isinf(problem.high))
    builder.rows(pattern.n_rows - 1, *(np.where(np.isinf(limit), limit, 0.0) for limit in problem.limits()))
    terms = Terms.of(builder.graph, pattern.row, problem.linear, pattern.column)
    builder.extend(terms[terms.row > 0] if curved else terms)
    if curved:
        builder.add(pattern.q_row, problem.quadratic, pattern.q_i, pattern.q_j)
    elif len(problem.quadratic):
        flat = builder.rows(pattern.n_columns, 0.0, 0.0)
        builder.add(flat[pattern.q_i], problem.quadratic, pattern.q_j)
        builder.add(flat[pattern.q_j], problem.quadratic, pattern.q_i)
    return builder.program().at(problem.p)


def is_ray(cone: Problem, direction: np.ndarray) -> bool:
    """Whether the direction stays in the cone and lowers its objective, each row against its own size."""
    direction = np.clip(np.where(np.abs(direction) > ROUNDING, direction, 0.0), cone.low, cone.high)
    value, size = cone.rows(direction)
    excess = np.maximum(cone.row_low - value, value - cone.row_high)
    slack = CERTIFICATE if cone.is_linear else 100 * CERTIFICATE
    return bool(value[0] < -100 * slack * size[0] and (excess <= slack * size).all())
