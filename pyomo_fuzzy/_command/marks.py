"""The texts of `--budget` and `--recourse`, which add to a model that is built and fuzzy."""

import re
from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name

from .._common.errors import FuzzyError
from .._modeling import internals, outside
from .._modeling.links import Budget
from .._modeling.param import FuzzyParam
from .._modeling.recourse import recourse
from .._modeling.request import nearest
from .._modeling.watch.params import is_computed
from .._reader.disjunctions import BLOCKS
from .patterns import DATA, components_of, members_named, targets_named


def read_budget(text: str) -> tuple[list[str], float]:
    names, _, size = text.rpartition("=")
    try:
        if names.strip() and float(size) >= 0:
            return split_names(names), float(size)
    except ValueError:
        pass
    raise FuzzyError(f"--budget {text}: give a name and how many of its entries may deviate, such as demand=2.")


def split_names(text: str) -> list[str]:
    """At the commas that lie in no index."""
    return [name.strip() for name in re.findall(r"(?:\[[^\]]*\]|[^,])+", text) if name.strip()] or [text]


def add_budgets(model: Any, texts: Sequence[str]) -> None:
    """A name is that of a Param, of top-level data, or of a row whose numbers were made fuzzy."""
    components = [*components_of(model), *outside.used_by(model)] if texts else []
    for text in texts:
        (names, size), entries = read_budget(text), []
        for name in names:
            targets = targets_named(components, name) or targets_named(components, name.removeprefix(DATA))
            params = [(param, labels) for each, labels, _ in targets for param in _params_of(each, components)]
            if not params:
                fuzzy = [each.name for each in components if isinstance(each, FuzzyParam)]
                remedy = (
                    nearest(name, fuzzy) if fuzzy and not targets else "Give it a --spread, or estimates in a sheet."
                )
                raise FuzzyError(f"--budget {text}: the model has nothing fuzzy named '{name}'. {remedy}")
            entries += [_members(param, labels, f"--budget {text}") for param, labels in params]
        stem = re.sub(r"\W+", "_", "_".join(names)).strip("_")
        model.add_component(unique_component_name(model, f"{stem}_budget"), Budget(entries, size))


def _params_of(component: Any, components: list[Any]) -> list[Any]:
    if component.ctype is not pyo.Param:
        return [each for each in components if getattr(each, "stands_for", None) is component]
    holds_entries = component.mutable and any(map(is_computed, internals.stored(component).values()))
    return [component] if isinstance(component, FuzzyParam) or holds_entries else []


def variables_named(model: Any, texts: Sequence[str], flag: str, kinds: tuple[type, ...] = (pyo.Var,)) -> list[Any]:
    components = list(model.component_objects(kinds, descend_into=BLOCKS)) if texts else []
    found = []
    for text, name in [(each, name) for each in texts for name in split_names(each)]:
        if not (targets := targets_named(components, name)):
            kind = " or ".join(each.__name__ for each in kinds)
            remedy = nearest(name, [each.name for each in components])
            raise FuzzyError(f"{flag} {text}: the model has no {kind} '{name}'. {remedy}")
        found += [_members(each, labels, f"{flag} {text}") for each, labels, _ in targets]
    return found


def add_recourse(model: Any, texts: Sequence[str]) -> None:
    recourse(variables_named(model, texts, "--recourse"))


def _members(component: Any, labels: str | None, option: str) -> Any:
    if labels is None:
        return component
    return [component[index] for index in members_named(component.name, component.keys(), labels, option)]
