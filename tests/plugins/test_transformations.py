"""The transformations fuzzy.lower and fuzzy.upper."""

import io
import pickle

import highspy
import pyomo.environ as pyo
import pytest
from support import build, cases, close

import pyomo_fuzzy as pf

LOWER, UPPER = (pyo.TransformationFactory(f"fuzzy.{side}") for side in ("lower", "upper"))


def shop():
    """The most profit is price * room / size - fee."""
    m = pyo.ConcreteModel("shop")
    m.price = pf.FuzzyParam(initialize=(2, 4, 8), within=pyo.PositiveReals, validate=lambda _, v: v < 9)
    m.fee = pf.FuzzyParam([1, 2], initialize={1: (0, 1, 2)}, default=0)
    m.b = pyo.Block()
    m.b.data = pf.FuzzyParam(["room", "size"], initialize={"room": (8, 12, 16)}, default=(1, 2, 4))
    m.x = pyo.Var(bounds=(0, 100 * m.b.data["room"]))
    m.income = pyo.Expression(expr=m.price * m.x)
    m.profit = pyo.Objective(expr=m.income - m.fee[1] - m.fee[2], sense=pyo.maximize)
    m.b.limit = pyo.Constraint(expr=m.b.data["size"] * m.x <= m.b.data["room"])
    return m


def optimum(model, solver="highs"):
    pyo.SolverFactory(solver).solve(model)
    return pyo.value(next(model.component_data_objects(pyo.Objective)))


def printed(model):
    model.pprint(out := io.StringIO())
    return out.getvalue()


@pytest.mark.parametrize(
    ("options", "lower", "upper"),
    [({}, 2, 128), ({"alpha": 1}, 23, 23), ({"alpha": 0.5}, 8.5, 55.5), ({"alpha": 0.5, "r": 0}, 4.5, 95.5)],
)
def test_the_crisp_optimum_is_the_end(options, lower, upper):
    for transformation, true in ((LOWER, lower), (UPPER, upper)):
        m = shop()
        before = printed(m)
        assert optimum(transformation.create_using(m, **options)) == close(true)
        assert printed(m) == before
        transformation.apply_to(m, **options)
        assert optimum(m) == close(true)


@pytest.mark.parametrize("spec", cases("paper"), ids=lambda spec: spec["name"])
def test_the_papers_examples(spec):
    alpha, r, *ends = spec["cuts"][len(spec["cuts"]) // 2]
    for transformation, true in zip((LOWER, UPPER), ends, strict=True):
        assert optimum(transformation.create_using(build(spec), alpha=alpha, r=r), "scip_direct") == close(true, 1e-4)


def test_the_stored_cut_yields_to_a_given_one():
    m = shop()
    pf.set_cut(m, alpha=0.5, r=0)
    assert optimum(UPPER.create_using(m.clone())) == close(95.5)
    assert optimum(UPPER.create_using(m, alpha=1)) == close(23)
    assert optimum(UPPER.create_using(m, r=1)) == close(35.5)


def test_the_crisp_model_has_the_same_names_and_stock_parts():
    m = shop()
    crisp = UPPER.create_using(m)
    for listing in ("component_objects", "component_data_objects"):
        assert [c.name for c in getattr(crisp, listing)()] == [c.name for c in getattr(m, listing)()]
    assert all(type(c).__module__.startswith("pyomo.") for c in crisp.component_objects())
    crisp.price = 1
    assert optimum(crisp.clone()) == close(16)
    assert optimum(LOWER.create_using(crisp)) == close(16)


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_written_files_hold_the_scenario(tmp_path, form):
    path, highs = str(tmp_path / f"shop.{form}"), highspy.Highs()
    LOWER.create_using(shop(), alpha=0.5).write(path)
    highs.setOptionValue("output_flag", False)
    highs.readModel(path)
    highs.run()
    assert highs.getObjectiveValue() == close(8.5)


def test_the_nl_file_holds_the_scenario(tmp_path):
    import pyscipopt

    path, scip = str(tmp_path / "shop.nl"), pyscipopt.Model()
    LOWER.create_using(shop(), alpha=0.5).write(path)
    scip.hideOutput()
    scip.readProblem(path)
    scip.optimize()
    assert scip.getObjVal() == close(8.5)


@pytest.mark.parametrize("options", [{"alpha": 2}, {"alpha": [0, 1]}, {"level": 0}, {"alpha": 0}])
def test_a_failed_apply_to_changes_nothing(options):
    m = shop()
    m.spare = pyo.Var()
    m.rate = pyo.Constraint(expr=m.x / m.fee[1] <= 1000)
    before = printed(m)
    with pytest.raises(pf.FuzzyError):
        UPPER.apply_to(m, **options)
    assert printed(m) == before
    assert optimum(UPPER.create_using(m, alpha=1)) == close(23)


@pytest.mark.parametrize("method", ["apply_to", "create_using"])
def test_a_block_needs_its_own_params(method):
    m = shop()
    m.b.cost = pyo.Objective(expr=m.price * m.x)
    with pytest.raises(pf.FuzzyError, match="'price' lies outside 'b'"):
        getattr(UPPER, method)(m.b)


def test_a_crisp_model_unpickles_without_this_package():
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam([1, 2], initialize={1: 3}, default=(1, 2, 4)), pyo.Var(bounds=(1, 2))
    m.cost = pyo.Objective(expr=(m.p[1] + m.p[2]) * m.x)
    assert b"pyomo_fuzzy" not in pickle.dumps(UPPER.create_using(m))
