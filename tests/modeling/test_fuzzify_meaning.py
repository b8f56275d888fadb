"""`fuzzify` keeps what a model says: the signs of its numbers, and their units. The ends are worked out by hand."""

import io

import pyomo.environ as pyo
import pytest
from pyomo.util.check_units import assert_units_consistent
from support import close

import pyomo_fuzzy as pf
from pyomo_fuzzy._command.loading import load_model

U = pyo.units


def ends(m):
    cut = pf.solve(m, alpha=0).cut(0)
    assert cut.lower.exact
    assert cut.upper.exact
    return cut.lower.value, cut.upper.value


def refused(m, target, words, *values, **options):
    texts = [io.StringIO(), io.StringIO()]
    m.pprint(texts[0])
    with pytest.raises(pf.FuzzyError, match=words):
        pf.fuzzify(target, *values, **options)
    m.pprint(texts[1])
    assert texts[0].getvalue() == texts[1].getvalue()


def overtime(row):
    """A job takes 47 hours, and all beyond 40 is overtime."""
    m = pyo.ConcreteModel()
    m.shift = pyo.Param(initialize=40, mutable=True)
    m.hours, m.extra = pyo.Var(bounds=(47, 47)), pyo.Var(bounds=(0, None))
    m.row, m.paid = pyo.Constraint(rule=row), pyo.Objective(expr=m.extra)
    return m


@pytest.mark.parametrize(
    ("row", "part"),
    [
        (lambda m: m.extra >= m.hours - 40, None),
        (lambda m: m.hours - 40 <= m.extra, None),
        (lambda m: m.extra == m.hours - 40, None),
        (lambda m: m.extra >= m.hours - m.shift, None),
        (lambda m: m.extra - m.hours >= -40, None),
        (lambda m: (-40, m.extra - m.hours, 99), "lower"),
    ],
)
def test_a_subtracted_limit_needs_its_sign(row, part):
    m = overtime(row)
    refused(m, m.row, r"limit at 'row.*is -40.*other sign.*\(-44, -40, -38\)", (38, 40, 44), part=part)
    pf.fuzzify(m.row, (-44, -40, -38), part=part)
    assert ends(m) == (close(3), close(9))
    refused(m, m.row, "other sign|fuzzy already", (38, 40, 44), part=part)


@pytest.mark.parametrize(
    "row",
    [
        lambda m: m.hours - m.extra - 40 <= 0,
        lambda m: m.extra + 40 - m.hours >= 0,
        lambda m: m.extra + 1 >= m.hours - 39,
    ],
)
@pytest.mark.parametrize("estimate", [(38, 40, 44), (-44, -40, -38)])
def test_an_estimate_of_another_constant_than_the_limit_is_refused(row, estimate):
    m = overtime(row)
    refused(m, m.row, "seems to be of the constant", estimate)
    pf.fuzzify(m.row, spread=2, absolute=True)
    assert ends(m) == (close(5), close(9))


def test_a_limit_of_zero_takes_any_other_estimate():
    m = overtime(lambda m: m.hours - m.extra - 40 <= 0)
    pf.fuzzify(m.row, (1, 2, 3))
    assert ends(m) == (close(4), close(6))


def test_a_subtracted_coefficient_needs_its_sign():
    m = overtime(lambda m: m.hours - 2 * m.extra <= 40)
    refused(m, m.row, "coefficient at 'row: extra'.*is -2.*other sign", {"extra": (1, 2, 7)}, part="coefficients")
    refused(m, m.row, "other sign", (1, 2, 7), part="coefficients")
    refused(m, m.paid, "is 1,.*other sign", pf.Interval(-2, -1))
    pf.fuzzify(m.row, {"extra": (-7, -2, -1)}, part="coefficients")
    assert ends(m) == (close(1), close(7))


def floor(value, kind=pyo.ConcreteModel):
    m = kind()
    m.least = pyo.Param(["a"], default=value, mutable=True)
    m.x = pyo.Var(bounds=lambda m: (m.least["a"], None))
    m.lowest = pyo.Objective(rule=lambda m: m.x)
    return m


@pytest.mark.parametrize(
    ("value", "estimate"),
    [
        (-5, (4, 5, 6)),
        (5, (-600, -500, -400)),
        (-5, (0, 5, 9)),
        (-5, (0, 0, 9)),
        (-5, (-1, 5, 6)),
        (-5, 5),
        (5, pf.PiecewiseLinear([0, 0.5, 1], [-6, -5.2, -5], [-4, -4.8, -5])),
    ],
)
def test_a_param_keeps_its_sign(value, estimate):
    m, words = floor(value), r"Param 'least\[a\]' is -?5, .*other sign"
    refused(m, m.least, words, {"a": estimate})
    m = floor(value, pyo.AbstractModel)
    pf.fuzzify(m.least, {"a": estimate})
    with pytest.raises(pf.FuzzyError, match=words):
        m.create_instance()


@pytest.mark.parametrize(
    ("value", "estimate"),
    [(0, (-3, -2, -1)), (5, (50, 60, 70)), (-1, (-2, 1, 3)), (5, (-6, 1, 2)), (5, (-4, -1, 2)), (5, (0, 0, 1))],
)
def test_an_estimate_may_move_or_cross_zero(value, estimate):
    m = floor(value)
    pf.fuzzify(m.least, estimate)
    assert ends(m) == (close(estimate[0]), close(estimate[-1]))


def test_a_sheet_with_the_wrong_sign_is_refused_by_its_row(tmp_path):
    sheet, file = tmp_path / "guess.csv", tmp_path / "cold.py"
    sheet.write_text("low,peak,high\n38,40,44\n")
    m = overtime(lambda m: m.extra >= m.hours - 40)
    refused(m, m.row, "guess.csv.*row 2.*other sign", sheet)
    sheet.write_text("parameter,index,low,peak,high\nleast,a,4,5,6\n")
    m = floor(-5)
    refused(m, m, "guess.csv.*row 2.*other sign", sheet)
    file.write_text("from pyomo.environ import *\nm = ConcreteModel()\nm.least = Param(['a'], initialize=-5)\n")
    with pytest.raises(pf.FuzzyError, match=r"guess\.csv.*row 2.*other sign"):
        load_model(str(file), [], [], [str(sheet)])


def boiler():
    """It runs at 300 kW for 2 h, and earns 1,800 J."""
    m = pyo.ConcreteModel()
    m.rating = pyo.Param(initialize=300, units=U.kW)
    m.power, m.time = pyo.Var(units=U.kW, bounds=(0, 900)), pyo.Var(units=U.h, bounds=(0, 2))
    m.gain = pyo.Objective(expr=4 * U.J / U.kW * m.power + 300 * U.J / U.h * m.time, sense=pyo.maximize)
    return m


@pytest.mark.parametrize(
    ("row", "peak"),
    [
        (lambda m: m.power <= 300 * U.kW, 300),
        (lambda m: m.power <= m.rating, 300),
        (lambda m: m.power <= U.convert(0.3 * U.MW, U.kW), 300),
        (lambda m: m.power <= m.time * 200 * U.kW / U.h - 100 * U.kW, -100),
        (lambda m: m.power - 300 * U.kW <= 0, 0),
    ],
)
@pytest.mark.parametrize("given", ["spread", "plain", "in other units"])
def test_a_limit_keeps_its_units(row, peak, given):
    m = boiler()
    m.cap = pyo.Constraint(rule=row)
    if given == "spread":
        pf.fuzzify(m.cap, spread=50, absolute=True)
    else:
        points = peak - 50, peak, peak + 50
        pf.fuzzify(m.cap, points if given == "plain" else tuple(point / 1000 * U.MW for point in points))
    assert_units_consistent(m)
    assert str(m.cap_limit.get_units()) == "kW"
    assert ends(m) == (close(1600), close(2000))


def test_coefficients_and_rows_in_several_units():
    m = boiler()
    m.caps = pyo.ConstraintList(rule=[m.power <= 300 * U.kW, m.time <= 1 * U.h])
    refused(m, m.caps, r"limit at 'caps\[2\]'", {2: (1 * U.kW, 2 * U.kW)})
    for _ in range(2):
        pf.fuzzify(m.caps, spread=0.5)
        pf.fuzzify(m.gain, spread=0.5)
        assert_units_consistent(m)
        assert ends(m) == (close(1500 / 4), close(1500 * 9 / 4))


@pytest.mark.parametrize("part", ["limit", "coefficients"])
def test_a_row_that_is_multiplied_out_keeps_its_units_and_its_value(part):
    m = boiler()
    m.power.value, m.time.value = 200, 0.5
    m.row = pyo.Constraint(expr=(m.power + m.rating) / (2 * U.h) * U.h <= m.power * m.time / U.h + 5 * U.kW)
    pf.fuzzify(m.row, spread=0.1, part=part)
    assert_units_consistent(m)
    assert [pyo.value(side) for side in m.row.expr.args] == [close(250), close(105)]


@pytest.mark.parametrize("form", [tuple, list])
def test_an_estimate_of_a_bare_limit_is_converted_to_the_units_of_its_row(form):
    m, units = pyo.ConcreteModel(), pyo.units
    m.power = pyo.Var(units=units.kW)
    m.cap = pyo.Constraint(expr=m.power <= 5000)
    m.most = pyo.Objective(expr=m.power, sense=pyo.maximize)
    pf.fuzzify(m.cap, form((4 * units.MW, 5 * units.MW, 7 * units.MW)))
    cut = pf.solve(m, alpha=0).cut(0)
    assert (cut.lower.value, cut.upper.value) == pytest.approx((4000, 7000))


def test_a_coefficient_with_no_value_is_refused():
    m = pyo.ConcreteModel()
    m.price, m.x = pyo.Param(mutable=True), pyo.Var()
    m.cost = pyo.Objective(expr=m.price * m.x)
    with pytest.raises(pf.FuzzyError, match="'price', which has no value"):
        pf.fuzzify(m.cost, (1, 2, 3))
