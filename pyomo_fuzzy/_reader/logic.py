"""Logical expressions and comparisons, as sums that are 1 where they are true and 0 where they are false.

Every operator says that some sums are at least 0, or denies that: ``lor(a, b)`` is ``a + b - 1 >= 0``, and
``xor(a, b)`` denies ``a - b >= 0`` together with ``b - a >= 0``. At the top of a LogicalConstraint those sums are rows.
Further down, each needs a truth of its own: a step if it holds only entries, and a gate if it holds variables.

A LogicalConstraint in a Disjunct holds when that is chosen. `count_if` may also stand in an ordinary constraint or in
the objective. The `fuzzy.*` transformations keep the LogicalConstraints. Those of the methods of `decide` are refused
where they must rewrite a row that holds logic; `decide` itself takes it.
"""

from collections.abc import Generator
from itertools import combinations, pairwise
from typing import Any

from pyomo.common.numeric_types import value
from pyomo.core.base.boolean_var import BooleanVarData
from pyomo.core.expr import logical_expr as le
from pyomo.core.expr import relational_expr as re

from .._common.errors import FuzzyError
from .._modeling.watch.params import nodes_of
from .algebra import Algebra, Sum, crisp_value, number
from .booleans import Booleans
from .cases import Cases

Walk = Generator[Any, Sum, Sum]  # yields a subexpression, is sent its terms, and returns its own
Claims = list[tuple[Sum, bool]]  # (sum, strict): each sum is at least 0, or above 0
LOGICAL = (le.BooleanExpression, le.CountIfExpression, re.RelationalExpression)
_CONNECTIVES = (le.AndExpression, le.OrExpression, le.ImplicationExpression, le.EquivalenceExpression, le.XorExpression)
_DENIALS = (le.XorExpression, re.NotEqualExpression)


class Logic:
    def __init__(self, algebra: Algebra, cases: Cases, booleans: Booleans) -> None:
        self._algebra, self._cases, self._booleans = algebra, cases, booleans
        self._known: dict[int, tuple[Any, Sum]] = {}  # by id, since a part may be shared many times

    def require(self, root: Any, rows: list[Sum]) -> Walk:
        """Add the sums that are all at least 0 just where the expression is true."""
        pending, seen = [root], set()
        while pending:
            if id(node := pending.pop()) in seen:
                continue
            seen.add(id(node))
            if isinstance(node, le.AndExpression):
                pending += reversed(node.args)
                continue
            if isinstance(node, LOGICAL) and not isinstance(node, (*_DENIALS, le.NotExpression)):
                claims = self._claims(node, (yield from self._operands(node)))
                rows += [self._holds(terms, True) + number(-1.0) if strict else terms for terms, strict in claims]
            else:
                rows.append((yield from self.operand(node)) + number(-1.0))
        return []

    def condition(self, node: Any) -> Walk:
        """The truth of an Expr_if's condition, which holds no free variable. A number is true unless it is 0."""
        terms = yield from self.operand(node)
        if isinstance(node, BooleanVarData | le.BooleanExpression | re.RelationalExpression):
            return terms
        return self._not(self._all(self._equal(terms, [])))

    def operand(self, node: Any) -> Walk:
        return self._booleans.truth(node) if isinstance(node, BooleanVarData) else (yield node)

    def truth(self, node: Any) -> Walk:
        """Of one of the LOGICAL expressions. That of `count_if` is its count."""
        if id(node) not in self._known:
            tested, args = len(self._cases.tested), (yield from self._operands(node))
            if isinstance(node, le.CountIfExpression):
                found = _total(args)
            elif isinstance(node, le.NotExpression):
                found = self._not(args[0])
            elif all(crisp_value(terms) is not None for terms in args) and not free_variables(node):
                found = number(float(value(node)))  # at a tie, Pyomo's own rounding decides
            else:
                # A sum of truths is whole, so a half more changes nothing, but keeps it away from the jump.
                half = number(0.5 if isinstance(node, _CONNECTIVES) else 0.0)
                found = self._all([(terms + half, strict) for terms, strict in self._claims(node, args)])
                found = self._not(found) if isinstance(node, _DENIALS) else found
                if isinstance(node, re.RelationalExpression) and not any(map(self._algebra.degree, args)):
                    self._cases.noted(node, found)
            if len(self._cases.tested) > tested:  # each row that shares it must list these entries
                return found
            self._known[id(node)] = node, found
        return list(self._known[id(node)][1])

    def _operands(self, node: Any) -> Generator[Any, Sum, list[Sum]]:
        args = []
        for arg in node.args:
            args.append((yield from self.operand(arg)))
        return args

    def _claims(self, node: Any, args: list[Sum]) -> Claims:
        """What the operator says of its operands, or for the _DENIALS what it denies."""
        if isinstance(node, le.AndExpression | le.OrExpression):
            return [(_total(args) + number(-len(args) if isinstance(node, le.AndExpression) else -1.0), False)]
        if isinstance(node, le.ImplicationExpression):
            return [(self._minus(args[1], args[0]), False)]
        if isinstance(node, (le.EquivalenceExpression, re.EqualityExpression, *_DENIALS)):
            return self._equal(*args)
        if isinstance(node, le.ExactlyExpression | le.AtLeastExpression | le.AtMostExpression):
            enough, few = self._equal(_total(args[1:]), args[0])
            if isinstance(node, le.ExactlyExpression):
                return [enough, few]
            return [enough if isinstance(node, le.AtLeastExpression) else few]
        if isinstance(node, re.InequalityExpression | re.RangedExpression):
            strict = node.strict if isinstance(node, re.RangedExpression) else [node.strict]
            return [(self._minus(b, a), each) for (a, b), each in zip(pairwise(args), strict, strict=True)]
        if isinstance(node, le.AllDifferentExpression):
            same = (self._all(self._equal(a, b)) for a, b in combinations(args, 2))
            return [(self._minus([], _total(list(same))), False)]
        raise FuzzyError(f"it uses the operator '{node.getname()}'. Restate it with land, lor and lnot.")

    def _equal(self, a: Sum, b: Sum) -> Claims:
        return [(self._minus(a, b), False), (self._minus(b, a), False)]

    def _all(self, claims: Claims) -> Sum:
        truths = [self._holds(*claim) for claim in claims]
        return truths[0] if len(truths) == 1 else self._holds(_total(truths) + number(0.5 - len(truths)))

    def _holds(self, terms: Sum, strict: bool = False) -> Sum:
        if strict:
            return self._not(self._holds(self._minus([], terms)))
        if (crisp := crisp_value(terms)) is not None:
            return number(float(crisp >= 0))
        return self._booleans.gate(terms) if self._algebra.degree(terms) else self._cases.nonnegative(terms)

    def _not(self, truth: Sum) -> Sum:
        return self._minus(number(1.0), truth)

    def _minus(self, a: Sum, b: Sum) -> Sum:
        return a + self._algebra.scaled(b, -1, -1.0)


def free_variables(expression: Any) -> list[Any]:
    return [node for node in nodes_of(expression) if node.is_variable_type() and not node.fixed]


def _total(sums: list[Sum]) -> Sum:
    return [term for terms in sums for term in terms]
