"""Models on which a tolerance can hide a false bound or a false value."""

import itertools
import math

import numpy as np
import pytest
from support import build, close, spec
from test_proofs import FREE, SIGNED, ask, real, whole

import pyomo_fuzzy as pf
from pyomo_fuzzy._solvers.clock import Clock

pytestmark = pytest.mark.filterwarnings("ignore::pyomo_fuzzy.UnprovenWarning")


def sack_and_hills(seed, fee):
    """(the model, its worst end). A sack's fee is paid in one block, and a constant in another pays it back."""
    rng, count = np.random.default_rng(seed), 14
    weight = rng.integers(20, 60, count)
    worth, room = weight + rng.integers(0, 9, count), weight.sum() // 2
    load, gain = (" + ".join(f"{each}*n{k}" for k, each in enumerate(values)) for values in (weight, worth))
    model = spec(
        f"p*x + q*y + {fee}*sacks - {fee} - ({gain})",
        ["x >= 3 - p", "y >= 3 - q", f"{load} <= {room}*sacks"],
        {"p": [0.5, 2.5], "q": [0.5, 2.5]},
        x=real(0, 9),
        y=real(0, 9),
        sacks=whole(1, 2),
        **{f"n{k}": whole(0, 1) for k in range(count)},
    )
    choices = np.array(list(itertools.product((0, 1), repeat=count)))
    return model, 2 * 1.5**2 - (choices @ worth)[choices @ weight <= room].max()


@pytest.mark.parametrize(("seed", "fee"), [(0, 1e8), (1, 1e8), (2, 1e9)])
def test_blocks_whose_values_cancel_do_not_pass_on_the_gaps_of_their_solves(seed, fee):
    model, end = sack_and_hills(seed, fee)
    method, question = ask("blocks", model)
    method.offer(question, Clock(10))
    assert question.trials.found.value <= end + 1e-6
    assert question.bound >= end - 1e-6


def test_a_worst_end_is_right_where_the_values_of_blocks_cancel():
    model, end = sack_and_hills(0, 1e8)
    worst = pf.solve(build(model), 0, time_limit=3).cut(0).worst
    assert worst.value == close(end)
    assert worst.bound >= end - 1e-6


@pytest.mark.parametrize(("price", "limit"), [(1e-2, math.inf), (1e-4, math.inf), (1e-4, 1e7)])
def test_duality_sees_a_slope_that_is_within_the_tolerance_of_a_row(price, limit):
    """At the top of the cut, a unit of -x earns 0.01% more than it costs."""
    x = FREE if limit == math.inf else real(-limit, limit)
    rows = ["t >= x", "t >= -x", "z + t >= 1", "z >= 1"]
    model = spec(f"z + {price}*(c*x + t)", rows, {"c": [-0.5, 1.0001]}, x=x, t=FREE, z=SIGNED)
    method, question = ask("duality", model, worst=False)
    assert method.offer(question, Clock(10)).bound == close(1 - 1e-4 * price * limit)
