"""Watching a build replaces little, disturbs no other thread, and leaves nothing behind."""

import builtins
import math
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pyomo.environ as pyo
import pytest
from support import close

import pyomo_fuzzy as pf


def names():
    """All that the modules of Pyomo's core, their classes, `math` and `builtins` hold."""
    modules = [each for name, each in list(sys.modules.items()) if name.startswith("pyomo.core")]
    classes = {each for module in modules for each in vars(module).values() if isinstance(each, type)}
    owners = [builtins, math, *modules, *classes]
    return {(owner, name): id(each) for owner in owners for name, each in vars(owner).items() if callable(each)}


def abstract(rule, spread=1):
    m = pyo.AbstractModel()
    m.p, m.x = pyo.Param(initialize=4), pyo.Var()
    m.c, m.o = pyo.Constraint(rule=lambda m: m.x >= rule(m)), pyo.Objective(rule=lambda m: m.x)
    pf.fuzzify(m.p, spread=spread, absolute=True)
    return m


def ends(model):
    cut = pf.solve(model, 0).cut(0)
    return close(cut.lower.value), close(cut.upper.value)


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_eleven_names_are_replaced_and_an_error_puts_them_back(error):
    during = {}

    def rule(m):
        during.update(names())
        raise error

    model, before = abstract(rule), names()
    with pytest.raises(error):
        model.create_instance()
    replaced = {name for owner, name in before if during[owner, name] != before[owner, name]}
    assert replaced == {
        "construct",
        "__call__",
        "exp",
        "log",
        "log10",
        "sqrt",
        "sin",
        "cos",
        "isinf",
        "isnan",
        "isfinite",
    }
    assert names() == before


def test_another_thread_has_stock_pyomo_during_a_build():
    def stock():
        m = pyo.ConcreteModel()
        m.p, m.q = pyo.Param(initialize=4), pyo.Param(initialize=2, mutable=True)
        with pytest.raises(TypeError):
            float(m.q)
        return m.p.mutable, type(pyo.value(2 * m.q * m.p)), math.sqrt(m.p)

    seen = []
    with ThreadPoolExecutor(1) as pool:
        model = abstract(lambda m: seen.append(pool.submit(stock).result(10)) or m.p).create_instance()
    assert (seen, ends(model)) == ([(False, int, 2.0)], (3, 5))


def test_two_builds_at_once_each_keep_their_own_notes():
    both = threading.Barrier(2, timeout=10)

    def followed(m):
        both.wait()
        return math.sqrt(pyo.value(m.p)) + 0 * both.wait()

    def frozen(m):
        both.wait()
        return float(m.p) + m.p + 0 * both.wait()

    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(lambda rule: abstract(rule).create_instance(), (followed, frozen))
    assert ends(one) == (math.sqrt(3), math.sqrt(5))
    with pytest.warns(pf.FuzzyWarning, match="takes a plain number from 'p'"):
        assert ends(other) == (7, 9)


def test_a_finished_model_holds_no_symbol():
    def rule(m):
        m.x.setub(m.p * 9)
        return m.p

    model = abstract(rule).create_instance()
    assert type(model.x.upper).__module__.startswith("pyomo.") and isinstance(pyo.value(model.x.upper), float)
