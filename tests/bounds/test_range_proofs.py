"""Each proof of a range: where it holds, and on a model that just fails its condition. The truths are closed forms."""

import math

import pytest
from support import build, case, close, spec

import pyomo_fuzzy as pf

SIGNED, FREE = [0, None, "real"], [None, None, "real"]


def ends(model, name, **options):
    cut = pf.ranges(build(model), name, 0, **options)[name].cut(0)
    return cut.lower, cut.upper


def buying(high):
    """The cheap source has room for 4. It is the cheaper one up to a price of 3."""
    return spec("c*x + 3*y", ["x + y >= d"], {"c": [1, high], "d": [5, 7]}, x=[0, 4, "real"], y=SIGNED)


@pytest.mark.parametrize(
    ("high", "most", "proof"), [(2.999, 3, "basis"), (3, 7, "conditions"), (3.001, 7, "conditions")]
)
def test_a_basis_is_stable_only_short_of_a_tie(high, most, proof):
    lower, upper = ends(buying(high), "y")
    assert [(end.value, end.exact) for end in (lower, upper)] == [(close(1), True), (close(most), True)]
    assert lower.proof == proof


def test_a_basis_that_stays_optimal_but_not_feasible():
    lower, upper = ends(buying(2) | {"params": {"c": [1, 2], "d": [3.999, 7]}}, "x")
    assert (lower.value, lower.exact, upper.value) == (close(3.999, 1e-7), True, 4)


def test_a_tie_in_every_scenario_is_part_of_the_face():
    lower, upper = ends(spec("x + y", ["x + y >= d"], {"d": [5, 7]}, x=[0, 4, "real"], y=SIGNED), "y")
    assert (lower.value, upper.value, lower.proof) == (close(1), close(7), "basis")


@pytest.mark.parametrize(("most", "reach"), [(9, (1, 3)), (2, (1, 2))])
def test_a_convex_qp(most, reach):
    model = spec("(x - t)**2 + y", ["y >= x - 2"], {"t": [1, 3.5]}, x=[0, most, "real"], y=SIGNED)
    assert [(end.value, end.exact) for end in ends(model, "x")] == [(close(each), True) for each in reach]


def test_a_qp_whose_active_set_is_stable():
    lower, upper = ends(spec("x**2 + 2*y**2", ["x + y >= d"], {"d": [3, 6]}, x=SIGNED, y=SIGNED), "x")
    assert (lower.value, upper.value, upper.proof, upper.exact) == (close(2), close(4), "basis", True)


def test_an_interval_lp():
    """Mishmast Nehi and others (2020) print these two, and neither is the plan of an end."""
    lower, upper = ends(case("interval_lp"), "y")
    assert (lower.value, upper.value, lower.exact, upper.exact) == (close(3.11, 2e-3), close(5.12, 2e-3), True, True)


def test_rivals_rule_out_a_plan_that_is_never_the_best():
    """A lorry for 5 costs 9 and is never worth it for one of 2 or less, at 3 each, beside a full one."""
    model = spec("9*n + 3*y", ["5*n + y >= d"], {"d": [4, 12]}, n=[0, 9, "int"], y=SIGNED)
    assert [(end.value, end.exact) for end in ends(model, "n")] == [(1, True), (2, True)]
    assert (ends(model, "y")[1].value, ends(model, "y")[1].proof) == (close(3), "rivals")


def test_an_end_at_a_jump_is_only_approached():
    """The remainder nears 2 just before one more pallet fits."""
    model = spec("s", ["2*n + s == d"], {"d": [0.5, 3.5]}, n=[0, 5, "int"], s=SIGNED)
    with pytest.warns(pf.UnprovenWarning, match="only approached"):
        upper = ends(model, "s")[1]
    assert 1.999 < upper.value < 2 and upper.bound == close(2, 1e-6)


def test_any_other_model_gets_reached_values_and_an_outer_bound():
    model = spec("exp(x) - p*x", [], {"p": [2, 3]}, x=[-9, 9, "real"])
    with pytest.warns(pf.UnprovenWarning, match="feasible but not optimal"):
        lower, upper = ends(model, "x")
    assert (lower.value, upper.value) == pytest.approx((math.log(2), math.log(3)), abs=2e-3)
    assert 0 < lower.bound < lower.value and upper.value < upper.bound < 2 and upper.proof == "cutoff"


def test_no_limit_and_no_plan():
    assert ends(spec("c*x", ["y >= x"], {"c": [1, 2]}, x=[1, 2, "real"], y=FREE), "y")[1].status == "unbounded"
    none = ends(spec("x", ["x >= d"], {"d": [3, 4]}, x=[1, 2, "real"]), "x")
    assert [(end.status, end.value) for end in none] == [("infeasible", math.inf), ("infeasible", -math.inf)]


def test_scenarios_with_no_optimum_do_not_count():
    model = spec("c*y + x", ["x >= d", "y >= x"], {"c": [-1, 1], "d": [1, 5]}, x=[0, 3, "real"], y=FREE)
    assert [(end.value, end.exact) for end in ends(model, "x")] == [(close(1), True), (close(3), True)]
