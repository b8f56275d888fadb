"""Keeping what Pyomo's interfaces and their solvers say off the terminal: logs, licence banners and errors."""

import io
import logging
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.common.log import LoggingIntercept

from .base import ONE_AT_A_TIME


class _Muted:
    """A stream that drops what one thread writes, and lets the other threads through."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream
        self.thread: int | None = threading.get_ident()

    def write(self, text: str) -> int:
        return len(text) if threading.get_ident() == self.thread else self.stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


@contextmanager
def _muted(name: str) -> Iterator[None]:
    muted = _Muted(getattr(sys, name))
    if muted.stream is not None:
        setattr(sys, name, muted)
    try:
        yield
    finally:
        muted.thread = None  # a solver may keep the stream
        if getattr(sys, name) is muted:
            setattr(sys, name, muted.stream)


@contextmanager
def quiet_pyomo() -> Iterator[io.StringIO]:
    """Gives the errors that Pyomo logs."""
    with ONE_AT_A_TIME, LoggingIntercept(module="pyomo", level=logging.ERROR) as log, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Using the Community license")
        with _muted("stdout"), _muted("stderr"):
            yield log
