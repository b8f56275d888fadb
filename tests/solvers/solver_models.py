"""Models with known ends, for the tests of named solvers. In each, the fuzzy number p runs from 1 to 2."""

import itertools
import math

import numpy as np
import pyomo.environ as pyo
import pytest

import pyomo_fuzzy as pf


def _model():
    m = pyo.ConcreteModel()
    m.p = pf.FuzzyParam(initialize=(1, 2))
    return m


def knapsack(sos=False, size=12):
    """Many plans lie within 1e-4 of the best. With `sos`, SOS constraints take the place of integers."""
    draw = np.random.default_rng(3)
    weights = draw.integers(1000, 2000, size).tolist()
    worths = [10 * weight + int(draw.integers(30)) for weight in weights]
    room, m = sum(weights) * 2 // 5, _model()
    m.x = pyo.Var(range(size), bounds=(0, 1), domain=pyo.Reals if sos else pyo.Binary)
    if sos:
        m.left = pyo.Var(range(size), bounds=(0, 1))
        m.whole = pyo.Constraint(range(size), rule=lambda m, j: m.x[j] + m.left[j] == 1)
        m.either = pyo.SOSConstraint(range(size), rule=lambda m, j: [m.x[j], m.left[j]], sos=1)
    m.cost = pyo.Objective(expr=m.p - sum(worths[j] * m.x[j] for j in m.x))
    m.fits = pyo.Constraint(expr=sum(weights[j] * m.x[j] for j in m.x) <= room)
    best = np.zeros(room + 1)
    for weight, worth in zip(weights, worths, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + worth)
    return m, 1 - best[room], 2 - best[room]


def piecewise():
    """The least value of a zigzag to the right of p, which is at one of its points."""
    points, values, m = [0, 1.5, 2.5, 3, 4, 5], [0, 1, 6, 3, 7, 4], _model()
    m.x, m.y = pyo.Var(bounds=(0, 5)), pyo.Var()
    m.curve = pyo.Piecewise(m.y, m.x, pw_pts=points, f_rule=values, pw_constr_type="EQ", pw_repn="SOS2")
    m.cost, m.far = pyo.Objective(expr=m.y), pyo.Constraint(expr=m.x >= m.p)
    return m, 2 / 3, 3


def held_by_sos():
    """Without its SOS constraint it would be unbounded, and Xpress says that it is."""
    m = _model()
    m.x = pyo.Var(range(2), domain=pyo.NonNegativeReals)
    m.either = pyo.SOSConstraint(var=m.x, sos=1)
    m.cost = pyo.Objective(expr=-m.x[0] - 2 * m.x[1])
    m.near = pyo.Constraint(expr=pyo.inequality(-3, m.x[1] - m.x[0], m.p))
    return m, -4, -3


def lp():
    m = _model()
    m.x, m.y = pyo.Var(bounds=(0, 1)), pyo.Var(bounds=(0, None))
    m.cost, m.meet = pyo.Objective(expr=2 * m.x + 3 * m.y + 7), pyo.Constraint(expr=m.x + m.y >= m.p + 1)
    return m, 12, 15


def qp():
    m = _model()
    m.x, m.y = pyo.Var(), pyo.Var()
    m.cost, m.meet = pyo.Objective(expr=m.x**2 + m.y**2 + m.x * m.y), pyo.Constraint(expr=m.x + m.y >= m.p)
    return m, 0.75, 3


def qp_without_rows():
    m = _model()
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, 1))
    m.cost = pyo.Objective(expr=m.p * m.x**2 - 6 * m.x + (m.y - 2) ** 2)
    return m, -8, -3.5


def qcp():
    """A ball that a plane cuts: z stops at 1/2, and x and y share the rest of the radius."""
    m = _model()
    m.x, m.y, m.z = pyo.Var(), pyo.Var(), pyo.Var()
    m.cost = pyo.Objective(expr=-3 * m.x - 4 * m.y - 9 * m.z)
    m.ball, m.plane = pyo.Constraint(expr=m.x**2 + m.y**2 + m.z**2 <= m.p), pyo.Constraint(expr=2 * m.z <= 1)
    return m, -4.5 - 5 * math.sqrt(1.75), -4.5 - 5 * math.sqrt(0.75)


def miqp():
    """With its default barrier gap, Xpress gives a bound that lies above the optimum."""
    m = _model()
    m.k, m.x = pyo.Var(bounds=(-9, 9), domain=pyo.Integers), pyo.Var(bounds=(0, None))
    m.cost, m.meet = pyo.Objective(expr=(m.k - 0.4) ** 2 + m.x**2), pyo.Constraint(expr=m.k + m.x >= 2 * m.p - 1)
    return m, 0.36, 3.56


def miqcp():
    m = _model()
    m.k, m.x = pyo.Var(range(2), bounds=(-3, 3), domain=pyo.Integers), pyo.Var()
    m.cost = pyo.Objective(expr=m.k[0] - 2 * m.k[1] - m.x)
    m.ball = pyo.Constraint(expr=m.k[0] ** 2 + m.k[1] ** 2 + m.x**2 <= 3.3 * m.p)
    plans = list(itertools.product(range(-3, 4), repeat=2))
    ends = [min(a - 2 * b - math.sqrt(r - a * a - b * b) for a, b in plans if a * a + b * b <= r) for r in (6.6, 3.3)]
    return m, *ends


def market_split(sos=False):
    """A plan is easy to find, and no solver proves one optimal in hours."""
    rows, m = np.random.default_rng(0).integers(0, 100, (7, 60)).tolist(), _model()
    m.x = pyo.Var(range(60), bounds=(0, 1), domain=pyo.Reals if sos else pyo.Binary)
    if sos:
        m.left = pyo.Var(range(60), bounds=(0, 1))
        m.whole = pyo.Constraint(range(60), rule=lambda m, j: m.x[j] + m.left[j] == 1)
        m.either = pyo.SOSConstraint(range(60), rule=lambda m, j: [m.x[j], m.left[j]], sos=1)
    m.slack = pyo.Var(range(7), domain=pyo.NonNegativeReals)
    m.cost = pyo.Objective(expr=m.p * sum(m.slack.values()))
    m.split = pyo.Constraint(
        range(7), rule=lambda m, i: sum(rows[i][j] * m.x[j] for j in m.x) + m.slack[i] == sum(rows[i]) // 2
    )
    return m


def assert_proven(case, **arguments):
    model, lower, upper = case
    cut = pf.solve(model, 0, **arguments).cut(0)
    for end, value in ((cut.lower, lower), (cut.upper, upper)):
        assert end.exact, end.message
        assert end.value == pytest.approx(value, rel=1e-6, abs=1e-6)


def assert_honest(case, **arguments):
    """The bounds hold the true cut, and an exact end is right. Returns the cut."""
    model, lower, upper = case
    cut = pf.solve(model, 0, **arguments).cut(0)
    assert cut.lower.bound <= lower + 1e-6 * abs(lower) and upper - 1e-6 * abs(upper) <= cut.upper.bound
    for end, value in ((cut.lower, lower), (cut.upper, upper)):
        assert not end.exact or end.value == pytest.approx(value, rel=1e-6)
    return cut


def assert_voided(case, option, **arguments):
    cut = assert_honest(case, **arguments)
    for end in (cut.lower, cut.upper):
        assert end.status == "unproven" and f"'{option}'" in end.message, end.message
