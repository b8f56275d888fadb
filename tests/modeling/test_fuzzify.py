"""fuzzify, and the loading of a model file with spreads and sheets. The expected ends are worked out by hand."""

import builtins
import io
import math
import pickle
import re

import pyomo.environ as pyo
import pytest
from pyomo.core.base.param import ParamData
from pyomo.core.expr.numeric_expr import NumericValue

import pyomo_fuzzy as pf
from pyomo_fuzzy._command.loading import load_model


def shop(kind=pyo.ConcreteModel, mutable=True, **demand):
    """The optimum is cost . demand = 2*10 + 3*20 = 80."""
    m = kind()
    m.I = pyo.Set(initialize=["a", "b"])
    m.cost = pyo.Param(m.I, initialize={"a": 2}, default=3, mutable=mutable)
    m.demand = pyo.Param(m.I, initialize={"a": 10, "b": 20}, mutable=mutable, **demand)
    m.x = pyo.Var(m.I, within=pyo.NonNegativeReals)
    m.meet = pyo.Constraint(m.I, rule=lambda m, i: m.x[i] >= m.demand[i])
    m.total = pyo.Objective(rule=lambda m: sum(m.cost[i] * m.x[i] for i in m.I))
    return m


def ends(model):
    cut = pf.solve(model, alpha=0).cut(0)
    return pytest.approx((cut.lower.value, cut.upper.value), rel=1e-6)


def printed(model):
    model.pprint(text := io.StringIO())
    return text.getvalue()


@pytest.mark.parametrize("abstract", [False, True])
@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"spread": 0.1}, (72, 88)),
        ({"spread": "10%"}, (72, 88)),
        ({"spread": 1, "absolute": True}, (50, 110)),
        ({"spread": (0, 0.5)}, (80, 120)),
        ({"spread": ("-5%", "+10%")}, (76, 88)),
        ({"spread": {"b": 0.5}}, (50, 110)),
        ({"values": (1, 2, 4)}, (30, 120)),
        ({"values": [1, 2, 4]}, (30, 120)),
        ({"values": {"a": pf.Interval(1, 5), "b": 4}}, (90, 130)),
    ],
)
def test_ways_to_make_a_param_fuzzy(arguments, expected, abstract):
    m = shop(pyo.AbstractModel, mutable=False) if abstract else shop()
    pf.fuzzify(m.cost, **arguments)
    for _ in range(1 + abstract):
        instance = m.create_instance() if abstract else m
        assert type(instance) is pyo.ConcreteModel
        assert ends(instance.clone()) == expected


def test_one_entry_an_integer_domain_and_a_second_call():
    m = shop(within=pyo.PositiveIntegers)
    pf.fuzzify(m.demand["a"], spread=0.5)
    pf.fuzzify(m.demand["a"], spread=0.05)
    assert ends(m) == (79, 81)


def test_tables(tmp_path):
    sheet = tmp_path / "e.csv"
    sheet.write_text("parameter,index,low,peak,high\nCost,a,1,2,3\ndemand,b,10,20,30\n")
    m, abstract = shop(), shop(pyo.AbstractModel, mutable=False)
    pf.fuzzify(m, sheet)
    pf.fuzzify(abstract, str(sheet))
    assert ends(m) == (40, 120)
    assert ends(abstract.create_instance()) == (40, 120)
    sheet.write_text("index,low,peak,high\na,5,10,15\n")
    for name in ("demand", "meet"):
        m = shop()
        pf.fuzzify(m.component(name), sheet)
        assert ends(m) == (70, 90)


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("demand", {}, "either values"),
        ("demand", {"values": 0.1}, "Write spread=0.1"),
        ("demand", {"values": "10%"}, "Write spread='10%'"),
        ("demand", {"spread": -0.1}, "has a sign"),
        ("demand", {"spread": math.nan}, "not a spread"),
        ("demand", {"spread": "5%", "absolute": True}, "relative"),
        ("demand", {"spread": {"a": 0.1, "b": 2}}, r"demand\[b\].*outside the domain"),
        ("demand", {"spread": {"a": 0.1, "b": (0, 9)}}, "validate"),
        ("demand", {"values": (3, 2, 1)}, "rising"),
        ("cost", {"values": {"a": (1, 2), "bb": (1, 2)}}, r"no index 'bb'.*cost\[b\]"),
        ("cost", {"spread": 0.1, "part": "limit"}, "for a Constraint"),
        ("meet", {"spread": 0.1, "part": "coefs"}, "no part"),
        ("meet", {"values": {"c": (1, 2)}}, "no limit at"),
        ("total", {"values": {"x[a]": (1, 2), "y": (1, 2)}}, "no variable"),
        ("x", {"spread": 0.1}, "is not fixed"),
    ],
)
def test_bad_input_changes_nothing(name, arguments, words):
    m = shop(within=pyo.NonNegativeReals, validate=lambda m, v, i: v < 100)
    before = printed(m)
    with pytest.raises(pf.FuzzyError, match=words):
        pf.fuzzify(m.component(name), **arguments)
    assert printed(m) == before
    assert not isinstance(m.demand, pf.FuzzyParam)


def test_an_immutable_param_of_a_concrete_model_is_refused():
    m = shop(mutable=False)
    for target in (m.cost, m.cost["a"]):
        with pytest.raises(pf.FuzzyError, match="mutable=True"):
            pf.fuzzify(target, spread=0.1)


def test_a_param_computed_before_the_call_is_reported():
    m = shop()
    m.double = pyo.Param(m.I, initialize=lambda m, i: 2 * m.cost[i], mutable=True)
    pf.fuzzify(m.cost, spread=0.1)
    with pytest.warns(pf.FuzzyWarning, match="'double' was computed from 'cost'"):
        pf.solve(m, alpha=0)


def inline():
    """The optimum is 3*4 = 12, at x = 4 and y = 8."""
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.band = pyo.Constraint(expr=(8, m.y, 50))
    m.link = pyo.Constraint(expr=2 * m.x >= m.y)
    m.total = pyo.Objective(expr=3 * m.x)
    return m


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("band", {"spread": 0.25}, (9, 15)),
        ("band", {"values": (2, 8, 20), "part": "lower"}, (3, 30)),
        ("link", {"values": {"x": (1, 2, 4)}, "part": "coefficients"}, (6, 24)),
        ("link", {"spread": 0.5, "part": "coefficients"}, (4, 36)),
        ("total", {"spread": 1, "absolute": True}, (8, 16)),
    ],
)
def test_inline_numbers(name, arguments, expected):
    m = inline()
    for _ in range(2):
        pf.fuzzify(m.component(name), **arguments)
        assert ends(m) == expected


def test_indexed_rows_and_variables_as_keys():
    m = shop(mutable=False)
    pf.fuzzify(m.meet, {"a": (5, 10, 15)})
    pf.fuzzify(m.meet["b"], spread=0.5)
    pf.fuzzify(m.total, pyo.ComponentMap([(m.x["a"], (1, 2, 3))]))
    assert ends(m) == (5 + 30, 45 + 90)
    m = shop(pyo.AbstractModel, mutable=False)
    pf.fuzzify(m.meet, {"a": {"x[a]": (0.5, 1, 2)}}, part="coefficients")
    assert ends(m.create_instance()) == (70, 100)


def test_two_limits_need_a_part_and_a_limit_of_zero_is_reported():
    m = inline()
    with pytest.raises(pf.FuzzyError, match="two limits"):
        pf.fuzzify(m.band, (1, 2, 3))
    pf.fuzzify(m.link, spread=0.1)
    with pytest.warns(pf.FuzzyWarning, match="leaves 'link' crisp"):
        pf.solve(m, alpha=0)


FILE = """
import math
import numpy as np
from pyomo.environ import *
m = ConcreteModel()
m.p = Param(initialize={p}, mutable={mutable})
m.v = Param([1, 2], initialize={{1: 1}}, default=2)
m.x = Var(bounds=(0, None))
{lines}
m.c = Constraint(expr=m.x >= limit + m.p)
m.o = Objective(expr=m.x)
"""


@pytest.fixture
def load(tmp_path):
    def run(lines, *spreads, p=4, mutable=False, sheets=()):
        (tmp_path / "model.py").write_text(FILE.format(lines=lines.replace("; ", "\n"), p=p, mutable=mutable))
        return load_model(str(tmp_path / "model.py"), [], spreads, sheets)

    return run


@pytest.mark.parametrize(("p", "mutable"), [(4, False), (1, False), (4, True)])
@pytest.mark.parametrize(
    ("lines", "function"),
    [
        ("limit = value(m.p) * 2", lambda p: 2 * p),
        ("limit = m.p.value + value(2 * m.p) + m.p()", lambda p: 4 * p),
        ("limit = math.exp(value(m.p))", math.exp),
        ("limit = np.sqrt(value(m.p))", math.sqrt),
        ("m.q = Param(initialize=exp(m.p)); limit = m.q", math.exp),
        ("m.q = Param(default=2 * m.p); m.r = Param(initialize=m.q + 1); limit = value(m.r)", lambda p: 2 * p + 1),
        ("m.q = Param([1], default=lambda m, i: 2 * m.p, within=Reals); limit = m.q[1]", lambda p: 2 * p),
        ("m.q = Param(mutable=True); m.q = 3 * m.p; limit = m.q", lambda p: 3 * p),
        ("m.q = Param(mutable=True, initialize=m.p); m.q = 3; limit = m.q", lambda p: 3),
        ("m.e = Expression(expr=2 * m.p); limit = value(m.e)", lambda p: 2 * p),
        ("limit = 1 if m.p > 0 and m.p != 9 and m.p else 2", lambda p: 1),
        ("limit = max(m.p, 0.1) + int(m.p / 100) + (m.p > 0) * 2", lambda p: p + 2),
        ("m.q = Param(initialize=4, validate=lambda m, v: v >= m.p); limit = 0", lambda p: 0),
        ("limit = 0 if math.isinf(m.p) else 1", lambda p: 1),
        ("a = 2 * value(m.p); limit = a if isinstance(a, (int, float)) else 0", lambda p: 2 * p),
        ("limit = 0 if isinstance(value(m.p), str) else 1", lambda p: 1),
        ("import copy; limit = len([m.clone(), copy.deepcopy(m)])", lambda p: 2),
        ("limit = ceil(m.p / 100)", lambda p: 1),
        ("m.q = Param(initialize=ceil(m.p)); limit = m.q", math.ceil),
        ("m.x.value = m.p; print(f'{m.p:.1f}'); m.pprint(); limit = 0", lambda p: 0),
    ],
)
def test_what_is_followed_or_harmless_is_silent(load, lines, function, p, mutable):
    m = load(lines, "p=0.5", p=p, mutable=mutable)
    low, high = (function(end) + end for end in (p - 0.5, p + 0.5))
    assert ends(pickle.loads(pickle.dumps(m)) if "lambda" not in lines else m) == (low, high)
    crisp = pyo.TransformationFactory("fuzzy.upper").create_using(m, alpha=0)
    pyo.SolverFactory("highs").solve(crisp)
    assert pyo.value(crisp.o) == pytest.approx(high)


@pytest.mark.parametrize(
    ("lines", "limit", "words"),
    [
        ("limit = 1 if m.p >= 4 else 2", 1, r"model.py, line 9 branches on 'p'"),
        ("limit = 1 if value(m.p) == 4 else 2", 1, "branches on 'p'"),
        ("m.q = Param(initialize=lambda m: 1 if 2 * m.p > 7.5 else 2); limit = m.q", 1, "rule of 'q'.*branches"),
        ("m.q = Param(initialize=2 * m.p); limit = min(m.q, 7.5)", 7.5, "branches on 'p'"),
        ("m.q = Param([1], initialize=2 * m.p); limit = float(value(m.q[1]))", 8, "plain number from 'p'"),
        ("limit = float(m.p)", 4, "plain number from 'p'"),
        ("limit = math.tanh(m.p)", math.tanh(4), "plain number from 'p'"),
        ("limit = m.p // 3 + m.p % 3 + round(m.p)", 6, "plain number from 'p'"),
        ("limit = len(range(m.p))", 4, "plain number from 'p'"),
        ("limit = {4: 1}[value(m.p)]", 1, "'p'"),
        ("limit = m.v[m.p - 3] + (m.p - 3 in m.v.index_set())", 2, "plain number from 'p'"),
        ("m.T = RangeSet(m.p); limit = len(m.T)", 4, "declaration of 'T'"),
        ("m.q = Param(initialize=math.ceil(m.p)); limit = m.q", 4, "plain number from 'p'"),
        ("limit = len(range(ceil(m.p)))", 4, "plain number from 'p'"),
        ("m.y = Var(); m.y.fix(m.p); limit = m.y", 4, "fixed value of 'y'"),
        ("m.y = Var([1, 2], initialize=m.p); m.y[2].fix(); limit = m.y[2]", 4, "fixed value of 'y'"),
        ("m.y = Var(bounds=(0, m.p)); limit = m.y.ub", 4, "plain number from 'p'"),
        ("import json; limit = json.loads(json.dumps(value(m.p)))", 4, "plain number from 'p'"),
    ],
)
def test_what_the_fuzziness_does_not_reach_is_named(load, lines, limit, words):
    m = load(lines, "p=0.6")
    with pytest.warns(pf.FuzzyWarning):
        result = pf.solve(m, alpha=0)
    assert re.search(words, " ".join(result.notes))
    assert (result.cut(0).lower.value, result.cut(0).upper.value) == pytest.approx((limit + 3.4, limit + 4.6))


def test_a_mutable_param_is_still_no_plain_number(load):
    assert ends(load("limit = 1 if isinstance(2 * m.p, int) else 0", "p=1", mutable=True)) == (3, 5)


@pytest.mark.parametrize("how", ["copy", "deepcopy"])
def test_a_copy_is_followed_or_named(load, how):
    lines = f"import copy; limit = value(copy.{how}(m.v[1]))"
    assert ends(load(lines, "v[1]=1")) == (4, 6)
    with pytest.warns(pf.FuzzyWarning, match="model.py, line 10 takes a plain number from 'p'"):
        pf.solve(load(lines.replace("m.v[1]", "m.p"), "p=1", mutable=True), alpha=0)


def test_a_zero_that_a_rule_skips_is_named_once_it_has_a_width(load):
    lines = "limit = 5 + (m.p if m.p != 0 else 0)"
    with pytest.warns(pf.FuzzyWarning, match="branches on 'p'"):
        pf.solve(load(lines, "p=1", p=0), alpha=0)


def test_a_value_read_before_a_param_is_set_again_stays(load):
    assert ends(load("limit = value(m.p); m.p = value(m.p) * 2", "p=1", mutable=True)) == (11, 13)


def test_a_computed_param_with_a_spread_of_its_own(load):
    lines = "m.q = Param(initialize=2 * m.p); limit = m.q"
    assert ends(load(lines, "q=1")) == (11, 13)
    with pytest.warns(pf.FuzzyWarning, match="'q' is computed from 'p'"):
        pf.solve(load(lines, "q=1", "p=1"), alpha=0)


def test_a_param_that_the_file_does_not_use_is_named(load):
    with pytest.warns(pf.FuzzyWarning, match=r"No active component uses.*v\[1\]"):
        pf.solve(load("limit = 1", "v=5%"), alpha=0)


def test_entries_that_hold_none_stay_as_they_are(load):
    lines = "m.w = Param([1, 2], initialize={1: 2}, default=None, within=Any)"
    assert ends(load(lines + "; limit = sum(m.w[i] for i in (1, 2) if m.w[i] is not None)", "w=1")) == (5, 7)


def test_a_long_chain_of_computed_params(load):
    lines = "m.q = Param(range(200), initialize=lambda m, t: m.q[t - 1] * 1.01 if t else m.p); limit = m.q[199]"
    assert ends(load(lines, "p=1")) == (3 + 3 * 1.01**199, 5 + 5 * 1.01**199)


def test_defaults_stay_out_of_the_sparse_keys(load):
    assert ends(load("limit = m.v[2] + sum(v for v in m.v.sparse_values())", "v=10%")) == (6.7, 7.3)


@pytest.mark.parametrize(
    ("spreads", "expected"),
    [
        (["v=-50%,+100%"], (5.5, 10)),
        (["v[ 2 ]=1", "v=10%"], (5.9, 8.1)),
        (["c=1"], (6, 8)),
        (["o=10%"], (6.3, 7.7)),
    ],
)
def test_spread_texts(load, spreads, expected):
    assert ends(load("limit = m.v[1] + m.v[2]", *spreads)) == expected


def test_a_sheet_overrides_a_spread_and_may_move_a_branch(load, tmp_path):
    (tmp_path / "e.csv").write_text("parameter,low,peak,high\nP,6,7,8\n")
    sheets = [str(tmp_path / "e.csv")]
    assert ends(load("limit = 0", "p=1", sheets=sheets)) == (6, 8)
    with pytest.warns(pf.FuzzyWarning, match="branches on 'p'"):
        pf.solve(load("limit = 1 if m.p < 5 else 2", sheets=sheets), alpha=0)
    with pytest.raises(pf.FuzzyError, match="is also in"):
        load("limit = 0", sheets=sheets * 2)


@pytest.mark.parametrize(
    ("lines", "spreads", "words"),
    [
        ("m.price = Param(initialize=1); limit = 0", ["prise=5%"], "Did you mean 'price'"),
        ("limit = 0", ["v[3]=5%"], r"no entry 'v\[3\]'"),
        ("limit = 0", ["p"], "a name and a size"),
        ("limit = 0", ["p=0,5"], "one size or two"),
        ("limit = 0", ["p=1", "p=2"], "Give it once"),
        ("limit = value(m.p) + nothing", ["p=1"], "line 9: NameError"),
    ],
)
def test_errors_leave_pyomo_as_it_was(load, lines, spreads, words):
    owners = (builtins, math, pyo.Param, ParamData, NumericValue, pyo.RangeSet)
    before = [dict(vars(owner)) for owner in owners]
    with pytest.raises(pf.FuzzyError, match=words):
        load(lines, *spreads)
    assert [dict(vars(owner)) for owner in owners] == before
