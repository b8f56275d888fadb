"""How each of Pyomo's transformations is guarded."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from pyomo.core import TransformationFactory

from . import hull, rows, shields


class Care(NamedTuple):
    """`harm` says when it is harmful to have asked for an entry's number.

    - "always": it asks only for what it builds on.
    - "if changed": if the model changed in any way.
    - "if lost": if a row or a bound that held the entry no longer does.
    - "see reader": the reader can tell from what was built, and does so in `reformulations` and `components`.
    - "never": the number goes only into a check, a starting value or the user's own rules.

    `built_on` is the test from `rows`, where it is known which rows the transformation draws on.
    """

    shield: shields.Shield = shields.nothing
    harm: Literal["always", "if changed", "if lost", "see reader", "never"] = "if changed"
    built_on: Callable[[Any], bool] | None = None


_GROUPS = {
    # These move a row into a bound, drop it, or drop terms of it, and draw on no other row.
    Care(shields.hidden_rows, "if lost", rows.dropped): """
        contrib.constraints_to_var_bounds contrib.deactivate_trivial_constraints contrib.detect_fixed_vars
        contrib.remove_zero_terms
    """,
    # These draw conclusions from rows and bounds, which hold for any model that has those rows and bounds.
    Care(shields.hidden_rows, built_on=rows.linking): "contrib.propagate_eq_var_bounds contrib.propagate_fixed_vars",
    Care(shields.hidden_rows, built_on=rows.settled): "contrib.propagate_zero_sum",
    Care(shields.hidden_rows, built_on=rows.every): "core.tighten_constraints_from_vars",
    Care(shields.hidden_from_aggregation, built_on=rows.linking): "contrib.aggregate_vars",
    Care(shields.hidden_inequalities, built_on=rows.every): "contrib.induced_linearity",
    # These copy or scale bounds, and never compare them.
    Care(shields.symbolic_bounds, "always"): """
        contrib.strip_var_bounds core.expand_connectors core.relax_discrete core.relax_integer_vars
        core.relax_integrality core.scale_model gdp.bilinear network.expand_arcs
    """,
    Care(shields.smooth_bounds, "always", rows.dropped): "core.kkt",
    # This needs bounds only to know how many binaries are enough.
    Care(shields.widest_bounds): "contrib.integer_to_binary",
    Care(shields.known_classes): "contrib.piecewise.univariate_nonlinear_decomposition",
    Care(harm="see reader", built_on=rows.dropped): """
        gdp.bigm gdp.binary_multiplication gdp.bound_pretransformation gdp.mbigm
    """,
    Care(hull.limits_as_variables, "see reader", rows.dropped): "gdp.chull gdp.hull",
    Care(harm="see reader", built_on=rows.every): "gdp.between_steps gdp.cuttingplane gdp.partition_disjuncts",
    Care(harm="see reader"): "mpec.nl mpec.standard_form",
    Care(built_on=rows.every): "contrib.compute_disj_var_bounds",
    Care(built_on=rows.dropped): "contrib.fourier_motzkin_elimination",
    Care(harm="never"): """
        contrib.init_vars_midpoint contrib.init_vars_zero core.add_slack_variables dae.collocation
        dae.finite_difference
    """,
    # These need no shield or can have none. They are guarded just as one that is not listed is.
    Care(): """
        contrib.logical_to_disjunctive core.fix_discrete core.fix_integer_vars core.logical_to_linear
        gdp.fix_disjuncts gdp.reclassify gdp.transform_current_disjunctive_state mpec.simple_disjunction
        mpec.simple_nonlinear

        core.add_slack_vars core.lp_dual core.nonnegative_vars core.radix_linearization core.remove_fixed_vars
        core.standard_form

        contrib.piecewise.convex_combination contrib.piecewise.disaggregated_convex_combination
        contrib.piecewise.disaggregated_logarithmic contrib.piecewise.epigraph_hypograph contrib.piecewise.incremental
        contrib.piecewise.inner_repn_gdp contrib.piecewise.multiple_choice contrib.piecewise.nested_inner_repn_gdp
        contrib.piecewise.nonlinear_to_pwl contrib.piecewise.outer_repn_gdp contrib.piecewise.reduced_inner_repn_gdp
    """,
}
CARE = {name: care for care, names in _GROUPS.items() for name in names.split()}


def classify(transformation: Any) -> tuple[str, Care]:
    """Its registered name, or else that of its class, and its care. A subclass inherits no trust."""
    kind = type(transformation)
    name = next((name for name in TransformationFactory if TransformationFactory.get_class(name) is kind), None)
    if name is None:
        return kind.__name__, Care()
    package = kind.__module__.partition(".")[0]
    return name, CARE.get(name, Care()) if package == "pyomo" else Care()
