"""Faint slopes over long ways, and origins far from the plans: where a solver's tolerances hide a whole answer."""

import math

import pyomo.environ as pyo
import pytest
from support import build, close, spec

import pyomo_fuzzy as pf

SIGNED, FREE, BINARY = [0, None, "real"], [None, None, "real"], [0, 1, "int"]


def real(low, high):
    return [low, high, "real"]


def millions(size):
    """Profit in millions, from sales in single units."""
    rows = [f"x + y <= {100 * size}*z", "x >= 1", "y >= 1"]
    return spec(f"(0.08*x + 0.05*y)/{size} - f*z", rows, {"f": [1, 2, 3]}, "max", x=SIGNED, y=SIGNED, z=BINARY)


def energy(size):
    """Electricity is sold in one unit and made in a far smaller one."""
    rows = [f"sold <= made/{size}", f"made <= {1000 * size}*on", "made >= 1"]
    objective = "price*sold - 30*on - 0*made"
    return spec(objective, rows, {"price": [0.1, 0.12, 0.17]}, "max", sold=SIGNED, made=SIGNED, on=BINARY)


def reward(size):
    return spec(
        f"c*n - x/{size}", ["x >= 1", "y >= 1", f"x + y <= {100 * size}*n"], {"c": [1, 3]}, x=SIGNED, y=SIGNED, n=BINARY
    )


def either_sign(size):
    """An LP, whose best end needs a binary for the sign of s."""
    rows = ["x >= 1", "y >= 1", f"x + y <= {10 * size}"]
    return spec(f"c*s - x/{size}", rows, {"c": [-3, 1]}, x=SIGNED, y=SIGNED, s=real(-1, 1))


def response(size):
    """The optimum spends size * (1 + log(a)), and is worth 2 + log(a)."""
    objective = f"a*exp(1 - x/{size}) + (x + 2*y)/{size}"
    return spec(objective, ["x + y >= 1"], {"a": [1, 3]}, x=SIGNED, y=SIGNED)


@pytest.mark.parametrize("size", [1e6, 1e8, 1e10])
@pytest.mark.parametrize(
    ("model", "lower", "upper"),
    [(millions, 5, 7), (energy, 70, 140), (reward, -99, -97), (either_sign, -13, -10), (response, 2, 2 + math.log(3))],
)
def test_a_faint_slope_is_followed_to_its_end(model, lower, upper, size):
    cut = pf.solve(build(model(size)), 0, time_limit=10).cut(0)
    assert [(end.value, end.exact) for end in (cut.lower, cut.upper)] == [(close(lower), True), (close(upper), True)]


def test_a_decision_follows_a_faint_slope():
    assert pf.decide(build(energy(3.6e6)), "rank").objective == close(97.5)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize("objective", ["a*x**2 - x**3/1e7", "a*(x**2 + y**2) - x**2*y/1e7", "a*x - exp(x/1e6)"])
def test_a_curve_that_turns_down_only_far_out_has_no_finite_bound(objective):
    cut = pf.solve(build(spec(objective, [], {"a": [1, 3]}, x=SIGNED, y=SIGNED)), 0, time_limit=1).cut(0)
    assert cut.lower.bound == -math.inf
    assert not cut.upper.exact or cut.upper.value == -math.inf


@pytest.mark.parametrize(("rows", "y"), [([], SIGNED), (["y + w >= 0", "y - w >= 0"], FREE)])
def test_a_target_far_outside_the_rows_does_not_loosen_them(rows, y):
    rows = ["x + y <= cap", "x - y >= 4.51", *rows]
    m = build(spec("(x - 1e6)**2 + y", rows, {"cap": [4.5, 5, 5.2]}, x=FREE, y=y, w=FREE))
    assert pf.solve(m, 0).cut(0).upper.status == "infeasible"
    m.x.value, m.y.value, m.w.value = 5.25, 0, 0
    assert pf.evaluate(m).constraints[0][1:] == (0, 0)


@pytest.mark.parametrize("earliest", [None, 0, 1.7e9])
@pytest.mark.parametrize(("wait", "degrees"), [(0, (0, 0)), (55, (0.5, 0)), (75, (1, 0.5)), (90, (1, 1))])
def test_a_wait_between_two_clock_times_is_judged_by_its_own_size(earliest, wait, degrees):
    times = {name: real(earliest, None) for name in "st"}
    m = build(spec("t - s", ["s + d <= t"], {"d": [50, 60, 90]}, **times))
    m.s.value, m.t.value = 1.8e9, 1.8e9 + wait
    assert pf.evaluate(m).constraints[0][1:] == pytest.approx(degrees, abs=1e-3)


@pytest.mark.parametrize("size", [1, 1e6])
def test_a_small_argument_of_a_log_is_no_conflict(size):
    m = build(spec(f"-log(x/{size})", ["x <= p"], {"p": [2, 5, 8]}, x=SIGNED))
    assert pf.feasibility_level(m) == 0


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize("wide", [1e2, 1e3, 1e4, 1e6])
def test_a_coefficient_that_vanishes_drives_a_plan_to_its_limit(wide):
    m = build(spec("x", ["(p - 0.7)*x == 1"], {"p": [0, 2]}, x=real(-wide, wide)))
    assert pf.solve(m, 0, infeasible="skip", time_limit=2).cut(0).upper.bound == close(wide, 1e-3)


def test_a_variable_that_follows_a_far_one_is_measured_from_there_too():
    m = pyo.ConcreteModel()
    m.task, m.fee = pf.FuzzyParam(initialize=(50, 60, 90)), pf.FuzzyParam(initialize=(1, 2, 3))
    m.start, m.end = pyo.Var(bounds=(1.7e9, None)), pyo.Var(bounds=(0, None))
    m.lasts = pyo.Constraint(expr=m.start + m.task == m.end)
    m.due = pyo.Constraint(expr=m.end <= 1.7e9 + 89.9)
    m.cost = pyo.Objective(expr=m.fee * (m.end - m.start) ** 2)
    cut = pf.solve(m, 0).cut(0)
    assert (cut.lower.value, cut.lower.exact, cut.upper.status) == (close(2500), True, "infeasible")


def test_squares_that_cancel_at_a_far_plan_are_unproven():
    rows = ["end - start >= task", "start + end >= 3.4e9", "start + end + spare <= 3.5e9", "spare >= start - end"]
    m = build(spec("(end - start)**2", rows, {"task": [50, 90]}, start=FREE, end=FREE, spare=FREE))
    with pytest.warns(pf.UnprovenWarning):
        cut = pf.solve(m, 0, time_limit=2).cut(0)
    assert cut.lower.bound <= 2500 and cut.upper.bound >= 8100
