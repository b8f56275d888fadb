"""What each solver is known to do, as data. To trust another one, add a row here and test it.

An option is listed as harmless if it can only stop the search, or change the path that it takes. A gap is such an
option where the solver's own bound is read. Cutoffs and targets never are: they cut off plans, and they are in the
units of an objective that we may have scaled.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from .._program.tolerances import SOLVER_GAP
from . import native
from .harmless import Harmless

_ABSOLUTE_GAP = SOLVER_GAP / 16
_NO_LOOSER = (1e-9, 1e-6)  # a tolerance: no looser than our own check, and no tighter than a solver can keep


@dataclass(frozen=True)
class Family:
    """One solver, under all of Pyomo's interfaces to it. The defaults suit a solver that we know nothing of."""

    interfaces: tuple[str, ...] = ()  # the names of Pyomo's classes for it
    # For which integer or non-convex problems its bound holds. "convex" is at most quadratic.
    proves: Literal["none", "linear", "convex", "all"] = "none"
    reports_bound: bool = True  # if not, the value of a plan that it calls optimal stands for the bound
    search: Callable[[Any], native.Search | None] | None = None  # where some interface misreports how a search ended
    linear_only: bool = False
    takes_sos: bool = True  # if not, only an interface that declares them is given SOS constraints
    harmless: Harmless = field(default_factory=Harmless)
    options: Mapping[str, Any] = field(default_factory=dict)  # ours, where the user has not set them
    searching: Mapping[str, Any] = field(default_factory=dict)  # more of ours, for integer and non-convex problems
    tighter: Mapping[str, Any] = field(default_factory=dict)  # for a second try, after an answer that failed its check
    synonyms: Mapping[str, str] = field(default_factory=dict)  # other names for some of our options
    time_limit: str = ""  # its option for seconds; some interfaces ignore Pyomo's argument
    too_large: str = ""  # what it says of a model that exceeds its licence


GLPK = Family(
    interfaces=("GLPKSHELL",),
    proves="linear",
    reports_bound=False,
    linear_only=True,
    takes_sos=False,
    harmless=Harmless(
        (
            "tmlim|memlim|seed|log",
            "(no)?(presol|scale|intopt)|primal|dual|(no)?steep|std|adv|bib",
            "cuts|gomory|mir|cover|clique|fpump|first|last|mostf|drtom|pcost|dfs|bfs|bestb|bestp",
        )
    ),
)

CBC = Family(
    interfaces=("CBCSHELL", "Cbc"),
    proves="linear",
    reports_bound=False,
    linear_only=True,
    takes_sos=False,
    harmless=Harmless(
        (
            "sec(onds)?|timemode|maxn(odes)?|threads?|s?log(level)?|random(cbc)?seed",
            "cuts|presolve|heuristics(onoff)?|nodestrategy|strong(branching)?",
        )
    ),
    options={"increment": _ABSOLUTE_GAP},
    synonyms={"seconds": "sec"},
    time_limit="sec",
)

HIGHS = Family(
    interfaces=("Highs",),
    proves="linear",
    takes_sos=False,
    harmless=Harmless(
        (
            r"time_limit|\w+_iteration_limit|mip_max_(nodes|stall_nodes|start_nodes|leaves|improving_sols)",
            "mip_(rel|abs)_gap",
            "threads|parallel|random_seed",
            r"output_flag|log_\w+|timeless_log|mip_report_level|mip_min_logging_interval|write_\w+|solution_file",
            r"presolve|solver|run_crossover|simplex_\w*strategy|mip_(lp|ipm)_solver",
            r"mip_heuristic_\w+|mip_detect_symmetry|mip_allow_restart|mip_pscost_minreliable",
        ),
        {"(primal|dual|mip)_feasibility_tolerance": (1e-10, 1e-6)},
    ),
    options={"mip_rel_gap": SOLVER_GAP, "mip_abs_gap": _ABSOLUTE_GAP},
    synonyms={"rel_gap": "mip_rel_gap", "mip_gap": "mip_rel_gap", "abs_gap": "mip_abs_gap"},
    time_limit="time_limit",
)

SCIP = Family(
    interfaces=("ScipDirect", "ScipPersistent", "SCIPAMPL"),
    proves="all",
    harmless=Harmless(
        (
            "limits/(time|softtime|memory|nodes|totalnodes|stallnodes|solutions|bestsol|maxsol|gap|absgap)",
            "(parallel|randomization|timing|display|table|visual)/.+|lp/threads",
            "(heuristics|nodeselection)/.+|branching/[^/]+/priority|lp/(initalgorithm|resolvealgorithm|pricing)",
            "presolving/maxrounds|separating/(maxrounds|maxroundsroot|maxcuts|maxcutsroot)",
        ),
        {"numerics/feastol": _NO_LOOSER},
    ),
    options={
        "numerics/feastol": 1e-8,
        "constraints/nonlinear/tightenlpfeastol": False,
    },
    # With either of these, SCIP has cut off the optimum of small non-convex problems.
    searching={"misc/allowstrongdualreds": False, "presolving/maxrestarts": 0},
    time_limit="limits/time",
)

GUROBI = Family(
    interfaces=("GurobiDirect", "GurobiDirectBase", "GUROBISHELL", "Gurobi"),
    search=native.gurobi,
    proves="convex",
    harmless=Harmless(
        (
            "(Time|Work|Node|Solution|Iteration|BarIter|Mem|SoftMem)_?Limit|Nodefile(Start|Dir)",
            "MIP_?Gap(_?Abs)?",
            "Threads|Seed|Concurrent(MIP|Method)",
            "Output_?Flag|Log_?To_?Console|Log_?File|Display_?Interval|Result_?File",
            "(Node_?)?Method|Crossover|BarHomogeneous|MIQCPMethod|QCPDual|Presolve|Pre(Passes|Sparsify|Dual)|Aggregate",
            r"MIP_?Focus|Heuristics|NoRelHeur(Time|Work)|RINS|\w*Cuts|CutPasses|Symmetry|VarBranch|BranchDir",
            "Numeric_?Focus|IntegralityFocus|ScaleFlag|DualReductions|InfUnbdInfo|NonConvex",
            r"WLS\w+|LicenseID|ComputeServer|Server\w+|TokenServer|Cloud\w+|CS\w+",
        ),
        {"(Feasibility|Optimality|IntFeas)_?Tol": _NO_LOOSER, "Bar(QCP)?ConvTol": (0, 1e-6)},
    ),
    options={
        "MIPGap": SOLVER_GAP,
        "MIPGapAbs": _ABSOLUTE_GAP,
        "IntFeasTol": 1e-7,
        # Its defaults, which a gurobi.env file could loosen unseen.
        "FeasibilityTol": 1e-6,
        "OptimalityTol": 1e-6,
    },
    tighter={"MIPGap": 0.0, "MIPGapAbs": 0.0, "IntFeasTol": 1e-9, "FeasibilityTol": 1e-8},
    synonyms={"rel_gap": "MIPGap", "abs_gap": "MIPGapAbs"},
    time_limit="TimeLimit",
    too_large="too large for size-limited license",
)

_CPLEX_PATHS = (
    "(det)?timelimit|workmem|workdir|(mip|simplex|barrier)_limits_(nodes|solutions|treememory|iterations?)",
    "threads|parallel|randomseed|clocktype",
    r"\w+_display|mip_interval|paramdisplay|output_\w+",
    r"(lp|qp)method|preprocessing_presolve|emphasis_\w+|mip_cuts_\w+",
    r"mip_strategy_(search|branch|nodeselect|variableselect|probe|file|\w+algorithm|\w*heur\w*)",
)
_CPLEX_TOLERANCES = {
    "simplex_tolerances_(feasibility|optimality)": _NO_LOOSER,
    "mip_tolerances_integrality": (0, 1e-6),
    "barrier_(qcp)?convergetol": (0, 1e-7),
}
CPLEX = Family(
    interfaces=("CPLEXDirect", "Cplex"),
    search=native.cplex,
    proves="convex",
    harmless=Harmless((*_CPLEX_PATHS, "mipgap|mip_tolerances_(abs)?mipgap"), _CPLEX_TOLERANCES),
    options={
        "mip_tolerances_mipgap": SOLVER_GAP,
        "mip_tolerances_absmipgap": _ABSOLUTE_GAP,
        "mip_tolerances_integrality": 1e-7,
    },
    tighter={
        "mip_tolerances_mipgap": 0.0,
        "mip_tolerances_absmipgap": 0.0,
        "mip_tolerances_integrality": 0.0,
        "simplex_tolerances_feasibility": 1e-8,
    },
    synonyms={"mipgap": "mip_tolerances_mipgap", "mip_gap": "mip_tolerances_mipgap"},
    time_limit="timelimit",
    too_large="Error +1016",
)
# Pyomo reads this one's bound from its log, and gives the plan's value where it finds none. So it gets no gap.
CPLEX_PROGRAM = replace(
    CPLEX,
    interfaces=("CPLEXSHELL",),
    search=None,
    reports_bound=False,
    harmless=Harmless(_CPLEX_PATHS, _CPLEX_TOLERANCES),
    options={**CPLEX.options, "mip_tolerances_mipgap": 0.0, "mip_tolerances_absmipgap": 0.0},
)

XPRESS = Family(
    interfaces=("XpressDirect", "XpressSolverMixin"),
    search=native.xpress,
    proves="convex",
    harmless=Harmless(
        (
            "(sol)?timelimit|worklimit|max(time|node|mipsol|stalltime|memory(soft|hard))|(lp|bar)iterlimit",
            "mipgap|mip(rel|abs)stop",
            "(mip|bar|concurrent)?threads|randomseed|deterministic",
            "outputlog|(mip|lp)log|baroutput",
            r"defaultalg|crossover|presolve|scaling|symmetry|nodeselection|varselection|backtrack|heur\w+",
            "cut(strategy|depth|freq)|(tree)?(cover|gom)cuts|numericalemphasis",
        ),
        {"feastol|optimalitytol|miptol": _NO_LOOSER, "mip(rel|add)cutoff": (0, 0), "bargapstop": (1e-14, 1e-10)},
    ),
    options={
        "miprelstop": SOLVER_GAP,
        "mipabsstop": _ABSOLUTE_GAP,
        "miprelcutoff": 0.0,  # by default it drops the nodes that cannot beat its plan by 1e-4 of its value
        "mipaddcutoff": 0.0,
        "feastol": 1e-7,
        "miptol": 1e-7,
        "bargapstop": 1e-10,  # by default the bound of an MIQP can lie 3e-6 above its optimum
    },
    tighter={"miprelstop": 0.0, "mipabsstop": 0.0, "feastol": 1e-9, "miptol": 1e-9},
    synonyms={"mipgap": "miprelstop", "rel_gap": "miprelstop", "abs_gap": "mipabsstop"},
    time_limit="timelimit",
    too_large="too many rows and columns",
)

# Neither runs without a licence, so their bounds are not tested. BARON also makes up the limits that variables lack.
MOSEK = Family(interfaces=("MOSEKDirect",), time_limit="dparam.optimizer_max_time")
BARON = Family(interfaces=("BARONSHELL",), time_limit="MaxTime")

FAMILIES = (GLPK, CBC, HIGHS, SCIP, GUROBI, CPLEX, CPLEX_PROGRAM, XPRESS, MOSEK, BARON)


def family_of(solver: Any) -> Family:
    """By the solver's class, since a name proves nothing: `gams` or `asl` may run any solver."""
    classes = {each.__name__ for each in type(solver).__mro__ if each.__module__.startswith("pyomo.")}
    return next((family for family in FAMILIES if classes.intersection(family.interfaces)), Family())
