"""What solvers write stays off the terminal, and what the user writes does not."""

import os
import sys
import threading

import pyscipopt
import pytest
import solver_models as models

import pyomo_fuzzy as pf
from pyomo_fuzzy._solvers.quiet import quiet_pyomo
from pyomo_fuzzy._solvers.scip_noise import hushed

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="SCIP's lines are stopped only on Linux")


def make_scip_complain():
    scip = pyscipopt.Model()
    scip.hideOutput()
    with pytest.raises(ValueError):
        scip.setParam("limits/gap", -1)
    scip.setParams({"numerics/feastol": 1e-12, "presolving/maxrounds": 0})
    x, y = scip.addVar(obj=1), scip.addVar(obj=1)
    scip.addConss([x + 2 * y >= 1, 3 * x + y >= 1])
    scip.optimize()


@on_linux
def test_scip_is_hushed_and_no_one_else(capfd):
    with hushed():
        with hushed():
            os.write(2, b"mine")
        make_scip_complain()
    assert capfd.readouterr() == ("", "mine")


@on_linux
def test_an_error_undoes_the_hush(capfd):
    with pytest.raises(KeyboardInterrupt), hushed():
        raise KeyboardInterrupt
    make_scip_complain()
    said = capfd.readouterr().err
    assert "ERROR" in said and "without GMP" in said


@on_linux
def test_a_solve_shows_neither_kind_of_line(capfd):
    options = {"numerics/feastol": 1e-12, "presolving/maxrounds": 0}
    pf.solve(models.knapsack(size=8)[0], 0, solver="scip", solver_options=options)
    with pytest.raises(pf.FuzzyError, match="limits/gap"):
        pf.solve(models.lp()[0], 0, solver="scip", solver_options={"limits/gap": -1})
    assert capfd.readouterr() == ("", "")


def test_only_the_solving_thread_is_muted(capsys):
    before = sys.stdout, sys.stderr
    with pytest.raises(KeyboardInterrupt), quiet_pyomo():
        kept = sys.stdout
        print("a banner")
        other = threading.Thread(target=print, args=("mine",))
        other.start()
        other.join()
        raise KeyboardInterrupt
    kept.write("later")
    assert (sys.stdout, sys.stderr) == before
    assert capsys.readouterr() == ("mine\nlater", "")
