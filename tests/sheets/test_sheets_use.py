"""Data files through `fuzzify` and the command."""

import json

import pyomo.environ as pyo
import pytest

import pyomo_fuzzy as pf

MODEL = """
import pyomo.environ as pyo
model = pyo.ConcreteModel()
model.cost = pyo.Param(["a", "=b"], initialize={"a": 2, "=b": 3})
model.need = pyo.Param(initialize=10)
model.x = pyo.Var(["a", "=b"], bounds=(0, 6))
model.meet = pyo.Constraint(expr=sum(model.x.values()) >= model.need)
model.total = pyo.Objective(expr=sum(model.cost[i] * model.x[i] for i in model.x))
"""


def ends(path):
    cut = json.loads(path.read_text())["cuts"][0]
    return cut["lower"]["value"], cut["upper"]["value"]


def test_a_template_is_filled_in_and_solved(pyomo, tmp_path):
    done = pyomo("fuzzy", "m.py", "--template", "t.csv", files={"m.py": MODEL})
    assert done.returncode == 0, done.stderr
    text = (tmp_path / "t.csv").read_text(encoding="utf-8-sig")
    assert "cost,'=b,,3," in text
    (tmp_path / "t.csv").write_text(text.replace(",,3,", ",2.5,3,4").replace(",", ";").replace(".", ","), "utf-16")
    done = pyomo("fuzzy", "m.py", "--fuzzy", "t.csv", "--alpha", "0", "--json", "out.json")
    assert done.returncode == 0, done.stderr
    assert ends(tmp_path / "out.json") == pytest.approx((22, 28))


def test_a_name_in_capitals_reaches_an_immutable_param(pyomo, tmp_path):
    files = {"m.py": MODEL, "e.csv": "PARAMETER,LOW,HIGH\nNEED,9,11\n"}
    done = pyomo("fuzzy", "m.py", "--fuzzy", "e.csv", "--alpha", "0", "--json", "out.json", files=files)
    assert done.returncode == 0, done.stderr
    assert ends(tmp_path / "out.json") == pytest.approx((21, 27))


def test_a_bad_row_applies_nothing(tmp_path):
    m = pyo.ConcreteModel()
    m.cost = pyo.Param([1, 2], initialize=2, mutable=True)
    path = tmp_path / "e.csv"
    path.write_text("parameter,index,low,peak,high\ncost,1,4,5,6\ncost,3,1,2,3\n")
    with pytest.raises(pf.FuzzyError, match=r"e\.csv, row 3"):
        pf.fuzzify(m, path)
    assert m.cost[1].value == 2
    path.write_text("index,low,peak,high\n1.0,4,5,6\n")
    pf.fuzzify(m.cost, str(path))
    assert m.cost[1].value == 5
