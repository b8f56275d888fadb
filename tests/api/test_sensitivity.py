"""What drives the range, against closed forms."""

import math
import pickle

import pyomo.environ as pyo
import pytest
from support import build, case, close

import pyomo_fuzzy as pf


def shopping(size):
    """Buy k + 1 of each good k at a price of 10 ± 1, and pay a fee of 5 - 1 or + 3."""
    m = pyo.ConcreteModel()
    m.price, m.fee = pf.FuzzyParam(range(size), initialize=(9, 10, 11)), pf.FuzzyParam(initialize=(4, 5, 8))
    m.x = pyo.Var(range(size), bounds=lambda _, k: (k + 1, None))
    m.cost = pyo.Objective(expr=sum(m.price[k] * m.x[k] for k in m.x) + m.fee)
    return m


def rows(drivers):
    return [(each.name, close(each.narrowing), each.estimate) for each in drivers]


def test_entries_and_params_are_ranked_by_the_width_that_they_cause():
    found = pf.sensitivity(shopping(3), alpha=0.5)
    assert rows(found.params) == [("price", 6, False), ("fee", 2, False)]
    assert rows(found.entries)[::3] == [("price[2]", 3, False), ("price[0]", 1, False)]
    assert (found.params[0].lower, found.params[0].upper) == (close(64.5), close(66.5))
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_beyond_the_shortlist_figures_are_estimates_from_multipliers():
    found = pf.sensitivity(shopping(3000), shortlist=2)
    assert rows(found.entries[:3]) == [
        ("price[2999]", 6000, False),
        ("price[2998]", 5998, False),
        ("price[2997]", 5996, True),
    ]
    assert sum(not each.estimate for each in found.entries) == 2
    assert "~5996" in str(found)


def test_a_maximisation_with_a_limit_that_never_binds():
    model = {
        "sense": "max",
        "objective": "p*x",
        "constraints": ["x <= cap", "x <= loose"],
        "params": {"p": [1, 2, 4], "cap": [3, 5, 6], "loose": [10, 20, 90]},
        "vars": {"x": [0, None, "real"]},
    }
    found = pf.sensitivity(build(model))
    assert [tuple(each) for each in found.entries] == [
        ("p", close(15), close(6), close(12), False),
        ("cap", close(6), close(5), close(20), False),
        ("loose", 0, close(3), close(24), False),
    ]


def test_an_entry_that_is_worst_inside_its_cut():
    assert rows(pf.sensitivity(build(case("free_cost"))).entries) == [("c", 4, False)]


def test_an_integer_model_takes_its_estimates_from_the_plans():
    model = shopping(4)
    model.x.domain = pyo.Integers
    assert rows(pf.sensitivity(model, shortlist=0).entries)[0] == ("price[3]", 8, True)


def test_the_entry_that_makes_an_end_infinite_comes_first():
    model = shopping(40)
    model.cap = pf.FuzzyParam(initialize=(0.5, 2, 3))
    model.limit = pyo.Constraint(expr=model.x[0] <= model.cap)
    found = pf.sensitivity(model, shortlist=1)
    assert rows(found.entries[:2]) == [("cap", math.inf, False), ("price[39]", 40, True)]


def test_bad_input():
    with pytest.raises(pf.FuzzyError, match="shortlist = -1"):
        pf.sensitivity(shopping(1), shortlist=-1)
    with pytest.raises(pf.FuzzyError, match="not a level"):
        pf.sensitivity(shopping(1), alpha=[0, 1])
