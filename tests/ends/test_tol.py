"""solve(tol=...) against curves that are known in closed form."""

import math

import numpy as np
import pytest
from support import build

import pyomo_fuzzy as pf

# (objective, constraints, the kind of x, the optimum as a rising function of p, the most levels at tol = 0.01)
CURVES = {
    "straight": ("x", ["x >= p"], "real", lambda p: p, 5),
    "parabola": ("x**2", ["x >= p"], "real", lambda p: p * p, 33),
    "kink": ("x", ["x >= p", "x >= 9*p - 58.4"], "real", lambda p: max(p, 9 * p - 58.4), 16),
    "kink near the edge": ("x", ["x >= p", "x >= 30*p - 287"], "real", lambda p: max(p, 30 * p - 287), 16),
    "steep": ("x", ["(10.2 - p)*x >= 1"], "real", lambda p: 1 / (10.2 - p), 45),
    "stairs": ("x", ["3.1*x >= p"], "int", lambda p: math.ceil(p / 3.1), 45),
    "even stairs": ("x", ["1.5*x >= p + 0.5"], "int", lambda p: math.ceil((p + 0.5) / 1.5), 60),
    "short": ("x", ["x >= p", "x <= 8.3"], "real", lambda p: p if p <= 8.3 else math.inf, 12),
}


@pytest.mark.parametrize("name", CURVES)
def test_the_curve_is_within_the_tolerance_in_few_solves(name):
    objective, rows, kind, optimum, most = CURVES[name]
    model = {"sense": "min", "objective": objective, "constraints": rows, "params": {"p": [1, 4, 10]}}
    result = pf.solve(build(model | {"vars": {"x": [0, None, kind]}}), tol=0.01)
    assert len(result) <= most
    curve = result.fuzzy_value()
    for level in np.linspace(0.01, 0.99, 400):
        low, high = curve.cut(level)
        assert optimum(1 + 3 * (level - 0.01)) - 1e-6 <= low <= optimum(1 + 3 * (level + 0.01)) + 1e-6
        assert optimum(10 - 6 * (level + 0.01)) - 1e-6 <= high <= optimum(10 - 6 * (level - 0.01)) + 1e-6


@pytest.mark.parametrize("options", [{"tol": 0}, {"tol": "1%"}, {"tol": 0.1, "alpha": 0.5}, {"tol": math.nan}])
def test_bad_input(options):
    with pytest.raises(pf.FuzzyError, match="tol"):
        pf.solve(None, **options)
