"""Expr_if, min, max, ceil and floor of entries, and powers of a base that may be 0, against closed forms."""

import itertools
import math
import random

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression, NPV_MaxExpression, NPV_MinExpression
from support import close

import pyomo_fuzzy as pf

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.FuzzyWarning")
WORDS = {
    **{name: getattr(pyo, name) for name in ("ceil", "floor", "log", "land", "lor", "lnot", "inequality")},
    "If": pyo.Expr_if,
    "Max": lambda *args: NPV_MaxExpression(args),
    "Min": lambda *args: NPV_MinExpression(args),
    "VarMax": lambda *args: MaxExpression(args),
    "VarMin": lambda *args: MinExpression(args),
}
PLAIN = {"ceil": math.ceil, "floor": math.floor, "If": lambda c, a, b: a if c else b, "Max": max, "Min": min}


def build(objective, *rows, p=(1, 2, 6), q=(3, 4, 5), bounds=(0, 100), domain=pyo.Reals):
    m = pyo.ConcreteModel()
    m.p, m.q = pf.FuzzyParam(initialize=p), pf.FuzzyParam(initialize=q)
    m.x, m.y = pyo.Var(bounds=bounds, domain=domain), pyo.Var(bounds=(0, 100))
    scope = WORDS | {name: getattr(m, name) for name in "pqxy"}
    m.cost = pyo.Objective(expr=eval(objective, scope))
    m.rows = pyo.ConstraintList(rule=[eval(row, scope) for row in rows])
    return m


def ends(m):
    cut = pf.solve(m, 0, time_limit=20).cut(0)
    assert (cut.lower.exact, cut.upper.exact) == (True, True), (cut.lower, cut.upper)
    return cut


@pytest.mark.parametrize(
    ("limit", "low", "high"),
    [
        ("If(p <= q, p, q)", 1, 5),
        ("If(p > q, p, q)", 3, 6),
        ("If(p >= 3, p - 3, 3 - p)", 0, 3),
        ("If(p <= 4, 2 * p, 8 + (p - 4) / 2)", 2, 9),
        ("Max(p, q, 3.5)", 3.5, 6),
        ("VarMin(p, q, 4.5)", 1, 4.5),
        ("1 / Min(p, q)", 0.2, 1),
        ("If(p >= 10, log(p - 9), q)", 3, 5),
        ("If(p >= 3, 10, 5) + q", 8, 15),
        ("If(p > 6, 10, 5)", 5, 5),
        ("If(p >= 6, 10, 5)", 5, 10),
        ("If(p > 1, 10, 5)", 5, 10),
        ("If(land(p >= 2, lnot(q < 4)), 7, 1)", 1, 7),
        ("ceil(p / 4)", 1, 2),
        ("floor(p * q / 7)", 0, 4),
        ("ceil(floor(p) / 2)", 1, 3),
    ],
)
def test_a_limit_with_cases(limit, low, high):
    cut = ends(build("x", f"x >= {limit}"))
    assert (cut.lower.value, cut.upper.value) == (close(low), close(high))
    assert "p - 3" in limit or {cut.lower.proof, cut.upper.proof} == {"monotone"}


@pytest.mark.parametrize(
    ("limit", "low", "high"),
    [
        ("If(p >= 5, p / 10, p)", 0.5, 5),
        ("If(p > 5, p / 10, p)", 0.5, 5),
        ("If(p == 3, 9, If(p == 4, 0, 2))", 0, 9),
        ("If(inequality(2, p, 3), 9, 2)", 2, 9),
        ("p - floor(p)", 0, 1),
        ("4 * ceil(p / 4) - p", 0, 4),
        ("If(p <= q, p, 0.5)", 0.5, 5),
        ("If(p - 2, 3, 8)", 3, 8),
    ],
)
def test_an_end_at_a_jump_inside_the_cut(limit, low, high):
    m = build("x", f"x >= {limit}")
    cut = ends(m)
    assert (cut.lower.value, cut.upper.value) == (close(low), close(high))
    for end in (cut.lower, cut.upper):  # Pyomo puts the scenario on the same side of the jump
        m.p.set_value(end.scenario["p"])
        m.q.set_value(end.scenario["q"])
        assert pyo.value(m.rows[1].expr.arg(0)) == close(end.value)


def test_rounding_does_not_move_a_whole_quotient():
    assert ends(build("x", "x >= ceil(p / 10)", p=(10, 20, 30))).upper.value == close(3)
    assert ends(build("x", "x >= floor(p / 49)", p=(49, 60, 98))).lower.value == close(1)
    assert ends(build("x", "x >= If(p / 10 > 3, 9, 1)", p=(10, 20, 30))).upper.value == close(1)


@pytest.mark.parametrize(
    ("limit", "low", "high"),
    [
        ("ceil(p) + floor(7 - p)", 7, 7),
        ("ceil(p) + floor(1007 - p) - 1000", 7, 7),
        ("If(Max(p - 3, 0) > 0, 0, p)", 0, 3),
        ("If(abs(p - 3) + p - 3 > 0, 0, p)", 0, 3),
        ("If(Min(p, 3) >= 3, 6 - p, 1)", 0, 3),
    ],
)
def test_jumps_that_meet_and_arguments_that_rest_on_the_edge(limit, low, high):
    cut = ends(build("x", f"x >= {limit}"))
    assert (cut.lower.value, cut.upper.value) == (close(low), close(high))


@pytest.mark.parametrize(("term", "low", "high"), [("If(p > 1, 1 - p, 3)", -5, 3), ("If(p == 1, q, 1 - p)", -5, 5)])
def test_a_case_that_holds_only_at_the_end_of_the_cut(term, low, high):
    cut = ends(build(f"x - {term}"))
    assert (cut.lower.value, cut.upper.value) == (close(-high), close(-low))
    assert pf.evaluate(build(f"x + {term}"), {"x": 0}).objective.cut(0) == (close(low), close(high))


@pytest.mark.parametrize(
    ("limit", "p", "low", "high"),
    [
        ("ceil(1.1 * p)", (10, 20, 50), 11, 55),
        ("floor(p / 0.1)", (0.3, 0.5, 0.7), 3, 7),
        ("If(1.1 * p > 55, 9, 1)", (10, 20, 50), 1, 1),
        ("If(inequality(1, 1.1 * p, 55), p, 0)", (50, 50, 51), 0, 50),
        ("If(p * p == 2, 9, 1)", (1, 2, 6), 1, 9),
    ],
)
def test_a_crisp_model_is_on_the_same_side_of_a_jump(limit, p, low, high):
    m = build("x + q", f"x >= {limit}", p=p)
    written = str(m.rows[1].expr)
    for name, end in (("lower", low), ("upper", high)):
        crisp = pyo.TransformationFactory(f"fuzzy.{name}").create_using(m, alpha=0)
        assert pyo.value(crisp.rows[1].expr.arg(0)) == close(end)
    assert str(m.rows[1].expr) == written


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_an_infinite_slope_does_not_overflow():
    cut = pf.solve(build("p - p**x", p=(0, 0.5, 2), bounds=(0.5, 2)), 0, time_limit=1).cut(0)
    assert (cut.lower.value, cut.upper.value) == (close(-2), close(0))


def test_branches_may_hold_variables():
    cut = ends(build("If(p >= 3, 2 * x + y, x + 3 * y)", "x + 2 * y >= q"))
    assert (cut.lower.value, cut.upper.value) == (close(1.5), close(5))


def test_many_discounts_are_each_taken_at_their_edge():
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam(range(12), initialize=(4, 5, 7)), pyo.Var(range(12), bounds=(1, 9))
    m.enough = pyo.Constraint(expr=sum(m.x.values()) >= 14)
    m.cost = pyo.Objective(expr=sum(pyo.Expr_if(p >= 6, p / 2, p) * m.x[k] for k, p in m.p.items()))
    cut = ends(m)
    assert (cut.lower.value, cut.upper.value) == (close(3 * 14), close(6 * 14))


def test_an_entry_in_a_settled_condition_is_still_used():
    m = build("If(p >= 0, 2, 3) * x", "x >= p")
    assert pf.solve(m, 0.5, 0).cut(0.5, 0).upper.value == close(8)


@pytest.mark.parametrize(
    ("term", "words"),
    [
        ("If(x >= p, 1, 2)", "Expr_if tests the variable 'x'"),
        ("ceil(p * x)", "'ceil' to a variable"),
        ("If(p >= 3, log(x - 1), x)", "would restrict them in the other branch"),
        ("1 / floor(p / 2)", "divisor whose cut holds zero"),
        ("(p - 1) ** x", "base that may be 0.*'p'"),
        ("(p - 1) ** (q - 4)", "base that may be 0"),
    ],
)
def test_what_stays_refused(term, words):
    with pytest.raises(pf.FuzzyError, match=f"(?=.*objective 'cost').*{words}"):
        pf.solve(build(term), 0)


def test_decisions_see_the_jumps():
    m = build("ceil(p) * x", "x >= 1")
    expected = (2 + (3 + 4 + 5 + 6) / 4) / 2
    decision = pf.decide(m, "necessity", 1)
    assert (decision.objective, decision.evaluation.objective.cut(0.26)) == (close(expected), (close(2), close(5)))
    m = build("x", "x >= If(p >= 5, p / 10, p)")
    decision = pf.decide(m, "necessity", 1)
    assert (decision.objective, decision.exact) == (close(5), True)
    assert pf.evaluate(m, {"x": 4}).necessity == close(0.5)
    with pytest.raises(pf.FuzzyError, match=r"'rows\[1\]'.*jumps.*'p'"):
        pf.decide(m, "possibility", 0)


@pytest.mark.parametrize(
    ("objective", "rows", "options", "low", "high"),
    [
        ("p**x + x / 8", (), {"bounds": (1, 2)}, 1 / 8, 1 / 2),
        ("p**x + x / 8", (), {"bounds": (0, 9), "domain": pyo.Integers}, 1 / 8, 1 / 2),
        ("x", ("p**x <= 0.1",), {"bounds": (0, 9), "domain": pyo.Integers}, 1, 4),
        ("p**x - p", (), {"bounds": (0.1, 0.2)}, 0, 0.2**0.25 - 0.2**1.25),
        ("p**q * x", (), {"bounds": (1, 3)}, 0, 1 / 8),
    ],
)
def test_a_base_that_may_be_zero(objective, rows, options, low, high):
    cut = pf.solve(build(objective, *rows, p=(0, 0.2, 0.5), **options), 0, time_limit=3).cut(0)
    assert (cut.lower.value, cut.upper.value) == (close(low), close(high))
    assert cut.lower.exact
    assert cut.upper.exact or "- p" in objective


def random_function(rng, depth=2):
    a, k = rng.choice(["p", "q", "(p - q)", "(p + q) / 2", "p * q / 4"]), rng.choice([1, 2, 3, 4.5])
    if not depth or rng.random() < 0.2:
        return rng.choice([a, f"({k} - {a})", str(k)])
    b, c, test = random_function(rng, depth - 1), random_function(rng, depth - 1), rng.choice(["<", "<=", ">", ">="])
    forms = [f"If({a} {test} {k}, {b}, {c})", f"(ceil({a} / {k}) + {b})", f"({b} - floor({a}))", f"Max({a}, {b})"]
    return rng.choice([*forms, f"Min({a}, {b}, {c})"])


@pytest.mark.parametrize("seed", range(12))
def test_no_scenario_passes_a_bound(seed):
    """x + y must be a limit, at two prices of which only that of y is crisp."""
    rng = random.Random(seed)
    price, limit, relation = random_function(rng), random_function(rng), rng.choice(["==", ">="])
    m = build(f"(30 + {price}) * x + 31 * y", f"x + y {relation} 30 + {limit}")
    cut = pf.solve(m, 0, time_limit=0.6).cut(0)

    def optimum(p, q):
        scope = PLAIN | {"p": p, "q": q}
        return min(30 + eval(price, scope), 31) * (30 + eval(limit, scope))

    grid = itertools.product(np.arange(1, 6.01, 1 / 8).tolist(), np.arange(3, 5.01, 1 / 8).tolist())
    values = [optimum(*each) for each in [*grid, *((rng.uniform(1, 6), rng.uniform(3, 5)) for _ in range(300))]]
    assert cut.lower.bound - 1e-3 <= min(values) <= max(values) <= cut.upper.bound + 1e-3
    for end in (cut.lower, cut.upper):
        assert "passes the bound" not in end.message
        assert not end.scenario or optimum(end.scenario["p"], end.scenario["q"]) == close(end.value)
