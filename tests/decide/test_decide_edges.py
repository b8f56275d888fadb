"""Decisions and evaluations with entries inside nonlinear terms."""

import pytest
from support import build, close

import pyomo_fuzzy as pf


def model(objective, constraints, params, high):
    variables = {name: [0, high, "real"] for name in "xy"}
    return build(
        {"sense": "max", "objective": objective, "constraints": constraints, "params": params, "vars": variables}
    )


def test_necessity_finds_a_limit_that_only_an_inner_scenario_sets():
    m = model("x - y", ["(1 - (p - 1)**2)*x <= 1"], {"p": [-0.5, 1, 2.5]}, None)
    decision = pf.decide(m, "necessity", level=1)
    assert decision.exact and decision.objective == close(1)


def test_a_plan_at_an_artificial_bound_is_not_called_optimal():
    m = model("x + y", ["(1 - (p - 1)**2)*x <= 1"], {"p": [-0.5, 1, 2.5]}, None)
    with pytest.warns(pf.UnprovenWarning, match="no limit"):
        assert not pf.decide(m, "necessity", level=1).exact


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_a_necessity_plan_holds_whatever_the_unit_of_the_row(scale):
    m = model("x + y", [f"{scale}*(p*x + (1 - p**2)*y) <= {scale}"], {"p": [0, 0.5, 1]}, 5)
    decision = pf.decide(m, "necessity", level=1)
    assert decision.objective == close((1 + 5**0.5) / 2) and decision.evaluation.necessity == 1


def test_rows_of_very_different_sizes_are_judged_alike():
    rows = ["1e9*(p**3 - 3*p)*x <= 1.9e9", "1e-4*(q**3 - 3*q)*x <= 1.9e-4"]
    evaluation = pf.evaluate(model("x + y", rows, {name: [-1.5, 0, 1.9] for name in "pq"}, 5), {"x": 1, "y": 0})
    assert evaluation.exact
    assert [check.necessity for check in evaluation.constraints] == [close(0.540934, 2e-6)] * 2


def test_a_tiny_row_that_vanishes_at_the_peaks_can_still_be_broken():
    m = model("x + y", ["p*x <= 0"], {"p": [-1e-7, 0, 1e-7]}, 5)
    assert pf.evaluate(m, {"x": 1, "y": 0}).necessity == close(0, 1e-5)
