"""The methods by name, and their options."""

from collections.abc import Callable
from inspect import signature
from typing import Any

from .._common.errors import FuzzyError
from .credibility import credibility
from .jimenez import jimenez
from .maxmin import tanaka, werners, zimmermann
from .necessity import necessity
from .possibility import possibility
from .rank import rank
from .regret import regret
from .stratified import stratified

# These turn an analysis into the recipe of one crisp model.
ONE_MODEL: dict[str, Callable] = {each.__name__: each for each in (possibility, necessity, credibility, rank, jimenez)}
# These solve several on a workbench.
SEVERAL_MODELS: dict[str, Callable] = {each.__name__: each for each in (zimmermann, werners, tanaka, stratified)}
# This gives the recipe of the plans among which `loop.py` chooses.
LOOPS: dict[str, Callable] = {"regret": regret}


def check_method(method: Any, options: dict[str, Any]) -> None:
    known = ONE_MODEL | SEVERAL_MODELS | LOOPS
    if not isinstance(method, str) or method not in known:
        raise FuzzyError(f"There is no method {method!r}. Give one of {', '.join(known)}.")
    taken = list(signature(known[method]).parameters.values())[1:]
    for name in options.keys() - {each.name for each in taken}:
        raise FuzzyError(
            f"The method '{method}' has no option '{name}'. It takes {', '.join(each.name for each in taken)}."
        )
    for each in taken:
        if each.default is each.empty and each.name not in options:
            remedy = {
                "level": "Give one from 0 to 1: level=0.9, --level 0.9, or for --transform set_cut(model, 0.9).",
                "goal": "Give the objective value to aim for: goal=..., or --goal.",
            }
            raise FuzzyError(f"The method '{method}' needs the option '{each.name}'. {remedy[each.name]}")
