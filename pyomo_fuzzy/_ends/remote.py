"""Running a sweep on other processes or machines. They get the compiled arrays, never the model."""

import math
import os
import pickle
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .._bounds.found import Found
from .._bounds.proof import Key
from .._common.errors import FuzzyError, warn
from .._solvers.clock import Clock
from .job import Job
from .sweep import Sweep

_LAST_WORDS = 1.5  # seconds that workers get to hand in what they have, after Ctrl-C or the time limit


class LocalPool:
    """Unlike multiprocessing, loky neither forks solver threads nor runs the user's script again."""

    def __init__(self, workers: int) -> None:
        from loky import ProcessPoolExecutor

        self._pool = ProcessPoolExecutor(workers)
        self._futures: list[Future] = []

    def submit(self, *call: Any) -> Future:
        self._futures.append(self._pool.submit(*call))
        return self._futures[-1]

    def close(self) -> None:
        """Workers that are killed leave a warning about their semaphores, so only busy ones are."""
        self._pool.shutdown(kill_workers=any(each.cancelled() or not each.done() for each in self._futures))


def width_of(executor: Any) -> int:
    """How many tasks an executor runs at once, as far as it says."""
    if hasattr(executor, "nthreads"):  # a Dask Client
        return max(sum(executor.nthreads().values()), 1)
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        return width_of(client)
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


def run_on(executor: Any, width: int, sweep: Sweep, clock: Clock, tick: Callable[[], Any]) -> None:
    """Each task is a run of neighbouring levels on one side, so that it solves warm. A lost one is solved here."""
    places, runs = sweep.take_new(), []
    if not places:
        return
    for worst in sweep.ends:
        cuts = [k for side, k in places if side == worst]
        runs += [
            (worst, run.tolist()) for run in np.array_split(cuts, min(width if width % 2 else width // 2, len(cuts)))
        ]
    payload, waves = _packed(sweep.job, sweep.keys), math.ceil(len(runs) / width)
    times = clock.left(searching=False) / waves, clock.left() / waves, time.time() + clock.left(searching=False)
    submit = executor.get_executor().submit if hasattr(executor, "get_executor") else executor.submit
    pending: dict[Future, tuple[bool, list[int]]] = {}
    lost: list[str] = []

    def lose(run: tuple[bool, list[int]], error: BaseException) -> None:
        sweep.put_back([(run[0], k) for k in run[1]])
        lost.append(f"{type(error).__name__}: {' '.join(str(error).split())[:200]}")

    def gather(seconds: float, when: str = FIRST_COMPLETED) -> None:
        for future in wait(pending, seconds, when).done:
            worst, cuts = run = pending.pop(future)
            try:
                for k, found in zip(cuts, future.result(), strict=True):
                    sweep.ends[worst][k] = found
                    tick()
            except FuzzyError:
                raise
            except Exception as error:
                lose(run, error)

    try:
        for worst, cuts in runs:
            try:
                # The token keeps Dask from taking an earlier call's answer for this one.
                keys = [sweep.keys[k] for k in cuts]
                pending[submit(_work, payload, worst, keys, times, os.urandom(8))] = worst, cuts
            except RuntimeError as error:  # a pool that is broken or shut down
                lose((worst, cuts), error)
        while pending and clock.left(searching=False):
            gather(0.1)
        gather(_LAST_WORDS / 5, "ALL_COMPLETED")
    except KeyboardInterrupt:
        gather(_LAST_WORDS, "ALL_COMPLETED")
        raise
    finally:
        for future in pending:
            future.cancel()
    if lost:
        warn(f"The executor lost {len(lost)} of {len(runs)} tasks ({lost[0]}), so they were solved in this process.")
    sweep.run(clock, tick)


def _packed(job: Job, keys: list[Key]) -> bytes:
    """As bytes, so that each task has a copy of its own even in a pool of threads."""
    if not (job.solver is None or isinstance(job.solver, str)):
        raise FuzzyError("A solver instance cannot be sent to workers. Give solver= its name, and solver_options.")
    family = job.family.tabulated(sorted({level for key in keys for level in key}))
    return pickle.dumps(replace(job, family=family, lanes=False), pickle.HIGHEST_PROTOCOL)


def _work(payload: bytes, worst: bool, keys: list[Key], times: tuple[float, float, float], token: bytes) -> list[Found]:
    limit, budget, deadline = times
    # The wait in the queue counts too, as far as this machine's clock can be believed.
    limit = min(limit, max(deadline - time.time(), limit / 10))
    sweep = Sweep(pickle.loads(payload), keys, (worst,))
    with suppress(KeyboardInterrupt):
        sweep.run(Clock(limit, min(budget, 0.94 * limit)))
    return sweep.ends[worst]
