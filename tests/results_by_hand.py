"""Results written down directly, so that their tables, plots and pages can be checked against known numbers."""

import math

import pyomo_fuzzy as pf
from pyomo_fuzzy._results.drivers import Sensitivity
from pyomo_fuzzy._results.ranking import Driver

INF, NAN = math.inf, math.nan
AWKWARD = '=_a$\\bad{$ <img src=x onerror="1">&\x1b[2J'


def proven(value, proof):
    return pf.End(float(value), float(value), "optimal", proof=proof)


def unproven(value, bound, proof=""):
    return pf.End(value, bound, "unproven", "time ran out", proof=proof)


def result(rows, sense="minimize", objective="cost", **fields):
    """Each row is (level, lower, upper) or (alpha, r, lower, upper). A plain number is a proven end."""

    def end(value):
        if isinstance(value, pf.End):
            return value
        infinite = "infeasible" if (value > 0) == (sense == "minimize") else "unbounded"
        return pf.End(float(value), float(value), "optimal" if math.isfinite(value) else infinite)

    cuts = [pf.Cut(row[0], row[-3], end(row[-2]), end(row[-1]), sense) for row in rows]
    return pf.Result(cuts, objective=objective, sense=sense, **fields)


def triangle(**fields):
    return result([(0, 10, 50), (0.5, 15, 35), (1, 20, 20)], **fields)


def troubled(**fields):
    return result([(0, -INF, INF), (0.5, unproven(NAN, 12), unproven(35, 41)), (1, 20, 20)], **fields)


def grid():
    return result([(0, 0, 1, INF), (0, 1, 2, 8), (1, 0, 3, unproven(7, 9)), (1, 1, 5, 5)])


def drivers(name="price", objective="cost"):
    entries = [Driver(name, 25.0, 15.0, 30.0, False), Driver("need", 8.0, 12.0, 44.0, True)]
    return Sensitivity(objective, triangle().cut(0), entries, [Driver("all", 40.0, 20.0, 20.0, False)])
