"""One suite over all solvers, by what each can take and what each can prove."""

import math
import random
import shutil
import sys
import threading
from importlib.util import find_spec

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory as ModernFactory
from solver_models import market_split
from support import build, close

import pyomo_fuzzy as pf
from pyomo_fuzzy._reader.analysis import Analysis
from pyomo_fuzzy._solvers.base import Answer
from pyomo_fuzzy._solvers.child import Child
from pyomo_fuzzy._solvers.clock import Clock
from pyomo_fuzzy._solvers.highs import Highs
from pyomo_fuzzy._solvers.piqp import Piqp
from pyomo_fuzzy._solvers.scip import Scip

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")

INF = math.inf
EVERY = {"LP", "MILP", "QP", "non-convex QP", "MIQP", "NLP", "non-convex NLP"}
# solver: (the classes that it proves, those that it takes but cannot prove)
SOLVERS = {
    "default": (EVERY, set()),
    "highs": ({"LP", "MILP", "QP"}, {"non-convex QP"}),
    "piqp": ({"LP", "QP"}, {"non-convex QP"}),
    "scip": (EVERY, set()),
    "cyipopt": ({"LP", "QP", "NLP"}, {"non-convex QP", "non-convex NLP"}),
    "glpk": ({"LP", "MILP"}, set()),
    "cbc": ({"LP", "MILP"}, set()),
    "appsi_highs": ({"LP", "MILP"}, set()),
    "scip_direct": (EVERY, set()),
    "legacy appsi_highs": ({"LP", "MILP"}, set()),
    "legacy highs": ({"LP", "MILP", "QP"}, {"non-convex QP"}),
    "modern highs": ({"LP", "MILP", "QP"}, {"non-convex QP"}),
    "modern scip_direct": (EVERY, set()),
}


def solver_for(label):
    *interface, name = label.split()
    program = {"glpk": "glpsol", "cbc": "cbc"}.get(name)
    if (program and not shutil.which(program)) or (name == "cyipopt" and not find_spec(name)):
        pytest.skip(f"{name} is not installed")
    if interface:
        return (pyo.SolverFactory if interface == ["legacy"] else ModernFactory)(name)
    return None if name == "default" else name


def spec(objective, *constraints, sense="min", p=(1, 2, 3), **variables):
    kinds = {name: (*limits, "int" if name in "km" else "real") for name, limits in variables.items()}
    return {"params": {"p": p}, "vars": kinds, "sense": sense, "objective": objective, "constraints": constraints}


PLUS, FREE = (0, None), (None, None)
# name: (class, model, lower end, upper end), each in closed form with p in [1, 3] unless it says otherwise
MODELS = {
    "lp": ("LP", spec("2*x + 3*y + 7", "x + y + 1 >= p + 2", "x - 1 <= 0", x=PLUS, y=PLUS), 12, 18),
    "lp max": ("LP", spec("x + 2*y - 4", "p*x + p*y <= 6", "x - y == 1", sense="max", x=PLUS, y=PLUS), -1.5, 4.5),
    "lp ranged": ("LP", spec("p*x - y", "between(3, x + 2, 9)", "between(0, y - x + 1, 5)", x=PLUS, y=FREE), -4, -2),
    "lp fuzzy bound": ("LP", spec("-x - y", "x + 2*y <= 5", x=(0, "p"), y=PLUS), -4, -3),
    "lp no constraints": ("LP", spec("p*x - y", x=(2, 5), y=(0, 1)), 1, 5),
    "lp no variables": ("LP", spec("2*p + 1"), 3, 7),
    "lp constant objective": ("LP", spec("p", "x >= 1", x=PLUS), 1, 3),
    "lp idle column": ("LP", spec("x + (p - 1)*y", "x >= 2", x=PLUS, y=(1, 4)), 2, 4),
    "lp empty row": ("LP", spec("-x", "(p - 1)*x <= 4", x=(0, 9)), -9, -2),
    "lp broken empty row": ("LP", spec("x", "(p - 1)*x >= 4", x=(0, 9)), 2, INF),
    "lp infeasible": ("LP", spec("x + y", "x + y >= p", "x + 2*y <= 2", x=PLUS, y=PLUS), 1, INF),
    "lp barely infeasible": ("LP", spec("x + y", "x + y >= p", "x + y <= 2.9999", x=PLUS, y=PLUS), 1, INF),
    "lp crossed bounds": ("LP", spec("x", x=("p", 2)), 1, INF),
    "lp unbounded": ("LP", spec("(p - 2)*x + y", "x + y >= 1", x=PLUS, y=PLUS), -INF, 1),
    "lp infeasible with a ray": ("LP", spec("-x", "y >= p", "y <= 2", x=PLUS, y=PLUS), -INF, INF),
    "lp tiny costs": ("LP", spec("-1e-9*p*x - 2e-9*y", "x + y <= 1", x=PLUS, y=PLUS), -3e-9, -2e-9),
    "lp tiny row": ("LP", spec("x + 2*y", "1e-10*x + 1e-10*y >= 1e-10*p", x=PLUS, y=PLUS), 1, 3),
    "lp huge": ("LP", spec("1e6*x + 2e6*y", "1e-3*x + 1e-3*y >= 1e3*p", x=PLUS, y=PLUS), 1e12, 3e12),
    "milp": ("MILP", spec("5*k + 4*m + 10", "3*k + 2*m <= 2*p + 1.5", sense="max", k=PLUS, m=PLUS), 15, 23),
    "milp negative": ("MILP", spec("-k - x/3 - 9", "2*k + x <= p + 0.5", k=PLUS, x=PLUS), -10.5, -9.5),
    "milp no constraints": ("MILP", spec("p*k", k=(1.5, 4)), 2, 6),
    "milp infeasible": ("MILP", spec("k + m", "2*k + 2*m >= p", "2*k + 2*m <= 3.5", k=PLUS, m=PLUS), 1, INF),
    "milp unbounded": ("MILP", spec("(p - 2)*k + m", "k + m >= 0.5", k=PLUS, m=PLUS), -INF, 1),
    "qp": ("QP", spec("x**2 + y**2 + x*y + 1", "x + y + 2 >= p + 2", x=FREE, y=FREE), 1.75, 7.75),
    "qp equality": ("QP", spec("p*x**2 + y**2", "x + y == 2", x=PLUS, y=PLUS), 2, 3),
    "qp no constraints": ("QP", spec("p*x**2 - 6*x", x=FREE), -9, -3),
    "qp infeasible": ("QP", spec("x**2 + y**2", "x + y >= p", "x + y <= 2", x=FREE, y=FREE), 0.5, INF),
    "qp barely infeasible": ("QP", spec("x**2 + y**2", "x + y >= p", "x + y <= 2.9999", x=FREE, y=FREE), 0.5, INF),
    "qp unbounded": ("QP", spec("(x - 1)**2 + (p - 2)*y", "x + y >= 0", x=FREE, y=(1, None)), -INF, 1),
    "qp tiny": ("QP", spec("1e-9*(x**2 + y**2)", "x + y >= p", x=PLUS, y=PLUS), 0.5e-9, 4.5e-9),
    "qp huge": ("QP", spec("x**2 + y**2", "x + y >= 1e4*p", x=PLUS, y=PLUS), 0.5e8, 4.5e8),
    "saddle": ("non-convex QP", spec("-x*y", "x + y <= p + 1", x=PLUS, y=PLUS), -4, -1),
    "concave": ("non-convex QP", spec("2*x - x**2", "x <= p + 2", x=PLUS), -15, -3),
    "concave unbounded": ("non-convex QP", spec("x - x**2", "x >= p", x=PLUS), -INF, -INF),
    "miqp": ("MIQP", spec("(k - 0.4)**2 + x**2", "k + x >= p", k=(-9, 9), x=PLUS), 0.36, 3.56),
    "nlp": ("NLP", spec("exp(x) + exp(y) + 2", "x + y >= p", x=FREE, y=FREE), 2 + 2 * math.e**0.5, 2 + 2 * math.e**1.5),
    "nlp ball": ("NLP", spec("-x - y", "x**2 + y**2 + 1 <= 2*p + 1", x=FREE, y=FREE), -(12**0.5), -2),
    "nlp log": ("NLP", spec("log(x) + log(y)", "x + y <= 2*p", sense="max", x=(0.1, 9), y=(0.1, 9)), 0, math.log(9)),
    "nlp infeasible": ("NLP", spec("x + y", "x**2 + y**2 <= 2", "x + y >= p", x=FREE, y=FREE), 1, INF),
    "nlp ranged": ("non-convex NLP", spec("p*x", "between(8, (x + 1)**3, 27)", x=(0, 9)), 1, 3),
    "cubic": ("non-convex NLP", spec("x**3 - 3*x", "x >= -p - 2", x=(-9, 2)), -110, -18),
}


def pairs(which):
    return [(label, name) for label, can in SOLVERS.items() for name, row in MODELS.items() if row[0] in can[which]]


@pytest.mark.parametrize(("label", "name"), pairs(0))
def test_a_solver_proves_its_classes_in_silence(label, name, capfd, caplog):
    _, model, *truth = MODELS[name]
    cut = pf.solve(build(model), 0, solver=solver_for(label)).cut(0)
    for end, value in zip((cut.lower, cut.upper), truth, strict=True):
        assert end.exact, end.message
        assert end.value == pytest.approx(value, rel=2e-6, abs=0 if value else 1e-6)
        assert end.status == ("optimal" if math.isfinite(value) else "infeasible" if value > 0 else "unbounded")
    assert (*capfd.readouterr(), caplog.text) == ("", "", "")


@pytest.mark.parametrize(("label", "name"), pairs(1))
def test_a_local_answer_is_never_exact(label, name, capfd):
    _, model, lower, upper = MODELS[name]
    with pytest.warns(pf.UnprovenWarning, match="cannot prove"):
        cut = pf.solve(build(model), 0, solver=solver_for(label)).cut(0)
    assert (cut.lower.status, cut.upper.status) == ("unproven", "unproven")
    assert cut.lower.bound <= lower and upper <= cut.upper.bound
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("label", SOLVERS)
@pytest.mark.parametrize("name", ["milp", "saddle", "miqp", "nlp", "cubic"])
def test_a_class_beyond_a_solver_is_refused_or_unproven(label, name):
    kind, model, *_ = MODELS[name]
    if kind not in set.union(*SOLVERS[label]):
        try:
            cut = pf.solve(build(model), 0, solver=solver_for(label)).cut(0)
        except pf.FuzzyError as error:
            assert "cannot solve this model" in str(error)
        else:
            assert not (cut.lower.exact or cut.upper.exact)


@pytest.mark.parametrize("label", SOLVERS)
def test_each_level_of_a_sweep_has_its_own_data(label):
    model = spec("p*x + 5 + p", "x/p >= p", "x <= 20", x=("p", None))
    for cut in pf.solve(build(model), [0, 0.25, 0.5, 1], solver=solver_for(label)):
        for end, p in ((cut.lower, 1 + cut.alpha), (cut.upper, 3 - cut.alpha)):
            assert end.exact and end.value == close(p**3 + 5 + p)


def knapsack():
    """The model, and its optimum for each capacity by dynamic programming."""
    draw = random.Random(4)
    weights = [draw.randrange(1000, 2000) for _ in range(14)]
    worths = [weight + draw.randrange(200) for weight in weights]
    m = pyo.ConcreteModel()
    m.room, m.x = pf.FuzzyParam(initialize=(7001, 9001)), pyo.Var(range(14), domain=pyo.Binary)
    m.worth = pyo.Objective(expr=sum(worths[j] * m.x[j] for j in m.x), sense=pyo.maximize)
    m.fits = pyo.Constraint(expr=sum(weights[j] * m.x[j] for j in m.x) <= m.room)
    best = np.zeros(9002)
    for weight, worth in zip(weights, worths, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + worth)
    return m, best[7001], best[9001]


LOOSE = [
    ("default", {"mip_rel_gap": 0.5}),
    ("highs", {"mip_abs_gap": 3000}),
    ("highs", {"objective_bound": -20000}),
    ("scip", {"limits/gap": 0.5}),
    ("glpk", {"mipgap": 0.5}),
    ("cbc", {"ratioGap": 0.5}),
    ("cbc", {"allow": 3000}),
    ("cbc", {"increment": 3000}),
    ("cbc", {"cutoff": -20000}),
    ("appsi_highs", {"mip_rel_gap": 0.5}),
    ("scip_direct", {"limits/gap": 0.5}),
    ("modern highs", {"mip_rel_gap": 0.5}),
]


def assert_honest(cut, lower, upper):
    assert cut.lower.bound <= lower + 1e-3 and upper - 1e-3 <= cut.upper.bound
    for end, value in ((cut.lower, lower), (cut.upper, upper)):
        assert not end.exact or end.value == close(value)


@pytest.mark.parametrize(("label", "options"), LOOSE, ids=str)
def test_a_loose_option_gives_no_false_proof(label, options):
    model, *truth = knapsack()
    assert_honest(pf.solve(model, 0, solver=solver_for(label), solver_options=options).cut(0), *truth)


@pytest.mark.parametrize(
    ("label", "options"),
    [("legacy glpk", {"mipgap": 0.5}), ("legacy cbc", {"increment": 3000}), ("legacy highs", {"mip_rel_gap": 0.5})],
    ids=str,
)
def test_an_instance_keeps_its_own_options(label, options):
    (model, *truth), solver = knapsack(), solver_for(label)
    solver.options.update(options)
    assert_honest(pf.solve(model, 0, solver=solver, time_limit=100).cut(0), *truth)
    assert dict(solver.options) == options


@pytest.mark.parametrize("label", [label for label, can in SOLVERS.items() if "MILP" in can[0]])
def test_a_search_closes_its_gap(label):
    model, lower, upper = knapsack()
    cut = pf.solve(model, 0, solver=solver_for(label), time_limit=100).cut(0)
    assert (cut.lower.value, cut.upper.value, cut.lower.exact, cut.upper.exact) == (lower, upper, True, True)


BEYOND_TOLERANCES = {
    "faint ray": (spec("x - 1e-10*y", "x >= p", x=PLUS, y=PLUS), -INF, -INF),
    "faint cost": (spec("x - 1e-10*y", "x >= p", "y <= 1e12", x=PLUS, y=PLUS), -99, -97),
    "faint cost with integers": (spec("k - 1e-10*y", "k >= p", "y <= 1e12", k=PLUS, y=PLUS), -99, -97),
    "faint coefficient": (spec("k", "k + 1e-10*y >= p", k=(0, 2), y=(0, 1e12)), 0, 0),
    "big M": (spec("1000*k + x", "x >= p", "x <= 1e9*k", x=PLUS, k=(0, 1)), 1001, 1003),
    "cubic ray": (spec("-x**3", "x >= p", x=PLUS), -INF, -INF),
    "slow ray": (spec("-log(x)", "x >= p", x=(0.5, None)), -INF, -INF),
}


@pytest.mark.parametrize(
    ("label", "name"),
    [(label, name) for label in ("default", "scip", "scip_direct") for name in BEYOND_TOLERANCES]
    + [(label, name) for label in ("highs", "glpk", "cbc") for name in list(BEYOND_TOLERANCES)[:-2]],
)
def test_what_lies_beyond_a_solvers_tolerances_gives_no_false_proof(label, name):
    model, *truth = BEYOND_TOLERANCES[name]
    assert_honest(pf.solve(build(model), 0, solver=solver_for(label), time_limit=0.5).cut(0), *truth)


FALSE_ANSWERS = {
    "failure": lambda n: Answer("failed"),
    "infeasible": lambda n: Answer("infeasible"),
    "unbounded": lambda n: Answer("unbounded"),
    "broken plan": lambda n: Answer("optimal", np.zeros(n)),
    "poor plan": lambda n: Answer("optimal", np.array([1.0, 50.0])),
    "nan": lambda n: Answer("optimal", np.full(n, math.nan)),
}


@pytest.mark.parametrize("fault", FALSE_ANSWERS)
@pytest.mark.parametrize(("backend", "name"), [(Piqp, "qp"), (Highs, "lp")])
def test_a_false_answer_falls_back(backend, name, fault, monkeypatch):
    monkeypatch.setattr(backend, "solve", lambda _, problem, *rest, **more: FALSE_ANSWERS[fault](len(problem.low)))
    _, model, lower, upper = MODELS[name]
    cut = pf.solve(build(model), 0).cut(0)
    assert (cut.lower.value, cut.upper.value) == (close(lower), close(upper))
    assert cut.lower.exact and cut.upper.exact and cut.lower.solver != backend.name
    alone = pf.solve(build(model), 0, solver=backend.name).cut(0)
    assert not (alone.lower.exact or alone.upper.exact)


def test_a_solver_out_of_iterations_falls_back():
    end = pf.solve(build(MODELS["qp"][1]), 0, solver_options={"max_iter": 1}).cut(0).upper
    assert end.exact and end.value == close(7.75)


@pytest.mark.parametrize("label", ["default", "highs", "piqp", "scip", "cyipopt"])
def test_an_unknown_option_is_named(label):
    with pytest.raises(pf.FuzzyError, match="nonsense"):
        pf.solve(build(MODELS["lp"][1]), 0, solver=solver_for(label), solver_options={"nonsense": 1})


def test_a_failed_program_is_an_error_that_quotes_it(capfd):
    end = pf.solve(build(MODELS["lp"][1]), 0, solver=solver_for("glpk"), solver_options={"nonsense": 1}).cut(0).lower
    assert end.status == "error" and math.isnan(end.value) and "nonsense" in end.message
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("label", "key"), [("highs", "time_limit"), ("piqp", "max_iter"), ("scip", "limits/time"), ("cyipopt", "tol")]
)
def test_a_bad_value_of_an_option_is_named(label, key):
    with pytest.raises(pf.FuzzyError, match=f"{key} = 'soon'"):
        pf.solve(build(MODELS["lp"][1]), 0, solver=solver_for(label), solver_options={key: "soon"})


@pytest.mark.parametrize(("label", "key"), [("highs", "time_limit"), ("scip", "limits/time")])
def test_a_number_may_come_as_text(label, key):
    assert pf.solve(build(MODELS["lp"][1]), 0, solver=label, solver_options={key: "50"}).cut(0).lower.value == close(12)


def test_a_missing_solver_lists_those_installed(capfd):
    with pytest.raises(pf.FuzzyError, match=r"'no_such' is not available.*Installed: highs, piqp, scip"):
        pf.solve(build(MODELS["lp"][1]), 0, solver="no_such")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("solver", "words"), [("fuzzy", "this package"), (3, "not a Pyomo solver")])
def test_what_is_no_crisp_solver_is_refused(solver, words):
    with pytest.raises(pf.FuzzyError, match=words):
        pf.solve(build(MODELS["lp"][1]), 0, solver=solver)


@pytest.mark.parametrize("label", ["highs", "scip", "glpk", "cbc", "appsi_highs", "modern scip_direct"])
def test_a_time_limit_leaves_ends_unproven(label, capfd):
    cut = pf.solve(market_split(), 0, solver=solver_for(label), time_limit=0.5).cut(0)
    assert (cut.lower.status, cut.upper.status) == ("unproven", "unproven")
    assert "time" in cut.lower.message
    assert capfd.readouterr() == ("", "")


def test_no_time_gives_no_value():
    end = pf.solve(build(MODELS["lp"][1]), 0, time_limit=0).cut(0).lower
    assert (end.status, math.isnan(end.value), end.bound) == ("unproven", True, -INF)


def long_lp():
    draw = np.random.default_rng(0)
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam(initialize=(1, 2)), pyo.Var(range(1500), domain=pyo.NonNegativeReals)
    m.cost = pyo.Objective(expr=sum(m.x.values()))
    m.cover = pyo.Constraint(
        range(1500), rule=lambda m, _: sum(draw.random() * m.x[j] for j in draw.integers(0, 1500, 12).tolist()) >= m.p
    )
    return m


@pytest.mark.skipif(sys.platform != "linux", reason="PIQP can be stopped only on Linux")
def test_a_cancelled_piqp_stops(monkeypatch):
    call, answers = Child.call, []

    def stop_at_once(child, clock, *arguments):
        clock.stop.set()
        answers.append(call(child, clock, *arguments))

    monkeypatch.setattr(Child, "call", stop_at_once)
    end = pf.solve(long_lp(), 0, solver="piqp", workers=1).cut(0).lower
    assert (answers, end.status, math.isnan(end.value)) == ([None], "unproven", True)


def test_the_work_of_a_factorisation_tells_a_chain_from_a_tangle():
    def work(partners):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(len(partners)))
        m.cost = pyo.Objective(expr=sum((m.x[k] - m.x[j]) ** 2 for k, own in enumerate(partners) for j in own))
        return Analysis(m).program.pattern.elimination_work

    assert work([[(k + 77) % 1000] for k in range(1000)]) <= 1000 * 3**2  # one ring
    assert work(np.random.default_rng(0).integers(0, 1000, (1000, 8)).tolist()) > 300**3 / 3


@pytest.mark.parametrize("solver", [None, "piqp"])
def test_a_large_qp_comes_back_from_its_process(solver, monkeypatch):
    monkeypatch.setattr("pyomo_fuzzy._solvers.base._QUICK_WORK", 0)
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam(initialize=(1, 2, 3)), pyo.Var(range(2600))
    m.cost = pyo.Objective(expr=sum(x**2 for x in m.x.values()))
    m.total = pyo.Constraint(expr=sum(m.x.values()) >= 2600 * m.p)
    for cut in pf.solve(m, [0, 0.5], solver=solver):
        for end, p in ((cut.lower, 1 + cut.alpha), (cut.upper, 3 - cut.alpha)):
            assert (end.value, end.exact, end.solver) == (close(2600 * p**2), True, "piqp")


@pytest.mark.parametrize(("backend", "model"), [(Highs, market_split), (Highs, long_lp), (Scip, market_split)])
def test_a_cancelled_solver_stops(backend, model, monkeypatch):
    wait, solve, answers, finished = Clock.wait, backend.solve, [], threading.Event()

    def wait_and_stop(clock, work, cancel):
        clock.stop.set()
        return wait(clock, lambda: (work(), finished.set()), cancel)

    monkeypatch.setattr(Clock, "wait", wait_and_stop)
    monkeypatch.setattr(backend, "solve", lambda *args, **more: answers.append(solve(*args, **more)) or answers[-1])
    cut = pf.solve(model(), 0, solver=backend.name, time_limit=600).cut(0)
    assert finished.wait(30)
    assert [answer.status for answer in answers] == ["stopped"]
    assert (cut.lower.status, cut.upper.status) == ("unproven", "unproven")


def test_scip_survives_many_nonlinear_solves():
    for cut in pf.solve(build(MODELS["nlp"][1]), np.linspace(0, 1, 41)):
        assert cut.lower.exact and cut.lower.value == close(2 + 2 * math.exp((1 + cut.alpha) / 2))


@pytest.mark.parametrize("name", ["lp", "milp"])
def test_highs_may_change_its_number_of_threads(name):
    _, model, lower, _ = MODELS[name]
    for options in ({}, {"threads": 2}, {"threads": 1}, {}):
        assert pf.solve(build(model), 0, solver="highs", solver_options=options).cut(0).lower.value == close(lower)


def test_solving_leaves_numpy_warnings_as_they_were():
    before = np.geterr()
    pf.solve(build(MODELS["qp"][1]), 0)
    assert np.geterr() == before


def test_an_ill_conditioned_qp_where_a_tiny_breach_buys_a_far_lower_value():
    """Like LISWET1 of Maros and Meszaros: the convex curve nearest to concave data is their regression line."""
    steps = np.arange(3000)
    data = np.sqrt(steps / 3000)
    line = np.polyval(np.polyfit(steps, data, 1), steps)
    m = pyo.ConcreteModel()
    m.w, m.x = pf.FuzzyParam(initialize=(1, 2)), pyo.Var(range(3000))
    m.cost = pyo.Objective(expr=sum((m.x[k] - target) ** 2 for k, target in enumerate(data.tolist())) + m.w)
    m.convex = pyo.Constraint(range(2998), rule=lambda m, k: m.x[k] - 2 * m.x[k + 1] + m.x[k + 2] >= 0)
    end = pf.solve(m, 0).cut(0).lower
    assert (end.value, end.exact) == (close(((data - line) ** 2).sum() + 1, 2e-6), True)
