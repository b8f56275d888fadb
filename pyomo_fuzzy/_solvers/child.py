"""Native code that holds the GIL, in a child process: the only place where it can be stopped, or run beside us."""

import os
import signal
import sys
import threading
import warnings
import weakref
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

from .clock import Clock

_MOST_CHILDREN = 8  # a grid of searches has hundreds of solvers
_children: set[int] = set()


class Child:
    """Calls one function again and again, and keeps its state. Where no child can be had, it runs here."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._started = function, False
        self._pipe: Any = None

    def start(self) -> None:
        """A fork hangs if another thread is inside BLAS, so none is made while one may be at work."""
        busy = any(not thread.daemon for thread in threading.enumerate() if thread is not threading.current_thread())
        started, self._started, function = self._started, True, self._function
        if started or busy or len(_children) >= _MOST_CHILDREN or sys.platform != "linux":
            return
        ours, theirs = Pipe()
        try:
            with warnings.catch_warnings():  # the child takes no lock that another thread could hold
                warnings.simplefilter("ignore", DeprecationWarning)
                process = os.fork()
        except OSError:
            return
        if not process:
            try:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                ours.close()
                while True:
                    theirs.send(function(*theirs.recv()))
            finally:
                os._exit(0)
        theirs.close()
        _children.add(process)
        self._pipe, self._end = ours, weakref.finalize(self, _end, process, os.getpid())

    def call(self, clock: Clock, *arguments: Any) -> Any:
        """The function's result, or None if time ran out, which ends the child. EOFError if the child has died."""
        self.start()
        if self._pipe is None:
            return self._function(*arguments)
        answered = False
        try:
            self._pipe.send(arguments)
            while clock.left(searching=False):
                if self._pipe.poll(0.05):
                    answer, answered = self._pipe.recv(), True
                    return answer
            return None
        finally:
            if not answered:
                self._end()
                self._pipe, self._started = None, False


def _end(process: int, parent: int) -> None:
    _children.discard(process)
    if os.getpid() == parent:  # a later child inherits this duty, and must not carry it out
        with suppress(ProcessLookupError, RuntimeError):  # no thread can be started while Python ends
            os.kill(process, signal.SIGKILL)
            threading.Thread(target=_reap, args=(process,), daemon=True).start()


def _reap(process: int) -> None:
    """It takes a while for a copy of a large process to go, which nobody need wait for."""
    with suppress(ChildProcessError):
        os.waitpid(process, 0)
