"""Small models of the ordinary kinds, against closed forms and brute force: blocks, pallets, set-ups and transport."""

import itertools
import math

import pytest
from support import brute_force, build, close, crisp_optimum, spec
from test_proofs import FREE, SIGNED, ask, real, stock, whole

import pyomo_fuzzy as pf
from pyomo_fuzzy._bounds.proofs import affine
from pyomo_fuzzy._ends.ascent import Ascent
from pyomo_fuzzy._solvers.clock import Clock

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")


def hills(count, extra_rows=(), **extra):
    """Each block is ``p * (3 - p)``: 1.25 at both ends of its cut, and 2.25 in the middle."""
    objective = " + ".join(f"p{k}*x{k}" for k in range(count))
    rows = [*(f"x{k} >= 3 - p{k}" for k in range(count)), *extra_rows]
    params = {f"p{k}": [0.5, 1, 2.5] for k in range(count)}
    return spec(objective, rows, params, **{f"x{k}": real(0, 9) for k in range(count)}, **extra)


def test_the_ends_of_many_blocks_add_up():
    cut = pf.solve(build(hills(12)), 0).cut(0)
    assert (cut.best.exact, cut.best.value) == (True, close(15))
    assert (cut.worst.exact, cut.worst.value, cut.worst.proof) == (True, close(27), "blocks")
    assert crisp_optimum(hills(12), cut.worst.scenario) == close(27)


@pytest.mark.parametrize(("infeasible", "worst"), [("count", math.inf), ("skip", 4.5 + 2)])
def test_a_block_with_no_plan_in_some_scenarios(infeasible, worst):
    model = hills(2, ["y == d"], y=real(0, 2))
    model["objective"] += " + y"
    model["params"]["d"] = [-1, 1, 5]
    end = pf.solve(build(model), 0, infeasible=infeasible).cut(0).worst
    assert (end.exact, end.value) == (True, close(worst))


def test_a_curve_of_two_variables_ties_their_blocks():
    model = hills(2)
    assert ask("blocks", model)[0].holds(ask("blocks", model)[1])
    method, question = ask("blocks", model | {"objective": model["objective"] + " + exp(x0 - x1)"})
    assert not method.holds(question)


def test_rounding_bounds_pallets_within_one_pallet_of_stock_a_week():
    """Orders cover the use so far, so the stock is the remainder. It comes near 10 in every week, and never to it."""
    weeks, rows, variables = range(4), [], {}
    for t in weeks:
        rows.append(f"10*n{t} + {f'kept{t - 1}' if t else 0} - kept{t} == d{t}")
        variables |= {f"n{t}": whole(0, None), f"kept{t}": SIGNED}
    model = spec(" + ".join(f"kept{t}" for t in weeks), rows, {f"d{t}": [25, 45] for t in weeks}, **variables)
    method, question = ask("rounding", model)
    assert method.offer(question, Clock(20)).bound == close(40)
    assert 39 < question.trials.found.value < 40


def test_rounding_bounds_whole_servings_in_a_narrow_range():
    model = spec(
        "3*a + 2*b", ["between(100, p*a + q*b, 125)"], {"p": [9, 11], "q": [4, 6]}, a=whole(0, None), b=whole(0, None)
    )
    method, question = ask("rounding", model)
    reached = brute_force(model, 5)[1]
    assert reached <= method.offer(question, Clock(20)).bound <= reached + 3 + 2


def test_the_integers_are_chosen_again_for_the_scenario_that_they_serve_worst():
    """The middle needs one station, which cannot serve the high end. Two serve all, but dump 4 at the low end."""
    rows = ["x + y - dump == d", "x <= 10*on", "x >= 3*on", "y <= 10*also", "y >= 3*also"]
    objective, switch = "x + 2*y + on + 3*also + 4*dump", whole(0, 1)
    model = spec(objective, rows, {"d": [2, 14]}, x=SIGNED, y=SIGNED, dump=SIGNED, on=switch, also=switch)
    method, question = ask("held integers", model)
    assert brute_force(model, 13)[1] == close(22)
    assert method.offer(question, Clock(20)).bound == close(3 + 6 + 4 + 4 * 4)


def test_an_affine_rule_bounds_a_qp():
    model = stock(7, 0, " + 0.05*make0**2 + 0.1*kept3**2")
    method, question = ask("affine", model)
    reached = brute_force(model, 2)[1]
    assert reached - 1e-5 <= method.bound(question.counterpart, Clock(20)) <= 1.05 * reached


def test_moves_by_least_squares_give_a_finite_bound(monkeypatch):
    monkeypatch.setattr(affine, "_QUICK_PRICING", 0)
    monkeypatch.setattr(affine, "rules", lambda *_: ())
    model = stock(7, None)
    method, question = ask("affine", model)
    assert brute_force(model, 2)[1] - 1e-5 <= method.offer(question, Clock(20)).bound < math.inf


def test_a_policy_need_not_serve_the_scenarios_in_which_demand_passes_supply():
    routes = dict(zip(itertools.product(range(2), repeat=2), (3, 5, 4, 2), strict=True))
    rows = [f"x{i}0 + x{i}1 <= s{i}" for i in range(2)] + [f"x0{j} + x1{j} >= d{j}" for j in range(2)]
    params = {"s0": [6, 10], "s1": [6, 10], "d0": [5, 11], "d1": [5, 11]}
    objective = " + ".join(f"{cost}*x{i}{j}" for (i, j), cost in routes.items())
    model = spec(objective, rows, params, **{f"x{i}{j}": SIGNED for i, j in routes})
    method, question = ask("policy", model, skip=True)
    # Both sources are full, the first market takes 11 and the second 9: 30 + 4 + 18. Or the other way: 27 + 5 + 20.
    assert 52 - 1e-5 <= method.offer(question, Clock(20)).bound <= 60
    end = pf.solve(build(model), 0, infeasible="skip").cut(0).worst
    assert end.exact and end.value == close(52)


def test_both_corners_are_solved_even_with_no_time_to_climb():
    model = spec("t", ["t >= a + b", "t >= -2*a - 2*b"], {"a": [-3, 4], "b": [-3, 4]}, t=FREE)
    _, question = ask("sides", model)
    Ascent(question, None).advance(Clock(20), patience=0)
    assert question.trials.found.value == close(12)
