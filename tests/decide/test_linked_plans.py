"""Every method under a budget or a coupling, against closed forms."""

import pyomo.environ as pyo
import pytest
from matplotlib.figure import Figure
from support import build, close, spec

import pyomo_fuzzy as pf

SIGNED = [0, None, "real"]


def store(size=1, row="x >= d + e"):
    return build(spec("x", [row], {"d": [6, 10, 18], "e": [3, 5, 9]}, x=SIGNED) | {"budget": size})


@pytest.mark.parametrize(
    ("method", "level", "truth"),
    [("necessity", 1, 25), ("necessity", 0.5, 20), ("possibility", 0, 10), ("credibility", 0.25, 12.5)],
)
def test_a_method_and_its_transformation(method, level, truth):
    assert pf.decide(store(1.5), method, level).objective == close(truth)
    crisp = pyo.TransformationFactory(f"fuzzy.{method}").create_using(store(1.5), level=level)
    pyo.SolverFactory("highs").solve(crisp)
    assert crisp.x.value == close(truth)


def test_a_row_that_is_not_linear_in_the_entries():
    """With the deviations s and 1 - s, the product (10 + 8s)(9 - 4s) is greatest at s = 1/2."""
    plan = pf.decide(store(1, "x >= d*e"), "necessity", 1)
    assert (plan.status, plan.objective, plan.evaluation.necessity) == ("optimal", close(98), 1)


def test_a_plan_is_judged_within_the_budget():
    assert pf.evaluate(store(), {"x": 21}).constraints == (("rows[0]", 1, 0.75),)
    assert pf.evaluate(store(), {"x": 13}).constraints == (("rows[0]", 0.5, 0),)


def test_a_coupling_can_make_an_equality_sure():
    m = build(spec("x + y", ["a*x + b*y == 4"], dict.fromkeys("ab", (0.2, 0.5, 0.8)), x=SIGNED, y=SIGNED))
    m.whole = pf.Coupling(expr=m.a + m.b == 1)
    assert tuple(pf.decide(m, "necessity", 1).solution.values()) == pytest.approx((4, 4))


def costs(size, high):
    return build(spec("a*x + b*x", [], dict.fromkeys("ab", (1, 2, high)), x=[1, 1, "real"]) | {"budget": size})


@pytest.mark.parametrize(("size", "high", "truth"), [(0, 7, 4), (2, 7, 6), (1, 3, 4)])
def test_an_expected_objective_that_is_exact(size, high, truth):
    plan = pf.decide(costs(size, high), "necessity", 1)
    assert plan.objective == close(truth) == plan.evaluation.objective.expected_value()


def test_an_expected_objective_that_leans_is_said_to_be_approximate():
    with pytest.warns(pf.FuzzyWarning, match="approximate, since the linked entries 'a', 'b'"):
        assert pf.decide(costs(1, 7), "necessity", 1).evaluation.objective.cut(0) == pytest.approx((3, 9))


def test_ranks_are_moved_into_the_cut_and_jimenez_is_refused():
    assert pf.decide(store(), "rank").objective == close(16.5)
    with pytest.warns(pf.FuzzyWarning, match="does not keep the ranks"):
        assert pf.decide(store(), "rank", ranking="adamo:0").objective == close(21)
    with pytest.raises(pf.FuzzyError, match=r"'jimenez' cannot honour.*'few'"):
        pf.decide(store(), "jimenez", 0.9)


def test_the_price_of_a_budget():
    m = store()
    safety = pf.price_of_safety(m, sizes=[2, 0, 1], level=0.5)
    assert safety.to_frame()[["size", "price"]].values.tolist() == [[0, 0], [1, close(4)], [2, close(6)]]
    assert "few" in safety.plot(Figure().subplots()).get_xlabel() and m.few.size == 1
    m.other = pf.Budget(m.d, size=0.5)
    assert [each.objective for each in pf.price_of_safety(m, budget=m.other).decisions] == pytest.approx([19, 23])
    with pytest.raises(pf.FuzzyError, match="which Budget"):
        pf.price_of_safety(m, sizes=[1])
