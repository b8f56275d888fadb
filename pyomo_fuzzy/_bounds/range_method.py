"""What the proofs of ranges share. Each bounds a quantity over a set of pairs that holds all the optimal ones."""

from .optima.facts import Facts
from .optima.optima import AmongOptima
from .proof import Method
from .question import Question


class RangeMethod(Method):
    of_ranges, of_optimum, with_links = True, False, True

    @staticmethod
    def parts(question: Question) -> tuple[AmongOptima, Facts]:
        solved = question.trials.solved
        assert isinstance(solved, AmongOptima)
        return solved, solved.optima.facts(question.scenarios)


def has_face(question: Question) -> bool:
    """Whether one basis is shown to be optimal throughout the cut."""
    return RangeMethod.parts(question)[1].face is not None
