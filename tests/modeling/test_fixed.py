"""A fixed Var that is given to fuzzify."""

import io
import pickle

import pyomo.environ as pyo
import pytest
from support import close, exact_ends

import pyomo_fuzzy as pf


@pytest.fixture
def m():
    """The optimum is 12 / rate + load[1] + load[2]."""
    m = pyo.ConcreteModel()
    m.x, m.rate = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0.5, 5))
    m.loads = pyo.Var([1, 2, 3], domain=pyo.NonNegativeReals)
    m.rate.fix(2)
    m.loads[1].fix(10)
    m.loads[2].fix(20)
    m.total = pyo.Expression(expr=sum(m.loads.values()))
    m.need, m.cost = pyo.Constraint(expr=m.rate * m.x >= 12), pyo.Objective(expr=m.x + m.total)
    return m


def printed(m):
    m.pprint(text := io.StringIO())
    return text.getvalue()


def test_a_scalar_and_members_become_data(m):
    pf.fuzzify(m.rate, (1, 3, 4))
    assert (exact_ends(m), m.rate.value) == ((close(33), close(42)), 3)
    pf.fuzzify(m.loads[1], spread=0.1)
    pf.fuzzify(m.loads, {2: (15, 20, 22)})
    for each in (m, m.clone(), pickle.loads(pickle.dumps(m))):
        assert exact_ends(each) == (close(27), close(45))
    assert dict(pf.solve(m, 0).cut(0).upper.scenario) == {"rate_value": 1, "loads_value[1]": 11, "loads_value[2]": 22}
    assert exact_ends(pyo.TransformationFactory("fuzzy.upper").create_using(m)) == (close(45), close(45))


def test_a_whole_var_and_a_second_estimate(m):
    m.loads[3].fix(0)
    pf.fuzzify(m.loads, spread=0.5)
    assert exact_ends(m) == (close(21), close(51))
    pf.fuzzify(m.loads[2], (19, 20, 21))
    assert exact_ends(m) == (close(30), close(42))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: pf.fuzzify(m.x, (1, 2, 3)), "'x' is not fixed.*Fix it first"),
        (lambda m: pf.fuzzify(m.loads, spread=0.1), r"'loads\[3\]' is not fixed"),
        (lambda m: pf.fuzzify(m.loads, {1: (1, 2, 3), 3: (1, 2, 3)}), r"'loads\[3\]' is not fixed"),
        (lambda m: pf.fuzzify(m.loads, {7: (1, 2, 3)}), "no index 7"),
        (lambda m: pf.fuzzify(m.rate, (1, 2, 6)), "'rate'.*leaves its bounds"),
        (lambda m: pf.fuzzify(m.loads[1], spread=2), r"'loads\[1\]'.*leaves its bounds and domain"),
        (lambda m: pf.fuzzify(m.rate, (3, 2, 1)), "order"),
    ],
)
def test_an_error_leaves_the_model_as_it_was(m, call, words):
    for _ in range(2):
        before = printed(m)
        with pytest.raises(pf.FuzzyError, match=words):
            call(m)
        assert printed(m) == before
        pf.fuzzify(m.loads[2], spread=0.1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda m: m.rate.unfix(), "'rate' was unfixed or given another value"),
        (lambda m: m.rate.fix(3), "'rate' was unfixed or given another value"),
        (lambda m: m.add_component("more", pyo.Constraint(expr=m.x >= m.rate)), "'rate' is still used"),
    ],
)
def test_a_later_change_is_not_overlooked(m, change, words):
    pf.fuzzify(m.rate, (1, 2, 4))
    change(m)
    with pytest.raises(pf.FuzzyError, match=words):
        exact_ends(m)
    m.rate.fix(3)
    pf.fuzzify(m.rate, spread=1 / 3)
    assert exact_ends(m) == (close(12**0.5 + 30 if hasattr(m, "more") else 33), close(36))


def test_a_transformation_that_built_on_the_value(m):
    m.check = pyo.Constraint(expr=m.rate <= 3)
    pyo.TransformationFactory("contrib.deactivate_trivial_constraints").apply_to(m)
    with pytest.raises(pf.FuzzyError, match="deactivate_trivial_constraints"):
        pf.fuzzify(m.rate, (1, 2, 4))
