"""The whole curve: solve(tol=...), curve_error and the error of a degree, against closed forms and direct solves."""

import itertools
import math

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog
from support import build, crisp_optimum, spec

import pyomo_fuzzy as pf

# (objective, constraints, the kind of x, the optimum as a rising function of p, the most levels at tol = 0.01)
CURVES = {
    "straight": ("x", ["x >= p"], "real", lambda p: p, 3),
    "parabola": ("x**2", ["x >= p"], "real", lambda p: p * p, 12),
    "kink": ("x", ["x >= p", "x >= 9*p - 58.4"], "real", lambda p: max(p, 9 * p - 58.4), 8),
    "kink near the edge": ("x", ["x >= p", "x >= 30*p - 287"], "real", lambda p: max(p, 30 * p - 287), 12),
    "cost and limit": ("p*x", ["x >= p"], "real", lambda p: p * p, 9),
    "whole choice": ("p*x + 7*(1 - x)", ["x <= 1"], "int", lambda p: min(p, 7), 8),
    "steep": ("x", ["(10.2 - p)*x >= 1"], "real", lambda p: 1 / (10.2 - p), 16),
}
JUMPS = {
    "stairs": ("x", ["3.1*x >= p"], "int", lambda p: math.ceil(p / 3.1), 45),
    "even stairs": ("x", ["1.5*x >= p + 0.4"], "int", lambda p: math.ceil((p + 0.4) / 1.5), 70),
    "short": ("x", ["x >= p", "x <= 8.3"], "real", lambda p: p if p <= 8.3 else math.inf, 16),
}


def small(name, sense="min", number=(1, 4, 10)):
    objective, rows, kind, *_ = (CURVES | JUMPS)[name]
    objective = objective if sense == "min" else f"-({objective})"
    model = {"sense": sense, "objective": objective, "constraints": rows, "params": {"p": list(number)}}
    return build(model | {"vars": {"x": [0, None, kind]}})


def greatest_miss(result, truth, levels):
    """As a share of the widest cut."""
    curve = result.fuzzy_value()
    misses = [abs(a - b) for t in levels for a, b in zip(curve.cut(t), truth(t), strict=True) if a != b]
    return max(misses, default=0) / (np.ptp(curve.cut(0)) or 1)


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("name", CURVES)
def test_the_curve_is_within_the_tolerance_in_few_solves(name, sense):
    *_, optimum, most = CURVES[name]
    result, sign = pf.solve(small(name, sense), tol=0.01), 1 if sense == "min" else -1
    miss = greatest_miss(
        result, lambda t: sorted((sign * optimum(1 + 3 * t), sign * optimum(10 - 6 * t))), np.linspace(0, 1, 2001)
    )
    assert miss - 1e-6 <= result.curve_error <= 0.01
    assert len(result) <= most
    assert not result.notes


@pytest.mark.parametrize("name", JUMPS)
def test_a_jump_is_fenced_in_and_counted(name):
    *_, optimum, most = JUMPS[name]
    result = pf.solve(small(name), tol=0.01)
    assert len(result) <= most
    assert result.curve_error == pytest.approx({"stairs": 1 / 3, "even stairs": 1 / 6, "short": math.inf}[name])
    assert "The curve jumps" in result.notes[0]
    assert "Elsewhere it is within 0 " in result.notes[0]
    curve, near = result.fuzzy_value(), 0.01 / 32
    for level in np.linspace(0.01, 0.99, 400):
        low, high = curve.cut(level)
        assert optimum(1 + 3 * (level - near)) - 1e-6 <= low <= optimum(1 + 3 * (level + near)) + 1e-6
        assert optimum(10 - 6 * (level + near)) - 1e-6 <= high <= optimum(10 - 6 * (level - near)) + 1e-6


class Random:
    """A covering problem with an equality, in which the named parts have fuzzy numbers."""

    def __init__(self, seed, parts, whole=False):
        rng, self.whole = np.random.default_rng(seed), whole
        peaks = {
            "c": rng.uniform(2, 9, 5),
            "a": rng.uniform(0.2, 3, 15),
            "b": rng.uniform(6, 12, 3),
            "e": np.ones(1) * 3,
        }
        self.data = {
            name: np.array([peak * rng.uniform(0.4, 0.9, len(peak)), peak, peak * rng.uniform(1.1, 1.9, len(peak))])
            if name in parts
            else np.array([peak] * 3)
            for name, peak in peaks.items()
        }
        m = self.model = pyo.ConcreteModel()
        for name, data in self.data.items():
            m.add_component(name, pf.FuzzyParam(range(data.shape[1]), initialize=dict(enumerate(map(tuple, data.T)))))
        m.x = pyo.Var(range(5), domain=pyo.NonNegativeIntegers if whole else pyo.NonNegativeReals)
        m.f = pyo.Objective(expr=sum(m.c[j] * m.x[j] for j in m.x))
        m.cover = pyo.Constraint(range(3), rule=lambda _, i: sum(m.a[5 * i + j] * m.x[j] for j in m.x) >= m.b[i])
        m.equal = pyo.Constraint(expr=m.x[0] + m.x[1] - m.x[2] == m.e[0])

    def optimum(self, level, worst, e=None):
        far = 2 if worst else 0
        c, a, b = (
            data[end] + level * (data[1] - data[end])
            for data, end in zip(self.data.values(), (far, 2 - far, far), strict=False)
        )
        rows, limits = [*-a.reshape(3, 5), [1, 1, -1, 0, 0], [-1, -1, 1, 0, 0]], [*-b, e[1], -e[0]]
        return linprog(c, rows, limits, integrality=np.full(5, self.whole), options={"mip_rel_gap": 0}).fun

    def cut(self, level):
        """The optimum is convex in the equality's limit, so the worst is at one of its ends."""
        low, peak, high = self.data["e"][:, 0]
        ends = low + level * (peak - low), high + level * (peak - high)
        return self.optimum(level, False, ends), max(self.optimum(level, True, (e, e)) for e in set(ends))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("parts", "whole"),
    [*itertools.product(["c", "b", "be", "cb", "a", "cab", "cabe"], [False]), ("c", True), ("cb", True)],
)
def test_curve_error_and_degrees_hold_against_direct_solves(seed, parts, whole):
    case, levels = Random(seed, parts, whole), np.random.default_rng(seed).random(8 if whole else 25)
    truth = {level: case.cut(level) for level in levels}
    for options in ({"alpha": [0, 0.3, 0.7, 1]}, {"tol": 0.2 if whole and parts != "c" else 0.03}):
        result = pf.solve(case.model, **options)
        assert greatest_miss(result, truth.get, levels) <= result.curve_error + 1e-7
        for level, (low, high) in truth.items():
            # The best end is at most `low` up to this level at least, and above anything less from here on.
            met, missed = result.possibility(low + 1e-5), result.possibility(low - 1e-5)
            assert missed - missed.error <= level <= met + met.error
            met, missed = result.necessity(high + 1e-5), result.necessity(high - 1e-5)
            assert missed - missed.error <= 1 - level <= met + met.error
    assert result.curve_error <= options["tol"] or (whole and "jumps" in result.notes[0])


def test_mixtures_do_not_bridge_a_corner():
    """The coefficient has made nearly all its way by level 0.1, so the upper end 1 / a is far from any hyperbola."""
    m = small("straight", number=(0, 0, 0))
    number = pf.PiecewiseLinear([0, 0.1, 1], [0.9, 0.99, 1], [1, 1, 1])
    m.a = pf.FuzzyParam(initialize=number)
    m.more = pyo.Constraint(expr=m.a * m.x >= 1 + m.p)
    result = pf.solve(m, [0, 1])
    assert result.curve_error >= greatest_miss(result, lambda t: (1, 1 / number.cut(t)[0]), [0.1]) > 0.5


def test_mixtures_need_a_monotone_model():
    """A low a is the worst at level 0, and costs 10 (1 - a). At level 0.9 a high one is, and costs 9 already."""
    rows = ["y >= 10 - 10*a", "z >= 90*a*w - 99*w + 9"]
    model = spec("y + z", rows, {"a": [0, 1, 2]}, w=[0, 1, "real"], y=[0, None, "real"], z=[0, None, "real"])
    result = pf.solve(build(model), [0, 1])
    assert result.curve_error >= greatest_miss(result, lambda _: (0, 9), [0.9]) == pytest.approx(0.8)
    assert result.cut(0)._between is None  # mixtures would say that the upper end is never above its line


def test_the_band_of_a_hyperbola_is_sharp():
    """On one step the upper end is 1 / (0.2 + 6 s), which is furthest from its chord where the slopes agree."""
    below, above = pf.solve(small("steep"), [0, 1]).cut(0)._between.upper
    assert (below, above) == pytest.approx(((0.2**-0.5 - 6.2**-0.5) ** 2, 0), abs=1e-9)


@pytest.mark.parametrize("seed", range(24))
def test_each_step_holds_with_a_sparse_fuzzy_matrix(seed):
    """Sparse rows make kinks. Some seeds have squares, upper limits, or a variable whose sign only a row gives."""
    rng, names = np.random.default_rng(seed), "xyz"

    def fuzzy(low, high):
        peak, name = rng.uniform(low, high), f"p{len(numbers)}"
        numbers[name] = [peak * rng.uniform(0.3, 1), peak, peak * rng.uniform(1, 2)]
        return name if rng.random() < 0.7 or len(numbers) == 1 else repr(numbers.pop(name)[1])

    numbers = {}
    rows = [" + ".join(f"{fuzzy(0.3, 3)}*{x}" for x in pair) + f" >= {fuzzy(3, 9)}" for pair in ("xy", "yz", "xz")]
    objective = " + ".join(f"{fuzzy(1, 5)}*{x}" + (f" + {fuzzy(0.1, 1)}*{x}**2" if seed % 2 else "") for x in names)
    limits = {"x": [0, None, "real"], "y": [0, 2 if seed % 3 else None, "real"], "z": [None, None, "real"]}
    model = spec(objective, [*rows, "2*z >= 0.1*x"], numbers, **limits)
    result = pf.solve(build(model), [0, 0.4, 0.6, 0.7, 1])
    ends = (result.cut(0).lower, result.cut(1).lower), (result.cut(0).upper, result.cut(1).upper)
    curve, cuts = result.fuzzy_value(), result.cuts
    for outer, inner in itertools.pairwise(cuts):
        level = rng.uniform(0.8 * outer.alpha + 0.2 * inner.alpha, 0.2 * outer.alpha + 0.8 * inner.alpha)
        for (first, last), line, (below, above) in zip(ends, curve.cut(level), outer._between[1:], strict=True):
            scenario = {name: (1 - level) * first.scenario[name] + level * last.scenario[name] for name in numbers}
            assert line - below - 2e-5 <= crisp_optimum(model, scenario) <= line + above + 2e-5
    assert len(pf.solve(build(model), tol=0.01)) <= 25


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("parts", "whole"), [("c", False), ("b", False), ("be", False), ("c", True)])
def test_tol_zero_gives_the_breakpoints_and_no_other_level(seed, parts, whole):
    case = Random(seed, parts, whole)
    result = pf.solve(case.model, tol=0)
    assert result.curve_error <= 1e-6
    assert greatest_miss(result, case.cut, np.random.default_rng(seed).random(10)) <= 1e-6
    levels, ends = np.array([cut.alpha for cut in result]), [(cut.lower.value, cut.upper.value) for cut in result]
    slopes = np.diff(ends, axis=0) / np.diff(levels)[:, None]
    assert (np.abs(np.diff(slopes, axis=0)).max(axis=1) > 1e-4).all()


def test_the_breakpoint_of_a_kink_is_exact():
    result = pf.solve(small("kink"), tol=0)
    assert [cut.alpha for cut in result] == pytest.approx([0, (10 - 7.3) / 6, 1], abs=1e-9)
    assert result.curve_error == 0
    assert result.possibility(2.5) == pytest.approx(0.5)
    assert result.possibility(2.5).error < 1e-6


def test_a_corner_of_a_fuzzy_number_is_not_bridged():
    m = small("straight")
    m.q = pf.FuzzyParam(initialize=pf.PiecewiseLinear([0, 0.1, 0.2, 0.4, 1], [0, 0.1, 4, 4, 10], [10] * 5))
    m.more = pyo.Constraint(expr=m.x >= 10 + m.q)
    coarse = pf.solve(m, alpha=[0, 0.4, 0.7, 1])  # these lie in line
    assert coarse.curve_error >= 0.2
    assert [cut.alpha for cut in pf.solve(m, tol=0)] == [0, 0.1, 0.2, 0.4, 1]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("parabola", "not linear"), ("cost and limit", "both costs"), ("steep", "coefficient"), ("stairs", "not convex")],
)
def test_tol_zero_is_refused_where_the_ends_may_curve_or_jump(name, cause):
    with pytest.raises(pf.FuzzyError, match=cause):
        pf.solve(small(name), tol=0)


def wave(u):
    return (1 + math.cos(math.pi * u)) / 2


@pytest.mark.parametrize(
    "number",
    [
        pf.LR(0, 4, 4, 8, left=wave, right=wave),
        pf.PiecewiseLinear([0, 0.5, 0.5 + 1e-13, 1], [0, 1, 5, 6], [9, 8, 7, 6]),
    ],
)
def test_a_side_that_is_curved_or_jumps_is_not_taken_for_straight(number):
    m = small("straight")
    m.q = pf.FuzzyParam(initialize=number)
    m.more = pyo.Constraint(expr=m.x >= 10 + m.q)
    result = pf.solve(m, alpha=np.linspace(0, 1, 5))
    assert result.curve_error >= greatest_miss(result, lambda t: np.add(number.cut(t), 10), np.linspace(0, 1, 201))
    with pytest.raises(pf.FuzzyError, match="curved or jumps"):
        pf.solve(m, tol=0)


def test_a_large_constant_hides_no_kink_and_no_error():
    model = {"sense": "min", "objective": "p*x + 7*(1 - x) + 1e10", "constraints": [], "params": {"p": [1, 4, 10]}}
    result = pf.solve(build(model | {"vars": {"x": [0, 1, "real"]}}), tol=0)
    assert [cut.alpha for cut in result] == pytest.approx([0, 0.5, 1])
    degree = result.possibility(1e10 + 2.5)
    assert abs(degree - 0.5) <= degree.error + 1e-3


def test_what_is_proven_between_levels_is_saved_and_drawn():
    result = pf.solve(small("parabola"), alpha=[0, 0.3, 0.6, 1])
    assert pf.Result.from_json(result.to_json()).curve_error == result.curve_error < (100 - 8.2**2) / 99 / 3
    fewer = pf.Result([result.cut(0), result.cut(0.6), result.cut(1)], objective="f", sense="minimize")
    assert fewer.curve_error == pytest.approx((100 - 6.4**2) / 99)
    assert pf.solve(small("parabola"), alpha=[0, 0.5]).curve_error is None

    def is_shaded(result):
        return any(each.get_gid() == "not proven between levels" for each in result.plot().collections)

    assert is_shaded(result)
    assert not is_shaded(pf.solve(small("kink"), tol=0))


@pytest.mark.parametrize("options", [{"tol": 1e-9}, {"tol": "1%"}, {"tol": 0.1, "alpha": 0.5}, {"tol": math.nan}])
def test_bad_input(options):
    with pytest.raises(pf.FuzzyError, match="tol"):
        pf.solve(None, **options)


@pytest.mark.parametrize(
    ("objective", "row", "options", "cause"),
    [
        ("p*q*x", "x >= 1", {}, "inside a product"),
        ("x", "x >= p", {"infeasible": "skip"}, "skipped"),
        ("q*(x - 5) + 3*p", "x == p", {}, "not monotone"),
        ("x", "x >= p + q", {"budget": 1}, "links the entries"),
    ],
)
def test_each_condition_of_curvature_is_checked(objective, row, options, cause):
    numbers = {name: [1, 4, 10] for name in "pq" if name in objective + row}
    m = build(
        {
            "sense": "min",
            "objective": objective,
            "constraints": [row],
            "params": numbers,
            "vars": {"x": [0, None, "real"]},
        }
    )
    if "budget" in options:
        m.few = pf.Budget([m.p, m.q], options["budget"])
    with pytest.raises(pf.FuzzyError, match=cause):
        pf.solve(m, tol=0, infeasible=options.get("infeasible", "count"))
