"""Arrays that are built when they are asked for. A large result would otherwise hold two for every end."""

from collections.abc import Callable
from typing import Any

import numpy as np


class Deferred:
    """NumPy takes it for the array that `build` returns, and a pickle holds that array."""

    def __init__(self, build: Callable[[], np.ndarray]) -> None:
        self._build = build

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        return self._build()

    def __reduce__(self) -> tuple:
        return np.asarray, (self._build(),)


def packed(array: np.ndarray) -> Any:
    """The array, or a stand-in that holds only its nonzeros if those are few."""
    at, size = np.flatnonzero(array != 0), len(array)
    if 4 * len(at) > size:
        return array
    values = array[at]
    return Deferred(lambda: np.bincount(at, values, size).astype(float, copy=False))
