"""The arguments of `pyomo fuzzy`. Pyomo imports this file on every command, so the work loads later."""

from argparse import SUPPRESS
from typing import Any

from pyomo.scripting.pyomo_parser import add_subparser


def _run(arguments: Any, rest: list[str]) -> int:
    """Pyomo passes what it could not parse to a function of two arguments."""
    from .._command.run import run

    return run(arguments, rest)


_parser = add_subparser(
    "fuzzy",
    func=_run,
    help="Find how good and how bad the optimum of a model with fuzzy data can be.",
    description="Print the (alpha, r)-cuts of the optimal value of a model with fuzzy data.",
    epilog="Exit codes: 0 with results, 1 for a solver failure, 2 for bad input, 130 after Ctrl-C.",
)
_add = _parser.add_argument
_add("model", metavar="MODEL", help="the model: a Python file, a notebook, or an MPS or LP file")
_add("data", metavar="DATA", nargs="*", help="data files for an abstract model")
_add("--model", metavar="NAME", dest="model_name", help="the file's model, or its function that returns one")

_add = _parser.add_argument_group("what is fuzzy, besides the model's own FuzzyParams").add_argument
_add("--spread", metavar="NAME=SIZE", action="append", default=[], help="such as cost=5%%, or cost=2 in its own units")
_add("--fuzzy", metavar="FILE", action="append", default=[], help="a CSV or xlsx sheet of low, peak and high values")
_add("--budget", metavar="NAME=SIZE", action="append", default=[], help="how many of its entries may deviate in full")
_add("--template", metavar="FILE", help="write such a sheet to fill in, and do not solve")

_add = _parser.add_argument_group("how to solve").add_argument
_add("--alpha", metavar="LEVELS", help="levels for the objective, such as 0,0.5,1 (default: 0,0.1,...,1)")
_add("--r", metavar="LEVELS", help="levels for constraints and bounds (default: the same as alpha)")
_add("--tol", type=float, help="place the levels so that the membership curve is within this, such as 0.01, or 0")
_add("--infeasible", choices=("count", "skip"), default="count", help="what to do with scenarios that have no plan")
_add("--solver", metavar="NAME", help="the crisp solver (default: chosen by the class of the model)")
_add(
    "--solver-options", metavar="OPTIONS", action="append", default=[], help="for it, such as 'threads=1 presolve=off'"
)
_add("--time-limit", metavar="SECONDS", type=float, help="a limit on all the solving")
_add("--gap", metavar="SHARE", type=float, help="stop work on an end whose bound is within this, such as 0.01")
_add("--workers", metavar="COUNT", type=int, help="the number of local processes to solve on")
_add("--scheduler", metavar="ADDRESS", help="solve on the running Dask cluster with this scheduler")

_add = _parser.add_argument_group("which plan to run").add_argument
_add(
    "--decide",
    metavar="METHOD",
    help="necessity, regret, possibility, credibility, jimenez, stratified, rank, zimmermann, werners or tanaka",
)
_add("--level", type=float, help="for the first six, such as 0.9")
_add(
    "--recourse", metavar="NAME", action="append", default=[], help="a variable that is chosen once the data are known"
)
_add("--rule", metavar="KIND", help="how such variables follow the data: exact or affine")
_add("--objective", metavar="KIND", help="expected (the default), likely, optimistic or pessimistic")
_add("--objective-level", metavar="LEVEL", type=float, help="the cut for an optimistic or pessimistic objective")
_add("--ranking", metavar="NAME", help="for rank: expected, centroid, adamo:LEVEL or average:OPTIMISM:POWER")
_add("--objective-ranking", metavar="NAME", help="for rank, if the objective's differs")
_add("--goal", type=float, help="for zimmermann")
_add("--tolerance", type=float, help="for zimmermann: how far the objective may fall short of the goal")

_add = _parser.add_argument_group("what to put out").add_argument
_add("--explain", action="store_true", help="describe the model and its entries, and do not solve")
_add("--sensitivity", action="store_true", help="also print which data drive the widest cut")
_add("--ranges", metavar="NAME", action="append", default=[], help="also find the range of a Var or an Expression")
_add("--json", metavar="FILE", help="write the whole result")
_add("--csv", metavar="FILE", help="write the table of cuts")
_add("--plot", metavar="FILE", help="draw the result, as .png, .svg or .pdf")
_add("--report", metavar="FILE", help="write one self-contained HTML page")

# Shortened flags that scripts may use, and that would otherwise fit two.
_parser.add_argument("--so", "--sol", "--solv", "--solve", dest="solver", help=SUPPRESS)
_parser.add_argument("--ra", "--ran", dest="ranking", help=SUPPRESS)
_parser.add_argument("--re", dest="report", help=SUPPRESS)
_parser.add_argument("--g", dest="goal", type=float, help=SUPPRESS)
