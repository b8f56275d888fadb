"""Limits by propagation and by shaving: they lose no plan, and reach the variables of products."""

import math
import random

import numpy as np
import pytest
from support import build, close, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._program.builder import Builder
from pyomo_fuzzy._program.graph import Graph
from pyomo_fuzzy._program.propagation import implied_bounds
from pyomo_fuzzy._program.shaving import cutoff_above, shaved
from pyomo_fuzzy._program.terms import NOTHING
from pyomo_fuzzy._reader.analysis import Analysis

SIGNED, FREE = [0, None, "real"], [None, None, "real"]


def limits_of(model, value=math.inf):
    """The least and the most of each variable, in the order in which the model first uses them."""
    analysis = Analysis(build(model)).as_written()
    program, entries = analysis.program, analysis.widest_scenarios([(0.0, 0.0)]).hull
    return shaved(program, entries, (program.low, program.high), cutoff_above(value, 1.0), lambda: 1.0)


def around_a_plan(seed):
    """(a program of products, a plan). Many of its rows and limits hold with no room, and many variables are zero."""
    rng, builder = random.Random(seed), Builder(Graph())
    whole = np.array([rng.random() < 0.2 for _ in range(4)])
    x = np.array([rng.choice((0, 0, 0.3, -1.7, 2.1, 1000.3, -0.001)) for _ in whole])
    x = np.where(whole, np.round(x), x)
    low, high = (x + sign * np.array([rng.choice((0, 1, 7, math.inf, math.inf)) for _ in x]) for sign in (-1, 1))
    builder.columns(4, np.where((x > 0) & (rng.random() < 0.5), 0.0, low), high, whole)
    for row in range(5):
        terms = [
            (rng.choice((1, -1, 0.1, -0.7, 30)), rng.randrange(4), rng.choice((-1, -1, 0, 1, 2, 3)))
            for _ in range(rng.randint(1, 3))
        ]
        value = sum(weight * x[i] * (x[j] if j >= 0 else 1) for weight, i, j in terms)
        if row:
            builder.rows(1, *(value + sign * rng.choice((0, 0, 1, math.inf)) for sign in (-1, 1)))
        for term in terms:
            builder.add(row, *term)
    return builder.program(), x


@pytest.mark.parametrize("first", range(0, 150, 50))
def test_no_plan_is_lost(first):
    for seed in range(first, first + 50):
        program, x = around_a_plan(seed)
        cutoff, entries = cutoff_above(program.at(NOTHING).rows(x)[0][0], 1.0), (NOTHING, NOTHING)
        implied = implied_bounds(program, entries)
        for low, high in (implied, shaved(program, entries, implied, cutoff, lambda: 1.0)):
            room = 1e-5 * (1 + np.abs(x))
            assert (low <= x + room).all() and (x - room <= high).all(), seed


def test_what_rounding_leaves_of_a_zero_does_not_hold_the_other_factor_at_zero():
    """In floating point the first three rows ask for x >= 4.5e-14."""
    rows = ["spare + used <= 1000.3", "used >= 1000", "x + spare >= 0.3", "x*w == 0"]
    variables = {"x": [0, 5, "real"], "w": [-5, 5, "real"], "spare": SIGNED, "used": SIGNED}
    cut = pf.solve(build(spec("c*w + 10*x + w**2", rows, {"c": [-3, 4]}, **variables)), 0).cut(0)
    assert (cut.best.value, cut.worst.value) == (close(-4), close(0))


def test_a_balance_limits_a_variable_although_none_of_its_terms_has_a_limit():
    model = spec("-left", ["flow*(feed - left) == 2*left"], {"feed": [8, 10]}, left=SIGNED, flow=SIGNED)
    _, (left, flow) = limits_of(model)
    assert 10 <= left < 50
    assert flow == math.inf


def test_a_cutoff_limits_what_only_the_objective_holds():
    model = spec("x + c*y", ["x*y >= 4"], {"c": [1, 2]}, x=SIGNED, y=SIGNED)
    assert np.isinf(limits_of(model)[1]).all()
    assert ((limits_of(model, 6.0)[1] >= 3 + math.sqrt(5)) & (limits_of(model, 6.0)[1] < 6.1)).all()


def test_a_cutoff_leaves_a_ray_open():
    model = spec("c*x - x*y", ["x - y == 1"], {"c": [1, 2]}, x=SIGNED, y=SIGNED)
    assert np.isinf(limits_of(model, -5.0)[1]).all()
    assert pf.solve(build(model), 0).cut(0).best.value == -math.inf


def test_a_plan_beyond_every_trial_value_is_kept():
    model = spec("-x", ["y*(far - x) >= 0"], {"far": [1e7, 3e7]}, x=SIGNED, y=[1, None, "real"])
    assert limits_of(model, -1.0)[1][0] >= 3e7
