"""What Jupyter shows of a result: its table, and below that its plot."""

from typing import Any


class Shown:
    def _repr_html_(self) -> str:
        raise NotImplementedError

    def _picture(self) -> str:
        """An HTML element, or nothing if a plot would say no more than the table."""
        raise NotImplementedError

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return {"text/plain": repr(self), "text/html": self._repr_html_() + self._picture()}
