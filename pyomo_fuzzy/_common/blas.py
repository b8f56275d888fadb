"""Keeping BLAS to one thread. On busy cores its threads wait for each other, and small solves take ten times longer."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits

_LIMITING = threading.Lock()  # the limit is the whole process's, so two threads would restore it in the wrong order


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _LIMITING, threadpool_limits(1, "blas"):
        yield
