"""--budget and --recourse, through the real command."""

import json
from pathlib import Path

import pytest
from support import close

DEPOTS = Path(__file__).parents[2] / "examples" / "depots" / "model.py"
SHOP = """
import pyomo.environ as pyo
model = pyo.ConcreteModel()
model.demand = pyo.Param(["a", "b", "c"], initialize={"a": 100, "b": 50, "c": 80})
model.make = pyo.Var(["now", "later"], bounds=(0, None))
model.meet = pyo.Constraint(expr=sum(model.make.values()) >= sum(model.demand.values()))
model.more = pyo.Constraint([1, 2], rule=lambda m, k: m.make["now"] >= 100 * k)
model.cost = pyo.Objective(expr=model.make["now"] + 2 * model.make["later"])
"""


@pytest.mark.parametrize(
    ("options", "upper"),
    [
        ("--spread demand=10% --budget demand=1.5", 244),
        ("--spread demand=10% --budget demand[a],demand[c]=1", 245),
        ("--spread more=50% --budget more=0.5", 250),
    ],
)
def test_a_budget_by_name(pyomo, tmp_path, options, upper):
    (tmp_path / "shop.py").write_text(SHOP)
    done = pyomo("fuzzy", "shop.py", "--alpha", "0", "--json", "a.json", *options.split())
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads((tmp_path / "a.json").read_text())["cuts"][0]["upper"]["value"] == close(upper)


def test_one_member_waits(pyomo, tmp_path):
    (tmp_path / "shop.py").write_text(SHOP)
    options = "--spread demand=10% --decide necessity --level 1 --objective likely --recourse make[later] --rule affine"
    done = pyomo("fuzzy", "shop.py", "--alpha", "0", *options.split())
    assert "with the affine rule: optimal, objective 253" in done.stdout and "known: make[later]." in done.stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--budget demand", "such as demand=2"),
        ("--spread demand=5% --budget demnd=1", "Did you mean 'demand'?"),
        ("--recourse ship", "--recourse is an option of --decide"),
        ("--decide rank --recourse shop", "Did you mean 'ship'"),
    ],
)
def test_bad_input(pyomo, options, message):
    done = pyomo("fuzzy", DEPOTS, *options.split())
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr
