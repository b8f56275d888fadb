"""Estimates from pandas and NumPy."""

from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest

from pyomo_fuzzy import FuzzyError
from pyomo_fuzzy._sheets.estimates import Estimates, is_table

pd = pytest.importorskip("pandas")
POINTS = {"low": [1, 4], "peak": [2, 5], "high": [3, 6]}


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.p = pyo.Param([2, 1], default=0)
    m.q = pyo.Param(["a", "b"], [1, 2, 3], default=0)
    m.s = pyo.Param(initialize=2)
    return m


def test_what_is_a_table():
    assert all(map(is_table, ["a.csv", "1 2.XLSX", Path("a"), np.ones((2, 3)), pd.DataFrame(), pd.Series([1])]))
    assert not any(map(is_table, ["1 2 3", "(1.5, 2, 3.e5)", "5%", np.ones(3), (1, 2), {}, 1.5, None]))


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(POINTS, index=[2, 1]),
        pd.DataFrame({"t": [2.0, 1.0], **POINTS}),
        pd.DataFrame({**POINTS, "t": [2, 1]}),
        pd.DataFrame({"t": [2, 1], **POINTS}, index=[1, 2]),
        pd.DataFrame({"t": [2, 1], **POINTS}).set_index("t", drop=False).convert_dtypes(),
        pd.DataFrame({"parameter": "p", "index": [2, 1], **POINTS, "notes": [None, "x"]}).astype(object),
        pd.DataFrame([[1, 2, 3], [4, 5, 6]], index=["2", "1"]),
        pd.Series({2: (1, 2, 3), 1: "4 5 6"}),
        np.array([[1, 2, 3], [4, 5, 6]]),
    ],
)
def test_forms_of_one_table(table, m):
    assert Estimates(table).for_param(m.p) == {2: (1, 2, 3), 1: (4, 5, 6)}


def test_two_indices(m, tmp_path):
    pytest.importorskip("openpyxl")
    frame = pd.DataFrame(POINTS, index=pd.MultiIndex.from_tuples([("a", 1), ("a", 3)]))
    frame.to_csv(tmp_path / "e.csv")
    frame.to_excel(tmp_path / "e.xlsx")
    for table in (frame, frame.set_axis(frame.index.to_flat_index()), tmp_path / "e.csv", tmp_path / "e.xlsx"):
        assert Estimates(table).for_param(m.q) == {("a", 1): (1, 2, 3), ("a", 3): (4, 5, 6)}


def test_a_scalar(m):
    for table in (pd.Series({"low": 1, "high": 3}), pd.DataFrame({"low": [1], "high": [3]}), np.array([[1, 3]])):
        assert Estimates(table).for_param(m.s) == {None: (1, 3)}


def test_an_array_follows_the_index_set(m):
    array = np.arange(12).reshape(2, 3, 2)
    for table in (array, array.reshape(6, 2)):
        assert Estimates(table).for_param(m.q)["b", 1] == (6, 7)
    with pytest.raises(FuzzyError, match="3 x 2 fuzzy numbers"):
        Estimates(array.reshape(3, 2, 2)).for_param(m.q)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame(POINTS), "row 1: 'p' has no index '0'"),
        (pd.DataFrame(POINTS, index=[1, 1]), "row 2: .*repeated"),
        (pd.DataFrame({**POINTS, "high": [3, np.nan]}, index=[1, 2]), "row 2: 'high' is empty"),
        (pd.DataFrame({"x": [1]}), "no header"),
        (pd.Series([1.0, 2.0]), "not 2, 3 or 4 points"),
        (np.array([[1, 2, np.nan], [1, 2, 3]]), "row 1: 'point 3' is empty"),
        (np.array([[1, 2], [1, np.inf]]), "row 2: .*not finite"),
        (np.ones((2, 5)), "last axis"),
    ],
)
def test_refusals(table, message, m):
    with pytest.raises(FuzzyError, match=message):
        Estimates(table).for_param(m.p)
