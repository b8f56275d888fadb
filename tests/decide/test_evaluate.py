"""Judging a plan, the price of safety, and both through the command and the report."""

import itertools
import math
import random
from pathlib import Path

import pyomo.environ as pyo
import pytest
from matplotlib.figure import Figure
from pyomo.common.collections import ComponentMap
from random_models import draw
from support import DATA, build, case, close

import pyomo_fuzzy as pf

DISPATCH = Path(__file__).parents[2] / "examples" / "dispatch.py"


@pytest.fixture
def model():
    rows = ["x <= 9", "a*x <= 12", "x >= need", "x - d == 0", "between(lo, x + y, hi)", "x <= (p - 1)**2 + 3.75"]
    params = {"c": [1, 2, 3, 7], "a": [1, 2, 4], "need": [3, 5, 6], "d": [0, 1, 5], "lo": [0, 1, 6], "hi": [3.5, 6, 7]}
    variables = {"x": [0, None, "real"], "y": [0, "cap", "int"]}
    params |= {"p": [0, 2, 5], "cap": [0, 4, 5]}
    return build({"sense": "max", "objective": "c*x - y", "constraints": rows, "params": params, "vars": variables})


def test_degrees_in_closed_form_worst_first(model):
    found = pf.evaluate(model, {"x": 4, "y": 1})
    assert found.objective == pf.Trapezoidal(3, 7, 11, 27)
    assert found.constraints == (
        ("rows[3]", 0.25, 0),
        ("rows[2]", 0.5, 0),
        ("rows[5]", 1, 0.25),
        ("rows[4]", 1, 0.4),
        ("rows[1]", 1, 0.5),
        ("the bounds of 'y'", 1, 0.75),
        ("rows[0]", 1, 1),
    )
    assert (found.necessity, found.exact, list(found.to_frame().name[:1])) == (0, True, ["rows[3]"])
    assert "expected value is 12" in str(found)


def test_a_plan_may_come_in_any_form(model):
    model.x.value, model.y.value = 4, 1
    assert pf.evaluate(model) == pf.evaluate(model, ComponentMap([(model.x, 4), (model.y, 1)]))
    m = build(case("soft_limits"))
    assert pf.evaluate(m, pf.solve(m, 0.75).cut(0.75).best).constraints[0][1:] == (0.75, 0)


def test_broken_bounds_and_integers_are_named(model):
    worst = pf.evaluate(model, {"x": -1, "y": 0.5}).constraints
    assert {"the bounds of 'x'", "the integrality of 'y'"} <= {
        name for name, possibility, _ in worst if not possibility
    }


def test_an_objective_whose_extreme_lies_inside_the_cut():
    value = pf.evaluate(build(case("moving_target")), {"x": 2}).objective
    assert (*value.cut(0), *value.cut(0.5), *value.cut(0.9)) == pytest.approx((2, 18, 2, 8.25, 2.36, 3.69), abs=1e-5)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (None, "no finite value for 'x', 'y'"),
        ({"x": 1}, "for 'y'"),
        ({"x": 1, "y": 1, "z": 1}, "no variable 'z'"),
        (3, "not a plan"),
    ],
)
def test_bad_plans(model, plan, message):
    with pytest.raises(pf.FuzzyError, match=message):
        pf.evaluate(model, plan)


@pytest.mark.filterwarnings("ignore:The expected objective is approximate")
@pytest.mark.parametrize("seed", range(50))
def test_a_necessity_plan_holds_in_sampled_scenarios_of_its_cut(seed):
    spec, rng = draw(seed, nonlinear=seed % 5 == 0), random.Random(seed)
    spec["constraints"] = [row.replace("==", "<=") for row in spec["constraints"]]
    m, level = build(spec), rng.choice((0.3, 0.7, 1))
    found = pf.decide(m, "necessity", level=level, objective="pessimistic")
    assert found.exact
    if found.status != "optimal":
        crisp = pyo.TransformationFactory("fuzzy.necessity").create_using(m, level=level, objective="pessimistic")
        assert pf.solve(crisp, 1).cut(1).best.status == found.status
        return
    assert found.evaluation.necessity >= level - 1e-4
    box = [m.component(name).number().cut(1 - level) for name in spec["params"]]
    scope = {**found.solution, "exp": math.exp, "log": math.log, "sqrt": math.sqrt}
    scope["between"] = lambda low, body, high: low - 1e-5 <= body <= high + 1e-5
    sign, values = 1 if spec["sense"] == "min" else -1, []
    for point in [*itertools.product(*box), *([rng.uniform(*span) for span in box] for _ in range(200))]:
        scope.update(zip(spec["params"], point, strict=True))
        assert all(
            eval(row.replace("<=", "<= 1e-5 +").replace(">=", ">= -1e-5 +"), scope) for row in spec["constraints"]
        )
        values.append(sign * eval(spec["objective"], scope))
    assert sign * found.objective == close(max(values), 1e-3)


def test_the_price_of_safety():
    found = pf.price_of_safety(build(case("infeasible_worst")), [0, 0.25, 0.5, 1])
    frame = found.to_frame()
    assert list(frame.objective) == [close(12), close(14), close(16), math.inf]
    assert list(frame.price[:3]) == [0, close(2), close(4)]
    assert str(found).splitlines()[-1].split() == ["1", "inf", "infeasible"]
    axes = found.plot(Figure().subplots())
    assert list(axes.lines[0].get_ydata()) == [close(12), close(14), close(16)]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["no plan"]


def test_the_command_decides_saves_and_reports(pyomo, tmp_path):
    options = "--decide", "necessity", "--level", "0.8", "--json", "a.json", "--report", "a.html"
    done = pyomo("fuzzy", DISPATCH, "--alpha", "0,1", *options)
    assert (done.returncode, done.stderr) == (0, "")
    saved = pf.Result.from_json(tmp_path / "a.json")
    assert str(saved.decision) in done.stdout
    assert sum(saved.decision.solution.values()) == close((1050 - 0.2 * 90) / (0.95 + 0.2 * 0.02))
    assert saved.to_json() == (tmp_path / "a.json").read_text()
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Plan by necessity at level 0.8", "The price of safety", "output[coal]"))


def test_a_saved_decision_opens():
    """This file was written by a release. Never write it again."""
    decision = pf.Result.from_json(DATA / "format_1_decision.json").decision
    assert (decision.method, decision.level, decision.solution["x"]) == ("necessity", 0.25, 7)
    assert decision.evaluation.constraints == (("rows[0]", 1, 0.25), ("rows[1]", 1, 1))
    assert decision.evaluation.objective.cut(0) == (14, 14)
    with pytest.raises(pf.FuzzyError, match=r"decision\.level is nan"):
        pf.Result.from_json((DATA / "format_1_decision.json").read_text().replace('"level": 0.25', '"level": NaN'))


@pytest.mark.parametrize(
    ("arguments", "message"), [(("--decide", "necessity"), "--level 0.9"), (("--goal", "3"), "an option of --decide")]
)
def test_the_command_refuses_half_a_decision(pyomo, arguments, message):
    done = pyomo("fuzzy", DISPATCH, *arguments)
    assert (done.returncode, done.stdout, message in done.stderr) == (2, "", True)


def test_a_method_as_a_transformation_under_pyomo_solve(pyomo, tmp_path):
    text = """
import pyomo.environ as pyo, pyomo_fuzzy as pf
m = pyo.ConcreteModel()
m.a, m.x = pf.FuzzyParam(initialize=(1, 2, 4)), pyo.Var(bounds=(-9, 9))
m.cost, m.row = pyo.Objective(expr=m.x), pyo.Constraint(expr=m.a * m.x >= -6)
pf.set_cut(m, 0.5)
"""
    done = pyomo("solve", "m.py", "--transform=fuzzy.necessity", "--solver=highs", files={"m.py": text})
    assert (done.returncode, "Function Value: -2.0" in done.stdout) == (0, True)


@pytest.mark.parametrize(
    ("points", "published"),
    [
        ((0.2, 1, 2.8), (0.7777778, 0.3846154, 0.4545455, 0, 1, 0.5454545, 0.6153846, 0.2222222)),
        ((1.7, 2.7, 2.8), (1, 0.9642857, 1, 0.6428571, 0.3571429, 0, 0.03571429, 0)),
    ],
)
def test_the_indices_of_comparison(points, published):
    """Gagolewski and Caha, the FuzzyNumbers tutorial, pp. 33-35."""
    x, y = pf.Triangular(*points), pf.Triangular(0, 1.8, 2.2)
    found = [index(relation, y) for relation in (">=", ">", "<=", "<") for index in (x.possibility, x.necessity)]
    assert found == pytest.approx(published, abs=1e-6)


def test_comparing_with_a_crisp_number():
    x = pf.Triangular(0, 2, 10)
    assert (x.possibility("<=", 1), x.necessity("<=", 8), x.necessity("<=", 10)) == (0.5, 0.75, 1)
    with pytest.raises(pf.FuzzyError, match="not a comparison"):
        x.possibility("=>", 1)
