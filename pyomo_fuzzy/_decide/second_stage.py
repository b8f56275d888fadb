"""The model that is left once the first stage is fixed. Its ends are found as those of any model are."""

from functools import cached_property

import numpy as np

from .._bounds.monotony import Monotony
from .._bounds.proof import Key
from .._ends.job import Job
from .._ends.sweep import Sweep
from .._program.feasibility import without_objective
from .._program.held import second_stage
from .._program.program import Program
from .._reader.analysis import Analysis
from .._solvers.clock import Clock


class SecondStage:
    """`rows` marks the constraints that it keeps."""

    def __init__(self, analysis: Analysis, x: np.ndarray, rows: np.ndarray) -> None:
        self._analysis, program = analysis, analysis.program
        self.program = second_stage(program, analysis.stages.following(program.n_columns), x, rows)

    @cached_property
    def feasibility(self) -> Program:
        return without_objective(self.program)

    def sweep(
        self, program: Program, keys: list[Key], sides: tuple[bool, ...], clock: Clock, skip: bool = False
    ) -> Sweep:
        """Of `program` or of `feasibility`."""
        analysis, widest = self._analysis, (min(levels) for levels in zip(*keys, strict=True))
        monotony = Monotony(program, analysis.scenarios(*widest), clock.share(0.1))
        return Sweep(Job(monotony, analysis.family, skip=skip, links=analysis.links), keys, sides)
