"""Scenarios at the edges of jumps, to which no slope points."""

import numpy as np

from .._bounds.question import Question
from .._bounds.tangent import row_weights
from .._program.jumps import Jump, jumps_in
from .._program.pieces import pieces
from .._solvers.clock import Clock

_ROUNDS = 3


def try_edges(question: Question, clock: Clock) -> None:
    """At the plan in hand, move each entry in turn to the end of a piece where the Lagrangian is most extreme."""
    trials, scenarios = question.trials, question.scenarios
    program, sign = trials.program, 1.0 if trials.worst else -1.0
    terms = program.terms
    edges: dict[int, set[float]] = {}
    moved: dict[int, list[Jump]] = {}
    for jump in jumps_in(terms, scenarios.hull):
        for k, _ in terms.graph.gradient(jump.node, "entry"):
            moved.setdefault(k, []).append(jump)
    for k, jumps in moved.items():
        for turn in range(len(jumps) if scenarios.open[k] else 0):
            if clock.left() and (found := pieces(terms.graph, jumps[turn:] + jumps[:turn], scenarios, k)):
                edges[k] = {*edges.get(k, ()), *(end for piece in found for end in piece)}
    for _ in range(_ROUNDS if edges else 0):
        start, x = trials.found.p, trials.found.x
        if start is None or x is None or question.settled:
            return
        p, weights = start.copy(), row_weights(program, start, x, trials.found.weights, trials.helper, clock)
        for k, values in edges.items():
            if not clock.left():
                break
            gains = {}
            for value in (float(p[k]), *sorted(values)):
                p[k] = value
                gains[value] = sign * np.nan_to_num(weights[terms.row] @ terms.values(x, p))
            p[k] = max(gains, key=gains.__getitem__)
        if np.array_equal(p, start):
            return
        trials.attempt(p, clock)
