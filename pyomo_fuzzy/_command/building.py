"""Finding and building the model of a file, by the conventions of `pyomo solve`."""

import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.common.fileutils import import_file
from pyomo.common.log import LoggingIntercept

from .._common.errors import FuzzyError, listing, warn
from .._common.kernel import refuse_kernel
from .._files.model import read_model
from .._modeling.containers import numbers_in
from .._modeling.request import nearest
from .script import Script

Changes = Mapping[str, Callable[[Any], Any]]
_MODEL_FILES = (".mps", ".lp", ".qps", ".gz")
_MOST_STEPS_BACK = 3  # each is a run of the file


class _NotAtTopLevel(FuzzyError):
    """The file lacks the model, or an argument of the function that builds it."""


class Source:
    """A model's file, its data files, and the name that `--model` gives. `script` is None for an MPS or LP file."""

    def __init__(self, path: str, data: Sequence[str], name: str | None) -> None:
        self._path, self._data, self._name = path, list(data), name
        for file in (path, *data):
            if not Path(file).is_file():
                raise FuzzyError(f"There is no file '{file}'. Check the path.")
        suffix = Path(path).suffix.lower()
        if suffix not in (".py", ".ipynb", *_MODEL_FILES):
            raise FuzzyError(
                f"'{path}' is not a model's file. Give a .py, .ipynb, .mps or .lp file first, and then its data."
            )
        for file in data:
            if Path(file).suffix.lower() in (".csv", ".xlsx"):
                raise FuzzyError(f"'{file}' is not a Pyomo data file. If it holds estimates, write --fuzzy {file}.")
        if suffix in _MODEL_FILES and (data or name):
            raise FuzzyError(f"'{path}' holds one whole model. Leave out {listing(data) if data else '--model'}.")
        self._scope: dict[str, Any] = {}
        with self._as_bad_input():
            self.script = None if suffix in _MODEL_FILES else Script(path)

    def has_data(self, variable: str) -> bool:
        """Whether the last build left numbers in a top-level variable."""
        return bool(numbers_in(self._scope.get(variable)))

    def reaching(self, build: Callable[[], Any], unused: Callable[[Any], set[str]]) -> Any:
        """What `build` gives. A variable that it leaves `unused` is tried as it was before its last changes.

        A file may add the results to its data, or use the name again for another model.
        """
        best = build()
        missed = unused(best)
        for _ in range(_MOST_STEPS_BACK):
            if not (self.script and self.script.step_back(missed)):
                break
            with suppress(FuzzyError):
                other = build()
                if (left := unused(other)) < missed:
                    best, missed = other, left
        return best

    def build(self, changes: Changes) -> Any:
        """What the file prints goes to stderr, and what it raises becomes one message."""
        if self.script is None:
            return read_model(self._path)
        try:
            return self._from_script(self.script, changes)
        except _NotAtTopLevel:
            if not self.script.enter_main():
                raise
        return self._from_script(self.script, changes)

    def _from_script(self, script: Script, changes: Changes) -> Any:
        data = [os.path.abspath(file) for file in self._data] if script.is_notebook else self._data
        options = Bunch(model=Bunch(filename=self._path), data=Bunch(files=list(data)))
        with self._as_bad_input(), script.surroundings():
            module = script.run(changes)
            self._scope = vars(module)
            if hasattr(module, "pyomo_preprocess"):
                module.pyomo_preprocess(options=options)
            model = (
                _named_model(module, self._path, self._name) if self._name else _find_model(module, self._path, options)
            )
        given = f" with {listing(self._data)}" if data else ""
        if not data and isinstance(model, pyo.AbstractModel) and not hasattr(module, "pyomo_create_dataportal"):
            given = ", which is abstract and was given no data file"
        with self._as_bad_input(given), script.surroundings():
            instance = _instantiate(module, model, data, options)
            if hasattr(module, "pyomo_modify_instance"):
                module.pyomo_modify_instance(options=options, model=model, instance=instance)
        return instance

    @contextmanager
    def _as_bad_input(self, given: str = "") -> Iterator[None]:
        """Pyomo logs each error before it raises it, so its log is held back."""
        own = os.path.realpath(self._path)
        try:
            with redirect_stdout(sys.stderr), LoggingIntercept(module="pyomo") as log:
                yield
        except FuzzyError:
            raise
        except (Exception, SystemExit) as error:
            places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
            places += [(error.filename or "", error.lineno)] if isinstance(error, SyntaxError) else []
            places = [(file, line) for file, line in places if os.path.realpath(file.partition(", cell ")[0]) == own]
            where = f"{''.join(places[-1][0].partition(', cell ')[1:])}, line {places[-1][1]}" if places else ""
            said = f"{type(error).__name__}: {' '.join(str(error).split())}"
            raise FuzzyError(f"Cannot build the model in '{self._path}'{given}{where}: {said}") from error
        sys.stderr.write(log.getvalue())


def _find_model(module: Any, path: str, options: Any) -> Any:
    if hasattr(module, "pyomo_create_model"):
        return module.pyomo_create_model(options=options, model_options=Bunch())
    models = {id(value): (name, value) for name, value in vars(module).items() if isinstance(value, pyo.Model)}
    if len(models) == 1:
        return next(iter(models.values()))[1]
    if isinstance(getattr(module, "model", None), pyo.Model) and module.model.is_constructed():
        return module.model
    # A file may build its own instance. Data files on the command line are for the abstract model.
    fitting = [model for _, model in models.values() if model.is_constructed() != bool(options.data.files)]
    if len(fitting) == 1:
        return fitting[0]
    if models:
        several = listing([name for name, _ in models.values()])
        raise FuzzyError(f"'{path}' defines several models: {several}. Pick one with --model NAME.")
    for value in vars(module).values():
        refuse_kernel(value)
    functions = f" Its functions are {listing(names)}." if (names := _functions(module)) else ""
    raise _NotAtTopLevel(
        f"'{path}' defines no model. Define one at the top level, or name a function that returns one with --model."
        + functions
    )


def _functions(module: Any) -> list[str]:
    return [
        name for name, each in vars(module).items() if inspect.isfunction(each) and each.__globals__ is vars(module)
    ]


def _named_model(module: Any, path: str, name: str) -> Any:
    scope = vars(module)
    refuse_kernel(scope.get(name))
    if name not in scope or not (isinstance(scope[name], pyo.Model) or callable(scope[name])):
        names = [each for each in scope if isinstance(scope[each], pyo.Model)] + _functions(module)
        raise _NotAtTopLevel(f"--model {name}: '{path}' has no model or function of that name. {nearest(name, names)}")
    found = scope[name] if isinstance(scope[name], pyo.Model) else _called(scope[name], scope, name)
    refuse_kernel(found)
    models = [each for each in (found if isinstance(found, tuple) else [found]) if isinstance(each, pyo.Model)]
    if len(models) != 1:
        raise FuzzyError(f"--model {name}: the function returned {type(found).__name__}. Let it return one model.")
    return models[0]


def _called(function: Any, scope: dict[str, Any], name: str) -> Any:
    """Each argument with no default is the top-level variable of its name."""
    given = inspect.signature(function).parameters.values()
    needed = [
        each
        for each in given
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    if missing := [each.name for each in needed if each.name not in scope]:
        raise _NotAtTopLevel(
            f"--model {name}: the function takes {listing(missing)}, and the file has no top-level variable of that "
            f"name. Add one, or a line such as `model = {name}(...)`."
        )
    by_name = {each.name: scope[each.name] for each in needed if each.kind is each.KEYWORD_ONLY}
    return function(*(scope[each.name] for each in needed if each.name not in by_name), **by_name)


def _instantiate(module: Any, model: Any, data: Sequence[str], options: Any) -> Any:
    refuse_kernel(model)
    if not isinstance(model, pyo.Model):
        raise FuzzyError(f"pyomo_create_model returned {type(model).__name__}. Let it return the model.")
    if model.is_constructed():
        if data:
            raise FuzzyError(f"The model is concrete, so it cannot take {listing(data)}. Leave the data out.")
        return model
    if hasattr(module, "pyomo_create_dataportal"):
        portal = module.pyomo_create_dataportal(options=options, model=model)
    else:
        portal = pyo.DataPortal(model=model)
    for name in data:
        if name.endswith(".py"):
            portal = import_file(name, clear_cache=True).modeldata
        else:
            portal.load(filename=name, model=model)
    instance = model.create_instance(portal)
    if not data and not hasattr(module, "pyomo_create_dataportal"):
        empty = [each.name for each in instance.component_objects(pyo.Set) if not len(each)]
        if empty and not instance.nvariables():
            raise FuzzyError(f"The model is abstract, and has no data for {listing(empty)}. Give a data file after it.")
        if empty:
            warn(f"The model is abstract, and has no data for {listing(empty)}. Is a data file missing?")
    return instance
