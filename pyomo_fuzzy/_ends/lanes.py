"""Two threads of work. HiGHS lets go of the GIL and PIQP runs in a child, so each gets a core."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from .._solvers.clock import Clock


def side_by_side(works: list[Callable[[], None]], clock: Clock) -> None:
    """The first runs in this thread, which hears Ctrl-C. If one fails, the others are stopped."""

    def stop_if_failed(future: Future) -> None:
        if future.exception():
            clock.stop.set()

    if len(works) == 1:
        works[0]()
        return
    with ThreadPoolExecutor(len(works) - 1) as pool:
        try:
            others = [pool.submit(work) for work in works[1:]]
            for other in others:
                other.add_done_callback(stop_if_failed)
            works[0]()
            for other in others:
                other.result()
        except BaseException:
            clock.stop.set()
            raise
