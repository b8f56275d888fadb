"""Steps that make a plan whole, and the room that they need. `proofs/rounding.py` has the argument."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from .._program.program import Program
from .._program.scenarios import Scenarios
from .._program.terms import NOTHING, Terms
from .._program.tolerances import CERTIFICATE


class Outputs:
    """The rows of a linear program, and after them its variables.

    A step s changes them by ``middle @ s``, give or take ``radius @ |s|``, whatever the scenario. An output is `whole`
    if it is a whole number in every plan, its constant aside.
    """

    def __init__(self, program: Program, scenarios: Scenarios) -> None:
        self.program, terms = program, program.terms[program.terms.i >= 0]
        least, most = terms.coefficient_ranges((NOTHING, NOTHING), scenarios.hull)
        shape, unit = (program.n_rows, program.n_columns), sparse.identity(program.n_columns, format="csr")
        middle, radius = (sparse.csr_matrix((v / 2, (terms.row, terms.i)), shape) for v in (most + least, most - least))
        self.middle, self.radius = sparse.vstack((middle, unit), "csr"), sparse.vstack((radius, 0 * unit), "csr")
        self.low, self.high = np.r_[program.row_low, program.low], np.r_[program.row_high, program.high]
        self.equal = self.low == self.high

        constants = program.terms[program.terms.i < 0]
        low, high = constants.sums(constants.row, program.n_rows).ranges((program.low, program.high), scenarios.hull)
        in_parts = (least != most) | (least != np.round(least)) | ~program.integer[terms.i]
        whole_rows = (np.bincount(terms.row, in_parts, program.n_rows) == 0) & (low == high)
        whole_rows[0] = False
        self.whole, self._constant = np.r_[whole_rows, program.integer], np.r_[low, np.zeros(program.n_columns)]

    def loads(self, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(how far down, how far up) all the steps together can take each output."""
        change, doubt = self.middle @ steps.T, self.radius @ np.abs(steps.T)
        change[self.equal[:, None] & (np.abs(change) <= CERTIFICATE * (abs(self.middle) @ np.abs(steps.T)))] = 0.0
        return np.maximum(doubt - change, 0.0).sum(axis=1), np.maximum(doubt + change, 0.0).sum(axis=1)

    def with_room_for(self, steps: np.ndarray, rounded: np.ndarray) -> Program:
        """The program whose `rounded` integers are relaxed, and whose plans stay plans after any part of each step.

        No step is taken in full, so a whole output moves by less than its load. If it ends less than 1 past the last
        whole number that its limit allows, it has not passed that number. So it needs 1 less room.
        """
        program, (down, up), constant = self.program, self.loads(steps), self._constant
        with np.errstate(invalid="ignore"):
            low = np.where(self.whole & (down > 0), np.ceil(self.low - constant) + constant - 1, self.low) + down
            high = np.where(self.whole & (up > 0), np.floor(self.high - constant) + constant + 1, self.high) - up
        terms, rows = Terms.join([program.terms, Terms.of(program.terms.graph, 0, up[0])]), program.n_rows
        integer = program.integer & ~rounded
        limits = {"row_low": low[:rows], "row_high": high[:rows], "low": low[rows:], "high": high[rows:]}
        return replace(program, terms=terms, integer=integer, **limits)
