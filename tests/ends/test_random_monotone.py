"""Random monotone models, against brute force over the corners of their cuts."""

import itertools
import random

import pytest
from support import build, close, crisp_optimum

import pyomo_fuzzy as pf

LEVELS = (0, 0.5, 1)


def draw(seed):
    """Signed variables, inequalities, and each entry in one place."""
    rng, params = random.Random(seed), {}
    slots = set(rng.sample(range(12), 4))
    count = itertools.count()

    def number(low, high):
        peak = round(rng.uniform(low, high), 2)
        if next(count) not in slots:
            return f"({peak})"
        name = f"p{len(params)}"
        params[name] = sorted(round(peak + rng.uniform(-1.5, 1.5), 2) for _ in range(rng.choice((2, 3, 4))))
        return name

    quadratic = rng.random() < 0.5
    variables = {
        name: [
            *rng.choice([(0, 6), (-5, 0), (1, 4), (0, 5 if quadratic else None)]),
            rng.choice(("real", "real", "int")),
        ]
        for name in "xyz"
    }
    objective = " + ".join(f"{number(-4, 4)}*{name}" for name in "xyz")
    rows = [
        " + ".join(f"{number(-2, 3)}*{name}" for name in "xyz") + rng.choice([" <= ", " <= ", " >= -"]) + number(0, 9)
        for _ in range(2)
    ]
    if quadratic:
        objective += f" + {number(-2, 2)}*x*y + {number(-1, 3)}*y**2 + x**2"
    sense = rng.choice(("min", "max"))
    return {"sense": sense, "objective": objective, "constraints": rows, "params": params, "vars": variables}


@pytest.mark.parametrize("seed", range(40))
def test_ends_are_the_extremes_over_the_corners(seed):
    spec = draw(seed)
    model = build(spec)
    result = pf.solve(model, LEVELS)
    assert result.exact
    for level in LEVELS[:2]:
        cut = result.cut(level)
        corners = itertools.product(*(model.component(name).number().cut(level) for name in spec["params"]))
        values = [crisp_optimum(spec, dict(zip(spec["params"], corner, strict=True))) for corner in corners]
        assert (cut.lower.value, cut.upper.value) == (close(min(values)), close(max(values)))
        for end in (cut.lower, cut.upper):
            assert crisp_optimum(spec, end.scenario) == close(end.value)
    chain = [cut.lower.value for cut in result] + [cut.upper.value for cut in reversed(result.cuts)]
    assert all(a <= b or a == close(b) for a, b in itertools.pairwise(chain))
