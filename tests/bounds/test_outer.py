"""The proof "outer function" on its own: against closed forms, and on models that just fail each condition."""

import math

import pytest
from support import build, close, spec
from test_proofs import FREE, ask, forced, real

import pyomo_fuzzy as pf

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")

FUNCTIONS = ["sqrt({})", "log({})", "exp({})", "({})**3", "-2/({})", "1 - 3*({})**-0.5", "-exp(-({}))"]


def balance(objective, sense="min", high=9):
    """The least of up + down + 1 is 1 + |d|, from 1 to 4."""
    rows, variables = ["up - down == d"], {"up": real(0, high), "down": real(0, high)}
    return spec(objective.format("up + down + 1"), rows, {"d": [-3, 2]}, sense, **variables)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(("sense", "turn"), [("min", ""), ("max", "-")])
def test_alone_it_reaches_both_ends(function, sense, turn):
    for worst, inner in ((False, 1), (True, 4)):
        method, question = ask("outer function", balance(f"{turn}({function})", sense), worst)
        assert method.holds(question)
        assert forced(method, question) == close(eval(function.format(inner), vars(math)))


def test_a_scenario_with_no_plan_is_not_hidden_by_a_function_with_a_ceiling():
    method, question = ask("outer function", balance("-exp(-({}))", high=2.99))
    assert forced(method, question) == math.inf


def test_an_inner_objective_with_no_limit_gives_the_limit_of_the_function():
    method, question = ask("outer function", spec("2 + exp(d*x)", [], {"d": [-1, 2]}, x=FREE), worst=False)
    assert forced(method, question) == 2


JUST_FAILS = {
    "a base that may be a hair below zero": ("(x + d)**4", real(0.999, 5)),
    "a divisor that may be zero": ("1/(x + d)", real(1, 5)),
    "a sum of squares that may be zero, under a log": ("log((x - d)**2)", FREE),
    "a second term": ("exp(d*x) + 0.001*x", real(1, 5)),
    "a fuzzy weight": ("d*exp(x)", real(-1, 5)),
    "a fuzzy constant": ("d + exp(d*x)", real(-1, 5)),
    "a fuzzy exponent": ("x**d", real(0.5, 5)),
    "a function that is not monotone": ("abs(x + d)", real(-1, 5)),
}


@pytest.mark.parametrize("case", JUST_FAILS)
def test_it_refuses_a_model_that_just_fails_its_condition(case):
    objective, limits = JUST_FAILS[case]
    method, question = ask("outer function", spec(objective, ["y == d"], {"d": [-1, 2]}, x=limits, y=real(-5, 5)))
    assert not method.holds(question)


def test_it_refuses_to_skip_scenarios():
    method, question = ask("outer function", balance("exp({})", high=2), skip=True)
    assert not method.holds(question)


def test_the_distance_of_three_numbers_from_a_common_one():
    params = {"a": [0, 1, 2], "b": [1, 2, 3], "c": [2, 4, 5]}
    model = spec("sqrt((x - a)**2 + (x - b)**2 + (x - c)**2)", [], params, x=real(-10, 10))
    cut = pf.solve(build(model), 0).cut(0)
    assert cut.best.exact and cut.worst.exact
    assert (cut.best.value, cut.worst.value) == (close(0), close(math.sqrt(14)))


def test_the_log_of_squares_and_a_positive_number():
    model = spec("log((x - a)**2 + (x - b)**2 + 0.01)", [], {"a": [0, 2], "b": [1, 3]}, x=FREE)
    cut = pf.solve(build(model), 0).cut(0)
    assert cut.best.exact and cut.worst.exact
    assert (cut.best.value, cut.worst.value) == (close(math.log(0.01)), close(math.log(4.51)))


@pytest.mark.parametrize("origin", [1000000.13, 1000000.65, 3000000.79])
def test_a_distance_whose_digits_are_lost_keeps_the_true_end_within_its_bound(origin):
    model = spec(f"sqrt((x - {origin})**2 + (x - {origin + 0.03})**2 + a)", [], {"a": [0, 1e-4]}, x=FREE)
    cut = pf.solve(build(model), 0, time_limit=0.5).cut(0)
    assert cut.best.bound <= math.sqrt(4.5e-4) and cut.worst.bound >= math.sqrt(5.5e-4)
    assert not (cut.best.exact or cut.worst.exact)
