"""`fuzzy_like`: the author's function, unchanged, against the same function on plain numbers at the corners."""

import collections
import copy
import gc
import itertools
import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.util.check_units import assert_units_consistent
from support import close, exact_ends

import pyomo_fuzzy as pf
from pyomo_fuzzy._modeling.containers import numbers_in

DATA = {"a": 4.0, "b": 1.0}


def optimum(model, solver="highs"):
    pyo.SolverFactory(solver).solve(model)
    return pyo.value(next(model.component_data_objects(pyo.Objective)))


def built(lines, d):
    """Least x that is at least `limit`, which the lines work out."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(-100, None))
    scope = {"m": m, "d": d, "np": np, "pd": pd, "math": math, "copy": copy, **vars(pyo), "__name__": "author"}
    exec(compile(lines.replace("; ", "\n"), "author.py", "exec"), scope)
    m.c = pyo.Constraint(expr=m.x >= scope["limit"] + d["a"] + d["b"])
    m.o = pyo.Objective(expr=m.x)
    return m


FOLLOWED = [
    "limit = 2 * d['a'] - d['b'] / 2 + (-d['b']) ** 2 - 3 / d['b'] + abs(d['a']) + 2 ** d['b']",
    "limit = sum(d.values()) + quicksum(d.values()) + prod(d.values())",
    "limit = d['a']; limit += 1; limit *= d['b']",
    "limit = value(d['a']) * 2 + ceil(d['a']) + floor(3 * d['b'])",
    "limit = exp(d['b']) + np.sqrt(d['a']) + np.float64(2) * d['a'] + d['b'] * np.int64(3)",
    "limit = (np.array(list(d.values())) @ np.array([[1, 2], [3, 4]])).sum() + np.log(np.array([d['a']]))[0]",
    "s = pd.Series(d); limit = (2 * s + s.loc['a']).sum() + (d['b'] * s).iloc[0]",
    "f = pd.DataFrame({'n': ['u', 'v'], 'q': list(d.values())}); f['r'] = f.q * 3; "
    "limit = sum(row['r'] for _, row in f.iterrows()) + sum(t.q for t in f.itertuples()) + f.groupby('n').q.sum()['u']",
    "f = pd.DataFrame({'q': d}); limit = f[f.q > 2].q.sum() + f.T.to_dict()['b']['q'] + f.fillna(0).at['a', 'q']",
    "limit = max(d.values()) + min(d['a'], 99) + (1 if d['b'] > 0 and d['a'] != 7 and d['b'] else 5)",
    "limit = sorted(d.values())[0] + int(d['a'] / 100) + np.isnan(d['a']) + pd.isna(d['b'])",
    "limit = d['a'] if isinstance(d['a'], (int, float)) and not isinstance(d['a'], str) else 0",
    "import numbers; limit = d['a'] if isinstance(d['a'], numbers.Real) else 0",
    "limit = copy.deepcopy(d)['a'] + copy.copy(d['b'])",
    "m.p = Param(list(d), initialize=d); limit = m.p['a'] * m.p['b']",
    "m.p = Param(list(d), initialize=d, mutable=True, within=PositiveReals); limit = m.p['a'] + value(m.p['b'])",
    "m.p = Param(list(d), initialize=pd.Series(d), validate=lambda m, v, k: v <= 4); limit = summation(m.p, index=d)",
    "m.p = Param(initialize=d['b'], within=NonNegativeIntegers); limit = m.p * 3 if m.p > 0 else 0",
    "m.p = Param(initialize=d['b'], mutable=True); limit = m.p * 3",
    "m.p = Param(mutable=True, within=Reals); m.p = d['a']; limit = m.p",
    "m.p = Param([1], mutable=True); m.p[1] = 2 * d['a']; limit = m.p[1]",
    "m.p = Param([1, 2], initialize={1: 7}, default=d['a'], within=Reals); limit = m.p[1] + m.p[2]",
    "m.p = Param(default=d['b']); m.y = Var(bounds=(m.p, 9)); m.k = Constraint(expr=m.p * m.y >= 0); limit = m.y",
    "m.f = Param(initialize=90); m.p = Param(list(d), initialize=d); "
    "m.q = Param(list(d), initialize=lambda m, k: m.f * m.p[k] / 100); limit = m.q['a'] if m.f * m.p['a'] > 1 else 0",
    "m.f = Param(initialize=2, mutable=True); m.q = Param(initialize=m.f * d['a']); m.f = 5; limit = m.q",
    "m.p = Param(initialize=d['a'], mutable=True); limit = value(m.p); m.p = 1",
    "m.p = Param(initialize=d['a'], units=units.kg); limit = m.p / units.kg",
    "m.y = Var(bounds=(d['a'], 2 * d['a']), initialize=d['a']); limit = m.y",
    "m.y = Var(); m.y.setlb(d['b']); limit = m.y",
    "m.y = Var(); m.k = Constraint(expr=(d['b'], m.y, 3 * d['a'])); limit = m.y",
    "m.y = Var(); m.k = Constraint(expr=inequality(d['b'], m.y, 9)); m.j = Constraint(expr=d['a'] >= m.y); limit = m.y",
    "m.y = Var(); m.k = Constraint(expr=(m.y, d['a'])); limit = m.y",
    "m.y = Var(bounds=(1, 2)); limit = d['a'] * m.y - m.y / d['b'] - (d['b'] - m.y) + (3 * m.y) * d['b']",
    "m.y = Var([0, 1], bounds=(1, 2)); limit = np.array(list(d.values())) @ np.array(list(m.y.values()))",
    "m.y = Var(list(d), bounds=(1, 2)); limit = sum_product(d, m.y) + quicksum(d[k] * m.y[k] for k in d)",
    "m.e = Expression(expr=d['a']); limit = 2 * m.e",
    "print(d['a'], d, pd.Series(d)); m.p = Param(list(d), initialize=d); m.pprint(); limit = 0",
]


@pytest.mark.parametrize("lines", FOLLOWED)
def test_entries_work_where_the_author_puts_numbers(lines):
    plain = lines.replace("v <= 4", "True").replace("NonNegativeIntegers", "Reals")
    corners = itertools.product(*([0.9 * peak, 1.1 * peak] for peak in DATA.values()))
    truth = [optimum(built(plain, dict(zip(DATA, corner, strict=True)))) for corner in corners]
    m = built(lines, pf.fuzzy_like(DATA, spread=0.1, name="d"))
    gc.collect()
    copies = [m.clone(), copy.deepcopy(m), *([] if "lambda" in lines else [pickle.loads(pickle.dumps(m))])]
    upper = pyo.TransformationFactory("fuzzy.upper").create_using(m, alpha=0)
    assert optimum(upper) == close(max(truth))
    assert optimum(m) == close(optimum(built(lines, DATA)))
    for each in (m, *copies):
        assert exact_ends(each) == (close(min(truth)), close(max(truth)))
    assert exact_ends(upper) == (close(max(truth)),) * 2


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("limit = float(d['a'])", r"author.py, line 1 takes a plain number from 'd\[a\]'"),
        ("limit = 0; limit = math.sqrt(d['a'])", "line 2 takes a plain number"),
        ("limit = round(d['a'] * 10) + len(range(int(d['a'])))", "takes a plain number"),
        ("limit = pd.Series(d).astype(float).sum()", "line 1 takes a plain number"),
        ("limit = np.array(list(d.values()), dtype=float)[0]", "line 1 takes a plain number"),
        ("limit = pd.Series(d).mean()", "line 1 takes a plain number"),
        ("limit = max(d['a'], 4.1)", r"line 1 branches on 'd\[a\]'"),
        ("limit = {4: 1}[d['a']]", r"'d\[a\]'"),
        ("m.p = Param(initialize=d['a']); limit = 1 if value(m.p) >= 4 else 2", r"line 2 branches on 'd\[a\]'"),
        ("m.T = RangeSet(d['a']); limit = len(m.T)", "declaration of 'T'"),
        ("m.k = Expression(rule=lambda m: d['a'] // 3); limit = m.k", "rule of 'k'"),
    ],
)
def test_a_plain_number_is_told_at_once_and_with_the_result(lines, words):
    with pytest.warns(pf.FuzzyWarning, match=words):
        m = built(lines, pf.fuzzy_like(DATA, spread=0.1, name="d"))
    peak = optimum(built(lines, DATA))
    with pytest.warns(pf.FuzzyWarning, match=words):
        assert exact_ends(m) == (close(peak - 0.5), close(peak + 0.5))


@pytest.mark.parametrize(
    "lines",
    [
        "m.y = Var(); m.y.fix(d['a']); limit = m.y",
        "m.y = Var(); m.y.fix(exp(d['a'])); limit = m.y",
        "m.y = Var(bounds=(0, d['a'])); limit = m.y.ub",
        "m.e = Expression(expr=2 * d['a']); limit = value(m.e + 1)",
    ],
)
def test_a_number_that_pyomo_takes_is_told_with_the_result(lines):
    m = built(lines, pf.fuzzy_like(DATA, spread=0.1, name="d"))
    with pytest.warns(pf.FuzzyWarning, match=r"plain number.*'d\[a\]'"):
        pf.solve(m, 0)


def test_a_branch_that_was_safe_is_told_once_the_entry_is_wider():
    d = pf.fuzzy_like(DATA, spread=0.1, name="d")
    m = built("limit = max(d['a'], 3)", d)
    with pytest.warns(pf.FuzzyWarning, match="branches"):
        pf.fuzzify(d["a"], (2, 4, 5))
    with pytest.warns(pf.FuzzyWarning, match="branches"):
        assert exact_ends(m)[1] == close(11.1)


PLANTS = pd.DataFrame(
    {"cost": [3, 5], "most": [10.0, 20.0], "town": ["Ayr", "Ely"], "open": [True, True], "spare": [np.nan, 0]},
    index=["north", "south"],
)
Pair = collections.namedtuple("Pair", "low high")


def names(data, **options):
    """Of the entries, as a result gives them."""
    new = pf.fuzzy_like(data, **{"spread": 0.1, "name": "d"} | options)
    assert isinstance(new, type(data)) or np.isscalar(data)
    return list(pf.solve(summed(each for _, each in numbers_in(new)), 0).cut(0).lower.scenario)


def summed(numbers):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 1))
    m.o = pyo.Objective(expr=m.x + sum(numbers))
    return m


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (5, {}, ["d"]),
        (np.float32(5), {}, ["d"]),
        ({"Leeds": 1, "York": 0, "note": "text", 7: None}, {}, ["d[Leeds]"]),
        ({("a", 1): 1, ("b", 2): 2}, {}, ["d[a,1]", "d[b,2]"]),
        ({"n": {"c": 1, "k": [2, 3]}, "s": 4}, {}, ["d[n,c]", "d[n,k,0]", "d[n,k,1]", "d[s]"]),
        ({"n": {"c": 1, "k": 2}, "s": {"c": 3, "k": 4}}, {"only": "c"}, ["d[n,c]", "d[s,c]"]),
        (collections.defaultdict(int, a=1), {}, ["d[a]"]),
        ([Pair(1, 2)], {}, ["d[0,low]", "d[0,high]"]),
        (np.array([[1, 0], [3, 4]]), {}, ["d[0,0]", "d[1,0]", "d[1,1]"]),
        (PLANTS.cost, {"name": None}, ["cost[north]", "cost[south]"]),
        (PLANTS, {}, ["d[north,cost]", "d[south,cost]", "d[north,most]", "d[south,most]"]),
        (PLANTS, {"only": ["most"]}, ["d[north,most]", "d[south,most]"]),
        (PLANTS, {"spread": {"cost": 0.1, ("south", "most"): 1}}, ["d[north,cost]", "d[south,cost]", "d[south,most]"]),
        (PLANTS.set_index("town", append=True), {"only": "cost"}, ["d[north,Ayr,cost]", "d[south,Ely,cost]"]),
        ({"n": {"c": 2, "k": 2}}, {"spread": None, "values": {"n": {"k": (1, 2, 4)}}}, ["d[n,k]"]),
    ],
)
def test_the_same_kind_comes_back_with_the_users_labels(data, options, expected):
    assert names(data, **options) == expected


def test_all_but_the_numbers_is_left_alone():
    before = PLANTS.copy()
    new = pf.fuzzy_like(PLANTS, spread=0.1, only="cost")
    pd.testing.assert_frame_equal(PLANTS, before)
    pd.testing.assert_frame_equal(new.drop(columns="cost"), before.drop(columns="cost"))
    assert "fuzzy(3)" in repr(new)


def supply(plants, need):
    m = pyo.ConcreteModel()
    m.make = pyo.Var(plants.index, bounds=lambda m, k: (0, plants.loc[k, "most"]))
    m.meet = pyo.Constraint(expr=sum(m.make.values()) >= need)
    m.cost = pyo.Objective(expr=sum(row.cost * m.make[k] for k, row in plants.iterrows()))
    return m


def test_drivers_decisions_and_sheets_use_the_labels(tmp_path):
    plants = pf.fuzzy_like(PLANTS, spread=0.1, name="plants", only="cost")
    m = supply(plants, pf.fuzzy_like(15, (14, 15, 18), name="need"))
    assert exact_ends(m) == (close(45), close(77))
    assert pf.solve(m, 0).cut(0).upper.scenario[plants.loc["south", "cost"]] == close(5.5)
    assert [each.name for each in pf.sensitivity(m).entries] == ["need", "plants[north,cost]", "plants[south,cost]"]
    assert pf.decide(m, "necessity", level=1).solution["make[south]"] == close(8)
    assert optimum(pyo.TransformationFactory("fuzzy.necessity").create_using(m, level=1)) == close(70)
    (tmp_path / "e.csv").write_text("parameter,plant,column,low,peak,high\nplants,south,cost,4,5,8\n")
    pf.fuzzify(m, tmp_path / "e.csv")
    assert exact_ends(m) == (close(43), close(97))
    assert exact_ends(supply(pf.fuzzy_like(PLANTS, tmp_path / "e.csv", name="plants"), 15)) == (close(50), close(70))


def test_making_one_model_crisp_leaves_the_others_fuzzy():
    plants = pf.fuzzy_like(PLANTS, spread=0.1, name="plants")
    one, other = supply(plants, 15), supply(plants, 15)
    pyo.TransformationFactory("fuzzy.lower").apply_to(one, alpha=0)
    assert exact_ends(one) == (close(47.7),) * 2
    assert exact_ends(other) == (close(47.7), close(62.7))


def test_data_may_be_made_fuzzy_again_as_a_cell_that_runs_twice_does():
    plants = pf.fuzzy_like(PLANTS, spread=0.5, name="plants", only="cost")
    plants = pf.fuzzy_like(plants, spread=0.1, name="plants", only="cost")
    plants = pf.fuzzy_like(plants, spread=0.1, name="plants", only="most")
    assert exact_ends(supply(plants, 15)) == (close(47.7), close(62.7))


def test_two_entries_of_one_name_are_refused_and_unnamed_data_are_told_apart():
    with pytest.raises(pf.FuzzyError, match="two different entries named 'd'"):
        pf.solve(summed(pf.fuzzy_like(1, spread=0.1, name="d") for _ in range(2)), 0)
    assert exact_ends(summed(pf.fuzzy_like(1, spread=0.1) for _ in range(2))) == (close(1.8), close(2.2))


def test_a_peak_of_zero_or_one_is_not_simplified_away():
    zero, one = (pf.fuzzy_like(peak, spread=0.5, absolute=True) for peak in (0, 1))
    m = pyo.ConcreteModel()
    m.zero, m.one, m.x = pyo.Param(initialize=zero), pyo.Param(initialize=one), pyo.Var(bounds=(2, 3))
    m.o = pyo.Objective(expr=m.zero * m.x + m.x * m.one + one * m.x + zero)
    assert exact_ends(m) == (close(0.5), close(7.5))


def test_a_sum_of_thousands_clones_and_pickles():
    m = summed(pf.fuzzy_like([1] * 5000, spread=0.1))
    assert exact_ends(pickle.loads(pickle.dumps(m.clone()))) == (close(4500), close(5500))


@pytest.mark.parametrize("solver", ["scip_direct", "appsi_highs", "glpk"])
def test_a_crisp_solver_sees_the_peaks_and_the_result_is_a_plain_number(solver):
    if not pyo.SolverFactory(solver).available(exception_flag=False):
        pytest.skip(f"{solver} is not installed")
    lines = "m.p = Param(list(d), initialize=d); m.y = Var(bounds=(d['b'], 9)); m.k = Constraint(expr=(d['a'], m.y, 8))"
    m = built(f"{lines}; limit = m.p['a'] * m.y + m.p['b']", pf.fuzzy_like(DATA, spread=0.1))
    assert round(optimum(m, solver), 4) == 22 and isinstance(pyo.value(m.c.body), float)
    assert_units_consistent(m)


def test_a_transformation_that_works_at_the_peaks_is_guarded_and_a_disjunction_is_read():
    d = {key: pf.fuzzy_like(peak, spread=0.1, name=key) for key, peak in DATA.items()}
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 20))
    m.c, m.o = pyo.Constraint(expr=m.x >= d["b"]), pyo.Objective(expr=m.x)
    assert ends_or_refusal("contrib.constraints_to_var_bounds", m) in (None, (close(0.9), close(1.1)))
    m.either = Disjunction(expr=[[m.x >= d["a"]], [m.x >= 4.2]])
    assert exact_ends(m) == (close(3.6), close(4.2))
    for how in ("gdp.hull", "gdp.bigm"):
        assert ends_or_refusal(how, m) in (None, (close(3.6), close(4.2)))


def ends_or_refusal(how, model):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return exact_ends(pyo.TransformationFactory(how).create_using(model))
    except pf.FuzzyError as error:
        assert how in str(error)


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        ({"a": "12"}, {"spread": 0.1}, "no number in it"),
        (DATA, {}, "either values"),
        (DATA, {"spread": 0.1, "name": 3}, "Give a text"),
        (PLANTS, {"spread": 0.1, "only": "cots"}, "Did you mean 'cost'"),
        (pd.Series([1, 2], index=["a", "a"]), {"spread": 0.1}, "Make the labels unique"),
        (DATA, {"values": {"c": (1, 2, 3)}}, "no index 'c'"),
        (DATA, {"values": {"a": (-5, -4, -3)}}, "the other sign"),
    ],
)
def test_bad_input(data, options, words):
    with pytest.raises(pf.FuzzyError, match=words):
        pf.fuzzy_like(data, **options)


@pytest.mark.parametrize(
    "code",
    [
        "t.sum(axis=1, numeric_only=True).sum()",
        "t.select_dtypes('number').sum().sum() + t.select_dtypes(exclude='number').shape[1]",
        "t.mean(numeric_only=True).sum() + t.a.mean() + t[['a', 'b']].mean(axis=1)[0]",
        "t.a.to_frame().sum(numeric_only=True).sum()",
        "t.groupby('g').sum(numeric_only=True).loc['u'].sum()",
        "t.groupby('g', as_index=False)[['a', 'h']].sum(numeric_only=True).a[0]",
        "np.hypot(t.a[0], t.b[0]) + np.hypot(3.0, t.a[1]) + np.hypot(t.a, t.b)[1]",
        "np.log1p(t.a[0]) + np.log2(t.a)[1] + np.radians(t.a[0]) + np.fabs(t.a[0])",
        "t.a[0].item() + t.a[1].astype(float)",
        "t.a[0] * np.isscalar(t.a[0]) * pd.api.types.is_number(t.a[0])",
        "t.a[0] if inequality(0, t.a[0].item(), 8) else 0",
    ],
)
def test_code_that_goes_by_the_type_of_a_number(code):
    table = pd.DataFrame({"g": ["u", "v"], "h": ["p", "q"], "a": [2.0, 5.0], "b": [8, 9]})
    low, high = (table.assign(a=table.a * share) for share in (0.9, 1.1))
    lines = f"t = d['t']; limit = t.a.sum() + ({code})"
    truth = [optimum(built(lines, DATA | {"t": each})) for each in (low, high)]
    cut = pf.solve(built(lines, DATA | {"t": pf.fuzzy_like(table, spread=0.1, only="a")}), 0).cut(0)
    assert [cut.lower.value, cut.upper.value] == pytest.approx(truth)


@pytest.mark.parametrize(
    "code", ["t.round(1).a[0]", "t.a[0].round(1)", "t.describe().a['mean']", "np.tanh(t.a[0])", "divmod(t.a[0], 2)[1]"]
)
def test_what_needs_the_number_gets_it_with_a_warning(code):
    table = pd.DataFrame({"a": [2.26, 5.0]})
    with pytest.warns(pf.FuzzyWarning, match="takes a plain number"):
        number = eval(code, {"t": pf.fuzzy_like(table, spread=0.1), "np": np})
    assert number == eval(code, {"t": table, "np": np})


@pytest.mark.parametrize(
    "lines",
    [
        "limit = ceil(1.1 * d['p'])",
        "m.p = Param(initialize=d['p']); m.q = Param(initialize=1.1 * m.p); limit = ceil(m.q)",
        "m.q = Param(initialize=ceil(1.1 * d['p'])); limit = m.q",
    ],
)
def test_a_crisp_model_stays_on_the_side_of_a_jump_that_its_end_is_on(lines):
    """In floats, 1.1 * 50 is a hair above 55."""
    m = built(lines, {"a": 0, "b": 0, "p": pf.fuzzy_like(45, (40, 45, 50))})
    assert optimum(pyo.TransformationFactory("fuzzy.upper").create_using(m, alpha=0)) == close(55)
    assert exact_ends(m) == (close(44), close(55))
