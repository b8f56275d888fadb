"""Fuzzy data from files, and untransformed models under `pyomo solve`."""

import json
import shutil
import subprocess
import sys

import pyomo.environ as pyo
import pytest
from support import close

import pyomo_fuzzy as pf

T = pf.Triangular


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    m = pyo.AbstractModel()
    m.I = pyo.Set(initialize=["a", "b"])
    m.s = pf.FuzzyParam(default=0)
    m.p = pf.FuzzyParam(m.I, default=(7, 8, 9))
    m.q = pf.FuzzyParam(m.I)
    m.t = pf.FuzzyParam(m.I, m.I)
    m.free = pf.FuzzyParam(pyo.Any)

    def instance(text):
        (tmp_path / "data.dat").write_text(text)
        return m.create_instance("data.dat")

    instance.model = m
    return instance


@pytest.mark.parametrize("text", ["(-1,2,3.5)", "(-1, 2, 3.5)", '"-1 2 3.5"', "'-1, 2, 3.5'", '"(-1,2,35e-1)"'])
def test_ways_to_write_a_number(load, text):
    m = load(f"param s := {text}; param p := a {text};")
    assert [m.s.number(), m.p.number("a"), m.p.number("b")] == [T(-1, 2, 3.5), T(-1, 2, 3.5), T(7, 8, 9)]


def test_tables(load):
    m = load('param: p q := a (1,2,3) 4 b (1,2) "1 2 3 4"; param t: a b := a (1,2,3) 5 b . (4,5,6);')
    assert [m.p.number("b"), m.q.number("a")] == [pf.Interval(1, 2), T(4, 4, 4)]
    assert m.q.number("b") == pf.Trapezoidal(1, 2, 3, 4)
    assert [m.t.number(("a", "a")), m.t.number(("b", "b"))] == [T(1, 2, 3), T(4, 5, 6)]


@pytest.mark.parametrize("text", ["(1,2,3)", '"1 2 3"'])
def test_a_default_in_the_file(load, text):
    m = load(f"param q default {text} := a 5;")
    assert [m.q.number("a"), m.q.number("b")] == [T(5, 5, 5), T(1, 2, 3)]


def test_instances_do_not_share_data(load):
    first, second = load("param s := (1,2,3);"), load.model.create_instance({None: {"s": {None: (4, 5, 6)}}})
    assert [first.s.number(), second.s.number()] == [T(1, 2, 3), T(4, 5, 6)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("param s := 1 2 3;", r"'s'.*\(1,2,3\)"),
        ("param s := (3,2,1);", "'s'.*rising order"),
        ("param p := a 1 2 3;", "'p'.*one value"),
        ("param p := a 1 2 3 b 4 5 6;", "'p'.*one value"),
        ("param p := a 1 2 b 4 5;", "'p'.*one value"),
        ("param p := a cheap;", r"'p\[a\]'.*not a number"),
        ("param q default (3,2,1) := a 1;", "'q'.*rising order"),
    ],
)
def test_bad_data(load, text, message):
    with pytest.raises(pf.FuzzyError, match=message):
        load(text)


def test_csv(load, tmp_path):
    (tmp_path / "one.csv").write_text("I,p\na,1 2 3\nb,4\n")
    assert load("load one.csv : [I] p;").p.number("a") == T(1, 2, 3)
    (tmp_path / "three.csv").write_text("I,low,peak,high\na,1,2,3\nb,4,5,6\n")
    data = pyo.DataPortal(model=load.model)
    data.load(filename="three.csv", param=load.model.free)
    with pytest.warns(pf.FuzzyWarning, match="'free' is crisp"):
        load.model.create_instance(data)


MODEL = """
import pyomo.environ as pyo
import pyomo_fuzzy as pf
model = pyo.AbstractModel()
model.p = pf.FuzzyParam()
model.x = pyo.Var(bounds=lambda m: (m.p, 10))
model.y = pyo.Var()
model.cover = pyo.Constraint(rule=lambda m: m.y >= m.p)
model.cost = pyo.Objective(rule=lambda m: m.p * m.x + m.y)
model.fix = pyo.BuildAction(rule=lambda m: m.x.fix(m.p))
"""


@pytest.mark.parametrize(("solver", "form"), [("glpk", "yaml"), ("cbc", "json"), ("highs", "yaml")])
def test_pyomo_solve_saves_plain_numbers(tmp_path, solver, form):
    if solver != "highs" and not shutil.which({"glpk": "glpsol"}.get(solver, solver)):
        pytest.skip(f"{solver} is not installed")
    read = json.loads if form == "json" else pytest.importorskip("yaml").safe_load
    (tmp_path / "model.py").write_text(MODEL)
    (tmp_path / "data.dat").write_text("param p := (1,2,4);")
    command = [sys.executable, "-c", "from pyomo.scripting.pyomo_main import main; main()", "solve"]
    options = ["model.py", "data.dat", f"--solver={solver}", f"--results-format={form}", "--save-results=out"]
    subprocess.run([*command, *options], cwd=tmp_path, check=True, capture_output=True)
    saved = read((tmp_path / "out").read_text())
    assert saved["Problem"][0]["Upper bound"] == close(6)
    if solver != "highs":
        assert saved["Solution"][1]["Objective"]["cost"]["Value"] == close(6)
