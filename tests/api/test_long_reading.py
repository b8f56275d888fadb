"""A time limit ends the reading of a model too, and a long reading shows progress."""

import math

import pyomo.environ as pyo
import pytest

import pyomo_fuzzy as pf
from pyomo_fuzzy._api import solve
from pyomo_fuzzy._common import progress


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam(initialize=(1, 2, 3)), pyo.Var(range(3000), bounds=(0, None))
    m.gain = pyo.Objective(expr=sum(m.x.values()), sense=pyo.maximize)
    m.rows = pyo.Constraint(range(3000), rule=lambda m, k: m.x[k] <= m.p)
    return m


def test_the_rest_of_the_model_is_not_read_once_time_is_up(m, monkeypatch):
    monkeypatch.setattr(solve, "_LEAST_READING", 0.0)
    m.last = pyo.Constraint(expr=m.x[0] * math.nan <= 1)
    with pytest.warns(pf.UnprovenWarning, match="while the model was read"):
        result = pf.solve(m, [0, 1], time_limit=0)
    assert (result.objective, result.sense, len(result), result.exact) == ("gain", "maximize", 2, False)
    assert (result.cut(0).lower.bound, result.cut(0).upper.bound) == (-math.inf, math.inf)
    assert pf.Result.from_json(result.to_json()).curve_error == math.inf
    with pytest.raises(pf.FuzzyError, match="last"):
        pf.solve(m, [0, 1])


def test_reading_shows_progress(m, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_is_watched", lambda: True)
    monkeypatch.setattr(progress, "_DELAY", 0)
    pf.solve(m, 1)
    assert "terms read" in capsys.readouterr().err
