"""Each method against published figures and closed forms."""

import math
import pickle

import pyomo.environ as pyo
import pytest
from scipy.special import betainc
from support import build, case, close

import pyomo_fuzzy as pf

SIGNED, FREE = [0, None, "real"], [-10, 10, "real"]


def model(objective, constraints, params, sense="max", **variables):
    return build(
        {"sense": sense, "objective": objective, "constraints": constraints, "params": params, "vars": variables}
    )


@pytest.mark.parametrize(
    ("method", "options", "published"),
    [
        ("zimmermann", {"goal": 11, "tolerance": 0}, (0.4983154, 3.609164, 0.1725067, 11)),
        ("zimmermann", {"goal": 14, "tolerance": 2}, (0.1636364, 4.109091, 0, 12.32727)),
        ("werners", {}, (0.5080818, 3.591912, 0.1834957, 10.95923)),
        ("tanaka", {}, (0.7639495, 3.139915, 0.4713919, 9.891136)),
    ],
)
def test_the_max_min_methods_of_fuzzylp(method, options, published):
    """Villacorta, Rabelo, Pelta and Verdegay (2017), the FuzzyLP vignette, pp. 8-10."""
    found = pf.decide(build(case("soft_limits")), method, **options)
    assert (found.level, *found.solution.values(), found.objective) == pytest.approx(published, abs=1e-5)
    assert found.status == "optimal"


def test_a_goal_out_of_reach():
    found = pf.decide(build(case("soft_limits")), "zimmermann", goal=14)
    assert (found.status, found.level, found.evaluation, found.objective) == ("infeasible", None, None, -math.inf)
    assert "at best 12.9474" in found.message
    with pytest.raises(pf.FuzzyError, match="has no plan"):
        found.load(build(case("soft_limits")))


def test_possibility_is_verdegays_method():
    published = [12.947368, 12, 10.992968, 9.949367, 8.905767]  # the same vignette, p. 8
    found = [pf.decide(build(case("soft_limits")), "possibility", level=k / 4).objective for k in range(5)]
    assert found == pytest.approx(published, abs=1e-5)


@pytest.mark.parametrize(
    ("beta", "x"), [(0, 1.818182), (0.25, 1.590909), (0.5, 1.363636), (0.75, 1.136364), (1, 0.9090909)]
)
def test_the_rankings_of_fuzzylp(beta, x):
    """The same vignette, pp. 16-17."""
    params = {"c1": [1, 3, 4, 5], "c2": [0, 1, 2], "b": [2, 2, 3], "t": [1, 2, 3]}
    params |= {"a11": [0, 2, 3.5], "a12": [0, 1, 4], "a21": [3, 5, 6], "a22": [1.5, 2, 3]}
    rows = [f"a11*x + a12*y <= b + {1 - beta}*t", "a21*x + a22*y <= 12"]
    params = params if beta < 1 else {name: points for name, points in params.items() if name != "t"}
    rows[0] = rows[0] if beta < 1 else "a11*x + a12*y <= b"
    m = model("c1*x + c2*y", rows, params, x=SIGNED, y=SIGNED)
    found = pf.decide(m, "rank", ranking=("adamo", 0.5), objective_ranking=("average", 0.5, 3))
    assert list(found.solution.values()) == pytest.approx([x, 0], abs=1e-5)
    if beta == 0:
        value = found.evaluation.objective
        assert (*value.cut(0), *value.cut(1)) == pytest.approx((1.81818, 9.09091, 5.45455, 7.27273), abs=1e-5)


@pytest.mark.parametrize(
    ("ranking", "rank"),
    [
        ("centroid", 4.25),  # the true one: FuzzyLP's first Yager index gives 4.5 here
        ("expected", 4),
        ("adamo:0.25", 8.5),
        (("average", 1, 2), 6),
        (lambda number: number.cut(1)[0], 1),
    ],
)
@pytest.mark.parametrize("curved", [False, True])
def test_a_rank(ranking, rank, curved):
    m = model("p*x", [], {"p": [1, 1, 4, 10]}, x=[0, 1, "real"])
    if curved:
        m.p.set_value(pf.LR(1, 1, 4, 10))
    assert pf.decide(m, "rank", ranking=ranking).objective == close(rank)


def test_the_indices_of_fuzzynumbers_as_average_ranks():
    """Gagolewski and Caha, the FuzzyNumbers tutorial, pp. 19-21."""
    m = model("p*x", [], {"p": [0, 1]}, x=[1, 1, "real"])
    m.p.set_value(pf.LR(-5, 3, 6, 20, left=lambda u: betainc(0.4, 3, 1 - u), right=lambda u: 1 - u**0.25))

    def average(optimism, power):
        return pf.decide(m, "rank", ranking=("average", optimism, power)).objective

    found = average(0.25, 1), average(0.5, 2), average(1, 1) - average(0, 1), (average(1, 2) - average(0, 2)) / 2
    assert found == pytest.approx((-0.8441176, 1.736177, 12.85882, 5.197157), abs=1e-5)


ROW = ("x", ["a*x <= b"], {"a": [1, 2, 4], "b": [6, 10, 12]})
# (the model, the method, its options, the objective)
CLOSED_FORMS = {
    "possibility": (ROW, SIGNED, "possibility", {"level": 0.5}, 11 / 1.5),
    "necessity": (ROW, SIGNED, "necessity", {"level": 0.75}, 7 / 3.5),
    "low credibility": (ROW, SIGNED, "credibility", {"level": 0.25}, 11 / 1.5),
    "high credibility": (ROW, SIGNED, "credibility", {"level": 0.875}, 7 / 3.5),
    "jimenez": (ROW, SIGNED, "jimenez", {"level": 0.8}, (0.8 * 8 + 0.2 * 11) / (0.2 * 1.5 + 0.8 * 3)),
    "integer": (ROW, [0, 20, "int"], "possibility", {"level": 0.5}, 7),
    "free, sure": (("-x", ["a*x >= -6"], {"a": [1, 2, 4]}), FREE, "necessity", {"level": 1}, 1.5),
    "free, possible": (("-x", ["a*x >= -6"], {"a": [1, 2, 4]}), FREE, "possibility", {"level": 0}, 6),
    "no bounds": (("-x", ["a*x >= -6"], {"a": [1, 2, 4]}), [None, None, "real"], "possibility", {"level": 0}, 6),
    "free jimenez": (("-x", ["a*x >= -6"], {"a": [1, 2, 4]}), FREE, "jimenez", {"level": 1}, 2),
    "range": (("-x", ["between(2, a*x, 9)"], {"a": [1, 2, 4]}), SIGNED, "necessity", {"level": 1}, -2),
    "equality": (("x", ["a*x == 6"], {"a": [1, 2, 4]}), SIGNED, "possibility", {"level": 0.5}, 4),
    "jimenez equality": (("x", ["x == d"], {"d": [0, 4, 8]}), SIGNED, "jimenez", {"level": 0.5}, 5),
    "bound": (("x", [], {"cap": [2, 5, 6]}), [1, "cap", "real"], "necessity", {"level": 0.5}, 3.5),
    "shared": (("x", ["x <= p", "x <= 10 - p"], {"p": [2, 4, 9]}), SIGNED, "necessity", {"level": 1}, 1),
    "shared bound": (("p*x", ["x >= p - 9"], {"p": [2, 4, 9]}), [0, "p", "real"], "necessity", {"level": 1}, 9.5),
    "expected": (("c*x", [], {"c": [1, 2, 7]}), [0, 2, "real"], "necessity", {"level": 1}, 6),
    "pessimistic": (
        ("c*x", [], {"c": [1, 2, 7]}),
        [0, 2, "real"],
        "necessity",
        {"level": 0.5, "objective": "pessimistic"},
        3,
    ),
    "optimistic": (
        ("c*x - x**2", [], {"c": [-8, 2, 4]}),
        FREE,
        "necessity",
        {"level": 1, "objective": "optimistic", "objective_level": 0},
        16,
    ),
    "free pessimistic": (
        ("c*x - x**2", [], {"c": [-8, 2, 4]}),
        FREE,
        "necessity",
        {"level": 1, "objective": "pessimistic"},
        0,
    ),
    # The mean of 1 / p over the levels is log(2) on one side and log(2) / 2 on the other.
    "quotient": (("x/p", [], {"p": [1, 2, 4]}), [0, 1, "real"], "possibility", {"level": 1}, 0.75 * math.log(2)),
    "exp": (("exp(k*x)", [], {"k": [0, 1, 2]}), [0, 1, "real"], "possibility", {"level": 1}, (math.e**2 - 1) / 2),
    "worst inside": (("x", ["x <= (p - 1)**2 + 3"], {"p": [0, 2, 5]}), SIGNED, "necessity", {"level": 1}, 3),
    "best inside": (("x", ["x + (p - 1)**2 <= 3"], {"p": [0, 2, 5]}), SIGNED, "possibility", {"level": 0}, 3),
    "square": (("-(x - t)**2", [], {"t": [0, 1, 6]}), FREE, "necessity", {"level": 1, "objective": "pessimistic"}, -9),
    "quadratic row": (("x", ["w*x**2 <= b"], {"w": [1, 2, 4], "b": [4, 9, 16]}), FREE, "necessity", {"level": 1}, 1),
}


@pytest.mark.filterwarnings("ignore:The method 'jimenez' takes an equality")
@pytest.mark.parametrize("name", CLOSED_FORMS)
@pytest.mark.parametrize("sense", ["max", "min"])
def test_a_closed_form_by_decide_and_by_its_transformation(name, sense):
    (objective, rows, params), x, method, options, truth = CLOSED_FORMS[name]
    objective, truth = (objective, truth) if sense == "max" else (f"-({objective})", -truth)
    m = model(objective, rows, params, sense, x=x)
    found = pf.decide(m, method, **options)
    assert (found.status, found.objective, found.level) == ("optimal", close(truth), options["level"])
    assert m.x.value is None

    crisp = pyo.TransformationFactory(f"fuzzy.{method}").create_using(m, **options)
    assert not any(isinstance(each, pf.FuzzyParam) for each in crisp.component_objects(pyo.Param))
    assert pf.solve(crisp, 1).cut(1).lower.value == close(truth)
    if name not in ("no bounds", "optimistic", "exp", "best inside", "square", "quadratic row", "worst inside"):
        pyo.SolverFactory("highs").solve(crisp)
        assert pyo.value(crisp.objective) == close(truth)


def test_max_min_with_fuzzy_coefficients_and_with_integers():
    # (12 - 2t) / (1 + t) = 10 - 4 (1 - t) gives 2 t^2 + 6 t - 3 = 0.
    found = pf.decide(model(*ROW, x=SIGNED), "zimmermann", goal=10, tolerance=4)
    assert found.level == close((60**0.5 - 6) / 4)
    # 7 is possible up to t = 5/9, and 8 up to 0.4. The goal admits 7 up to t = 0.25, and 8 up to 0.5.
    found = pf.decide(model(*ROW, x=[0, 20, "int"]), "zimmermann", goal=10, tolerance=4)
    assert (found.level, found.objective) == (close(0.4), 8)
    found = pf.decide(model("c*x", [], {"c": [1, 2, 6]}, x=[0, 1, "real"]), "werners", objective="optimistic")
    assert (found.level, found.objective) == (close(0.5), close(4))


def test_no_plan_at_the_level_names_the_conflict():
    found = pf.decide(build(case("infeasible_worst")), "necessity", level=0.9)
    assert (found.status, found.objective, dict(found.solution)) == ("infeasible", math.inf, {})
    assert "constraint 'rows[0]', constraint 'rows[1]'" in found.message


def test_a_decision_loads_prints_and_pickles():
    m = model(*ROW, x=SIGNED)
    found = pickle.loads(pickle.dumps(pf.decide(m, "necessity", level=0.75, solver="scip")))
    found.load(m)
    assert m.x.value == close(2)
    assert str(found).splitlines()[0] == "Plan by necessity at level 0.75: optimal, objective 2"
    assert found.evaluation.constraints == (("rows[0]", 1, 0.75),)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("necessity", {"level": 0.5}, r"'rows\[0\]', an equality with the fuzzy entry 'd'.*'possibility'"),
        ("credibility", {"level": 0.6}, "an equality"),
        ("robust", {}, "no method 'robust'. Give one of possibility"),
        ("necessity", {}, "needs the option 'level'"),
        ("possibility", {"level": 90}, "not a level"),
        ("werners", {"level": 0.5}, "has no option 'level'"),
        ("rank", {"ranking": "adamo"}, "is not known"),
        ("rank", {"ranking": lambda number: None}, "gave None for 'd'"),
        ("zimmermann", {"goal": 1, "tolerance": -1}, "is negative"),
        ("zimmermann", {"goal": math.nan}, "not a finite number"),
        ("possibility", {"level": 1, "objective": "mean"}, "not a choice"),
        ("possibility", {"level": 1, "objective_level": 0.5}, "has no level"),
    ],
)
def test_bad_input(method, options, message):
    with pytest.raises(pf.FuzzyError, match=message):
        pf.decide(build(case("balance")), method, **options)


def test_a_refused_transformation_leaves_the_model_alone():
    m = build(case("balance"))
    with pytest.raises(pf.FuzzyError, match="an equality"):
        pyo.TransformationFactory("fuzzy.necessity").apply_to(m, level=0.5)
    assert m.d.number() == pf.Triangular(6, 11, 15)


def test_what_is_not_the_expected_objective_is_said():
    with pytest.warns(pf.FuzzyWarning, match=r"variable that constraint 'rows\[0\]' defines"):
        pf.decide(build(case("defined_cost")), "possibility", level=0.5)
    with pytest.warns(pf.FuzzyWarning, match="expected objective is approximate"):
        pf.decide(build(case("moving_target")), "possibility", level=0.5)
