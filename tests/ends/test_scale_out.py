"""Workers, executors and a real Dask cluster on loopback give what one process gives."""

import os
import pickle
import runpy
import signal
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from support import build, case, close

import pyomo_fuzzy as pf

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def model():
    """Its rules and the side of one number are lambdas, which no pickle takes. One end needs a search."""
    m = pyo.ConcreteModel()
    m.price = pf.FuzzyParam(initialize=pf.LR(1, 2, 2, 4, right=lambda u: 1 - u * u))
    m.demand = pf.FuzzyParam(initialize=(6, 11, 15))
    m.buy, m.keep = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.balance = pyo.Constraint(rule=lambda m: 10 + m.buy - m.keep == m.demand)
    m.cost = pyo.Objective(rule=lambda m: m.price * m.buy + 5 * m.keep)
    return m


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def ends(result):
    return [(cut.alpha, end.status, close(end.value, 1e-6)) for cut in result for end in (cut.lower, cut.upper)]


def test_local_workers(model):
    result = pf.solve(model, workers=2)
    assert ends(result) == ends(pf.solve(model, workers=1))
    assert result.cut(0.3).upper.value == close(max(5 * 2.5, 3.8 * (2 + 2 * 0.7**0.5)))
    assert result.cut(0.3).upper.solution["buy"] == close(3.8)


@pytest.mark.parametrize("options", [{}, {"tol": 0.05}, {"infeasible": "skip"}, {"solver": "scip"}])
@pytest.mark.parametrize("threads", [3, 4])
def test_a_pool_of_threads(model, threads, options):
    with ThreadPoolExecutor(threads) as pool:
        assert ends(pf.solve(model, executor=pool, **options)) == ends(pf.solve(model, **options))


def test_a_broken_pool_costs_time_and_no_result(model):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        pool.submit(os._exit, 1)
        with pytest.warns(pf.FuzzyWarning, match="lost 2 of 2 tasks .BrokenProcessPool"):
            assert ends(pf.solve(model, executor=pool)) == ends(pf.solve(model))


def test_dask(client, model, pyomo):
    for executor in (client, client.get_executor()):
        assert ends(pf.solve(model, executor=executor)) == ends(pf.solve(model))
    arguments = "fuzzy", EXAMPLES / "dispatch.py", "--alpha", "0,0.5"
    alone = pyomo(*arguments).stdout
    assert "18082.4" in alone
    assert pyomo(*arguments, "--scheduler", client.scheduler.address).stdout == alone
    assert pyomo(*arguments, "--workers", "2").stdout == alone


def test_a_dask_worker_that_is_killed_at_work(client):
    model, levels = runpy.run_path(str(EXAMPLES / "inventory.py"))["inventory"](60, 2000), [0, 0.3, 0.6]
    processes = client.run(os.getpid)
    with ThreadPoolExecutor(1) as caller:
        running, busy = caller.submit(pf.solve, model, levels, executor=client), []
        while not busy and not running.done():
            time.sleep(0.01)
            busy = [worker for worker, tasks in client.processing().items() if tasks]
        for worker in busy:
            os.kill(processes[worker], signal.SIGKILL)
        assert busy
        assert ends(running.result()) == ends(pf.solve(model, levels))


@pytest.mark.parametrize("quadratic", [False, True])
def test_the_two_ends_of_a_large_model_side_by_side(quadratic):
    m, weight = pyo.ConcreteModel(), np.linspace(1, 2, 3000)
    m.c = pf.FuzzyParam(range(3000), initialize=lambda _, k: (-3 * weight[k], -2 * weight[k], -weight[k]))
    m.x = pyo.Var(range(3000), bounds=(0, None))
    m.limit = pyo.Constraint(range(3000), rule=lambda m, k: m.x[k] <= 5)
    m.cost = pyo.Objective(expr=sum(m.c[k] * m.x[k] + int(quadratic) * m.x[k] ** 2 for k in m.x))
    for cut in pf.solve(m, [0, 0.5, 1]):
        for end, c in ((cut.lower, cut.alpha - 3), (cut.upper, -1 - cut.alpha)):
            truth = -((c * weight) ** 2).sum() / 4 if quadratic else 5 * c * weight.sum()
            assert (end.value, end.exact) == (close(truth, 1e-6), True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"workers": 0}, "workers = 0 is not a count"),
        ({"executor": "dask"}, "has no submit"),
        ({"workers": 2, "solver": pyo.SolverFactory("highs")}, "cannot be sent to workers"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(pf.FuzzyError, match=message):
        pf.solve(build(case("balance")), **options)


def test_a_worker_s_error_comes_back():
    with ThreadPoolExecutor(1) as pool, pytest.raises(pf.FuzzyError, match="does not accept the option"):
        pf.solve(build(case("balance")), executor=pool, solver_options={"nonsense": 1})


@pytest.mark.parametrize("workers", [None, 1, 2])
def test_a_large_result_is_whole_however_it_was_solved(workers):
    m = pyo.ConcreteModel()
    m.c = pf.FuzzyParam(range(4000), initialize=lambda _, k: (k + 1, k + 2, k + 4))
    m.curved = pf.FuzzyParam(initialize=pf.LR(1, 2, 2, 3, left=lambda u: 1 - u * u))
    m.x = pyo.Var(range(4000), bounds=(0, 1))
    m.cost = pyo.Objective(expr=sum(m.c[k] * m.x[k] for k in m.x))
    m.enough = pyo.Constraint(expr=sum(m.x.values()) >= m.curved)
    result = pickle.loads(pickle.dumps(pf.solve(m, [0, 1], workers=workers)))
    for end in (result.cut(0).upper, pf.Result.from_json(result.to_json()).cut(0).upper):
        assert (end.value, end.scenario["c[7]"], end.scenario["curved"]) == (close(15), 11, 3)
        assert [name for name, value in end.solution.items() if value] == ["x[0]", "x[1]", "x[2]"]
