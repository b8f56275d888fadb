"""Textbook models, run unchanged through `pyomo fuzzy --spread`, against crisp scenarios that plain Pyomo solves."""

import json
import math
import random
import re
import runpy
from pathlib import Path

import pyomo.environ as pyo
import pytest

MODELS = Path(__file__).parents[1] / "models"
SPREADS = {  # in percent
    "diet": {"cost": 5, "least": 10, "most": 10},
    "transport": {"freight": 10, "distance": 5, "demand": 5},
    "knapsack": {"worth": 10, "weight": 10, "limit": 5},
    "plants": {"plant.cost": 15, "plant[north].size": 10, "market.demand": 10},
    "flow": {"capacity": 20},
    "lots": {"setup": 20, "demand": 10},
    "steel": {"rate": 10, "profit": 5, "market": 10},
    "warehouses": {"area": 30, "haul": 10},
    "blend": {"price": 10, "share": 5},
    "inventory": {"demand": 10, "holding": 50},
    "projects": {"interest": 25, "budget": 10, "outlay[2]": 10},
    "dispatch": {"slope": 5, "town": 10},
}


def optimum(name, choose, monkeypatch):
    """Build and solve the model with `choose(entry, number)` in place of each number that a Param is given."""

    def changed(param, index, number):
        if type(number) is str or hasattr(number, "is_expression_type") or not math.isfinite(number):
            return number
        key = ",".join(map(str, index if isinstance(index, tuple) else [index]))
        own = "market.demand" if param.parent_block().name == "ScalarBlock" else param.name
        param.domain = pyo.Reals
        return choose(own if index is None else f"{own}[{key}]", number) if number else number

    add, change, construct = pyo.Param._setitem_when_not_present, pyo.Param._setitem_impl, pyo.Param.construct

    def construct_with_defaults(param, data=None):
        construct(param, data)
        if isinstance(param.default(), int):
            param._data.update({k: changed(param, k, param.default()) for k in param if k not in param._data})

    with monkeypatch.context() as patch:
        patch.setattr(pyo.Param, "_setitem_when_not_present", lambda p, k, v, *_: add(p, k, changed(p, k, v)))
        patch.setattr(pyo.Param, "_setitem_impl", lambda p, k, data, v: change(p, k, data, changed(p, k, v)))
        patch.setattr(pyo.Param, "construct", construct_with_defaults)
        patch.setattr(pyo.BuildCheck, "construct", lambda *_: None)
        scope = runpy.run_path(str(MODELS / f"{name}.py"))
        found = [scope[key] for key in ("instance", "model", "m") if key in scope]
        model = found[0] if found else scope["pyomo_create_model"]()
        if not model.is_constructed():
            model = model.create_instance(str(MODELS / f"{name}.dat"))
    if name == "inventory":
        model.holding = choose("holding", 1)
        model.total.set_value(sum((5 + t) * model.make[t] + model.holding * model.stock[t] for t in model.T))
    pyo.assert_optimal_termination(pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0}))
    return pyo.value(model.total)


@pytest.mark.parametrize("name", SPREADS)
def test_unchanged_model_agrees_with_sampled_scenarios(name, pyomo, tmp_path, monkeypatch):
    options = [word for key, size in SPREADS[name].items() for word in ("--spread", f"{key}={size}%")]
    done = pyomo("fuzzy", MODELS / f"{name}.py", *MODELS.glob(f"{name}.dat"), *options, "--alpha=0,1", "--json=o.json")
    assert (done.returncode, done.stderr) == (0, "")
    widest, core = json.loads((tmp_path / "o.json").read_text())["cuts"]

    def width(entry):
        keys = (entry, re.sub(r"\[.*?\]", "", entry))
        return next((SPREADS[name][key] / 100 for key in keys if key in SPREADS[name]), 0)

    def solved(step):
        """The optimum with each entry moved by step(entry, number), from -1 to 1, of its spread."""
        return optimum(name, lambda k, v: v * (1 + width(k) * step(k, v)) if width(k) else v, monkeypatch)

    assert core["lower"]["value"] == core["upper"]["value"] == pytest.approx(solved(lambda k, v: 0), rel=1e-6)
    for end in (widest["lower"], widest["upper"]):

        def step(entry, number, scenario=end["scenario"]):
            moved = (scenario[entry] / number - 1) / width(entry)
            assert abs(moved) <= 1 + 1e-9
            return moved

        assert end["exact"]
        assert end["value"] == pytest.approx(solved(step), rel=1e-6)
    low, high = widest["lower"]["value"], widest["upper"]["value"]
    rng = random.Random(name)
    samples = [solved(lambda k, v: rng.choice([-1, 1, rng.uniform(-1, 1)])) for _ in range(8)]
    samples += [solved(lambda k, v, side=side: side) for side in (-1, 1)]
    assert low * (1 - 1e-6) <= min(samples) < max(samples) <= high * (1 + 1e-6)
