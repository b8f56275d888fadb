"""A result from its JSON form. Unknown keys are passed over, so that a later release may add some."""

import json
import math
import os
from collections import Counter
from collections.abc import Callable, Iterator
from operator import itemgetter
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from .._common.names import Names, Values
from .._numbers.levels import MOST_CUTS, cut_key
from .._numbers.linear import PiecewiseLinear
from .decision import Decision
from .end import EXACT, RANGE, STATUSES, Between, Cut, End
from .evaluation import Check, Evaluation
from .jsonfile import FORMAT

MOST_BYTES = 10**9
NO_SENSE = (
    "The saved result does not say whether it was minimised or maximised. It is taken as minimised: "
    'if that is wrong, add "sense": "maximize" to the file.'
)
_REMEDY = "Give a file that to_json() or --json wrote."
_SIDES = ("lower", "upper")
Plan = tuple[Values, Values]  # a scenario, and a plan for it
_KINDS = {str: "text", bool: "true or false", list: "a list", dict: "an object"}


class _Fault(Exception):
    """What is wrong, less the name of the file."""


def load(source: Any) -> tuple[list[Cut], dict[str, Any]]:
    """The cuts, and the other arguments of `Result`."""
    return _load(source, _result)


def load_ranges(source: Any) -> tuple[Any, ...]:
    """The arguments of `Ranges`."""
    return _load(source, lambda saved: _ranges(_field(saved, "ranges", dict, "")))


def _load(source: Any, read: Callable[[dict[str, Any]], Any]) -> Any:
    is_text = _is_text(source)
    try:
        return read(_of_known_format(_parse(source if is_text else _read(source))))
    except _Fault as fault:
        raise FuzzyError(f"Cannot load {'the JSON text' if is_text else repr(os.fspath(source))}: {fault}") from None


def _is_text(source: Any) -> bool:
    if not isinstance(source, str | bytes | os.PathLike):
        raise FuzzyError(f"from_json got {type(source).__name__}. Give a path, or the text that to_json() returned.")
    if not isinstance(source, str):
        return isinstance(source, bytes)
    start = source[:4096].lstrip("\ufeff \t\r\n")[:1]
    return len(source) > 4096 or ((start in ("", "{", "[") or "\n" in source) and not os.path.isfile(source))


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise _Fault(f"it is over the limit of {MOST_BYTES:,} bytes. Save fewer cuts in a file, or use pickle.")


def _read(path: Any) -> bytes:
    try:
        with open(path, "rb") as file:
            _check_size(os.fstat(file.fileno()).st_size)
            chunks, size = [], 0
            while chunk := file.read(1 << 24):  # a pipe has no size to ask for
                chunks.append(chunk)
                _check_size(size := size + len(chunk))
            return b"".join(chunks)
    except (OSError, ValueError) as error:
        raise _Fault(f"{getattr(error, 'strerror', error)}. {_REMEDY}") from None


def _parse(content: str | bytes) -> Any:
    _check_size(len(content))
    try:
        text = content if isinstance(content, str) else content.decode(json.detect_encoding(content))
        return json.loads(text.lstrip("\ufeff"), object_pairs_hook=_object)
    except UnicodeDecodeError as error:
        raise _Fault(f"byte {error.start:,} is not UTF-8 or UTF-16 text. {_REMEDY}") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise _Fault(f"it is not JSON, or is cut short ({where}: {error.msg}). {_REMEDY}") from None
    except (ValueError, RecursionError):
        raise _Fault(f"it is not a saved result. {_REMEDY}") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise _damaged(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r:.60}", "is repeated")
    return found


def _damaged(where: str, what: str) -> _Fault:
    return _Fault(f"{where} {what}. {_REMEDY}")


def _field(owner: dict[str, Any], key: str, kind: type, where: str, default: Any = None) -> Any:
    value = owner.get(key, default)
    if not isinstance(value, kind):
        raise _damaged(where + key, f"is not {_KINDS[kind]}" if key in owner else "is missing")
    return value


def _number(owner: dict[str, Any], key: str, where: str) -> float:
    value = owner.get(key)
    if type(value) is float or value in ("inf", "-inf", "nan") or (type(value) is int and abs(value) < 1e308):
        return float(value)  # type: ignore[arg-type]
    raise _damaged(f"{where}{repr(key)[1:-1]}", f"is {value!r:.40}, not a number" if key in owner else "is missing")


def _of_known_format(saved: Any) -> dict[str, Any]:
    version = saved.get("format") if isinstance(saved, dict) else None
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= FORMAT or version % 1:
        raise _Fault(f'it is not a saved result, which starts with {{"format": {FORMAT}. {_REMEDY}')
    if version > FORMAT:
        raise _Fault(
            f"it has format {version}, and this release reads format {FORMAT}. Run 'pip install --upgrade pyomo_fuzzy'."
        )
    return saved


def _result(saved: dict[str, Any]) -> tuple[list[Cut], dict[str, Any]]:
    if "ranges" in saved and "cuts" not in saved:
        raise _Fault("it holds only ranges. Load it with Ranges.from_json().")
    notes = _field(saved, "notes", list, "", [])
    if not all(isinstance(note, str) for note in notes):
        raise _damaged("a note", "is not text")
    ends = _ends(saved, "")
    # The sign of an infinite end tells the sense.
    senses = {
        "minimize" if (end.value > 0) == (end.status == "infeasible") else "maximize"
        for pair in ends.values()
        for end in pair
        if end.status in ("infeasible", "unbounded")
    }
    sense = _field(saved, "sense", str, "", min(senses, default="minimize"))
    if sense not in ("minimize", "maximize", RANGE):
        raise _damaged("sense", f"is {sense!r:.40}, not 'minimize' or 'maximize'")
    if senses - {sense} and sense != RANGE:
        raise _damaged("an infinite end", f"has the wrong sign for the sense '{sense}'")
    between = [_between(cut, where) for where, cut in _objects(saved, "cuts", "")]
    return [Cut(*key, *pair, sense, step) for (key, pair), step in zip(ends.items(), between, strict=True)], {
        "objective": _field(saved, "objective", str, "", "objective"),
        "sense": sense,
        "notes": notes if senses or "sense" in saved else [*notes, NO_SENSE],
        "interrupted": _field(saved, "interrupted", bool, "", False),
        "decision": None if saved.get("decision") is None else _decision(_field(saved, "decision", dict, "")),
        "ranges": None if saved.get("ranges") is None else _ranges(_field(saved, "ranges", dict, "")),
    }


def _between(cut: dict[str, Any], where: str) -> Between | None:
    if cut.get("between") is None:
        return None
    saved, where = _field(cut, "between", dict, where), f"{where}between."
    sides = []
    for name in ("lower", "upper"):
        below, above = (_number(_field(saved, name, dict, where), way, f"{where}{name}.") for way in ("below", "above"))
        if not (below >= 0 and above >= 0):
            raise _damaged(where + name, "has a distance that is not zero or more")
        sides.append((below, above))
    return Between(_number(saved, "level", where), *sides)


def _ranges(saved: dict[str, Any]) -> tuple[Any, ...]:
    """The verdicts in the file are for other readers. They follow from the ends."""
    shared: dict[tuple[str, ...], Names] = {}
    plans = [_plan(each, where, shared) for where, each in _objects(saved, "plans", "ranges.")]
    cuts, limits = {}, {}
    for where, each in _objects(saved, "quantities", "ranges."):
        if (name := _field(each, "name", str, where)) in cuts:
            raise _damaged(f"{where}name", "is repeated")
        cuts[name] = [
            Cut(*key, *pair, RANGE) for key, pair in sorted(_ends(each, where, plans).items(), key=itemgetter(0))
        ]
        limits[name] = tuple(_number(_field(each, "limits", dict, where), side, f"{where}limits.") for side in _SIDES)
    if not cuts:
        raise _damaged("ranges.quantities", "is empty")
    return cuts, limits, _texts(saved, "notes", "ranges."), _field(saved, "interrupted", bool, "ranges.", False)


def _objects(owner: dict[str, Any], key: str, where: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each object of a list, with the words for its place."""
    for k, each in enumerate(_field(owner, key, list, where)):
        if not isinstance(each, dict):
            raise _damaged(f"{where}{key}[{k}]", "is not an object")
        yield f"{where}{key}[{k}].", each


def _ends(
    owner: dict[str, Any], inside: str, plans: list[Plan] | None = None
) -> dict[tuple[float, float], tuple[End, End]]:
    """Of the owner's cuts. With `plans`, each end has the number of one."""
    if not 0 < (count := len(_field(owner, "cuts", list, inside))) <= MOST_CUTS:
        raise _damaged(inside[:-1] or "it", f"has {count:,} cuts, not 1 to {MOST_CUTS:,}")
    ends: dict[tuple[float, float], tuple[End, End]] = {}
    shared: dict[tuple[str, ...], Names] = {}

    def end(saved: dict[str, Any], where: str) -> End:
        if plans is None:
            return _end(saved, where, _plan(saved, where, shared))
        if type(saved.get("plan")) is not int or not 0 <= saved["plan"] < len(plans):
            raise _damaged(f"{where}plan", "is not the number of a plan")
        return _end(saved, where, plans[saved["plan"]])

    for where, cut in _objects(owner, "cuts", inside):
        alpha, r = (_number(cut, name, where) for name in ("alpha", "r"))
        if not (0 <= alpha <= 1 and 0 <= r <= 1):
            raise _damaged(where[:-1], f"has alpha = {alpha:g}, r = {r:g}, which are not both from 0 to 1")
        if (key := cut_key(alpha, r)) in ends:
            raise _damaged(where[:-1], f"repeats alpha = {alpha:g}, r = {r:g}")
        lower, upper = (end(_field(cut, side, dict, where), f"{where}{side}.") for side in _SIDES)
        ends[key] = lower, upper
    return ends


def _plan(saved: dict[str, Any], where: str, shared: dict[tuple[str, ...], Names]) -> Plan:
    def values(key: str) -> Values:
        given, inside = _field(saved, key, dict, where, {}), f"{where}{key}."
        if (names := tuple(given)) not in shared:
            shared[names] = Names.listed(names)
        return Values(shared[names], np.array([_number(given, name, inside) for name in names], float))

    return values("scenario"), values("solution")


def _end(saved: dict[str, Any], where: str, plan: Plan) -> End:
    end = End(
        _number(saved, "value", where),
        _number(saved, "bound", where),
        _field(saved, "status", str, where),
        _field(saved, "message", str, where, ""),
        *plan,
        _field(saved, "solver", str, where, ""),
        _field(saved, "proof", str, where, ""),
    )
    if end.status not in STATUSES:
        raise _damaged(f"{where}status", f"is {end.status!r:.40}, not one of {', '.join(STATUSES)}")
    if _field(saved, "exact", bool, where, end.exact) != end.exact:
        raise _damaged(f"{where}exact", f"contradicts the status '{end.status}'")
    if end.exact and not (math.isfinite if end.status == "optimal" else math.isinf)(end.value):
        raise _damaged(f"{where}value", f"is {end.value}, which contradicts the status '{end.status}'")
    return end


def _decision(saved: dict[str, Any], where: str = "decision.") -> Decision:
    plan, status = _field(saved, "solution", dict, where), _field(saved, "status", str, where)
    if status not in STATUSES:
        raise _damaged(f"{where}status", f"is {status!r:.40}, not one of {', '.join(STATUSES)}")
    level, highest, worth, bound = (
        None if saved.get(key) is None else _number(saved, key, where)
        for key in ("level", "highest_level", "waiting_worth", "bound")
    )
    for key, each in (("level", level), ("highest_level", highest)):
        if each is not None and not 0 <= each <= 1:
            raise _damaged(where + key, f"is {each:g}, not from 0 to 1")
    objective = _number(saved, "objective", where)
    worst = None if saved.get("worst") is None else _field(saved, "worst", dict, where)
    return Decision(
        _field(saved, "method", str, where),
        status,
        level,
        objective,
        _field(saved, "message", str, where, ""),
        Values.of({name: _number(plan, name, f"{where}solution.") for name in plan}),
        None if saved.get("evaluation") is None else _evaluation(_field(saved, "evaluation", dict, where)),
        bound if bound is not None else objective if status in EXACT else math.nan,
        _field(saved, "rule", str, where, ""),
        None if worst is None else _end(worst, f"{where}worst.", _plan(worst, f"{where}worst.", {})),
        worth,
        highest,
        _texts(saved, "notes", where),
    )


def _texts(owner: dict[str, Any], key: str, where: str) -> tuple[str, ...]:
    texts = _field(owner, key, list, where, [])
    if not all(isinstance(text, str) for text in texts):
        raise _damaged(where + key, "is not a list of text")
    return tuple(texts)


def _evaluation(saved: dict[str, Any], where: str = "decision.evaluation.") -> Evaluation:
    sides, checks = _field(saved, "objective", dict, where), _field(saved, "constraints", list, where)
    try:
        objective = PiecewiseLinear(
            *(_field(sides, key, list, f"{where}objective.") for key in ("levels", "lower", "upper"))
        )
    except FuzzyError:
        raise _damaged(f"{where}objective", "is not a fuzzy number") from None
    if not all(isinstance(each, dict) for each in checks):
        raise _damaged(f"{where}constraints", "is not a list of objects")
    inside = f"{where}constraints[]."
    listed = (
        Check(_field(each, "name", str, inside), *(_number(each, key, inside) for key in Check._fields[1:]))
        for each in checks
    )
    texts = (_texts(saved, key, where) for key in ("waits", "follows", "notes"))
    return Evaluation(objective, tuple(listed), _field(saved, "exact", bool, where, True), *texts)
