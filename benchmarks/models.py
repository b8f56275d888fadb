"""The benchmark's models, all in the paper's form: min c'x + sum(q * x[i] * x[j]) with A x <= b and x >= 0.

Each of c, q, A and b is an array of three rows: low, peak and high. The data are random, with a fixed seed.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pyomo.environ as pyo
from scipy import sparse

import pyomo_fuzzy as pf

LEVELS = [step / 10 for step in range(11)]


def crisp(values):
    return np.tile(np.asarray(values, float).ravel(), (3, 1))


def fuzzy(rng, values, spread):
    peak = np.asarray(values, float).ravel()
    below, above = np.abs(peak) * rng.uniform(0.2 * spread, spread, (2, len(peak)))
    return np.array([peak - below, peak, peak + above])


@dataclass
class Model:
    name: str
    c: np.ndarray
    a_row: np.ndarray  # rising
    a_column: np.ndarray
    a: np.ndarray
    b: np.ndarray
    q_i: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    q_j: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    q: np.ndarray = field(default_factory=lambda: np.zeros((3, 0)))
    binaries: int = 0  # the first columns
    alpha: list = field(default_factory=lambda: LEVELS)
    r: list | None = None

    @property
    def shape(self):
        return self.b.shape[1], self.c.shape[1]

    def ends(self):
        """(alpha, r, upper) for every end: the lower ends outwards in, and then the upper ends on outwards."""
        cuts = [(alpha, r) for alpha in self.alpha for r in self.r or [alpha]]
        return [(*cut, False) for cut in cuts] + [(*cut, True) for cut in cuts[::-1]]

    def at(self, alpha, r, upper):
        """The crisp (c, q, a, b) of one end."""
        far = 2 if upper else 0
        parts = (self.c, alpha, far), (self.q, alpha, far), (self.a, r, far), (self.b, r, 2 - far)
        return tuple(data[end] + level * (data[1] - data[end]) for data, level, end in parts)

    def matrix(self, a):
        return sparse.csr_matrix((a, (self.a_row, self.a_column)), shape=self.shape)

    def hessian(self, q):
        half = sparse.csc_matrix((q, (self.q_i, self.q_j)), shape=(self.shape[1],) * 2)
        return half + half.T

    def pyomo(self, mutable=False):
        """The Pyomo model, with FuzzyParams or with mutable Params. Crisp numbers are written inline."""
        m, numbers = pyo.ConcreteModel(self.name), {}
        for name in "cqab":
            data = getattr(self, name)
            at = np.flatnonzero(data[0] < data[2]).tolist()
            given = dict(zip(at, data[1, at].tolist() if mutable else map(tuple, data.T[at].tolist()), strict=True))
            param = (pyo.Param if mutable else pf.FuzzyParam)(at, initialize=given, mutable=True)
            m.add_component(name, param)
            numbers[name] = [param[k] if k in given else value for k, value in enumerate(data[1].tolist())]
        m.x = pyo.Var(
            range(self.shape[1]), domain=lambda _, j: pyo.Binary if j < self.binaries else pyo.NonNegativeReals
        )
        x, (c, q, a, b) = list(m.x.values()), numbers.values()
        m.f = pyo.Objective(
            expr=sum(c[j] * x[j] for j in m.x)
            + sum(q[k] * x[i] * x[j] for k, (i, j) in enumerate(zip(self.q_i, self.q_j, strict=True)))
        )
        starts, column = np.searchsorted(self.a_row, range(self.shape[0] + 1)), self.a_column.tolist()
        m.rows = pyo.Constraint(
            range(self.shape[0]), rule=lambda _, i: sum(a[k] * x[column[k]] for k in range(*starts[i : i + 2])) <= b[i]
        )
        return m


def _rows(matrix):
    entries = sparse.csr_matrix(matrix).tocoo()
    live = entries.data != 0
    return entries.row[live], entries.col[live], entries.data[live]


def transport(scale):
    rng, size = np.random.default_rng(0), round(300 * scale**0.5)
    ones, eye = np.ones((1, size)), sparse.identity(size)
    row, column, a = _rows(sparse.vstack([sparse.kron(eye, ones), -sparse.kron(ones, eye)]))
    limits = np.r_[rng.uniform(100, 150, size), -rng.uniform(80, 100, size)]
    return Model(
        "transport LP", fuzzy(rng, rng.uniform(10, 100, size * size), 0.3), row, column, crisp(a), crisp(limits)
    )


def product_mix(scale, spread=0.1):
    rng, resources, products = np.random.default_rng(0), round(500 * scale**0.5), round(2000 * scale**0.5)
    usage = rng.uniform(1, 10, (resources, products)) * (rng.random((resources, products)) < 0.1)
    usage[rng.integers(resources, size=products), range(products)] = 5
    row, column, a = _rows(usage)
    margin, stock = -usage.sum(axis=0) * rng.uniform(0.8, 1.2, products), rng.uniform(500, 1500, resources)
    c, a, b = (fuzzy(rng, each, spread) for each in (margin, a, stock))
    return Model("product mix LP", c, row, column, a, b)


def small_spreads(scale):
    """The product mix with spreads of 0.1% at most, at 101 levels."""
    return replace(product_mix(scale, 0.001), name="small spreads LP", alpha=[step / 100 for step in range(101)])


def sparse_qp(scale):
    """Neighbours are coupled in the objective, and each five share a limit."""
    rng, size = np.random.default_rng(0), 5 * round(2000 * scale)
    each = np.arange(size)
    q = np.hstack((fuzzy(rng, rng.uniform(1.5, 3, size), 0.2), crisp(rng.uniform(-1, 1, size - 1))))
    c, b = fuzzy(rng, -rng.uniform(5, 20, size), 0.2), fuzzy(rng, rng.uniform(5, 15, size // 5), 0.1)
    a = crisp(rng.uniform(0.5, 2, size))
    return Model("sparse QP", c, each // 5, each, a, b, np.r_[each, each[:-1]], np.r_[each, each[1:]], q)


def portfolio(scale):
    """Returns and variances are fuzzy, and covariances crisp."""
    rng, size = np.random.default_rng(0), round(300 * scale**0.5)
    exposure, (i, j) = rng.normal(0.05, 0.08, (size, 8)), np.triu_indices(size)
    q = crisp((exposure @ exposure.T)[i, j] * np.where(i == j, 1, 2))
    q[:, i == j] += fuzzy(rng, rng.uniform(0.02, 0.2, size), 0.3)
    c, each = fuzzy(rng, -rng.uniform(0.02, 0.15, size), 0.4), np.arange(size)
    return Model("dense QP", c, 0 * each, each, crisp(np.ones(size)), crisp([1]), i, j, q)


def facilities(scale):
    """Open sites with a capacity, and serve every customer from them. The costs are fuzzy."""
    rng, sites, customers = np.random.default_rng(0), max(round(15 * scale**0.5), 3), round(50 * scale**0.5)
    demand, places = rng.uniform(5, 35, customers), rng.random((sites + customers, 2))
    haul = np.linalg.norm(places[:sites, None] - places[None, sites:], axis=2) * demand * 10
    eye, links = sparse.identity(sites), sparse.kron(sparse.identity(sites), np.ones((customers, 1)))
    blocks = [
        [-3 * demand.sum() / sites * eye, sparse.kron(eye, demand[None])],
        [None, -sparse.kron(np.ones((1, sites)), sparse.identity(customers))],
        [-links, sparse.identity(sites * customers)],
    ]
    row, column, a = _rows(sparse.bmat(blocks))
    b = np.r_[np.zeros(sites), -np.ones(customers), np.zeros(sites * customers)]
    c = fuzzy(rng, np.r_[rng.uniform(300, 700, sites), haul.ravel()], 0.2)
    return Model("facility MILP", c, row, column, crisp(a), crisp(b), binaries=sites)


def paper(scale):
    """Example 4.1 on a 21 x 21 grid, without alpha = 0 and 0.05: there it is not convex, and no rival solves it."""
    steps = [step / 20 for step in range(0, 21, 1 if scale >= 1 else 10)]
    c, q = np.array([(-6, -5, -4), (1, 1.5, 2)]).T, np.array([(2, 3, 4), (-3, -2, -1), (1, 2, 3.0)]).T
    a, b = np.array([(1, 1, 1), (0.5, 1, 1.5), (1, 2, 3), (-2, -1, -0.5)]).T, np.array([(1, 2, 3), (3, 4, 5.0)]).T
    row, column, i, j = map(np.array, ([0, 0, 1, 1], [0, 1, 0, 1], [0, 0, 1], [0, 1, 1]))
    return Model("Example 4.1 grid", c, row, column, a, b, i, j, q, alpha=[t for t in steps if t >= 0.1], r=steps)


MODELS = {
    each.__name__: each for each in (transport, product_mix, small_spreads, sparse_qp, portfolio, facilities, paper)
}
