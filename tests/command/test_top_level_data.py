"""The command on files whose data are no Params: dicts, DataFrames, notebooks, functions and MPS files."""

import csv
import json
import re

import pytest
from support import close

import pyomo_fuzzy as pf
from pyomo_fuzzy._command import survey
from pyomo_fuzzy._command.building import Source
from pyomo_fuzzy._command.loading import load_model

DATA = """
import pandas as pd
import pyomo.environ as pyo
orders = {"rye": 10, "white": 5}
ovens = pd.DataFrame({"cost": [3, 5], "most": [10, 20], "fuel": ["gas", "coal"]}, index=["old", "new"])
"""
BUILD = """
def build(orders, ovens):
    m = pyo.ConcreteModel()
    m.bake = pyo.Var(ovens.index, bounds=lambda m, k: (0, ovens.loc[k, "most"]))
    m.meet = pyo.Constraint(expr=sum(m.bake.values()) >= sum(orders.values()))
    m.hours = pyo.Constraint(expr=m.bake["old"] + 2 * m.bake["new"] <= 40)
    m.total = pyo.Objective(expr=sum(row["cost"] * m.bake[k] for k, row in ovens.iterrows()))
    return m
"""
CALL = "model = build(orders, ovens)\n"  # it costs 10 * 3 + 5 * 5
BAKERY = DATA + BUILD + CALL


def ends(model):
    cut = pf.solve(model, 0).cut(0)
    return close(cut.lower.value), close(cut.upper.value)


def notebook(*cells):
    made = [{"cell_type": "code", "source": cell.splitlines(keepends=True)} for cell in cells]
    return json.dumps({"cells": [{"cell_type": "markdown", "source": "# Bread"}, *made], "nbformat": 4})


@pytest.fixture
def load(tmp_path):
    def run(text, *spreads, file="bakery.py", sheet=None, name=None):
        (tmp_path / file).write_text(text)
        (tmp_path / "e.csv").write_text(sheet or "")
        return load_model(str(tmp_path / file), [], spreads, [str(tmp_path / "e.csv")] if sheet else [], name)

    return run


@pytest.mark.parametrize(
    ("spreads", "expected"),
    [
        (["orders=20%"], (40, 70)),
        (["orders[white]=1", "orders=20%"], (40, 70)),
        (["ovens[old,cost]=1"], (45, 65)),
        (["ovens[*,cost]=10%"], (49.5, 60.5)),
        (["ovens[cost]=10%", "ovens[new,cost]=0"], (52, 58)),
        (["ovens[old]=10%"], (49.7, 59.7)),
        (["ord*=20%", "data.ovens[old,cost]=1"], (30, 80)),
        (["hours=-55%,+0"], (55, float("inf"))),
        (["meet.coefficients=-50%,+0"], (55, float("inf"))),
        (["total[bake[n*]]=1"], (50, 60)),
        (["total[old]=1"], (45, 65)),
    ],
)
def test_spreads_by_name(load, spreads, expected):
    assert ends(load(BAKERY, *spreads)) == expected


@pytest.mark.parametrize(
    "lines",
    [
        "orders = {}\nfor kind, size in (('rye', 10), ('white', 5)):\n    orders[kind] = size\n" + CALL,
        "orders = {'rye': 1}\nfirst = build(orders, ovens)\ndel first\norders = {'rye': 15}\n" + CALL,
        "orders = {'rye': 1}\nkinds = len(orders)\norders.update(rye=15)\n" + CALL,
        "orders = pd.Series([0.010, 0.005])\norders = (orders * 1000).to_dict()\n" + CALL,
        "if True:\n    orders = {'rye': 15}\n    " + CALL,
        "if __name__ == '__main__':\n    import argparse\n    argparse.ArgumentParser().parse_args()\n"
        "    orders = {'rye': 15}\n    " + CALL,
        "from stock import orders\n" + CALL,
        "import math\nmodel = build({k: math.exp(math.log(v)) for k, v in orders.items()}, ovens)",
    ],
)
def test_data_are_replaced_once_they_are_complete(load, lines, tmp_path):
    (tmp_path / "stock.py").write_text("orders = {'rye': 15}")
    assert ends(load(DATA + BUILD + lines, "orders=20%")) == (40, 70)


@pytest.mark.parametrize(
    ("lines", "spread", "words"),
    [
        ("rye = orders['rye']\norders['white'] = 5\n" + CALL, "orders=1", "line 14 computes with 'orders' before"),
        ("ovens['all'] = ovens.cost * ovens.most\n" + CALL, "ovens[cost]=1", "computes with 'ovens' before"),
        (CALL + "spare = {'rye': 1}", "spare=1", "does not use the entries of the file's 'spare'"),
        ("model = build({k: float(v) for k, v in orders.items()}, ovens)", "orders=1", "line 14 takes a plain number"),
        (CALL + "hours = 40", "hours=1", "'hours' is taken as the model's Constraint.*data.hours"),
    ],
)
def test_what_the_fuzziness_misses_is_named(load, lines, spread, words):
    with pytest.warns(pf.FuzzyWarning) as said:
        pf.solve(load(DATA + BUILD + lines, spread), 0)
    assert any(re.search(words, str(each.message)) for each in said), [str(each.message) for each in said]


def test_a_param_goes_before_the_data_that_it_is_made_from(load):
    text = DATA + "m = pyo.ConcreteModel()\nm.orders = pyo.Param(list(orders), initialize=orders)\nm.x = pyo.Var()\n"
    text += "m.c = pyo.Constraint(expr=m.x >= m.orders['rye'] + m.orders['white'])\nm.o = pyo.Objective(expr=m.x)"
    assert isinstance(load(text, "orders=1").orders, pf.FuzzyParam)
    assert ends(load(text, "orders=1")) == ends(load(text, "data.orders=1")) == (13, 17)


def test_a_sheet_reaches_data_limits_and_coefficients(load):
    sheet = "parameter,i,j,low,peak,high\nOrders,rye,,8,10,13\novens,old,most,9,10,10\nhours,,,27,40,41\n"
    assert ends(load(BAKERY, sheet=sheet + "total,bake[new],,4,5,6\n")) == (42, 81)
    assert ends(load(BAKERY, "orders=1", sheet=sheet)) == (40, float("inf"))


def test_a_template_lists_each_number_once_where_it_comes_from(tmp_path):
    extra = "WEEKS = [1, 2]\nunused = 7\nrate = 2.5\n"
    more = "model.p = pyo.Param(WEEKS, initialize=rate)\nmodel.k = pyo.Constraint(WEEKS, rule=lambda m, t: "
    (tmp_path / "m.py").write_text(DATA + extra + BUILD + CALL + more + "m.bake['old'] >= (m.p[t] if t == 1 else 3))")
    named = survey.of_model(*survey.traced(Source(str(tmp_path / "m.py"), [], None)))
    assert {name: list(param.keys()) for name, param in named.items()} == {
        "p": [1, 2],
        "orders": ["rye", "white"],
        "ovens": [("old", "cost"), ("new", "cost"), ("old", "most"), ("new", "most")],
        "hours": [None],
        "k": [2],
    }


def test_a_template_is_filled_in_and_solved(pyomo, tmp_path):
    arguments = ["fuzzy", "bakery.py", "--model", "build"]
    assert pyomo(*arguments, "--template", "t.csv", files={"bakery.py": DATA + BUILD}).returncode == 0
    head, *rows = csv.reader((tmp_path / "t.csv").read_text(encoding="utf-8-sig").splitlines())
    filled = [[*row[:3], 0.9 * float(row[4]), row[4], 1.1 * float(row[4])] for row in rows]
    (tmp_path / "t.csv").write_text("\n".join(",".join(map(str, row)) for row in (head, *filled)))
    done = pyomo(*arguments, "--fuzzy", "t.csv", "--alpha", "0", "--json", "out.json")
    assert (done.returncode, done.stderr) == (0, "")
    cut = pf.Result.from_json(tmp_path / "out.json").cut(0)
    assert (cut.lower.value, cut.upper.value) == (close(11 * 2.7 + 2.5 * 4.5), close(9 * 3.3 + 7.5 * 5.5))
    assert cut.upper.scenario["ovens[old,cost]"] == close(3.3)


def test_a_notebook_runs_without_its_magics_in_its_own_folder(load, tmp_path):
    (tmp_path / "orders.csv").write_text("kind,size\nrye,10\nwhite,5\n")
    cells = [
        "%matplotlib inline\n!pip install pyomo \\\n  pandas",
        "import sys\nif 'colab' in sys.modules:\n    %pip install x",
        "%%bash\nexit 1",
        "%%time\n" + DATA,
        "files = !ls\nrest = (7\n% 2)\nassert rest == 1\npd?\npip install nothing",
        "orders = pd.read_csv('orders.csv', index_col=0)['size'].to_dict()\ndisplay(ovens)\novens.plot.bar()",
        BUILD,
        "%time " + CALL,
    ]
    assert ends(load(notebook(*cells), "orders=20%", "ovens[old,cost]=1", file="bakery.ipynb")) == (30, 80)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (notebook(DATA, "\n1 / 0"), {"file": "m.ipynb"}, "cell 3, line 2: ZeroDivisionError"),
        (notebook("x = ("), {"file": "m.ipynb"}, "cell 2, line 1: SyntaxError"),
        (notebook(DATA)[:-9], {"file": "m.ipynb"}, "not a whole Jupyter notebook"),
        (notebook(BAKERY).replace('"code"', '"Code"'), {"file": "m.ipynb"}, "not a whole Jupyter notebook"),
        ("", {"file": "m.ipynb"}, "not a whole Jupyter notebook"),
        (DATA + BUILD, {}, "--model. Its functions are 'build'"),
        (BAKERY + "other = build(orders, ovens)\nmine = model\ndel model", {}, "Pick one with --model"),
        ("import pyomo.kernel as pmo\nm = pmo.block()", {}, "kernel API"),
        (BAKERY, {"name": "biuld"}, "Did you mean 'build'"),
        (DATA + BUILD + "del ovens", {"name": "build"}, "takes 'ovens'"),
        (DATA + "def build(): pass", {"name": "build"}, "returned NoneType"),
        (BAKERY.replace("orders", "order"), {}, "Did you mean 'order'"),
        (BAKERY.replace("orders", "order") + "orders = 'many'", {}, "'orders' holds no number"),
    ],
)
def test_bad_input(load, text, options, words):
    with pytest.raises(pf.FuzzyError, match=words):
        load(text, "orders=1", **options)


def test_one_of_several_models_is_picked_by_name(load):
    assert ends(load(BAKERY + "small = build({'rye': orders['rye']}, ovens)", "orders[rye]=1", name="small")) == (
        27,
        35,
    )


LP = """Minimize
 cost: 3 old + 5 new + 4 van
Subject To
 DEM1: old + new >= 15
 DEM2: 2 van >= 10
 CAP: old <= 10
End
"""


@pytest.mark.parametrize(
    ("spreads", "expected"),
    [
        (["objective=10%"], (67.5, 82.5)),
        (["rows[DEM*]=20%"], (56, 94)),
        (["rows[DEM?]=20%", "rows[DEM2]=0", "rows[CAP]=1"], (58, 92)),
        (["rows[DEM2].coefficients=-50%,+100%"], (65, 95)),
        (["objective[v*]=1"], (70, 80)),
    ],
)
def test_a_model_file_takes_names_with_wildcards(load, spreads, expected):
    assert ends(load(LP, *spreads, file="plant.lp")) == expected


def test_solver_options_reach_the_solver(pyomo):
    arguments = ["fuzzy", "plant.lp", "--spread", "objective=10%", "--alpha", "0", "--solver", "highs"]
    done = pyomo(*arguments, "--solver-options", "presolve=off random_seed=3", files={"plant.lp": LP})
    assert (done.returncode, done.stderr, "82.5" in done.stdout) == (0, "", True)
    done = pyomo(*arguments, "--solver-options", "presolv=off")
    assert (done.returncode, "presolv" in done.stderr) == (2, True)
    done = pyomo(*arguments, "--solver-options", "presolve")
    assert (done.returncode, "NAME=VALUE" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    "after",
    [
        "ovens['baked'] = [10, 5]\novens['share'] = ovens.baked / ovens.most",
        "ovens['baked'] = [10, 5]\nprint(ovens)\novens = ovens.sort_values('baked')",
        "ovens = pd.DataFrame({'cost': [1], 'most': [50]}, index=['solar'])",
    ],
)
def test_data_that_change_after_the_model_is_built(load, after, tmp_path):
    assert ends(load(BAKERY + after, "ovens[cost]=10%")) == (49.5, 60.5)
    assert ends(load(notebook(BAKERY, after), "ovens[cost]=10%", file="b.ipynb")) == (49.5, 60.5)
    assert ("old", "cost") in survey.of_model(*survey.traced(Source(str(tmp_path / "bakery.py"), [], None)))["ovens"]


def test_plots_and_long_prints_need_no_warning(load):
    shows = "from matplotlib.figure import Figure\nFigure().subplots().bar([0, 1], list(orders.values()))\n"
    assert ends(load(BAKERY + shows + "print('rye',\n  f'{orders[\"rye\"]:.1f}')", "orders=20%")) == (40, 70)


def test_a_line_that_fails_on_entries_says_so(load):
    with pytest.raises(pf.FuzzyError, match=r"line 16: TypeError.*got the fuzzy entries of 'orders'"):
        load(BAKERY + "import json\njson.dumps(orders)", "orders=1")


def test_a_template_outlives_a_plot_and_tells_of_data_that_it_misses(tmp_path):
    def listed(lines):
        (tmp_path / "b.py").write_text(BAKERY + lines)
        return survey.of_model(*survey.traced(Source(str(tmp_path / "b.py"), [], None)))

    plots = "from matplotlib.figure import Figure\nax = Figure().subplots()\novens.plot(ax=ax)\novens.cost.plot(ax=ax)"
    assert "ovens" in listed(plots)
    with pytest.warns(pf.FuzzyWarning, match="lists none of the file's top-level data.*line 16"):
        assert "ovens" not in listed("import json\njson.dumps(orders)")
