"""Each proof on its own: against brute force where it holds, and on a model that just fails its condition."""

import math
import re
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from support import brute_force, build, close, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._bounds import catalogue
from pyomo_fuzzy._bounds.dual import Dual
from pyomo_fuzzy._bounds.monotony import Monotony
from pyomo_fuzzy._bounds.proofs.nesting import Nesting
from pyomo_fuzzy._bounds.question import Question
from pyomo_fuzzy._bounds.solved import Solved
from pyomo_fuzzy._bounds.trials import Trials
from pyomo_fuzzy._ends import skip as skipping
from pyomo_fuzzy._ends.strategy import pose
from pyomo_fuzzy._reader.analysis import Analysis
from pyomo_fuzzy._solvers.clock import Clock
from pyomo_fuzzy._solvers.engine import Engine

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")

SIGNED, FREE = [0, None, "real"], [None, None, "real"]


def real(low, high):
    return [low, high, "real"]


def whole(low, high):
    return [low, high, "int"]


def ask(name, model, worst=True, skip=False):
    """(the method, its question). The model is taken as written, and the middle scenario is in hand."""
    analysis = Analysis(build(model) if isinstance(model, dict) else model).as_written()
    monotony = Monotony(analysis.program, analysis.widest_scenarios([(0.0, 0.0)]))
    if skip:
        scenarios = skipping.narrow(monotony, monotony.scenarios)
    else:
        monotony, scenarios = monotony.narrow(monotony.scenarios, worst)
    trials = Trials(Solved(analysis.program), scenarios, worst, Engine(), skip)
    trials.attempt(scenarios.middle, Clock(10))
    question = Question(monotony, trials)
    return next(each for each in catalogue.methods(pose) if each.name == name), question


def forced(method, question):
    """What the method claims if nobody asks whether it may."""
    method.report = lambda *_: None
    return method.prove(question, Clock(10)).bound


def stock(periods, buying, extra="", unit=1):
    """A store that starts full. Each period's balance is an equality whose demand can help or harm."""
    rows, cost, variables = [], [], {}
    for t in range(periods):
        rows.append(f"{unit}*(make{t} + buy{t} + {f'kept{t - 1}' if t else 40} - kept{t}) == {unit}*d{t}")
        cost.append(f"{2 + t % 3}*make{t} + 9*buy{t} + 0.8*kept{t}")
        variables |= {f"make{t}": real(0, 11), f"buy{t}": real(0, buying), f"kept{t}": SIGNED}
    return spec(" + ".join(cost) + extra, rows, {f"d{t}": [6, 12] for t in range(periods)}, **variables)


def with_variables(model, constraints=(), params=None, **variables):
    changes = {"constraints": [*model["constraints"], *constraints], "params": model["params"] | (params or {})}
    return model | changes | {"vars": model["vars"] | variables}


BALANCE = spec("3*up + 2*down", ["up - down == d"], {"d": [-4, 2]}, up=real(0, 9), down=real(0, 9))
HILL = spec("p*x", ["x >= 3 - p"], {"p": [0.5, 2.5]}, x=real(0, 9))  # p * (3 - p), highest inside the cut
LOTS = spec("c*(5*n - 2) + n", [], {"c": [-1, 1]}, n=whole(0, 1))  # min(-2c, 3c + 1), highest at c = -0.2
SHORT = spec("2*x + y", ["x + y >= d", "y <= 2"], {"d": [1, 9]}, x=real(0, 3), y=SIGNED)  # no plan past d = 5

# name: (model, whether the end is the worst, skip, steps of a grid that holds the end's scenario)
HOLDS = {
    "monotone": (spec("c*x + x**2", ["x >= d"], {"c": [1, 3], "d": [2, 4]}, x=whole(0, 9)), True, False, 3),
    "blocks": (
        with_variables(HILL | {"objective": "p*x + c*(5*n - 2) + n"}, params={"c": [-1.2, 0.8]}, n=whole(0, 1)),
        True,
        False,
        5,
    ),
    "outer function": (BALANCE | {"objective": "sqrt(3*up + 2*down + 1)"}, True, False, 7),
    "duality": (
        spec("x + y", ["a*x + b*y == 2", "x - y <= 6", "y - x <= 3"], {"a": [1, 2], "b": [2, 3]}, x=FREE, y=FREE),
        False,
        False,
        3,
    ),
    "states": (spec("x", ["x**2 == d"], {"d": [3, 4]}, x=real(-3, 3)), True, False, 2),
    "rounding": (
        spec("t", ["3*n + s == d", "t >= d"], {"d": [4, 20]}, n=whole(0, 9), s=real(0, 3), t=FREE),
        True,
        False,
        5,
    ),
    "affine": (stock(7, 0), True, False, 2),
    "joint": (
        spec("c*x + x**2 + y", ["x + y == d"], {"c": [-3, 1], "d": [-1, 1]}, x=FREE, y=real(-1, 1)),
        False,
        False,
        5,
    ),
    "any plan": (
        spec("x + y", ["x == d", "y == x - e"], {"d": [0, 4], "e": [0, 1]}, x=real(0, 2), y=FREE),
        True,
        True,
        5,
    ),
    "optimality": (SHORT, True, True, 9),
    "planes": (LOTS, True, False, 11),
    "held integers": (
        with_variables(BALANCE | {"objective": "3*up + 2*down + n"}, ["up <= 9*n"], n=whole(1, 2)),
        True,
        False,
        7,
    ),
    "robust": (spec("c*x + x**2 + y", ["a*x + y >= 2"], {"c": [-1, 2], "a": [1, 2]}, x=FREE, y=SIGNED), True, False, 7),
    "sides": (BALANCE, True, False, 7),
    "multipliers": (stock(7, None), True, False, 2),
    "penalty": (stock(7, 0), True, False, 2),
    "policy": (spec("y + n", ["y >= d - n", "y >= -2*d"], {"d": [-3, 2]}, n=whole(0, 4), y=FREE), True, False, 6),
    "branching": (HILL, True, False, 5),
}


def linked(model, size):
    return model | {"budget": size}


TWO = {"d": [0, 0, 4], "e": [0, 0, 2]}
SHOP = spec("x + 5*y", ["x + y >= 1 + d + e"], TWO, x=real(0, 3), y=SIGNED)
HOLDS |= {
    "box": (linked(spec("x", ["x >= d", "x >= e"], TWO, x=SIGNED), 1), True, False, 3),
    "axes": (linked(spec("x + 3*y", ["x >= d", "y >= e", "x + y <= 5"], TWO, x=SIGNED, y=SIGNED), 1.5), True, False, 5),
    "dual": (linked(SHOP, 1.5), True, False, 5),
    "vertices": (linked(SHOP | {"objective": "x + 5*y**2"}, 1.5), True, False, 5),
}


@pytest.mark.parametrize("name", HOLDS)
def test_a_method_alone_reaches_the_end_that_brute_force_finds(name):
    model, worst, skip, steps = HOLDS[name]
    method, question = ask(name, model, worst, skip)
    assert question.scenarios.is_point == (name == "monotone")
    assert method.offer(question, Clock(20)) is not None
    assert question.trials.found.bound == (close(brute_force(model, steps, skip)[worst]), name)


def test_every_proof_has_a_test_and_a_row_in_the_docs():
    """Those of ranges are in `test_range_proofs.py`."""
    names = [proof.name for proof in catalogue.PROOFS]
    assert sorted(names) == sorted([*HOLDS, "nesting", "witness", "cutoff", "basis", "conditions", "rivals"])
    page = (Path(__file__).parents[2] / "docs" / "method.md").read_text(encoding="utf-8")
    rows = re.findall(r'^\| `"([a-z ]+)"` \| \w+ \| (Yes|No) \|', page, re.M)
    assert rows == [(proof.name, "Yes" if proof.with_links else "No") for proof in catalogue.PROOFS]


@pytest.mark.parametrize("name", ["joint", "duality", "planes", "held integers", "robust", "policy", "branching"])
def test_a_method_alone_reaches_the_end_under_a_budget(name):
    """The budget keeps the corner that the box would take."""
    costs = spec("(1 + d)*x + (2 + e)*y", ["x + y >= 1"], TWO, x=real(0, 1), y=real(0, 1))
    model, worst, steps = {
        "joint": (SHOP | {"objective": "x + y - 3*d - 4*e"}, False, 5),
        "duality": (spec("x", ["x >= 9 - d - e"], TWO, x=FREE), False, 3),
        "planes": (costs | {"vars": {"x": whole(0, 1), "y": whole(0, 1)}}, True, 3),
        "robust": (costs, True, 3),
        "held integers": (with_variables(SHOP, ["y <= 9*n"], n=whole(0, 1)), True, 3),
    }.get(name, (SHOP, True, 3))
    method, question = ask(name, linked(model, 1), worst)
    assert method.offer(question, Clock(20)) is not None
    truth = brute_force(linked(model, 1), steps)[worst]
    assert question.trials.found.bound.value == close(truth) != brute_force(model, steps)[worst]


PARITY = spec("s", ["2*n + s == d"], {"d": [0.5, 3.5]}, n=whole(0, 5), s=real(0, 9))  # the remainder: up to 2
RING = spec("-x**2", ["x + s == d"], {"d": [-1, 1]}, x=real(-2, 2), s=real(-0.1, 0.1))  # worst at d = 0
CURVED = spec("y - 0.1*x", ["y >= (x - p)**4", "y >= exp(p*x) - 3"], {"p": [-1, 1]}, x=real(-0.2, 0.2), y=FREE)
RINGS = with_variables(stock(7, None, " - x**2"), ["x + s == e"], {"e": [-1, 1]}, x=real(-2, 2), s=real(-0.1, 0.1))
NO_BUYING = stock(7, 0)
SQUARES = NO_BUYING | {"objective": NO_BUYING["objective"] + " + kept0**2"}

# (name, model, worst, skip, a scenario's optimum that the forced bound misses, or None if it cannot even be forced)
JUST_FAILS = {
    "monotone: a variable that may be a hair below zero": (
        "monotone",
        spec("c*x + 10*x", [], {"c": [-1, 1]}, x=real(-1e-3, 5)),
        False,
        False,
        -0.011,
    ),
    "blocks: an entry in both": (
        "blocks",
        spec("x + y", ["x >= d", "y >= -d"], {"d": [-1, 2]}, x=FREE, y=FREE),
        True,
        False,
        None,
    ),
    "axes: a cost": ("axes", linked(spec("d*x", ["x >= e"], TWO, x=real(0, 9)), 1), True, False, 2),
    "box: no links": ("box", SHOP, True, False, None),
    "dual: an integer": ("dual", linked(with_variables(SHOP, y=whole(0, None)), 1.2), True, False, 17.4),
    "dual: a scenario with neither a plan nor multipliers": (
        "dual",
        linked(spec("x + (1 - d)*z", ["x >= d + e"], TWO, x=real(0, 3), z=SIGNED), 1),
        True,
        False,
        None,
    ),
    "vertices: a cost and a limit that meet inside": (
        "vertices",
        linked(spec("d*x", ["x >= e"], TWO, x=real(0, 9)), 1),
        True,
        False,
        2,
    ),
    "duality: the worst end": ("duality", BALANCE, True, False, None),
    "duality: a concave objective": ("duality", RING, False, False, None),
    "rounding: a square": ("rounding", PARITY | {"objective": "s**2"}, True, False, None),
    "rounding: the best end": ("rounding", PARITY, False, False, None),
    "affine: an integer": ("affine", PARITY, True, False, None),
    "affine: a concave objective": ("affine", RINGS, True, False, None),
    "joint: the worst end": ("joint", BALANCE, True, False, 8),
    "any plan: scenarios with no plan count": (
        "any plan",
        spec("x", ["x == d"], {"d": [-1, 2]}, x=real(0, 1)),
        True,
        False,
        math.inf,
    ),
    "optimality: an integer": (
        "optimality",
        spec("n", ["n >= d", "n <= e"], {"d": [0.5, 1.5], "e": [0, 3]}, n=whole(0, 3)),
        True,
        True,
        None,  # the conditions take integers as held, so a forced bound would be loose but true
    ),
    "optimality: a quadratic row whose factor is zero in the middle": (
        "optimality",
        spec("-x", ["q*x**2 + x <= d"], {"q": [-1, 1], "d": [-3, 1]}, x=real(0, 2)),
        True,
        True,
        None,
    ),
    "optimality: a plan with no limit": (
        "optimality",
        spec("x", ["p*x >= 1"], {"p": [0, 2]}, x=SIGNED),
        True,
        True,
        None,
    ),
    "planes: an entry in a row too": (
        "planes",
        spec("x - 0.1*d", ["x >= d - 1", "x >= 1 - d"], {"d": [-2, 4]}, x=whole(-9, 9)),
        True,
        False,
        3.2,
    ),
    "planes: an entry that is squared": (
        "planes",
        spec("-c**2*n", [], {"c": [-2, 2]}, n=whole(1, 2)),
        True,
        False,
        0,
    ),
    "robust: an entry inside a curve": ("robust", CURVED, True, False, None),
    "robust: the best end": ("robust", BALANCE, False, False, None),
    "held integers: an entry inside a curve": (
        "held integers",
        with_variables(CURVED, ["n >= x"], n=whole(0, 1)),
        True,
        False,
        None,
    ),
    "sides: an integer": ("sides", PARITY | {"objective": "s + 0*n"}, True, False, 1.9),
    "sides: a concave objective": ("sides", RING, True, False, -0.01),
    "multipliers: a concave objective": ("multipliers", RINGS, True, False, None),
    "penalty: a square in the objective": ("penalty", SQUARES, True, False, None),
    "policy: the best end": ("policy", BALANCE, False, False, None),
    "branching: the best end": ("branching", BALANCE, False, False, None),
}


@pytest.mark.parametrize("case", JUST_FAILS)
def test_a_method_refuses_a_model_that_just_fails_its_condition(case):
    name, model, worst, skip, reached = JUST_FAILS[case]
    method, question = ask(name, model, worst, skip)
    assert not method.holds(question)
    assert method.offer(question, Clock(10)) is None
    if reached is not None:
        bound = forced(method, question)
        assert bound < reached - 1e-3 if worst else bound > reached + 1e-3
        cut = pf.solve(build(model), 0, time_limit=2, infeasible="skip" if skip else "count").cut(0)
        assert cut.worst.bound >= reached - 1e-6 if worst else cut.best.bound <= reached + 1e-6


def test_moves_that_are_plans_alone_but_not_together_prove_nothing():
    method, question = ask("axes", linked(spec("x + 5*y", ["x + y >= d + e"], TWO, x=real(0, 4), y=SIGNED), 1.5))
    assert method.offer(question, Clock(10)).bound == math.inf


def test_rounding_refuses_an_sos_constraint_which_a_step_could_break():
    model = build(HOLDS["rounding"][0])
    method, question = ask("rounding", model)
    assert method.holds(question)
    model.one = pyo.SOSConstraint(rule=lambda m: [m.n, m.s], sos=1)
    method, question = ask("rounding", model)
    assert not method.holds(question)


def test_multipliers_without_limits_prove_nothing():
    method, question = ask("multipliers", NO_BUYING)
    assert method.offer(question, Clock(10)).bound == math.inf


@pytest.mark.parametrize(("cut", "wish"), [([-0.1, 0.9], 0), ([0.1, 1.1], 1)])
def test_multipliers_prove_nothing_of_a_qp_in_which_a_scenario_has_no_plan(monkeypatch, cut, wish):
    """A QP's multipliers can have limits although a choice of sides has no plan, so that is asked apart."""
    model = with_variables(stock(12, None, f" + (x - {wish})**2"), ["x == e"], {"e": cut}, x=real(0, 1))
    limit = np.append(np.full(12, 99.0), 0.0)
    monkeypatch.setattr(Dual, "multiplier_limits", lambda *_: (-limit, limit))
    method, question = ask("multipliers", model)
    method.offer(question, Clock(10))
    assert (question.trials.found.value, question.bound) == (math.inf, math.inf)


@pytest.mark.parametrize("unit", [1e-6, 1e-3, 1e3])
def test_a_penalty_sees_a_row_whose_multiplier_is_of_another_size(unit):
    """Six sites cost up to 200 each. The last rows add 30 where they pull apart, and nothing at the middle."""
    sites = {f"{way}{k}": real(0, 500) for way in ("up", "down") for k in range(6)}
    rows = [f"up{k} - down{k} == d{k}" for k in range(6)]
    rows += [f"{unit}*x == a", f"{unit}*y == b", "t >= x - y - 10", "t >= y - x - 15"]
    params = {f"d{k}": [-100, 200] for k in range(6)} | {name: [10 * unit, 50 * unit] for name in "ab"}
    model = spec(" + ".join([*sites, "t"]), rows, params, x=real(0, 100), y=real(0, 100), t=SIGNED, **sites)
    method, question = ask("penalty", model)
    assert method.offer(question, Clock(10)).bound == close(1230)


def test_held_integers_do_not_choose_sides_in_what_is_not_convex():
    method, question = ask("held integers", with_variables(RING, ["n >= s"], n=whole(1, 2)))
    assert method.holds(question)
    assert forced(method, question) >= -0.01


@pytest.mark.parametrize(
    ("model", "reached"),
    [
        (PARITY, 1.99),  # the anchor's integer serves only a part of the scenarios
        (
            spec("x - y", ["y == sqrt(x)", "x == d"], {"d": [-0.01, 4]}, x=real(-9, 9), y=real(-9, 9)),
            math.inf,
        ),  # a few have no plan
    ],
    ids=["integer", "domain"],
)
def test_a_policy_that_cannot_serve_every_scenario_gives_no_false_bound(model, reached):
    method, question = ask("policy", model)
    assert forced(method, question) >= reached


@pytest.mark.parametrize(
    ("model", "at_ends"),
    [
        (spec("p*x + y", ["y + p*x >= 1", "y - p*x >= -4"], {"p": [-1, 2]}, x=real(1, 2), y=FREE), True),
        (spec("p*x + y", ["y + p*x >= 1", "y - p*x >= -4"], {"p": [-1, 2]}, x=real(-0.01, 2), y=FREE), False),
        (spec("-x**2 + y", ["x + y == p", "y >= -p"], {"p": [-1, 2]}, x=real(-3, 3), y=real(-1, 1)), False),
        (HILL, False),
        (LOTS, False),
    ],
)
def test_branching_takes_the_two_ends_only_where_the_optimum_is_quasi_convex(model, at_ends):
    _, question = ask("branching", model)
    assert list(question.at_ends) == [at_ends]
    end = pf.solve(build(model), 0, time_limit=10).cut(0).worst
    assert end.exact and end.value >= brute_force(model, 21)[1] - 1e-6
    if at_ends:
        assert end.value == close(brute_force(model, 2)[1])


def test_the_two_ends_do_not_suffice_where_one_of_them_is_skipped():
    model = spec("x", ["x == d"], {"d": [0.5, 3]}, x=real(0, 2))
    method, question = ask("branching", model, skip=True)
    assert not question.at_ends.any()
    assert forced(method, question) >= 2 - 1e-6


def test_convexity_is_asked_of_every_scenario():
    for low, high, convex in ((-2, 2, True), (-1, 2.01, False), (-2.01, 1, False)):
        for rows in ([], ["x + y <= 1 + p**2"]):
            model = spec("x**2 + y**2 + p*x*y", rows, {"p": [low, high]}, x=real(-1, 1), y=real(-1, 1))
            assert ask("sides", model)[1].structure.convex == convex


def test_a_witness_is_a_scenario_with_no_plan_or_no_limit():
    model = spec("c*y", ["x == d"], {"d": [-1, 2], "c": [-1, 1]}, x=real(0, 3), y=FREE)
    cut = pf.solve(build(model), 0).cut(0)
    assert (cut.best.value, cut.worst.value) == brute_force(model) == (-math.inf, math.inf)
    assert (cut.best.proof, cut.worst.proof, cut.worst.status) == ("witness", "witness", "infeasible")


def test_a_value_that_is_only_very_large_is_no_witness():
    model = spec("x", ["p*x >= 1"], {"p": [0, 2]}, x=SIGNED)
    for seconds in (0.3, 0.6, 1):
        end = pf.solve(build(model), 0, infeasible="skip", time_limit=seconds).cut(0).worst
        assert (end.bound, end.proof, end.status) == (math.inf, "", "unproven")


def test_an_inner_cut_that_holds_the_worst_scenario_is_proven_by_the_outer_one():
    model = HILL | {"params": {"p": [0.5, 1.4, 1.6, 2.5]}}
    method, outer = ask("branching", model)
    method.offer(outer, Clock(20))
    _, inner = ask("branching", HILL | {"params": {"p": [1.4, 1.6]}})
    ends = [outer.trials.found, inner.trials.found]
    assert not ends[1].exact
    Nesting.infer([(0.0, 0.0), (1.0, 1.0)], ends, skip=False)
    assert [(end.exact, end.value) for end in ends] == [(True, close(brute_force(model, 5)[1]))] * 2
    assert [end.bound.proof for end in ends] == ["branching", "nesting"]


def test_cuts_that_do_not_nest_lend_each_other_nothing():
    model = spec(
        "c*x + p*z", ["x >= d", "z >= 3 - p"], {"c": [1, 2, 5], "d": [1, 2, 3], "p": [0.5, 1, 2.5]}, x=SIGNED, z=SIGNED
    )
    for cut in pf.solve(build(model), [0, 1], [0, 1]):
        hill = 2 if max(cut.alpha, cut.r) else 2.25
        assert cut.worst.exact
        assert cut.worst.value == close(np.interp(cut.alpha, [0, 1], [5, 2]) * np.interp(cut.r, [0, 1], [3, 2]) + hill)
