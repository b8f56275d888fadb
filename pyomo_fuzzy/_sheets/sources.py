"""Telling what a source is, and reading a file by its content."""

import os
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from .._common.errors import FuzzyError
from . import grid as limits
from .csvfile import read_csv
from .grid import Grid, too_large
from .workbook import read_workbook

_SUFFIX = re.compile(r"\.(?![eE]\d)[A-Za-z]\w{1,6}\Z")
_NUMBERS = re.compile(r"[-+\d\s.,;()\[\]eE]*")


def is_pandas(source: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame | pandas.Series)


def is_table(source: Any) -> bool:
    """Whether a value is a table of estimates, rather than one fuzzy number or a dict of them."""
    if isinstance(source, str):
        return not _NUMBERS.fullmatch(source) and (bool(_SUFFIX.search(source)) or os.path.isfile(source))
    return isinstance(source, os.PathLike) or (isinstance(source, np.ndarray) and source.ndim > 1) or is_pandas(source)


def read_file(path: str | os.PathLike[str]) -> list[Grid]:
    source = os.fsdecode(path)
    try:
        with Path(os.path.expanduser(source)).open("rb") as file:
            large = os.fstat(file.fileno()).st_size > limits.MAX_FILE_BYTES
            data = b"" if large else file.read(limits.MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise FuzzyError(f"Cannot read '{source}': {reason}. Give the path of a CSV or xlsx file.") from None
    if large or len(data) > limits.MAX_FILE_BYTES:
        raise too_large(source, limits.MAX_FILE_BYTES // 10**6, "MB")
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        return read_workbook(data, source)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FuzzyError(f"{source} is an old .xls workbook, or has a password. Save it as plain xlsx or as CSV.")
    return [read_csv(data, source)]
