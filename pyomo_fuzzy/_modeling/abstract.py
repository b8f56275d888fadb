"""An abstract model that keeps requests, and applies them to each of its instances."""

from typing import Any

from pyomo.core import AbstractModel, Param
from pyomo.core.base.block import BlockData

from .._common.errors import FuzzyError
from .changes import Jobs, build_fuzzy, table_names
from .request import Request

_ATTRIBUTE = "_pyomo_fuzzy_requests"


class FuzzifiedModel(AbstractModel):
    """Pyomo turns each instance into a stock ConcreteModel."""

    def create_instance(self, *args: Any, **kwargs: Any) -> Any:
        create = super().create_instance
        return self._built(lambda: create(*args, **kwargs))

    def construct(self, data: Any = None) -> None:
        if vars(self).get(_ATTRIBUTE) and not self.is_constructed():
            raise FuzzyError("fuzzify takes effect in create_instance(). Call that in place of construct().")
        super().construct(data)

    def _built(self, build: Any) -> Any:
        requests = getattr(self, _ATTRIBUTE)

        def jobs(instance: Any) -> Jobs:
            delattr(instance, _ATTRIBUTE)
            return [(instance if path is None else instance.find_component(path), each) for path, _, each in requests]

        return build_fuzzy(build, [name for _, names, _ in requests for name in names], jobs)


def defer(target: Any, request: Request) -> None:
    model = target.model()
    if not isinstance(model, AbstractModel):
        raise FuzzyError(f"'{target.name}' is not built, and is in no abstract model. Add it to a model first.")
    if isinstance(target, BlockData):
        names = table_names(request.table)
    else:
        names = [target.local_name] if target.ctype is Param else []
    if not isinstance(model, FuzzifiedModel):
        own = type(model)
        model.__class__ = FuzzifiedModel if own is AbstractModel else type(own.__name__, (FuzzifiedModel, own), {})
    path = None if target is model else target.name
    setattr(model, _ATTRIBUTE, (*getattr(model, _ATTRIBUTE, ()), (path, names, request)))
