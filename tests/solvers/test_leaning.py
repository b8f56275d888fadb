"""A big-M, ours or the user's, must not widen the tolerance of a row; and no breach may buy a better value."""

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from support import build, close, spec

import pyomo_fuzzy as pf


def switched(m, row, limit, other, how):
    """Either ``row <= limit``, or ``other``, whose binary is `m.off`."""
    if how == "by hand":
        m.off = pyo.Var(domain=pyo.Binary)
        m.on = pyo.Var(domain=pyo.Binary)
        m.one = pyo.Constraint(expr=m.on + m.off == 1)
        m.first = pyo.Constraint(expr=row <= limit + 1e6 * (1 - m.on))
        m.second = pyo.Constraint(expr=other[0] >= other[1] * m.off)
        return m.on, m.off
    m.either = Disjunction(expr=[[row <= limit], [other[0] >= other[1]]])
    if how == "gdp.bigm":
        pyo.TransformationFactory(how).apply_to(m, bigM=1e6)
    return tuple(each.binary_indicator_var for each in m.either.disjuncts)


WAYS = ["disjunction", "gdp.bigm", "by hand"]


@pytest.mark.parametrize("how", WAYS)
@pytest.mark.parametrize("square", [0, 1e-3])
@pytest.mark.parametrize("most", [5.05, 5.001])
def test_a_need_just_above_a_switched_limit_pays_the_fee(how, square, most):
    m = pyo.ConcreteModel()
    m.need = pf.FuzzyParam(initialize=(4, 5, most))
    m.x, m.z, m.fee = pyo.Var(bounds=(0, 5e5)), pyo.Var(bounds=(0, 5e5)), pyo.Var(bounds=(0, 100))
    m.enough = pyo.Constraint(expr=m.x + 0.999 * m.z >= m.need)
    m.cost = pyo.Objective(expr=m.x + m.z + m.fee + square * m.x**2)
    switched(m, m.x + m.z, 5, (m.fee, 100), how)
    gain = 1 / 0.999 - 1  # of x over z, which its square ends at gain / (2 * square)
    truth = 100 + (most / 0.999 - gain**2 / (4 * square) if square else most)
    end = pf.solve(m, 0).cut(0).upper
    assert (end.value, end.exact) == (close(truth, 1e-6), True)


@pytest.mark.parametrize("how", WAYS)
@pytest.mark.parametrize(("x", "degrees"), [(6, (0, 0)), (5.25, (0.5, 0)), (4.75, (1, 0.5)), (4.5, (1, 1))])
def test_a_plan_is_judged_by_the_row_without_its_big_m(how, x, degrees):
    m = pyo.ConcreteModel()
    m.cap, m.x = pf.FuzzyParam(initialize=(4.5, 5, 5.5)), pyo.Var(bounds=(0, 1e6), initialize=x)
    m.cost = pyo.Objective(expr=m.x)
    on, off = switched(m, m.x, m.cap, (m.x, 1000), how)
    on.set_value(1 - 4e-7, skip_validation=True)  # as a solver may leave them
    off.set_value(4e-7, skip_validation=True)
    assert pf.evaluate(m).constraints[0][1:] == pytest.approx(degrees, abs=1e-5)


def test_a_fixed_charge_cannot_be_dodged_by_a_tiny_binary():
    model = spec("100*y + x", ["x >= d", "x <= 1e9*y"], {"d": [0.01, 0.05]}, x=[0, None, "real"], y=[0, 1, "int"])
    cut = pf.solve(build(model), 0).cut(0)
    assert [(end.value, end.exact) for end in (cut.lower, cut.upper)] == [(close(100.01), True), (close(100.05), True)]


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize("solver", [None, "scip_persistent"])
def test_a_tiny_breach_of_a_square_buys_nothing(solver):
    """With k = 2 only x = 0 is left, but a breach of 1e-9 would admit x = 3e-5."""
    model = spec("-x - c*k", ["x**2 + k**2 <= 4"], {"c": [2, 3]}, x=[0, 9, "real"], k=[0, 9, "int"])
    cut = pf.solve(build(model), 0, solver=solver).cut(0)
    for end, truth in ((cut.lower, -6), (cut.upper, -4)):
        assert end.value == pytest.approx(truth, rel=2e-6 if end.exact else 1e-3)
