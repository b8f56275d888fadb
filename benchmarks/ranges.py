"""The range of every flow of a transport model with data known to 10%, beside sampling; and small random models."""

import argparse
import math
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
from scipy.optimize import linprog

import pyomo_fuzzy as pf


def data(size, seed):
    """(costs, demands, supplies). Plants and towns lie at random in a square, and every scenario has a plan."""
    rng = np.random.default_rng(seed)
    plants, towns, demand, share = (
        rng.random((size, 1, 2)),
        rng.random((size, 2)),
        rng.integers(50, 151, size),
        rng.uniform(1, 2, size),
    )
    return (
        10 + np.round(100 * np.linalg.norm(plants - towns, axis=2)),
        demand,
        np.ceil(1.25 * demand.sum() * share / share.sum()),
    )


def transport(cost, demand, supply):
    m, places = pyo.ConcreteModel(), range(len(demand))
    cost, demand = pf.fuzzy_like(cost, spread=0.1, name="cost"), pf.fuzzy_like(demand, spread=0.1, name="demand")
    m.ship = pyo.Var(places, places, bounds=(0, None))
    m.send = pyo.Constraint(places, rule=lambda m, i: sum(m.ship[i, :]) <= supply[i])
    m.meet = pyo.Constraint(places, rule=lambda m, j: sum(m.ship[:, j]) >= demand[j])
    m.total = pyo.Objective(expr=sum(cost[i, j] * m.ship[i, j] for i, j in m.ship))
    return m


def sampled(cost, demand, supply, count):
    """[scenario, flow], for scenarios that are uniform over the cut at level 0."""
    rng, one = np.random.default_rng(0), np.eye(len(demand))
    rows = np.vstack((np.repeat(one, len(demand), axis=1), -np.tile(one, len(demand))))
    scenarios = (
        (cost.ravel() * rng.uniform(0.9, 1.1, cost.size), demand * rng.uniform(0.9, 1.1, len(demand)))
        for _ in range(count)
    )
    return np.array([linprog(costs, rows, np.append(supply, -needs)).x for costs, needs in scenarios])


def small_models(count):
    """Returns whether none is wrong."""
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from range_models import Tied

    exact, faults = [], []
    for drawn in map(Tied, range(count)):
        found = pf.ranges(drawn.model(), alpha=0, time_limit=10)
        exact += [end.exact for each in found.values() for end in (each.cut(0).lower, each.cut(0).upper)]
        faults += drawn.faults(found, samples=8)
    print(f"Small models: {sum(exact)} of {len(exact)} ends exact, {len(faults)} faults", *faults, sep="\n")
    return not faults


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=29)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--small", type=int, default=100, help="how many small random models")
    arguments, is_sound = parser.parse_args(), True
    warnings.simplefilter("ignore", pf.UnprovenWarning)
    for seed in range(arguments.seeds):
        numbers, start = data(arguments.size, seed), time.perf_counter()
        found = pf.ranges(transport(*numbers), alpha=[0, 0.5, 1], time_limit=arguments.seconds)
        seconds, ends = (
            time.perf_counter() - start,
            [end for each in found.values() for cut in each for end in (cut.lower, cut.upper)],
        )
        widest = [each.cut(0) for each in found.values()]
        reached, bounds = (
            np.array([[getattr(end, name) for end in (cut.lower, cut.upper)] for cut in widest])
            for name in ("value", "bound")
        )
        plans = sampled(*numbers, arguments.samples)
        is_sound &= bool((plans >= bounds[:, 0] - 1e-5).all() and (plans <= bounds[:, 1] + 1e-5).all())
        seen = np.ptp(plans, axis=0)
        missed = (1 - seen.sum() / np.ptp(each, axis=1).sum() for each in (reached, bounds))
        print(
            f"Seed {seed}: {seconds:.1f} s; {sum(math.isfinite(end.bound) for end in ends)} of {len(ends)} bounds "
            f"finite, {np.mean([end.exact for end in ends]):.1%} exact; {len(found.firm)} flows firm at level 0; "
            "sampling misses {:.0%} to {:.0%} of the summed widths, ".format(*missed)
            + f"and sees no change in {((seen < 1e-6) & (np.ptp(reached, axis=1) > 1e-6)).sum()} flows that do change",
            flush=True,
        )
    return not (small_models(arguments.small) and is_sound)


if __name__ == "__main__":
    sys.exit(main())
