"""A progress bar for long runs, shown only where a person is looking."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_DELAY, _REFRESH = 1.5, 0.5  # seconds


def _is_watched() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def progress(total: int | None, unit: str, remark: Callable[[], str] = str) -> Iterator[Callable[..., Any]]:
    """Gives the function to call when one more unit is done. Another thread keeps the `remark` beside the bar fresh."""
    if not _is_watched():
        yield lambda units=1: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=unit, delay=_DELAY, leave=False, miniters=0, smoothing=0) as bar:
        done, lock = threading.Event(), threading.Lock()

        def advance(units: int = 1) -> None:
            with lock:
                bar.update(units)

        def refresh() -> None:
            while not done.wait(_REFRESH):
                bar.set_postfix_str(remark(), refresh=False)
                advance(0)

        refresher = threading.Thread(target=refresh, daemon=True)
        refresher.start()
        try:
            yield advance
        finally:
            done.set()
            refresher.join()
