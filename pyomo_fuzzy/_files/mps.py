"""Checking an MPS file, free or fixed, and copying it."""

import io
import re
from math import ceil, floor, inf, isfinite

from .._common.errors import listing
from .copy import Copy, quote, written

_KEPT = ("NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA")
_REFUSED = {
    **dict.fromkeys(("SOS", "SETS"), "the SOS constraint"),
    **dict.fromkeys(("QCMATRIX", "QSECTION"), "the quadratic constraint"),
    **dict.fromkeys(("LAZYCONS", "DELAYEDROWS"), "the lazy constraint"),
    **dict.fromkeys(("USERCUTS", "MODELCUTS"), "the cut"),
    "INDICATORS": "the indicator constraint",
    "CSECTION": "the cone",
    "GENCONS": "the general constraint",
    "PWLOBJ": "the piecewise objective",
}
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
_SENSE = re.compile(r"(MAX|MIN)(?:IMI[SZ]E)?", re.IGNORECASE)
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})")
# The lower and the upper limit that each kind of line in BOUNDS sets.
_GIVEN = "the line's number"
_LIMITS: dict[str, tuple[float | str | None, float | str | None]] = {
    **dict.fromkeys(("LO", "LI"), (_GIVEN, None)),
    **dict.fromkeys(("UP", "UI"), (None, _GIVEN)),
    "FX": (_GIVEN, _GIVEN),
    "FR": (-inf, inf),
    "MI": (-inf, None),
    "PL": (None, inf),
    "BV": (0.0, 1.0),
}


class MpsCopy(Copy):
    suffix = ".mps"

    def __init__(self, source: str, text: str) -> None:
        super().__init__(source)
        self._section = self._objective = self._wanted = self._variable = ""
        self._fixed = self._among_integers = False
        self._kinds: dict[str, str] = {}
        self._parts: dict[str, list[str]] = {name: [] for name in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")}
        self._seen: dict[str, set[str]] = {"COLUMNS": set(), "RHS": set(), "RANGES": set()}
        self._columns: list[list[str]] = []
        self._sets: dict[str, str] = {}
        self._marked: list[str] = []
        self._integers: set[str] = set()
        self._limits: tuple[dict[str, float], dict[str, float]] = {}, {}
        self._products: dict[tuple[str, str], tuple[float, int]] = {}
        self._mirrored = False
        if not re.search(r"(?im)^[ \t]*ENDATA\s*?$", text):
            raise self.cut_off("ENDATA")
        for number, line in enumerate(io.StringIO(text), 1):
            self.line = number
            self._read(line)
        self._finish()

    def _read(self, line: str) -> None:
        words = line.split()
        if not words or line[0] == "*" or words[0] == "*":
            if not self._section and line.upper().startswith("*SENSE:MAX"):  # all that PuLP says of it
                self.maximise = True
        elif self._section == "ENDATA":
            raise self.error("more follows ENDATA. Keep one model in the file, with ENDATA as its last line.")
        elif not self._starts_section(line, words):
            self._fixed |= self._section == "ROWS" and len(words) > 2 and bool(_FIXED.fullmatch(line[:-1].ljust(61)))
            if self._fixed and (fields := _FIXED.fullmatch(line.rstrip().ljust(61))):
                words = [field.strip() for field in fields.groups() if not field.isspace()]
            self._read_data(words)

    def _starts_section(self, line: str, words: list[str]) -> bool:
        key = words[0].upper()
        if len(words) > 1 and (line[0].isspace() or key not in _WITH_ARGUMENT or self._is_entry(words)):
            return False
        if key not in _KEPT and key not in _REFUSED:
            if self._section in ("OBJSENSE", "OBJNAME", *_REFUSED):
                return False
            raise self.error(f"{quote(words[0])} is not a known section, nor a whole line. Mend it, or remove it.")
        self._section = key
        if key == "QSECTION" and words[1:] == [self._objective]:
            self._section = "QUADOBJ"
        elif len(words) > 1 and key != "NAME":
            self._read_data(words[1:])
        return True

    def _is_entry(self, words: list[str]) -> bool:
        return self._section == "COLUMNS" and len(words) > 2

    def _read_data(self, words: list[str]) -> None:
        section = self._section
        if section == "COLUMNS":
            self._column(words)
        elif section == "ROWS":
            self._row(words)
        elif section in ("RHS", "RANGES"):
            self._side(words)
        elif section == "BOUNDS":
            self._bound(words)
        elif section in ("QUADOBJ", "QMATRIX"):
            self._product(words)
        elif section == "OBJSENSE" and (sense := _SENSE.fullmatch(" ".join(words))):
            self.maximise = sense[1].upper() == "MAX"
        elif section == "OBJSENSE":
            raise self.error(f"{quote(' '.join(words))} is not a sense. Write MAX or MIN.")
        elif section == "OBJNAME" and not self._kinds:
            self._wanted = words[0]
        elif section in _REFUSED:
            raise self.unsupported(f"{_REFUSED[section]} {quote(' '.join(words))} in {section}")
        else:
            raise self.error(f"{quote(' '.join(words))} is out of place. Remove it, or start the line with *.")

    def _expect(self, holds: bool, words: list[str], form: str) -> None:
        if not holds:
            raise self.error(f"{quote(' '.join(words))} does not fit in {self._section}. Write {form}.")

    def _row(self, words: list[str]) -> None:
        kind = words[0].upper()
        if kind == "N" and len(words) == 6:
            raise self.unsupported(f"the objective {quote(words[1])}, as one of several,")
        self._expect(len(words) == 2 and kind in ("N", "L", "G", "E"), words, "N, L, G or E, and a name")
        name = words[1]
        if name in self._kinds:
            raise self.error(f"two rows are called {quote(name)}. Rename one.")
        self._kinds[name] = kind
        if kind == "N" and not self._objective and self._wanted in ("", name):
            self._objective = name
            return
        row = self.add_row(name)
        self._parts["ROWS"].append(f" {kind.replace('N', 'L')} r{row}")
        if kind == "N":  # HiGHS would drop it
            self._parts["RHS"].append(f" set r{row} 1e30")

    def _alias(self, row: str) -> str:
        """The copy's name for a row, which may have only one number for each variable and in each section."""
        if row not in self._kinds:
            raise self.error(f"the row {quote(row)} is not in ROWS. Mend the name, or add the row.")
        if row in self._seen[self._section]:
            of = f"for {quote(self._variable)}" if self._section == "COLUMNS" else f"in {self._section}"
            raise self.error(f"the row {quote(row)} has a second number {of}. Keep one.")
        self._seen[self._section].add(row)
        return "objective" if row == self._objective else f"r{self.rows[row]}"

    def _column(self, words: list[str]) -> None:
        if len(words) > 3 and words[3].startswith("$") and words[3] not in self._kinds:
            words = words[:3]  # a comment
        if "'MARKER'" in words[1:3]:
            if words[-1] not in ("'INTORG'", "'INTEND'"):
                raise self.unsupported(f"the marker {quote(' '.join(words))}")
            self._among_integers = words[-1] == "'INTORG'"
            return
        self._expect(len(words) in (3, 5), words, "a variable, then a row and a number, once or twice")
        name = words[0]
        if name != self._variable:
            if name in self.variables:
                raise self.error(f"the variable {quote(name)} comes again. Keep its lines together, or rename one.")
            self._variable, self.variables[name] = name, len(self.variables)
            self._seen["COLUMNS"] = set()
            self._columns.append([])
            if self._among_integers:
                self._marked.append(name)
        for row, text in zip(words[1::2], words[2::2], strict=True):
            value = self.coefficient(self.number(text), f"{row}: {name}", may_be_tiny=row == self._objective)
            self._columns[-1].append(f" x{self.variables[name]} {self._alias(row)} {value}")

    def _check_set(self, name: str) -> None:
        if (first := self._sets.setdefault(self._section, name)) != name:
            raise self.error(f"{self._section} has two sets, {quote(first)} and {quote(name)}. Keep one.")

    def _side(self, words: list[str]) -> None:
        self._expect(2 <= len(words) <= 5, words, "a set's name, then a row and a number, once or twice")
        if len(words) % 2:
            self._check_set(words.pop(0))
        for row, text in zip(words[::2], words[1::2], strict=True):
            alias, value, kind = self._alias(row), self.number(text), self._kinds[row]
            if row == self._objective and self._section == "RHS":
                value = self.coefficient(value, row, may_be_tiny=True)
            elif kind == "N":
                if value:
                    raise self.error(f"the row {quote(row)} is of kind N, so it has no limit. Make it L, G or E.")
                continue
            else:
                is_limit = self._section == "RHS"
                value = self.limit(value, row, is_limit and kind != "L", is_limit and kind != "G")
            self._parts[self._section].append(f" set {alias} {written(value)}")

    def _known(self, name: str) -> str:
        if name not in self.variables:
            raise self.error(f"the variable {quote(name)} is not in COLUMNS. Mend the name, or add the variable.")
        return name

    def _bound(self, words: list[str]) -> None:
        kind, *rest = words
        kind = kind.upper()
        if kind in ("SC", "SI"):
            name = next((word for word in rest[1::-1] if word in self.variables), " ".join(rest))
            raise self.unsupported(f"the semi-continuous variable {quote(name)}")
        form = "a kind such as UP, a set's name, a variable and a number"
        self._expect(kind in _LIMITS and 1 <= len(rest) <= 3, words, form)
        numbered = _GIVEN in _LIMITS[kind]
        if len(rest) == 3 or (len(rest) == 2 and not numbered and rest[1] in self.variables):
            self._check_set(rest.pop(0))
        self._expect(len(rest) == 2 or not numbered, words, form)
        name = self._known(rest[0])
        for side, given in enumerate(_LIMITS[kind]):
            if given is not None:
                value = self.limit(self.number(rest[1]), name, not side, bool(side)) if given == _GIVEN else given
                if self._limits[side].setdefault(name, float(value)) != value:
                    raise self.error(f"{quote(name)} has a second {('lower', 'upper')[side]} limit. Keep one.")
        if kind in ("BV", "LI", "UI"):
            self._integers.add(name)

    def _product(self, words: list[str]) -> None:
        self._expect(len(words) == 3, words, "two variables and a number")
        first, second = map(self._known, words[:2])
        self._mirrored = self._section == "QMATRIX"
        if (first, second) in self._products or (not self._mirrored and (second, first) in self._products):
            raise self.error(
                f"the product of {quote(first)} and {quote(second)} is given twice, which solvers read in different "
                "ways. Keep one line, or head the section QMATRIX if it holds both halves of the matrix."
            )
        self._products[first, second] = self.coefficient(self.number(words[2]), f"{first}*{second}"), self.line

    def _finish(self) -> None:
        if self._wanted and not self._objective:
            raise self.error(f"OBJNAME gives {quote(self._wanted)}, which is no row of kind N. Mend the name.")
        if free := [name for name in self.rows if self._kinds[name] == "N"]:
            self.notes.append(
                f"the objective is {quote(self._objective)}. The other rows of kind N have no limits: {listing(free)}."
            )
        self._write_variables()
        self.lines = ["NAME copy"]
        self._parts["ROWS"].insert(0, " N objective")
        for section, lines in {**self._parts, "QUADOBJ": self._triangle()}.items():
            self.lines += [section, *lines] if lines or section == "RHS" else []
        self.lines.append("ENDATA")

    def _write_variables(self) -> None:
        lower, upper = self._limits
        if bare := [name for name in self._marked if name not in lower and name not in upper]:
            upper.update(dict.fromkeys(bare, 1.0))
            self.notes.append(
                f"integer variables with no line in BOUNDS are read as binary: {listing(bare)}. "
                "Give each a line of kind BV, UP or PL."
            )
        self._integers.update(self._marked)
        for name, k in self.variables.items():
            low, high, entries = lower.get(name, 0.0), upper.get(name, inf), self._columns[k]
            if name in self._integers:
                low, high = ceil(low) if isfinite(low) else low, floor(high) if isfinite(high) else high
                entries = [" m 'MARKER' 'INTORG'", *entries, " m 'MARKER' 'INTEND'"]
            self._parts["COLUMNS"] += entries
            self._parts["BOUNDS"] += [
                f" MI set x{k}" if low == -inf else f" LO set x{k} {low}",
                f" PL set x{k}" if high == inf else f" UP set x{k} {high}",
            ]

    def _triangle(self) -> list[str]:
        entries = {}
        for (first, second), (value, line) in self._products.items():
            if self._mirrored and self._products.get((second, first), (0.0,))[0] != value:
                self.line = line
                raise self.error(f"QMATRIX is not symmetric at {quote(first)} and {quote(second)}. Give both halves.")
            entries[tuple(sorted((self.variables[first], self.variables[second])))] = value
        return [f" x{i} x{j} {value}" for (i, j), value in sorted(entries.items())]
