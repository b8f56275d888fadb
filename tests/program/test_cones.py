"""Second-order cones and norms: which are seen, and the ends of models that have them."""

import math

import numpy as np
import pytest
from support import build, close, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._program.cones import cones, with_norms
from pyomo_fuzzy._program.convexity import is_convex
from pyomo_fuzzy._reader.analysis import Analysis

SIGNED, NEGATIVE, FREE = [0, None, "real"], [None, 0, "real"], [None, None, "real"]
P = np.ones(1)


def program_of(row, s=FREE, t=FREE):
    return Analysis(build(spec("c*s + t + w", [row], {"c": [1, 2]}, s=s, t=t, w=FREE))).as_written().program


CONES = {
    "plain": ("t**2 + w**2 <= s**2", SIGNED, FREE),
    "turned round": ("s**2 - 4 >= (t + 2*w - 1)**2", SIGNED, FREE),
    "a negative head": ("4 + w**2 <= 3*s**2", NEGATIVE, FREE),
    "a shifted head": ("1 + w**2 <= (s + 2)**2", [-2, None, "real"], FREE),
    "rotated": ("w**2 + 1 <= 2*s*t", SIGNED, SIGNED),
    "rotated, both negative": ("w**2 <= s*t", NEGATIVE, NEGATIVE),
    "rotated, opposite signs": ("s*t <= -2", NEGATIVE, SIGNED),
}


@pytest.mark.parametrize("case", CONES)
def test_a_cone_as_a_norm_is_convex_and_has_the_same_plans(case):
    program = program_of(*CONES[case])
    squares, norm = program.at(P), with_norms(program, cones(program, (program.low, program.high))).at(P)
    assert is_convex(norm) and not is_convex(squares)

    def admits(problem, x):
        return problem.row_low[1] <= problem.rows(x)[0][1] <= problem.row_high[1]

    points = np.clip(np.random.default_rng(0).normal(0, 4, (300, 3)), program.low, program.high)
    admitted = [admits(squares, x) for x in points]
    assert any(admitted) and admitted == [admits(norm, x) for x in points]


NO_CONES = {
    "a head that may be a hair below zero": ("t**2 + w**2 <= s**2", [-1e-6, None, "real"], FREE),
    "a shifted head that changes sign": ("1 + w**2 <= (s - 2)**2", SIGNED, FREE),
    "the outside": ("t**2 + w**2 >= s**2", SIGNED, FREE),
    "the edge": ("t**2 + w**2 == s**2", SIGNED, FREE),
    "a hyperboloid of one sheet": ("w**2 - 1e-6 <= s**2", SIGNED, FREE),
    "a body that may be negative": ("t**2 + 2.001*t*w + w**2 <= s**2", SIGNED, FREE),
    "a linear term in the body": ("t + w**2 <= s**2", SIGNED, FREE),
    "a product of unknown signs": ("w**2 <= s*t", SIGNED, FREE),
    "a product held from the wrong side": ("s*t <= 2", SIGNED, SIGNED),
    "an entry": ("c*w**2 <= s**2", SIGNED, FREE),
}


@pytest.mark.parametrize("case", NO_CONES)
def test_what_just_fails_to_be_a_cone_is_left_alone(case):
    program = program_of(*NO_CONES[case])
    assert cones(program, (program.low, program.high)) == []


@pytest.mark.parametrize(
    ("row", "convex"),
    [
        ("sqrt((t - c)**2 + (t + w)**2 + 1) <= s", True),
        ("sqrt(t**2 + w**2) >= s", False),
        ("sqrt(t**2 + w**2 - 1e-6) <= s", False),
        ("sqrt(t**2 + w) <= s", False),
        ("sqrt(t**2*w**2 + 1) <= s", False),
        ("(t**2 + w**2)**0.49 <= s", False),
    ],
)
def test_only_a_norm_held_from_above_is_convex(row, convex):
    assert is_convex(program_of(row).at(P)) == convex


def test_an_order_quantity_written_as_a_cone():
    """Each entry's slope has a sign only because s >= |w|. The optimum is sqrt(2 * hold * setup * rate)."""
    params = {"hold": [0.54, 0.66], "setup": [720, 880], "rate": [8100, 9900]}
    objective = "((hold + 2*setup*rate)*s + (hold - 2*setup*rate)*w)/4"
    cut = pf.solve(build(spec(objective, ["4 + w**2 <= s**2"], params, s=SIGNED, w=SIGNED)), 0).cut(0)
    for side, end in enumerate((cut.best, cut.worst)):
        assert (end.status, end.proof) == ("optimal", "monotone")
        assert end.value == close(math.sqrt(2 * math.prod(ends[side] for ends in params.values())))


def test_a_slope_that_passes_the_edge_of_the_cone_has_no_sign():
    """At w = -s the slope in c is negative, so the best end is at the greatest c."""
    model = spec("c*(s + 1.1*w) + 3*w", ["w**2 <= s**2"], {"c": [1, 2]}, s=[0, 1, "real"], w=FREE)
    cut = pf.solve(build(model), 0).cut(0)
    assert (cut.best.value, cut.worst.value) == (close(-3.2), close(-3.1))


def test_both_cones_count_where_the_head_has_no_sign():
    model = spec("(s - c)**2 + w**2", ["4 + w**2 <= s**2"], {"c": [-1.5, 1]}, s=[-9, 9, "real"], w=[-9, 9, "real"])
    best = pf.solve(build(model), 0).cut(0).best
    assert best.exact and best.value == close(0.25)
