"""Running one transformation under its guard."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

from pyomo.core import Param
from pyomo.core.base.block import BlockData

from ..._common.errors import FuzzyError
from .. import internals
from ..traces import fuzzy_entry
from ..watch.asking import listening
from .marks import add_mark
from .snapshot import Snapshot, components
from .table import classify

_RUN: ContextVar["_Run | None"] = ContextVar("run", default=None)


class _Run:
    """One call of a transformation: on `model` in place, or with None for one that makes a new model."""

    def __init__(self, transformation: Any, model: Any) -> None:
        self.transformation, self.model, self.outer = transformation, model, _RUN.get()
        name, self.care = classify(transformation)
        self.called: str = name if self.outer is None else self.outer.called  # what the user asked for
        self.name = name if name == self.called else f"{self.called} (through {name})"
        self.asked: dict[int, Any] = {}
        self.inner: list[tuple[Any, dict[int, Any]]] = []  # the model and the entries of each call inside this one

    def repeats(self) -> bool:
        """Whether this is the call that is running, as when a method calls that of its base class."""
        outer = self.outer
        return outer is not None and outer.transformation is self.transformation and outer.model is self.model

    @contextmanager
    def running(self) -> Iterator[None]:
        token = _RUN.set(self)
        try:
            with listening(self.asked):
                yield
        except AssertionError as error:  # Pyomo asserts here and there that a number is of the exact class float
            entry = fuzzy_entry(*self.asked.values())
            if entry is None or not type(self.transformation).__module__.startswith("pyomo."):
                raise
            raise FuzzyError(
                f"The transformation {self.name} needs a plain number for {entry}. Pass the model untransformed, or "
                "apply the transformation to the crisp model that fuzzy.lower or fuzzy.upper gives."
            ) from error
        finally:
            _RUN.reset(token)

    def finish(self, result: Any, before: Snapshot | None, relied_on: list[Any]) -> None:
        """A call inside this one answers for itself if it worked on the same model, and not if on a scratch copy."""
        root, asked = _root(result), dict(self.asked)
        for model, entries in self.inner:
            if model is not root:
                asked |= entries
        if self.outer is not None:
            self.outer.inner += [(root, asked), *self.inner]
        harmed = self._harmed(asked, before)
        if self.model is None:  # a crisp entry of another model cannot come to matter to this one
            harmed = [data for data in harmed if fuzzy_entry(data) or _root(data) is root]
        if harmed or relied_on or self.care.harm == "see reader":
            add_mark(result, self.name, harmed, relied_on)

    def _harmed(self, asked: dict[int, Any], before: Snapshot | None) -> list[Any]:
        if not asked or self.care.harm in ("never", "see reader"):
            return []
        if before is not None and self.care.harm == "if lost":
            lost = before.lost()
            return [data for key, data in asked.items() if key in lost]
        return list(asked.values()) if before is None or before.changed() else []


def in_place(transformation: Any, method: Callable[..., Any], model: Any, /, *args: Any, **options: Any) -> Any:
    run = _Run(transformation, model)
    if _needs_no_guard(run, model):
        return method(model, *args, **options)
    with run.care.shield(model) as relied_on:
        # From a Block, a transformation can reach variables outside it, so there any run counts as a change.
        compared = model.parent_block() is None and run.care.harm in ("if changed", "if lost")
        before = Snapshot(model) if compared else None
        try:
            with run.running():
                return method(model, *args, **options)
        finally:
            run.finish(model, before, relied_on)


def on_a_copy(transformation: Any, method: Callable[..., Any], model: Any, /, *args: Any, **options: Any) -> Any:
    """Most transformations clone the model and change the clone in place. That step gets its own guard."""
    run = _Run(transformation, None)
    if _needs_no_guard(run, model):
        return method(model, *args, **options)
    with run.running(), internals.in_place_step_wrapped(transformation, partial(in_place, transformation)):
        result = method(model, *args, **options)
    if isinstance(result, BlockData):
        run.finish(result, None, [])
    return result


def _needs_no_guard(run: _Run, model: Any) -> bool:
    if not isinstance(model, BlockData) or run.repeats() or (run.care.harm == "never" and run.outer is None):
        return True
    return model.parent_block() is None and not any(param.mutable for param in components(model, Param))


def _root(component: Any) -> Any:
    while component.parent_block() is not None:
        component = component.parent_block()
    return component
