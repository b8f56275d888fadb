"""Random linear models with budgets and couplings, and their answers by one LP or MILP over all the vertices.

Nothing here uses the package, but `Drawn.model`. The vertices come from the inequalities of the set itself.
"""

import itertools
import math

import numpy as np
import pyomo.environ as pyo
from scipy.optimize import Bounds, LinearConstraint, milp

import pyomo_fuzzy as pf

N = 3  # entries


def optimum(cost, matrix, low, high, bounds, integer=None):
    """(value, plan)"""
    rows = LinearConstraint(np.array(matrix, float), low, high)
    found = milp(cost, constraints=rows, bounds=Bounds(*bounds), integrality=integer, options={"mip_rel_gap": 1e-9})
    assert found.status in (0, 2), found.message
    return (found.fun, found.x) if found.status == 0 else (math.inf, None)


class Drawn:
    """Minimise (c + C p) @ x with low <= (a + A p) @ x - h @ p <= high. The first `now` variables cannot wait."""

    def __init__(self, seed, where, integers=0, equalities=True):
        rng = np.random.default_rng(seed)
        peaks = rng.integers(-2, 4, N)
        cores = rng.choice([0, 0, 0, 1], N)
        sides = rng.choice([0, 1, 2, 3, 3], (2, N))
        sides[1] += ~sides.any(axis=0)
        self.points = np.array([peaks - sides[0], peaks, peaks + cores, peaks + cores + sides[1]], float).T
        self.peaks = self.points[:, 1:3].mean(axis=1)
        self.budgets = [(list(range(N)), float(rng.choice([0.5, 1, 1, 1.4, 2, 2.5])))] * (seed % 5 != 4)
        self.budgets += [([0, 1], 0.8)] * (seed % 7 == 3)
        weights = rng.choice([-2, -1, 1, 1], N) * (np.arange(N) < rng.integers(2, N + 1))
        slack = rng.choice([0, 0.5, 1])
        limits = weights @ self.peaks - (math.inf if slack else 0), weights @ self.peaks + slack
        self.couplings = [(weights, *limits)] * (seed % 5 >= 3)

        self.now, size, rows = 3, 8, 4
        self.integer = np.arange(size) < integers
        self.most = np.where(self.integer, 2.0, np.where(rng.random(size) < 0.5, 60.0, 6.0))
        self.c, self.a = (
            rng.integers(1, 9, size) * 1.0,
            rng.integers(-1, 4, (rows, size)) * (rng.random((rows, size)) < 0.7),
        )
        self.c[: self.now] /= 2
        self.C, self.A, self.h = np.zeros((size, N)), np.zeros((rows, size, N)), np.zeros((rows, N))
        if "costs" in where:
            self.C = rng.integers(-2, 3, (size, N)) * (rng.random((size, N)) < 0.4)
            self.C[:N] += np.eye(N, dtype=int) * ~self.C.any(axis=0)
        if "limits" in where:
            self.h = rng.integers(-2, 4, (rows, N)) * (rng.random((rows, N)) < 0.7)
            self.h[0] += ~self.h.any(axis=0)
        if "first" in where:
            self.A[:, : self.now] = (
                rng.integers(-1, 2, (rows, self.now, N)) * (rng.random((rows, self.now, N)) < 0.3) / 4
            )
        x = rng.integers(0, 3, size)
        self.low = (self.a + self.A @ self.peaks) @ x - self.h @ self.peaks
        self.high = np.where((np.arange(rows) == 0) & (equalities and seed % 3 == 0), self.low, np.inf)
        self.a[:, -1] += ~self.a[:, self.now :].any(axis=1)

    def model(self):
        m = pyo.ConcreteModel()
        m.p = pf.FuzzyParam(range(N), initialize=dict(enumerate(map(tuple, self.points.tolist()))))
        p, size = np.array(list(m.p.values())), len(self.c)
        for k, (entries, most) in enumerate(self.budgets):
            m.add_component(f"few{k}", pf.Budget([m.p[j] for j in entries], size=most))
        for weights, low, high in self.couplings:
            m.tied = pf.Coupling(expr=weights @ p == high if low == high else weights @ p <= high)
        m.x = pyo.Var(range(size), bounds=lambda _, j: (0, self.most[j]))
        for j in np.flatnonzero(self.integer):
            m.x[j].domain = pyo.Integers

        def form(constant, slopes):
            return sum((float(constant[j]) + slopes[j] @ p) * m.x[j] for j in range(size))

        def row(_, i):
            body = form(self.a[i], self.A[i]) - self.h[i] @ p
            return body == float(self.low[i]) if self.low[i] == self.high[i] else body >= float(self.low[i])

        m.rows = pyo.Constraint(range(len(self.low)), rule=row)
        m.cost = pyo.Objective(expr=form(self.c, self.C))
        return m

    def inequalities(self, level):
        """(G, g) such that the cut is G p <= g."""
        a, b, c, d = self.points.T
        low, high = a + level * (b - a), d + level * (c - d)
        pairs = [*zip(np.eye(N), high, strict=True), *zip(-np.eye(N), -low, strict=True)]
        for entries, size in self.budgets:
            for signs in itertools.product((-1, 0, 1), repeat=len(entries)):
                slope, limit = np.zeros(N), size
                for k, sign in zip(entries, signs, strict=True):
                    room, edge = (high[k] - c[k], c[k]) if sign > 0 else (b[k] - low[k], b[k])
                    if sign and room > 1e-12:
                        slope[k], limit = sign / room, limit + sign * edge / room
                pairs.append((slope, limit))
        for weights, least, most in self.couplings:
            pairs += [(weights, most)] + [(-weights, -least)] * math.isfinite(least)
        return np.array([pair[0] for pair in pairs], float), np.array([pair[1] for pair in pairs])

    def holds(self, p, level):
        slopes, limits = self.inequalities(level)
        return bool((slopes @ p <= limits + 1e-7).all())

    def vertices(self, level):
        slopes, limits = self.inequalities(level)
        tight = np.array(list(itertools.combinations(range(len(limits)), N)))
        tight = tight[np.abs(np.linalg.det(slopes[tight])) > 1e-9]
        points = np.linalg.solve(slopes[tight], limits[tight][..., None])[..., 0]
        points = points[(points @ slopes.T <= limits + 1e-9).all(axis=1)]
        return points[np.unique(points.round(8) + 0.0, axis=0, return_index=True)[1]]

    def solved(self, p, first=None):
        """The optimum of one scenario, perhaps with the first stage given."""
        least, most, shift = np.zeros(len(self.c)), self.most.copy(), self.h @ p
        if first is not None:
            least[: self.now] = most[: self.now] = first
        matrix = self.a + self.A @ p
        return optimum(self.c + self.C @ p, matrix, self.low + shift, self.high + shift, (least, most), self.integer)[0]

    def best_plan(self, level, rule, less=lambda p: 0.0):
        """The least greatest objective over the vertices, less a number for each. `rule` is None if nothing waits."""
        points, size = self.vertices(level), len(self.c)
        later = size - self.now
        count = size + {None: 0, "affine": later * N, "exact": later * len(points)}[rule] + 1
        matrix, low, high = [], [], []
        for v, p in enumerate(points):
            plan = np.eye(size, count)  # the variables of this scenario, in the columns of the whole
            if rule == "affine":
                plan[self.now :, size:-1] = np.kron(np.eye(later), p)
            elif rule == "exact":
                plan[self.now :] = np.eye(later, count, size + v * later)
            matrix += [(self.a + self.A @ p) @ plan, plan, [(self.c + self.C @ p) @ plan - np.eye(count)[-1]]]
            low += [self.low + self.h @ p, np.zeros(size), [-np.inf]]
            high += [self.high + self.h @ p, self.most, [less(p)]]
        integer = np.append(self.integer, np.zeros(count - size))
        stacked = np.vstack(matrix), np.concatenate(low), np.concatenate(high)
        return optimum(np.eye(count)[-1], *stacked, (-np.inf, np.inf), integer)[0]
