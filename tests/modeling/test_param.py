"""FuzzyParam in the places where a Param can stand."""

import io
import pickle

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.util.check_units import assert_units_consistent
from support import close

import pyomo_fuzzy as pf

T = pf.Triangular


def covering(need):
    """The least x that covers `need(model)`, whose cuts are then those of the optimum."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    m.cover = pyo.Constraint(expr=m.x >= need(m))
    m.cost = pyo.Objective(expr=m.x)
    return m


def ends(model, level=0):
    cut = pf.solve(model, alpha=level).cut(level)
    return [cut.lower.value, cut.upper.value]


def with_param(*sets, **options):
    m = pyo.ConcreteModel()
    m.p = pf.FuzzyParam(*sets, **options)
    return m


def need(m):
    m.p = pf.FuzzyParam(initialize=(1, 2, 4))
    m.q = pf.FuzzyParam([1, 2], initialize={1: (10, 20, 40), 2: 100})
    return m.p + m.q[1] + m.q[2]


@pytest.mark.parametrize("key", ["initialize", "default"])
@pytest.mark.parametrize(
    ("given", "number", "peak"),
    [
        ((1, 3), pf.Interval(1, 3), 2),
        ((1, 2, 4), T(1, 2, 4), 2),
        ((1, 2, 4, 9), pf.Trapezoidal(1, 2, 4, 9), 3),
        (T(1, 2, 4), T(1, 2, 4), 2),
        ("(1, 2, 4)", T(1, 2, 4), 2),
        (tuple(np.array([1, 2, 4])), T(1, 2, 4), 2),
        (7, T(7, 7, 7), 7),
        (np.array(7.0), T(7, 7, 7), 7),
    ],
)
def test_one_value_goes_to_every_entry(key, given, number, peak):
    scalar, indexed = with_param(**{key: given}), with_param([0, 1, 2], **{key: given})
    assert (scalar.p.number(), pyo.value(scalar.p)) == (number, peak)
    assert [(indexed.p.number(k), pyo.value(indexed.p[k])) for k in range(3)] == [(number, peak)] * 3


@pytest.mark.parametrize(
    "options",
    [
        {"initialize": {0: (0, 1, 2), 1: T(1, 2, 3)}},
        {"initialize": lambda m, k: (k, k + 1, k + 2)},
        {"initialize": lambda m: {0: (0, 1, 2), 1: (1, 2, 3)}},
        {"default": lambda m, k: (k, k + 1, k + 2)},
        {"initialize": {0: [0, 1, 2]}, "default": (1, 2, 3)},
        {"initialize": [(0, 1, 2), (1, 2, 3)]},
        {"initialize": np.array([(0, 1, 2), (1, 2, 3)])},
    ],
)
def test_values_by_index(options):
    m = with_param([0, 1], **options)
    assert [m.p.number(k) for k in (0, 1)] == [T(0, 1, 2), T(1, 2, 3)]


@pytest.mark.parametrize("options", [{"initialize": lambda m: (1, 2, 4)}, {"initialize": [1, 2, 4]}])
def test_a_scalar_from_a_rule_or_a_list(options):
    assert with_param(**options).p.number() == T(1, 2, 4)


@pytest.mark.parametrize("given", [[1, 2, 3], np.array([1, 2, 3]), lambda m: (1, 2, 3)])
def test_points_are_never_read_by_position(given):
    try:
        m = with_param([0, 1, 2], initialize=given)
    except pf.FuzzyError as error:
        assert "tuple" in str(error)
    else:
        assert m.p.number(0) == T(1, 2, 3)


SETTERS = [
    lambda p, k, new: p.__setitem__(k, new),
    lambda p, k, new: p[k].set_value(new),
    lambda p, k, new: setattr(p[k], "value", new),
    lambda p, k, new: p.store_values({k: new}),
    lambda p, k, new: p.store_values({k: new}, check=False),
    lambda p, k, new: p.store_values(new),
]


@pytest.mark.parametrize("index", [None, 1])
@pytest.mark.parametrize("assign", SETTERS)
def test_a_new_value_replaces_the_shape(assign, index):
    p = (m := with_param(*([[1]] if index else []), initialize=(1, 2, 4))).p
    assign(p, index, 2)
    assert p.number(index) == T(2, 2, 2)
    assign(p, index, (5, 6, 8))
    with pytest.raises(pf.FuzzyError, match="rising order"):
        assign(p, index, (3, 2, 1))
    assert (m.p.number(index), pyo.value(p[index])) == (T(5, 6, 8), 6)


def test_assigning_to_the_model():
    m = covering(need)
    m.p = (0, 1, 2)
    m.q[2] = pf.LR(0, 2, 3, 7, left=lambda u: 1 - u**2)
    assert ends(m, 0.75) == [close(0.75 + 17.5 + 1), close(1.25 + 25 + 4)]


def test_blocks_expressions_and_references():
    def fill(b, k):
        b.p = pf.FuzzyParam(initialize=(k, 2 * k, 4 * k))
        b.twice = pyo.Expression(expr=2 * b.p)

    def total(m):
        m.b = pyo.Block([1, 2], rule=fill)
        m.all = pyo.Reference(m.b[:].p)
        m.q = pf.FuzzyParam([1], default=(0, 0, 100))
        m.again = pyo.Reference(m.q)
        return m.b[1].twice + m.all[2] + m.again[1]

    m = covering(total)
    assert ends(m) == [close(4), close(116)]
    assert dict(pf.solve(m, alpha=0).cut(0).upper.scenario) == {"b[1].p": 4, "b[2].p": 8, "q[1]": 100}
    crisp = pyo.TransformationFactory("fuzzy.upper").create_using(m)
    assert pyo.value(crisp.b[1].twice + crisp.all[2] + crisp.again[1]) == 116


def test_bounds():
    m = with_param([1, 2], initialize={1: (1, 2, 3), 2: (5, 6, 9)})
    m.x = pyo.Var(bounds=(m.p[1], None), domain=pyo.NonNegativeReals)
    m.y = pyo.Var(domain=pyo.Integers)
    m.y.setub(m.p[2] / 2)
    m.gap = pyo.Objective(expr=m.y - m.x, sense=pyo.maximize)
    assert ends(m) == [close(2 - 3), close(4 - 1)]


def test_units():
    kg, g = pyo.units.kg, pyo.units.g
    m = with_param([1, 2], initialize={1: (1, 2, 4), 2: (500 * g, 1 * kg, 1500 * g)}, units=kg)
    m.x = pyo.Var(units=g)
    m.cover = pyo.Constraint(expr=m.x >= pyo.units.convert(m.p[1] + m.p[2], g))
    m.cost = pyo.Objective(expr=m.x)
    assert_units_consistent(m)
    assert ends(m) == [close(1500), close(5500)]
    assert_units_consistent(pyo.TransformationFactory("fuzzy.lower").create_using(m))


@pytest.mark.parametrize("copy", [lambda m: m.clone(), lambda m: pickle.loads(pickle.dumps(m))])
def test_a_copy_is_fuzzy_and_independent(copy):
    m = covering(need)
    other = copy(m)
    other.q[2] = (0, 1, 2)
    assert ends(other) == [close(11), close(46)]
    assert ends(m) == [close(111), close(144)]


def test_pprint():
    m, out = covering(need), io.StringIO()
    m.empty = pf.FuzzyParam([1])
    m.unset = pf.FuzzyParam()
    m.lazy = pf.FuzzyParam([1], default=(7, 8, 9))
    m.pprint(out)
    for text in ("Triangular(1, 2, 4)", "Triangular(10, 20, 40)", "crisp", "(7, 8, 9)"):
        assert text in out.getvalue()


def test_the_validate_rule_sees_the_whole_support():
    assert with_param([1], initialize=(1, 2, 4), validate=lambda m, v, k: v <= 4).p.number(1) == T(1, 2, 4)
    for sets in ([], [[1]], [[1], [2]]):
        with pytest.raises(pf.FuzzyError, match="5 fails the validate rule"):
            with_param(*sets, initialize=(1, 2, 5), validate=lambda m, v, *k: v <= 4)


def fixed(m):
    m.y = pyo.Var()
    m.y.fix(m.p)
    return m.y


def bound(m):
    m.y = pyo.Var(bounds=(0, m.p))
    return m.y.ub


def computed(kind, value, **options):
    def leak(m):
        m.d = kind(initialize=value(m), **options)
        return m.d

    return leak


@pytest.mark.parametrize(
    "leak",
    [
        fixed,
        bound,
        lambda m: pyo.value(m.p),
        lambda m: 3 * pyo.value(m.p) ** 2 - 1,
        lambda m: +pyo.value(m.p),
        computed(pyo.Param, lambda m: 2 * m.p),
        computed(pyo.Param, lambda m: 2 * m.p, mutable=True),
        computed(pf.FuzzyParam, lambda m: m.p),
        computed(pf.FuzzyParam, lambda m: (m.p - 1, m.p, m.p + 1)),
    ],
)
def test_a_peak_taken_as_a_plain_number_gets_a_warning(leak):
    def both(m):
        m.p = pf.FuzzyParam(initialize=(1, 2, 4))
        return m.p + leak(m)

    with pytest.warns(pf.FuzzyWarning, match="peak of 'p'"):
        ends(covering(both))


def test_float_keeps_the_peak_without_a_warning():
    assert ends(covering(lambda m: need(m) + float(pyo.value(m.p)))) == [close(113), close(146)]


def test_an_entry_can_be_spread_about_its_own_peak():
    m = with_param(initialize=(1, 2, 4))
    m.p = (0.5 * m.p, m.p, 1.5 * m.p)
    assert m.p.number() == T(1, 2, 3)


@pytest.mark.parametrize("name", ["highs", "appsi_highs", "glpk", "cbc", "scip_direct"])
def test_a_solver_sees_the_peaks(name):
    solver = pyo.SolverFactory(name)
    if not solver.available(exception_flag=False):
        pytest.skip(f"{name} is not installed")
    m = covering(need)
    m.y = pyo.Var(bounds=(0, m.p))
    m.cost.expr = m.p * m.x - m.q[1] * m.y + m.p
    solver.solve(m)
    assert pyo.value(m.cost) == close(2 * 122 - 40 + 2)


def test_a_default_rule_need_not_cover_unused_indices():
    def first(m):
        m.p = pf.FuzzyParam([1, 2], default=lambda m, k: {1: (1, 2, 4)}[k])
        return m.p[1]

    assert ends(covering(first)) == [close(1), close(4)]
