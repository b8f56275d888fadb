"""Two threads of work. HiGHS lets go of the GIL and PIQP runs in a child, so each gets a core."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from .._solvers.clock import Clock


def side_by_side(works: list[Callable[[], None]], clock: Clock) -> None:
    """The first runs in this thread, which hears Ctrl-C. If one fails, the others are stopped."""
    with ThreadPoolExecutor(len(works) - 1) as pool:
        others = [pool.submit(work) for work in works[1:]]
        try:
            works[0]()
            for other in others:
                other.result()
        except BaseException:
            clock.stop.set()
            raise
