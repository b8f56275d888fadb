"""Values by name. Names are built only when someone asks for them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import accumulate, islice
from typing import Any

import numpy as np
from pyomo.core.base.component_namer import index_repr


def parts_of(index: Any) -> tuple[Any, ...]:
    """An index as the arguments that a rule gets."""
    return () if index is None else index if isinstance(index, tuple) else (index,)


def index_of(parts: tuple[Any, ...]) -> Any:
    """The reverse of `parts_of`."""
    return parts if len(parts) > 1 else parts[0] if parts else None


def member_name(name: str, index: Any) -> str:
    """The name that Pyomo gives to one member of a component."""
    return name if index is None else name + index_repr(index)


class Names:
    """The members of some components, numbered component by component."""

    def __init__(self, components: list[tuple[str, list[Any]]]) -> None:
        self.components = components
        self.starts = [0, *accumulate(len(indices) for _, indices in components)]

    @classmethod
    def listed(cls, names: Iterable[str]) -> Names:
        return cls([(name, [None]) for name in names])

    def __len__(self) -> int:
        return self.starts[-1]

    def name(self, k: int) -> str:
        at = bisect_right(self.starts, k) - 1
        name, indices = self.components[at]
        return member_name(name, indices[k - self.starts[at]])

    @cached_property
    def position(self) -> dict[str, int]:
        names = (member_name(name, index) for name, indices in self.components for index in indices)
        return {name: k for k, name in enumerate(names)}


class Values(Mapping[Any, float]):
    """A read-only mapping whose keys are names, such as "x[1]", or the components that bear them."""

    def __init__(self, names: Names, array: Any) -> None:
        self._names, self._given = names, array

    @cached_property
    def _array(self) -> np.ndarray:
        return np.asarray(self._given)

    @classmethod
    def of(cls, values: Mapping[str, float]) -> Values:
        return cls(Names.listed(values), np.array(list(values.values()), float))

    def __getitem__(self, key: Any) -> float:
        name = key if isinstance(key, str) else getattr(key, "name", None)
        if name not in self._names.position:
            raise KeyError(name or key)
        return float(self._array[self._names.position[name]])

    def __iter__(self) -> Iterator[str]:
        return iter(self._names.position)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        shown = (f"{self._names.name(k)!r}: {value:.6g}" for k, value in islice(enumerate(self._array), 20))
        return "{" + ", ".join(shown) + (f", ... {len(self) - 20:,} more" if len(self) > 20 else "") + "}"


NO_VALUES = Values.of({})


def as_dict(values: Mapping[Any, float]) -> dict[str, float]:
    if isinstance(values, Values):
        return dict(zip(values, values._array.tolist(), strict=True))
    return dict(values)
