"""Refusing a model that a transformation changed in a way that holds only at the peaks."""

from typing import Any

from .._common.errors import FuzzyError
from .._modeling import internals
from .._modeling.transforms.marks import Mark, marks_of

# By part of a name. The first that fits counts. Most of these cannot simply be left out.
_REMEDIES = {
    "network.": "Write a fuzzy split fraction, or whatever else the ports take from the entry, as a constraint.",
    "piecewise.nonlinear_to_pwl": "Pass the model untransformed, as the nonlinear model that it is.",
    "piecewise.univariate": "Pass the model untransformed, as the nonlinear model that it is.",
    "piecewise.": "Give the arguments of the function crisp bounds, and write the fuzzy ones as constraints.",
    "logical_to": "Keep the counts and bounds in logical constraints crisp, and put the entry in a Constraint.",
}


def marks_around(model: Any, blocks: list[Any]) -> list[Mark]:
    """The marks on these blocks of a model, and on the blocks that hold it."""
    outer = []
    while (model := model.parent_block()) is not None:
        outer.append(model)
    return [mark for block in (*outer, *blocks) for mark in marks_of(block)]


def check_marks(marks: list[Mark]) -> None:
    for mark in marks:
        if mark.frozen:
            raise FuzzyError(
                f"The transformation {mark.name} changed the model at the peak of {mark.frozen}, so the result may "
                f"not hold in other scenarios. {_remedy(mark.name)}"
            )
        if entry := mark.changed_entry():
            raise FuzzyError(
                f"The transformation {mark.name} changed the model before {entry} had its present number, so the "
                "result may not hold in its scenarios. Give the entry its fuzzy number first, and then transform."
            )


def _remedy(name: str) -> str:
    usual = "Pass the model untransformed, or transform the crisp model that fuzzy.lower or fuzzy.upper gives."
    return next((remedy for part, remedy in _REMEDIES.items() if part in name), usual)


def naming_marks(error: FuzzyError, marks: list[Mark]) -> FuzzyError:
    """A reformulation is known by what it built, but the user may have called it by another name."""
    names = [name for name in dict.fromkeys(mark.name for mark in marks) if name not in str(error)]
    return FuzzyError(f"{error} The model was transformed by {', '.join(names)}.") if names else error


def check_complementarity(condition: Any) -> None:
    """Two transformations leave a condition as a label on a row, which no solver here is told of."""
    if name := internals.complementarity_labeller(condition):
        raise FuzzyError(
            f"The transformation {name} left the complementarity '{condition.name}' as a label that is not a "
            "constraint, so it would be ignored. Apply mpec.simple_disjunction or mpec.simple_nonlinear in its place."
        )
