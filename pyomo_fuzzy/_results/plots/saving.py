"""Plots as files. pyplot is not used, so no display is needed and the user's backend stays as it is."""

import base64
import io
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._common import files
from ..._common.errors import FuzzyError
from ..._common.extras import require
from ..text import escaped
from . import style

_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def check_plot_path(path: files.FilePath) -> None:
    """Refuse a plot that could not be saved, before the work that would fill it."""
    files.check_writable(path)
    if _form(path) not in _UNDATED:
        raise FuzzyError(f"Cannot tell the kind of picture from '{path}'. End its name in .png, .svg or .pdf.")
    style.library("figure")


def save_plot(draw: Callable[[Any], Any], path: files.FilePath) -> None:
    """Write what `draw` makes on new Axes, in the form that the suffix names."""
    check_plot_path(path)
    files.write(path, render(draw, _form(path)))


def render(draw: Callable[[Any], Any], form: str, size: tuple[float, float] = style.SIZE) -> bytes:
    """The picture that `draw` makes on new Axes."""
    picture = io.BytesIO()
    settings = {"svg.fonttype": "none", "svg.hashsalt": "pyomo_fuzzy", "text.usetex": False}
    with require("matplotlib", "A plot").rc_context(settings), warnings.catch_warnings():
        if form == "svg":  # its text is drawn by the viewer, in the viewer's fonts
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = style.library("figure").Figure(figsize=size, layout="constrained")
        draw(figure.subplots())
        figure.savefig(picture, format=form, dpi=150, metadata=_UNDATED[form])
    return picture.getvalue()


def picture(draw: Callable[[Any], Any], description: str, size: tuple[float, float] = style.SIZE) -> str:
    """The same as an HTML element."""
    data = base64.b64encode(render(draw, "svg", size)).decode()
    return f'<img alt="{escaped(description)}" src="data:image/svg+xml;base64,{data}">'


def _form(path: files.FilePath) -> str:
    return Path(path).suffix[1:].lower()
