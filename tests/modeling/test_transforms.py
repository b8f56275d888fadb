"""Pyomo's transformations on fuzzy models: the right range, or a refusal that names them.

The ranges are worked out by hand, at p = 0 and p = 9.
"""

import importlib
import io
import logging
import math
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest
import transformable as models
from pyomo.contrib.piecewise import DomainPartitioningMethod
from pyomo.core.base.param import ParamData
from pyomo.core.base.var import VarData
from pyomo.util.check_units import assert_units_consistent
from support import close
from transformable import start

import pyomo_fuzzy as pf
from pyomo_fuzzy._command.loading import load_model
from pyomo_fuzzy._modeling.transforms.table import CARE

pytestmark = pytest.mark.filterwarnings("ignore:No active component uses")
Factory = pyo.TransformationFactory
importlib.import_module("pyomo.contrib.piecewise.transform.epigraph_hypograph")

LINEAR = {
    "price": (12, 44),
    "slack_limit": (14, 20),
    "vanishing_term": (8, 25),
    "trivial_row": (-math.inf, 14),
    "pinned": (10, 20),
    "linked_at_the_peak": (4, 9),
    "zero_sum": (-math.inf, 10),
    "shared_bound": (9, 18),
    "closed_bound": (-math.inf, 14),
    "whole": (8, 26),
    "whole_from_below": (1, 6),
    "scaled": (9, 18),
}
RANGES = LINEAR | {
    "product": (10, 16),
    "switch": (1.5, 11),
    "choice": (11, 19),
    "priced_choice": (11, 51),
    "logic": (4, 9),
    "complementary": (6, 9),
    "splitter": (6, 14),
    "mixer": (6, 15),
    "open_port": (6, 15),
    "tank": (1, 19),
    "curve": (-86, 0),
}
PRESOLVERS = [
    "contrib.aggregate_vars",
    "contrib.constraints_to_var_bounds",
    "contrib.deactivate_trivial_constraints",
    "contrib.detect_fixed_vars",
    "contrib.integer_to_binary",
    "contrib.propagate_eq_var_bounds",
    "contrib.propagate_fixed_vars",
    "contrib.propagate_zero_sum",
    "contrib.remove_zero_terms",
    "core.scale_model",
    "core.tighten_constraints_from_vars",
]
PIECEWISE = [
    f"contrib.piecewise.{name}"
    for name in (
        *("convex_combination", "disaggregated_convex_combination", "multiple_choice"),
        *("inner_repn_gdp", "nested_inner_repn_gdp", "outer_repn_gdp", "reduced_inner_repn_gdp"),
    )
]
RIGHT = {
    "contrib.compute_disj_var_bounds": ["priced_choice"],
    "contrib.induced_linearity": ["product"],
    "contrib.init_vars_midpoint": ["shared_bound"],
    "contrib.init_vars_zero": ["shared_bound"],
    "contrib.logical_to_disjunctive": ["logic"],
    "contrib.piecewise.disaggregated_logarithmic": ["curve"],
    "contrib.piecewise.incremental": ["curve"],
    "core.relax_discrete": ["whole"],
    "core.relax_integer_vars": ["whole", "whole_from_below"],
    "core.relax_integrality": ["whole"],
    "dae.collocation": ["tank"],
    "dae.finite_difference": ["tank"],
    "gdp.between_steps": ["priced_choice"],
    "gdp.bilinear": ["switch", "priced_choice"],
    "gdp.chull": ["choice"],
    "mpec.simple_disjunction": ["complementary"],
    "mpec.simple_nonlinear": ["complementary"],
    "network.expand_arcs": ["splitter", "mixer", "open_port"],
} | {name: ["curve"] for name in PIECEWISE}
REFUSED = {
    "contrib.compute_disj_var_bounds": "barred_choice",
    "contrib.fourier_motzkin_elimination": "slack_limit",
    "contrib.induced_linearity": "fuzzy_product",
    "contrib.piecewise.univariate_nonlinear_decomposition": "fuzzy_bend",
    "gdp.between_steps": "choice",
    "gdp.bigm": "bounded_choice",
    "gdp.chull": "bounded_choice",
    "gdp.cuttingplane": "choice",
} | dict.fromkeys(PIECEWISE, "bounded_curve")


@pytest.fixture(autouse=True)
def quiet_pyomo(caplog):
    caplog.set_level(logging.ERROR, "pyomo")


def transformed(name, m, copy=False, **options):
    if name.startswith("dae."):
        options = {"nfe": 2}
    elif name == "gdp.between_steps":
        options = {"num_partitions": 2, "compute_bounds_method": lambda *_: (-99, 99)}
    elif name == "gdp.cuttingplane":
        options = {"solver": "highs", "norm": math.inf}
    elif name == "contrib.induced_linearity":
        options = {"pruning_solver": "highs"}
    elif name == "contrib.fourier_motzkin_elimination":
        options = {"vars_to_eliminate": m.y}
    if copy:
        return Factory(name).create_using(m, **options)
    Factory(name).apply_to(m, **options)
    return m


def build(name, value=None):
    return getattr(models, name)(start(value))


def ends(m):
    cut = pf.solve(m, alpha=0).cut(0)
    assert cut.lower.exact
    assert cut.upper.exact
    return cut.lower.value, cut.upper.value


def expected(name):
    return tuple(map(close, RANGES[name]))


def optimum(m):
    pyo.SolverFactory("highs").solve(m)
    return pyo.value(next(m.component_data_objects(pyo.Objective, active=True)))


def printed(m):
    m.pprint(text := io.StringIO())
    return text.getvalue()


def test_every_transformation_that_pyomo_registers_is_classified():
    """Read from the source, as some are registered only when their module is imported."""
    folder = Path(pyo.__file__).parent.parent
    files = (file for file in folder.rglob("*.py") if "tests" not in file.relative_to(folder).parts)
    call = re.compile(r"^@TransformationFactory\.register\(\s*['\"]([\w.]+)", re.MULTILINE)
    names = {name for file in files for name in call.findall(file.read_text(encoding="utf-8"))}
    names |= {name for name in Factory if Factory.get_class(name).__module__.startswith("pyomo.")}
    assert len(names) > 50
    assert names - set(CARE) == set()


@pytest.mark.parametrize("name", PRESOLVERS)
def test_presolvers_keep_the_range_and_the_crisp_optimum(name):
    for k, model in enumerate(LINEAR):
        m = transformed(name, build(model), copy=(k + PRESOLVERS.index(name)) % 2 == 1)
        assert ends(pickle.loads(pickle.dumps(m.clone()))) == expected(model), model
        assert optimum(m) == close(optimum(build(model, 2))), model


@pytest.mark.parametrize("copy", [False, True])
@pytest.mark.parametrize(("name", "model"), [(name, model) for name, each in RIGHT.items() for model in each])
def test_other_transformations_keep_the_range(name, model, copy):
    assert ends(transformed(name, build(model), copy).clone()) == expected(model)


@pytest.mark.parametrize(("name", "model"), REFUSED.items())
def test_what_was_built_on_a_peak_is_refused_by_name(name, model):
    with pytest.raises(pf.FuzzyError, match=f"(?=.*{name}).*fuzzy entry 'p'.*(untransformed|crisp bounds)"):
        ends(transformed(name, build(model)).clone())


def test_a_fuzzy_split_fraction_is_refused_and_works_as_a_constraint():
    def split(m):
        m.port0.add(m.z, "heat", rule=m.port0.Extensive)
        m.heat = pyo.Var([1, 2])
        for k in m.heat:
            m.component(f"port{k}").add(m.heat[k], "heat", rule=m.port0.Extensive)
        m.x.setub(20)
        return m

    m = split(build("splitter"))
    m.port0.set_split_fraction(m.pipe[0], m.p / 18)
    with pytest.raises(pf.FuzzyError, match=r"network\.expand_arcs.*split fraction.*as a constraint"):
        ends(transformed("network.expand_arcs", m))
    m = transformed("network.expand_arcs", split(build("splitter")))
    m.rows.add(m.x == m.p / 18 * m.feed)
    cut = pf.solve(m, alpha=1).cut(1)
    assert cut.lower.value == close(6 / (1 - 2 / 18))


def test_a_presolver_still_works_on_the_crisp_rows():
    m = transformed("contrib.constraints_to_var_bounds", build("slack_limit"))
    assert ([row.active for row in m.rows.values()], m.x.ub, m.z.ub) == ([True, True, False], 10, 5)


def test_presolvers_in_a_chain():
    m = build("pinned")
    for name in sorted(PRESOLVERS, reverse=True):
        transformed(name, m)
    assert ends(m) == expected("pinned")


def test_a_refusal_follows_copies_and_spares_the_original():
    m = build("barred_choice")
    copy = transformed("contrib.compute_disj_var_bounds", m, copy=True)
    assert ends(m) == (close(2), close(16))
    outer = pyo.ConcreteModel()
    outer.part = copy.clone()
    for each in (pickle.loads(pickle.dumps(copy)), outer):
        with pytest.raises(pf.FuzzyError, match="compute_disj_var_bounds changed the model at the peak"):
            ends(each)


def test_a_new_model_made_from_the_peaks_is_refused():
    m = start()
    m.x = pyo.Var(domain=pyo.NonNegativeReals)
    models.most(m, m.x, m.x <= m.p)
    dual = Factory("core.lp_dual").create_using(m)
    assert optimum(dual) == close(2)
    with pytest.raises(pf.FuzzyError, match=r"core\.lp_dual.*'p'"):
        ends(dual)
    crisp = Factory("fuzzy.upper").create_using(m)
    assert ends(Factory("core.lp_dual").create_using(crisp)) == (close(9), close(9))


def test_a_transformation_that_cannot_take_a_peak_says_so():
    with pytest.raises(pf.FuzzyError, match="fourier_motzkin_elimination needs a plain number for the fuzzy entry"):
        transformed("contrib.fourier_motzkin_elimination", build("pinned"))


def test_a_piecewise_approximation_of_a_fuzzy_function_is_refused():
    options = {"num_points": 3, "domain_partitioning_method": DomainPartitioningMethod.UNIFORM_GRID}
    crisp, fuzzy = (
        transformed(PIECEWISE[0], transformed("contrib.piecewise.nonlinear_to_pwl", build(name), **options))
        for name in ("bent", "fuzzy_bend")
    )
    assert ends(crisp) == (close(5 + 1 / 3), close(10.8))  # the chords of x**2 have the slopes 5 and 15
    with pytest.raises(pf.FuzzyError, match="nonlinear_to_pwl"):
        ends(fuzzy)


@pytest.mark.parametrize("name", ["mpec.nl", "mpec.standard_form"])
def test_a_complementarity_left_as_a_label_is_refused(name):
    m = transformed("core.scale_model", transformed(name, build("complementary")))
    with pytest.raises(pf.FuzzyError, match=f"{name} left the complementarity 'one'.*mpec.simple_disjunction"):
        ends(pickle.loads(pickle.dumps(m)))


@pytest.mark.parametrize("domain", [pyo.Reals, pyo.NonNegativeReals])
def test_optimality_conditions_keep_a_fuzzy_bound(domain):
    m = start()
    m.x = pyo.Var(domain=domain, bounds=(m.p, 20))
    m.cost = pyo.Objective(expr=m.x)
    transformed("mpec.simple_disjunction", transformed("core.kkt", m)).kkt.alpha.setub(5)
    m.worst = pyo.Objective(expr=m.x, sense=pyo.maximize)
    assert ends(m) == (close(0), close(9))


@pytest.mark.parametrize(
    ("name", "model", "truth"),
    [
        ("core.fix_integer_vars", "price", (10, 28)),
        ("core.add_slack_variables", "trivial_row", (0, 1.5)),
        ("gdp.fix_disjuncts", "choice", (11, 19)),
        ("gdp.transform_current_disjunctive_state", "choice", (11, 19)),
    ],
)
def test_a_change_that_is_meant_applies_to_every_scenario(name, model, truth):
    m = build(model)
    m.x.value = 2
    assert ends(transformed(name, m)) == tuple(map(close, truth))


def test_undoing_keeps_a_fuzzy_bound():
    m, relax, strip = build("mixer"), Factory("core.relax_integer_vars"), Factory("contrib.strip_var_bounds")
    token = relax.apply_to(transformed("network.expand_arcs", m))
    assert ends(m) == (close(6.5), close(15.5))
    relax.apply_to(m, reverse=token)
    strip.apply_to(m, reversible=True)
    strip.revert(m)
    assert ends(m) == expected("mixer")


def test_scaling_keeps_a_bound_with_units():
    m = pyo.ConcreteModel()
    m.least = pf.FuzzyParam(initialize=(1, 2, 4), units=pyo.units.MW)
    m.x = pyo.Var(domain=pyo.NonNegativeReals, bounds=(m.least, None), units=pyo.units.kW)
    m.cost, m.scaling_factor = pyo.Objective(expr=m.x), pyo.Suffix()
    m.scaling_factor[m.x] = 0.01
    assert_units_consistent(transformed("core.scale_model", m))
    assert ends(m) == (close(1000), close(4000))


def test_scaling_does_not_hide_a_bound_that_passes_the_breakpoints():
    m = start()
    m.x, m.y = pyo.Var(bounds=(0, m.p + 3)), pyo.Var()
    m.f = pyo.Piecewise(m.y, m.x, pw_pts=[0, 4, 10], f_rule=[0, 8, 9], pw_constr_type="UB", warn_domain_coverage=False)
    models.most(m, m.y).scaling_factor = pyo.Suffix()
    m.scaling_factor[m.x] = 0.1
    with pytest.raises(pf.FuzzyError, match="Piecewise 'f' ends at"):
        ends(transformed("core.scale_model", m))


def test_binaries_made_for_one_support_are_refused_for_another():
    m = pickle.loads(pickle.dumps(transformed("contrib.integer_to_binary", build("whole"))))
    m.p = (0, 2, 90)
    with pytest.raises(pf.FuzzyError, match=r"integer_to_binary changed the model before .*'p' had its present"):
        ends(m)


@pytest.mark.parametrize(
    ("name", "harmed", "spared"),
    [
        ("contrib.constraints_to_var_bounds", "slack_limit", "zero_sum"),
        ("contrib.detect_fixed_vars", "closed_bound", "shared_bound"),
        ("contrib.remove_zero_terms", "vanishing_term", "slack_limit"),
        ("contrib.propagate_fixed_vars", "pinned", "price"),
        ("core.relax_integer_vars", "whole", "slack_limit"),
        ("core.scale_model", "scaled", "price"),
    ],
)
def test_a_param_made_fuzzy_after_a_transformation(name, harmed, spared):
    m, other = (transformed(name, build(model, 2), copy=True).clone() for model in (harmed, spared))
    pf.fuzzify(m.p, models.POINTS)
    with pytest.raises(pf.FuzzyError, match=f"{name} changed the model before the fuzzy entry 'p'"):
        ends(m)
    pf.fuzzify(other.p, models.POINTS)
    assert ends(other) == expected(spared)


@pytest.mark.parametrize(
    ("name", "model"), [("contrib.constraints_to_var_bounds", "slack_limit"), ("network.expand_arcs", "splitter")]
)
def test_a_model_file_that_transforms_itself(name, model, tmp_path):
    file = tmp_path / "itself.py"
    file.write_text(
        "import pyomo.environ as pyo, transformable\n"
        "m = pyo.ConcreteModel()\nm.p = pyo.Param(initialize=2)\n"
        f"pyo.TransformationFactory({name!r}).apply_to(transformable.{model}(m))\n"
    )
    assert ends(load_model(str(file), [], ["p=-2,+7"])) == expected(model)


@pytest.mark.parametrize("name", [*PRESOLVERS, "core.fix_integer_vars", "core.logical_to_linear"])
@pytest.mark.parametrize("value", [None, 2])
def test_immutable_params_beside_mutable_ones(name, value):
    m = build("slack_limit", value)
    m.table, m.one = pyo.Param([1, 2], initialize={1: 3, 2: "text"}, within=pyo.Any), pyo.Param(initialize=1)
    assert optimum(transformed(name, m, copy=value is None)) == close(20)


def written():
    """No Param at all. With `pin` at a and `room` at b, the optimum is a + b."""
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = (pyo.Var(bounds=(0, 10)) for _ in range(3))
    m.pin = pyo.Constraint(expr=m.x == 4)
    m.room = pyo.Constraint(expr=m.x + m.y + m.z <= 9)
    m.gain = pyo.Objective(expr=2 * m.x + m.y, sense=pyo.maximize)
    return m


@pytest.mark.parametrize("copy", [False, True])
@pytest.mark.parametrize(
    "name", ["contrib.aggregate_vars", "contrib.constraints_to_var_bounds", "contrib.propagate_fixed_vars"]
)
def test_a_row_made_fuzzy_after_a_transformation(name, copy):
    m = pickle.loads(pickle.dumps(transformed(name, written(), copy).clone()))
    before = printed(m)
    with pytest.raises(pf.FuzzyError, match=f"{name} has built on the numbers in 'pin'.*fuzzify first"):
        pf.fuzzify(m.pin, (2, 4, 6))
    assert printed(m) == before
    pf.fuzzify(m.room, (8, 9, 12))
    assert ends(m) == (close(4 + 8), close(4 + 12))


@pytest.mark.parametrize("name", ["gdp.bigm", "gdp.hull"])
def test_a_spread_on_a_row_that_the_file_has_reformulated(name, tmp_path):
    file = tmp_path / "itself.py"
    file.write_text(
        "import pyomo.environ as pyo, pyomo.gdp as gdp\n"
        "m = pyo.ConcreteModel()\nm.x = pyo.Var(bounds=(0, 9))\nm.gain = pyo.Objective(expr=m.x, sense=pyo.maximize)\n"
        "m.way = gdp.Disjunct([1, 2], rule=lambda d, k: d.add_component('cap', pyo.Constraint(expr=m.x <= k)))\n"
        "m.either = gdp.Disjunction(expr=[m.way[1], m.way[2]])\n"
        f"pyo.TransformationFactory({name!r}).apply_to(m)\n"
    )
    with pytest.raises(pf.FuzzyError, match=rf"{name} has built on the numbers in 'way\[2\]\.cap'.*in a Param"):
        load_model(str(file), [], ["way[2].cap=1"])


def test_a_reverted_transformation_leaves_no_refusal():
    m, propagate = written(), Factory("contrib.propagate_fixed_vars")
    propagate.apply_to(m, tmp=True)
    with pytest.raises(pf.FuzzyError, match="has built on"):
        pf.fuzzify(m.pin, (2, 4, 6))
    propagate.revert(m)
    pf.fuzzify(m.pin, (2, 4, 6))
    assert ends(m) == (close(2 + 9), close(6 + 9))

    m, drop = build("trivial_row", 2), Factory("contrib.deactivate_trivial_constraints")
    drop.apply_to(m, tmp=True)
    drop.revert(m)
    pf.fuzzify(m.p, models.POINTS)
    assert ends(m) == expected("trivial_row")


@pytest.mark.parametrize("name", ["contrib.aggregate_vars", "contrib.propagate_eq_var_bounds"])
def test_a_param_that_was_only_glanced_at_can_be_made_fuzzy(name):
    m = start(2)
    x, y, z = models.three(m)
    transformed(name, models.most(m, x - z + y, x >= m.p, y == z, x + y <= 12)).gain.sense = pyo.minimize
    pf.fuzzify(m.p, models.POINTS)
    assert ends(m) == (close(0), close(9))


def test_a_transformation_in_a_loop_does_not_make_the_model_grow():
    m, drop, sizes = build("trivial_row", 2), Factory("contrib.deactivate_trivial_constraints"), []
    for _ in range(20):
        drop.apply_to(m, tmp=True, return_trivial=[])
        drop.revert(m)
        sizes.append(len(pickle.dumps(m)))
    assert sizes[-1] == sizes[1]


@pytest.mark.parametrize(
    "afterwards",
    [
        lambda m: transformed("contrib.strip_var_bounds", m, strip_domains=False),
        lambda m: m.x.setub(None),
        lambda m: m.del_component(m.either),
    ],
)
def test_a_big_m_from_a_peak_is_refused_when_its_cause_is_gone(afterwards):
    afterwards(m := transformed("gdp.bigm", build("bounded_choice")))
    with pytest.raises(pf.FuzzyError, match=r"gdp\.bigm changed the model at the peak of the fuzzy entry 'p'"):
        ends(m.clone())


class Stranger(pyo.Transformation):
    def _apply_to(self, model, action):
        action(model)


class Unrelated:
    """It has a transformation's methods, and not its base class."""

    def apply_to(self, model, action):
        action(model)

    def create_using(self, model, action):
        action(copy := model.clone())
        return copy


@pytest.fixture(params=[Stranger, Unrelated])
def stranger(request):
    Factory.register("acme.tidy")(request.param)
    yield "acme.tidy"
    Factory.unregister("acme.tidy")


def drop_slack_rows(m):
    m.rows[1].deactivate()
    if pyo.value(m.rows[1].upper) < m.x.ub:
        m.rows[1].activate()


def ask_a_copy(m):
    scratch = transformed("core.add_slack_variables", m.clone())
    m.x.setub(round(optimum(scratch) + 10))


@pytest.mark.parametrize("copy", [False, True])
@pytest.mark.parametrize(
    "action",
    [
        drop_slack_rows,
        lambda m: m.x.fix(int(m.p.value)),
        ask_a_copy,
        lambda m: m.add_component("copied", pyo.Param(initialize=int(m.p.value))),
        lambda m: m.add_component("spare", pyo.Var(bounds=(0, int(m.p.value)))),
    ],
)
def test_an_unknown_transformation_that_builds_on_a_peak_is_refused(stranger, action, copy):
    m = build("slack_limit")
    m.x.setub(10.5)
    with pytest.raises(pf.FuzzyError, match=r"acme\.tidy changed the model at the peak of the fuzzy entry 'p'"):
        ends(transformed(stranger, m, copy, action=action))


def halve_linear_rows(m):
    for row in m.rows.values():
        if row.has_ub() and not row.equality and (m.p * row.body).polynomial_degree() == 1:
            row.set_value(row.body / 2 <= row.upper / 2)


@pytest.mark.parametrize(
    "action",
    [halve_linear_rows, lambda m: m.x.set_value(m.p.value), lambda m: transformed(PRESOLVERS[1], m)],
)
def test_an_unknown_transformation_that_does_no_harm_works(stranger, action):
    assert ends(transformed(stranger, build("slack_limit"), action=action)) == expected("slack_limit")


def test_a_term_that_is_zero_at_the_peak_counts_as_a_use():
    def drop_constant_rows(m):
        if ((m.p - 2) * m.y).polynomial_degree() == 0:
            m.rows[1].set_value(m.x <= 5)

    m = build("vanishing_term")
    Stranger().apply_to(model=m, action=drop_constant_rows)
    with pytest.raises(pf.FuzzyError, match="Stranger changed the model"):
        ends(m)


def test_a_transformation_of_one_block():
    m = start()
    m.part = pyo.Block()
    m.part.p = pyo.Expression(expr=m.p)
    models.slack_limit(m.part)
    transformed("contrib.constraints_to_var_bounds", m.part)
    assert ends(m) == expected("slack_limit")
    Stranger().apply_to(m.part, action=lambda part: part.x.fix(int(m.p.value)))
    with pytest.raises(pf.FuzzyError, match="Stranger"):
        ends(m)


def test_an_error_leaves_pyomo_and_the_fuzzy_rows_as_they_were():
    m, stock = build("shared_bound"), (dict(vars(ParamData)), dict(vars(VarData)))
    before = printed(m)
    for name in ("contrib.constraints_to_var_bounds", "core.relax_integer_vars"):
        with pytest.raises(ValueError, match="nonsense"):
            transformed(name, m, nonsense=1)
    assert printed(m) == before
    assert (dict(vars(ParamData)), dict(vars(VarData))) == stock


CRISP = """
import io, logging, pickle, sys, types
logging.disable()
sys.path.insert(0, sys.argv[1])
if sys.argv[2] == "without":
    sys.modules["pyomo_fuzzy"] = types.ModuleType("pyomo_fuzzy")
import pyomo.environ as pyo, transformable
for name in sys.argv[3:]:
    for build in (transformable.pinned, transformable.whole, transformable.scaled):
        m = pyo.TransformationFactory(name).create_using(build(transformable.start(2)))
        m.pprint()
        print(sorted(vars(m)), b"pyomo_fuzzy" in pickle.dumps(m))
"""


def test_a_model_with_no_fuzzy_data_comes_out_as_it_does_without_this_package():
    command = [sys.executable, "-c", CRISP, str(Path(models.__file__).parent)]
    texts = [
        subprocess.run([*command, how, *PRESOLVERS, "core.relax_integer_vars"], capture_output=True, check=True).stdout
        for how in ("with", "without")
    ]
    ids = re.compile(rb"\d{12,}|0x\w+")
    assert ids.sub(b"", texts[0]) == ids.sub(b"", texts[1])
