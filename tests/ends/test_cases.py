"""Models whose true cuts are published, or known by brute force or in closed form."""

import pytest
from support import build, cases, close, crisp_optimum

import pyomo_fuzzy as pf


@pytest.mark.parametrize("spec", cases("paper", "monotone", "general"), ids=lambda spec: spec["name"])
def test_each_end_is_exact_and_right(spec):
    model = build(spec)
    for alpha, r, lower, upper in spec["cuts"]:
        cut = pf.solve(model, alpha, r, **spec.get("options", {})).cut(alpha, r)
        for end, truth in ((cut.lower, lower), (cut.upper, upper)):
            assert end.exact
            assert (end.value, end.bound) == (close(truth, 1e-5), close(truth, 1e-5))
            assert crisp_optimum(spec, end.scenario) == close(end.value)


@pytest.mark.parametrize("spec", cases("paper"), ids=lambda spec: spec["name"])
def test_a_grid_gives_the_papers_table(spec):
    alphas, rs, _, _ = zip(*spec["cuts"], strict=True)
    result = pf.solve(build(spec), alphas, rs)
    assert len(result) == len(set(alphas)) * len(set(rs))
    for alpha, r, lower, upper in spec["cuts"]:
        cut = result.cut(alpha, r)
        assert (cut.lower.value, cut.upper.value) == (close(lower, 1e-5), close(upper, 1e-5))
