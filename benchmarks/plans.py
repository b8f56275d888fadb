"""Time decide() beside RSOME and PyROS, in one run, from building the model to the answer and its evaluation."""

import argparse
import logging
import math
import sys
import time
from functools import partial
from importlib.util import find_spec

import robust_models as models


def best_time(work, patience=5.0):
    """(the best of up to nine times, the value). The first call also pays for imports."""
    seconds = []
    while not seconds or (len(seconds) < 9 and sum(seconds) < patience):
        start = time.perf_counter()
        value = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), value


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="only to see that it runs")
    tiny, agreed = parser.parse_args().tiny, True
    logging.getLogger("quiet").setLevel(logging.ERROR)
    assets, weeks, sites, size = (10, 3, 3, 1) if tiny else (150, 24, 5, 2)
    races = [
        (
            f"Portfolio, {assets} assets",
            partial(models.portfolio, assets),
            "RSOME",
            partial(models.portfolio_by_rsome, assets),
        ),
        (
            f"Factories, {weeks} weeks",
            partial(models.factories, weeks),
            "RSOME",
            partial(models.factories_by_rsome, weeks),
        ),
        (
            f"Continuous depots, {sites} sites",
            partial(models.depots, sites, size, False),
            "PyROS",
            partial(models.depots_by_pyros, sites, size),
        ),
    ]
    for name, ours, rival, theirs in races:
        seconds, value = best_time(ours, 0 if tiny else 5)
        line = f"{name}: {value:.8g} in {seconds:.3f} s"
        if rival == "PyROS" or find_spec("rsome"):
            others, their_value = best_time(theirs, 0 if tiny else 5)
            line += f"; {rival} {their_value:.8g} in {others:.3f} s; ratio {seconds / others:.2f}"
            # An affine rule may be worse than the exact one, and never better.
            agreed &= math.isclose(value, their_value, rel_tol=1e-5) or (rival == "PyROS" and value < their_value)
        print(line, flush=True)
    for seed in range(1 if tiny else 3):
        sites, size = (3, 1) if tiny else (15, 4)
        seconds, value = best_time(partial(models.depots, sites, size, seed=seed), 0)
        print(f"Depots, {sites} sites, a budget of {size}, seed {seed}: {value:.8g} in {seconds:.1f} s", flush=True)
        agreed &= not math.isnan(value)
    return not agreed


if __name__ == "__main__":
    sys.exit(main())
