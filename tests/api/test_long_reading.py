"""A time limit ends the reading of a model too, and a long reading shows progress."""

import math

import pyomo.environ as pyo
import pytest

import pyomo_fuzzy as pf
from pyomo_fuzzy._api import reading
from pyomo_fuzzy._common import progress


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam(initialize=(1, 2, 3)), pyo.Var(range(3000), bounds=(0, None))
    m.gain = pyo.Objective(expr=sum(m.x.values()), sense=pyo.maximize)
    m.rows = pyo.Constraint(range(3000), rule=lambda m, k: m.x[k] <= m.p)
    return m


def test_the_rest_of_the_model_is_not_read_once_time_is_up(m, monkeypatch):
    monkeypatch.setattr(reading, "_LEAST_READING", 0.0)
    m.last = pyo.Constraint(expr=m.x[0] * math.nan <= 1)
    with pytest.warns(pf.UnprovenWarning, match="while the model was read"):
        result = pf.solve(m, [0, 1], time_limit=0)
    assert (result.objective, result.sense, len(result), result.exact) == ("gain", "maximize", 2, False)
    assert (result.cut(0).lower.bound, result.cut(0).upper.bound) == (-math.inf, math.inf)
    assert pf.Result.from_json(result.to_json()).curve_error == math.inf
    with pytest.raises(pf.FuzzyError, match="last"):
        pf.solve(m, [0, 1])


def test_every_other_question_stops_reading_too(m, monkeypatch):
    monkeypatch.setattr(reading, "_LEAST_READING", 0.0)
    m.last = pyo.Constraint(expr=m.x[0] * math.nan <= 1)
    with pytest.warns(pf.UnprovenWarning, match="while the model was read") as heard:
        plan = pf.decide(m, "necessity", level=0.5, time_limit=0)
        prices = pf.price_of_safety(m, [0, 1], time_limit=0)
        found = pf.ranges(m, [m.x[0]], [0, 1], time_limit=0)
    assert len(heard) == 3
    assert (plan.status, plan.level, plan.bound, dict(plan.solution)) == ("unproven", 0.5, math.inf, {})
    assert [(each.level, each.exact) for each in prices.decisions] == [(0, False), (1, False)]
    assert (found["x[0]"].cut(1).upper.bound, found.firm, found.exact) == (math.inf, (), False)
    assert "while the model was read" in found.notes[0]
    for question in (pf.sensitivity, pf.feasibility_level):
        with pytest.raises(pf.FuzzyError, match=r"was read\. Give a longer time_limit"):
            question(m, time_limit=0)


def test_reading_shows_progress(m, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_is_watched", lambda: True)
    monkeypatch.setattr(progress, "_DELAY", 0)
    pf.solve(m, 1)
    assert "terms read" in capsys.readouterr().err
