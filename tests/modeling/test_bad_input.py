"""Bad input gets a FuzzyError that names the component, and the model stays as it was."""

import io
import operator
from math import inf, nan

import pyomo.environ as pyo
import pytest
from pyomo.mpec import Complementarity, complements
from support import close

import pyomo_fuzzy as pf

T = pf.Triangular(1, 2, 3)
UPPER = pyo.TransformationFactory("fuzzy.upper")


@pytest.fixture
def m():
    m = pyo.ConcreteModel("plant")
    m.p = pf.FuzzyParam(initialize=(1, 2, 4))
    m.x = pyo.Var(bounds=(1, 5))
    m.cost = pyo.Objective(expr=m.p * m.x)
    return m


def printed(model):
    model.pprint(out := io.StringIO())
    return out.getvalue()


def refused(model, message):
    before = printed(model)
    for call in (pf.solve, pf.explain, UPPER.create_using, UPPER.apply_to):
        with pytest.raises(pf.FuzzyError, match=message):
            call(model)
    assert printed(model) == before


@pytest.mark.parametrize(
    "make",
    [
        lambda: pf.Triangular(2, 1, 3),
        lambda: pf.Interval(0, inf),
        lambda: pf.Trapezoidal(0, nan, 1, 2),
        lambda: pf.Triangular(0, None, 1),
        lambda: pf.PiecewiseLinear([0, 0.5], [0, 1], [3, 2]),
        lambda: pf.PiecewiseLinear([0, 1], [0, 3], [4, 2]),
        lambda: pf.PiecewiseLinear([0, 1], [0], [4, 2]),
        lambda: pf.PiecewiseLinear([], [], []),
        lambda: pf.PiecewiseLinear(0, 1, 2),
        lambda: pf.LR(0, 1, 2, 3, left=lambda u: u),
        lambda: pf.LR(0, 1, 2, 3, left=3),
        lambda: T.membership(nan),
        lambda: T / 0,
        lambda: T * inf,
        lambda: 1 / (T - 1),
        lambda: T / pf.LR(-1, 1, 2, 3),
    ],
)
def test_bad_numbers(make):
    with pytest.raises(pf.FuzzyError):
        make()


@pytest.mark.parametrize("key", ["initialize", "default"])
@pytest.mark.parametrize(
    ("given", "domain", "message"),
    [
        ((120, 100, 140), None, r"\(120, 100, 140\) is not in rising order"),
        ((1, nan, 3), None, "not finite"),
        ((1, 2, inf), None, "not finite"),
        (nan, None, "not finite"),
        ((1, 2, 3, 4, 5), None, "5 points"),
        ((), None, "0 points"),
        ((1, None, 3), None, "not a number"),
        ("many", None, "not a number"),
        ((-1, 2, 3), pyo.NonNegativeReals, "outside the domain"),
        ("-1 2 3", pyo.NonNegativeReals, "outside the domain"),
        (pf.LR(0, 0.5, 1, 2), pyo.PercentFraction, "outside the domain"),
        ((0, 2, 3), pyo.PositiveIntegers, "outside the domain"),
        (2.5, pyo.Integers, "outside the domain"),
    ],
)
def test_bad_entries(m, key, given, domain, message):
    before = printed(m)
    with pytest.raises(pf.FuzzyError, match=f"'demand.*{message}"):
        m.demand = pf.FuzzyParam(["Leeds"], domain=domain, **{key: given})
    assert printed(m) == before


@pytest.mark.parametrize("level", [-0.1, 1.1, nan, "half", True, [], [0, 2]])
def test_bad_levels(m, level):
    for call in (pf.solve, pf.explain, pf.set_cut, UPPER.apply_to):
        for name, options in (("alpha", {"alpha": level}), ("r", {"alpha": 0, "r": level})):
            with pytest.raises(pf.FuzzyError, match=f"^{name} "):
                call(m, **options)
    with pytest.raises(pf.FuzzyError, match="not a level"):
        T.cut(level)


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "pow", "le", "ge", "eq"])
def test_a_bare_number_in_an_expression(m, name):
    for other in (m.x, 2 * m.x + 1, m.p):
        for pair in ((other, T), (T, other)):
            with pytest.raises(pf.FuzzyError, match="FuzzyParam"):
                getattr(operator, name)(*pair)


def test_a_bare_number_in_a_plain_param(m):
    m.q = pyo.Param(initialize=T, mutable=True, within=pyo.Any)
    m.row = pyo.Constraint(expr=m.q * m.x <= 9)
    refused(m, "'q'.*FuzzyParam")


@pytest.mark.parametrize("kind", [pf.FuzzyParam, lambda *sets: pyo.Param(*sets, mutable=True)])
@pytest.mark.parametrize("index", [None, 1])
def test_a_missing_value(m, kind, index):
    m.q = kind(*([[1]] if index else []))
    m.row = pyo.Constraint(expr=m.q[index] * m.x <= 9)
    refused(m, "constraint 'row'.*'q.*no value")


@pytest.mark.parametrize("value", [nan, inf])
def test_crisp_data_that_is_not_finite(m, value):
    m.q = pyo.Param(initialize=value, mutable=True)
    m.row = pyo.Constraint(expr=m.q * m.x <= 9)
    refused(m, "constraint 'row'.*finite")


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (lambda m: m.x / (m.p - 1.5), "divisor whose cut holds zero.*'p'"),
        (lambda m: m.x / (m.p - 1), "divisor whose cut holds zero.*'p'"),
        (lambda m: pyo.log(m.p - 1) * m.x, "not always positive.*'p'"),
        (lambda m: 1 / ((m.p - 1) * m.x), "divisor whose cut holds zero.*'p'"),
        (lambda m: 1 / (m.p * m.x - 4 * m.x), "divisor whose cut holds zero.*'p'"),
        (lambda m: pyo.log((m.p - 1) * m.x), "not always positive.*'p'"),
        (lambda m: m.x / (m.p - m.p), "division by zero"),
        (lambda m: pyo.floor(m.p * m.x), "floor"),
        (lambda m: pyo.Expr_if(m.p >= m.x, m.x, 0), "Expr_if"),
    ],
)
def test_a_term_with_no_meaning(m, term, message):
    m.row = pyo.Constraint(expr=term(m) <= 9)
    refused(m, f"constraint 'row'.*{message}")


def test_a_divisor_is_fine_at_levels_that_keep_it_from_zero(m):
    m.cost.expr = m.x / (m.p - 1)
    assert pf.solve(m, alpha=0.5).cut(0.5).upper.value == close(2)


def test_a_fuzzy_power_of_a_negative_base(m):
    m.x.bounds = -2, 1
    m.cost.expr = m.x**m.p
    refused(m, "'p' is the exponent.*objective 'cost'")
    m.sign = pyo.Constraint(expr=m.x >= 0.5)
    assert pf.solve(m, alpha=0).cut(0).lower.value == close(0.5**4)


def test_no_objective_or_several(m):
    m.other = pyo.Objective(expr=m.x)
    refused(m, "several active objectives: 'cost', 'other'")
    m.cost.deactivate()
    m.other.deactivate()
    refused(m, "'plant' has no active objective")


def test_a_component_that_is_not_understood(m):
    m.pair = Complementarity(expr=complements(m.x >= 1, m.x <= 5))
    refused(m, "'pair' is a Complementarity.*mpec")
    m.pair.deactivate()
    assert pf.solve(m, alpha=0).cut(0).upper.value == close(4)


@pytest.mark.parametrize(("given", "message"), [(pyo.AbstractModel(), "create_instance"), ("model.py", "Got str")])
def test_not_a_built_model(given, message):
    for call in (pf.solve, pf.explain, UPPER.create_using, UPPER.apply_to):
        with pytest.raises(pf.FuzzyError, match=message):
            call(given)


def test_an_unused_entry_gets_a_warning(m):
    m.q = pf.FuzzyParam([1], default=(1, 2, 3))
    m.row = pyo.Constraint(expr=m.x >= m.q[1])
    m.row.deactivate()
    for call in (pf.solve, UPPER.create_using):
        with pytest.warns(pf.FuzzyWarning, match=r"No active component uses the fuzzy entry 'q\[1\]'"):
            call(m, alpha=0)


def test_a_model_with_no_fuzzy_entry_solves(m):
    m.cost.expr = 3 * m.x
    m.del_component(m.p)
    cut = pf.solve(m, alpha=0).cut(0)
    assert [cut.lower.value, cut.upper.value] == [close(3), close(3)]


def test_a_bare_number_as_a_bound(m):
    m.x.setub(T)
    with pytest.raises(pf.FuzzyError, match=r"bounds of 'x'.*FuzzyParam"):
        pf.solve(m)
