"""Drivers of integer models, against closed forms."""

import pickle

import numpy as np
import pyomo.environ as pyo
import pytest
from model_files import knapsack
from support import close

import pyomo_fuzzy as pf
from pyomo_fuzzy._common.names import Names
from pyomo_fuzzy._results.ranking import Ranking, caution

GUESS = "This order is a guess"


def crates():
    """Knowing `stock[k]` narrows the range by 2 * (2 + k), and knowing `trucks`, which comes last, by 200."""
    m = pyo.ConcreteModel()
    m.stock = pf.FuzzyParam(range(30), initialize={k: (10, 11, 12 + k) for k in range(30)})
    m.trucks = pf.FuzzyParam(initialize=(0.5, 1.5, 2.5))
    m.sold = pyo.Var(range(30), domain=pyo.Integers, bounds=lambda m, k: (0, 2 * m.stock[k] + 1))
    m.sent = pyo.Var(domain=pyo.Integers, bounds=(0, m.trucks))
    m.income = pyo.Objective(expr=sum(m.sold.values()) + 100 * m.sent, sense=pyo.maximize)
    return m


def steps(size, crossing):
    """Every limit has the same worth once relaxed, but only those in `crossing` pass a whole number, and move by 1."""
    m = pyo.ConcreteModel()
    limits = {k: (1.9, 2.0, 2.1) if k in crossing else (1.1, 1.5, 1.9) for k in range(size)}
    m.limit = pf.FuzzyParam(range(size), initialize=limits)
    m.x = pyo.Var(range(size), domain=pyo.Integers, bounds=lambda m, k: (0, m.limit[k]))
    m.total = pyo.Objective(expr=sum(m.x.values()), sense=pyo.maximize)
    return m


def test_the_greatest_drivers_come_last_in_the_model():
    found = pf.sensitivity(crates())
    truth = [("trucks", 200), *((f"stock[{k}]", 2 * (2 + k)) for k in range(29, 15, -1))]
    assert [(each.name, close(each.narrowing)) for each in found.entries[:15]] == truth
    assert not any(each.estimate for each in found.entries[:15])
    assert GUESS not in str(found) + repr(found.entries) + found._repr_html_()


def test_halving_finds_the_drivers_that_the_relaxation_ranks_last():
    found = pf.sensitivity(steps(200, {77, 190}), shortlist=15)
    assert {each.name for each in found.entries[:2]} == {"limit[77]", "limit[190]"}
    assert [each.narrowing for each in found.entries] == [close(1)] * 2 + [0] * 198
    assert not any(each.estimate for each in found.entries) and GUESS not in str(found)


def test_a_guess_says_so_wherever_it_is_shown():
    model = steps(200, {77, 190})
    found = pf.sensitivity(model, shortlist=1)
    report = pf.solve(model, 0).to_html(sensitivity=found)
    shown = [str(found), repr(found.entries), found._repr_html_(), str(pickle.loads(pickle.dumps(found)))]
    assert all(GUESS in text for text in [*shown, report, found.plot().get_xlabel()])
    assert GUESS not in repr(found.params)


@pytest.mark.parametrize("shortlist", [0, 2, 6])
def test_only_estimates_are_ever_wrong(shortlist):
    crossing = {3, 20, 21, 39}
    found = pf.sensitivity(steps(40, crossing), shortlist=shortlist)
    wrong = [each for each in found.entries if each.narrowing != close(int(each.name[6:-1]) in crossing)]
    assert all(each.estimate for each in wrong)
    assert not wrong or GUESS in str(found)


def test_estimates_that_tie_with_the_ceiling_of_their_group_are_a_guess():
    """One of the last two narrows the cut by 1 and the other by 0, but only their sum is known."""
    names, figures = Names.listed("abc"), np.array([[5.0, 1, 1], [5, 1, 1], [9, 9, 9]])
    assert GUESS in caution(Ranking(names, np.arange(3), figures, np.array([False, True, True]), doubt=1.0), 2)


def test_with_a_gap_the_figures_are_estimates_and_nothing_warns():
    model, best = knapsack()
    found = pf.sensitivity(model, gap=0.02)
    (room,) = found.entries
    assert room.estimate
    assert [room.lower, room.upper] == pytest.approx([best[8000]] * 2, rel=0.02)
