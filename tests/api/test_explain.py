"""What explain() says of a model."""

import re

import pyomo.environ as pyo
import pytest
from support import build, cases

import pyomo_fuzzy as pf


def line(text, start):
    return re.sub(" +", " ", next(each for each in text.splitlines() if each.strip().startswith(start))).strip()


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_directions_and_levels(sense):
    m = pyo.ConcreteModel("farm")
    m.p = pf.FuzzyParam(["cost", "gain", "room", "both", "idle"], initialize=(1, 2, 3))
    m.x, m.y = pyo.Var(bounds=(0, 9), domain=pyo.Integers), pyo.Var(bounds=(-9, 0))
    m.cost = pyo.Objective(expr=int(sense) * ((m.p["cost"] + m.p["both"]) * m.x + m.p["gain"] * m.y), sense=sense)
    m.limit = pyo.Constraint(expr=m.p["both"] * m.x - m.y <= m.p["room"])
    text = pf.explain(m)
    worse, better = ("rises", "falls")[:: int(sense)]
    assert "Variables: 2 (1 integer). Constraints: 1. Fuzzy entries: 5." in text
    assert line(text, "p[cost]") == f"p[cost] alpha {worse} or stays"
    assert line(text, "p[gain]") == f"p[gain] alpha {better} or stays"
    assert line(text, "p[room]") == f"p[room] r {better} or stays"
    assert line(text, "p[both]") == f"p[both] max(alpha, r) {worse} or stays"
    assert line(text, "p[idle]") == "p[idle] unused does not move"
    assert "highs" in line(text, "Lower end").lower()
    assert ("best" in line(text, "Lower end")) == (sense == pyo.minimize)


def test_the_papers_first_example_is_not_convex_at_level_0():
    m = build(cases("paper")[0])
    text = pf.explain(m)
    assert line(text, "Q is").startswith("Q is indefinite at its lower entries, positive definite at its middle")
    assert "scip" in line(text, "Lower end").lower()
    assert "piqp" in line(text, "Upper end").lower()
    assert "piqp" in line(pf.explain(m, alpha=0.5), "Lower end").lower()


def test_a_large_param_is_summed_up():
    m = pyo.ConcreteModel()
    m.p, m.x = pf.FuzzyParam(range(100), default=(1, 2, 3)), pyo.Var(range(100), bounds=(0, 1))
    m.cost = pyo.Objective(expr=sum((1 if k < 70 else -1) * m.p[k] * m.x[k] for k in range(100)))
    assert line(pf.explain(m), "p[0]") == "p[0] and 69 more alpha rises or stays"
    assert line(pf.explain(m), "p[70]") == "p[70] and 29 more alpha falls or stays"


def test_the_weight_of_a_square_is_monotone():
    m = pyo.ConcreteModel()
    m.w, m.x = pf.FuzzyParam(initialize=(1, 2, 3)), pyo.Var()
    m.cost = pyo.Objective(expr=m.w * (m.x - 5) ** 2 + m.x)
    assert line(pf.explain(m), "w ") == "w alpha rises or stays"


@pytest.mark.parametrize("name", ["farm", "Example 4.1", "a[1]"])
def test_a_name_is_quoted_once(name):
    m = build(cases("paper")[0] | {"name": name})
    assert pf.explain(m).startswith(f"Model '{name}': minimize 'objective',")


def test_the_proofs_are_named_and_solve_uses_one_of_them():
    for spec in cases("monotone", "general"):
        m = build(spec)
        named = [re.findall("'(.*?)'", each) for each in pf.explain(m).splitlines() if each.startswith("  Proof")]
        cut = pf.solve(m, 0).cut(0)
        for end, names in zip((cut.lower, cut.upper), named, strict=True):
            assert end.proof in (*names, "witness")
