"""Checking a file in CPLEX's LP format, and copying it."""

import re
from math import inf

from .._common.errors import FuzzyError, listing
from .copy import Copy, quote, written
from .tokens import tokens

_REFUSED = {
    "objectives": "the objective {}, as one of several,",
    "general": "the general constraint {}",
    "semi": "the semi-continuous variable {}",
    "sos": "the SOS constraint {}",
    "lazy": "the lazy constraint {}",
    "cuts": "the cut {}",
    "piecewise": "the piecewise function {}",
}


class LpCopy(Copy):
    suffix = ".lp"

    def __init__(self, source: str, text: str) -> None:
        super().__init__(source)
        if not re.search(r"(?im)^[ \t]*end\b", text):
            raise self.cut_off("End")
        self._tokens = tokens(text, self.variables)
        self._next = next(self._tokens)
        self._rows: list[str] = []
        self._lower: dict[str, float] = {}
        self._upper: dict[str, float] = {}
        self._integers: dict[str, None] = {}
        self._binaries: set[str] = set()
        self._unused: list[str] = []
        if self._next.text != "objectives":
            if self._next[:2] not in (("section", "max"), ("section", "min")):
                raise self._unexpected("Minimize or Maximize, as in CPLEX's LP format,")
            self.maximise = self._take("section") == "max"
        objective = self._objective()
        while (section := self._need("section", "+, - or a new section")) != "end":
            self._read_section(section)
        if self._next.kind:
            raise self.error("more follows End. Keep one model in the file, and rename any variable called 'end'.")
        self._finish(objective)

    def _take(self, kind: str, text: str | None = None) -> str:
        """The next token if it is of this kind, and else nothing."""
        token = self._next
        if token.kind != kind or (text is not None and token.text.lower() != text):
            return ""
        self.line, self._next = token.line, next(self._tokens)
        return token.text

    def _need(self, kind: str, what: str, text: str | None = None) -> str:
        if found := self._take(kind, text):
            return found
        raise self._unexpected(what)

    def _unexpected(self, what: str) -> FuzzyError:
        kind, text, self.line = self._next
        if not kind:
            return self.cut_off("End")
        found = "a new section" if kind == "section" else quote(text)
        return self.error(f"{found} stands where {what} should be. Mend the line.")

    def _read_section(self, section: str) -> None:
        if section == "unsure":
            raise self.error("the line's first word is both a keyword and a variable. Rename the variable.")
        if section in ("max", "min"):
            raise self.unsupported("a second objective")
        while self._next.kind not in ("section", ""):
            if section == "rows":
                self._row()
            elif section == "limits":
                self._limit()
            elif section in _REFUSED:
                self.line = self._next.line
                raise self.unsupported(_REFUSED[section].format(quote(self._next.text)))
            else:
                self._integer(section == "binaries")

    def _sign(self) -> float:
        sign = 1.0
        while self._next.kind == "sign":
            sign *= -1 if self._take("sign") == "-" else 1
        return sign

    def _signed(self) -> float:
        return self._sign() * self.number(self._need("number", "a number"))

    def _variable(self) -> str:
        name = self._need("name", "a variable")
        self.variables.setdefault(name, len(self.variables))
        return name

    def _sum(self, row: str, products: dict[tuple[str, str], float] | None = None) -> tuple[dict[str, float], float]:
        """The coefficients and the constant. Quadratic terms go into `products`, if the row may have any."""
        terms: dict[str, float] = {}
        constant, more = 0.0, self._next.kind not in ("section", "relation")
        while more:
            value = self._sign()
            if self._take("mark", "["):
                if products is None:
                    raise self.unsupported(f"the quadratic constraint {quote(row)}")
                self._products(value, products)
            else:
                number = self._take("number")
                value *= self.number(number) if number else 1
                if not number or self._take("mark", "*") or self._next.kind == "name":
                    name = self._variable()
                    terms[name] = terms.get(name, 0.0) + value
                else:
                    constant += value
            more = self._next.kind == "sign"
        return terms, constant

    def _products(self, sign: float, products: dict[tuple[str, str], float]) -> None:
        while not self._take("mark", "]"):
            value = sign * self._sign() * self.number(self._take("number") or "1")
            first = second = self._variable()
            if self._take("mark", "^"):
                self._need("number", "the power 2", "2")
            else:
                self._need("mark", "* or ^", "*")
                second = self._variable()
            pair = min(first, second), max(first, second)
            products[pair] = products.get(pair, 0.0) + value
            if self._next.kind != "sign" and self._next.text != "]":
                raise self._unexpected("+, - or ]")
        self._need("mark", "the '/ 2' that follows the objective's ]", "/")
        self._need("number", "2", "2")

    def _linear(self, row: str, terms: dict[str, float], may_be_tiny: bool = False) -> str:
        return " ".join(
            f"{self.coefficient(value, f'{row}: {name}', may_be_tiny):+} x{self.variables[name]}"
            for name, value in terms.items()
        )

    def _objective(self) -> str:
        row = self._take("label") or "objective"
        products: dict[tuple[str, str], float] = {}
        terms, constant = self._sum(row, products)
        text = f"{self._linear(row, terms, True)} {self.coefficient(constant, row, True):+}"
        squares = []
        for (first, second), value in products.items():
            self.coefficient(value if first == second else value / 2, f"{first}*{second}")
            other = "^ 2" if first == second else f"* x{self.variables[second]}"
            squares.append(f"{value:+} x{self.variables[first]} {other}")
        return f"{text} + [ {' '.join(squares)} ] / 2" if squares else text

    def _relation(self) -> str:
        text = self._need("relation", "+, -, <=, >= or =")
        return "<=" if "<" in text else ">=" if ">" in text else "="

    def _row(self) -> None:
        name = self._take("label") or f"row {len(self.rows) + 1}"  # no label holds a space
        row = self.add_row(name)
        terms, constant = self._sum(name)
        relation = self._relation()
        ranged = not terms and relation != "=" and self._next.kind in ("sign", "number", "name")
        if ranged:  # as in 1 <= x + y <= 4, unless the row has no variable
            first, (terms, constant) = constant, self._sum(name)
            if not terms:
                limit, constant, ranged = constant, first, False
            elif self._relation() != relation:
                raise self.error(f"the row {quote(name)} mixes <= and >=. Write it as in 1 <= x + y <= 4.")
            else:
                lower, limit = (first, self._signed())[:: 1 if relation == "<=" else -1]
                self.lower_limits[row], relation = self.limit(lower, name, True, False), "<="
        else:
            limit = self._signed()
        if self._next.kind == "arrow":
            raise self.unsupported(f"the indicator constraint {quote(name)}")
        if constant or (self._next.line == self.line and self._next.kind != "label"):
            raise self.error(f"the row {quote(name)} needs its variables on the left, and one number on the right.")
        limit = self.limit(limit, name, relation != "<=", relation != ">=")
        self._rows.append(f" r{row}: {self._linear(name, terms) or '0 x0'} {relation} {written(limit)}")

    def _limit(self) -> None:
        if self._next.kind == "name":
            name = self._variable()
            if self._take("name", "free"):
                self._lower[name], self._upper[name] = -inf, inf
                return
        else:
            value, relation, name = self._signed(), self._relation(), self._variable()
            self._set_limit(name, value, relation != ">=", relation != "<=")
            if self._next.kind != "relation":
                return
        relation = self._relation()
        self._set_limit(name, self._signed(), relation != "<=", relation != ">=")

    def _set_limit(self, name: str, value: float, lower: bool, upper: bool) -> None:
        value = self.limit(value, name, lower, upper)
        if lower:
            self._lower[name] = value
        if upper:
            self._upper[name] = value

    def _integer(self, binary: bool) -> None:
        if self._next.text not in self.variables:
            self._unused.append(self._next.text)
        name = self._variable()
        self._integers[name] = None
        if binary:
            self._binaries.add(name)

    def _finish(self, objective: str) -> None:
        if self._unused:
            self.notes.append(f"some integer variables are used nowhere: {listing(self._unused)}. Check the names.")
        self.lines = ["minimize", f" objective: {objective}", "subject to", *self._rows, "bounds"]
        for name, k in self.variables.items():
            low, high = self._lower.get(name, 0.0), self._upper.get(name, inf)
            if name in self._binaries:  # HiGHS lets a wider limit stand
                low, high = max(low, 0.0), min(high, 1.0)
            self.lines.append(f" {written(low)} <= x{k} <= {written(high)}")
        self.lines += ["general", *(f" x{self.variables[name]}" for name in self._integers), "end"]
