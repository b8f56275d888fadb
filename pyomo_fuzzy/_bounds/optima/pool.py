"""The optimal plans that are known. Each serves every quantity, in every cut that holds its scenario."""

import threading

import numpy as np

from ..._program.scenarios import Scenarios
from ..._program.terms import Terms
from ..._program.tolerances import TIE

Pair = tuple[np.ndarray, np.ndarray, str]  # a scenario, one of its optimal plans, and the solver that found it


class Pool:
    """For one cut. `least[0]` has each quantity's least value, and `least[1]` that of its negative.

    `seen` has the least and the greatest value of each column.
    """

    def __init__(self, scenarios: Scenarios, quantities: Terms, count: int, columns: int) -> None:
        self.scenarios, self._sums, self._lock = scenarios, quantities.sums(quantities.row, count), threading.Lock()
        self.least, self._pairs = np.full((2, count), np.inf), np.full((2, count), None)
        self.seen = np.full(columns, np.inf), np.full(columns, -np.inf)

    def holds(self, p: np.ndarray) -> bool:
        scenarios = self.scenarios
        in_box = bool(((scenarios.low <= p) & (p <= scenarios.high)).all())
        return in_box and (scenarios.links is None or bool(scenarios.links.hold_at(p).all()))

    def add(self, pair: Pair) -> bool:
        """Returns whether it widens some range."""
        p, x, _ = pair
        if not self.holds(p):
            return False
        values, holder = self._sums.values(x, p) * [[1.0], [-1.0]], np.empty((), object)
        holder[()] = pair
        with self._lock:
            self.seen = np.minimum(self.seen[0], x), np.maximum(self.seen[1], x)
            better = values < self.least - 1e-12 * np.abs(np.nan_to_num(values, posinf=0.0, neginf=0.0))
            self.least[better], self._pairs[better] = values[better], holder
        return bool(better.any())

    def unit(self, quantity: int, most: float) -> float:
        """The size below which a quantity's tolerance is absolute: less if its values are small, rounding aside."""
        size = float(np.abs(np.nan_to_num(self.least[:, quantity], posinf=0.0, neginf=0.0)).max())
        return size if TIE * most < size < most else most

    def best(self, quantity: int, upper: bool) -> tuple[float, Pair | None]:
        with self._lock:
            return float(self.least[int(upper), quantity]), self._pairs[int(upper), quantity]
