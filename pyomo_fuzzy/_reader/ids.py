"""Finding many of a model's objects at once, by their ids."""

import sys
from collections.abc import Collection
from typing import Any

import numpy as np


def ids_of(objects: Collection[Any]) -> np.ndarray:
    """In CPython an id is an address, and an array of objects holds those: five times faster than asking each."""
    if sys.implementation.name != "cpython":
        return np.fromiter(map(id, objects), np.uintp, len(objects))
    return np.frombuffer(np.fromiter(objects, object, len(objects)).tobytes(), np.uintp)


class IdTable:
    """A number for each of some objects, which must outlive the table."""

    def __init__(self, ids: np.ndarray, numbers: np.ndarray) -> None:
        order = np.argsort(ids, kind="stable")
        self._ids, self._numbers = np.append(ids[order], np.uintp(0)), np.append(numbers[order], -1)

    def find(self, ids: np.ndarray) -> np.ndarray:
        """-1 for an object that is not in the table."""
        at = np.searchsorted(self._ids[:-1], ids)
        return np.where(self._ids[at] == ids, self._numbers[at], -1)
