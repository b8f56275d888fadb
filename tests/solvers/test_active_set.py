"""The active set method alone, before any check of its answer."""

import numpy as np
import pytest
from support import build, spec

from pyomo_fuzzy._reader.analysis import Analysis
from pyomo_fuzzy._solvers.active_set import from_neighbour
from pyomo_fuzzy._solvers.clock import Clock
from pyomo_fuzzy._solvers.stationary import OneDense, Sparse


@pytest.mark.parametrize("conditions", [OneDense, Sparse])
@pytest.mark.parametrize(("slope", "plan"), [(1.0, [0, 0]), (-1.0, [np.nan, np.nan])])
def test_it_settles_on_an_optimum_but_not_down_a_valley(conditions, slope, plan):
    m = build(spec("(x - y)**2 + p*x", [], {"p": [-1, 1, 2]}, x=[0, None, "real"], y=[None, None, "real"]))
    problem = Analysis(m).as_written().program.at(np.array([slope]))
    x, _ = from_neighbour(conditions(problem.pattern).load(problem), problem, np.ones(2), np.ones(1), Clock())
    assert x[0] == pytest.approx(plan, abs=1e-9, nan_ok=True)
