"""Pyomo imports the package on every `pyomo` command, and a solve should not pay for plots."""

import subprocess
import sys

import pytest

PRESENTATION = {"matplotlib", "openpyxl", "pandas"}
SOLVERS = {"highspy", "piqp", "pyscipopt", "gurobipy", "cplex", "xpress"}


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import pyomo_fuzzy._plugins.command", PRESENTATION | SOLVERS),
        ("from pyomo_fuzzy import Result", PRESENTATION | SOLVERS),
        ("from pyomo_fuzzy import fuzzify, solve", PRESENTATION),
    ],
)
def test_an_import_loads_no_heavy_package(code, unwanted):
    script = f"import sys; {code}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert unwanted & set(loaded) == set()
