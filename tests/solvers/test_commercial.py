"""Gurobi, CPLEX and Xpress, in their size-limited editions, through each of Pyomo's interfaces."""

import math
import subprocess
import sys
from functools import cache

import pyomo.environ as pyo
import pytest
import solver_models as models
from pyomo.contrib.appsi import solvers as appsi
from pyomo.contrib.solver.common.factory import SolverFactory as ModernFactory
from solver_models import assert_honest, assert_proven, assert_voided

import pyomo_fuzzy as pf

for package in ("gurobipy", "cplex", "xpress"):
    pytest.importorskip(package)

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")

EVERY = [
    *("gurobi", "gurobi_direct", "gurobi_persistent", "gurobi_direct_v2", "gurobi_persistent_v2"),
    *("gurobi_direct_minlp", "legacy appsi_gurobi", "bare Gurobi", "modern gurobi_persistent"),
    *("cplex", "cplex_direct", "legacy cplex_persistent", "appsi_cplex", "bare Cplex"),
    *("xpress", "xpress_persistent", "xpress_direct_v2", "xpress_persistent_v2", "modern xpress_direct"),
]
# The newest interfaces to Xpress are missing from older releases of Pyomo.
if "xpress_direct_v2" not in pyo.SolverFactory:
    EVERY = EVERY[:-3]
QUADRATIC = [label for label in EVERY if label != "gurobi_direct_v2"]
WITH_SOS = [label for label in QUADRATIC if label not in ("gurobi_direct_minlp", "appsi_cplex", "bare Cplex")]
ONE_EACH = ["gurobi_direct", "cplex_direct", "xpress_direct"]


@cache
def solver_for(label):
    """Instances are kept, since APPSI's Gurobi prints a line whenever one is collected."""
    *interface, name = label.split()
    make = {"legacy": pyo.SolverFactory, "modern": ModernFactory, "bare": lambda name: getattr(appsi, name)()}
    return make[interface[0]](name) if interface else name


def for_family(label, **values):
    return next(value for name, value in values.items() if name in label.lower())


CLASSES = {
    models.lp: EVERY,
    models.knapsack: EVERY,
    models.piecewise: WITH_SOS,
    **dict.fromkeys((models.qp, models.qp_without_rows, models.qcp, models.miqp, models.miqcp), QUADRATIC),
}


@pytest.mark.parametrize(("case", "label"), [(case, label) for case, labels in CLASSES.items() for label in labels])
def test_each_interface_proves_its_classes_in_silence(case, label, capfd, recwarn):
    assert_proven(case(), solver=solver_for(label))
    assert (*capfd.readouterr(), [str(each.message) for each in recwarn if "icense" in str(each.message)]) == (
        "",
        "",
        [],
    )


@pytest.mark.parametrize("label", WITH_SOS)
def test_with_sos_alone_the_plan_is_not_taken_for_the_bound(label):
    gap = for_family(label, gurobi="MIPGap", cplex="mip_tolerances_mipgap", xpress="miprelstop")
    cut = assert_honest(models.knapsack(sos=True, size=18), solver=solver_for(label), solver_options={gap: 0.2})
    assert not cut.lower.exact and math.isfinite(cut.lower.bound)


@pytest.mark.parametrize("label", ONE_EACH)
def test_sos_alone_is_proven(label):
    assert_proven(models.knapsack(sos=True), solver=label)


@pytest.mark.parametrize("label", WITH_SOS)
def test_an_unbounded_relaxation_is_not_an_unbounded_model(label):
    assert_honest(models.held_by_sos(), solver=solver_for(label))


@pytest.mark.parametrize("label", EVERY)
def test_a_time_limit_stops_the_solver(label):
    cut = pf.solve(models.market_split(sos=label in WITH_SOS), 0, solver=solver_for(label), time_limit=0.2).cut(0)
    assert (cut.lower.status, cut.upper.status) == ("unproven", "unproven")
    assert "time" in cut.lower.message


@pytest.mark.parametrize("label", ["gurobi", *ONE_EACH])
def test_a_node_limit_keeps_the_true_bound(label):
    limit = for_family(label, gurobi="NodeLimit", cplex="mip_limits_nodes", xpress="maxnode")
    end = pf.solve(models.market_split(), 0, solver=label, solver_options={limit: 5}).cut(0).lower
    assert (end.status, end.bound) == ("unproven", pytest.approx(0, abs=1e-6)) and "limit" in end.message


@pytest.mark.parametrize(
    ("label", "options"),
    [
        ("gurobi", {"TimeLimit": 60, "threads": 1, "Seed": 3, "MIPFocus": 2, "mipgap": 0, "IntFeasTol": 1e-8}),
        ("cplex", {"timelimit": 60, "threads": 1, "randomseed": 3, "emphasis_mip": 2, "mipgap": 0, "mip_display": 0}),
        ("xpress", {"timelimit": 60, "THREADS": 1, "randomseed": 3, "cutstrategy": 0, "mipgap": 0, "maxnode": 10**6}),
    ],
    ids=str,
)
def test_harmless_options_keep_the_proof(label, options):
    assert_proven(models.knapsack(), solver=label, solver_options=options)


@pytest.mark.parametrize(
    ("label", "option", "value"),
    [
        ("gurobi", "Cutoff", -1e6),
        ("gurobi_direct", "IntFeasTol", 0.1),
        ("gurobi_direct_v2", "BestObjStop", 0),
        ("cplex", "mip_tolerances_objdifference", 5000),
        ("cplex", "mip_tolerances_relobjdifference", 0.2),
        ("appsi_cplex", "mip_tolerances_uppercutoff", -1e6),
        ("xpress", "mipaddcutoff", -5000),
        ("xpress", "miprelcutoff", 0.2),
        ("xpress", "mipabscutoff", -1e6),
    ],
)
def test_an_option_that_can_void_the_proof_is_named(label, option, value):
    assert_voided(models.knapsack(), option, solver=label, solver_options={option: value})


def test_options_on_an_instance_count_and_are_left_as_they_were():
    old, bare, modern = pyo.SolverFactory("cplex_direct"), appsi.Cplex(), ModernFactory("gurobi_direct")
    for solver, options, name, value in (
        (old, old.options, "mip_tolerances_objdifference", 5000),
        (bare, bare.cplex_options, "mip_tolerances_objdifference", 5000),
        (modern, modern.config.solver_options, "Cutoff", -1e6),
    ):
        options[name] = value
        assert_voided(models.knapsack(), name, solver=solver, time_limit=100)
        assert dict(options) == {name: value}
    assert (bare.config.time_limit, bare.config.load_solution, modern.config.time_limit) == (None, True, None)


def test_settings_on_an_instance_count():
    solver = appsi.Cplex()
    solver.config.mip_gap = 0.2
    cut = assert_honest(models.knapsack(size=18), solver=solver)
    assert not cut.lower.exact and math.isfinite(cut.lower.bound)
    solver.config.relax_integrality = True
    assert_voided(models.knapsack(), "relax_integrality", solver=solver)


def test_a_callback_voids_the_proof():
    solver = pyo.SolverFactory("gurobi_persistent")
    solver.set_callback(lambda *_: None)
    assert_voided(models.knapsack(), "callback", solver=solver)


def test_gurobi_may_manage_its_own_environment():
    with pyo.SolverFactory("gurobi_direct", manage_env=True, options={"Threads": 1}) as solver:
        assert_proven(models.knapsack(), solver=solver)


@pytest.mark.parametrize("label", ONE_EACH)
@pytest.mark.parametrize("case", [models.lp, models.qcp])
def test_multipliers_prove_a_convex_model_whatever_the_options(label, case):
    option = for_family(label, gurobi="FeasibilityTol", cplex="simplex_tolerances_feasibility", xpress="feastol")
    assert_proven(case(), solver=label, solver_options={option: 1e-4})


@pytest.mark.parametrize("label", ["gurobi", *ONE_EACH])
def test_a_model_beyond_the_licence_is_refused(label, capfd):
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam(initialize=(1, 2)), pyo.Var(range(5001), domain=pyo.NonNegativeReals)
    m.cost, m.meet = pyo.Objective(expr=sum(m.x.values())), pyo.Constraint(expr=sum(m.x.values()) >= m.p)
    with pytest.raises(pf.FuzzyError, match=r"size-limited licence.*5,001 variables.*leave out solver="):
        pf.solve(m, 0, solver=label)
    assert capfd.readouterr() == ("", "")


def test_a_fresh_process_shows_no_banner():
    script = """
import pyomo.environ as pyo, pyomo_fuzzy as pf
m = pyo.ConcreteModel()
m.p, m.x = pf.FuzzyParam(initialize=(1, 2)), pyo.Var(bounds=(1, 2))
m.cost = pyo.Objective(expr=m.p * m.x)
try:
    pf.solve(m, 0, solver="no_such")
except pf.FuzzyError as error:
    assert "gurobi, cplex, xpress" in str(error)
for name in ("gurobi", "cplex", "appsi_cplex", "xpress"):
    assert pf.solve(m, 0, solver=name).cut(0).upper.exact
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
