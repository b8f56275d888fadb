"""Packages that load on first use: the optional ones, and matplotlib and openpyxl, which are slow to import."""

from importlib import import_module
from typing import Any

from .errors import FuzzyError


def require(module: str, purpose: str) -> Any:
    """Import a module, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.split(".")[0]
        raise FuzzyError(f"{purpose} needs {package}. Run 'pip install {package}'.") from error
