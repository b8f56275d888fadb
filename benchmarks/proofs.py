"""How far proofs reach on models that are not monotone. Every figure is for the cut at level 0."""

import argparse
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
from ordinary_models import commitment, haulage, lots, menu, pallets, power_flow
from process_models import pools, tanks

import pyomo_fuzzy as pf

ROOT = Path(__file__).parent.parent
sys.path += [str(ROOT / "tests"), str(ROOT / "examples")]

from inventory import inventory  # noqa: E402
from random_models import changes, draw, faults, rewritten  # noqa: E402
from support import build  # noqa: E402

ORDINARY = {build.__name__: build for build in (power_flow, commitment, pallets, lots, menu, haulage, tanks, pools)}


def shorts(size, whole=False):
    """Fuzzy returns on positions of either sign, with a quadratic risk or in whole lots."""
    rng, m = np.random.default_rng(0), pyo.ConcreteModel()
    gain, risk = rng.normal(0.02, 0.05, size), rng.uniform(0.01, 0.05, size)
    m.gain = pf.FuzzyParam(range(size), initialize=lambda _, k: (gain[k] - 0.03, gain[k], gain[k] + 0.03))
    m.x = pyo.Var(range(size), bounds=(-2, 3), domain=pyo.Integers if whole else pyo.Reals)
    m.budget = pyo.Constraint(expr=sum(m.x.values()) == size // 2)
    penalty = 0 if whole else sum(risk[k] * m.x[k] ** 2 for k in m.x)
    m.utility = pyo.Objective(expr=sum(m.gain[k] * m.x[k] for k in m.x) - penalty, sense=pyo.maximize)
    return m


def transport(size):
    """Supplies and demands that overlap, so that some scenarios have no plan."""
    rng, m, places = np.random.default_rng(0), pyo.ConcreteModel(), range(size)
    cost, supply, demand = rng.integers(10, 99, (size, size)), *rng.integers(40, 60, (2, size))
    m.supply = pf.FuzzyParam(places, initialize=lambda _, i: (0.8 * supply[i], 1.3 * supply[i]))
    m.demand = pf.FuzzyParam(places, initialize=lambda _, j: (0.7 * demand[j], 1.2 * demand[j]))
    m.x = pyo.Var(places, places, bounds=(0, None))
    m.out = pyo.Constraint(places, rule=lambda m, i: sum(m.x[i, :]) <= m.supply[i])
    m.into = pyo.Constraint(places, rule=lambda m, j: sum(m.x[:, j]) >= m.demand[j])
    m.cost = pyo.Objective(expr=sum(cost[i, j] * m.x[i, j] for i, j in m.x))
    return m


def gap(end):
    share = abs(end.bound / end.value - 1) if end.value else np.inf
    return "exact" if end.exact else f"{float(f'{100 * share:.2g}'):g}%" if np.isfinite(share) else "none"


def large_models():
    for name, model, options in (
        ("inventory, 150 periods", inventory(150, 5000), {}),
        ("inventory, 1,000 periods", inventory(1000, 30000), {}),
        ("short positions, 30 assets", shorts(30), {}),
        ("short positions, 5,000 assets", shorts(5000), {}),
        ("short positions in lots, 30 assets", shorts(30, whole=True), {}),
        ("transport 8 x 8, skipping", transport(8), {"infeasible": "skip"}),
    ):
        start = time.perf_counter()
        cut = pf.solve(model, 0, time_limit=20, **options).cut(0)
        print(f"{name}: {time.perf_counter() - start:.1f} s, best {gap(cut.best)}, worst {gap(cut.worst)}", flush=True)


def ordinary_models(names, sizes, limits):
    """A row of a Markdown table for each model and size: the gaps of the best and the worst end at each time limit."""
    for name in names:
        for size in sizes:
            model, cells = ORDINARY[name](size), []
            for seconds in limits:
                cut = pf.solve(model, 0, time_limit=seconds, infeasible="skip" if name == "haulage" else "count").cut(0)
                cells.append(f"{gap(cut.best)} / {gap(cut.worst)}")
            print(f"| {model.name} | {model.nvariables():,} | {' | '.join(cells)} |", flush=True)


def random_models(seeds, nonlinear, skip):
    """Each model against crisp solves of its scenarios, and then in other words against itself."""
    exact, wrong, seconds = [0, 0], [0, 0], [[], []]
    for seed in seeds:
        spec, cuts = draw(seed, nonlinear), []
        other, factor = rewritten(spec, seed)
        for k, model in enumerate(models := (build(spec), build(other))):
            start = time.perf_counter()
            cuts.append(pf.solve(model, 0, time_limit=5, infeasible="skip" if skip else "count").cut(0))
            seconds[k].append(time.perf_counter() - start)
            for name, end in (("best", cuts[k].best), ("worst", cuts[k].worst)):
                exact[k] += end.exact
                if not end.exact:
                    print(f"  seed {seed}{', rewritten' * k}, {name}: {end}", flush=True)
        for k, found in enumerate((faults(spec, models[0], cuts[0], skip=skip), changes(*cuts, factor))):
            for fault in found:
                wrong[k] += 1
                print(f"  seed {seed}, WRONG {fault}", flush=True)
    for k, name in enumerate(("random models", "rewritten")):
        median = np.median(seconds[k])
        print(f"{name}: {exact[k]} of {2 * len(seeds)} ends exact, {wrong[k]} faults, median {median:.2f} s")
    return sum(wrong)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("ordinary", "large", "random"))
    parser.add_argument("--models", nargs="+", choices=ORDINARY, default=list(ORDINARY), help="the ordinary ones")
    parser.add_argument("--sizes", nargs="+", type=int, default=(1, 10), help="as multiples of the usual size")
    parser.add_argument("--seconds", nargs="+", type=float, default=(1, 5, 20))
    parser.add_argument("--seeds", type=int, nargs=2, default=(2000, 2300), metavar=("FIRST", "STOP"))
    parser.add_argument("--nonlinear", action="store_true", help="draw exp, log, roots and quadratic rows too")
    parser.add_argument("--skip", action="store_true", help='solve the random models with infeasible="skip"')
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", pf.UnprovenWarning)
    if arguments.only in (None, "ordinary"):
        ordinary_models(arguments.models, arguments.sizes, arguments.seconds)
    if arguments.only in (None, "large"):
        large_models()
    if arguments.only in (None, "random"):
        sys.exit(random_models(range(*arguments.seeds), arguments.nonlinear, arguments.skip) > 0)
