"""Scenarios that have no plan: skipping them, the level at which they stop, and the conflict."""

import itertools
import math

import pyomo.environ as pyo
import pytest
from support import build, case, close, crisp_optimum

import pyomo_fuzzy as pf


def spec(objective, constraints, params, **variables):
    return {"sense": "min", "objective": objective, "constraints": constraints, "params": params, "vars": variables}


def test_skipping_gives_the_range_over_the_scenarios_with_a_plan():
    result = pf.solve(build(case("infeasible_worst")), [0, 0.5, 1], infeasible="skip")
    assert [(cut.worst.value, cut.worst.status) for cut in result] == [(close(v), "optimal") for v in (20, 16, 12)]
    cut = pf.solve(build(case("infeasible_worst_max")), 0, infeasible="skip").cut(0)
    assert (cut.lower.value, cut.lower.exact) == (close(-110), True)


def test_skipping_in_transport_with_equalities_against_a_grid():
    model = case("transport_feasible_only")
    model["constraints"] = [row.replace(">=", "==") for row in model["constraints"]]
    grid = itertools.product(*(range(points[0], points[-1] + 1, 10) for points in model["params"].values()))
    tight = (point for point in grid if point[0] + point[1] == point[2] + point[3])
    worst = max(crisp_optimum(model, dict(zip(model["params"], point, strict=True))) for point in tight)
    end = pf.solve(build(model), 0, infeasible="skip").cut(0).worst
    assert (end.value, end.exact) == (close(worst), True)


def test_skipping_in_an_integer_model():
    model = spec("c*n", ["n >= need"], {"c": [1, 2, 3], "need": [1, 2, 9]}, n=[0, 5, "int"])
    end = pf.solve(build(model), 0, infeasible="skip").cut(0).worst
    assert (end.value, end.exact) == (close(15), True)


def test_a_cut_with_no_plan_at_all_stays_infeasible_and_does_not_spoil_the_others():
    model = spec("x", ["x >= need"], {"need": [4, 9, 10]}, x=[0, 5, "real"])
    result = pf.solve(build(model), [0, 1], infeasible="skip")
    assert (result.cut(0).best.value, result.cut(0).worst.value) == (close(4), close(5))
    assert (result.cut(1).best.status, result.cut(1).worst.status) == ("infeasible", "infeasible")


def test_skipping_in_a_transformation_and_at_the_command_line(pyomo):
    crisp = pyo.TransformationFactory("fuzzy.upper").create_using(build(case("infeasible_worst")), infeasible="skip")
    assert crisp.need.value == close(10)
    assert crisp.cap.value >= 10
    text = """
import pyomo.environ as pyo, pyomo_fuzzy as pf
m = pyo.ConcreteModel()
m.need, m.x = pf.FuzzyParam(initialize=(1, 2, 9)), pyo.Var(bounds=(0, 5))
m.cost, m.row = pyo.Objective(expr=m.x), pyo.Constraint(expr=m.x >= m.need)
"""
    done = pyomo("fuzzy", "m.py", "--alpha", "0", "--infeasible", "skip", files={"m.py": text})
    assert done.stdout.split()[-4:] == ["0", "0", "1", "5"]


def test_an_unknown_choice_is_refused():
    with pytest.raises(pf.FuzzyError, match="Give 'count' or 'skip'"):
        pf.solve(build(case("balance")), infeasible="ignore")


@pytest.mark.parametrize(
    ("model", "level"),
    [
        (case("infeasible_worst"), 0.5),  # 10 - 4t <= 7 + 2t
        (case("balance"), 0),
        (spec("x", ["a*x == 6"], {"a": [1, 4, 5]}, x=[0, 3, "real"]), 1 / 3),  # 1 + 3t >= 2
        (spec("n", ["n >= lo", "n <= 2.5"], {"lo": [0, 1, 5]}, n=[0, 9, "int"]), 0.75),  # 5 - 4t <= 2
    ],
)
def test_the_feasibility_level(model, level):
    found = pf.feasibility_level(build(model))
    assert found == pytest.approx(level, abs=1.1e-6)
    assert pf.solve(build(model), found).cut(found).worst.status == "optimal"


def test_where_no_level_is_feasible_the_error_names_the_conflict():
    model = spec("x", ["x >= need"], {"need": [4, 6, 7, 8]}, x=[0, 6.5, "real"])
    with pytest.raises(pf.FuzzyError, match=r"Even at level 1.*'rows\[0\]'.*'need'"):
        pf.feasibility_level(build(model))


@pytest.mark.parametrize("rows", [["2*n >= lo", "2*n <= 3.5"], ["n**2 + x**2 <= 1", "x >= lo"], ["x >= lo", "x <= 2"]])
def test_a_conflict_names_its_own_rows_and_entries_only(rows):
    model = spec("n + x + y", ["y >= other", *rows], {"lo": [0, 1, 3], "other": [1, 2, 3]})
    model["vars"] = {"n": [0, 9, "int"], "x": [0, 9, "real"], "y": [0, 9, "real"]}
    end = pf.solve(build(model), 0).cut(0).worst
    assert end.value == math.inf
    assert [name in end.message for name in ("rows[1]", "rows[2]", "'lo'", "rows[0]", "other")] == [1, 1, 1, 0, 0]
