"""From bytes to text."""

import codecs
import re
from contextlib import suppress

from .._common.errors import FuzzyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_BYTES = {ord(letter): byte for byte, letter in enumerate(_WESTERN)}
_UTF8 = re.compile(f"[\xc2-\xf4][{_WESTERN[0x80:0xC0]}]+")  # in a file that two programs have written to
_PAGES = (*(f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950, 437, 850)), "mac_roman")


def decode(data: bytes, source: str) -> tuple[str, bool]:
    """The text, and whether it is in a code page, which no file names."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:4096].rstrip(b"\0")
    if encoding is None and start.count(0) > len(start) // 20:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    code_page = False
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise _not_text(source) from None
        text, code_page = codecs.charmap_decode(data.removeprefix(codecs.BOM_UTF8), "strict", _WESTERN)[0], True  # type: ignore[arg-type]
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise _not_text(source)
    return text, code_page


def readings(text: str) -> set[str]:
    """All that some text, read as Windows-1252, may have been. Only the model's names can tell which."""
    if text.isascii():
        return {text}
    found = {text, _UTF8.sub(_from_utf8, text)}
    for page in _PAGES:
        with suppress(UnicodeError):
            found.add(text.translate(_BYTES).encode("latin-1").decode(page))
    return found


def _from_utf8(match: re.Match[str]) -> str:
    try:
        return match[0].translate(_BYTES).encode("latin-1").decode()
    except UnicodeError:
        return match[0]


def _not_text(source: str) -> FuzzyError:
    return FuzzyError(
        f"{source} is damaged, or is neither CSV text nor an xlsx workbook. Save it again as one of them."
    )
