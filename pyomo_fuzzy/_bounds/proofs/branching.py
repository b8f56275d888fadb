"""The worst end by branch and bound on the box of open entries."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

import numpy as np

from ..._program.convexity import is_convex
from ..._program.intervals import Box
from ..._program.joint import Joint
from ..._program.robust import Robust
from ..._program.structure import Structure, corners
from ..._solvers.clock import Clock
from ..expansion import Expansion
from ..trials import Trials
from . import policy
from .sides import SideSearch

_MOST_CORNERS = 5  # entries whose corners are all tried before the first split
_NARROWEST = 1e-9  # of an entry's cut
_MOST_ANCHORS = 5


@dataclass
class _Node:
    box: Box
    bound: float
    near: np.ndarray  # the most promising scenario so far
    anchors: list[np.ndarray] = field(default_factory=list)
    radius: float = 0.5
    depth: int = 0


class Branching:
    """Can be stopped and run again. `extra` is one more source of bounds on a box."""

    def __init__(
        self, trials: Trials, structure: Structure, plans: Box, extra: Callable[[Box, Clock], float] | None = None
    ) -> None:
        self._trials, self._root, self._plans, self._extra = trials, structure, plans, extra
        self._program, self._order = structure.program, count()
        self._easy = structure.convex and not self._program.discrete
        near = structure.middle if trials.found.p is None else trials.found.p
        self._heap = [(-math.inf, next(self._order), _Node(structure.box, math.inf, near))]
        self._closed = -math.inf  # the greatest bound of a box that is not split further

    def run(self, clock: Clock) -> None:
        trials = self._trials
        while self._heap and clock.left() and not self._is_done(-self._heap[0][0]):
            node = heapq.heappop(self._heap)[2]
            node.bound = min(node.bound, trials.found.bound)
            children = self._visit(node, clock)
            if not children:
                self._closed = max(self._closed, node.bound)
            for child in children:
                heapq.heappush(self._heap, (-child.bound, next(self._order), child))
            trials.bound(max(self._closed, -self._heap[0][0] if self._heap else -math.inf))

    def _is_done(self, bound: float) -> bool:
        trials = self._trials
        return trials.settles(min(bound, trials.found.bound)) or bound <= max(self._closed, trials.jump)

    @cached_property
    def _expansion(self) -> Expansion:
        return Expansion(self._root)

    @cached_property
    def _at_ends(self) -> np.ndarray:
        """The entries in which the optimum is quasi-convex, so that only their two ends matter."""
        root, program = self._root, self._program
        if self._extra or program.discrete:
            return np.zeros_like(root.open)
        if is_convex(Joint(root, (program.low, program.high), linearise=False).problem):
            return root.open
        return root.signed_in_one_column(self._plans) & self._easy

    def _visit(self, node: _Node, clock: Clock) -> list[_Node]:
        trials, box = self._trials, node.box
        is_open = box[0] < box[1]
        if not is_open.any():
            value = trials.attempt(box[0], clock).value
            node.bound = min(node.bound, math.inf if math.isnan(value) else value)
            return [] if clock.left() else [node]
        cheap, shared = policy.affordable(self._expansion, box), is_open & ~self._root.in_one_row
        if not node.depth and not self._easy and np.count_nonzero(is_open) <= _MOST_CORNERS:
            for p in corners(box, np.flatnonzero(is_open), box[0]):
                if trials.found.exact or not clock.left():
                    break
                trials.attempt(p, clock)
        influence = np.zeros(len(is_open))
        if not trials.found.exact and (not node.depth or not cheap or (self._easy and self._at_ends[is_open].any())):
            influence = self._bound_by_sides(node, clock.share(0.9 if self._easy else 0.4))
        if cheap and not trials.settles(node.bound):
            influence = self._bound_by_policy(node, clock, influence)
        if self._extra and not trials.settles(node.bound):
            node.bound = min(node.bound, self._extra(box, clock.share(0.3)))
        if trials.settles(node.bound):
            return []
        if not clock.left():
            return [node]
        return self._split(node, influence, shared)

    def _bound_by_sides(self, node: _Node, clock: Clock) -> np.ndarray:
        """The robust counterpart, of the model and of the model with its integers held."""
        trials, program, tension = self._trials, self._program, np.zeros(len(node.near))
        programs = [program]
        if program.integer.any() and self._root.convex:
            x = trials.attempt(np.clip(node.near, *node.box), clock).x if node.depth else trials.found.x
            if x is not None:
                low, high = (np.where(program.integer, x, bound) for bound in (program.low, program.high))
                programs.insert(0, replace(program, low=low, high=high, integer=np.zeros_like(program.integer)))
        for each in programs:
            structure = Structure(each, node.box)
            if Robust.applies(structure) and not trials.settles(node.bound):
                search = SideSearch(trials, structure, self._plans, clock)
                node.bound, tension = min(node.bound, search.bound()), np.maximum(tension, search.tension)
        return tension

    def _bound_by_policy(self, node: _Node, clock: Clock, influence: np.ndarray) -> np.ndarray:
        """Take turns: a bound points to a scenario, whose plan is the next anchor."""
        trials, expansion = self._trials, self._expansion
        if not node.depth and trials.found.p is not None:
            node.near = trials.found.p
        node.near, anchors = np.clip(node.near, *node.box), node.anchors
        if not anchors and (x := trials.attempt(node.near, clock).x) is not None:
            anchors = [x]
        for _ in range(3 if node.depth else 8):
            advice = policy.advise(expansion, node.box, node.near, anchors, node.radius, trials.helper, clock)
            if advice is None:
                node.near, node.anchors = (node.box[0] + node.box[1]) / 2, []
                break
            gap = node.bound - trials.found.value
            node.bound, influence = min(node.bound, advice.bound), advice.influence
            if trials.settles(node.bound):
                break
            x, node.near = trials.attempt(advice.scenario, clock).x, advice.scenario
            others = [y for y in advice.anchors if x is None or not expansion.alike(x, y, node.radius)]
            fresh = len(others) == len(advice.anchors) and x is not None
            anchors = node.anchors = ([] if x is None else [x]) + others[: _MOST_ANCHORS - 1]
            shrunk, node.radius = advice.radius < node.radius / 3, advice.radius
            closing = expansion.bent.any() and shrunk and node.bound - trials.found.value < gap / 4
            if trials.settles(node.bound) or not (fresh or closing or (advice.cramped and advice.bound == math.inf)):
                break
        # At a jump the bound points to the side on which a better plan still holds, so try the other side.
        unsettled = not (self._easy or trials.settles(node.bound))
        if unsettled and trials.attempt(node.near, clock).value < trials.found.value:
            trials.attempt(np.where(node.near > np.mean(node.box, axis=0), *node.box), clock)
        return influence

    def _split(self, node: _Node, influence: np.ndarray, shared: np.ndarray) -> list[_Node]:
        (low, high), root = node.box, self._root.box
        width = np.divide(high - low, root[1] - root[0], out=np.zeros(len(low)), where=low < high)
        # Width alone counts too, and decides where no influence accounts for the gap.
        gap = node.bound - self._trials.found.value
        scale = max(influence.max(), gap if math.isfinite(gap) else 0.0, 1e-300)
        score = (influence / scale + 0.03 * width) * (width > _NARROWEST)
        score *= np.where((low < node.near) & (node.near < high), 3.0, 1.0)
        ends = self._at_ends & (low < high)
        if self._easy and shared.any():
            ends &= shared
            score = score * shared if not policy.affordable(self._expansion, node.box) else score
        k = int(np.argmax(np.where(ends, score, -1.0) if ends.any() else score))
        if not ends.any() and score[k] == 0:
            return []
        middle = node.near[k] if abs(node.near[k] - (low[k] + high[k]) / 2) < (high[k] - low[k]) / 4 else None
        middle = (low[k] + high[k]) / 2 if middle is None else middle
        children = []
        for part in ((low[k],) * 2, (high[k],) * 2) if ends.any() else ((low[k], middle), (middle, high[k])):
            box = low.copy(), high.copy()
            box[0][k], box[1][k] = part
            children.append(replace(node, box=box, depth=node.depth + 1))
        return children
