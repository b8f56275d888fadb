"""Small random models with ties, and the range of each variable among the optimal plans of one scenario, by SciPy."""

import itertools
import math

import numpy as np
import pyomo.environ as pyo
from scipy.optimize import linprog

import pyomo_fuzzy as pf

SIZE, ROWS = 4, 3


class Tied:
    """Minimise c @ x with a @ x >= b, or == in the first row. Small whole data make ties common."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.integers, self.is_equal = (0, 0, 1, 2)[seed % 4], seed % 3 == 0
        self.most = rng.integers(2, 7, SIZE)
        a, c = rng.integers(-1, 4, (ROWS, SIZE)), rng.integers(-1, 4, SIZE)
        a[0, -1] += not a[0, self.integers :].any()
        self.peaks = np.concatenate((c, a @ rng.integers(0, 3, SIZE) - (0, 1, 1), a.ravel())).astype(float)
        places = SIZE + ROWS + ROWS * SIZE * (seed % 5 == 4)
        self.fuzzy = rng.choice(places, rng.integers(2, 5), replace=False)
        self.spread = rng.choice([0.5, 1.0, 1.5], len(self.fuzzy))
        self.budget = 1.5 if seed % 7 == 6 else None

    def data(self, p):
        numbers = self.peaks.astype(object)
        numbers[self.fuzzy] = p
        return numbers[:SIZE], numbers[SIZE + ROWS :].reshape(ROWS, SIZE), numbers[SIZE : SIZE + ROWS]

    def model(self):
        m, peaks = pyo.ConcreteModel(), self.peaks[self.fuzzy]
        shapes = zip(peaks - self.spread, peaks, peaks + self.spread, strict=True)
        m.p = pf.FuzzyParam(range(len(peaks)), initialize={k: tuple(map(float, each)) for k, each in enumerate(shapes)})
        if self.budget:
            m.few = pf.Budget(m.p, size=self.budget)
        m.x = pyo.Var(range(SIZE), bounds=lambda _, j: (0, int(self.most[j])))
        for j in range(self.integers):
            m.x[j].domain = pyo.Integers
        c, a, b = self.data(np.fromiter(m.p.values(), object))
        m.rows = pyo.ConstraintList()
        for i in range(ROWS):
            body = sum(a[i, j] * m.x[j] for j in range(SIZE)) - b[i] + 0 * m.x[0]
            m.rows.add(body == 0 if self.is_equal and not i else body >= 0)
        m.cost = pyo.Objective(expr=sum(c[j] * m.x[j] for j in range(SIZE)) + 0 * m.x[0])
        return m

    def samples(self, count):
        """Most lie on a grid of quarters, where the ties are."""
        rng = np.random.default_rng(0)
        shares = np.vstack(
            (rng.integers(-4, 5, (count, len(self.fuzzy))) / 4, rng.uniform(-1, 1, (3, len(self.fuzzy))))
        )
        shares /= np.maximum(np.abs(shares).sum(axis=1, keepdims=True) / (self.budget or math.inf), 1)
        return self.peaks[self.fuzzy] + shares * self.spread

    def _solve(self, p, cost, whole, most=None):
        c, a, b = (each.astype(float) for each in self.data(p))
        upper, limit = np.vstack((-a, a[: int(self.is_equal)])), np.append(-b, b[: int(self.is_equal)])
        if most is not None:
            upper, limit = np.vstack((upper, c)), np.append(limit, most)
        bounds = [(k, k) for k in whole] + [(0, each) for each in self.most[len(whole) :]]
        found = linprog(
            c if cost is None else cost, upper, limit, bounds=bounds, options={"primal_feasibility_tolerance": 1e-9}
        )
        return found.fun if found.status == 0 else math.inf

    def optima(self, p):
        """The optimum for each choice of the integers."""
        choices = itertools.product(*(range(each + 1) for each in self.most[: self.integers]))
        return {whole: self._solve(p, None, whole) for whole in choices}

    def extremes(self, p):
        """[lower or upper, variable], or None if the scenario has no plan."""
        optima = self.optima(p)
        if (least := min(optima.values())) == math.inf:
            return None
        tied = [whole for whole, value in optima.items() if value <= least + 1e-10]
        return np.array(
            [
                [sign * min(self._solve(p, sign * way, whole, least + 1e-10) for whole in tied) for way in np.eye(SIZE)]
                for sign in (1, -1)
            ]
        )

    def faults(self, found, samples):
        """What is wrong with the ranges at level 0."""
        ends = [(found[f"x[{j}]"].cut(0).lower, found[f"x[{j}]"].cut(0).upper) for j in range(SIZE)]
        faults, optimum = [], {}
        for j, end in [(k, each) for k in range(SIZE) for each in ends[k] if math.isfinite(each.value)]:
            p, x = (np.array(list(each.values())) for each in (end.scenario, end.solution))
            c, a, b = (each.astype(float) for each in self.data(p))
            if p.tobytes() not in optimum:
                optimum[p.tobytes()] = min(self.optima(p).values())
            shares = np.abs(p - self.peaks[self.fuzzy]) / self.spread
            is_inside = shares.max() <= 1 + 1e-9 and shares.sum() <= (self.budget or math.inf) + 1e-7
            is_plan = (a @ x >= b - 1e-5).all() and (not self.is_equal or a[0] @ x <= b[0] + 1e-5)
            if not (is_inside and is_plan and c @ x <= optimum[p.tobytes()] + 1e-5 and abs(x[j] - end.value) <= 2e-6):
                faults.append(f"{end.value} of x[{j}] is not reached by an optimal plan at {p}")
        bounds = np.array([[end.bound for end in pair] for pair in ends]).T
        for p in self.samples(samples):
            if (reached := self.extremes(p)) is not None and ((bounds - reached) * [[1], [-1]] > 1e-5).any():
                faults.append(f"the optimal plans at {p} reach {reached.tolist()}, past {bounds.tolist()}")
        return faults
