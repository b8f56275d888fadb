"""Reading a Pyomo expression into terms, with the entries left symbolic.

Pyomo's own readers evaluate Params in places (exponents, conditions) or recurse, so they cannot serve.
"""

from typing import Any

from pyomo.common.numeric_types import native_numeric_types, value
from pyomo.core.expr import numeric_expr as ne

from .._common.errors import FuzzyError
from .algebra import Algebra, Sum, crisp_value, merged, number
from .booleans import Booleans
from .bulk import Bulk, split_products
from .cases import Cases
from .later import Later
from .leaves import Leaves
from .logic import LOGICAL, Logic, Walk, free_variables

_LINEAR = ne.LinearExpression


class Walker:
    def __init__(self, leaves: Leaves) -> None:
        self.algebra = Algebra()
        self._leaves, self._bulk = leaves, Bulk(leaves, self.algebra)
        self.booleans, self._cases = Booleans(leaves), Cases(self.algebra, leaves)
        self.later = Later(leaves)
        self.cases_read = self._cases.read
        self._logic = Logic(self.algebra, self._cases, self.booleans)
        # Sums and named expressions by id. One met twice keeps its terms, or sharing would cost 2**depth.
        self._seen: dict[int, Any] = {}
        self._kept: dict[int, Sum] = {}

    def read(self, expression: Any) -> Sum:
        """The terms of an expression."""
        if (term := self._leaves.term(expression)) is not None:
            return [(*term[:3], float(term[3]))]
        return self._run(self._walk(expression)) + self._tested()

    def read_row(self, expression: Any) -> Sum:
        """The same, with markers for the sums that are put off until `later`. So they can only be added and scaled."""
        if type(expression) is _LINEAR and self.later.has_begun and expression.nargs():  # the usual row
            return [self.later.put_off(expression.args, True, 1.0)]
        return self._run(self._walk(expression, may_put_off=True)) + self._tested()

    def read_sum(self, args: list[Any]) -> Sum:
        """The terms of some arguments of a sum."""
        out: Sum = []
        products, rest = split_products(args)
        for arg in self._bulk.products(products, -1, 1.0, out) + rest:
            out += self.read(arg)
        return out

    def read_logic(self, expression: Any) -> list[Sum]:
        """The sums that are all at least 0 just where a logical expression is true."""
        rows: list[Sum] = []
        self._run(self._logic.require(expression, rows))
        tested = self._tested()
        return [terms + tested for terms in rows]

    def _tested(self) -> Sum:
        """Terms of no weight for the entries of settled conditions, since an entry's uses decide its level."""
        entries, self._cases.tested = self._cases.tested, []
        return [(-1, -1, entry, 0.0) for entry in entries]

    def _run(self, walk: Walk) -> Sum:
        """A stack of generators stands in for recursion."""
        stack, terms = [walk], None
        while stack:
            try:
                stack.append(self._walk(stack[-1].send(terms)))  # type: ignore[arg-type]
                terms = None
            except StopIteration as stop:
                stack.pop()
                terms = stop.value
        return terms or []

    def _walk(self, root: Any, may_put_off: bool = False) -> Walk:
        """Pass multipliers down through the linear operations; yield the arguments of the others."""
        algebra, leaves = self.algebra, self._leaves
        out: Sum = []
        pending = [(root, -1, 1.0)]
        while pending:
            node, factor, weight = pending.pop()
            can_wait = may_put_off and factor == -1
            if type(node) is _LINEAR and can_wait and self.later.takes(node.nargs()):
                out.append(self.later.put_off(node.args, True, weight))
            elif type(node) is _LINEAR:
                pending += [(arg, factor, weight) for arg in self._bulk.linear(node.args, factor, weight, out)]
            elif (term := leaves.term(node)) is not None:
                out.append((term[0], -1, algebra.times(term[2], factor), term[3] * weight))
            elif not node.is_expression_type():
                pending.append((leaves.content(node), factor, weight))
            elif isinstance(node, ne.ProductExpression):
                left, right = node.args
                if _is_variable(left):
                    left, right = right, left
                first = [term] if (term := leaves.term(left)) else (yield left)
                if not _is_variable(left):
                    inner, size = algebra.as_factor(first)
                    pending.append((right, algebra.times(factor, inner), weight * size))
                    continue
                second = [term] if (term := leaves.term(right)) else (yield right)
                out += algebra.scaled(algebra.product(first, second), factor, weight)
            elif isinstance(node, ne.SumExpression) or node.is_named_expression_type():
                if node is root or id(node) not in self._seen:
                    self._seen[id(node)] = node
                    products, rest = split_products(_parts(node))
                    if can_wait and self.later.takes(len(products)):
                        out.append(self.later.put_off(products, False, weight))
                    else:
                        rest += self._bulk.products(products, factor, weight, out)
                    pending += [(arg, factor, weight) for arg in reversed(rest)]
                    continue
                if id(node) not in self._kept:
                    self._kept[id(node)] = merged((yield node))
                out += algebra.scaled(self._kept[id(node)], factor, weight)
            elif isinstance(node, ne.NegationExpression):
                pending.append((node.arg(0), factor, -weight))
            else:
                out += algebra.scaled((yield from self._other(node)), factor, weight)
        return out

    def _other(self, node: Any) -> Walk:
        algebra = self.algebra
        if isinstance(node, ne.Expr_ifExpression):
            return (yield from self._choice(*node.args))
        if isinstance(node, LOGICAL):
            return (yield from self._logic.truth(node))
        args = []
        for arg in node.args:
            args.append([term] if (term := self._leaves.term(arg)) else (yield arg))
        if isinstance(node, ne.DivisionExpression):
            return algebra.product(args[0], algebra.power(args[1], number(-1.0)))
        if isinstance(node, ne.PowExpression):
            return algebra.power(*args)
        if isinstance(node, ne.MaxExpression | ne.MinExpression):
            result = args[0]
            for terms in args[1:]:
                result = algebra.extreme(result, terms, 1.0 if isinstance(node, ne.MaxExpression) else -1.0)
            return result
        if all(crisp_value(terms) is not None for terms in args):
            return number(float(value(node)))
        if isinstance(node, ne.UnaryFunctionExpression) and node.getname() in ("ceil", "floor"):
            if algebra.degree(args[0]):
                raise FuzzyError(f"it applies '{node.getname()}' to a variable. Use an integer variable in its place.")
            return self._cases.noted(node, self._cases.rounded(args[0], up=node.getname() == "ceil"))
        if isinstance(node, ne.UnaryFunctionExpression) and (found := algebra.function(node.getname(), *args)):
            return found
        raise FuzzyError(
            f"it applies '{node.getname()}' to a variable or a fuzzy entry. Rewrite it with sums, products, "
            "powers, exp, log, abs, sin or cos."
        )

    def _choice(self, condition: Any, first: Any, second: Any) -> Walk:
        """An Expr_if. A branch that no scenario takes is not read, so it need have no value."""
        for var in free_variables(condition):
            raise FuzzyError(f"its Expr_if tests the variable '{var.name}'. State the cases with a binary variable.")
        truth = yield from self._logic.condition(condition)
        if (settled := crisp_value(truth)) is not None:
            return (yield first if settled else second)
        return self._cases.choice(truth, (yield first), (yield second))


def _is_variable(node: Any) -> bool:
    return type(node) not in native_numeric_types and node.is_potentially_variable()


def _parts(node: Any) -> Any:
    if node.is_named_expression_type() and node.expr is None:
        raise FuzzyError(f"it uses '{node.name}', which has no expression. Give it one.")
    return node.args
