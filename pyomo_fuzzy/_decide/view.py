"""An analysis with the variables that follow the data written out, so that a method of fixed plans can work on it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._common.errors import FuzzyError
from .._program.directions import Sides, directions
from .._program.followers import Followers, with_slopes_matched
from .._program.held import rows_with
from .._program.program import Program
from .._program.scenarios import Scenarios
from .._reader.analysis import Analysis
from .._reader.reader import Source
from .recipe import Recipe

Sees = dict[int, np.ndarray]  # the entries of each ruled column
_MOST_SLOPES = 2_000_000


class View(NamedTuple):
    analysis: Analysis
    followers: Followers
    sees: Sees

    @classmethod
    def of(cls, analysis: Analysis, sees: Sees, program: Program | None = None, keeps: bool = False) -> "View":
        """`program` has the rows and the columns of the analysis' own. `keeps` is as for `Followers`."""
        low, high = analysis.shapes.cut(0.0)
        definitions, peaks = analysis.stages.definitions, analysis.shapes.peaks()
        width = np.where(high > low, high - low, 1.0)
        followers = Followers(program or analysis.program, definitions, sees, peaks, width, keeps)
        limits = [Source("the bounds of", analysis.variables[k]) for k in followers.limited.tolist()]
        return cls(analysis.with_program(followers.program, [*analysis.sources, *limits]), followers, sees)

    def for_solving(self, analysis: Analysis, program: Program, cut: Scenarios, keeps: bool) -> "View":
        """A view of the same plans within a cut, with this one's columns first, and far sparser.

        A defined variable that is affine anyway gets slopes of its own, and equalities get one row for each slope.
        """
        stages, own = analysis.stages, self.followers.affine_in_slopes(list(analysis.stages.definitions))
        if program is analysis.program and not self.sees:
            return self
        rest = stages._replace(definitions={k: row for k, row in stages.definitions.items() if k not in own})
        view = View.of(analysis.with_stages(rest), self.sees | own, program, keeps)
        program, terms = view.analysis.program, view.analysis.program.terms
        ruled = np.isin(np.arange(program.n_columns), list(view.sees))
        rows = rows_with(program, ruled) & (program.row_low == program.row_high)
        rows[terms.row[terms.nested | np.append(cut.coupled, False)[terms.entry]]] = False
        program, origin = with_slopes_matched(program, rows, cut.open, analysis.shapes.peaks())
        sources = view.analysis.sources
        return view._replace(analysis=analysis.with_program(program, [*sources, *(sources[row] for row in origin)]))


class Products:
    """The entries that multiply a variable which follows the data. With its rule they would make products of entries.

    Such an entry is *steady* if no link and no definition holds it, and each of its rows takes it at one end whatever
    the plan. It can then be put at that end, and no rule follows it.
    """

    def __init__(self, analysis: Analysis) -> None:
        program, stages, count = analysis.program, analysis.stages, len(analysis.entries)
        terms, uses, follows = program.terms, program.uses, np.append(stages.following(program.n_columns), False)
        self._analysis = analysis
        self.multiplies = (
            np.bincount(terms.entry[(terms.entry >= 0) & (follows[terms.i] | follows[terms.j])], minlength=count) > 0
        )
        self.steady = self.multiplies
        if self.multiplies.any():
            box = Scenarios(*analysis.shapes.cut(0.0))
            found = directions(
                program, uses.slopes.ranges((program.low, program.high), box.hull), Sides.of(program), box
            )
            self._harms = found.use_harms
            spoilt = (found.use_harms & found.use_helps) | np.isin(uses.row, list(stages.definitions.values()))
            self.steady = self.multiplies & ~analysis.scenarios(0.0, 0.0).linked
            self.steady[np.append(uses.entry[spoilt], terms[terms.node >= 0].derivative("entry")[0])] = False

    def sees(self) -> Sees:
        """What each affine rule follows. An integer cannot, and an entry in the objective alone seldom helps."""
        analysis, stages, program = self._analysis, self._analysis.stages, self._analysis.program
        useful = (analysis.in_rows | self.multiplies | analysis.scenarios(0.0, 0.0).linked) & ~self.steady
        everything, discrete = np.unique(program.uses.entry), {k for sos in program.sos for k in sos.columns}
        marks = stages.sees | dict.fromkeys(stages.circular)
        sees = {k: everything if seen is None else seen for k, seen in marks.items()}
        sees = {k: seen[useful[seen]] for k, seen in sees.items() if not (program.integer[k] or k in discrete)}
        if (count := sum(map(len, sees.values()))) > _MOST_SLOPES:
            raise FuzzyError(f"The affine rules would have {count:,} slopes. Let each variable see fewer entries.")
        return sees

    def settled(self, recipe: Recipe, expected: np.ndarray) -> Program:
        """The program with a number in place of each steady entry, as the recipe reads it in that row."""
        program = self._analysis.program
        terms, uses, count = program.terms, program.uses, len(self.steady)
        at = np.append(self.steady, False)[terms.entry]
        row, entry = terms.row[at], terms.entry[at]
        harms = self._harms[np.searchsorted(uses.row * count + uses.entry, row * count + entry)]
        value = np.where(harms, recipe.rows.box[1][entry], recipe.rows.box[0][entry])
        if recipe.objective is None:
            in_objective = expected[entry]
        else:
            (low, high), worst = recipe.objective
            in_objective = np.where(harms == worst, high[entry], low[entry])
        weight = terms.weight.copy()
        weight[at] *= np.where(row == 0, in_objective, value)
        return replace(program, terms=replace(terms, weight=weight, entry=np.where(at, -1, terms.entry)))
