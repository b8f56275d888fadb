"""A model of the kernel API is refused as one."""

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest

import pyomo_fuzzy as pf


@pytest.mark.parametrize(
    "call",
    [
        *(pf.solve, pf.explain, pf.evaluate, pf.sensitivity, pf.feasibility_level, pf.price_of_safety),
        lambda m: pf.decide(m, "rank"),
        lambda m: pf.set_cut(m, 0),
        lambda m: pf.fuzzify(m, "estimates.csv"),
        lambda m: pf.fuzzify(m.p, (1, 2, 3)),
        lambda m: pf.End(0, 0, "optimal").load(m),
        lambda m: pyo.TransformationFactory("fuzzy.lower").apply_to(m),
        lambda m: pyo.TransformationFactory("fuzzy.rank").create_using(m),
        lambda m: pyo.SolverFactory("fuzzy").solve(m),
    ],
)
def test_every_entry_point_names_the_kernel_api(call):
    m = pmo.block()
    m.x, m.p = pmo.variable(lb=0), pmo.parameter(2)
    m.cost = pmo.objective(m.p * m.x)
    with pytest.raises(pf.FuzzyError, match=r"kernel API, pyomo\.kernel.*pyomo\.environ"):
        call(m)
