"""Finding short steps for `steps.py`.

The bound needs one thing from here. On the integers that are rounded, the steps start as the identity, and are only
ever turned round or added to each other. So they span exactly the whole numbers. On other integers they are zero.
"""

from dataclasses import replace

import numpy as np

from .._program.builder import Builder
from .._program.terms import NOTHING
from .._program.tolerances import EXACT, ROUNDING
from .._solvers.clock import Clock
from .._solvers.hints import Hints
from .._solvers.outcome import Outcome
from .steps import Outputs

_THRIFT = 0.01  # of the objective: the price of all the slack of an output
_MOST_SWEEPS = 30


class Prices:
    """What it costs, roughly, to leave one unit of room `below` or `above` each output of the relaxed optimum.

    `pressing` is 1 where the upper limit has a multiplier, and -1 where the lower one has.
    """

    def __init__(self, outputs: Outputs, p: np.ndarray, relaxed: Outcome) -> None:
        assert relaxed.x is not None and relaxed.weights is not None
        program, grain = outputs.program, _grain(outputs, relaxed.x)
        rows = outputs.middle[: program.n_rows]
        weights = np.r_[relaxed.weights, -relaxed.weights @ rows]
        noise = EXACT * np.r_[np.zeros(program.n_rows), np.abs(relaxed.weights) @ abs(rows)]
        value = np.r_[program.at(p).rows(relaxed.x)[0], relaxed.x]
        worth = _THRIFT * max(abs(relaxed.value), relaxed.unit)
        narrowness = 10 * worth / np.maximum(outputs.high - outputs.low, 1e-9 * grain)
        self.below, self.above = (
            np.where(np.isfinite(slack) & ~outputs.equal, np.maximum(pull, 0) + worth / (grain + slack) + narrowness, 0)
            for slack, pull in ((np.abs(value - outputs.low), -weights), (np.abs(outputs.high - value), weights))
        )
        self.above[0] = 1.0
        has_limit = np.isfinite(np.where(weights > 0, outputs.high, outputs.low)) & ~outputs.equal
        self.pressing = np.sign(weights) * (has_limit & (np.abs(weights) > noise))

    def of(self, change: np.ndarray) -> np.ndarray:
        """The cost of each of some changes of the outputs, which lie along the last axis."""
        return np.maximum(change, 0.0) @ self.above + np.maximum(-change, 0.0) @ self.below


def _grain(outputs: Outputs, x: np.ndarray) -> np.ndarray:
    """How far a step may move each output: a row as its integers do, and a variable as far as makes up for them."""
    program = outputs.program
    size = abs(outputs.middle[1 : program.n_rows])
    of_rows, entries, of_columns = size @ (1.0 * program.integer), size.tocoo(), 1e-2 * np.abs(x)
    np.maximum.at(of_columns, entries.col, of_rows[entries.row] / np.maximum(entries.data, 1e-9))
    return np.maximum(abs(outputs.middle) @ np.where(program.integer, 1.0, of_columns), 1e-9)


def single_steps(outputs: Outputs, prices: Prices, columns: np.ndarray, clock: Clock) -> dict[int, np.ndarray]:
    """For each of these integers, the cheapest step that moves it by 1 and keeps the equalities, if there is one."""
    program, builder = outputs.program, Builder(outputs.program.terms.graph)
    in_doubt = np.asarray(outputs.radius[outputs.equal].sum(axis=0)).ravel() > 0
    most = np.where(program.integer | in_doubt, 0.0, np.inf)
    step, rows = builder.columns(program.n_columns, -most, most), builder.rows(len(outputs.low), 0.0, 0.0)
    builder.add_matrix(rows, outputs.middle, step)
    for sign, price in ((1.0, prices.below), (-1.0, prices.above)):
        load = builder.columns(len(rows), 0.0, np.where(outputs.equal, 0.0, np.inf))
        builder.add(rows, sign, load)
        builder.add(0, price, load)
    problem, solver, found = builder.program().at(NOTHING), Hints(), {}
    for k in columns[~in_doubt[columns]].tolist():
        low, high, options = problem.low.copy(), problem.high.copy(), []
        for way in (1.0, -1.0):
            low[k] = high[k] = way
            if (
                clock.left()
                and (x := solver.plan(replace(problem, low=low.copy(), high=high.copy()), clock)) is not None
            ):
                options.append(np.where(program.integer, np.where(step == k, way, 0.0), x[step]))
        if options:
            found[k] = min(options, key=lambda each: prices.of(outputs.middle @ each))
    return found


def shortened(outputs: Outputs, prices: Prices, steps: np.ndarray, clock: Clock) -> np.ndarray:
    """Add one step to another, or take it off, as long as that lowers the cost."""
    steps, size = steps.copy(), np.abs(steps).max(axis=0)
    changes = (outputs.middle @ steps.T).T.copy()
    for _ in range(_MOST_SWEEPS):
        before = prices.of(changes).sum()
        for k in range(len(steps)):
            if not clock.left():
                break
            ways = [(own, other) for own in (1.0, -1.0) for other in (1.0, -1.0)]
            costs = np.array([prices.of(own * changes[k] + other * changes) for own, other in ways])
            costs[:, k] = np.inf
            way, partner = np.unravel_index(costs.argmin(), costs.shape)
            if costs[way, partner] < 0.999 * prices.of(changes[k]):
                own, other = ways[way]
                steps[k], changes[k] = (
                    own * steps[k] + other * steps[partner],
                    own * changes[k] + other * changes[partner],
                )
        if prices.of(changes).sum() >= before:
            break
    return np.where(outputs.program.integer | (np.abs(steps) > 10 * ROUNDING * size), steps, 0.0)
