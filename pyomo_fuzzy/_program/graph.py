"""Nonlinear expressions in variables and entries, as numbered nodes with symbolic derivatives."""

import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

ONE = 0  # the node of the number 1
_ADDING = threading.Lock()  # searches in two threads share a graph. A lock of its own would not pickle


class Node(NamedTuple):
    """`op` is "one", "var" or "entry" (numbered by `data`), "sum" (weighted by `data`), "mul", "pow", or
    the name of a function of one argument. Of entries alone there are also "max", the "floor" and the "step" of
    `jumps.py`, and "if", which is its second argument where the first is 1 and its third where that is 0."""

    op: str
    args: tuple[int, ...] = ()
    data: Any = None


class Graph:
    """Equal expressions share a node, and a node's number is above those of its arguments."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.depth: list[int] = []
        self.has_var: list[bool] = []
        self.has_entry: list[bool] = []
        self._numbers: dict[Node, int] = {}
        self._gradients: dict[int, dict[int, int]] = {}
        self.add("one")

    def add(self, op: str, args: tuple[int, ...] = (), data: Any = None) -> int:
        node = Node(op, args, data)
        number = self._numbers.get(node)
        if number is not None:
            return number
        with _ADDING:
            if node not in self._numbers:
                self.depth.append(1 + max(map(self.depth.__getitem__, args)) if args else 0)
                self.has_var.append(op == "var" or any(map(self.has_var.__getitem__, args)))
                self.has_entry.append(op == "entry" or any(map(self.has_entry.__getitem__, args)))
                self.nodes.append(node)
                self._numbers[node] = len(self.nodes) - 1  # last, so that no thread sees a node that is half made
            return self._numbers[node]

    def constant(self, value: float) -> int:
        return self.sum([(value, ONE)])

    def affine(self, column: int, unit: float, origin: float) -> int:
        """The node of ``origin + unit * x[column]``."""
        return self.sum([(unit, self.add("var", (), column)), (origin, ONE)])

    def value_of(self, number: int) -> float | None:
        """The value of a constant node, or None."""
        node = self.nodes[number]
        if number == ONE or (node.op == "sum" and node.args in ((), (ONE,))):
            return 1.0 if number == ONE else float(sum(node.data))
        return None

    def parts(self, number: int) -> Iterable[tuple[float, int]]:
        """The node as a weighted sum."""
        node = self.nodes[number]
        return zip(node.data, node.args, strict=True) if node.op == "sum" else [(1.0, number)]

    def sum(self, parts: Iterable[tuple[float, int]]) -> int:
        weights: dict[int, float] = defaultdict(float)
        for weight, number in parts:
            for inner_weight, inner in self.parts(number):
                weights[inner] += weight * inner_weight
        args = tuple(sorted(number for number, weight in weights.items() if weight))
        if len(args) == 1 and weights[args[0]] == 1:
            return args[0]
        return self.add("sum", args, tuple(weights[number] for number in args))

    def mul(self, a: int, b: int) -> int:
        for first, second in ((a, b), (b, a)):
            if (factor := self.value_of(first)) is not None:
                return second if factor == 1 else self.sum([(factor, second)])
        return self.power(a, 2.0) if a == b else self.add("mul", (min(a, b), max(a, b)))

    def power(self, base: int, exponent: float) -> int:
        if exponent in (0, 1):
            return base if exponent else ONE
        return self.add("pow", (base, self.constant(exponent)))

    def below(self, roots: Iterable[int]) -> list[int]:
        """The roots and all that they rest on, arguments first."""
        found, stack = set(), list(roots)
        while stack:
            number = stack.pop()
            if number not in found:
                found.add(number)
                stack.extend(self.nodes[number].args)
        return sorted(found)

    def gradient(self, root: int, kind: str) -> list[tuple[int, int]]:
        """(leaf index, derivative node) for each leaf of the kind "var" or "entry" under the root."""
        if root not in self._gradients:
            self._gradients[root] = self._differentiate(root)
        leaves = ((self.nodes[leaf], slope) for leaf, slope in self._gradients[root].items())
        return [(leaf.data, slope) for leaf, slope in leaves if leaf.op == kind]

    def substitute(self, roots: Iterable[int], leaves: Mapping[int, int]) -> dict[int, int]:
        """Each node under the roots, rebuilt with other nodes in place of some, as a rule leaves."""
        new: dict[int, int] = {}
        for number in self.below(roots):
            op, args, data = self.nodes[number]
            args = tuple(new[arg] for arg in args)
            if number in leaves:
                new[number] = leaves[number]
            elif op == "sum":
                new[number] = self.sum(zip(data, args, strict=True))
            else:
                new[number] = self.add(op, args) if args else number
        return new

    def rebuild(
        self, roots: Iterable[int], x: Any, p: Any, function: Callable[..., Any], total: Callable = sum
    ) -> dict[int, Any]:
        """Each node under the roots as an expression of another library, given its leaves and functions."""
        built: dict[int, Any] = {}
        for number in self.below(roots):
            op, args, data = self.nodes[number]
            values = [built[arg] for arg in args]
            if not args:
                built[number] = x[data] if op == "var" else float(p[data] if op == "entry" else op == "one")
            elif op == "sum":
                built[number] = total([weight * value for weight, value in zip(data, values, strict=True)])
            elif op == "mul":
                built[number] = values[0] * values[1]
            elif op == "pow" and self.has_var[args[1]] and not self.has_var[args[0]] and values[0] == 0:
                built[number] = function("power of zero", values[1], args[1])
            elif op == "pow" and self.has_var[args[1]]:
                built[number] = function("exp", values[1] * function("log", values[0]))
            else:
                built[number] = values[0] ** values[1] if op == "pow" else function(op, *values)
        return built

    def _differentiate(self, root: int) -> dict[int, int]:
        shares: dict[int, list[tuple[float, int]]] = defaultdict(list)
        shares[root].append((1.0, ONE))
        slopes = {}
        for number in reversed(self.below([root])):
            if number not in shares or not (self.has_var[number] or self.has_entry[number]):
                continue
            outer = self.sum(shares.pop(number))
            if not self.nodes[number].args:
                slopes[number] = outer
            for arg, weight, inner in self._partials(number):
                shares[arg].append((weight, self.mul(outer, inner)))
        return slopes

    def _partials(self, number: int) -> list[tuple[int, float, int]]:
        """(argument, weight, node): the slope with respect to each argument is weight * node."""
        op, args, data = self.nodes[number]
        if op == "sum" or not args:
            return [(arg, weight, ONE) for arg, weight in zip(args, data if args else (), strict=True)]
        a, b = args[0], args[-1]
        if op == "mul":
            return [(a, 1.0, b), (b, 1.0, a)]
        if op == "pow":
            if (exponent := self.value_of(b)) is not None:
                return [(a, exponent, self.power(a, exponent - 1))]
            lower = self.add("pow", (a, self.sum([(1.0, b), (-1.0, ONE)])))
            # A base of entries may be 0. The power is then flat in its exponent, and 0 * log(0) must be 0.
            base = a if self.has_var[a] else self.add("max", (a, self.constant(sys.float_info.min)))
            return [(a, 1.0, self.mul(b, lower)), (b, 1.0, self.mul(number, self.add("log", (base,))))]
        if op == "max":
            sign = self.add("sign", (self.sum([(1.0, a), (-1.0, b)]),))
            return [(arg, 1.0, self.sum([(0.5, ONE), (half, sign)])) for arg, half in ((a, 0.5), (b, -0.5))]
        if op == "if":
            difference, other = self.sum([(1.0, args[1]), (-1.0, b)]), self.sum([(1.0, ONE), (-1.0, a)])
            return [(a, 1.0, difference), (args[1], 1.0, a), (b, 1.0, other)]
        if op in ("floor", "step", "change"):
            return [(a, 1.0, self.add("change", (number,)))]
        if op == "exp":
            return [(a, 1.0, number)]
        if op in ("log", "atan"):
            under = a if op == "log" else self.sum([(1.0, ONE), (1.0, self.power(a, 2.0))])
            return [(a, 1.0, self.power(under, -1.0))]
        if op == "sign":
            # Twice Dirac's delta: 0 away from the jump, and unbounded on an interval that holds it.
            return [(a, 1.0, self.add("jump", (a,)))]
        weight, name = {"abs": (1.0, "sign"), "sin": (1.0, "cos"), "cos": (-1.0, "sin")}[op]
        return [(a, weight, self.add(name, (a,)))]
