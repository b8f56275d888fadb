"""`ranges` as users meet it, against published hulls, closed forms and SciPy."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import pyomo.environ as pyo
import pytest
from matplotlib.figure import Figure
from range_models import Tied
from support import build, close, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._ends.ranging import Ranging


@pytest.fixture
def m():
    limits = {name: [0, most, "real"] for name, most in (("wind", 40), ("gas", 70), ("coal", 50))}
    m = build(
        spec(
            "price*gas + 60*coal",
            ["wind + gas + coal == need"],
            {"price": [30, 45, 70], "need": [90, 100, 120]},
            **limits,
        )
    )
    m.emissions = pyo.Expression(expr=0.4 * m.gas + m.coal)
    return m


def spans(found, level=0):
    return {
        name: pytest.approx((each.cut(level).lower.value, each.cut(level).upper.value)) for name, each in found.items()
    }


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize("first", [0, 10])
def test_random_models_with_integers_equalities_and_ties(first):
    exact = []
    for drawn in map(Tied, range(first, first + 10)):
        found = pf.ranges(drawn.model(), alpha=0, time_limit=3)
        assert drawn.faults(found, samples=3) == []
        exact += [end.exact for each in found.values() for end in (each.cut(0).lower, each.cut(0).upper)]
    assert sum(exact) >= len(exact) / 2  # so that no bound at all cannot pass. `benchmarks/ranges.py` has the share


def test_the_hull_of_barth_and_nuding():
    params = {"a": [2, 4], "b": [-2, 1], "c": [-1, 2], "d": [2, 4], "e": [-2, 2], "f": [-2, 2]}
    m = build(spec("x", ["a*x + b*y == e", "c*x + d*y == f"], params, **{name: [None, None, "real"] for name in "xy"}))
    m.objective.deactivate()
    found = pf.ranges(m, alpha=0)
    assert found.exact and spans(found) == {"x": (-4, 4), "y": (-4, 4)}


def test_the_verdicts(m):
    found = pf.ranges(m, [m.wind, m.coal, "emissions"], [0, 0.5, 1])
    assert (found.firm, found.bounded, found.open, found.exact) == (("wind",), ("emissions",), ("coal",), True)
    assert spans(found) == {"wind": (40, 40), "coal": (0, 50), "emissions": (20, 62)}
    frame = found.to_frame().set_index(["name", "alpha"])
    assert (frame.verdict["coal"].tolist(), frame.firm_from["coal", 0]) == (["open", "firm", "firm"], 0.5)
    assert [label.get_text() for label in found.plot(Figure().subplots()).get_yticklabels()] == [
        "wind",
        "emissions",
        "coal",
    ]


def test_each_quantity_is_a_result(m):
    each = pf.ranges(m, m.emissions, [0, 0.5, 1])[m.emissions]
    assert (each.fuzzy_value().cut(0.5), each.possibility(22), each.necessity(28)) == (
        pytest.approx((22, 28)),
        0.5,
        0.5,
    )
    assert (
        str(each).startswith("Range of 'emissions'")
        and "best" not in each.to_html().split("<body>")[1].split("<img")[0]
    )
    assert pf.Result.from_json(each.to_json()).cuts == each.cuts
    assert each.plot(Figure().subplots()).get_xlabel() == "Value in an optimal plan"


def test_firm_needs_a_proof(m):
    with pytest.warns(pf.UnprovenWarning, match="time ran out"):
        found = pf.ranges(m, alpha=0, time_limit=0)
    assert (found.firm, "?" in str(found)) == ((), True)


def test_links_and_an_entry_of_the_expression_alone(m):
    m.few, m.dirt = pf.Budget([m.price, m.need], size=0.5), pf.FuzzyParam(initialize=(0.3, 0.4, 0.5))
    m.emissions.set_value(m.dirt * m.gas + m.coal)
    assert spans(pf.ranges(m, [m.coal, m.emissions], 0)) == {"coal": (0, 0), "emissions": (0.3 * 55, 0.5 * 70)}


def test_fixed_unused_and_rescaled_variables():
    m = build(
        spec("x", ["x >= 1e9 + 1e6*d"], {"d": [1, 2, 4]}, x=[0, None, "real"], idle=[-1, 3, "real"], set=[0, 9, "real"])
    )
    m.set.fix(7)
    found = pf.ranges(m, alpha=0)
    assert spans(found) == {"x": (1.001e9, 1.004e9), "idle": (-1, 3), "set": (7, 7)}
    assert (found.firm, found.open) == (("set",), ("idle",))


def test_files_and_the_report(m, tmp_path):
    result = pf.solve(m, [0, 1])
    result.ranges = found = pf.ranges(m, alpha=[0, 1])
    for again in (
        pf.Ranges.from_json(found.to_json()),
        pf.Result.from_json(result.to_json()).ranges,
        pickle.loads(pickle.dumps(found)),
    ):
        assert (str(again), [each.cuts for each in again.values()]) == (
            str(found),
            [each.cuts for each in found.values()],
        )
    assert json.loads(found.to_json())["ranges"]["quantities"][0]["verdict"] == "firm"
    assert "Which decisions hold" in result.to_html() and "firm" in found._repr_html_()
    with pytest.raises(pf.FuzzyError, match=r"Ranges\.from_json"):
        pf.Result.from_json(found.to_json())
    with pytest.raises(pf.FuzzyError, match="not the number of a plan"):
        pf.Ranges.from_json(found.to_json().replace('"plan": 0', '"plan": 99'))


def test_workers(m):
    with ThreadPoolExecutor(2) as pool:
        found = pf.ranges(m, alpha=0, executor=pool)
    assert found.exact and spans(found) == {"wind": (40, 40), "gas": (0, 70), "coal": (0, 50)}


def test_ctrl_c_keeps_what_is_known(m, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(Ranging, "_round", interrupt)
    m.coal.setub(90)
    with pytest.warns(pf.UnprovenWarning, match="interrupted"):
        found = pf.ranges(m, m.coal, 0)
    upper = found["coal"].cut(0).upper
    assert found.interrupted and upper.value == close(80) and upper.bound > 80


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: pf.ranges(m, m.price), "got the Param 'price'"),
        (lambda m: pf.ranges(m, m.gas + m.coal), "named Expressions"),
        (lambda m: pf.ranges(m, m.clone().gas), "another model"),
        (lambda m: pf.ranges(m, []), "nothing to find"),
        (lambda m: pf.ranges(m, m.gas, 1)["oil"], "no range of 'oil'"),
    ],
)
def test_bad_input(m, call, message):
    with pytest.raises(pf.FuzzyError, match=message):
        call(m)


@pytest.mark.parametrize(
    ("objective", "rows", "number", "x", "truth"),
    [
        ("2*x + y", ["x >= p", "x + y == 1"], [1e-7, 3e-7, 9e-7], [0, 1, "real"], (1e-7, 9e-7)),
        ("x + y", ["x >= p"], [1e7 - 2, 1e7, 1e7 + 2], [0, None, "int"], (1e7 - 2, 1e7 + 2)),
        ("x + y", ["x >= p"], [1.7e9, 1.7e9 + 600, 1.7e9 + 1500], [0, None, "real"], (1.7e9, 1.7e9 + 1500)),
    ],
)
def test_what_moves_is_not_firm_however_small_or_far_out(objective, rows, number, x, truth):
    found = pf.ranges(build(spec(objective, rows, {"p": number}, x=x, y=[0, 1, "real"])), "x", 0)
    cut = found["x"].cut(0)
    assert not found.firm
    assert (cut.lower.value, cut.upper.value) == pytest.approx(truth, rel=1e-6, abs=0)


def test_a_quadratic_optimum_that_touches_a_limit_with_no_multiplier():
    box = [0, 3, "real"]
    found = pf.ranges(build(spec("(x + y - p)**2 + y**2", [], {"p": [0, 3, 3]}, x=box, y=box)), alpha=[0, 1])
    assert list(found.firm) == ["y"]
    assert found["y"].cut(0).upper.value == pytest.approx(0, abs=1e-9)
    assert found["x"].cut(1).lower.value == pytest.approx(3, abs=1e-9)


def test_a_semidefinite_objective_keeps_the_plan_within_its_limits():
    box, numbers = [0, 3, "real"], {"p": [-2, -1, 0], "q": [-3, -2, -1]}
    m = build(spec("(2*x + y + z - p)**2 + (2*x - y - z - q)**2", [], numbers, x=box, y=box, z=box))
    end = pf.ranges(m, "y", 0)["y"].cut(0).upper
    assert (end.value, end.exact) == (pytest.approx(1.5), True)


def test_a_constant_in_the_objective_makes_no_tie():
    unit = [0, 1, "int"]
    m = build(spec("p*a + 5.6*b + 1e8", ["a + b == 1"], {"p": [4, 5, 5.5]}, a=unit, b=unit))
    assert list(pf.ranges(m, alpha=0).firm) == ["a", "b"]
