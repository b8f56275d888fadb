"""An end does not depend on how a model is written."""

import pyomo.environ as pyo
import pytest
from random_models import changes, draw, rewritten
from support import build, close, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._reader.analysis import Analysis


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
def test_no_end_of_a_rewritten_model_changes_and_nearly_all_stay_exact():
    faults, exact = [], []
    for seed in range(5000, 5100):
        original = draw(seed)
        other, factor = rewritten(original, seed)
        cut, new = (pf.solve(build(each), 0, time_limit=5).cut(0) for each in (original, other))
        faults += [f"seed {seed}, {change}" for change in changes(cut, new, factor)]
        exact += [new.lower.exact, new.upper.exact]
    assert faults == []
    assert sum(exact) >= 0.97 * len(exact)


def plant(unit, origin, factor):
    """Make up to 90 at the price, and buy the rest at 9. The variable `made` counts from `origin`, in `unit`s."""
    m = pyo.ConcreteModel()
    m.price, m.demand = pf.FuzzyParam(initialize=(3, 4, 6)), pf.FuzzyParam(initialize=(80, 100, 110))
    m.made, m.bought = pyo.Var(bounds=(origin, origin + 90 / unit)), pyo.Var(bounds=(0, None))
    make = unit * (m.made - origin)
    m.meet = pyo.Constraint(expr=1e-5 * (make + m.bought) >= 1e-5 * m.demand)
    m.cost = pyo.Objective(expr=factor * (m.price * make + 9 * m.bought))
    return m


@pytest.mark.parametrize(("unit", "origin", "factor"), [(1e4, 7, 1e-8), (1e-4, -1e8, 1e-3), (1, 1e5, 1e6)])
def test_every_entry_point_answers_in_the_users_units(unit, origin, factor):
    m = plant(unit, origin, factor)

    def made(solution):
        return unit * (solution["made"] - origin)

    cut = pf.solve(m, 0).cut(0)
    assert [cut.lower.value / factor, cut.upper.bound / factor] == [close(240), close(720)]
    assert [made(cut.lower.solution), cut.upper.solution["bought"]] == [close(80), close(20)]
    assert [(each.name, each.narrowing / factor) for each in pf.sensitivity(m).entries] == [
        ("price", close(260)),
        ("demand", close(210)),
    ]
    plan = pf.decide(m, "necessity", level=0.5, objective="pessimistic")
    assert [plan.objective / factor, made(plan.solution)] == [close(5 * 90 + 9 * 15), close(90)]
    judged = pf.evaluate(m, plan)
    assert [judged.necessity, judged.objective.cut(0)[1] / factor] == [close(0.5), close(6 * 90 + 9 * 15)]
    goal = pf.decide(m, "zimmermann", goal=340 * factor, tolerance=85 * factor)
    assert goal.level == close(0.5)  # at the expected price of 4.25: 4.25 * (80 + 20 * level) = 340 + 85 * (1 - level)

    crisp = pyo.TransformationFactory("fuzzy.necessity").create_using(m, level=0.5)
    crisp.made.value, crisp.bought.value = origin + 90 / unit, 15
    assert crisp.meet.slack() == pytest.approx(0, abs=1e-9)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize("wide", [1e3, 1e6, 1e9])
def test_a_wide_limit_that_never_binds_changes_nothing(wide):
    limits = {name: [-wide, wide, "real"] for name in "xy"}
    model = spec(
        "x**2 + y**2 + c*x + n", ["x + y + n == d"], {"c": [-2, 2], "d": [0.2, 0.6]}, n=[0, 1, "int"], **limits
    )
    # With n = 0 the optimum is d**2 / 2 + c * d / 2 - c**2 / 8, and with n = 1 the same in d - 1, plus 1.
    cut = pf.solve(build(model), 0).cut(0)
    assert (cut.lower.value, cut.upper.value, cut.upper.exact) == (close(-0.92), close(0.36), True)
    assert cut.lower.bound <= -0.92 + 1e-6


def test_a_local_solver_starts_from_the_users_point():
    pytest.importorskip("cyipopt")
    for start, found in ((1e4 - 0.9e-3, -1), (1e4 + 0.9e-3, 1)):
        m = build(spec("c - (1000*(x - 1e4))**2", [], {"c": [0, 1]}, x=[1e4 - 1e-3, 1e4 + 1e-3, "real"]))
        m.x.value = start
        with pytest.warns(pf.UnprovenWarning):
            end = pf.solve(m, 0, solver="cyipopt").cut(0).lower
        assert 1000 * (end.solution["x"] - 1e4) == close(found, 1e-3)


def test_fuzzy_slopes_that_cancel_at_both_corners_do_not_shrink_a_unit():
    box, numbers = [0, 3, "real"], {"p": [-2, -1, 0], "q": [-3, -2, -1]}
    m = build(spec("(2*x + y + z - p)**2 + (2*x - y - z - q)**2", [], numbers, x=box, y=box, z=box))
    assert Analysis(m).units.unit.min() > 1e-3
