"""LogicalConstraints, against a list of all truth assignments."""

import io
import itertools
import math
import random

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from support import close, exact_ends

import pyomo_fuzzy as pf

OPERATORS = {  # (operands, Pyomo's, Python's)
    "lnot": (1, pyo.lnot, lambda a: not a),
    "implies": (2, pyo.implies, lambda a, b: b or not a),
    "xor": (2, pyo.xor, lambda a, b: a != b),
    "equivalent": (2, pyo.equivalent, lambda a, b: a == b),
    "land": (2, pyo.land, lambda *args: all(args)),
    "lor": (3, pyo.lor, lambda *args: any(args)),
    "exactly": (3, lambda *args: pyo.exactly(1, *args), lambda *args: sum(args) == 1),
    "atmost": (3, lambda *args: pyo.atmost(1, *args), lambda *args: sum(args) <= 1),
    "atleast": (3, lambda *args: pyo.atleast(2, *args), lambda *args: sum(args) >= 2),
    "count_if": (3, lambda *args: pyo.count_if(*args) < 2, lambda *args: sum(args) < 2),
}


def formula(rng, depth):
    if not depth or (depth < 3 and rng.random() < 0.3):
        return rng.randrange(6)
    name = rng.choice(list(OPERATORS))
    return name, [formula(rng, depth - 1) for _ in range(OPERATORS[name][0])]


def applied(tree, atoms, which):
    if isinstance(tree, int):
        return atoms[tree]
    return OPERATORS[tree[0]][which](*(applied(part, atoms, which) for part in tree[1]))


def printed(m):
    m.pprint(text := io.StringIO())
    return text.getvalue()


@pytest.mark.parametrize("seed", range(25))
def test_random_logic(seed):
    """The atoms are three indicators, each with a fuzzy cost, two BooleanVars, and one that is fixed."""
    rng, m = random.Random(seed), pyo.ConcreteModel()
    costs = {k: tuple(sorted(rng.uniform(-9, 9) for _ in range(3))) for k in range(3)}
    m.p, m.x = pf.FuzzyParam(range(3), initialize=costs), pyo.Var(range(3), bounds=(-9, 9))
    m.on = Disjunct(range(3), rule=lambda d, k: d.add_component("row", pyo.Constraint(expr=m.x[k] >= m.p[k])))
    m.off = Disjunct(range(3), rule=lambda d, k: d.add_component("row", pyo.Constraint(expr=m.x[k] >= 0)))
    m.choice, m.flag = Disjunction(range(3), rule=lambda m, k: [m.on[k], m.off[k]]), pyo.BooleanVar(range(3))
    m.flag[2].fix(fixed := rng.random() < 0.5)
    atoms, trees = [*(d.indicator_var for d in m.on.values()), *m.flag.values()], [formula(rng, 3) for _ in range(3)]
    m.rules = pyo.LogicalConstraint(range(2), rule=lambda m, k: applied(trees[k], atoms, 1))
    m.off[0].rule = pyo.LogicalConstraint(expr=applied(trees[2], atoms, 1))
    m.cost = pyo.Objective(expr=sum(m.x.values()))

    def holds(truths):
        return all(applied(tree, truths, 2) for tree in trees[: 2 if truths[0] else 3])

    every = [(*truths, fixed) for truths in itertools.product((False, True), repeat=5)]
    before, cut = printed(m), pf.solve(m, 0).cut(0)
    assert printed(m) == before
    for end, at in ((cut.lower, 0), (cut.upper, 2)):
        best = min((sum(costs[k][at] * each[k] for k in range(3)) for each in every if holds(each)), default=math.inf)
        assert (end.value, end.exact) == (close(best), True)
    if cut.upper.solution:
        cut.upper.load(m)
        assert holds([atom.value for atom in atoms])
        assert [cut.upper.solution[atom] for atom in atoms] == [atom.value for atom in atoms]
        assert pf.evaluate(m).necessity == pf.evaluate(m, cut.upper).necessity == 1
        for truths in rng.sample(every, 2):
            plan = {atom.name: float(truth) for atom, truth in zip(atoms[3:], truths[3:], strict=True)}
            for k in range(3):
                on, off = (d[k].binary_indicator_var.name for d in (m.on, m.off))
                plan |= {f"x[{k}]": 9, on: float(truths[k]), off: 1.0 - truths[k]}
            assert pf.evaluate(m, plan).necessity == holds(truths)


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.p, m.q = pf.FuzzyParam(initialize=(3, 6, 12)), pf.FuzzyParam(initialize=(5, 7, 9))
    m.x, m.y, m.flag = pyo.Var(bounds=(0, 20)), pyo.Var(domain=pyo.Binary), pyo.BooleanVar(["a", "b", "idle"])
    m.flag["a"].associate_binary_var(m.y)
    m.first, m.second = pyo.Constraint(expr=m.x >= m.p * m.y), pyo.Constraint(expr=m.x >= m.q * (1 - m.y))
    m.rule = pyo.LogicalConstraint(expr=m.flag["a"].xor(m.flag["b"]))
    m.cost = pyo.Objective(expr=m.x)
    return m


def test_booleans_are_named_and_loaded(m):
    end = pf.solve(m, 0).cut(0).upper
    assert dict(end.solution) == {"x": close(9), "y": 0, "flag[a]": 0, "flag[b]": 1, "flag[idle]": 0}
    end.load(m)
    assert (m.flag["a"].value, m.flag["b"].value) == (False, True)


def test_a_fixed_boolean_holds_its_binary(m):
    m.flag["a"].fix(True)
    assert exact_ends(m) == (close(3), close(12))


def test_every_entry_point_takes_logic(m):
    decision = pf.decide(m, "necessity", 1)
    assert (decision.objective, decision.solution["flag[b]"]) == (close(9), 1)
    assert {entry.name for entry in pf.sensitivity(m).entries} == {"p", "q"}
    assert "monotone" in pf.explain(m)
    for name, options, value in (("upper", {}, 9), ("necessity", {"level": 1}, 9), ("rank", {}, 6.75)):
        crisp = pyo.TransformationFactory(f"fuzzy.{name}").create_using(m, **options)
        assert crisp.rule.active
        assert exact_ends(crisp) == (close(value), close(value))
    pyo.SolverFactory("fuzzy").solve(m, alpha=0, side="upper")
    assert (m.x.value, m.flag["b"].value) == (close(9), True)


def test_counts_may_be_fuzzy_or_variable(m):
    m.cost.expr, m.more = pyo.count_if(m.flag["b"]) + m.x / 100, pyo.BooleanVar(range(4))
    m.cost.expr += pyo.count_if(m.more)
    m.enough = pyo.LogicalConstraint(expr=pyo.atleast(m.p / 4, m.more))
    assert exact_ends(m) == (close(1.03), close(3.12))
    m.few = pyo.LogicalConstraint(expr=pyo.atmost(m.p, m.more))
    with pytest.raises(pf.FuzzyError, match="'few', which holds logical"):
        pyo.TransformationFactory("fuzzy.possibility").create_using(m, level=0.5)
    m.n = pyo.Var(domain=pyo.Integers, bounds=(2, 3))
    m.enough.set_value(m.flag["a"].implies(pyo.exactly(m.n, m.more)))
    assert exact_ends(m) == (close(1.05), close(1.09))


def test_integers_may_be_compared(m):
    m.n = pyo.Var(range(3), domain=pyo.Integers, bounds=(0, 5))
    m.apart = pyo.LogicalConstraint(expr=pyo.all_different(m.n))
    m.cost.expr += sum(m.n.values())
    assert exact_ends(m) == (close(6), close(12))


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda m: m.flag["a"].implies(m.x >= 3), "tests 'x'.*Disjunct"),
        (lambda m: m.flag["a"].implies(pyo.atleast(m.p / 6, m.flag)), "fuzzy entry.*Disjunct"),
        (lambda m: (m.flag["idle"].fix(), m.flag["idle"])[1], r"'flag\[idle\]', which is fixed with no value"),
    ],
)
def test_what_stays_refused(m, rule, words):
    m.other = pyo.LogicalConstraint(expr=rule(m))
    with pytest.raises(pf.FuzzyError, match=f"constraint 'other'.*{words}"):
        pf.solve(m, 0)
