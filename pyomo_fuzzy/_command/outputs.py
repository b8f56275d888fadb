"""The files that `pyomo fuzzy` writes."""

import sys
from pathlib import Path
from typing import Any

from .._common import files
from .._common.errors import FuzzyError
from .._common.extras import require
from .._results import plots
from .._results.result import Result
from .building import Source
from .loading import load_model

_OUTPUTS = ("json", "csv", "plot", "report", "template")
_OTHER_FORMATS = (".xlsx", ".xls", ".pdf", ".docx", ".png")


def check(arguments: Any) -> None:
    """Refuse now what would fail, or would overwrite an input, after the solve."""
    _check_use(arguments)
    taken = {Path(name).resolve(): "an input" for name in (arguments.model, *arguments.data, *arguments.fuzzy)}
    for option in _OUTPUTS:
        if (name := getattr(arguments, option)) is not None:
            files.check_writable(name)
            if (
                owner := taken.setdefault(Path(name).resolve(), f"the file of --{option}")
            ) != f"the file of --{option}":
                raise FuzzyError(f"--{option} would overwrite '{name}', which is {owner}. Give another name.")
    if arguments.template and Path(arguments.template).exists():
        raise FuzzyError(
            f"'{arguments.template}' exists, and may hold your estimates. Remove it, or give another name."
        )
    if arguments.plot:
        plots.check_plot_path(arguments.plot)
    if arguments.report:
        require("matplotlib", "--report")


def _check_use(arguments: Any) -> None:
    stop = "--template" if arguments.template else "--explain" if arguments.explain else None
    for option in ("json", "csv", "plot", "report", "sensitivity", "decide", "ranges"):
        if stop and getattr(arguments, option):
            raise FuzzyError(f"{stop} does not solve, so there is nothing for --{option}. Run them one at a time.")
    for option, suffix in (("json", ".json"), ("csv", ".csv"), ("report", ".html")):
        if Path(name := getattr(arguments, option) or "").suffix.lower() in _OTHER_FORMATS:
            raise FuzzyError(f"--{option} cannot write '{name}' in that format. End the name with {suffix}.")


def write_template(arguments: Any) -> None:
    from .._sheets import template
    from . import survey

    path, inputs = arguments.template, (arguments.model, arguments.data)
    if arguments.spread or arguments.fuzzy:  # they may move peaks, and add Params for the numbers in rows
        named = survey.of_model(load_model(*inputs, arguments.spread, arguments.fuzzy, arguments.model_name), False)
    else:
        named = survey.of_model(*survey.traced(Source(*inputs, arguments.model_name)))
    template.write_template(named, path)
    print(
        f"Wrote '{path}'. Fill in low and high where a number is uncertain, then pass it to --fuzzy.", file=sys.stderr
    )


def write_result(result: Result, arguments: Any) -> None:
    if arguments.json:
        result.to_json(arguments.json)
    if arguments.csv:
        result.to_csv(arguments.csv)
    if arguments.plot:
        plots.save_plot(result.plot, arguments.plot)
