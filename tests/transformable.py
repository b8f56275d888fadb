"""Small models for Pyomo's transformations to work on. The optimum of each is monotone in its one entry `p`."""

import pyomo.environ as pyo
from pyomo.contrib.piecewise import PiecewiseLinearFunction
from pyomo.dae import ContinuousSet, DerivativeVar
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port

import pyomo_fuzzy as pf

POINTS = (0, 2, 9)


def start(value=None):
    """A model with the entry `p`: fuzzy, or a stock mutable Param at this value."""
    m = pyo.ConcreteModel()
    m.p = pf.FuzzyParam(initialize=POINTS) if value is None else pyo.Param(initialize=value, mutable=True)
    return m


def most(m, expression, *rows):
    m.rows = pyo.ConstraintList()
    for row in rows:
        m.rows.add(row)
    m.gain = pyo.Objective(expr=expression, sense=pyo.maximize)
    return m


def three(m, high=10, domain=pyo.Reals):
    m.x, m.y, m.z = pyo.Var(bounds=(0, high), domain=domain), pyo.Var(bounds=(0, 6)), pyo.Var(bounds=(0, 7))
    return m.x, m.y, m.z


def price(m):
    x, y, z = three(m, domain=pyo.Integers)
    return most(m, m.p * x + y + z, x <= 4.5, y == z, x + y + z <= 12)


def slack_limit(m):
    """At the peak the row does not bind."""
    x, y, z = three(m)
    return most(m, x + y + z, x <= 13 - m.p, y == z, z <= 5)


def vanishing_term(m):
    x, y, z = three(m)
    return most(m, x + 2 * y + z, x + (m.p - 2) * y <= 5, z <= 3)


def trivial_row(m):
    x, y, z = three(m)
    z.fix(1.5)
    return most(m, x + y, z <= m.p, x + y <= 5 + m.p)


def pinned(m):
    x, y, z = three(m)
    return most(m, x + 2 * y + z, 2 * y == m.p, y == z, x + z <= 11)


def linked_at_the_peak(m):
    x, y, z = three(m)
    return most(m, x - z, x - y == m.p - 2, x + z <= 9)


def zero_sum(m):
    x, y, z = three(m)
    return most(m, x + y + z, x + y <= m.p - 2, z <= 3)


def shared_bound(m):
    x, y, z = three(m, high=m.p + 1)
    return most(m, x + y + z, x == y, y + z <= 12)


def closed_bound(m):
    """At the peak the two bounds meet."""
    x, y, z = three(m, high=m.p)
    x.setlb(2)
    return most(m, x + y, x + y + z <= 14)


def whole(m):
    x, y, z = three(m, high=m.p + 1, domain=pyo.NonNegativeIntegers)
    x.setlb(m.p - 4)
    return most(m, 2 * x + y, 2 * x + y + z <= 30)


def whole_from_below(m):
    """The domain binds in some scenarios, and the bound in others."""
    whole(m)
    m.gain.expr = m.y - m.x
    return m


def scaled(m):
    shared_bound(m).scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor[m.x], m.scaling_factor[m.y], m.scaling_factor[m.rows[2]] = -0.25, 8, 3
    return m


def product(m):
    """`y` takes only the values 1 and 3."""
    x, y, z = three(m)
    m.on = pyo.Var(domain=pyo.Binary)
    return most(m, x - y + z, y == 1 + 2 * m.on, x * y <= 12, z <= m.p + 1)


def fuzzy_product(m):
    product(m).rows[2].set_value(m.x * m.y + m.p * m.x <= 12)
    return m


def switch(m):
    x, y, _ = three(m, high=m.p + 1)
    m.on = pyo.Var(domain=pyo.Binary)
    return most(m, y + 0.5 * x, y <= m.on * x)


def choice(m, high=10):
    x, y, z = three(m, high)
    m.either = Disjunction(expr=[[x <= m.p, y <= 4], [x + y <= 5, z <= 6]])
    m.either.disjuncts[0].indicator_var.value, m.either.disjuncts[1].indicator_var.value = True, False
    return most(m, x + y + z, x + y + z <= 19)


def bounded_choice(m):
    return choice(m, high=m.p + 3)


def priced_choice(m):
    x, y, z = three(m)
    m.either = Disjunction(expr=[[x <= 3, y <= 4], [x + y <= 5, z <= 6]])
    return most(m, m.p * x + y + z, x + y + z <= 19)


def barred_choice(m):
    """At the peak, the better disjunct has no plan."""
    x, y, _ = three(m)
    m.either = Disjunction(expr=[[x >= 13 - m.p, y <= 6], [x <= 1, y <= 1]])
    return most(m, x + y)


def logic(m):
    x, y, _ = three(m)
    m.a, m.b = pyo.BooleanVar(), pyo.BooleanVar()
    m.on = pyo.Var([0, 1], domain=pyo.Binary)
    m.a.associate_binary_var(m.on[0])
    m.b.associate_binary_var(m.on[1])
    m.rule = pyo.LogicalConstraint(expr=m.a.implies(~m.b))
    return most(m, x + y, x <= m.p * m.on[0], y <= 4 * m.on[1])


def complementary(m):
    x, y, _ = three(m)
    m.one = Complementarity(expr=complements(x >= 0, y >= 0))
    return most(m, x + y, x <= m.p)


def _pipes(m, *pipes):
    ports = {id(var): Port(initialize={"flow": (var, Port.Extensive)}) for pipe in pipes for var in pipe}
    for k, port in enumerate(ports.values()):
        m.add_component(f"port{k}", port)
    m.pipe = Arc(range(len(pipes)))
    for k, (source, sink) in enumerate(pipes):
        m.pipe[k] = {"source": ports[id(source)], "destination": ports[id(sink)]}


def splitter(m):
    x, y, _ = three(m, high=m.p)
    m.feed = pyo.Var(bounds=(0, 14))
    _pipes(m, (m.feed, x), (m.feed, y))
    return most(m, m.feed)


def mixer(m):
    x, y, _ = three(m, high=m.p + 0.5, domain=pyo.NonNegativeIntegers)
    m.out = pyo.Var(bounds=(0, 20))
    _pipes(m, (x, m.out), (y, m.out))
    return most(m, m.out)


def open_port(m):
    """Pyomo makes the variable of the second port, with the bounds of the first."""
    x, y, _ = three(m, high=m.p)
    m.one, m.two = Port(initialize={"level": x}), Port()
    m.pipe = Arc(ports=(m.one, m.two))
    return most(m, x + y)


def tank(m):
    m.t = ContinuousSet(bounds=(0, 2))
    m.level, m.feed = pyo.Var(m.t, bounds=(0, 50)), pyo.Var(m.t, bounds=(0, m.p), initialize=0)
    m.rise = DerivativeVar(m.level)
    m.balance = pyo.Constraint(m.t, rule=lambda m, t: m.rise[t] == m.feed[t])
    return most(m, m.level[2], m.level[0] == 1)


def _square(x):
    return x**2


def curve(m, high=10):
    x, _, _ = three(m, high)
    m.f = PiecewiseLinearFunction(points=[0, 4, 10], function=_square)
    return most(m, -m.f(x), x >= m.p)


def bounded_curve(m):
    curve(m, high=m.p + 1)
    m.gain.expr = m.f(m.x)
    return m


def bent(m):
    x, y, _ = three(m)
    return most(m, x + y, x**2 + y <= 30, y <= m.p)


def fuzzy_bend(m):
    x, y, _ = three(m)
    return most(m, x + y, (m.p + 1) * x**2 + y <= 30)
