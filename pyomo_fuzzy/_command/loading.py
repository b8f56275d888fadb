"""The model of a file, made fuzzy by the texts of `--spread` and then by the sheets of `--fuzzy`.

The file may run twice to find out what a name is. If the model was built before a variable's last change, as when
results are added to a table, up to three more runs try the variable's earlier states.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from .._common.errors import FuzzyError, listing
from .._common.names import member_name
from .._modeling import internals, outside
from .._modeling.changes import Jobs, apply, build_fuzzy, local_name, table_names
from .._modeling.containers import numbers_in
from .._modeling.like import numbers_by_index, with_entries
from .._modeling.notes import add_notes, notes_of
from .._modeling.sheet_jobs import matched, sheet_jobs
from .building import Source
from .patterns import DATA, components_of, fits, targets_named
from .spreads import read_option, spread_jobs


class _OtherData(Exception):
    """The names stand for other top-level variables than the build has assumed."""

    def __init__(self, variables: dict[str, str]) -> None:
        self.variables = variables


def load_model(
    path: str, data: Sequence[str], spreads: Sequence[str] = (), sheets: Sequence[str] = (), name: str | None = None
) -> Any:
    source = Source(path, data, name)
    return _Loader(source, spreads or (), sheets or ()).load() if spreads or sheets else source.build({})


class _Loader:
    """A name stands for a component of the model if there is one, and else for a top-level variable of the file.

    Only a build shows which, and the variable must be replaced during the build. So the file may run twice.
    """

    def __init__(self, source: Source, spreads: Sequence[str], sheets: Sequence[str]) -> None:
        self._source, self._script = source, source.script
        self._options, self._tables = [read_option(text) for text in spreads], [_read_sheet(name) for name in sheets]
        self._in_sheets = [name for table in self._tables for name in table.parameters]
        self._params: dict[str, Any] = {}  # of the variables that were replaced in this build

    def load(self) -> Any:
        return self._source.reaching(self._resolved, self._unused)

    def _unused(self, model: Any) -> set[str]:
        used = set(map(id, outside.used_by(model))) if self._params else set()
        return {name for name, param in self._params.items() if id(param) not in used and internals.stored(param)}

    def _resolved(self) -> Any:
        script, named = self._script, self._variables([])
        guess = {each: name for each, name in named.items() if script and not script.could_declare(name)}
        try:
            return self._build(guess)
        except _OtherData as other:
            return self._build(other.variables, sure=True)
        except FuzzyError:
            if guess:  # a module that the file imports may declare components of these names
                with suppress(_OtherData, FuzzyError):
                    return self._build({})
            raise

    def _variables(self, components: list[Any]) -> dict[str, str]:
        """The variables that are named, each with the name that its entries get."""
        names = [each.name for each in self._options if not targets_named(components, each.name)]
        known = {each.name.lower() for each in components}
        names += [name for name in self._in_sheets if name.lower() not in known]
        variables = self._script.variables if self._script else []
        found: dict[str, str] = {}
        for name in names:
            for prefix in ("", DATA):
                fitting = [each for each in variables if fits(name, prefix + each)]
                if not fitting and name in self._in_sheets:
                    fitting = [each for each in variables if name.lower() == (prefix + each).lower()]
                found |= {each: max(prefix + each, found.get(each, ""), key=len) for each in fitting}
        return found

    def _build(self, variables: dict[str, str], sure: bool = False) -> Any:
        names = [local_name(option.name) for option in self._options]
        names += [name for table in self._tables for name in table_names(table)]
        changes = {variable: partial(self._fuzzy_data, variable, name) for variable, name in variables.items()}

        def build() -> Any:
            self._params = {}
            try:
                return self._source.build(changes)
            except FuzzyError as error:
                if not self._params or error.__cause__ is None or isinstance(error.__cause__, FuzzyError):
                    raise
                hint = _NEEDS_NUMBERS.format(names=listing(list(self._params)), name=next(iter(self._params)))
                raise FuzzyError(f"{str(error).rstrip('.')}. {hint}") from error.__cause__

        def jobs(model: Any) -> Jobs:
            components = components_of(model)
            if not sure and (right := self._variables(components)) != variables:
                raise _OtherData(right)
            self._add_notes(model, components)
            return self._jobs(model, components)

        return build_fuzzy(build, names, jobs)

    def _fuzzy_data(self, variable: str, name: str, data: Any) -> Any:
        if not numbers_in(data):
            return data

        def make_fuzzy(param: Any) -> None:
            options = [option for option in self._options if targets_named([param], option.name)]
            jobs = spread_jobs([param], options, [])
            apply([*jobs, *(job for table in self._tables for job in sheet_jobs({name: param}, table, others=True))])

        new, self._params[variable] = with_entries(data, name, numbers_by_index(data, name), make_fuzzy)
        return new

    def _jobs(self, model: Any, components: list[Any]) -> Jobs:
        ours = list(self._params.values())
        options = [each for each in self._options if not targets_named(ours, each.name)]
        own_data = [param for param in outside.used_by(model) if all(param is not each for each in ours)]
        variables = self._script.variables if self._script else []
        jobs = spread_jobs([*components, *own_data], options, variables)
        named = [matched(model, table, ours) for table in self._tables]
        _check_overlap(list(zip(self._tables, named, strict=True)))
        by_sheets = (job for table, names in zip(self._tables, named, strict=True) for job in sheet_jobs(names, table))
        return [
            *jobs,
            *((target, request) for target, request in by_sheets if all(target is not each for each in ours)),
        ]

    def _add_notes(self, model: Any, components: list[Any]) -> None:
        unused = self._unused(model)
        for variable, param in self._params.items():
            add_notes(model, notes_of(param))
            if place := self._script and self._script.early_use(variable):
                add_notes(model, [_EARLY.format(place=place, name=variable)])
            if variable in unused:
                add_notes(model, [_UNUSED.format(name=variable)])
        rows = [each for each in components if each.ctype.__name__ != "Param"]
        for option in self._options if self._script else ():
            for component, _, _ in targets_named(rows, option.name):
                if self._source.has_data(component.name) and component.name not in self._params:
                    add_notes(model, [_BOTH.format(name=component.name, kind=component.ctype.__name__)])


_EARLY = (
    "The code at {place} computes with '{name}' before that is complete, so the fuzziness does not reach what it "
    "computes. Finish '{name}' first, and keep what is computed from it under another name."
)
_UNUSED = (
    "The model does not use the entries of the file's '{name}', so their "
    "fuzziness has no effect. Name the data that the model is built from."
)
_NEEDS_NUMBERS = (
    "If the file runs on its own, that line needs plain numbers, and got the fuzzy entries of {names}. Name only the "
    "estimates, as in --spread '{name}[COLUMN]=5%', or name a Param or a row."
)
_BOTH = "'{name}' is taken as the model's {kind}. For the file's data of that name, write --spread data.{name}=..."


def _read_sheet(path: str) -> Any:
    from .._sheets.estimates import Estimates

    if not Path(path).is_file():
        raise FuzzyError(f"There is no file '{path}'. Check the path.")
    table = Estimates(path)
    if not table.parameters:
        raise FuzzyError(f"'{path}' does not say which Param each row is for. Add a column named 'parameter'.")
    return table


def _check_overlap(tables: list[tuple[Any, dict[str, Any]]]) -> None:
    first: dict[tuple[str, Any], tuple[Any, Any]] = {}
    for table, named in tables if len(tables) > 1 else ():
        names = {id(param): name for name, param in named.items()}
        for param, numbers in table.for_params(named):
            for index in numbers:
                other, its_param = first.setdefault((names[id(param)], index), (table, param))
                if other is not table:
                    raise FuzzyError(
                        f"{table.where(param, index)}: '{member_name(names[id(param)], index)}' is also in "
                        f"{other.where(its_param, index)}. Give it once."
                    )
