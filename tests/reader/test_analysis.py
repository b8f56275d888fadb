"""The reading of a model, held against Pyomo's own evaluation of it."""

import random
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import eigsh
from support import close

import pyomo_fuzzy as pf
from pyomo_fuzzy._program.convexity import definiteness, is_convex, is_semidefinite
from pyomo_fuzzy._program.propagation import implied_bounds
from pyomo_fuzzy._program.squares import sharpened
from pyomo_fuzzy._reader.analysis import Analysis

X = np.array([0.5, -2, -1]), np.array([2, -0.5, 1.5])
P = np.array([0.5, -2, -1]), np.array([2, -1, 1])
LINEAR = [lambda a, b: a + b, lambda a, b: a - 2 * b, lambda a, b: a * b, lambda a, b: -a, lambda a, b: a**2]
CURVED = [
    lambda a, b: a / (1 + b**2),
    lambda a, b: a**3,
    lambda a, b: (1 + abs(a)) ** pyo.sin(b),
    lambda a, b: 0.5 ** pyo.atan(a),
    lambda a, b: pyo.exp(pyo.cos(a)),
    lambda a, b: pyo.log(1 + a**2) - pyo.log10(2 + abs(b)),
    lambda a, b: pyo.sqrt(1 + a**2),
    lambda a, b: pyo.tanh(a / 9) + pyo.tan(pyo.sin(b)),
    lambda a, b: pyo.cosh(pyo.sin(a)) * pyo.sinh(pyo.cos(b)),
    lambda a, b: MaxExpression((a, b, 0.3)) - MinExpression((a, b)),
]


def random_model(seed):
    rng, m = random.Random(seed), pyo.ConcreteModel()
    m.x = pyo.Var(range(3), bounds=lambda _, k: (X[0][k], X[1][k]))
    m.p = pf.FuzzyParam(range(3), initialize=lambda _, k: (P[0][k], P[1][k]))
    m.fixed, m.crisp, m.named = pyo.Var(), pyo.Param(initialize=0.7, mutable=True), pyo.Expression(pyo.Any)
    m.fixed.fix(-1.3)
    m.cost = pyo.Objective(expr=sum(m.x.values()) + sum(m.p.values()))
    m.rows = pyo.ConstraintList()
    pool = [*m.x.values(), *m.p.values(), m.fixed, m.crisp]
    for k in range(8):
        pool.append(rng.choice(LINEAR * 3 + CURVED * (seed % 2))(rng.choice(pool), rng.choice(pool)))
        if rng.random() < 0.3:
            m.named[k] = pool[-1]
            pool[-1] = m.named[k]
        m.rows.add(pool[-1] + m.x[0] <= 1e30)
    return m


def program_of(m):
    """With x[k] as column k."""
    analysis = Analysis(m).as_written()
    program, places = analysis.program, np.array([var.index() for var in analysis.variables])
    return replace(program, terms=program.terms.with_columns(places), low=X[0], high=X[1])


def by_pyomo(m, x, p):
    for k in range(3):
        m.x[k].set_value(x[k], skip_validation=True)
        m.p[k] = p[k]
    return np.array([pyo.value(m.cost), *(pyo.value(row.body) for row in m.rows.values())])


@pytest.mark.parametrize("seed", range(120))
def test_values_slopes_and_ranges_of_random_expressions(seed, either_way):
    m, rng = random_model(seed), np.random.default_rng(seed)
    program = program_of(m)
    uses, steps = program.uses, 1e-6 * np.eye(3)
    rows = program.terms.sums(program.terms.row, program.n_rows).ranges(X, P)
    slopes = sharpened(uses.slopes, uses.slopes.ranges(X, P), X, P)
    for _ in range(3):
        x, p = rng.uniform(*X), rng.uniform(*P)
        true, problem = by_pyomo(m, x, p), program.at(p)
        assert problem.rows(x)[0][: len(true)] == pytest.approx(true, rel=1e-9, abs=1e-9)
        in_x, in_p = np.zeros((2, program.n_rows, 3))
        np.add.at(in_x, problem.pattern.jacobian, problem.jacobian(x))
        in_p[uses.row, uses.entry] = uses.slopes.values(x, p)
        for k, step in enumerate(steps):
            for found, dx, dp in ((in_x, step, 0), (in_p, 0, step)):
                change = by_pyomo(m, x + dx, p + dp) - by_pyomo(m, x - dx, p - dp)
                assert found[: len(true), k] == pytest.approx(change / 2e-6, rel=1e-4, abs=1e-5)
        for (low, high), values in ((rows, problem.rows(x)[0]), (slopes, in_p[uses.row, uses.entry])):
            assert (low - 1e-9 <= values).all() and (values <= high + 1e-9).all()


@pytest.mark.parametrize("seed", range(30))
def test_implied_bounds_cut_off_no_plan(seed):
    m, rng = random_model(seed), np.random.default_rng(seed)
    x, p = rng.uniform(*X), rng.uniform(*P)
    for row, value in zip(m.rows.values(), by_pyomo(random_model(seed), x, p)[1:], strict=True):
        row.set_value((value - 0.01, row.body, value + 0.01))
    low, high = implied_bounds(program_of(m), P)
    assert (low <= x).all() and (x <= high).all()


def test_a_sign_travels_along_a_chain_of_constraints():
    m = pyo.ConcreteModel()
    m.x, m.c = pyo.Var(range(30)), pf.FuzzyParam(initialize=(1, 2, 4))
    m.chain = pyo.Constraint(range(30), rule=lambda m, k: m.x[k] >= (m.x[k - 1] if k else 3))
    m.cost = pyo.Objective(expr=m.c * m.x[29])
    cut = pf.solve(m, alpha=0).cut(0)
    assert [cut.lower.value, cut.upper.value] == [close(3), close(12)]


@pytest.mark.parametrize(
    ("objective", "convex"),
    [
        (lambda x, y: (x - y) ** 2, True),
        (lambda x, y: pyo.exp(x + y) - pyo.log(x) + 1 / x + x**3 + y**4 - pyo.sqrt(x) + abs(y) + 2**y, True),
        (lambda x, y: -x * y, False),
        (lambda x, y: x**2 + y**2 + 2.001 * x * y, False),
        (lambda x, y: y**3, False),
        (lambda x, y: pyo.exp(-(y**2)), False),
        (lambda x, y: (y**2 - 1) ** 2, False),
        (lambda x, y: 0.5 ** (y**2), False),
        (lambda x, y: 1 / y**2, False),
        (lambda x, y: x * pyo.exp(y), False),
    ],
)
def test_convexity(objective, convex):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0.1, 3)), pyo.Var(bounds=(-2, 2))
    m.cost = pyo.Objective(expr=objective(m.x, m.y))
    assert is_convex(Analysis(m).program.at(np.zeros(0))) == convex


@pytest.mark.parametrize(("size", "stride"), [(6, 1), (6, 5000), (700, 1)])
@pytest.mark.parametrize("least", [-1e-4, 1e-4])
def test_definiteness_against_eigenvalues(size, stride, least):
    rng = np.random.default_rng(size)
    upper = np.triu(rng.normal(size=(size, size)) * (rng.random((size, size)) < 4 / size), 1)
    diagonal = least - eigsh(csr_matrix(upper + upper.T) / 2, 1, which="SA", v0=rng.random(size))[0][0]
    form = upper + diagonal * np.eye(size)
    i, j = np.nonzero(form)
    assert is_semidefinite(i * stride, j * stride, form[i, j], 1e-12) == (least > 0)
    assert definiteness(i, j, -form[i, j]) == ("negative definite" if least > 0 else "indefinite")


@pytest.mark.parametrize("step", [lambda e: 1.0001 * e + 0.001, lambda e: abs(e) + 0.001])
def test_deep_nesting(step):
    m = pyo.ConcreteModel()
    m.x, m.p = pyo.Var(bounds=(1, 2), initialize=1), pf.FuzzyParam(initialize=(1, 2, 4))
    expression, true = m.p * m.x, 4.0
    for _ in range(1500):
        expression, true = step(expression), step(true)
    m.cost = pyo.Objective(expr=expression)
    assert "is monotone" in pf.explain(m)
    assert pyo.value(pyo.TransformationFactory("fuzzy.upper").create_using(m).cost) == close(true)


def test_an_expression_that_is_shared_at_every_depth():
    m = pyo.ConcreteModel()
    m.x, m.p = pyo.Var(bounds=(1, 2)), pf.FuzzyParam(initialize=(1, 2, 4))
    m.e = pyo.Expression(range(60), rule=lambda m, k: 0.25 * m.e[k - 1] + 0.75 * m.e[k - 1] if k else m.p * m.x)
    m.cost = pyo.Objective(expr=m.e[59])
    assert pf.solve(m, alpha=0).cut(0).upper.value == close(4)


def test_a_log_whose_argument_is_always_positive_keeps_its_direction():
    m = pyo.ConcreteModel()
    m.x, m.p = pyo.Var(bounds=(1, 2)), pf.FuzzyParam(initialize=(1, 2, 4))
    m.cost = pyo.Objective(expr=pyo.log(1 + m.p * m.x))
    assert "is monotone" in pf.explain(m)
    cut = pf.solve(m, alpha=0).cut(0)
    assert [cut.lower.value, cut.upper.value] == [close(np.log(2)), close(np.log(5))]


def test_a_root_that_limits_the_plans_is_seen_to():
    m = pyo.ConcreteModel()
    m.x, m.p = pyo.Var(bounds=(0, 9)), pf.FuzzyParam(initialize=(1, 2, 4))
    m.cost = pyo.Objective(expr=m.x + pyo.sqrt(m.x - m.p))
    assert "may move either way" in pf.explain(m)
