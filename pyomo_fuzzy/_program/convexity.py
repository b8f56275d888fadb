"""Proving that a crisp problem is convex. Convex solvers do not check, and call wrong answers optimal."""

import numpy as np
from scipy import sparse

from .intervals import quiet
from .polynomials import as_form, multiplied_out
from .problem import Problem
from .tape import Tape
from .terms import Terms, group
from .tolerances import CERTIFICATE, EPSILON, EXACT, ROUNDED_DATA

_DENSE_SIZE = 400


def is_semidefinite(i: np.ndarray, j: np.ndarray, weight: np.ndarray, shift: float) -> bool:
    """Whether the sum of ``weight * x[i] * x[j]`` is never negative. Each pair (i, j) occurs once.

    On a unit diagonal, an eigenvalue may lie below zero by `shift`. A negative `shift` asks instead whether the sum
    is positive wherever those variables are not all zero.
    """
    size = int(j.max(initial=-1)) + 1
    if size > 1000 + 20 * len(i):  # a short row of a large model
        columns, place = np.unique(np.concatenate((i, j)), return_inverse=True)
        i, j, size = place[: len(i)], place[len(i) :], len(columns)
    square, cross = i == j, (i != j) & (weight != 0)
    diagonal = np.bincount(i[square], weight[square], size)
    i, j = i[cross], j[cross]
    if (diagonal < 0).any() or not (diagonal[i].all() and diagonal[j].all()):
        return False
    half = weight[cross] / (2 * np.sqrt(diagonal[i]) * np.sqrt(diagonal[j]))
    beside = np.bincount(i, np.abs(half), size) + np.bincount(j, np.abs(half), size)
    if (beside <= 1 + shift).all():
        return True
    place = np.cumsum(beside > 0) - 1
    i, j, size = place[i], place[j], int(place[-1]) + 1
    if size <= _DENSE_SIZE or len(half) > size * size / 20:
        matrix = np.eye(size) * (1 + shift)
        matrix[j, i] = half
        try:
            np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            return False
        return True
    return _has_positive_pivots(sparse.csc_matrix((half, (i, j)), shape=(size, size)), 1 + shift)


def _has_positive_pivots(upper: sparse.csc_matrix, diagonal: float) -> bool:
    """Symmetric elimination has only positive pivots exactly when a matrix is positive definite."""
    from scipy.sparse.linalg import splu

    matrix = sparse.csc_matrix(upper + upper.T + diagonal * sparse.identity(upper.shape[0]))
    try:
        lu = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    except RuntimeError:
        return False
    return bool((lu.perm_r == lu.perm_c).all() and (lu.U.diagonal() > 0).all())


def sign_of(terms: Terms) -> int:
    """1 or -1 if the polynomial has that sign everywhere, else 0. The number 1 counts as a variable.

    Forgiving an eigenvalue of -e forgives a value of -e times the constant. In (x - 1e5)**2 - 1 that constant is
    1e10, so little more than the rounding of one operation can be forgiven.
    """
    _, place = np.unique(np.concatenate((terms.i, terms.j)), return_inverse=True)
    i, j = np.sort(place.reshape(2, -1), axis=0)
    first, member = group(i, j)
    weight = np.bincount(member, terms.weight)
    constant = abs(terms.weight[terms.i < 0].sum())
    affordable = CERTIFICATE * np.abs(terms.weight[terms.j >= 0]).max(initial=0) / constant if constant else np.inf
    shift = 4 * EPSILON * float(np.clip(affordable / (4 * EPSILON), 1, len(first)))
    return next((sign for sign in (1, -1) if is_semidefinite(i[first], j[first], sign * weight, shift)), 0)


def definiteness(i: np.ndarray, j: np.ndarray, weight: np.ndarray) -> str:
    """The name of a quadratic form's kind, over the variables that occur in it."""
    if not weight.any():
        return "zero"
    full = len(np.union1d(i, j)) == np.count_nonzero(weight[i == j])
    for sign, name in ((1, "positive"), (-1, "negative")):
        if is_semidefinite(i, j, sign * weight, ROUNDED_DATA):
            strict = full and is_semidefinite(i, j, sign * weight, -ROUNDED_DATA)
            return f"{name} {'definite' if strict else 'semidefinite'}"
    return "indefinite"


def is_convex(problem: Problem) -> bool:
    """Whether the problem, with its integers relaxed, is shown to be convex. False means not shown."""
    if problem.is_linear:
        return True
    pattern = problem.pattern
    above, below = np.isfinite(problem.row_high), np.isfinite(problem.row_low)
    above[0] = True
    moves = problem.low < problem.high
    live = np.flatnonzero(moves[pattern.q_i] & moves[pattern.q_j])
    rows, starts = np.unique(pattern.q_row[live], return_index=True)
    for row, terms in zip(rows, np.split(live, starts[1:]), strict=False):
        for sign, limited in ((1, above[row]), (-1, below[row])):
            form = pattern.q_i[terms], pattern.q_j[terms], sign * problem.quadratic[terms]
            if limited and not is_semidefinite(*form, _harmless_shift(problem, row, *form)):
                return False
    if not problem.curve_weight.any():
        return True
    shapes = _curvatures(problem)
    for row, node, weight in zip(pattern.curves.row, pattern.curves.node, problem.curve_weight, strict=True):
        convex, concave = _scaled(shapes[node], weight)
        if (above[row] and not convex) or (below[row] and not concave):
            return False
    return True


@quiet
def _harmless_shift(problem: Problem, row: int, i: np.ndarray, j: np.ndarray, weight: np.ndarray) -> float:
    """What rounding leaves; or more, if the variables' limits keep its effect far below the tolerance."""
    squares = (i == j) & (weight > 0)
    span = float((weight[squares] * (problem.high - problem.low)[i[squares]] ** 2).sum())
    affordable = EXACT / 100 * float(problem.row_scale[row]) / span if span else 0.0
    return max(4 * EPSILON * int(np.count_nonzero(squares)), min(ROUNDED_DATA, affordable))


def stays_convex(convex: Problem, other: Problem) -> bool:
    """Whether the other problem is the convex one again, but for linear terms and larger squares in its objective."""
    pattern = convex.pattern
    if other.pattern is not pattern or len(pattern.curves):
        return False
    at = np.flatnonzero(other.quadratic != convex.quadratic)
    if (pattern.q_row[at] > 0).any() or (pattern.q_i[at] != pattern.q_j[at]).any():
        return False
    same = (
        np.array_equal(getattr(convex, name), getattr(other, name)) for name in ("low", "high", "row_low", "row_high")
    )
    return bool((other.quadratic[at] > convex.quadratic[at]).all()) and all(same)


def norms(problem: Problem) -> list[int]:
    """The nodes that are the root of a sum of squares of affine functions of the variables. Each is convex."""
    graph, found = problem.pattern.curves.graph, []
    for number in graph.below(problem.pattern.curves.node.tolist()):
        op, args, _ = graph.nodes[number]
        if op != "pow" or graph.value_of(args[1]) != 0.5 or not graph.has_var[number]:
            continue
        fixed = [each for each in graph.below(args[:1]) if not graph.has_var[each]]
        values = Tape(graph, np.array(fixed, int)).values(problem.low, problem.p)
        polynomial = multiplied_out(graph, args[0], dict(zip(fixed, values.tolist(), strict=True)))
        if all(len(atoms) <= 2 and all(graph.nodes[atom].op == "var" for atom in atoms) for atoms in polynomial):
            form = as_form(graph, polynomial)
            if form is not None and np.isfinite(form.weight).all() and sign_of(form) == 1:
                found.append(number)
    return found


Curvature = tuple[bool, bool]  # (convex, concave); an affine function is both


def _scaled(shape: Curvature, weight: float) -> Curvature:
    return (True, True) if weight == 0 else shape if weight > 0 else (shape[1], shape[0])


def _curvatures(problem: Problem) -> dict[int, Curvature]:
    """The curvature of every node over the variables' bounds, by the rules of composition."""
    graph = problem.pattern.curves.graph
    numbers = graph.below(problem.pattern.curves.node.tolist())
    ranges = Tape(graph, np.array(numbers)).ranges((problem.low, problem.high), (problem.p, problem.p))
    low, high = (dict(zip(numbers, end.tolist(), strict=True)) for end in ranges)
    shapes: dict[int, Curvature] = {}
    roots = set(norms(problem))
    for number in numbers:
        op, args, data = graph.nodes[number]
        if not args or not graph.has_var[number]:
            shapes[number] = True, True
        elif number in roots:
            shapes[number] = True, False
        elif op == "sum":
            parts = [_scaled(shapes[arg], weight) for weight, arg in zip(data, args, strict=True)]
            shapes[number] = all(part[0] for part in parts), all(part[1] for part in parts)
        elif len(args) == 2 and all(graph.has_var[arg] for arg in args):
            shapes[number] = False, False
        else:
            inner, other = args if graph.has_var[args[0]] and len(args) == 2 else (args[-1], args[0])
            if op == "mul":
                shapes[number] = _scaled(shapes[inner], low[other])
            elif op == "pow" and inner == args[1]:  # a constant base
                shapes[number] = low[other] > 0 and _scaled(shapes[inner], low[other] - 1)[0], False
            else:
                shapes[number] = _composed(op, low[other], shapes[inner], low[inner], high[inner])
    return shapes


def _composed(op: str, exponent: float, inner: Curvature, low: float, high: float) -> Curvature:
    convex, concave = inner
    if op == "exp":
        return convex, False
    if op == "log" or (op == "pow" and 0 < exponent < 1):
        return False, concave
    if op == "abs" or (op == "pow" and exponent > 0 and exponent % 2 == 0):
        return (convex and (concave or low >= 0)) or (concave and high <= 0), False
    if op == "pow" and exponent in (0, 1):
        return _scaled(inner, exponent)
    if op == "pow" and low >= 0:
        return convex if exponent > 1 else concave, False
    return False, False
