"""Variables that wait for the data or that an equality defines, against closed forms."""

import math
import pickle

import pyomo.environ as pyo
import pytest
from support import build, close, spec

import pyomo_fuzzy as pf

SIGNED, FREE = [0, None, "real"], [None, None, "real"]


def books():
    rows = ["income == price*sold", "profit == income - 5*sold", "sold <= demand"]
    params = {"price": [10, 20, 22], "demand": [40, 50, 70]}
    return build(spec("profit", rows, params, "max", sold=SIGNED, income=FREE, profit=FREE))


def stall():
    """Order at 4, buy what is short at 7, and pay 2 for what is left."""
    rows, variables = ["left == order + rush - demand"], dict.fromkeys(("order", "rush", "left"), SIGNED)
    m = build(spec("4*order + 7*rush + 2*left", rows, {"demand": [60, 100, 150]}, **variables))
    pf.recourse(m.rush)
    return m


@pytest.mark.parametrize(
    ("objective", "margin"), [("expected", 13), ("likely", 15), ("pessimistic", 10), ("optimistic", 16)]
)
def test_a_chain_of_definitions_is_the_objective(objective, margin):
    plan = pf.decide(books(), "necessity", 0.5, objective=objective)
    assert (plan.objective, plan.follows, plan.waits) == (close(45 * margin), ("profit", "income"), ())
    assert tuple(plan.solution.values()) == pytest.approx((45, 900, 675))
    assert plan.at({"price": 11})["profit"] == close(270) and plan.evaluation.objective.cut(0) == pytest.approx(
        (225, 765)
    )
    assert "following the data: profit, income" in str(plan)
    crisp = pyo.TransformationFactory("fuzzy.necessity").create_using(books(), level=0.5, objective=objective)
    pyo.SolverFactory("highs").solve(crisp)
    assert (pyo.value(crisp.objective), crisp.income.value) == pytest.approx((45 * margin, 900))


def test_a_method_that_promises_nothing_keeps_its_plan_and_is_judged_with_the_variables_following():
    plan = pf.decide(books(), "possibility", 0)
    assert (plan.objective, plan.solution["income"], plan.at({})["income"]) == pytest.approx(
        (70 * 17, 70 * 22, 70 * 20)
    )
    assert plan.evaluation.objective.cut(0) == pytest.approx((70 * 5, 70 * 17))
    assert plan.evaluation == pf.evaluate(books(), {"sold": 70})


def test_the_price_of_safety_has_one_objective_at_every_level():
    values = [each.objective for each in pf.price_of_safety(books(), [0, 1]).decisions]
    assert values == pytest.approx([50 * 13, 40 * 13])


def test_the_limits_of_a_stock_are_judged():
    rows = ["a == 5 + x - d", "b == a + y - e"]
    m = build(spec("x + y", rows, {"d": [2, 4, 8], "e": [2, 4, 8]}, x=SIGNED, y=SIGNED, a=SIGNED, b=[0, 9, "real"]))
    assert pf.evaluate(m, {"x": 1, "y": 4}).constraints[:2] == (
        ("the bounds of 'b'", 1, 0.25),
        ("the bounds of 'a'", 1, 0.5),
    )
    plan = pf.decide(m, "necessity", 1)  # b ranges over 12 times the level, and has room for 9
    assert (plan.status, plan.highest_level) == ("infeasible", 0.75)
    assert "the highest level with a plan is 0.75" in str(plan)


def test_compound_interest():
    m, years = pyo.ConcreteModel(), range(30)
    m.rate = pf.FuzzyParam(years, initialize=(0.01, 0.03, 0.04))
    m.paid, m.wealth = pyo.Var(bounds=(0, None)), pyo.Var(years)
    m.grows = pyo.Constraint(
        years, rule=lambda m, t: m.wealth[t] == (1 + m.rate[t]) * (m.wealth[t - 1] if t else m.paid)
    )
    m.enough, m.cost = pyo.Constraint(expr=m.wealth[29] >= 100), pyo.Objective(expr=m.paid)
    assert pf.decide(m, "necessity", 1).objective == close(100 / 1.01**30)


def test_variables_that_define_each_other():
    m = build(spec("cap", ["x == a*y + 1", "y == x/2 + 1", "x <= cap"], {"a": [0, 0.5, 1]}, x=FREE, y=FREE, cap=FREE))
    plan = pf.decide(m, "necessity", 1)
    assert (plan.objective, plan.follows, plan.at({"a": 0})["y"]) == (close(4), ("x", "y"), close(1.5))


@pytest.mark.parametrize("rule", ["exact", "affine"])
def test_an_equality_that_nothing_can_follow_is_refused_with_the_remedy(rule):
    m = books()
    pf.recourse(m.income, sees=[])
    pf.recourse(m.profit)
    with pytest.raises(pf.FuzzyError, match=r"'rows\[0\]', an equality with the fuzzy entry 'price'.*pf.recourse"):
        pf.decide(m, "necessity", 0.9, rule=rule)


@pytest.mark.parametrize(("objective", "value", "order"), [("pessimistic", 660, 130), ("likely", 400, 100)])
def test_a_news_stall(objective, value, order):
    plan = pickle.loads(
        pickle.dumps(
            pf.decide(pickle.loads(pickle.dumps(stall_without_lambdas())), "necessity", 1, objective=objective)
        )
    )
    assert (plan.objective, plan.bound, plan.solution["order"], plan.rule) == (
        close(value),
        close(value),
        close(order),
        "exact",
    )
    assert plan.at({"demand": 145})["rush"] == close(145 - order)
    assert plan.worst.value == close(4 * order + max(7 * (150 - order), 2 * (order - 60)))


def stall_without_lambdas():
    m = stall().clone()
    row = m.rows[0].expr
    m.del_component(m.rows)
    m.balance = pyo.Constraint(expr=row)
    return m


def test_the_expected_cost_of_a_news_stall():
    def expected(order):
        ends = []
        for k in range(11):
            low, high = 60 + 4 * k, 150 - 5 * k
            cost = [4 * order + max(7 * (d - order), 2 * (order - d)) for d in (low, high, min(max(order, low), high))]
            ends.append((min(cost) + max(cost)) / 2)
        return (sum(ends) - (ends[0] + ends[-1]) / 2) / 10

    plan = pf.decide(stall(), "necessity", 1)
    assert plan.objective == close(min(expected(order / 9) for order in range(540, 1350)))
    assert plan.objective == close(plan.evaluation.objective.expected_value())


def test_an_integer_second_stage_has_an_honest_gap():
    """The worst cost, 10 + 2 * 7, is that of a demand a hair above a whole number of lorries."""
    m = build(
        spec("own + 7*hired", ["own + 5*hired >= d"], {"d": [8, 12, 19]}, own=[0, 10, "real"], hired=[0, 9, "int"])
    )
    pf.recourse(m.hired)
    plan = pf.decide(m, "necessity", 1, objective="pessimistic")
    assert (plan.objective, plan.exact, plan.at({"d": 9})["hired"]) == (close(9 + 14), True, 0)
    with pytest.warns(pf.FuzzyWarning, match="cannot move 'hired'"):
        assert pf.decide(m, "necessity", 1, rule="affine").waits == ()
    with pytest.raises(pf.FuzzyError, match="continuous, in linear terms"):
        pf.decide(m, "regret", 1)


def test_a_fuzzy_price_on_a_waiting_variable():
    m = stall()
    m.dear = pf.FuzzyParam(initialize=(0, 1, 2))
    m.objective.set_value(m.objective.expr + m.dear * m.rush)
    order = (9 * 150 + 2 * 60) / 11
    for rule in ("exact", "affine"):
        assert pf.decide(m, "necessity", 1, objective="pessimistic", rule=rule).objective == close(
            4 * order + 9 * (150 - order)
        )


def weeks():
    rows = ["a == x - d", "b == a + y - e"]
    m = build(spec("x + y", rows, {"d": [0, 4, 8], "e": [0, 1, 2]}, x=SIGNED, y=SIGNED, a=SIGNED, b=[0, 3, "real"]))
    pf.recourse(m.y, sees=[m.d])
    return m


def test_a_variable_follows_only_what_it_sees():
    """At a necessity of t, x must be 4 + 4t. Two low demands then leave b = 9t - 1, for which there is room up to 3."""
    m = weeks()
    assert pf.decide(m, "necessity", 1).highest_level == pytest.approx(4 / 9, abs=2e-5)
    plan = pf.decide(m, "necessity", 0.3)
    assert (plan.rule, plan.at({"d": 4.5, "e": 0.8})["y"]) == ("affine", close(plan.at({"d": 4.5})["y"]))
    assert pf.evaluate(m, plan) == plan.evaluation
    assert pf.evaluate(m, {"x": 4.8}).necessity == close(0.2, 1e-4)
    with pytest.warns(pf.FuzzyWarning, match="rules of the plan break"):
        plan.at({"d": 8})
    with pytest.raises(pf.FuzzyError, match="'y' sees only some"):
        pf.decide(m, "necessity", 0.3, rule="exact")


def test_the_transformation_writes_an_affine_rule_and_refuses_the_exact_one():
    transformation = pyo.TransformationFactory("fuzzy.necessity")
    crisp = transformation.create_using(stall(), level=1, objective="pessimistic", rule="affine")
    pyo.SolverFactory("highs").solve(crisp)
    assert pyo.value(crisp.objective) == close(660)
    with pytest.raises(pf.FuzzyError, match="rule='affine'"):
        transformation.create_using(stall(), level=1)


def test_a_decision_is_saved_whole():
    result = pf.solve(stall(), 1)
    result.decision = plan = pf.decide(stall(), "necessity", 1, objective="pessimistic")
    loaded = pf.Result.from_json(result.to_json()).decision
    assert (loaded, str(loaded)) == (plan, str(plan))
    assert all(text in result.to_html() for text in ("Fixed now", "Left for later", "Waiting is worth 120"))
    with pytest.raises(pf.FuzzyError, match="saved decision"):
        loaded.at({})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: pf.recourse(m.demand), "got the Param 'demand'"),
        (lambda m: pf.recourse(m.rush, sees=m.order), "sees= got the Var 'order'"),
        (lambda m: pf.decide(m, "necessity", 1, rule="linear"), "not a choice"),
        (lambda m: pf.decide(m, "rank").at({"price": 1}), "no entry 'price'"),
        (lambda m: pf.decide(m, "rank").at({"demand": math.nan}), "finite number"),
        (lambda m: pf.price_of_safety(m, sizes=[1]), "no active Budget"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(pf.FuzzyError, match=message):
        call(stall())


def test_a_scenario_with_no_second_stage_is_refused_by_at():
    m = stall()
    m.rush.setub(10)
    with pytest.raises(pf.FuzzyError, match="cannot meet the constraints"):
        pf.decide(m, "necessity", 0.2, objective="likely").at({"demand": 150})


def test_jimenez_says_that_an_equality_stays_hopeful():
    m = build(spec("x + y", ["x + y == d"], {"d": [180, 200, 220]}, x=SIGNED, y=SIGNED))
    with pytest.warns(pf.FuzzyWarning, match="hopeful side"):
        plan = pf.decide(m, "jimenez", 0.9)
    assert plan.objective == close(199) and "hopeful side" in str(plan)
    with pytest.raises(pf.FuzzyError) as refusal:
        pf.decide(m, "necessity", 0.9)
    assert "jimenez" not in str(refusal.value)


def test_a_balance_that_defines_the_order_is_pointed_out():
    variables = dict.fromkeys(("sold", "left", "order"), SIGNED)
    m = build(
        spec(
            "10*sold + left - 6*order", ["sold + left == order", "sold <= d"], {"d": [60, 100, 150]}, "max", **variables
        )
    )
    pf.recourse([m.sold, m.left])
    with pytest.warns(pf.FuzzyWarning, match="'order' stands alone.*sees="):
        pf.decide(m, "regret", 1)
    pf.recourse(m.order, sees=[])
    assert pf.decide(m, "regret", 1).objective == close(90 * 4 * 5 / 9)


@pytest.mark.parametrize(("form", "kind"), [("SOS2", "EQ"), ("CC", "EQ"), ("SOS2", "LB")])
def test_a_piecewise_cost_follows_its_argument(form, kind):
    m = build(spec("y", ["s == d"], {"d": [60, 100, 150]}, s=[0, 200, "real"], y=FREE))
    m.curve = pyo.Piecewise(m.y, m.s, pw_pts=[0, 20, 200], f_rule=[0, 100, 280], pw_constr_type=kind, pw_repn=form)
    assert pf.decide(m, "necessity", 1, objective="pessimistic").objective == close(230)


def test_costs_that_reach_the_objective_through_definitions():
    rows, prices = ["income == p*x + q*y", "profit == income - 10", "x + y <= 10"], {"p": [0, 5, 11], "q": [4, 5, 5.5]}
    m = build(spec("profit", rows, prices, "max", x=SIGNED, y=SIGNED, income=FREE, profit=FREE))
    assert pf.decide(m, "stratified", 0).solution["x"] == close(5)
    assert pf.decide(m, "necessity", 0, objective="pessimistic", objective_level=0).objective == close(30)
    with pytest.warns(pf.FuzzyWarning, match="entries at the peaks"):
        assert pf.decide(m, "necessity", 0).objective == close(40)
