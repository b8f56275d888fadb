"""Ends that follow from their neighbours with no solve must be those that a solve gives."""

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog
from support import build, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._solvers.engine import Engine

LEVELS = np.linspace(0, 1, 41)


@pytest.fixture
def solves(monkeypatch):
    calls, solve = [], Engine.solve
    monkeypatch.setattr(Engine, "solve", lambda *arguments: calls.append(1) or solve(*arguments))
    return calls


@pytest.mark.parametrize(("spread", "most"), [(0.002, 20), (0.3, 82)])
def test_an_lp_with_every_number_fuzzy(spread, most, solves):
    rng = np.random.default_rng(0)
    peaks = rng.uniform(2, 9, 12), rng.uniform(0.5, 3, (6, 12)), rng.uniform(20, 40, 6)
    widths = [spread * each * rng.uniform(0.2, 1, each.shape) for each in peaks]
    m = pyo.ConcreteModel()
    for name, peak, width in zip("cab", peaks, widths, strict=True):
        numbers = {k: (v - w, v, v + w) for k, (v, w) in enumerate(zip(peak.flat, width.flat, strict=True))}
        m.add_component(name, pf.FuzzyParam(list(numbers), initialize=numbers))
    m.x = pyo.Var(range(12), bounds=(0, None))
    m.f = pyo.Objective(expr=sum(m.c[j] * m.x[j] for j in m.x), sense=pyo.maximize)
    m.rows = pyo.Constraint(range(6), rule=lambda _, i: sum(m.a[12 * i + j] * m.x[j] for j in m.x) <= m.b[i])
    result = pf.solve(m, LEVELS)
    assert len(solves) <= most
    for cut in result:
        for end, way in ((cut.lower, -1), (cut.upper, 1)):
            c, a, b = (
                peak + sign * way * (1 - cut.alpha) * width
                for peak, width, sign in zip(peaks, widths, (1, -1, 1), strict=True)
            )
            assert (end.value, end.exact) == (pytest.approx(-linprog(-c, a, b).fun, rel=1e-8), True)
            assert (a @ [end.solution[f"x[{j}]"] for j in m.x] <= b + 1e-6).all()


def test_a_qp_whose_active_set_changes_once(solves):
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam(initialize=(0, 2, 6)), pyo.Var(range(50), bounds=(0, 3.95))
    m.f = pyo.Objective(expr=sum(x**2 - 2 * m.p * x for x in m.x.values()))
    result = pf.solve(m, LEVELS)
    assert len(solves) <= 30
    for cut in result:
        p = 6 - 4 * cut.alpha
        assert cut.lower.value == pytest.approx(50 * (min(p, 3.95) ** 2 - 2 * p * min(p, 3.95)), rel=1e-7)


def projection(size, pairs):
    """The point nearest to the fuzzy one, with x >= 0 and a sum of 1 at most. `pairs` adds (sum of x)**2 in full."""
    rng, m = np.random.default_rng(0), pyo.ConcreteModel()
    peak = rng.uniform(0.1, 0.5, size)
    spread = peak * rng.uniform(0.05, 0.5, size)
    m.p = pf.FuzzyParam(range(size), initialize=lambda _, k: (peak[k] - spread[k], peak[k], peak[k] + spread[k]))
    m.x = pyo.Var(range(size), bounds=(0, None))
    together = 0.01 * sum(m.x.values()) ** 2 if pairs else 0
    m.f = pyo.Objective(expr=sum(x**2 - 2 * m.p[k] * x for k, x in m.x.items()) + together)
    m.total = pyo.Constraint(expr=sum(m.x.values()) <= 1)
    return m, peak, spread


@pytest.mark.parametrize(("size", "pairs"), [(2000, 0), (110, 1)], ids=["sparse", "dense"])
def test_a_large_qp_whose_active_set_changes_at_every_level(size, pairs, solves):
    m, peak, spread = projection(size, pairs)
    result = pf.solve(m, LEVELS)
    assert len(solves) <= 4
    supports = set()
    for cut in result:
        for end, way in ((cut.lower, 1), (cut.upper, -1)):
            p = peak + way * (1 - cut.alpha) * spread
            x = np.maximum(p - ((np.sort(p)[::-1].cumsum() - 1) / np.arange(1, size + 1)).max(), 0)
            assert (end.value, end.exact) == (pytest.approx(x @ (x - 2 * p) + 0.01 * pairs, rel=1e-8), True)
            supports.add((x > 0).tobytes())
        assert np.allclose(list(cut.upper.solution.values()), x, atol=1e-5)
    assert len(supports) > 10


@pytest.mark.parametrize("size", [1, 45])
def test_a_stationary_point_is_no_optimum_once_the_qp_turns_concave(size):
    """x = 0 meets the optimality conditions in every scenario, but is optimal only while p >= -0.5."""
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam(initialize=(-1, 3, 4)), pyo.Var(range(size), bounds=(0, 2))
    m.f = pyo.Objective(expr=m.p * m.x[0] ** 2 + sum(m.x.values()) + sum(m.x[k] ** 2 for k in range(1, size)))
    for cut in pf.solve(m, np.linspace(0, 1, 11)):
        assert cut.lower.value == pytest.approx(min(4 * (4 * cut.alpha - 1) + 2, 0), abs=1e-5)


def test_an_integer_plan_between_two_levels_with_curved_sides():
    """Plan a is best at the levels 0 and 1. In between, the bent side of q makes b the best."""
    m = pyo.ConcreteModel()
    m.p = pf.FuzzyParam(initialize=(0, 100, 110))
    m.q = pf.FuzzyParam(initialize=pf.PiecewiseLinear([0, 0.5, 1], [2, 2.5, 11], [12, 11.5, 11]))
    m.a, m.b = pyo.Var(domain=pyo.Binary), pyo.Var(domain=pyo.Binary)
    m.f, m.one = pyo.Objective(expr=0.1 * m.p * m.a + m.q * m.b), pyo.Constraint(expr=m.a + m.b >= 1)
    assert [cut.lower.value for cut in pf.solve(m, [0, 0.5, 1])] == pytest.approx([0, 2.5, 10])


def test_an_integer_plan_that_stays_optimal(solves):
    unit = [0, 1, "int"]
    m = build(spec("p*a + 7.1*b + q*c", ["a + b + c >= 1"], {"p": [1, 4, 10], "q": [0, 9, 9]}, a=unit, b=unit, c=unit))
    result = pf.solve(m, LEVELS)
    assert len(solves) <= 20
    for cut in result:
        t = cut.alpha
        assert (cut.lower.value, cut.upper.value) == pytest.approx((min(1 + 3 * t, 9 * t), min(10 - 6 * t, 7.1)))
    assert result.exact


def test_a_named_solver_solves_every_end(solves):
    pf.solve(build(spec("x", ["x >= p"], {"p": [1, 4, 10]}, x=[0, None, "real"])), LEVELS, solver="highs")
    assert len(solves) == 81


FREE = [0, None, "real"]


@pytest.mark.parametrize(
    ("objective", "rows", "number", "worst"),
    [
        ("1000*s + 1", ["x - y + s >= p", "x <= 1e9 + 10", "y >= 1e9"], [1, 5, 10.5], 501),
        ("1000*s", ["x + s >= p", "x <= 1e6"], [1e5, 5e5, 1e6 + 5e-4], 0.5),
        ("x", ["x >= p", "x <= 1e9"], [1e8, 5e8, 1e9 + 0.5], np.inf),
    ],
)
def test_a_side_that_is_just_passed_far_from_zero(objective, rows, number, worst):
    m = build(spec(objective, rows, {"p": number}, x=FREE, y=FREE, s=FREE))
    assert pf.solve(m, LEVELS).cut(0).upper.value == pytest.approx(worst, rel=1e-5)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize(("most", "best"), [(1e12, 9.9e8), (None, -np.inf)])
def test_a_huge_cost_hides_no_slope(most, best):
    numbers = {"p": [0.9997, 0.9998, 1.0001]}
    m = build(spec("1e9*z + x - p*y", ["y <= x", "z >= 1"], numbers, x=[0, most, "real"], y=FREE, z=FREE))
    end = pf.solve(m, LEVELS).cut(0.3).lower
    assert end.bound <= best + 1e3
    assert not end.exact or end.value == pytest.approx(best)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize(
    ("slope", "walls", "steep", "most"),
    [(1e6, 1e6, 1, None), (1e-6, 1, 1e3, 1e7), (1e-4, 1, 1e5, 1e8), (1e-3, 1, 1e6, None)],
)
def test_a_slope_down_a_valley_is_no_rounding(slope, walls, steep, most):
    """Along x = y the squares are flat, so a negative p gains without end, or until x is at its `most`."""
    m = pyo.ConcreteModel()
    m.p = pf.FuzzyParam(initialize=(-slope, slope, 2 * slope))
    m.x, m.y, m.z = pyo.Var(bounds=(0, most)), pyo.Var(), pyo.Var(range(3000), bounds=(0, 1))
    m.f = pyo.Objective(expr=sum(z**2 - steep * z for z in m.z.values()) + walls * (m.x - m.y) ** 2 + m.p * m.x)
    end, best = (
        pf.solve(m, [0, 0.25, 0.75, 1], time_limit=2).cut(0).lower,
        3000 * (1 - steep) - slope * (most or np.inf),
    )
    assert end.bound <= best or end.bound == pytest.approx(best, rel=1e-6)
    assert not end.exact or end.value == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("dense", [False, True])
def test_a_large_qp_whose_squares_and_matrix_move(dense, solves):
    """The optimum spreads d / a evenly over the variables."""
    size, m = 110 if dense else 2600, pyo.ConcreteModel()
    m.q, m.a, m.x = (
        pf.FuzzyParam(initialize=(1, 2, 4)),
        pf.FuzzyParam(initialize=(1, 3, 4)),
        pyo.Var(range(size), bounds=(0, None)),
    )
    total = sum(m.x.values())
    m.f = pyo.Objective(expr=sum(m.q * x**2 for x in m.x.values()) + (total**2 if dense else 0))
    m.need = pyo.Constraint(expr=m.a * total >= size)
    for cut in pf.solve(m):
        for end, q, a in ((cut.lower, 1 + cut.alpha, 4 - cut.alpha), (cut.upper, 4 - 2 * cut.alpha, 1 + 2 * cut.alpha)):
            assert (end.value, end.exact) == (pytest.approx((q / size + dense) * (size / a) ** 2), True)
    assert len(solves) <= 2


def test_a_tiny_qp_whose_limits_cross():
    m = build(spec("x**2 + y**2 + p*y", ["x + y >= 3"], {"p": [1, 2, 3]}, x=[2, 1, "real"], y=[0, 10, "real"]))
    assert {end.status for cut in pf.solve(m) for end in (cut.lower, cut.upper)} == {"infeasible"}


def test_thousands_of_broken_rows_make_no_vast_system(monkeypatch):
    sizes, solve, m = [0], np.linalg.solve, pyo.ConcreteModel()
    monkeypatch.setattr(np.linalg, "solve", lambda a, b: sizes.append(a.shape[-1]) or solve(a, b))
    m.d, m.x = pf.FuzzyParam(initialize=(0.7, 1, 1.6)), pyo.Var(range(5))
    m.rows = pyo.Constraint(range(1200), rule=lambda _, k: sum(m.x.values()) >= (10 - k / 1200) * m.d)
    m.f = pyo.Objective(expr=sum((x - 2.4) ** 2 for x in m.x.values()))
    assert pf.solve(m, [0, 1]).cut(0).upper.value == pytest.approx(5 * (16 / 5 - 2.4) ** 2)
    assert max(sizes) < 100
