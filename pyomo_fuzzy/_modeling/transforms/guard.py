"""Running one transformation under its guard."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

from pyomo.core import Constraint, Param
from pyomo.core.base.block import BlockData

from ..._common.errors import FuzzyError
from .. import internals, outside
from ..peak import Peak
from ..traces import fuzzy_entry, written_peaks
from ..watch.asking import listening
from ..watch.params import held
from .marks import add_mark
from .snapshot import Snapshot, components, members
from .table import Care, classify

_RUN: ContextVar["_Run | None"] = ContextVar("run", default=None)


class _Run:
    """One call of a transformation: on `model` in place, or with None for one that makes a new model."""

    def __init__(self, transformation: Any, model: Any) -> None:
        self.transformation, self.model, self.outer = transformation, model, _RUN.get()
        self.kind, self.care = classify(transformation)
        self.called: str = self.kind if self.outer is None else self.outer.called  # what the user asked for
        self.name = self.kind if self.kind == self.called else f"{self.called} (through {self.kind})"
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

    def answers_for(self, result: Any) -> dict[int, Any]:
        """A call inside this one answers for itself if it worked on the same model, and not if on a scratch copy."""
        root, asked = _root(result), dict(self.asked)
        for model, entries in self.inner:
            if model is not root:
                asked |= entries
        if self.outer is not None:
            self.outer.inner += [(root, asked), *self.inner]
        return asked


def in_place(transformation: Any, method: Callable[..., Any], model: Any, /, *args: Any, **options: Any) -> Any:
    run = _Run(transformation, model)
    if _needs_no_guard(run, model):
        return method(model, *args, **options)
    care, lasts_with = run.care, internals.revert_attribute(run.kind) if options.get("tmp") else ""
    with care.shield(model) as relied_on:
        # From a Block, a transformation can reach variables outside it, so there any run counts as a change.
        compared = model.parent_block() is None and care.harm in ("if changed", "if lost")
        before = Snapshot(model) if compared else None
        active = _active_rows(model) if care.built_on else []
        try:
            with run.running():
                return method(model, *args, **options)
        finally:
            asked = run.answers_for(model)
            harmed, rows = _built_on(care, asked, before, active)
            if harmed or rows or relied_on or care.harm == "see reader":
                add_mark(model, run.name, harmed, relied_on, rows, lasts_with)
            if care.harm == "see reader":
                _mark_written_peaks(run.name, model, asked, active)


def _built_on(care: Care, asked: dict[int, Any], before: Snapshot | None, active: list[Any]) -> tuple[list, list]:
    """The entries, and those of the rows that were active, on whose numbers the result rests."""
    if not (asked or active) or (before is not None and care.harm == "if changed" and not before.changed()):
        return [], []
    with listening({}):  # what the test evaluates is not to be charged to a call around this one
        rows = list(filter(care.built_on, active))
    if not asked or care.harm in ("never", "see reader"):
        return [], rows
    spared = set(map(id, active)) - set(map(id, rows))
    if before is None or (care.harm == "if changed" and not spared):
        return list(asked.values()), rows
    used = before.lost() if care.harm == "if lost" else before.held_outside(spared)
    return [data for key, data in asked.items() if key in used], rows


def _mark_written_peaks(name: str, model: Any, asked: dict[int, Any], old_rows: list[Any]) -> None:
    """The reader goes by the disjunctions and their bounds, which may be gone by then. A peak in a new row stays."""
    peaks = [(number, data) for data in asked.values() if type(number := held(data)) is Peak]
    entries, old = {(peak.origin, peak.index): data for peak, data in peaks}, set(map(id, old_rows))
    for row in _active_rows(model) if entries and old else ():
        for peak in () if id(row) in old else written_peaks(row.expr):
            if (peak.origin, peak.index) in entries:
                add_mark(row.parent_block(), name, [entries[peak.origin, peak.index]])


def _active_rows(model: Any) -> list[Any]:
    return [row for row in members(model, Constraint) if row.active]


def on_a_copy(transformation: Any, method: Callable[..., Any], model: Any, /, *args: Any, **options: Any) -> Any:
    """Most transformations clone the model and change the clone in place. That step gets its own guard."""
    run = _Run(transformation, None)
    if _needs_no_guard(run, model):
        return method(model, *args, **options)
    with run.running(), internals.in_place_step_wrapped(transformation, partial(in_place, transformation)):
        result = method(model, *args, **options)
    if isinstance(result, BlockData):
        entries, _ = _built_on(run.care, run.answers_for(result), None, [])
        # A crisp entry of another model cannot come to matter to this one.
        harmed = [data for data in entries if fuzzy_entry(data) or _root(data) is _root(result)]
        if harmed or run.care.harm == "see reader":
            add_mark(result, run.name, harmed)
    return result


def _needs_no_guard(run: _Run, model: Any) -> bool:
    if not isinstance(model, BlockData) or run.repeats() or (run.care.harm == "never" and run.outer is None):
        return True
    if run.care.built_on or model.parent_block() is not None or outside.ALIVE:
        return False
    return not any(param.mutable for param in components(model, Param))


def _root(component: Any) -> Any:
    while component.parent_block() is not None:
        component = component.parent_block()
    return component
