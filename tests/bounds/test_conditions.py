"""Models on which a condition holds at the peaks, or in our own rows, but not over the whole cut in the user's."""

import math

import pyomo.environ as pyo
import pytest
from support import brute_force, build, close, spec

import pyomo_fuzzy as pf


def real(low, high):
    return [low, high, "real"]


def ends(model, **options):
    cut = pf.solve(build(model), 0, time_limit=20, **options).cut(0)
    assert (cut.lower.exact, cut.upper.exact) == (True, True)
    return cut.lower.value, cut.upper.value


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
def test_an_objective_that_is_convex_in_the_middle_of_the_cut_only():
    """The factor p also stands inside a square, which must not excuse it from the test of convexity."""
    unit = {name: real(0, 1) for name in "xywv"}
    rows = ["x - y + s == b", "w + v >= 1", "w + v <= 1 + p**2"]
    model = spec(
        "x**2 + y**2 + p*x*y - 2*x - 2*y - w", rows, {"p": [-1, 4], "b": [-0.5, 1.5]}, s=real(-0.6, 0.6), **unit
    )
    worst = brute_force(model, 5)[1]
    assert worst == close(-1.846667)
    assert pf.solve(build(model), 0, time_limit=2).cut(0).upper.bound >= worst - 1e-6


@pytest.mark.parametrize(
    ("reported", "least"), [("q*sqrt(y)", 0), ("q*y**1.5", 0), ("q + sqrt(y - 0.5)", 0.5), ("q*log(y + 2)", -2)]
)
def test_a_row_that_only_reports_a_value_still_asks_for_its_domain(reported, least):
    """y = v + a - b + 1, where a - b runs from -2 to 2, and v must lift y to `least`."""
    params = {"a": [0, 2], "b": [0, 2], "q": [1, 3]}
    model = spec(
        "v", ["y - v == a - b + 1", f"r == {reported}"], params, y=real(-5, 5), v=real(0, 10), r=real(None, None)
    )
    assert ends(model) == (close(0), close(max(least + 1, 0)))


@pytest.mark.parametrize(("objective", "kind", "level"), [("sqrt(y)", "real", 0.5), ("-log(y)", "int", 0.75)])
def test_the_domain_of_the_objective_counts_for_feasibility(objective, kind, level):
    model = spec(objective, ["y <= p"], {"p": [-2, 2, 3]}, y=[-5, 5, kind])
    assert pf.feasibility_level(build(model)) == pytest.approx(level, abs=1e-4)


@pytest.mark.parametrize("unit", [1e-6, 1e-3, 1e5])
def test_equalities_in_other_units_than_the_rest(unit):
    """Each of six sites costs up to 200, and the last two rows up to 30."""
    variables = {f"{way}{k}": real(0, 500) for way in ("up", "down") for k in range(6)}
    rows = [f"up{k} - down{k} == d{k}" for k in range(6)]
    rows += [f"{unit}*x == a", f"{unit}*y == b", "t >= x - y - 10", "t >= y - x - 15"]
    params = {f"d{k}": [-100, 0, 200] for k in range(6)} | {name: [10 * unit, 50 * unit] for name in "ab"}
    model = spec(
        " + ".join([*variables, "t"]), rows, params, x=real(0, 100), y=real(0, 100), t=real(0, None), **variables
    )
    assert ends(model) == (close(0), close(1230))


@pytest.mark.parametrize("centre", [1e3, 1e5, 1e7])
def test_a_square_less_one_is_negative_however_far_out_it_lies(centre):
    assert ends(spec(f"w*((x - {centre})**2 - 1)", [], {"w": [1, 3]}, x=real(0, 2 * centre))) == (close(-3), close(-1))


def test_the_sign_of_such_a_square_in_a_row_is_not_taken_for_known():
    row = spec("t", ["t >= w*((x - 1e5)**2 - 1)"], {"w": [1, 3]}, x=real(0, 2e5), t=real(None, None))
    assert "may move either way" in pf.explain(build(row))


def test_a_square_whose_digits_are_lost_in_reading_is_unproven():
    model = build(spec("w*((x - 12345678.9)**2 - 1)", [], {"w": [1, 3]}, x=real(0, 2e7)))
    with pytest.warns(pf.UnprovenWarning, match="origin near their values"):
        cut = pf.solve(model, 0).cut(0)
    assert cut.lower.bound <= -3 and cut.upper.bound >= -1 and math.isfinite(cut.lower.bound - cut.upper.bound)
    assert not (cut.lower.exact or cut.upper.exact)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
def test_a_form_that_is_a_hair_short_of_convex_over_a_wide_range():
    model = spec("(x - y)**2 - 1e-11*x**2 + c", [], {"c": [0, 1]}, x=real(0, 1e6), y=real(0, 1e6))
    assert pf.solve(build(model), 0, time_limit=1).cut(0).lower.bound <= -10 + 1e-3


def test_a_small_gain_over_a_long_way():
    model = spec("c + x - 1.00000005*y", ["x >= y"], {"c": [0, 1]}, x=real(0, None), y=real(0, 1e9))
    assert ends(model) == (close(-50, 1e-4), close(-49, 1e-4))


def test_an_empty_domain_is_refused_by_name():
    for domain in (pyo.Set(initialize=[]), pyo.RangeSet(3, 2)):
        m = build(spec("c*x", [], {"c": [1, 2]}, x=real(0, 1)))
        m.nothing = domain
        m.x.domain = m.nothing
        with pytest.raises(pf.FuzzyError, match=r"Var 'x' has the domain .* empty"):
            pf.solve(m)
