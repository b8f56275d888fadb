"""Models that are not monotone, against brute force and closed forms."""

import itertools
import math
import runpy
import warnings
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from random_models import draw, faults
from scipy.optimize import linprog
from support import build, case, close, crisp_optimum, spec

import pyomo_fuzzy as pf

inventory = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "inventory.py"))["inventory"]


def ends(model, level=0, **options):
    cut = pf.solve(model, level, **options).cut(level)
    assert (cut.lower.exact, cut.upper.exact) == (True, True)
    return cut.lower.value, cut.upper.value


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize(
    ("seed", "nonlinear", "infeasible"),
    [(seed, False, "count") for seed in range(1000, 1030)]
    + [(seed, True, "count") for seed in range(1100, 1108)]
    + [(seed, False, "skip") for seed in range(1200, 1208)]
    + [(28, True, "count"), (33, False, "skip"), (127, False, "count")],  # ends at the edge of feasibility
)
def test_no_scenario_of_a_random_model_passes_a_bound(seed, nonlinear, infeasible):
    model = build(drawn := draw(seed, nonlinear))
    cut = pf.solve(model, 0, time_limit=2, infeasible=infeasible).cut(0)
    assert not math.isnan(cut.best.value)
    assert list(faults(drawn, model, cut, samples=5, skip=infeasible == "skip")) == []


def inventory_cost(model, demand, opening):
    """The inventory model as a plain LP. The columns are make, buy and stock."""
    size = len(demand)
    balance = np.hstack((np.eye(size), np.eye(size), np.eye(size, k=-1) - np.eye(size)))
    cost = [*(10 + t % 3 for t in model.periods), *[25] * size, *[1.5] * size]
    bounds = [var.bounds for group in (model.make, model.buy, model.stock) for var in group.values()]
    found = linprog(cost, A_eq=balance, b_eq=np.array(demand) - np.eye(1, size)[0] * opening, bounds=bounds)
    return found.fun if found.status == 0 else math.inf


@pytest.mark.parametrize(("opening", "buying", "capacity"), [(700, None, 105), (700, 0, 140), (500, 0, 20)])
def test_many_fuzzy_equalities_against_every_corner(opening, buying, capacity):
    """The multipliers are bounded if one can buy, and unbounded if not; the last model can run short."""
    model = inventory(8, opening)
    model.buy.setub(buying)
    model.make.setub(capacity)
    cuts = [model.demand.number(t).cut(0) for t in model.periods]
    worst = max(inventory_cost(model, corner, opening) for corner in itertools.product(*cuts))
    cut = pf.solve(model, 0).cut(0)
    assert (cut.worst.value, cut.worst.exact, cut.best.exact) == (close(worst), True, True)
    assert inventory_cost(model, list(cut.best.scenario.values()), opening) == close(cut.best.value)


def test_many_fuzzy_equalities_in_a_qp():
    """Independent sites, each with the cost 3 * excess + 5 * shortage + shortage**2."""
    m, sites = pyo.ConcreteModel(), range(13)
    m.d = pf.FuzzyParam(sites, initialize=lambda _, k: (-k / 3 - 0.1, 0, 1))
    m.over, m.short = pyo.Var(sites, bounds=(0, 9)), pyo.Var(sites, bounds=(0, 9))
    m.meet = pyo.Constraint(sites, rule=lambda m, k: m.short[k] - m.over[k] == m.d[k])
    m.cost = pyo.Objective(expr=sum(3 * m.over[k] + 5 * m.short[k] + m.short[k] ** 2 for k in sites))
    assert ends(m) == (close(0), close(sum(max(k + 0.3, 6) for k in sites)))


def test_an_integer_model_with_a_free_cost_is_worst_inside_the_cut():
    # min(-2c, 3c + 1) peaks at c = -1/5.
    model = spec("c*(5*n - 2) + n", [], {"c": [-1, 0, 1]}, n=[0, 1, "int"])
    assert ends(build(model)) == (close(-2), close(0.4))


def test_a_smooth_worst_case_inside_the_cut():
    # The optimum is p * (3 - p).
    model = spec("p*x", ["x >= 3 - p"], {"p": [0.5, 1, 2.9]}, x=[0, None, "real"])
    assert ends(build(model)) == (close(0.29), close(2.25))


def test_an_entry_inside_a_nonlinear_term():
    # x = 1 is the only plan, and exp(p) - 2p is least at p = log 2.
    model = spec("exp(p*x) - 2*p*x", ["x**2 == 1"], {"p": [-1, 0, 1]}, x=[0, 2, "real"])
    assert ends(build(model)) == (close(2 - 2 * math.log(2)), close(math.exp(-1) + 2))


FREE, SIGNED = [None, None, "real"], [0, None, "real"]
HABITS = {
    "defined": case("defined_cost"),
    "slacks": case("interval_lp_slacks"),
    "chain": spec(
        "profit",
        ["profit == income - outlay", "income == p*x", "outlay == c*x + 0.1*x**2", "x <= 8"],
        {"p": [4, 5, 6], "c": [1, 2, 3]},
        "max",
        **{"profit": FREE, "income": SIGNED, "outlay": FREE, "x": SIGNED},
    ),
    "demand": spec("2*x + 3*y", ["x + y == d", "x <= 4"], {"d": [3, 5, 7]}, x=SIGNED, y=SIGNED),
    "stated sign": spec("t", ["t == c*x", "t >= 0", "x >= 2"], {"c": [1, 2, 3]}, t=FREE, x=FREE),
    "multiplier": spec(
        "2*x + y",
        ["x - w == d", "w - y + z == 1", "y == 3*z"],
        {"d": [1, 2, 3]},
        x=FREE,
        y=FREE,
        z=FREE,
        w=[0, 0, "real"],
    ),
    "ray": spec("x - 3*w + 4*y", ["x - w == d", "w == y"], {"d": [-1, 2, 3]}, x=[None, 9, "real"], w=SIGNED, y=SIGNED),
    "disposal": spec("3*x + w - y", ["x - w == d", "w == y"], {"d": [-1, 2, 3]}, x=SIGNED, w=SIGNED, y=SIGNED),
}


@pytest.mark.parametrize("name", HABITS)
def test_common_habits_need_no_search(name):
    model, params = build(HABITS[name]), HABITS[name]["params"]
    assert "The model is monotone" in pf.explain(model)
    corners = itertools.product(*((points[0], points[-1]) for points in params.values()))
    values = [crisp_optimum(HABITS[name], dict(zip(params, corner, strict=True))) for corner in corners]
    assert ends(model) == (close(min(values)), close(max(values)))


def test_stock_that_starts_empty_needs_no_search():
    assert "The model is monotone" in pf.explain(inventory(40, opening=0))
    assert "needs a search over the entries 'demand[1]'" in pf.explain(inventory(40))


def test_a_slack_that_can_run_out_is_no_habit():
    model = spec("-x", ["x + s == b"], {"b": [3, 5, 9]}, x=[0, 6, "real"], s=[0, 2, "real"])
    assert ends(build(model)) == (close(-6), math.inf)


@pytest.mark.parametrize("name", ["balance", "free_cost", "shared_interior", "lot_size"])
def test_the_transformations_reach_the_ends(name):
    alpha, r, *truth = case(name)["cuts"][0]
    for side, value in zip(("lower", "upper"), truth, strict=True):
        crisp = pyo.TransformationFactory(f"fuzzy.{side}").create_using(build(case(name)), alpha=alpha, r=r)
        pyo.SolverFactory("highs").solve(crisp)
        assert pyo.value(crisp.objective) == close(value)


JUMP = spec("n - p", ["n >= p"], {"p": [0.5, 1, 1.2]}, n=[0, 3, "int"])  # nears 1 as p falls to 1, where it is 0


def test_an_end_that_is_approached_but_not_reached_is_unproven():
    with pytest.warns(pf.UnprovenWarning, match="1 of 2 ends"):
        result = pf.solve(build(JUMP), 0, time_limit=20)
    end = result.cut(0).worst
    assert (end.status, end.value, end.bound) == ("unproven", close(1, 1e-3), close(1, 1e-3))
    assert end.value < 1 <= end.bound + 1e-6
    assert crisp_optimum(JUMP, end.scenario) == close(end.value)
    assert "? upper end at alpha = 0, r = 0: unproven, bound" in str(result)
    with pytest.warns(pf.UnprovenWarning, match="upper end at alpha = 0, r = 0 is not proven"):
        pyo.TransformationFactory("fuzzy.upper").create_using(build(JUMP))


def test_a_short_limit_still_gives_every_end_a_scenario_and_nested_cuts():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pf.UnprovenWarning)
        result = pf.solve(inventory(300, 12000), [0, 0.3, 0.6], time_limit=4)
    assert all(math.isfinite(end.value) and len(end.scenario) == 300 for cut in result for end in (cut.best, cut.worst))
    for outer, inner in itertools.pairwise(result):
        assert inner.worst.value <= outer.worst.value <= outer.worst.bound
        assert inner.worst.bound <= outer.worst.bound


def test_a_local_solver_proves_only_convex_models():
    pytest.importorskip("cyipopt")
    for name in ("fuzzy_rate", "order_quantity", "balance"):
        assert ends(build(case(name)), solver="cyipopt") == tuple(map(close, case(name)["cuts"][0][2:]))
    wavy = spec("c*x - x**2", [], {"c": [-1, 0, 1]}, x=[-1, 2, "real"])
    with pytest.warns(pf.UnprovenWarning, match="2 of 2 ends .* cannot prove"):
        pf.solve(build(wavy), 0, solver="cyipopt")


def test_many_free_costs_are_worst_at_their_least_size():
    m, many = pyo.ConcreteModel(), range(700)
    m.c = pf.FuzzyParam(many, initialize=lambda _, k: (k / 100 - 4, k / 100 - 3, k / 100 - 1))
    m.x = pyo.Var(many)
    m.cost = pyo.Objective(expr=sum(m.c[k] * m.x[k] + m.x[k] ** 2 for k in many))
    crisp = pyo.TransformationFactory("fuzzy.upper").create_using(m)
    least = [max(k / 100 - 4, 1 - k / 100, 0) for k in many]
    assert [abs(c.value) for c in crisp.c.values()] == pytest.approx(least, abs=1e-3)
