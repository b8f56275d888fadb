"""A progress bar for long runs, shown only where a person is looking."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_DELAY = 1.5  # seconds


def _is_watched() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def progress(total: int | None, unit: str) -> Iterator[Callable[[], Any]]:
    """Gives the function to call when one more unit is done."""
    if not _is_watched():
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=unit, delay=_DELAY, leave=False) as bar:
        yield bar.update
