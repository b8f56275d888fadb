"""`pyomo solve` and `pyomo convert` through the real command, and the solver "fuzzy" from Python."""

import json
import math
import pickle
from pathlib import Path

import highspy
import pyomo.environ as pyo
import pytest
import yaml
from model_files import ABSTRACT, CAPPED, DATA, MODEL, knapsack
from support import close

import pyomo_fuzzy as pf


def model_of(text):
    scope = {}
    exec(text, scope)
    return scope["model"]


@pytest.fixture
def solve(pyomo, tmp_path):
    def run(*arguments, model=MODEL):
        done = pyomo("solve", *arguments, files={"m.py": model, "m.dat": DATA})
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout, yaml.safe_load((tmp_path / "results.yml").read_text())

    return run


def plan(saved):
    solution = saved["Solution"][1]
    return {name: each["Value"] for part in ("Objective", "Variable") for name, each in solution[part].items()}


def test_the_end_is_printed_displayed_and_saved(solve):
    out, saved = solve("m.py", "--solver=fuzzy", "--solver-options=alpha=0.5 r=0.25 side=upper", "--summary")
    assert plan(saved) == {"cost": 29, "x[a b]": 7, "idle": 4}
    assert "Function Value: 29.0" in out and "True :  29.0" in out
    report = {key.lower().replace(" ", "_"): value for key, value in saved["Solver"][0].items()}
    assert (report["lower_value"], report["upper_value"], report["termination_condition"]) == (6, 29, "optimal")


def test_an_end_within_the_gap_is_feasible_and_its_plan_is_loaded():
    model, best = knapsack()
    results = pyo.SolverFactory("fuzzy").solve(model, options_string="alpha=0 side=best gap=0.02")
    assert (str(results.solver.status), str(results.solver.termination_condition)) == ("ok", "feasible")
    assert results.problem.lower_bound == close(pyo.value(model.worth))
    assert results.problem.lower_bound <= best[8300] <= results.problem.upper_bound <= 1.02 * pyo.value(model.worth)


def test_a_quadratic_end_is_saved(solve):
    dispatch = Path(__file__).parents[2] / "examples" / "dispatch.py"
    _, saved = solve(dispatch, "--solver=fuzzy", "--solver-options=alpha=0.2 r=0.3 side=upper")
    # Wind gives 50 MW. Coal and gas are the cheaper right up to their limits, and oil makes the rest.
    oil = 1023 / 0.956 - 50 - 600 - 400
    cost = 22.2 * 600 + 0.0124 * 600**2 + 35.2 * 400 + 0.0144 * 400**2 + 52.4 * oil + 0.029 * oil**2
    assert plan(saved)["cost"] == close(cost)


def test_options_come_from_a_yaml_file(solve, tmp_path):
    options = {"alpha": 0.5, "r": 0.25, "side": "worst", "subsolver": "scip", "timelimit": 100}
    config = {"model": {"filename": "m.py"}, "solvers": [{"solver name": "fuzzy", "options": options}]}
    (tmp_path / "config.yml").write_text(yaml.safe_dump(config))
    assert plan(solve("config.yml")[1])["cost"] == 29


@pytest.mark.parametrize(
    ("arguments", "cost", "x"),
    [
        (["--solver=fuzzy"], 6, 2),
        (["--solver=highs", "--transform=fuzzy.upper"], 29, 7),
        (["--solver=fuzzy", "--transform=fuzzy.upper"], 29, 7),
    ],
)
def test_the_cut_may_be_set_on_the_model(solve, arguments, cost, x):
    _, saved = solve("m.py", *arguments, model=MODEL + "pf.set_cut(m, 0.5, 0.25)")
    assert plan(saved) == {"cost": cost, "x[a b]": x, "idle": 4}


@pytest.mark.parametrize(
    "arguments", [["--solver=fuzzy", "--solver-options=side=best"], ["--solver=highs", "--transform=fuzzy.upper"]]
)
def test_an_abstract_model_takes_its_data(solve, arguments):
    assert plan(solve("m.py", "m.dat", *arguments, model=ABSTRACT)[1]) == {"income": 20, "x[a]": 2, "x[b]": 2}


@pytest.mark.parametrize("argument", ["--solver-options=side=upper", "--transform=fuzzy.upper"])
def test_an_infeasible_end_saves_no_plan(solve, argument):
    out, saved = solve("m.py", "--solver=fuzzy", argument, model=CAPPED)
    assert saved["Solver"][0]["Termination condition"] == "infeasible"
    assert "Number of solutions: 0" in out and "Function Value" not in out


@pytest.mark.parametrize(("options", "words"), [("alpha=2", "alpha"), ("subsolver=no_such", "Installed: highs")])
def test_bad_options_end_the_command_with_a_message(pyomo, options, words):
    done = pyomo("solve", "m.py", "--solver=fuzzy", f"--solver-options={options}", files={"m.py": MODEL})
    assert done.returncode == 2 and words in done.stdout


def test_a_bad_model_gets_a_message(pyomo):
    done = pyomo("solve", "m.py", "--solver=fuzzy", files={"m.py": MODEL.replace("(2, 3, 5)", "(3, 2, 5)")})
    assert done.returncode and "rising order" in done.stdout + done.stderr


@pytest.mark.parametrize(("side", "suffix", "cost"), [("lower", "lp", 5), ("upper", "mps", 41)])
def test_convert_writes_the_crisp_model(pyomo, tmp_path, side, suffix, cost):
    done = pyomo("convert", "m.py", f"--transform=fuzzy.{side}", f"--output=m.{suffix}", files={"m.py": MODEL})
    assert done.returncode == 0, done.stdout
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / f"m.{suffix}"))
    highs.run()
    assert highs.getObjectiveValue() == close(cost)


def test_from_python_the_plan_is_loaded_and_the_model_stays_fuzzy(capsys):
    model, solver = model_of(MODEL), pyo.SolverFactory("fuzzy")
    results = solver.solve(model, options={"alpha": 0.5, "r": 0.25, "side": "upper"})
    assert pyo.check_optimal_termination(results)
    assert (model.x["a b"].value, results.solver.upper_value, results.problem.upper_bound) == (7, 29, 29)
    assert isinstance(model.c, pf.FuzzyParam) and model.c.value == 3
    model.solutions.store_to(results)
    assert pickle.loads(pickle.dumps(results)).solution(0).objective["cost"]["Value"] == 29
    results.write(format="json")
    assert plan(json.loads(capsys.readouterr().out))["cost"] == 29
    assert solver.solve(model).solver.lower_value == 5


def test_loading_can_wait():
    model = model_of(MODEL)
    results = pyo.SolverFactory("fuzzy").solve(model, load_solutions=False, side="upper")
    assert model.x["a b"].value is None
    model.solutions.load_from(results)
    assert model.x["a b"].value == 8


def test_an_end_without_a_plan_leaves_no_earlier_solution():
    model, solver = model_of(CAPPED), pyo.SolverFactory("fuzzy")
    solver.solve(model)
    results = solver.solve(model, side="upper")
    assert (len(model.solutions), results.solver.upper_value) == (0, math.inf)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize("side", ["lower", "upper"])
def test_an_end_out_of_time_claims_nothing(side):
    results = pyo.SolverFactory("fuzzy").solve(model_of(MODEL), options={"time_limit": 0, "side": side})
    assert not pyo.check_optimal_termination(results)
    assert (results.problem.lower_bound, results.problem.upper_bound) == (-math.inf, math.inf)


@pytest.mark.parametrize("options", [{"alpa": 1}, {"side": "left"}, {"alpha": "0,1"}, {"r": -1}, {"time_limit": "x"}])
def test_a_bad_option_is_named(options):
    with pytest.raises(pf.FuzzyError, match=next(iter(options))):
        pyo.SolverFactory("fuzzy").solve(model_of(MODEL), options=options)
