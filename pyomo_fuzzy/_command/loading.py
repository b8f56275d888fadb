"""Finding and building the model of a file, by the conventions of `pyomo solve`."""

import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.common.fileutils import import_file
from pyomo.common.log import LoggingIntercept

from .._common.errors import FuzzyError, listing, warn
from .._common.names import member_name
from .._modeling.changes import Jobs, build_fuzzy, local_name, table_names
from .._modeling.request import Request
from .spreads import read_option, spread_jobs


def load_model(path: str, data: Sequence[str], spreads: Sequence[str] = (), sheets: Sequence[str] = ()) -> Any:
    """The built model, made fuzzy by the texts of `--spread` and then by the sheets of `--fuzzy`.

    What the file prints goes to stderr, and what it raises becomes one message.
    """
    spreads, sheets = spreads or (), sheets or ()
    for name in (path, *data, *sheets):
        if not Path(name).is_file():
            raise FuzzyError(f"There is no file '{name}'. Check the path.")
    if Path(path).suffix != ".py":
        raise FuzzyError(f"'{path}' is not a Python file. Give the model's .py file first, and then its data.")
    for name in data:
        if Path(name).suffix.lower() in (".csv", ".xlsx"):
            raise FuzzyError(f"'{name}' is not a Pyomo data file. If it holds estimates, write --fuzzy {name}.")
    if not spreads and not sheets:
        return _build(path, data)
    options, tables = [read_option(text) for text in spreads], [_read_sheet(name) for name in sheets]
    names = [local_name(option.name) for option in options] + [name for table in tables for name in table_names(table)]

    def jobs(model: Any) -> Jobs:
        _check_overlap(model, tables)
        return [*spread_jobs(model, options), *((model, Request(None, table=table)) for table in tables)]

    return build_fuzzy(lambda: _build(path, data), names, jobs)


def _read_sheet(path: str) -> Any:
    from .._sheets.estimates import Estimates

    table = Estimates(path)
    if not table.parameters:
        raise FuzzyError(f"'{path}' does not say which Param each row is for. Add a column named 'parameter'.")
    return table


def _check_overlap(model: Any, tables: list[Any]) -> None:
    first: dict[tuple[int, Any], Any] = {}
    for table in tables if len(tables) > 1 else ():
        for param, numbers in table.for_model(model):
            for index in numbers:
                other = first.setdefault((id(param), index), table)
                if other is not table:
                    raise FuzzyError(
                        f"{table.where(param, index)}: '{member_name(param.name, index)}' is also in "
                        f"{other.where(param, index)}. Give it once."
                    )


def _build(path: str, data: Sequence[str]) -> Any:
    options = Bunch(model=Bunch(filename=path), data=Bunch(files=list(data)))
    with _as_bad_input(path, f"Cannot build the model in '{path}'"):
        module = import_file(path, clear_cache=True)
        if hasattr(module, "pyomo_preprocess"):
            module.pyomo_preprocess(options=options)
        model = _find_model(module, path, options)
    given = f" with {listing(data)}" if data else ""
    if not data and isinstance(model, pyo.AbstractModel) and not hasattr(module, "pyomo_create_dataportal"):
        given = ", which is abstract and was given no data file"
    with _as_bad_input(path, f"Cannot build the model in '{path}'{given}"):
        instance = _instantiate(module, model, data, options)
        if hasattr(module, "pyomo_modify_instance"):
            module.pyomo_modify_instance(options=options, model=model, instance=instance)
    return instance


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
    found = f"several models: {listing([name for name, _ in models.values()])}" if models else "no model"
    raise FuzzyError(f"'{path}' defines {found}. Define one at the top level, or a function pyomo_create_model.")


def _instantiate(module: Any, model: Any, data: Sequence[str], options: Any) -> Any:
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


@contextmanager
def _as_bad_input(path: str, what: str) -> Iterator[None]:
    """Pyomo logs each error before it raises it, so its log is held back."""
    folder = str(Path(path).resolve().parent)
    sys.path.insert(0, folder)  # the file's functions may import its neighbours too
    try:
        with redirect_stdout(sys.stderr), LoggingIntercept(module="pyomo") as log:
            yield
    except FuzzyError:
        raise
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if Path(f.filename) == Path(path).resolve()]
        line = f", line {frames[-1].lineno}" if frames else ""
        raise FuzzyError(f"{what}{line}: {type(error).__name__}: {' '.join(str(error).split())}") from error
    finally:
        if folder in sys.path:
            sys.path.remove(folder)
    sys.stderr.write(log.getvalue())
