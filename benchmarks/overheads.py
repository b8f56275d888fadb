"""What the package costs beside the solves: importing it, building a FuzzyParam, and growth with size (Linux)."""

import argparse
import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pyomo.environ as pyo
from contenders import floor
from models import transport

import pyomo_fuzzy as pf
from pyomo_fuzzy._solvers import highs

IMPORT = "import time, pyomo.environ; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"


def import_seconds(module):
    return min(float(subprocess.check_output([sys.executable, "-c", IMPORT.format(module)])) for _ in range(3))


def building_seconds(kind, value, size):
    m, given = pyo.ConcreteModel(), {k: value(float(k)) for k in range(size)}
    m.index_set_ = pyo.RangeSet(0, size - 1)
    start = time.perf_counter()
    m.p = kind(m.index_set_, initialize=given, mutable=True)
    return time.perf_counter() - start


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def growth(entries):
    """(seconds outside the solver, megabytes over the model) for a transport LP, on one core."""
    built, inside, run = transport(entries / 90_000).pyomo(), [], highs.highspy.Highs.run

    def timed(self):
        start = time.perf_counter()
        run(self)
        inside.append(time.perf_counter() - start)

    highs.highspy.Highs.run = timed
    before, start = megabytes(), time.perf_counter()
    assert pf.solve(built, workers=1).exact
    return time.perf_counter() - start - sum(inside), peak_megabytes() - before


def solver_megabytes(entries):
    work = floor(transport(entries / 90_000))
    before = megabytes()
    work()
    return peak_megabytes() - before


def apart(function, *arguments):
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--entries", type=int, default=100_000, help="the smaller size; the larger is ten times that")
    entries = parser.parse_args().entries
    for size in (entries, 10 * entries):
        (seconds, added), solver = apart(growth, size), apart(solver_megabytes, size)
        print(f"{size:,} entries: {seconds:.2f} s outside the solver; {added:.0f} MB, the solver alone {solver:.0f}")
    for module in ("pyomo_fuzzy", "pyomo_fuzzy._plugins.command"):
        print(f"import {module} after Pyomo: {import_seconds(module):.3f} s")
    kinds = (pf.FuzzyParam, lambda x: (x - 1, x, x + 2)), (pyo.Param, float)
    ours, plain = (min(building_seconds(*kind, entries) for _ in range(3)) for kind in kinds)
    print(
        f"building {entries:,} entries: FuzzyParam {ours:.3f} s, mutable Param {plain:.3f} s, {ours / plain:.2f} times"
    )
