"""The possibility and the necessity of meeting a target, against closed forms."""

import numpy as np
import pyomo.environ as pyo
import pytest
from results_by_hand import INF, result, triangle, unproven

import pyomo_fuzzy as pf


def both(made, target):
    return pytest.approx((made.possibility(target), made.necessity(target)), abs=1e-4)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_product_of_two_triangles(sign):
    """The ends are 10 (1 + t)^2 and 20 (2 - t)(3 - t) at level t."""
    m = pyo.ConcreteModel()
    m.price, m.need = pf.FuzzyParam(initialize=(1, 2, 4)), pf.FuzzyParam(initialize=(10, 20, 30))
    m.x = pyo.Var(bounds=(m.need, 100))
    m.cost = pyo.Objective(expr=sign * m.price * m.x, sense=sign)
    solved = pf.solve(m, np.linspace(0, 1, 51))
    for cost in np.linspace(0, 130, 40):
        possible = np.clip(np.sqrt(cost / 10) - 1, 0, 1)
        necessary = np.clip(1 - (5 - np.sqrt(1 + cost / 5)) / 2, 0, 1)
        assert both(solved, sign * cost) == (possible, necessary)


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(0, 5, 5), (1, 5, 5)], {4.999: (0, 0), 5: (1, 1), 6: (1, 1)}),
        ([(0, 5 + 1e-11, 5 + 2e-11), (1, 5 + 1e-11, 5 + 1e-11)], {5: (1, 1)}),
        ([(0, 2, 8), (1, 2, 8)], {1.999: (0, 0), 2: (1, 0), 7.999: (1, 0), 8: (1, 1)}),
        ([(0, 0, 12), (0.25, 2, 9), (0.75, 2, 9), (1, 4, 6)], {1: (0.125, 0), 2: (0.75, 0), 6: (1, 0), 9: (1, 0.75)}),
        ([(0, 8, INF), (0.5, 10, 16), (1, 12, 12)], {9: (0.25, 0), 14: (1, 0.25), 16: (1, 0.5), 1e300: (1, 0.5)}),
        ([(0, -INF, 16), (0.5, 10, 14), (1, 12, 12)], {-1e300: (0.5, 0), 11: (0.75, 0)}),
        ([(0, 8, INF), (0.5, INF, INF), (1, INF, INF)], {7: (0, 0), 1e9: (0.5, 0)}),
        ([(0, INF, INF), (1, INF, INF)], {0: (0, 0)}),
        ([(0, -INF, -INF), (1, -INF, -INF)], {0: (1, 1)}),
        ([(0, 1e9 - 100, 1e9 + 100), (1, 1e9, 1e9)], {1e9 - 5: (0.95, 0), 1e9 + 95: (1, 0.95)}),
    ],
    ids=["crisp", "rounded", "interval", "steps", "infeasible", "unbounded", "no core", "never", "always", "narrow"],
)
def test_flat_sides_and_infinite_ends(rows, expected, sense):
    sign = 1 if sense == "minimize" else -1
    made = result([(level, *sorted((sign * low, sign * high))) for level, low, high in rows], sense)
    for target, degrees in expected.items():
        assert both(made, sign * target) == degrees


def test_unproven_ends_warn():
    with pytest.warns(pf.UnprovenWarning):
        assert result([(0, 0, unproven(8, 9)), (1, 4, 4)]).necessity(6) == 0.5


@pytest.mark.parametrize("target", ["5", None, True, INF, float("nan")])
def test_a_target_is_a_finite_number(target):
    with pytest.raises(pf.FuzzyError, match="not a finite number"):
        triangle().possibility(target)
