"""Fuzzy numbers against closed forms and published figures."""

import math
import pickle

import numpy as np
import pytest
from scipy.special import betainc

import pyomo_fuzzy as pf

approx = pytest.approx


def parabola(u):
    return 1 - u**2


STEPS = pf.PiecewiseLinear([0, 0.5, 1], [0, 2, 3], [10, 5, 3])
CURVED = pf.LR(0, 2, 3, 7, left=parabola)
# number, cut at 0.25, centroid, expected interval
KNOWN = [
    (pf.Interval(1, 4), (1, 4), 2.5, (1, 4)),
    (pf.Triangular(1, 2, 6), (1.25, 5), 3, (1.5, 4)),
    (pf.Triangular(-3, -3, 0), (-3, -0.75), -2, (-3, -1.5)),
    (pf.Trapezoidal(0, 1, 3, 7), (0.25, 6), 13 / 4.5, (0.5, 5)),
    (STEPS, (1, 7.5), (2 / 3 + 23 / 12 + 35 / 6 + 25 / 3) / 4, (1.75, 5.75)),
    (CURVED, (2 - math.sqrt(3), 6), (5 / 3 + 2.5 + 26 / 3) / (13 / 3), (2 / 3, 5)),
]


@pytest.mark.parametrize(("number", "cut", "centroid", "interval"), KNOWN, ids=repr)
def test_closed_forms(number, cut, centroid, interval):
    assert number.cut(0.25) == approx(cut)
    assert number.centroid() == approx(centroid)
    assert number.expected_interval() == approx(interval)
    assert number.expected_value() == approx(sum(interval) / 2)
    assert pickle.loads(pickle.dumps(number)).cut(0.25) == approx(cut)


@pytest.mark.parametrize("number", [pf.Triangular(1, 2, 6), pf.Trapezoidal(0, 1, 3, 7), STEPS, CURVED, 2 * CURVED])
def test_membership_inverts_the_cuts(number):
    for level in (0, 0.1, 0.5, 0.8, 1):
        assert [number.membership(end) for end in number.cut(level)] == approx([level, level], abs=1e-12)
    assert number.membership(-1) == number.membership(math.inf) == 0


def test_upright_sides_and_crisp_numbers():
    assert [pf.Interval(1, 4).membership(x) for x in (0.999, 1, 4, 4.001)] == [0, 1, 1, 0]
    point = pf.Triangular(2, 2, 2)
    assert (point.cut(0.3), point.centroid(), point.expected_value(), point.membership(2)) == ((2, 2), 2, 2, 1)


def test_published_figures():
    """Gagolewski & Caha, the tutorial of the R package FuzzyNumbers, pages 19 to 21."""
    number = pf.LR(-5, 3, 6, 20, left=lambda u: betainc(0.4, 3, 1 - u), right=lambda u: 1 - u**0.25)
    assert number.cut(0.5) == approx((-4.583591, 6.875), abs=1e-5)
    assert number.expected_interval() == approx((-4.058824, 8.8), abs=1e-5)
    assert number.expected_value() == approx(2.370588, abs=1e-5)
    assert number.cut(1) == (3, 6)


def test_cuts_nest_whatever_the_rounding():
    for a, b, c in np.sort(np.random.default_rng(0).normal(size=(200, 3))):
        cuts = [pf.Triangular(a, b, c).cut(level) for level in (0, 0.3, 1 - 1e-16, 1)]
        ends = [cut[0] for cut in cuts] + [cut[1] for cut in reversed(cuts)]
        assert ends == sorted(ends)
        assert (cuts[0], cuts[-1]) == ((a, c), (b, b))


def test_a_narrow_number_far_from_zero_keeps_its_centroid():
    assert pf.Triangular(1e9, 1e9 + 1, 1e9 + 5).centroid() == approx(1e9 + 2, abs=1e-6)


def test_linear_arithmetic_is_exact():
    a, b = pf.Triangular(1, 2, 4), pf.Triangular(3, 5, 6)
    assert a + b == pf.Triangular(4, 7, 10)
    assert a - b == pf.Triangular(-5, -3, 1)
    assert -2 * a == np.float64(-2) * a == a / -0.5 == pf.Triangular(-8, -4, -2)
    assert 1 - a == pf.Triangular(-3, -1, 0)
    assert sum([a, pf.Interval(0, 1)]) == pf.Trapezoidal(1, 2, 3, 5)
    assert (a + STEPS).cut(0.25) == approx((2.25, 11))


def test_products_and_quotients_are_exact_at_the_corners():
    a, b = pf.Triangular(-1, 2, 4), pf.Triangular(2, 4, 8)
    assert a * b == pf.Triangular(-8, 8, 32)
    assert a / b == pf.Triangular(-0.5, 0.5, 2)
    assert 8 / b == pf.Triangular(1, 2, 4)


def test_arithmetic_on_curved_sides_is_exact():
    a = pf.Triangular(1, 2, 6)
    assert (CURVED * a).cut(0.75) == approx((1.75, 12))
    assert (a - CURVED).cut(0.75) == approx((-2.25, 2))
    assert (1 / (CURVED + 1)).cut(0.75) == approx((0.2, 0.5))


def test_a_long_sum_of_curved_numbers():
    assert sum([CURVED] * 1500).cut(0.75) == approx((1500, 6000))
