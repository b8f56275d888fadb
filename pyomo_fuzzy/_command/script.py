"""Running a Python file or a notebook, with some of its top-level data replaced as soon as they are complete."""

import ast
import copy
import importlib.util
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from . import toplevel
from .notebooks import read_cells

_HOOK = "__pyomo_fuzzy_data__"


class Script:
    def __init__(self, path: str) -> None:
        self.path, self.is_notebook = Path(os.path.abspath(path)), Path(path).suffix.lower() == ".ipynb"
        file = str(self.path)
        self._parts = read_cells(path) if self.is_notebook else [(file, ast.parse(self.path.read_bytes(), file))]
        self._statements = [statement for _, part in self._parts for statement in part.body]
        self.variables = sorted({name for statement in self._statements for name in toplevel.written(statement)})
        self._as_main = False
        self.horizons: dict[str, int] = {}  # by variable, how many statements count. Later changes hold results

    def enter_main(self) -> bool:
        """Let later runs take the block under `if __name__ == "__main__":` too, if that sets a variable."""
        blocks = (
            each for each in self._statements if isinstance(each, ast.If) and "__main__" in ast.unparse(each.test)
        )
        is_new = not (self._as_main or self.is_notebook) and any(map(toplevel.written, blocks))
        self._as_main |= is_new
        return is_new

    def step_back(self, variables: Iterable[str]) -> bool:
        """Take each variable as it was before its last run of changes. False if none had an earlier state."""
        earlier = {name: toplevel.before_last_changes(self._counted(name), name) for name in variables}
        self.horizons |= {name: count for name, count in earlier.items() if count}
        return any(earlier.values())

    def _counted(self, variable: str) -> list[ast.stmt]:
        return self._statements[: self.horizons.get(variable)]

    def could_declare(self, name: str) -> bool:
        """Whether a component of this name may be declared in the file itself."""
        nodes = (node for statement in self._statements for node in ast.walk(statement))
        return any(name in (getattr(node, field, None) for field in ("attr", "name", "value")) for node in nodes)

    def early_use(self, variable: str) -> str | None:
        """The place of a statement that computes with a variable before that is complete."""
        if (statement := toplevel.early_use(self._counted(variable), variable)) is None:
            return None
        file = next(file for file, part in self._parts if any(node is statement for node in ast.walk(part)))
        return f"{Path(file).name}, line {statement.lineno}"

    def run(self, changes: Mapping[str, Callable[[Any], Any]]) -> ModuleType:
        """Each variable in `changes` is replaced by what its function makes of it."""
        plain: dict[str, Any] = {}
        new: dict[str, Any] = {}
        module = self._new_module()
        scope = vars(module)

        def replace(variable: str) -> None:
            if variable in scope and not (variable in new and new[variable] is scope[variable]):
                plain[variable] = scope[variable]
                new[variable] = scope[variable] = changes[variable](plain[variable])

        scope[_HOOK] = replace
        for file, part in self._with_hooks(list(changes)):
            shows = self.is_notebook and plain and all(toplevel.only_shows(each, set(plain)) for each in part.body)
            exec(compile(part, file, "exec", dont_inherit=True), scope | plain if shows else scope)
        return module

    def _with_hooks(self, variables: list[str]) -> list[tuple[str, ast.Module]]:
        """A notebook runs statement by statement, so that one which only shows the data can have the plain ones."""
        parts = copy.deepcopy(self._parts) if variables else self._parts
        places = [(part.body, statement) for _, part in parts for statement in part.body]
        for variable in variables:
            if (k := toplevel.last_change(self._counted(variable), variable)) is not None:
                toplevel.call_after(*places[k], variable, _HOOK)
        return (
            [(file, ast.Module([each], [])) for file, part in parts for each in part.body]
            if self.is_notebook
            else parts
        )

    def _new_module(self) -> ModuleType:
        if self.is_notebook:
            module = ModuleType("__main__")
            vars(module).update(display=lambda *_, **__: None, get_ipython=lambda: _NoShell())
            return module
        name = ".".join(self.path.relative_to(self._root()).with_suffix("").parts)
        spec: Any = importlib.util.spec_from_file_location(name, self.path)
        sys.modules[name] = importlib.util.module_from_spec(spec)
        if self._as_main:
            sys.modules[name].__name__ = "__main__"
        return sys.modules[name]

    def _root(self) -> Path:
        """The folder from which the file would be imported."""
        return next(folder for folder in self.path.parents if not (folder / "__init__.py").exists())

    @contextmanager
    def surroundings(self) -> Iterator[None]:
        """The file may import its neighbours. A notebook runs in its own folder, and its plots open no window."""
        folders, before = [str(self._root()), str(self.path.resolve().parent)], os.getcwd()
        sys.path[:0], arguments = folders, sys.argv
        try:
            if self._as_main:
                sys.argv = [str(self.path)]
            if self.is_notebook:
                os.chdir(self.path.parent)
                import matplotlib

                matplotlib.use("agg")
            yield
        finally:
            os.chdir(before)
            sys.argv = arguments
            for folder in filter(sys.path.__contains__, folders):
                sys.path.remove(folder)


class _NoShell:
    """What `get_ipython()` gives. Its magics do nothing."""

    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *_, **__: None
