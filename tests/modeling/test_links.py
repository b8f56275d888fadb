"""Budget and Coupling as components, and every entry point that honours them. The truths are closed forms."""

import pickle

import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from support import close, exact_ends

import pyomo_fuzzy as pf

DEMAND = {1: (90, 100, 130), 2: (40, 50, 70), 3: (70, 80, 90)}


def total_of(demand, m=None):
    """The optimum is the sum of the demands: from 200 to 290, and 230 at the peaks."""
    m = pyo.ConcreteModel() if m is None else m
    m.make = pyo.Var(bounds=(0, 400))
    m.meet = pyo.Constraint(expr=m.make >= sum(demand))
    m.cost = pyo.Objective(expr=m.make)
    return m


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.demand = pf.FuzzyParam([1, 2, 3], initialize=DEMAND)
    return total_of(m.demand.values(), m)


def pair(m, k):
    return pf.Coupling.Skip if k == 2 else m.demand[1] + m.demand[2] <= 160


@pytest.mark.parametrize(("size", "ends"), [(0, (230, 230)), (0.5, (225, 245)), (1.5, (215, 270)), (9, (200, 290))])
def test_a_budget_spends_itself_on_the_widest_entries(m, size, ends):
    m.few = pf.Budget(m.demand, size=size)
    assert exact_ends(m) == pytest.approx(ends)
    assert pf.solve(m, 0.5).cut(0.5).upper.value == close((230 + ends[1]) / 2)
    assert (pf.solve(m, 0).cut(0).upper.proof == "monotone") == (size in (0, 9))


def test_the_core_of_a_trapezoid_costs_no_budget(m):
    m.demand[3] = (70, 75, 85, 90)
    m.few = pf.Budget([m.demand[1], m.demand[3]], size=1)
    assert exact_ends(m) == pytest.approx((90 + 40 + 75, 130 + 70 + 85))


def test_links_clone_pickle_and_deactivate(m):
    m.most = pyo.Param(initialize=2, mutable=True)
    m.few, m.pair = pf.Budget(m.demand, size=m.most), pf.Coupling([1, 2], rule=pair)
    copies = m.clone(), pickle.loads(pickle.dumps(m))
    m.pair.deactivate()
    assert exact_ends(m)[1] == close(280)
    m.most = 1
    assert exact_ends(m)[1] == close(260)
    m.few.size = 0
    assert exact_ends(m)[1] == close(230)
    m.few.deactivate()
    assert exact_ends(m)[1] == close(290)
    assert [exact_ends(copy)[1] for copy in copies] == [close(250)] * 2


@pytest.mark.parametrize("solver", ["highs", "appsi_highs", "scip_direct"])
def test_a_crisp_solver_takes_the_model(m, solver):
    m.few, m.pair = pf.Budget(m.demand, size=1), pf.Coupling(expr=m.demand[1] + m.demand[2] == 150)
    pyo.SolverFactory(solver).solve(m)
    assert m.make.value == close(230)


def test_an_abstract_model():
    m = pyo.AbstractModel()
    m.towns = pyo.Set()
    m.demand = pf.FuzzyParam(m.towns)
    m.few, m.pair = pf.Budget(m.demand, size=2), pf.Coupling(m.towns, rule=pair)
    built = m.create_instance({None: {"towns": {None: [1, 2, 3]}, "demand": DEMAND}})
    assert exact_ends(total_of(built.demand.values(), built))[1] == close(250)


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_the_users_own_data(kind):
    demand = pf.fuzzy_like(kind({"a": 100.0, "b": 50.0, "c": 80.0}), spread=0.1, name="demand")
    m = total_of(demand[key] for key in "abc")
    m.few = pf.Budget(demand, size=1)
    assert exact_ends(m) == pytest.approx((220, 240))
    m.few.deactivate()
    m.pair = pf.Coupling(expr=demand["a"] + demand["b"] == 150)
    m.cap = pf.Coupling(rule=lambda _: demand["c"] <= 81)
    assert exact_ends(m) == pytest.approx((222, 231))
    assert (demand["a"] == 100) is True


def test_an_entry_that_only_a_coupling_uses_moves_with_the_others():
    m = pyo.ConcreteModel()
    m.share = pf.FuzzyParam([1, 2], initialize={1: (0.1, 0.4, 0.9), 2: (0.5, 0.6, 0.8)})
    m.whole = pf.Coupling(expr=sum(m.share.values()) == 1)
    cut = pf.solve(total_of([m.share[1]], m), 1, 0).cut(1, 0)
    assert (cut.lower.value, cut.upper.value, sum(cut.upper.scenario.values())) == pytest.approx((0.2, 0.5, 1))


def test_the_other_entry_points(m):
    m.few = pf.Budget(m.demand, size=1.5)
    crisp = pyo.TransformationFactory("fuzzy.upper").create_using(m, alpha=0)
    assert (exact_ends(crisp), m.few.active) == (pytest.approx((270, 270)), True)
    drivers = {each.name: (each.lower, each.upper) for each in pf.sensitivity(m).entries}
    assert drivers["demand[1]"] == pytest.approx((215, 255))
    result = pf.Result.from_json(pf.solve(m, [0, 1], workers=1).to_json())
    assert "at most 1.5 of its 3 entries" in result.to_html() and "'few'" in pf.explain(m)
    m.make.setub(240)
    assert pf.feasibility_level(m) == pytest.approx(0.75, abs=2e-6)
    assert pf.solve(m, 0, infeasible="skip").cut(0).worst.value == close(240)


def test_a_block_keeps_the_links_around_it(m):
    m.few, m.part = pf.Budget(m.demand, size=1), pyo.Block()
    assert exact_ends(total_of(m.demand.values(), m.part))[1] == close(260)


@pytest.mark.parametrize(
    ("link", "message"),
    [
        (lambda m: pf.Coupling(expr=m.demand[1] + m.demand[2] == 151), "peaks miss Coupling 'link' by 1"),
        (lambda m: pf.Coupling(expr=m.demand[1] * m.demand[2] <= 1e4), "Coupling 'link'.*not linear"),
        (lambda m: pf.Coupling(expr=m.demand[1] <= m.make), "the variable 'make'"),
        (lambda m: pf.Coupling(expr=m.demand[1] + m.demand[2]), "no relation"),
        (lambda m: pf.Coupling(), "needs one relation"),
        (lambda m: pf.Budget(m.demand, size=-1), "not a budget"),
        (lambda m: pf.Budget(m.demand, size=m.demand[1]), "size is fuzzy"),
        (lambda m: pf.Budget(m.make, size=1), "got the Var 'make'"),
        (lambda m: pf.Budget("demand", size=1), "got 'demand'"),
        (lambda m: pf.Budget(m.demand[1] + m.demand[2], size=1), "several entries"),
    ],
)
def test_bad_input(m, link, message):
    with pytest.raises(pf.FuzzyError, match=message):
        m.link = link(m)
        pf.solve(m, 0)


def test_a_link_with_no_effect_or_in_a_disjunct(m):
    m.crisp = pyo.Param([1], initialize=3)
    m.few = pf.Budget(m.crisp, size=1)
    with pytest.warns(pf.FuzzyWarning, match="Budget 'few' has no fuzzy entry"):
        pf.solve(m, 0)
    m.a, m.b = Disjunct(), Disjunct()
    m.either, m.a.few = Disjunction(expr=[m.a, m.b]), pf.Budget(m.demand, size=1)
    with pytest.raises(pf.FuzzyError, match="lies in the Disjunct 'a'"):
        pf.solve(m, 0)


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize(
    ("link", "need", "ends"),
    [
        (lambda a, b: pf.Budget([a, b], size=1), lambda a, b: pyo.ceil(a + b), (7, 13)),
        (lambda a, b: pf.Budget([a, b], size=1), lambda a, b: pyo.ceil(a) + pyo.ceil(b), (7, 14)),
        (lambda a, b: pf.Coupling(expr=a + b == 10), lambda a, b: pyo.floor(a + b), (10, 10)),
        (lambda a, b: pf.Coupling(expr=(a + b) / 2 == 5), lambda a, b: pyo.ceil(a) + pyo.floor(b), (10, 10)),
    ],
)
def test_a_jump_on_the_edge_of_a_link_is_not_crossed(link, need, ends):
    m = pyo.ConcreteModel()
    m.a, m.b = pf.FuzzyParam(initialize=(1, 4, 7)), pf.FuzzyParam(initialize=(3, 6, 9))
    m.link = link(m.a, m.b)
    cut = pf.solve(total_of([need(m.a, m.b)], m), 0, time_limit=1).cut(0)
    assert cut.lower.bound <= ends[0] <= cut.lower.value and cut.upper.value <= ends[1] <= cut.upper.bound
    plan = pf.decide(m, "necessity", 1, time_limit=2)
    assert plan.bound <= ends[1] + 1e-6 and (not plan.exact or plan.objective == close(ends[1]))


def test_a_budget_lends_no_level_to_an_entry_that_only_a_coupling_uses(m):
    m.c, m.z = (pf.FuzzyParam(initialize=(8, 10, 12)) for _ in range(2))
    m.cost.set_value(m.c * m.make)
    m.whole, m.few = pf.Coupling(expr=m.c + m.z == 20), pf.Budget([m.c, m.z, m.demand], size=5)
    assert pf.solve(m, 0, 1).cut(0, 1).upper.value == close(12 * 230)


def test_peaks_far_from_zero_must_meet_a_coupling_too(m):
    m.a, m.b = (pf.FuzzyParam(initialize=(t - 10, t, t + 10)) for t in (1.7e9, 1.7e9 + 3))
    m.same = pf.Coupling(expr=m.a == m.b)
    with pytest.raises(pf.FuzzyError, match="peaks miss"):
        pf.solve(m, 0)


def test_a_budget_that_can_limit_nothing_says_so(m):
    copy = m.clone()
    copy.few, m.few = pf.Budget(m.demand, size=1), pf.Budget(pyo.Reference(m.demand[:]), size=1)
    assert exact_ends(m)[1] == close(260)
    with pytest.warns(pf.FuzzyWarning, match="no fuzzy entry of this model"):
        pf.solve(copy, 0)
    m.demand[2] = (40, 70)
    with pytest.warns(pf.FuzzyWarning, match="cannot limit an interval"):
        pf.solve(m, 0)


def test_python_cannot_drop_half_of_a_chained_comparison():
    data = pf.fuzzy_like([10.0, 20.0], spread=0.1, name="data")
    with pytest.raises(Exception, match="to bool"):
        pf.Coupling(expr=29 <= sum(data) <= 31)


def test_hundreds_of_limits_under_a_budget():
    m, towns = pyo.ConcreteModel(), range(200)
    m.demand = pf.FuzzyParam(towns, initialize={k: (10, 20, 21 + k) for k in towns})
    m.few, m.make = pf.Budget(m.demand, size=10), pyo.Var(towns)
    m.meet = pyo.Constraint(towns, rule=lambda m, k: m.make[k] >= m.demand[k])
    m.most, m.cost = pyo.Constraint(expr=sum(m.make.values()) <= 6000), pyo.Objective(expr=sum(m.make.values()))
    assert exact_ends(m) == pytest.approx((3900, 4000 + sum(range(191, 201))))
