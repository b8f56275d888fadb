"""The proof "states" on its own: against brute force, and on models that just fail each of its conditions."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest
from support import brute_force, build, close, spec
from test_proofs import FREE, SIGNED, ask, forced, real, whole

import pyomo_fuzzy as pf
from pyomo_fuzzy._bounds.following import Following
from pyomo_fuzzy._solvers.clock import Clock

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")

# name: (model, steps of a grid that holds the worst scenario)
REACHED = {
    "a state and a control": (
        spec("u - 4*x", ["x*(1 + u) == d*u"], {"d": [1.8, 2.2]}, u=real(0, 3), x=real(0, 9)),
        2,
    ),
    "a summit inside the cut": (spec("x*(3 - x)", ["x**3 + x == d**3 + d"], {"d": [1.3, 1.6]}, x=real(0, 4)), 4),
    "a maximum": (spec("x*y", ["x*x == d", "y*x + y == e"], {"d": [3, 4], "e": [1, 2]}, "max", x=SIGNED, y=FREE), 2),
    "an integer": (spec("x + 0.3*n", ["x*n + x**2 == d"], {"d": [7, 8]}, n=whole(0, 4), x=real(0, 9)), 2),
    "a repeated equality": (spec("x", ["x*y == d", "x*y == d", "y == 2"], {"d": [1, 3]}, x=real(0, 9), y=FREE), 2),
    "two branches": (spec("x", ["x**2 == d"], {"d": [3, 4]}, x=real(-3, 3)), 2),
}


@pytest.mark.parametrize("case", REACHED)
def test_alone_it_reaches_the_end_that_brute_force_finds(case):
    model, steps = REACHED[case]
    method, question = ask("states", model)
    for _ in range(2):  # the first bound points to the worst scenario, whose plan gives the second
        method.offer(question, Clock(20))
    worst = brute_force(model, steps)[1] if model["sense"] == "min" else -brute_force(model, steps)[0]
    assert question.trials.found.bound == (close(worst), "states")


# In each, the middle scenario has a plan and some other has none.
NO_PLAN = {
    "the branch folds": spec("x", ["x**2 == d"], {"d": [-1e-4, 4]}, x=real(-3, 3)),
    "the slope passes zero": spec("y**2", ["d*x == 1", "y == x*x"], {"d": [-0.01, 2]}, x=FREE, y=FREE),
    "a state passes its limit": spec("x", ["x**2 == d"], {"d": [3, 4.0001]}, x=real(0, 2)),
    "a state passes it inside the cut": spec("x", ["x**3 + x == 2.0001 - d**2"], {"d": [-0.2, 0.5]}, x=real(0, 1)),
    "another row is breached": spec("x", ["x**2 == d", "x**3 <= 8"], {"d": [3, 4.0001]}, x=real(0, 9)),
    "a dependent equality parts": spec("x", ["x**2 == d", "x**2 == e"], {"d": [3.999, 4.001], "e": [4, 4]}, x=SIGNED),
    "a root loses its value": spec("y", ["y == sqrt(x)", "x == d"], {"d": [-0.001, 4]}, x=FREE, y=FREE),
    "only an integer could follow": spec("n", ["n**2 == d"], {"d": [3.5, 4.5]}, n=whole(0, 5)),
}


@pytest.mark.parametrize("case", NO_PLAN)
def test_it_gives_no_bound_where_a_scenario_has_no_plan(case):
    method, question = ask("states", NO_PLAN[case])
    assert forced(method, question) == math.inf


def test_it_refuses_the_best_end():
    method, question = ask("states", REACHED["two branches"][0], worst=False)
    assert not method.holds(question)


def test_a_branch_that_ends_is_not_followed_onto_another():
    """Past d = 2 the lowest root is gone, and the optimum jumps from -1 to 2."""
    method, question = ask("states", spec("x", ["x**3 - 3*x == d"], {"d": [0, 2.001]}, x=real(-3, 3)))
    assert forced(method, question) >= 2


def test_a_plan_that_breaches_a_row_stays_back_from_it():
    model = spec("-u", ["x*(1 + x) == d*u", "x <= 1"], {"d": [1.9, 2.1]}, u=real(0, 3), x=real(0, 9))
    method, question = ask("states", model)
    assert -2 / 2.1 - 1e-9 <= forced(method, question) < -0.9


@pytest.mark.parametrize("high", [0.1, 0.3, 0.7, 1.1, 3.0])
def test_a_matrix_that_is_singular_at_the_very_edge_is_not_taken_for_regular(high):
    _, question = ask("states", spec("x**2", ["3*d*x == 0"], {"d": [0, high]}, x=FREE))
    program, scenarios = question.trials.program, question.monotony.scenarios
    following = Following(program, np.zeros(1), scenarios.middle, np.array([1]), np.array([0]))
    assert following.enclose(scenarios, Clock(10)) is None


def test_an_unused_member_of_an_sos_does_not_follow():
    m = build(spec("x + y", ["x**2 + y == d"], {"d": [0.5, 1.2]}, x=real(0, 1), y=real(0, 0.1)))
    m.one = pyo.SOSConstraint(rule=lambda m: ([m.x, m.y], [1, 2]), sos=1)
    assert pf.solve(m, 0, time_limit=10).cut(0).worst.bound == math.inf


def test_both_ends_of_a_stirred_tank_whose_variables_have_no_limits():
    rows = ["flow*(feed - raw) == forms*raw", "forms*raw == (flow + decays)*good"]
    params = {"forms": [1.8, 2.2], "decays": [0.45, 0.55], "feed": [45, 55]}
    cut = pf.solve(build(spec("good", rows, params, "max", flow=SIGNED, raw=SIGNED, good=SIGNED)), 0).cut(0)
    assert cut.best.exact and cut.best.value == close(55 / (1 + math.sqrt(0.45 / 2.2)) ** 2)
    assert cut.worst.exact and cut.worst.value == close(45 / (1 + math.sqrt(0.55 / 1.8)) ** 2)


def test_both_ends_of_a_pool():
    rows = ["sour + sweet == sold", "s*sour + t*sweet == quality*sold", "quality*sold <= 2*sold", "sold <= 100"]
    variables = {"sour": SIGNED, "sweet": SIGNED, "sold": SIGNED, "quality": real(0, 4)}
    model = spec("15*sold - 6*sour - 16*sweet", rows, {"s": [2.7, 3.3], "t": [0.9, 1.1]}, "max", **variables)
    cut = pf.solve(build(model), 0).cut(0)
    for end, s, t in ((cut.best, 2.7, 0.9), (cut.worst, 3.3, 1.1)):
        assert end.exact and end.value == close(100 * (10 * (2 - t) / (s - t) - 1))
