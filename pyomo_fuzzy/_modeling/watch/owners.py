"""A Param while its entries are symbols. It must go on acting as it was declared."""

from collections.abc import Iterator
from typing import Any

from pyomo.core.base.param import Param, ParamData

from .params import held, is_formula, set_class, tag_of
from .record import SILENT, number_of, silence


class Owner(Param):
    __slots__ = ()
    entry_class: type

    def _dressed(self, found: Any) -> Any:
        if type(found) is ParamData:
            set_class(found, self.entry_class)
        return found

    def __getitem__(self, index: Any) -> Any:
        """Text and None stay as they are, since a rule may test them by identity."""
        found = super().__getitem__(index)
        if type(found) is self.entry_class and (held(found) is None or type(held(found)) is str):
            return held(found) if tag_of(self).thawed and not SILENT.get() else found
        return found

    def _getitem_when_not_present(self, index: Any) -> Any:
        found, tag = super()._getitem_when_not_present(index), tag_of(self)
        if tag.thawed and self.is_indexed():
            if isinstance(found, ParamData) and held(found) is Param.NoValue:
                del self._data[index]
                raise ValueError(f"The Param value {self.name}[{index}] is undefined, and there is no default.")
            tag.defaulted.add(index)
        return self._dressed(found)

    def _setitem_when_not_present(self, *args: Any, **options: Any) -> Any:
        return self._dressed(super()._setitem_when_not_present(*args, **options))

    def _validate_value(self, index: Any, given: Any, *args: Any, data: Any = None, **options: Any) -> None:
        """Pyomo calls this once it has stored a number. If that came from a formula, the formula takes its place."""
        formula, number = self.__dict__.pop("_coming_formula", None), number_of(given) if is_formula(given) else given
        self._dressed(data)
        with silence():
            super()._validate_value(index, number, *args, data=data, **options)
        if data is not None and formula is not None and is_formula(formula):
            data._value = formula

    # A mutable Param stores each default that is read. One that was declared immutable must not show them.

    def sparse_keys(self, *args: Any, **options: Any) -> Iterator[Any]:
        hidden = tag_of(self).defaulted
        return iter([key for key in super().sparse_keys(*args, **options) if key not in hidden])

    def sparse_values(self, *args: Any, **options: Any) -> Iterator[Any]:
        return (self[key] for key in self.sparse_keys(*args, **options))

    def sparse_items(self, *args: Any, **options: Any) -> Iterator[Any]:
        return ((key, self[key]) for key in self.sparse_keys(*args, **options))
