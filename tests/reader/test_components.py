"""Disjunctions, special ordered sets and piecewise functions, against crisp models built anew for each scenario."""

import itertools
import math

import pyomo.environ as pyo
import pytest
from pyomo.contrib.fbbt.fbbt import fbbt
from pyomo.contrib.piecewise import PiecewiseLinearFunction
from pyomo.gdp import Disjunct, Disjunction
from support import close

import pyomo_fuzzy as pf

DATA = {"a": (1, 2, 4), "b": (2, 3, 7), "u": (6, 8, 20)}


def transform(model, name, **options):
    pyo.TransformationFactory(name).apply_to(model, **options)
    return model


def start(**values):
    """A model with the entries a, b and u: fuzzy, or at the given values."""
    m = pyo.ConcreteModel()
    for name, points in DATA.items():
        param = pyo.Param(initialize=values[name], mutable=True) if values else pf.FuzzyParam(initialize=points)
        m.add_component(name, param)
    return m


def optimum(m):
    transform(m, "gdp.bigm", bigM=1000)
    found = pyo.SolverFactory("highs").solve(m, load_solutions=False, options={"mip_rel_gap": 0})
    if found.solver.termination_condition != "optimal":
        return math.inf * m.cost.sense
    m.solutions.load_from(found)
    return pyo.value(m.cost)


def corner_range(build):
    corners = itertools.product(*(points[::2] for points in DATA.values()))
    values = [optimum(build(start(**dict(zip(DATA, corner, strict=True))))) for corner in corners]
    return close(min(values)), close(max(values))


def ends(m):
    cut = pf.solve(m, alpha=0).cut(0)
    assert cut.lower.exact
    assert cut.upper.exact
    return cut.lower.value, cut.upper.value


pytestmark = pytest.mark.filterwarnings("ignore:No active component uses")


def plants(m, fuzzy_bound=True, xor=True):
    m.x, m.y = pyo.Var(bounds=(0, m.u if fuzzy_bound else 20)), pyo.Var(bounds=(0, 10))
    m.d = Disjunct([0, 1])
    m.d[0].row = pyo.Constraint(expr=m.a * m.x + m.y <= 9)
    m.d[1].row = pyo.Constraint(expr=m.y + m.b <= 8)
    m.choice = Disjunction(expr=[m.d[0], m.d[1]], xor=xor)
    m.cost = pyo.Objective(expr=m.x + 2 * m.y + 3 * m.d[0].binary_indicator_var, sense=pyo.maximize)
    return m


def either(m):
    plants(m, xor=False).cost.expr += 30 * (m.d[0].binary_indicator_var + m.d[1].binary_indicator_var)
    return m


def nested(m):
    inner = plants(m).d[1]
    inner.z = pyo.Var(bounds=(0, 5))
    inner.choice = Disjunction(expr=[[m.x <= 2 * m.u - 9, inner.z == 1], [m.a * m.x + inner.z <= 12]])
    m.cost.expr += inner.z
    return m


def rewarded(m):
    nested(m).cost.expr += 4 * m.d[1].choice.disjuncts[0].binary_indicator_var
    return m


def forced(m):
    nested(m).d[1].indicator_var.fix(True)
    return m


def barred(m):
    nested(m).d[1].indicator_var.fix(False)
    return m


def deactivated(m):
    nested(m).d[0].deactivate()
    return m


def logical(m):
    nested(m).flag = pyo.BooleanVar()
    m.rule = pyo.LogicalConstraint(expr=m.d[1].indicator_var.implies(m.flag))
    m.d[1].rule = pyo.LogicalConstraint(expr=m.flag.implies(m.d[1].choice.disjuncts[0].indicator_var))
    return transform(m, "contrib.logical_to_disjunctive")


@pytest.mark.parametrize("build", [plants, either, nested, rewarded, forced, barred, deactivated, logical])
def test_disjunctions_match_brute_force(build):
    expected = corner_range(build)
    assert ends(build(start())) == expected
    crisp = [pyo.TransformationFactory(f"fuzzy.{side}").create_using(build(start())) for side in ("lower", "upper")]
    assert all(model.choice.active for model in crisp)
    assert tuple(map(optimum, crisp)) == expected


def test_a_disjunct_holds_its_own_entries_and_variables():
    m = pyo.ConcreteModel()
    m.x, m.d = pyo.Var(bounds=(0, 10)), Disjunct([0, 1])
    m.d[0].need, m.d[0].idle = pf.FuzzyParam(initialize=(1, 2, 9)), pyo.Var(bounds=(1, 2))
    m.d[0].row, m.d[1].row = pyo.Constraint(expr=m.x >= m.d[0].need), pyo.Constraint(expr=m.x >= 5)
    m.choice, m.cost = Disjunction(expr=[m.d[0], m.d[1]]), pyo.Objective(expr=m.x)
    cut = pf.solve(m, alpha=0).cut(0)
    assert (cut.lower.value, cut.upper.value) == (close(1), close(5))
    assert cut.upper.scenario["d[0].need"] == 9
    assert (cut.lower.solution[m.d[0].binary_indicator_var], cut.lower.solution["d[0].idle"]) == (1, 1)
    cut.upper.load(m)
    assert [d.indicator_var.value for d in m.d.values()] == [False, True]
    crisp = pyo.TransformationFactory("fuzzy.upper").create_using(m)
    assert not isinstance(crisp.d[0].need, pf.FuzzyParam)
    assert optimum(crisp) == close(5)


def test_an_equality_in_a_disjunct_has_its_end_inside_the_cut():
    m = start()
    m.x, m.miss = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, 10))
    m.rows = pyo.ConstraintList(rule=[m.miss >= m.x - 4, m.miss >= 4 - m.x])
    m.choice, m.cost = Disjunction(expr=[[m.x == m.b], [m.x == 6.5]]), pyo.Objective(expr=m.miss)
    assert ends(m) == (close(0), close(2.5))


def test_bounds_may_come_from_constraints():
    m = plants(start())
    m.x.setub(None)
    with pytest.raises(pf.FuzzyError, match=r"'d\[0\].row'.*'x' has no upper bound"):
        ends(m)
    m.limit = pyo.Constraint(expr=m.x <= m.u)
    assert ends(m) == corner_range(plants)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.y.setub(1e9), "too large.*'y' tighter"),
        (lambda m: m.choice.deactivate(), r"'d\[0\]' is in no active Disjunction"),
        (lambda m: (m.d[0].deactivate(), m.d[0].indicator_var.unfix()), r"'d\[0\]' is deactivated"),
        (lambda m: m.add_component("again", Disjunction(expr=[m.d[0], m.d[1]])), "again in 'again'"),
        (lambda m: m.d[0].add_component("o", pyo.Objective(expr=m.x)), "lies in a Disjunct"),
        (lambda m: m.d[0].add_component("s", pyo.SOSConstraint(rule=lambda _: [m.x, m.y], sos=1)), "lies in a Dis"),
        (lambda m: m.d[0].add_component("r", pyo.Constraint(expr=pyo.sqrt(m.x - 1) <= 2)), "argument is not always"),
    ],
)
def test_disjunctions_that_cannot_be_read_are_refused(change, message):
    m = plants(start())
    change(m)
    with pytest.raises(pf.FuzzyError, match=message):
        ends(m)


def crisp_bounds(m):
    return plants(m, fuzzy_bound=False)


def fuzzy_limit(m):
    crisp_bounds(m).d[0].row.set_value(m.x + m.y <= m.u)
    m.d[1].row.set_value(m.y <= m.b)
    return m


def fuzzy_cost(m):
    crisp_bounds(m).d[0].row.set_value(m.x + m.y <= 9)
    m.d[1].row.set_value(m.y <= 2)
    m.cost.expr -= m.a * m.x / 3
    return m


def nested_twice(m):
    m.x, m.y, m.d = pyo.Var(bounds=(-2, 10)), pyo.Var(bounds=(0, 10)), Disjunct(range(2))
    outer = m.d[0]
    outer.d = Disjunct(range(2))
    outer.d[0].choice = Disjunction(expr=[[m.x == m.b, m.y >= 1], [pyo.inequality(m.a, m.x + m.y, m.u), m.x >= 6]])
    outer.d[1].row, m.d[1].row = pyo.Constraint(expr=m.x >= 9), pyo.Constraint(expr=m.x == m.u)
    outer.choice, outer.row = Disjunction(expr=list(outer.d.values())), pyo.Constraint(expr=m.x + m.y >= m.a)
    m.choice, m.cost = Disjunction(expr=list(m.d.values())), pyo.Objective(expr=m.x + 3 * m.y)
    return m


def test_a_hull_of_some_disjunctions_leaves_the_others_as_they_were():
    m = nested_twice(start())
    transform(m, "gdp.hull", targets=[m.d[0].d[0].choice])
    assert m.d[1].row.active
    assert ends(m) == ends(transform(m, "gdp.hull")) == corner_range(nested_twice)


def curved(m):
    crisp_bounds(m).d[0].row.set_value(pyo.exp(m.x / 9) + m.a <= 9)
    return m


def local(m):
    m = fuzzy_cost(m)
    m.d[0].z = pyo.Var(bounds=(0, m.u))
    m.d[0].more = pyo.Constraint(expr=m.d[0].z >= m.x)
    m.d[0].LocalVars = pyo.Suffix(direction=pyo.Suffix.LOCAL)
    m.d[0].LocalVars[m.d[0]] = [m.d[0].z]
    return m


@pytest.mark.parametrize(
    ("build", "name", "options"),
    [
        (nested, "bigm", {"bigM": 200}),
        (fuzzy_limit, "bigm", {}),
        (fuzzy_cost, "bigm", {}),
        (fuzzy_limit, "hull", {}),
        (nested_twice, "hull", {}),
        (fuzzy_cost, "hull", {}),
        (fuzzy_cost, "mbigm", {"solver": pyo.SolverFactory("highs"), "threads": 1}),
        (fuzzy_cost, "bound_pretransformation", {}),
        (plants, "binary_multiplication", {}),
    ],
)
def test_reformulations_that_hold_in_every_scenario_work(build, name, options):
    assert ends(transform(build(start()), f"gdp.{name}", **options)) == corner_range(build)


@pytest.mark.parametrize(
    ("build", "name", "options"),
    [
        (crisp_bounds, "bigm", {}),
        (local, "bigm", {}),
        (nested, "bigm", {}),
        (plants, "hull", {}),
        (crisp_bounds, "hull", {}),
        (curved, "hull", {}),
        (local, "hull", {}),
        (fuzzy_limit, "mbigm", {"solver": pyo.SolverFactory("highs"), "threads": 1}),
        (fuzzy_limit, "bound_pretransformation", {}),
        (crisp_bounds, "partition_disjuncts", {"num_partitions": 2, "compute_bounds_method": lambda *_: (-99, 99)}),
    ],
)
def test_reformulations_at_the_peaks_are_refused(build, name, options):
    m = transform(transform(build(start()), f"gdp.{name}", **options), "contrib.logical_to_disjunctive")
    with pytest.raises(pf.FuzzyError, match=f"gdp.{name} reformulated .* fuzzy entry '.'.*untransformed"):
        ends(m)


def special(m, order, weights, fixed):
    m.x = pyo.Var(range(4), bounds=(0, 3))
    m.row = pyo.Constraint(expr=m.x[0] + m.x[1] + m.x[2] <= m.u - 1)
    m.cost = pyo.Objective(expr=m.a * m.x[0] + 1.5 * m.x[1] + m.b * m.x[2], sense=pyo.maximize)
    for k, value in fixed.items():
        m.x[k].fix(value)
    m.set = pyo.SOSConstraint(var=m.x, sos=order, weights=dict(enumerate(weights)))
    return m


@pytest.mark.parametrize("fixed", [{}, {3: 0}, {3: 1}, {1: 2}])
@pytest.mark.parametrize(("order", "weights"), [(1, (1, 2, 3, 4)), (2, (2, 1, 4, 3))])
def test_special_ordered_sets_match_brute_force(order, weights, fixed):
    def best(**values):
        ranked, found = sorted(range(4), key=weights.__getitem__), []
        for window in (ranked[k : k + order] for k in range(5 - order)):
            if all(k in window for k, value in fixed.items() if value):
                m = special(start(**values), order, weights, dict.fromkeys(set(ranked) - set(window), 0) | fixed)
                m.del_component(m.set)
                found.append(optimum(m))
        return close(max(found))

    assert ends(special(start(), order, weights, fixed)) == (best(a=1, b=2, u=6), best(a=4, b=7, u=20))


def test_sets_without_a_crisp_order_are_refused():
    for order, weights, message in [(2, (1, 1, 2, 3), "equal"), (3, (1, 2, 3, 4), "type 3"), (2, None, "entry 'b'")]:
        m = start()
        with pytest.raises(pf.FuzzyError, match=f"'set'.*{message}"):
            ends(special(m, order, weights or (1, 2, pyo.value(m.b), 4), {}))


def stepped(m, form="INC", points=(0, 2, 5, 8, 10), values=(0, 6, 7, 15, 16), high=10, kind="EQ"):
    m.x, m.y = pyo.Var(bounds=(0, high)), pyo.Var()
    m.f = pyo.Piecewise(
        m.y, m.x, pw_pts=list(points), f_rule=values, pw_constr_type=kind, pw_repn=form, warn_domain_coverage=False
    )
    m.need, m.cost = pyo.Constraint(expr=m.x >= m.b), pyo.Objective(expr=m.a * m.y - 2 * m.x)
    m.sign = pyo.Constraint(expr=m.y >= 0)
    return m


@pytest.mark.parametrize("form", ["SOS2", "CC", "DCC", "DLOG", "LOG", "MC", "INC"])
def test_every_piecewise_form_works(form):
    assert ends(stepped(start(), form)) == (close(-4), close(4 * (7 + 16 / 3) - 14))


@pytest.mark.parametrize("form", ["BIGM_BIN", "BIGM_SOS1"])
def test_the_deprecated_forms_give_what_pyomo_gives(form):
    assert ends(stepped(start(), form)) == corner_range(lambda m: stepped(m, "BIGM_BIN"))


@pytest.mark.parametrize(
    "given",
    [
        lambda m: {"points": (0, pyo.value(m.a), 5, 8, 10)},
        lambda m: {"values": [0, 6, 7, 15, 3 * m.u]},
        lambda m: {"values": lambda m, x: pyo.value(m.a) * x**2},
        lambda m: {"values": lambda m, x: pyo.exp(m.a * x / 10)},
    ],
)
def test_fuzzy_points_are_refused(given):
    m = start()
    with pytest.raises(pf.FuzzyError, match="Piecewise 'f' takes its points from the fuzzy entry"):
        ends(stepped(m, **given(m)))


def test_a_fuzzy_bound_may_not_lead_past_the_breakpoints():
    def convex(m):
        return stepped(m, points=(0, 5, 10), values=(0, 1, 3), high=m.u, kind="LB")

    m = convex(start())
    with pytest.raises(pf.FuzzyError, match=r"'f' ends at 10.*add the constraint x <= 10"):
        ends(m)
    m.last = pyo.Constraint(expr=m.x <= 10)
    assert ends(m) == corner_range(convex)
    m = start()
    assert ends(stepped(m, high=m.u)) == (close(-4), math.inf)


@pytest.mark.parametrize("step", ["convex_combination", "inner_repn_gdp"])
def test_contrib_piecewise_works_once_transformed(step):
    def build(m, function):
        m.x = pyo.Var(bounds=(0, 10))
        m.f = PiecewiseLinearFunction(points=[0, 4, 10], function=function)
        m.need, m.cost = pyo.Constraint(expr=m.x >= m.b), pyo.Objective(expr=m.f(m.x) + m.a)
        return m

    m = build(start(), lambda x: x**2)
    with pytest.raises(pf.FuzzyError, match=r"'f'.*contrib.piecewise.convex_combination"):
        ends(m)
    assert ends(transform(m, f"contrib.piecewise.{step}")) == (close(9), close(62))
    m = start()
    transform(build(m, lambda x: pyo.value(m.a) * x**2), f"contrib.piecewise.{step}")
    with pytest.raises(pf.FuzzyError, match="'f' takes its points from the fuzzy entry 'a'"):
        ends(m)


def test_a_rule_that_loses_the_peak_is_still_seen():
    m = start()
    m.x = pyo.Var(bounds=(0, 10))
    m.f = PiecewiseLinearFunction(simplices=[(0, 4), (4, 10)], linear_functions=[lambda x: m.a * x, lambda x: x + 4])
    m.cost = pyo.Objective(expr=m.f(m.x))
    with pytest.raises(pf.FuzzyError, match="'f' takes its points from the fuzzy entry 'a'"):
        ends(transform(m, "contrib.piecewise.inner_repn_gdp"))


def test_the_steps_for_a_root_and_a_piecewise_in_a_disjunct_work():
    m = start()
    m.x, m.y, m.shifted = (pyo.Var(bounds=(0, 10)) for _ in range(3))
    m.choice = Disjunction(expr=[[m.shifted == m.x - 1, m.y <= m.a * pyo.sqrt(m.shifted)], [m.x == 0, m.y <= 2]])
    m.cost = pyo.Objective(expr=m.y - m.x, sense=pyo.maximize)
    assert ends(m) == (close(2), close(3))

    m = start()
    m.x, m.y, m.own_x, m.own_y = (pyo.Var(bounds=(0, 10)) for _ in range(4))
    m.f = pyo.Piecewise(m.own_y, m.own_x, pw_pts=[0, 4, 10], f_rule=[0, 8, 9], pw_constr_type="EQ")
    m.choice = Disjunction(expr=[[m.x == m.own_x, m.y == m.own_y], [m.y >= 7]])
    m.need, m.cost = pyo.Constraint(expr=m.x >= m.b), pyo.Objective(expr=m.y)
    assert ends(m) == (close(4), close(7))


@pytest.mark.parametrize("top", [1e2, 1e4, 9e5])
def test_a_large_big_m_does_not_loosen_the_chosen_disjunct(top):
    m = pyo.ConcreteModel()
    m.need, m.x, m.short = pf.FuzzyParam(initialize=(0.1, 0.2, 0.4)), pyo.Var(bounds=(0, top)), pyo.Var(bounds=(0, 1))
    m.choice = Disjunction(expr=[[m.x <= 0], [m.x >= 0]])
    m.row = pyo.Constraint(expr=m.x + m.short >= m.need)
    m.cost = pyo.Objective(expr=m.x + 100 * m.short + 20 * m.choice.disjuncts[1].binary_indicator_var)
    assert ends(m) == (close(10), close(20.4))


def test_fuzzy_points_work_as_constraints_on_an_ordered_set():
    m = start()
    m.w = pyo.Var(range(3), bounds=(0, 1))
    m.set = pyo.SOSConstraint(var=m.w, sos=2, weights={0: 1, 1: 2, 2: 3})
    m.rows = pyo.ConstraintList(rule=[sum(m.w.values()) == 1, 4 * m.w[1] + 10 * m.w[2] == 2])
    m.cost = pyo.Objective(expr=m.u * m.w[1] + 10 * m.w[2])
    assert ends(m) == (close(3), close(10))


def test_bounds_tightened_at_the_peaks_are_refused():
    m = start()
    m.x = pyo.Var(bounds=(0, 50))
    m.row, m.cost = pyo.Constraint(expr=m.a * m.x <= m.u), pyo.Objective(expr=-m.x)
    fbbt(m)
    with pytest.raises(pf.FuzzyError, match=r"'x' has a bound worked out at the peak .* constraint 'row'"):
        ends(m)
