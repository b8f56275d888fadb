"""The text of a model file, unpacked and within the limit."""

import codecs
import gzip
import io
import os
import re
import zlib

from .._common.errors import FuzzyError

MAX_BYTES = 100_000_000
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def read_text(source: str) -> str:
    """The file's text, with a line feed after each line."""
    data = _bytes(source)
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    text = text.rstrip("\x1a")  # the end mark of DOS
    if _CONTROL.search(text):
        raise FuzzyError(f"{source} is not text. Give an MPS or LP file, plain or packed with gzip.")
    if not text or text.isspace():
        raise FuzzyError(f"{source} is empty. Write the model to it again.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _bytes(source: str) -> bytes:
    try:
        with open(os.path.expanduser(source), "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise FuzzyError(f"Cannot read '{source}': {reason}. Give the path of an MPS or LP file.") from None
    if data.startswith(b"\x1f\x8b") and len(data) <= MAX_BYTES:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise FuzzyError(f"{source} is cut off or damaged, and cannot be unpacked. Copy it again.") from None
    if len(data) > MAX_BYTES:
        raise FuzzyError(f"{source} is over the limit of {MAX_BYTES // 10**6} MB of text. Give a smaller model.")
    return data
