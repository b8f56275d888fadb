"""Time limits, and solver calls that Ctrl-C can stop."""

import atexit
import math
import os
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

_GRACE = 0.5  # seconds that a solver gets to wind down before it is left behind
_AT_EXIT = 5.0  # seconds more, once Python is ending

# Threads are kept and used again: SCIP numbers each thread that it differentiates in, and crashes at the 64th.
_idle: list[SimpleQueue] = []
_left_behind: list[threading.Event] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
    os.register_at_fork(after_in_child=_left_behind.clear)


@atexit.register
def _wait_for_those_left_behind() -> None:
    """A solver that still runs while its library is unloaded can crash the process."""
    last = time.monotonic() + _AT_EXIT
    for done in _left_behind:
        done.wait(max(last - time.monotonic(), 0.0))


def _start(work: Callable[[], Any], done: threading.Event) -> None:
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        threading.Thread(target=_serve, args=(inbox,), daemon=True).start()
    inbox.put((work, done))


def _serve(inbox: SimpleQueue) -> None:
    while True:
        work, done = inbox.get()
        work()
        del work
        _idle.append(inbox)
        done.set()


class Clock:
    """`limit` ends every solve. `budget` ends only those that may never finish: searches and proofs."""

    def __init__(self, limit: float = math.inf, budget: float = math.inf, stop: threading.Event | None = None) -> None:
        now = time.monotonic()
        self._limit, self._budget = now + limit, now + min(limit, budget)
        self.stop = stop or threading.Event()

    def left(self, searching: bool = True) -> float:
        end = self._budget if searching else self._limit
        return 0.0 if self.stop.is_set() else max(end - time.monotonic(), 0.0)

    def within(self, seconds: float) -> "Clock":
        """A clock with the same limit, and a budget of these seconds from now."""
        return Clock(self.left(searching=False), seconds, self.stop)

    def share(self, fraction: float) -> "Clock":
        return self.within(self.left() * fraction)

    def strict(self) -> "Clock":
        """A clock whose budget ends every solve."""
        return Clock(self.left(), stop=self.stop)

    def wait(self, work: Callable[[], Any], cancel: Callable[[], Any]) -> bool:
        """Run native code in a thread, so that this one can hear Ctrl-C. Returns whether it finished."""
        done, errors = threading.Event(), []

        def run() -> None:
            try:
                work()
            except Exception as error:
                errors.append(error)

        _start(run, done)
        try:
            while not done.wait(0.05) and not self.stop.is_set() and time.monotonic() < self._limit:
                pass
        finally:
            last = time.monotonic() + _GRACE
            while not done.is_set() and time.monotonic() < last:
                cancel()  # more than once: a solver that is only starting forgets it
                done.wait(0.1)
            if not done.is_set():
                _left_behind.append(done)
        if errors:
            raise errors[0]
        return done.is_set()
