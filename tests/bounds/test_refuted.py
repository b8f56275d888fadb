"""A proof that a scenario refutes is never passed over in silence."""

import math
import warnings

import pyomo.environ as pyo
import pytest
from support import build, close, spec

import pyomo_fuzzy as pf
from pyomo_fuzzy._bounds.proof import Claim
from pyomo_fuzzy._bounds.proofs.joint import JointMinimum
from pyomo_fuzzy._bounds.proofs.sides import ListedSides
from pyomo_fuzzy._ends.ascent import Ascent
from pyomo_fuzzy._program.directions import Directions

# The ends at level 0 are 0 and 8.
BALANCE = spec("3*up + 2*down", ["up - down == d"], {"d": [-4, 1, 2]}, up=[0, 9, "real"], down=[0, 9, "real"])


def warned(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = call()
    return found, [str(each.message) for each in caught if each.category is pf.FuzzyWarning]


@pytest.mark.parametrize(
    ("proof", "false_bound", "side", "value"), [(ListedSides, 7, "upper", 8), (JointMinimum, 4, "lower", 2)]
)
def test_the_end_is_unproven_and_a_warning_names_the_proof(monkeypatch, proof, false_bound, side, value):
    def wrong(self, question, clock):
        question.trials.attempt(question.scenarios.middle, clock)
        return Claim(false_bound)

    monkeypatch.setattr(proof, "prove", wrong)
    result, (said,) = warned(lambda: pf.solve(build(BALANCE), 0))
    end = getattr(result.cut(0), side)
    assert (end.status, end.proof, abs(end.bound), end.value) == ("unproven", "", math.inf, close(value))
    assert f"the proof '{proof.name}'" in end.message and f"the proof '{proof.name}'" in said


@pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")
@pytest.mark.parametrize(
    "call",
    [
        lambda m: pf.solve(m, 0),
        pf.sensitivity,
        lambda m: pyo.TransformationFactory("fuzzy.upper").create_using(m),
    ],
)
def test_it_fails_a_test_even_one_that_allows_unproven_ends(monkeypatch, call):
    monkeypatch.setattr(ListedSides, "prove", lambda *_: Claim(7))
    with pytest.raises(pf.FuzzyWarning, match="A proof failed its check"):
        call(build(BALANCE))


def test_an_inner_cut_refutes_an_outer_one_that_was_called_exact(monkeypatch):
    narrow = Directions.narrow
    monkeypatch.setattr(Directions, "narrow", lambda self, scenarios, worst: narrow(self, scenarios, False))
    model = build(spec("x", ["x >= d"], {"d": [1, 2, 3]}, x=[0, 9, "real"]))
    result, (said,) = warned(lambda: pf.solve(model, [0, 1]))
    assert (result.cut(0).upper.status, result.cut(0).upper.value, result.cut(0).lower.exact) == ("unproven", 2, True)
    assert "the proof 'monotone'" in said


def test_a_bound_that_is_passed_only_by_rounding_stands(monkeypatch):
    monkeypatch.setattr(ListedSides, "prove", lambda *_: Claim(8 - 1e-6))
    end = pf.solve(build(BALANCE), 0).cut(0).upper
    assert (end.value, end.bound, end.proof, end.exact) == (8, 8, "sides", True)


def test_a_scenario_with_no_plan_refutes_no_bound_that_skips_it(monkeypatch):
    """The outer cut is bounded without such scenarios before the inner search has met one."""

    def only_the_middle(ascent, clock, patience=None):
        ascent._question.trials.attempt(ascent._question.scenarios.middle, clock)

    monkeypatch.setattr(Ascent, "advance", only_the_middle)
    model = spec("(x - 1)**2 + 1", ["x == d"], {"d": [0.5, 1, 4]}, x=[0, 2, "real"])
    assert [cut.worst.value for cut in pf.solve(build(model), [0, 0.5], infeasible="skip")] == [close(2), close(2)]
