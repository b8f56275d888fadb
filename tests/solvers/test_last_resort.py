"""The quick way for tiny QPs, and the last solver for hard ones, must not let a wrong end through."""

import itertools
import math

import numpy as np
import pytest
from random_models import draw
from support import build, close, crisp_optimum

import pyomo_fuzzy as pf
from pyomo_fuzzy._solvers.base import Answer
from pyomo_fuzzy._solvers.highs import Highs
from pyomo_fuzzy._solvers.piqp import Piqp
from pyomo_fuzzy._solvers.scip import Scip


def model(objective, rows, params):
    variables = {"x": [0, None, "real"], "y": [0, None, "real"]}
    return build({"sense": "min", "objective": objective, "constraints": rows, "params": params, "vars": variables})


def test_a_grid_of_tiny_qps_of_which_some_are_flat_and_some_infeasible():
    m = model("q*x**2 + y**2/w", ["x == y", "x >= need", "y <= 5"], {"q": [0, 2, 3], "w": [1, 2, 4], "need": [1, 2, 7]})
    for cut in pf.solve(m, [0, 0.5, 1], [0, 0.25, 0.5, 1]):
        a, r = cut.alpha, cut.r
        worst = (3 - a + 1 / (1 + a)) * (7 - 5 * r) ** 2 if r >= 0.4 else math.inf
        assert (cut.lower.value, cut.upper.value) == (close((2 * a + 1 / (4 - 2 * a)) * (1 + r) ** 2), close(worst))


@pytest.mark.parametrize(("breach", "status"), [(0, "optimal"), (1e-8, "unproven")])
@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
def test_a_last_resort_that_leans_on_its_tolerance_proves_nothing(monkeypatch, breach, status):
    for backend in (Piqp, Highs):
        monkeypatch.setattr(backend, "solve", lambda *_, **__: Answer("failed"))
    plan = np.array([1 - breach, 1])
    monkeypatch.setattr(Scip, "solve", lambda *_: Answer("optimal", plan, bound=plan @ plan))
    end = pf.solve(model("x**2 + y**2", ["x + y >= b"], {"b": [2, 3]}), 0).cut(0).lower
    assert (end.value, end.status) == (close(2), status)


def test_a_minlp_whose_optimum_scip_cuts_off_by_default():
    """Crisp solves at the corners of the cut give plans that the optimistic decision must at least match."""
    spec = draw(94, nonlinear=True)
    found = pf.decide(build(spec), "possibility", level=0, objective="optimistic")
    corners = itertools.product(*((points[0], points[-1]) for points in spec["params"].values()))
    assert (
        found.objective <= min(crisp_optimum(spec, dict(zip(spec["params"], p, strict=True))) for p in corners) + 1e-4
    )
    assert found.objective == close(-12.5724, 1e-4)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
def test_a_model_on_which_scips_symmetry_detection_crashes():
    spec = {
        "sense": "max",
        "objective": "1.5*x - 2*y + p1**2*z",
        "constraints": ["x + p1**2*y + 1/p2*z == p0*p1", "between(p0 - 3, p1*x + p1**2*y + p1*z, 1)"],
        "params": {"p0": [1.547, 1.687, 1.939], "p1": [-1.403, -1.3, -0.37], "p2": [2.684, 3.315]},
        "vars": {"x": [0, 5, "real"], "y": [0, 5, "real"], "z": [0, "p2", "real"]},
    }
    result = pf.solve(build(spec), [0, 0.6], [0, 0.7], infeasible="skip", time_limit=20)
    assert {cut.best.status for cut in result} == {"infeasible"}  # the first row's sides have opposite signs


@pytest.mark.parametrize(
    ("row", "least", "truth", "solver"),
    [
        ("t == q*x**2 - 4*x", None, (-3, 0), "piqp"),
        ("2*t >= 2*q*x**2 - 8*x", None, (-3, 0), "piqp"),
        ("t == q*x**2 - 4*x", -2, (-1, 0), "scip"),  # the bound binds at the lower end
        ("t <= q*x**2 - 4*x", -9, (-8, -8), "scip"),
    ],
)
def test_an_objective_that_a_quadratic_row_defines(row, least, truth, solver):
    variables = {"x": [0, 5, "real"], "t": [least, None, "real"]}
    spec = {"sense": "min", "objective": "t + 1", "constraints": [row], "params": {"q": [1, 2, 4]}, "vars": variables}
    cut = pf.solve(build(spec), 0).cut(0)
    assert (cut.lower.value, cut.upper.value, cut.lower.solver) == (*map(close, truth), solver)
    assert (cut.lower.solution["t"], cut.lower.exact, cut.upper.exact) == (close(truth[0] - 1), True, True)


def test_a_reduced_cost_that_the_simplex_could_have_told_from_zero_is_charged_in_full(monkeypatch):
    """The first answer stops at the origin, and passes up 5e-8 a unit for a billion units."""
    solve = Highs.solve
    stop = Answer("optimal", np.zeros(2), np.array([1.0, 1.0]))
    monkeypatch.setattr(
        Highs, "solve", lambda self, *rest, **more: solve(self, *rest, **more) if rest[3:] != (False,) else stop
    )
    m = model("c + x - 1.00000005*y", ["y <= x"], {"c": [0, 1]})
    m.y.setub(1e9)
    assert pf.solve(m, 0).cut(0).lower.value == close(-50, 1e-4)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
def test_a_global_solver_that_stops_far_out_on_a_hyperbola_proves_nothing(monkeypatch):
    monkeypatch.setattr(Scip, "solve", lambda *_: Answer("optimal", np.array([1e8, 1e-8]), bound=-1e8))
    m = model("c - x", ["x*y == 1"], {"c": [0, 1]})
    assert pf.solve(m, 0).cut(0).lower.bound == -math.inf
