"""Interval arithmetic on arrays. An interval is a pair (low, high) of arrays, and its ends may be infinite.

A function is bounded over the part of the interval where it is defined. Ends are not rounded outwards:
the error is far below the tolerance of any solver.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

Box = tuple[np.ndarray, np.ndarray]
_Function = TypeVar("_Function", bound=Callable)


def quiet(function: _Function) -> _Function:
    """Silence floating-point warnings. Before NumPy 2, a shared errstate stays on after a nested call."""

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return cast(_Function, call)


def _times(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """A product in which zero beats infinity."""
    return np.where((a == 0) | (b == 0), 0.0, a * b)


def _hull(*ends: np.ndarray) -> Box:
    return settled(np.minimum.reduce(ends), np.maximum.reduce(ends))


def settled(low: np.ndarray, high: np.ndarray) -> Box:
    """Read an undefined end as unknown."""
    return np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)


@quiet
def multiply(a: Box, b: Box) -> Box:
    return _hull(*(_times(x, y) for x in a for y in b))


@quiet
def scale(weight: np.ndarray, a: Box) -> Box:
    return _hull(_times(weight, a[0]), _times(weight, a[1]))


def total(group: np.ndarray, a: Box, size: int) -> Box:
    """The sum within each group."""
    return settled(np.bincount(group, a[0], size), np.bincount(group, a[1], size))


def take(a: Box, index: np.ndarray) -> Box:
    """Members by index, where -1 stands for the number 1."""
    return np.append(a[0], 1.0)[index], np.append(a[1], 1.0)[index]


def monomials(x: Box, i: np.ndarray, j: np.ndarray) -> Box:
    """The range of x[i] * x[j], where -1 stands for no variable."""
    if not (j >= 0).any():
        return take(x, i)
    low, high = multiply(take(x, i), take(x, j))
    return np.where(i == j, np.maximum(low, 0.0), low), high


def magnitude(a: Box) -> Box:
    return np.maximum(np.maximum(a[0], -a[1]), 0.0), np.maximum(-a[0], a[1])


@quiet
def log(a: Box) -> Box:
    return np.log(np.maximum(a[0], 0.0)), np.log(np.maximum(a[1], 0.0))


@quiet
def power(base: Box, exponent: Box) -> Box:
    n = exponent[0]
    fixed = n == exponent[1]
    whole = fixed & (n == np.round(n))
    even = whole & (n % 2 == 0)
    size = magnitude(base)
    low = np.where(even, size[0], np.where(whole, base[0], np.maximum(base[0], 0.0))) + 0.0
    high = np.where(even, size[1], np.where(whole, base[1], np.maximum(base[1], 0.0))) + 0.0
    high = np.where((high == 0) & (low < 0), -0.0, high)  # zero is reached from below
    low, high = _hull(low**n, high**n, low ** exponent[1], high ** exponent[1])
    # Across a pole no slope holds, whatever its sign on either side.
    pole = whole & (n < 0) & (base[0] < 0) & (base[1] > 0)
    return np.where(pole, -np.inf, low), np.where(pole, np.inf, high)


@quiet
def cos(a: Box) -> Box:
    def holds(angle: float) -> np.ndarray:
        return np.floor((a[1] - angle) / (2 * np.pi)) >= np.ceil((a[0] - angle) / (2 * np.pi))

    low, high = _hull(np.cos(a[0]), np.cos(a[1]))
    return np.where(holds(np.pi), -1.0, low), np.where(holds(0.0), 1.0, high)


def _rising(function: Callable[[np.ndarray], np.ndarray]) -> Callable[[Box], Box]:
    return quiet(lambda a: (function(a[0]), function(a[1])))


def _stepped(function: Callable[[np.ndarray], np.ndarray]) -> Callable[[Box, Box], Box]:
    """A rising function of an argument plus its hair; see `jumps.py`."""
    return quiet(lambda a, hair: _rising(function)(settled(a[0] + hair[0], a[1] + hair[1])))


def _chosen(test: Box, a: Box, b: Box) -> Box:
    first, second = test[1] > 0.5, test[0] <= 0.5  # whether each can be chosen
    low = np.minimum(np.where(first, a[0], np.inf), np.where(second, b[0], np.inf))
    return low, np.maximum(np.where(first, a[1], -np.inf), np.where(second, b[1], -np.inf))


FUNCTIONS: dict[str, Callable[..., Box]] = {
    "abs": magnitude,
    "atan": _rising(np.arctan),
    "change": lambda a: (np.zeros_like(a[0]), np.where(a[0] < a[1], np.inf, 0.0)),  # the slope of a floor or a step
    "cos": cos,
    "exp": _rising(np.exp),
    "floor": _stepped(np.floor),
    "if": _chosen,
    "jump": lambda a: (np.zeros_like(a[0]), np.where((a[0] <= 0) & (a[1] >= 0), np.inf, 0.0)),
    "log": log,
    "max": lambda a, b: (np.maximum(a[0], b[0]), np.maximum(a[1], b[1])),
    "sign": _rising(np.sign),
    "sin": lambda a: cos((a[0] - np.pi / 2, a[1] - np.pi / 2)),
    "step": _stepped(lambda a: np.heaviside(a, 1.0)),
}
