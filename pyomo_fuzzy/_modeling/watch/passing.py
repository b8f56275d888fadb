"""A patch of a class or a module that lasts only while some thread needs it."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any


class PassingPatch:
    """`make` returns the new attributes by name. They must act as the old ones do wherever `state()` is None."""

    def __init__(self, owner: Any, make: Callable[[], dict[str, Any]]) -> None:
        self._owner, self._make = owner, make
        self._lock, self._users = threading.Lock(), 0
        self._stock: dict[str, Any] = {}
        self._state: ContextVar[Any] = ContextVar("state", default=None)
        self.state = self._state.get

    @contextmanager
    def applied(self, state: Any) -> Iterator[None]:
        with self._lock:
            if not self._users:
                new = self._make()
                self._stock = {name: vars(self._owner)[name] for name in new}
                self._set(new)
            self._users += 1
        token = self._state.set(state)
        try:
            yield
        finally:
            self._state.reset(token)
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._set(self._stock)

    def _set(self, attributes: dict[str, Any]) -> None:
        for name, attribute in attributes.items():
            setattr(self._owner, name, attribute)
