"""Applying requests to a built model: all of them, or none."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import Any

from pyomo.core import Param, Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.param import ParamData

from .._common.errors import FuzzyError, listing
from .entries import Change, fuzzify_param
from .fixed import fuzzify_fixed
from .inline import fuzzify_inline
from .notes import add_notes
from .peak import Peak
from .request import Request
from .sheet_jobs import matched, sheet_jobs
from .watch import verdict
from .watch.params import held, nodes_of
from .watch.record import silence
from .watch.session import gather, watching

Jobs = Iterable[tuple[Any, Request]]


def apply(jobs: Jobs) -> None:
    with ExitStack() as undo:
        change = Change(undo)
        # Params go first, so that a row shows whether its numbers are fuzzy already.
        for target, request in sorted(_by_component(jobs), key=lambda job: job[0].ctype is not Param):
            if target.ctype is Param:
                fuzzify_param(target, request, change)
            elif target.ctype is Var:
                fuzzify_fixed(target, request, change)
            else:
                fuzzify_inline(target, request, change)
        undo.pop_all()
    for block, note in change.notes:
        add_notes(block, [note])
    for param, formulas in change.cut_loose:
        _note_lost_formulas(param, formulas)
    for param in change.widened:
        uses, param.settled = param.settled, []
        for use in uses:
            verdict.judge_now(use)


def _by_component(jobs: Jobs) -> Iterator[tuple[Any, Request]]:
    for target, request in jobs:
        is_model = isinstance(target, BlockData)
        yield from sheet_jobs(matched(target, request.table), request.table) if is_model else [(target, request)]


def build_fuzzy(build: Callable[[], Any], names: Iterable[str], jobs: Callable[[Any], Jobs]) -> Any:
    """Build a model with the Params of these local names left as symbols, then apply the jobs for it.

    Some code can take nothing but a plain number. If a build fails after it was handed formulas, it runs once more
    with numbers, and each place that takes one gets a note.
    """
    names = list(names)
    for follow in (True, False):
        with watching(names, follow) as record:
            try:
                model = build()
            except Exception:
                if follow and record.followed:
                    continue
                raise
            gather(model, record)
        break
    with silence():
        before = verdict.watched_entries(model)
        apply(jobs(model))
        add_notes(model, verdict.unreached(record, before))
    return model


def table_names(table: Any) -> list[str]:
    """The local names of the Params in a table."""
    if not table.parameters:
        raise FuzzyError("The table does not say which Param each row is for. Add a column named 'parameter'.")
    return [local_name(name) for name in table.parameters]


def local_name(name: str) -> str:
    """'cost' from 'plant[a.b].cost[1,2]'."""
    depth, kept = 0, []
    for letter in name:
        depth += letter == "["
        if not depth:
            kept.append(letter)
        depth -= letter == "]"
    return "".join(kept).rpartition(".")[2].strip().strip("'\"")


def _note_lost_formulas(param: Any, formulas: list[Any]) -> None:
    entries = (
        node for each in formulas for node in nodes_of(each, through_formulas=True) if isinstance(node, ParamData)
    )
    sources = {data.parent_component().name: None for data in entries if type(held(data)) is Peak}
    if sources:
        note = (
            f"Param '{param.name}' is computed from {listing(list(sources))}, whose fuzziness does not reach it, "
            "because it has fuzzy numbers of its own. Make only one of them fuzzy to keep them tied."
        )
        add_notes(param.parent_block(), [note])
