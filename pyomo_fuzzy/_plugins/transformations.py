"""The transformations. Pyomo imports this file on every command, so the rest loads on first use."""

from typing import Any

from pyomo.core import Transformation, TransformationFactory

from .._common.errors import FuzzyError

_OPTIONS = ("alpha", "r", "time_limit", "infeasible")


class _ToCrisp(Transformation):
    def apply_to(self, model: Any, **options: Any) -> None:
        """Make the model crisp in place. After an error it is as it was."""
        self._transform(model, False, options)

    def create_using(self, model: Any, **options: Any) -> Any:
        """Return a crisp copy of the model."""
        return self._transform(model, True, options)

    def _transform(self, model: Any, copy: bool, options: dict[str, Any]) -> Any:
        from .._api import crisp
        from .._reader.analysis import Analysis
        from .._reader.components import check_model

        check_model(model)
        if copy and model.parent_block() is not None:
            crisp.check_self_contained(Analysis(model), model)
        target = crisp.clone(model) if copy else model
        analysis = Analysis(target, with_stages=isinstance(self, _ByMethod))
        crisp.check_self_contained(analysis, target)
        self._make_crisp(analysis, target, options)
        return target

    def _make_crisp(self, analysis: Any, model: Any, options: dict[str, Any]) -> None:
        raise NotImplementedError


class _ToEnd(_ToCrisp):
    upper: bool

    def _make_crisp(self, analysis: Any, model: Any, options: dict[str, Any]) -> None:
        from .._api import crisp

        for name in options.keys() - set(_OPTIONS):
            raise FuzzyError(f"The fuzzy transformations have no option '{name}'. They take {', '.join(_OPTIONS)}.")
        p = crisp.end_scenario(analysis, model, self.upper, options)
        analysis.warn()
        crisp.make_crisp(analysis, model, p)


class _ByMethod(_ToCrisp):
    method: str

    def _make_crisp(self, analysis: Any, model: Any, options: dict[str, Any]) -> None:
        from .._api.rewrite import apply_method

        apply_method(analysis, model, self.method, options)


@TransformationFactory.register("fuzzy.lower", doc="The crisp model whose optimum is the lower end of a cut.")
class Lower(_ToEnd):
    upper = False


@TransformationFactory.register("fuzzy.upper", doc="The crisp model whose optimum is the upper end of a cut.")
class Upper(_ToEnd):
    upper = True


for _method in ("possibility", "necessity", "credibility", "rank", "jimenez"):
    TransformationFactory.register(f"fuzzy.{_method}", doc=f"The crisp model that decide(model, '{_method}') solves.")(
        type(_method.title(), (_ByMethod,), {"method": _method})
    )
