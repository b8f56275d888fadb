"""What solve() returns, and what it leaves alone."""

import json
import math
import pickle

import numpy as np
import pyomo.environ as pyo
import pytest
import results_by_hand
from support import build, case, close

import pyomo_fuzzy as pf
from pyomo_fuzzy._results.end import GOOD_ENOUGH


@pytest.fixture
def model():
    """Buy `need` at `price`, so that the optimum is their product."""
    m = pyo.ConcreteModel()
    m.price = pf.FuzzyParam(["a", "b"], initialize={"a": (1, 2, 4), "b": 9})
    m.need = pf.FuzzyParam(initialize=(10, 20, 30))
    m.x = pyo.Var(["a", "b"], bounds=(0, None), initialize=7)
    m.idle = pyo.Var(bounds=(3, 4))
    m.cost = pyo.Objective(expr=sum(m.price[k] * m.x[k] for k in m.x))
    m.enough = pyo.Constraint(expr=m.x["a"] + m.x["b"] >= m.need)
    return m


def test_the_default_is_eleven_levels_with_r_equal_to_alpha(model):
    for step, cut in enumerate(pf.solve(model)):
        t = step / 10
        assert (cut.alpha, cut.r) == (t, t)
        assert (cut.lower.value, cut.upper.value) == (
            close((1 + t) * (10 + 10 * t)),
            close((4 - 2 * t) * (30 - 10 * t)),
        )
    assert step == 10


def test_levels_may_be_any_sequence_and_are_found_despite_rounding(model):
    result = pf.solve(model, np.linspace(0, 1, 11), r=(level for level in (1, 0)))
    assert len(result) == 22
    assert result.cut(0.1 + 0.2, 1).lower.value == close(1.3 * 20)
    with pytest.raises(pf.FuzzyError, match=r"no cut at alpha = 0.5, r = 0.5"):
        result.cut(0.5)


def test_best_and_worst_follow_the_sense(model):
    cut = pf.solve(model, 0).cut(0)
    assert (cut.best, cut.worst) == (cut.lower, cut.upper)
    model.cost.set_value(-model.cost.expr)
    model.cost.sense = pyo.maximize
    cut = pf.solve(model, 0).cut(0)
    assert (cut.best.value, cut.worst.value, cut.lower.value) == (close(-10), close(-120), close(-120))


def test_scenario_and_solution_are_read_only_and_take_names_or_components(model):
    end = pf.solve(model, 0).cut(0).upper
    assert dict(end.scenario) == {"price[a]": 4, "price[b]": 9, "need": 30}
    assert end.scenario[model.price["a"]] == 4
    assert dict(end.solution) == {"x[a]": close(30), "x[b]": 0, "idle": 3}
    assert model.x["a"] in end.solution
    assert "y" not in end.solution
    with pytest.raises(TypeError):
        end.scenario["need"] = 1


def test_solve_leaves_the_model_alone_and_load_fills_it(model):
    end = pf.solve(model, 0).cut(0).lower
    assert (model.x["a"].value, model.idle.value, model.need.value) == (7, None, 20)
    end.load(model)
    assert (model.x["a"].value, model.x["b"].value) == (close(10), 0)


def test_load_into_another_model_changes_nothing(model):
    other = pyo.ConcreteModel()
    other.x = pyo.Var(["a"], initialize=1)
    with pytest.raises(pf.FuzzyError, match=r"no variable 'x\[b\]'"):
        pf.solve(model, 0).cut(0).lower.load(other)
    assert other.x["a"].value == 1


def test_the_fuzzy_value_joins_the_cuts(model):
    value = pf.solve(model, [0, 0.5, 1]).fuzzy_value()
    assert value.cut(0.5) == (close(22.5), close(75))
    assert (value.membership(40), value.membership(75), value.membership(121)) == (close(1), close(0.5), 0)
    with pytest.raises(pf.FuzzyError, match="levels 0 and 1"):
        pf.solve(model, [0.5, 1]).fuzzy_value()


def test_an_infeasible_end_is_a_result_that_names_the_conflict():
    model = build(case("infeasible_worst"))
    result = pf.solve(model, [0, 1])
    end = result.cut(0).upper
    assert (end.value, end.bound, end.status, end.exact) == (math.inf, math.inf, "infeasible", True)
    assert all(name in end.message for name in ("rows[0]", "rows[1]", "'need'", "'cap'"))
    assert end.message in str(result)
    assert result.fuzzy_value().cut(0) == (close(8), math.inf)
    with pytest.raises(pf.FuzzyError, match="has no plan"):
        end.load(model)


def test_json_is_strict(tmp_path):
    pf.solve(build(case("infeasible_worst")), [1, 0]).to_json(tmp_path / "out.json")
    saved = json.loads((tmp_path / "out.json").read_text(), parse_constant=pytest.fail)
    assert (saved["format"], [cut["alpha"] for cut in saved["cuts"]]) == (1, [0, 1])
    assert saved["cuts"][0]["upper"].items() >= {"value": "inf", "bound": "inf", "exact": True}.items()


def test_a_result_pickles_without_its_model(model):
    model.extra = pyo.Constraint(rule=lambda m: m.x["a"] <= 100)
    result = pf.solve(model, [0, 1])
    assert pickle.loads(pickle.dumps(result)).cuts == result.cuts


def test_with_no_time_every_end_is_marked_and_one_warning_is_given(model):
    with pytest.warns(pf.UnprovenWarning) as warned:
        result = pf.solve(model, [0, 1], time_limit=0)
    end = result.cut(0).lower
    assert (len(warned), end.status, end.exact, end.bound) == (1, "unproven", False, -math.inf)
    assert "nan?" in str(result)


def test_ends_with_the_same_remark_share_a_line():
    listed = results_by_hand.result([(0, 1, math.inf), (0.5, 2, math.inf), (1, 3, 3)])
    assert str(listed).splitlines()[5:] == ["- upper end at alpha = r = 0, 0.5: infeasible"]
    grid = results_by_hand.result([(alpha, r, 1, math.inf) for alpha in (0, 1) for r in (0, 1)])
    assert str(grid).splitlines()[4:] == ["- upper end at alpha = 0, r = 0 and at 3 more cuts: infeasible"]


def test_a_crisp_objective_at_a_plan_is_not_given_as_a_range():
    m = pyo.ConcreteModel()
    m.need, m.x = pf.FuzzyParam(initialize=(1, 2, 3)), pyo.Var()
    m.cost, m.meet = pyo.Objective(expr=2 * m.x), pyo.Constraint(expr=m.x >= m.need)
    assert str(pf.evaluate(m, {"x": 3})).startswith("At this plan the objective is 6 in every scenario.")


def test_ends_that_are_good_enough_hide_no_other_remark():
    enough = [pf.End(50.0 - k, 50.5 - k, "unproven", GOOD_ENOUGH) for k in range(20)]
    rows = [(k / 20, 0, end) for k, end in enumerate(enough)] + [(1, results_by_hand.unproven(5, 4), 6)]
    assert "bound 4; time ran out" in str(results_by_hand.result(rows))
