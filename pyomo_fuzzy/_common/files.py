"""Writing a file whole, or not at all."""

import os
import uuid
from pathlib import Path

from .errors import FuzzyError

FilePath = str | os.PathLike[str]


def check_writable(path: FilePath) -> None:
    """Refuse a path that cannot be written, before the work that would fill it."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise FuzzyError(f"{path!r:.60} is not a path. Give a file name.")
    target = Path(path).resolve()
    if (
        target.is_dir()
        or not target.parent.is_dir()
        or not os.access(target if target.exists() else target.parent, os.W_OK)
    ):
        raise FuzzyError(f"Cannot write '{path}'. Give a file name in a folder that exists and can be written to.")


def write(path: FilePath, content: str | bytes) -> None:
    """Write beside the target and rename, so that a failure leaves an older file as it was."""
    check_writable(path)
    data = content.encode() if isinstance(content, str) else content
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device cannot be replaced
            Path(path).write_bytes(data)
            return
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise FuzzyError(f"Cannot write '{path}': {error.strerror}. Free the file, or choose another.") from None
    finally:
        if draft.exists():
            draft.unlink()
