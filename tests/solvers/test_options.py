"""Only options that are known to be harmless leave a solver's word good."""

import math
import shutil

import pyomo.environ as pyo
import pytest
import solver_models as models
from pyomo.contrib.appsi.solvers import Highs as BareHighs
from pyomo.contrib.solver.common.factory import SolverFactory as ModernFactory
from solver_models import assert_honest, assert_proven, assert_voided

import pyomo_fuzzy as pf
from pyomo_fuzzy._solvers import families
from pyomo_fuzzy._solvers.base import Answer
from pyomo_fuzzy._solvers.scip import Scip

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")


def named(name):
    if name in ("glpk", "cbc") and not shutil.which({"glpk": "glpsol"}.get(name, name)):
        pytest.skip(f"{name} is not installed")
    return name


@pytest.mark.parametrize(
    ("name", "option", "value"),
    [
        ("highs", "solve_relaxation", True),
        ("highs", "objective_bound", -1e6),
        ("highs", "mip_feasibility_tolerance", 0.1),
        ("appsi_highs", "solve_relaxation", True),
        ("scip", "numerics/feastol", 1e-3),
        ("scip", "numerics/epsilon", 1e-3),
        ("scip", "limits/primal", 0),
        ("scip_direct", "numerics/feastol", 1e-3),
        ("glpk", "mipgap", 0.5),
        ("cbc", "cutoff", -1e6),
    ],
)
def test_an_option_that_can_void_the_proof_is_named(name, option, value):
    assert_voided(models.knapsack(), option, solver=named(name), solver_options={option: value})


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("highs", {"time_limit": 60, "random_seed": 3, "presolve": "off", "mip_rel_gap": 0, "mip_max_nodes": 10**6}),
        ("highs", {"solver": "ipm", "mip_feasibility_tolerance": "1e-8", "log_to_console": False}),
        ("scip", {"limits/time": 60, "limits/nodes": 10**6, "randomization/randomseedshift": 3, "limits/gap": 0}),
        ("scip_direct", {"limits/time": 60, "numerics/feastol": 1e-7, "display/verblevel": 0}),
        ("glpk", {"tmlim": 60, "cuts": None}),
        ("cbc", {"sec": 60, "randomSeed": 3}),
    ],
    ids=str,
)
def test_harmless_options_keep_the_proof(name, options):
    assert_proven(models.knapsack(size=8), solver=named(name), solver_options=options)


@pytest.mark.parametrize(
    ("name", "option", "value"),
    [
        *(("highs", name, 1) for name in ("mip_max_nodes", "mip_max_leaves", "mip_max_improving_sols")),
        *(("highs", name, 1) for name in ("mip_max_stall_nodes", "simplex_iteration_limit")),
        *(("scip", f"limits/{name}", 1) for name in ("nodes", "stallnodes", "solutions", "bestsol")),
        ("cbc", "maxNodes", 1),
    ],
)
def test_a_limit_that_stops_the_search_leaves_a_true_bound(name, option, value):
    assert_honest(models.knapsack(), solver=named(name), solver_options={option: value})


def test_options_on_an_instance_count():
    wrapped, bare, modern = pyo.SolverFactory("highs"), BareHighs(), ModernFactory("highs")
    for solver, options in (
        (wrapped, wrapped.options),
        (bare, bare.highs_options),
        (modern, modern.config.solver_options),
    ):
        assert_proven(models.knapsack(size=8), solver=solver)
        options["solve_relaxation"] = True
        assert_voided(models.knapsack(), "solve_relaxation", solver=solver)
        assert dict(options) == {"solve_relaxation": True}


def test_with_no_solver_named_the_next_one_proves_the_end():
    assert_proven(models.knapsack(size=8), solver_options={"solve_relaxation": True})


def test_with_no_solver_named_and_none_to_fall_back_on_the_option_is_named():
    assert_voided(models.miqp(), "numerics/feastol", solver_options={"numerics/feastol": 1e-3})


@pytest.mark.parametrize("solver", [None, "scip"])
@pytest.mark.parametrize("claim", ["infeasible", "unbounded"])
def test_a_claim_that_there_is_no_optimum_is_voided_too(solver, claim, monkeypatch):
    solve = Scip.solve
    monkeypatch.setattr(
        Scip, "solve", lambda scip, *rest: Answer(claim, message=claim) if scip.options else solve(scip, *rest)
    )
    assert_voided(models.miqcp(), "numerics/infinity", solver=solver, solver_options={"numerics/infinity": 1e10})


@pytest.mark.parametrize("solver", [None, "highs", "appsi_highs"])
def test_multipliers_prove_an_lp_whatever_the_options(solver):
    assert_proven(models.lp(), solver=solver, solver_options={"solve_relaxation": True, "kkt_tolerance": 1e-3})


@pytest.mark.parametrize(
    ("value", "harmless"),
    [(1e-7, True), ("1e-7", True), (1e-3, False), (1e-15, False), (math.nan, False), (None, False)],
)
def test_a_tolerance_is_harmless_only_within_its_range(value, harmless):
    assert families.SCIP.harmless.allows("numerics/feastol", value) is harmless


def test_a_solver_is_known_by_its_class_and_not_by_its_name():
    class Gurobi:
        name = "gurobi"

        def __init__(self):
            self.options = {}

        def available(self):
            return True

        def solve(self, model, **arguments):
            return pyo.SolverFactory("highs").solve(model, **arguments)

    cut = assert_honest(models.knapsack(size=8), solver=Gurobi())
    assert not cut.lower.exact and "cannot prove" in cut.lower.message


@pytest.mark.parametrize("name", ["mosek", "baron"])
def test_a_bound_that_cannot_be_tested_is_not_trusted(name):
    family = families.family_of(pyo.SolverFactory(name))
    assert family.proves == "none" and family.time_limit


@pytest.mark.parametrize("name", ["glpk", "cbc", "appsi_highs"])
def test_a_solver_without_sos_constraints_is_refused(name):
    with pytest.raises(pf.FuzzyError, match=rf"'{name}' cannot solve this model.*SOS.*'scip' will be used"):
        pf.solve(models.piecewise()[0], 0, solver=named(name))


@pytest.mark.parametrize("option", ["sec", "seconds"])
def test_a_longer_limit_of_cbc_yields_to_the_time_limit_and_keeps_the_plan(option):
    with pytest.warns(pf.UnprovenWarning):
        result = pf.solve(models.market_split(), 1, solver=named("cbc"), solver_options={option: 60}, time_limit=2)
    end = result.cut(1).lower
    assert not end.exact
    assert end.value >= 0  # a sum of slacks, and nan if the program had to be killed
