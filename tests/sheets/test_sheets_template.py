"""A template reads back, untouched or filled in."""

import csv

import pyomo.environ as pyo
import pytest

from pyomo_fuzzy import FuzzyError
from pyomo_fuzzy._sheets.estimates import Estimates
from pyomo_fuzzy._sheets.template import params_of, write_template

ODD = ["=1+1", "'=1+1", "-x", "@a", "a", "A", " a", "", "x,y", "x;y", 'q"', "x[red]", "a\nb", "#N/A", "é東", "low"]
ODD += ["1", 1, -2, 0.1 + 0.2, "007", 10**20, "(a"]


def model():
    m = pyo.ConcreteModel()
    m.odd = pyo.Param(ODD, initialize={index: k + 0.125 for k, index in enumerate(ODD)})
    m.pairs = pyo.Set(initialize=[("a", 1), ("=b", 2), ("x,y", 2)])
    m.wide = pyo.Param(m.pairs, ["high", "b)"], default=7, mutable=True)
    m.ragged = pyo.Param(pyo.Set(initialize=[1, (1, 2)], dimen=None), initialize=3)
    m.free = pyo.Param(pyo.Any, initialize={"k": 4})
    m.ruled = pyo.Param([1, 2], default=lambda m, i: 10 * i)
    m.add_component("=evil", pyo.Param(initialize=5))
    m.add_component("x[1]", pyo.Param(initialize=6))
    m.b = pyo.Block(["n.1", "e]"], rule=lambda b, _: b.add_component("p", pyo.Param([1], initialize=8)))
    m.word = pyo.Param(initialize="text", within=pyo.Any)
    m.unset = pyo.Param([1], mutable=True)
    return m


def fill(path):
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.reader(file))
        assert not any(cell.startswith(("=", "@", "-x")) for row in rows for cell in row)
        for row in rows[1:]:
            row[-3], row[-1] = float(row[-2]) - 1, float(row[-2]) + 1
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        book = pytest.importorskip("openpyxl").load_workbook(path)
        for row in book.active.iter_rows(min_row=2):
            assert all(cell.data_type in "sn" for cell in row)
            row[-3].value, row[-1].value = row[-2].value - 1, row[-2].value + 1
        book.save(path)


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_round_trip(name, tmp_path):
    if name.endswith("xlsx"):
        pytest.importorskip("openpyxl")
    m, path = model(), tmp_path / name
    write_template(params_of(m), path)
    write_template(params_of(m), path)
    assert Estimates(path).for_model(m) == []
    assert list(m.wide.sparse_keys()) == []
    fill(path)
    found = {param.name: points for param, points in Estimates(path).for_model(m)}
    assert found == {
        param.name: {i: (pyo.value(param[i]) - 1, pyo.value(param[i]), pyo.value(param[i]) + 1) for i in param}
        for param in m.component_objects(pyo.Param)
        if param.name not in ("word", "unset")
    }
    with pytest.raises(FuzzyError, match="holds estimates"):
        write_template(params_of(m), path)


def test_refusals_leave_no_file(tmp_path):
    for m, name, message in (
        (model(), "t.txt", "ends with"),
        (model(), "none/t.csv", "Cannot write"),
        (pyo.ConcreteModel(), "t.csv", "no Param"),
    ):
        with pytest.raises(FuzzyError, match=message):
            write_template(params_of(m), tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_params_of_no_model_go_by_the_names_given(tmp_path):
    param, path = pyo.Param(["a", "b"], initialize=5), tmp_path / "t.csv"
    param.construct()
    write_template({"orders": param, "other": model().free}, path)
    fill(path)
    [(found, points)] = Estimates(path).for_params({"orders": param}, others=True)
    assert found is param and points == {"a": (4, 5, 6), "b": (4, 5, 6)}
    with pytest.raises(FuzzyError, match="no Param 'other'"):
        Estimates(path).for_params({"orders": param})
    with pytest.raises(FuzzyError, match="'other' has no index 'k'"):
        Estimates(path).for_params({"other": param}, others=True)
