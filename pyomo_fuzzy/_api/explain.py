"""What the analysis makes of a model, in words."""

from typing import Any

import numpy as np

from .._bounds.monotony import Monotony
from .._bounds.question import Question
from .._bounds.solved import Solved
from .._bounds.trials import Trials
from .._ends.strategy import Search
from .._numbers.levels import cut_key
from .._program.convexity import definiteness, is_convex
from .._program.intervals import Box
from .._program.terms import NOTHING, group
from .._reader.analysis import Analysis
from .._results.table import aligned
from .._solvers import catalogue
from .._solvers.base import Kind
from .._solvers.engine import Engine
from .session import sense_of

_MOST_LISTED = 40  # a larger Param is summed up


def explain(model: Any, alpha: float = 0.0, r: float | None = None) -> str:
    """Describe the model's class, each entry's direction, and the solver and the proofs that a cut would use."""
    key, analysis = cut_key(alpha, r), Analysis(model)
    program, scenarios = analysis.program, analysis.widest_scenarios([key])
    monotony = Monotony(program, scenarios)
    integers = f" ({np.count_nonzero(program.integer):,} integer)" if program.integer.any() else ""
    constraints = len({id(source.component) for source in analysis.sources if source.kind == "constraint"})
    lines = [
        f"Model {_quoted(model.name)}: {sense_of(analysis)} {_quoted(analysis.sources[0].component.name)}, "
        f"at alpha = {key[0]:g}, r = {key[1]:g}",
        f"Variables: {program.n_columns:,}{integers}. Constraints: {constraints:,}. "
        f"Fuzzy entries: {np.count_nonzero(analysis.fuzzy):,}.",
        *analysis.link_notes,
        f"The model is not monotone: each end needs a search over the {analysis.entry_listing(monotony.open)}."
        if len(monotony.open)
        else "Each entry is monotone, but they are linked: each end needs a search."
        if scenarios.links is not None
        else "The model is monotone: each end is one crisp model of the same size.",
        "",
        *_entries(analysis, monotony),
        *_definiteness(analysis, scenarios.hull),
    ]
    for side, worst in (("Lower", analysis.sign < 0), ("Upper", analysis.sign > 0)):
        narrower, part = monotony.narrow(scenarios, worst)
        problem = program.at(part.middle)
        kind = Kind.of(problem, is_convex(problem))
        names, why = catalogue.defaults(kind)
        lines.append(f"{side} end ({'worst' if worst else 'best'} case): {kind}. Solver: {names[0]}, as {why}.")
        lines.append(_proofs(Question(narrower, Trials(Solved(program), part, worst, Engine()))))
    return "\n".join([*lines, *(f"Note: {note}" for note in analysis.notes)])


def _quoted(name: str) -> str:
    """Pyomo quotes a name itself if it holds a dot or a bracket."""
    return name if len(name) > 1 and name[0] == name[-1] and name[0] in "'\"" else f"'{name}'"


def _proofs(question: Question) -> str:
    names = [f"'{method.name}'" for method in Search(question).methods if method.suits(question)]
    if question.scenarios.is_point or len(names) == 1:
        return f"  Proof: {names[0]}."
    return f"  Proofs to try, in this order: {', '.join(names)}."


def _entries(analysis: Analysis, monotony: Monotony) -> list[str]:
    """One line for each entry, or for each group of a large Param's entries that behave alike."""
    directions, names = monotony.directions, analysis.entries
    up, down = (directions.harms, directions.helps) if analysis.sign > 0 else (directions.helps, directions.harms)
    effect, place = up + 2 * down.astype(int), analysis.in_objective + 2 * analysis.in_rows.astype(int)
    rows = [["Entry", "Cut at", "As it rises, the optimum"]]
    for start, stop in zip(names.starts, names.starts[1:], strict=False):
        fuzzy = start + np.flatnonzero(analysis.fuzzy[start:stop])
        first, member = group(fuzzy) if len(fuzzy) <= _MOST_LISTED else group(effect[fuzzy], place[fuzzy])
        for k, count in zip(fuzzy[first], np.bincount(member), strict=True):
            words = ("does not move", "rises or stays", "falls or stays", "may move either way")[effect[k]]
            if effect[k] == 3:
                uses = analysis.program.uses
                used = uses.row[(uses.entry == k) & (directions.use_harms | directions.use_helps)]
                words += f", by {', '.join(str(analysis.sources[row]) for row in used[:3])}" + (
                    ", ..." * (len(used) > 3)
                )
            name = names.name(k) + (f" and {count - 1:,} more" if count > 1 else "")
            rows.append([name, ("unused", "alpha", "r", "max(alpha, r)")[place[k]], words])
    return [*aligned(rows, left=3), ""] if len(rows) > 1 else []


def _definiteness(analysis: Analysis, box: Box) -> list[str]:
    """Definition 2.4 of the paper: the kind of Q with every coefficient low, at its peak, and high."""
    terms = analysis.program.terms
    terms = terms[(terms.row == 0) & (terms.j >= 0)]
    if not len(terms):
        return []
    first, member = group(terms.i, terms.j)
    terms.weight = terms.weight * analysis.sign
    low, high = terms.coefficient_ranges((NOTHING, NOTHING), box)
    kinds = (
        f"{definiteness(terms.i[first], terms.j[first], np.bincount(member, values))} at its {name} entries"
        for name, values in (
            ("lower", low),
            ("middle", terms.coefficients(analysis.shapes.peaks())),
            ("upper", high),
        )
    )
    return [f"Q is {', '.join(kinds)}."]
