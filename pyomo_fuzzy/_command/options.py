"""The text of `--solver-options`."""

import shlex
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from .._common.errors import FuzzyError


def read_options(texts: Sequence[str]) -> dict[str, Any] | None:
    """From pairs NAME=VALUE with spaces between them, as `pyomo solve` takes them."""
    options: dict[str, Any] = {}
    for text in texts:
        try:
            pairs = [word.partition("=") for word in shlex.split(text)]
        except ValueError:
            pairs = [("", "", "")]
        if not all(name and value for name, _, value in pairs):
            raise FuzzyError(f"--solver-options {text}: give NAME=VALUE pairs, such as 'threads=1 presolve=off'.")
        options |= {name: _typed(value) for name, _, value in pairs}
    return options or None


def _typed(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.lower(), text)
